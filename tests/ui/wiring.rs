use awb::prelude::*;

include!("parts.in");

design! {
    Twice {
        let a: Fork;
        let b: Fork;
        a.right -- b.left;
        b.right -- a.right;
    }

    Unwired {
        let fork: [Fork; 5];
        close fork[0].left;
        for i in 0..4 {
            if i != 2 { fork[i].right -- fork[i + 1].left; }
        }
        close fork[2].right, fork[4].right;
    }

    Unexposed(door: Grip) {}

    Beyond {
        let hub: Hub;
        let fork: [Fork; 2];
        hub.client[2] -- fork[0].left;
        hide fork[2].left;
    }

    Backwards {
        let fork: [Fork; 3];
        for i in 0..3 {
            fork[(i - 1) % 3].right -- fork[i].left;
        }
    }

    Huge {
        let lamp: [Lamp; 1_000_000];
    }
}

fn main() {}
