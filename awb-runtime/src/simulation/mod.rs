//! Comparisons, simulations, and proofs for every n.
//!
//! [`System::map_to`](crate::system::System::map_to) checks or finds a [`Comparison`] or a
//! [`Simulation`] between two small systems. These compose as systems do, so a large design gets an
//! abstraction without being evaluated.

mod check;
mod circuit;
mod failure;
mod find;
mod flat;
mod lift;
mod mapping;
mod morphism;
mod motions;
mod pair;
mod quotient;
mod replace;
mod state_map;
mod table_map;
mod values;

pub use failure::{Failure, Fault, Refutation};
pub use mapping::Mapping;
use morphism::Morphism;
pub use motions::Candidate;
pub use state_map::StateMap;
pub use table_map::TableMap;
pub use values::{Comparison, Simulation};
