//! Automata with boundary.
#![no_std]

#[cfg(feature = "std")]
mod assertion;
mod language;
#[cfg(doctest)]
mod manual;

#[cfg(feature = "distributed")]
#[doc(inline)]
pub use awb_runtime::distributed;
#[cfg(feature = "std")]
#[doc(inline)]
pub use awb_runtime::{
    algebra, aut,
    error::{Error, ErrorKind, Limit},
    export,
    limits::{Cancel, Limits},
    minimize, monitor, property, refinement, running, search, simulation, system, table,
};
#[doc(inline)]
pub use awb_runtime::{const_assert_deadlock_free, machine};
pub use language::*;
#[cfg(feature = "std")]
#[doc(no_inline)]
pub use {
    search::{Report, Strategy},
    system::System,
};

/// What most programs need: `use awb::prelude::*;`.
pub mod prelude {
    pub use crate::language::prelude_items::*;
    #[cfg(feature = "std")]
    #[doc(no_inline)]
    pub use crate::{Limits, System, assert_deadlock_free, search::Strategy};
    #[doc(no_inline)]
    pub use crate::{const_assert_deadlock_free, machine::Machine};
}
