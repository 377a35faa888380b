//! The algebra of automata with boundary, beyond binding, product and feedback.
//!
//! Most of it is methods of [`System`](crate::system::System), [`Table`](crate::table::Table) and
//! [`GlobalState`](crate::system::GlobalState). This module holds the types that they take and
//! return.

mod analysis;
mod behaviour;
mod cable;
mod evaluation;
mod guided;
mod isomorphism;
mod linear;
mod partition;
mod relabel;
mod rewire;
mod subautomaton;
mod subsystem;
mod watching;

pub use analysis::{DeadlockAnalysis, Strength};
pub use behaviour::{Behaviour, Behaviours};
pub use evaluation::{Motions, States};
pub use isomorphism::Isomorphism;
pub use subsystem::Subsystem;

use crate::error::{Error, Result};
use crate::table::{BoundaryId, BoundaryInfo};

fn boundary<'a>(owner: &str, all: &'a [BoundaryInfo], id: BoundaryId) -> Result<&'a BoundaryInfo> {
    all.get(id.index())
        .ok_or_else(|| Error::argument(format_args!("`{owner}` has no boundary {}", id.index())))
}
