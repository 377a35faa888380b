//! The macros, and the traits that they implement.

pub use awb_runtime::language::{
    Actions, Automaton, Below, Boundaries, Boundary, Cable, Component, Finite, Motion, Wire,
};

/// What the language adds to the prelude.
#[allow(unused_imports)]
pub(crate) mod prelude_items {
    pub use super::{Automaton, Below, Cable, Component, Finite};
}

/// What the macros' output names. Not part of the API.
#[doc(hidden)]
pub mod __private {
    pub use awb_runtime::language::*;
    pub use awb_runtime::{__allowed as allowed, __list as list};
}
