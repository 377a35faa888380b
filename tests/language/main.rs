//! The language: what `automaton!`, `design!` and `derive(Finite)` mean.

mod automata;
mod designs;
mod support;
