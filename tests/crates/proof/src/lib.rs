//! Proofs across crates, without `std`, and with `awb` renamed. Each feature adds one that fails.
#![no_std]
#![forbid(warnings, long_running_const_eval, unsafe_code)]

use machines::const_assert_deadlock_free;

// This takes several stages.
const_assert_deadlock_free!(parts::Dinner<30, 1>);

#[no_implicit_prelude]
pub mod bare {
    pub fn inside_a_function() {
        ::machines::const_assert_deadlock_free!(::parts::Dinner<3, 1>);
    }
}

#[cfg(feature = "deadlock")]
const_assert_deadlock_free!(parts::Dinner<3, 0>);

#[cfg(feature = "data")]
const_assert_deadlock_free!(parts::Cell);

// This does the most work that one stage may.
#[cfg(feature = "budget")]
const_assert_deadlock_free!(parts::Wide);
