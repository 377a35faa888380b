//! What the macros' output stands on. Nothing here needs `std` or an allocator.

mod boundaries;
mod finite;

pub use boundaries::{Boundaries, BoundaryVisitor, Wire};
pub use finite::Finite;
