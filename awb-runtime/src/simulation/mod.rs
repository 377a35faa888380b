//! Comparisons and simulations.
