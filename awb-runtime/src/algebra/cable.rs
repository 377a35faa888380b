//! Two wires as one cable and back, by binding the structural automata.

use crate::language::{Cable, Component, Finite, Join, Split, Wire};
use crate::system::System;

impl<A: Finite, B: Finite, R> System<(Wire<A>, Wire<B>), R> {
    /// Makes one cable of the two left boundaries.
    pub fn bundle_left(&self) -> System<Wire<Cable<A, B>>, R> {
        Split::system().bind(self)
    }
}

impl<L, A: Finite, B: Finite> System<L, (Wire<A>, Wire<B>)> {
    /// Makes one cable of the two right boundaries.
    ///
    /// ```
    /// use awb::prelude::*;
    ///
    /// let two = Identity::<bool>::system().product(Identity::<()>::system());
    /// let cable = two.bundle_left().bundle_right().evaluate()?;
    /// assert!(cable.isomorphism(&Identity::<Cable<bool, ()>>::system().evaluate()?)?.is_some());
    /// # Ok::<(), awb::Error>(())
    /// ```
    pub fn bundle_right(&self) -> System<L, Wire<Cable<A, B>>> {
        self.bind(Join::system())
    }
}

impl<A: Finite, B: Finite, R> System<Wire<Cable<A, B>>, R> {
    /// Makes two boundaries of the cable on the left.
    pub fn unbundle_left(&self) -> System<(Wire<A>, Wire<B>), R> {
        Join::system().bind(self)
    }
}

impl<L, A: Finite, B: Finite> System<L, Wire<Cable<A, B>>> {
    /// Makes two boundaries of the cable on the right.
    pub fn unbundle_right(&self) -> System<L, (Wire<A>, Wire<B>)> {
        self.bind(Split::system())
    }
}
