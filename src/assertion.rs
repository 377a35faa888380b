//! An assertion for tests.

/// Panics unless a search shows that a system cannot deadlock. The message is the report.
///
/// It takes an automaton or a design, a [`System`](crate::System) (which it only borrows), or a
/// [`Search`](crate::search::Search) that has been set up. A search that is cut short fails too.
/// A capitalised name is read as a type, so write a constant or a static as `&NAME`.
///
/// ```
/// use awb::prelude::*;
/// use awb_test_support::philosophers::{Philosopher, lefty_ring};
///
/// assert_deadlock_free!(Philosopher);
/// let ring = lefty_ring(5);
/// assert_deadlock_free!(ring);
/// assert_deadlock_free!(ring.search().limits(Limits::new().states(10_000)));
/// ```
///
/// ```should_panic
/// # use awb_test_support::philosophers::Table;
/// awb::assert_deadlock_free!(Table<5>);
/// ```
#[macro_export]
macro_rules! assert_deadlock_free {
    ($($subject:tt)+) => {
        ($crate::__private::system_of!($crate $($subject)+)).__assert_deadlock_free()
    };
}
