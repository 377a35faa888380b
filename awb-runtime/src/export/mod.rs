//! Pictures, and formats for other programs.
//!
//! | From | Call | Gives |
//! |---|---|---|
//! | an automaton | [`Table::diagram`](crate::table::Table::diagram) | a [`Diagram`] |
//! | a design | [`System::diagram`](crate::system::System::diagram) | a [`Diagram`] |
//! | a simulation | [`TableMap::diagram`](crate::simulation::TableMap::diagram) | a [`Diagram`] |
//! | a trace | [`Trace::diagram`](crate::system::Trace::diagram) | a [`SequenceDiagram`] |
//! | a report | [`Report::html`](crate::search::Report::html) | a trace viewer in one file |
//! | a system | [`System::promela`](crate::system::System::promela) | a model for SPIN |
//!
//! [`save`] writes any of them to a file. With the feature `serde`, reports, search errors, partial
//! results, deadlocks and traces implement `Serialize`.

mod diagram;
pub(crate) mod file;
mod promela;
#[cfg(feature = "serde")]
mod serialize;
mod text;
mod viewer;

pub use diagram::{Diagram, SequenceDiagram};
pub use file::save;
