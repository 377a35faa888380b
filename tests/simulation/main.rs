//! Comparisons, simulations, lifted deadlocks and induction.

mod brute;
mod finding;
mod lifting;
