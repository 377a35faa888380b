//! Comparisons, simulations, lifted deadlocks and induction.

mod brute;
mod errata;
mod examples;
mod finding;
mod lifting;
mod mistakes;
mod paper;
