//! Types whose values can be counted and listed.

use core::fmt::Debug;

/// A type with finitely many values. Any such type is an action set.
pub trait Finite: Copy + Eq + Debug + Send + Sync + 'static {
    /// How many values there are, or `usize::MAX` if there are at least that many.
    const COUNT: usize;

    /// The position of this value, below [`COUNT`](Self::COUNT).
    fn index(self) -> usize;

    /// The value at a position, or `None` past the last.
    fn from_index(index: usize) -> Option<Self>;
}
