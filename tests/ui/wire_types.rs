use awb::prelude::*;

include!("parts.in");

design! {
    Room<const N: usize>(door: ()) {
        let fork: [Fork; N];
        let lamp: Lamp;
        fork[0].right -- lamp.switch;
        self.door -- fork[0].left;
    }
}

fn main() {}
