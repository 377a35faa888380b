use awb::prelude::*;

include!("parts.in");

design! {
    NotAComponent {
        let grip: Grip;
        grip.left -- grip.right;
    }

    WrongStart {
        let fork: Fork = LampState::Off;
        fork.left -- fork.right;
    }

    WholeArray {
        let hub: Hub;
        close hub.client;
    }

    Ring<P: (left: Grip) -> (right: Grip)> {
        let only: P;
        only.left -- only.right;
    }
}

fn _wrong_variable(_: Ring<Lamp>) {}

fn main() {}
