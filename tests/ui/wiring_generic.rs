use awb::prelude::*;

include!("parts.in");

design! {
    Row<const N: usize> {
        let fork: [Fork; N];
        for i in 0..N {
            fork[i].right -- fork[(i + 1) % 3].left;
        }
    }

    Hall {
        let fine: Row<3>;
        let short: Row<2>;
    }
}

const _: () = Row::<4>::WIRED;

fn main() {}
