//! The macros, and the traits that they implement.

pub use awb_macros::Finite;
pub use awb_runtime::language::{
    Actions, Automaton, Below, Boundaries, Boundary, Cable, Component, Diagonal, Finite, Identity,
    Join, Motion, Split, Wire,
};

/// Declares an automaton with boundary.
#[macro_export]
macro_rules! automaton {
    ($($input:tt)*) => {
        $crate::__private::declare_automaton! { [$crate] [] $($input)* }
    };
}

/// Declares a design.
#[macro_export]
macro_rules! design {
    ($($input:tt)*) => {
        $crate::__private::declare_design! { [$crate] [] $($input)* }
    };
}

/// What the language adds to the prelude.
pub(crate) mod prelude_items {
    #[doc(no_inline)]
    pub use super::{Automaton, Below, Cable, Component, Diagonal, Finite, Identity, Join, Split};
    #[doc(no_inline)]
    pub use crate::{automaton, design};
}

/// What the macros' output names. Not part of the API.
#[doc(hidden)]
pub mod __private {
    pub use awb_macros::{declare_automaton, declare_design};
    pub use awb_runtime::language::*;
    pub use awb_runtime::{__allowed as allowed, __list as list, __path as path, __sized as sized};
    // Users may give these names to items of their own.
    pub use core::ops::ControlFlow::{self, Continue};
    pub use core::option::Option::{self, None, Some};
    pub use core::primitive::{bool, str, u32, usize};
    pub use core::result::Result::{Err, Ok};
}
