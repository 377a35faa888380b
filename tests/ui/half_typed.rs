use awb::prelude::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Finite)]
pub enum Grip {
    Lock,
    Unlock,
}

automaton! {
    Fork(left: Grip) -> (right: Grip) {
        states { Free, Held }
        intial Free;

        Free -[left]-> Held;
        Free -[left!]-> Held;
        Free -[left!Grip::Lock right!Grip::Lock]-> Held;
        Free => Held;
        Free if true -> Held;
        Free -> Held
        Held -> Free;
        Held -[right!Grip::Unlock]->
    }
}

automaton! {
    Spoon(left) {
        states { Clean }
        initial Clean;
        Clean -[left?_]-> Clean;
    }
}

automaton! { Knife(left: Grip) }

design! {
    Drawer {
        let fork: Fork;
        let spoon;
        spoon.left -- fork.left;
        fork.left -> fork.right;
        fork.left -- fork.
    }
}

// Each of these still resolves.
fn _uses() {
    let _ = (ForkState::Free, Fork::BOUNDARIES.left, SpoonState::Clean);
    let _ = (Spoon::system(), Knife::system(), Drawer::system());
}

fn main() {}
