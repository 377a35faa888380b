//! The macros, and the traits that they implement.

pub use awb_runtime::language::{Boundaries, Finite, Wire};
