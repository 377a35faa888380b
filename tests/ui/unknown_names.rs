use awb::prelude::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Finite)]
pub enum Grip {
    Lock,
    Unlock,
}

automaton! {
    Philosopher(left: Grip) -> (right: Grip) {
        states { Thinking, Eating }
        initial Thinknig;
        terminal Asleep;

        Thinking -[lfet!Grip::Lock]-> Eating;
        eating -[right!Grip::Unlock]-> Thinking;
        Eating -[up?grip]-> Thinkin;
    }
}

// The names exist all the same.
const _: PhilosopherState = Philosopher::INITIAL;
const _: () = Philosopher::WIRED;

fn main() {}
