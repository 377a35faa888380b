use awb::prelude::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Finite)]
pub enum Grip {
    Lock,
    Unlock,
}

automaton! {
    Plain(left: Grip) -> (right: bool) {
        states { Free, Held }
        initial Free;

        Free | Held -[right!Grip::Lock]-> Held;
        Free | Held -[left?true]-> Free;
    }

    WithData(left: Grip, bank[2]: Grip) {
        states { Empty, Full(bool) }
        initial Empty;

        Empty -[left?grip]-> Full(grip);
        Empty -[if 1]-> Empty;
        Empty -[bank["one"]?_]-> Empty;
        Empty -> Full;
    }
}

fn main() {}
