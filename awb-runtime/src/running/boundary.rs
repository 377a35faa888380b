//! Ways to name an open boundary, and the type of its actions.

use std::fmt::Debug;

use crate::error::{Error, Result};
use crate::language::{Boundary, Component, Finite};
use crate::system::{Network, System};
use crate::table::{ActionId, ActionSet, BoundaryId, BoundaryInfo};

/// An action as the application sees it: a value of a [`Finite`] type, or an [`ActionId`].
pub trait Action: sealed::Action + Copy + Debug + 'static {}

/// Names an open boundary of a `System<L, R>`, and gives the type of its actions.
///
/// | Name | From | Actions |
/// |---|---|---|
/// | [`Boundary`] | `Fork::BOUNDARIES.left` | typed |
/// | [`Boundary`] | [`System::boundary`] | typed |
/// | [`BoundaryId`] | a builder, or a position | [`ActionId`] |
///
/// A declared boundary stands for its position, so it also fits any other system with the same
/// signature, such as the minimized one.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a boundary of a system with the sides `{L}` and `{R}`",
    label = "expected a boundary of this system"
)]
pub trait OpenBoundary<L, R>: sealed::Position + Copy {
    /// What happens on it.
    type Action: Action;
}

pub(crate) mod sealed {
    use super::{ActionId, ActionSet, BoundaryId};

    pub trait Action: Sized {
        fn encode(self) -> ActionId;
        fn decode(action: ActionId) -> Option<Self>;
        /// `None` fits every boundary.
        fn set() -> Option<ActionSet>;
    }

    pub trait Position {
        fn position(self) -> BoundaryId;
    }
}

impl<A: Finite> Action for A {}
impl<A: Finite> sealed::Action for A {
    fn encode(self) -> ActionId {
        ActionId::new(self.index())
    }

    fn decode(action: ActionId) -> Option<Self> {
        Self::from_index(action.index())
    }

    fn set() -> Option<ActionSet> {
        Some(ActionSet::of::<A>())
    }
}

impl Action for ActionId {}
impl sealed::Action for ActionId {
    fn encode(self) -> ActionId {
        self
    }

    fn decode(action: ActionId) -> Option<Self> {
        Some(action)
    }

    fn set() -> Option<ActionSet> {
        None
    }
}

impl<C, A> sealed::Position for Boundary<C, A> {
    fn position(self) -> BoundaryId {
        BoundaryId::new(self.number())
    }
}

impl sealed::Position for BoundaryId {
    fn position(self) -> BoundaryId {
        self
    }
}

impl<C: Component, A: Finite> OpenBoundary<C::Left, C::Right> for Boundary<C, A> {
    type Action = A;
}

impl<L, R, A: Action> OpenBoundary<L, R> for Boundary<System<L, R>, A> {
    type Action = A;
}

impl<L, R> OpenBoundary<L, R> for BoundaryId {
    type Action = ActionId;
}

impl<L, R> System<L, R> {
    /// The open boundary with this name, for a handle or a monitor.
    ///
    /// `A` is its action type, or [`ActionId`] for any boundary.
    ///
    /// # Errors
    /// If there is no such boundary, or its actions have another type.
    ///
    /// ```
    /// use awb::table::{ActionSet, Table};
    ///
    /// let wire = Table::diagonal(&ActionSet::of::<bool>(), 1, 1)?.system();
    /// assert_eq!(wire.boundary::<bool>("right")?.number(), 1);
    /// assert!(wire.boundary::<u8>("right").is_err());
    /// # Ok::<(), awb::Error>(())
    /// ```
    pub fn boundary<A: Action>(&self, name: &str) -> Result<Boundary<Self, A>, Error> {
        Ok(Boundary::__new(find(self.network()?, name, A::set())?.index()))
    }
}

fn find(network: &Network, name: &str, actions: Option<ActionSet>) -> Result<BoundaryId> {
    let names = || network.boundaries().iter().map(BoundaryInfo::name);
    let mut found = names().enumerate().filter(|&(_, other)| other == name);
    let fault = match (found.next(), found.next()) {
        (Some((position, _)), None) => return check(network, BoundaryId::new(position), actions),
        (Some(_), Some(_)) => "several open boundaries",
        (None, _) => "no open boundary",
    };
    Err(Error::argument(format_args!(
        "`{}` has {fault} named `{name}`; it has {}",
        network.name(),
        super::list(names().map(|name| format!("`{name}`")))
    )))
}

/// Checks that the system has this boundary, with these actions if they are given.
pub(crate) fn check(
    network: &Network,
    boundary: BoundaryId,
    actions: Option<ActionSet>,
) -> Result<BoundaryId> {
    let (system, position) = (network.name(), boundary.index());
    match (network.boundaries().get(position), actions) {
        (None, _) => Err(Error::argument(format_args!("`{system}` has no boundary {position}"))),
        (Some(info), Some(actions)) if *info.actions() != actions => {
            Err(Error::argument(format_args!(
                "the actions of `{}` in `{system}` are the set `{}`, not the type `{}`",
                info.name(),
                info.actions().name(),
                actions.name()
            )))
        }
        _ => Ok(boundary),
    }
}

pub(crate) fn check_action(info: &BoundaryInfo, action: ActionId) -> Result<()> {
    if action.index() < info.actions().actions().len() {
        return Ok(());
    }
    let (name, actions) = (info.name(), info.actions());
    Err(Error::argument(format_args!(
        "`{name}`, whose type is {actions:?}, has no action {}",
        action.index()
    )))
}
