//! The properties beyond deadlock.

mod against_reference;
mod declared;
mod example;
mod running;
