//! Small automata that several tests run.

use awb::prelude::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Finite)]
pub enum Grip {
    Lock,
    Unlock,
}
pub use Grip::{Lock, Unlock};

automaton! {
    pub Buffer(input: u8) -> (output: u8) {
        states { Empty, Full(u8) }
        initial Empty;
        terminal Empty;
        Empty   -[input?n]->  Full(n);
        Full(n) -[output!n]-> Empty;
    }
}

automaton! {
    pub Rendezvous(input: u8) -> (output: u8) {
        states { Ready }
        initial Ready;
        terminal Ready;
        Ready -[input?n, output!n]-> Ready;
    }
}

automaton! {
    pub Mutex(user: Grip) {
        states { Free, Held }
        initial Free;
        terminal Free;
        Free -[user!Lock]->   Held;
        Held -[user!Unlock]-> Free;
    }
}
