use awb::prelude::*;

include!("parts.in");

design! {
    Table<P: (left: Grip), const N: usize>(door: Grip) {
        let fork: [Fork; N];
        let lamp: Lamp;
        let guest: P;

        fork[0].rihgt -- fork[1].left;
        frok[0].right -- fork[1].left;
        self.dor -- guest.lfet;
        close fork.left;
        hide lamp[0].switch;
        hide self.door;
        clsoe lamp.switch;
        for i in [0, 1] { hide fork[i].left; }
        if N > 1 { let extra: Fork; }
    }
}

fn main() {}
