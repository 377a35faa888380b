//! Automata for another crate to prove things of.
#![no_std]

use awb::prelude::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Finite)]
pub enum Grip {
    Lock,
    Unlock,
}

automaton! {
    /// Takes the fork that it calls first, whichever side that is wired to.
    pub Diner(first: Grip, second: Grip) {
        states { Thinking, HasOne, Eating, Leaving }
        initial Thinking;
        Thinking -[first!Grip::Lock]->    HasOne;
        HasOne   -[second!Grip::Lock]->   Eating;
        Eating   -[first!Grip::Unlock]->  Leaving;
        Leaving  -[second!Grip::Unlock]-> Thinking;
    }
}

automaton! {
    pub Fork(hand[2]: Grip) {
        states { Free, InFirst, InSecond }
        initial Free;
        Free     -[hand[0]!Grip::Lock]->   InFirst;
        Free     -[hand[1]!Grip::Lock]->   InSecond;
        InFirst  -[hand[0]!Grip::Unlock]-> Free;
        InSecond -[hand[1]!Grip::Unlock]-> Free;
    }
}

design! {
    /// The first `LEFTIES` diners reach the other way.
    pub Dinner<const N: usize, const LEFTIES: usize> {
        let diner: [Diner; N];
        let fork: [Fork; N];
        for i in 0..LEFTIES {
            diner[i].first -- fork[i].hand[0];
            diner[i].second -- fork[(i + N - 1) % N].hand[1];
        }
        for i in LEFTIES..N {
            diner[i].second -- fork[i].hand[0];
            diner[i].first -- fork[(i + N - 1) % N].hand[1];
        }
    }
}

automaton! {
    pub Cell(input: bool) {
        states { Holding(bool) }
        initial Holding(false);
        _ -[input?b]-> Holding(b);
    }
}

automaton! {
    pub Wide(a: u8, b: u8) {
        states { Ready }
        initial Ready;
        Ready -[a?_, b?_]-> Ready;
    }
}
