//! The properties beyond deadlock.

mod against_reference;
mod running;
