use awb::prelude::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Finite)]
pub enum Grip {
    Lock,
    Unlock,
}

automaton! {
    Fork(left: Grip) -> (right: Grip) {
        states { Free, Held }
        initial Free;

        Free | Held -[left!Grip::Lokc]-> Held;
        Free | Held -[left?Grip::Unlokc]-> Free;
    }
}

fn main() {}
