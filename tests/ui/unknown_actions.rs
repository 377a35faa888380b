use awb::prelude::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Finite)]
pub enum Grip {
    Lock,
    Unlock,
}

use Grip::{Lock, Unlock};

automaton! {
    Fork(left: Grip) -> (right: Grip) {
        states { Free, Held }
        initial Free;

        Free | Held -[left!Lokc]-> Held;
        Free | Held -[left?Unlokc]-> Free;
        Free -[right!Lock, left?Unlock]-> Free;
    }
}

fn main() {}
