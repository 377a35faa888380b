//! Automata with boundary.
#![no_std]

mod language;

pub use language::*;
