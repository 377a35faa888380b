//! Edition 2024, with `awb` renamed by the workspace, and components from another crate.
#![forbid(unsafe_code)]
#![deny(warnings, missing_docs, clippy::pedantic)]

use std::ops::ControlFlow;

use boxes_and_wires::Actions;
use boxes_and_wires::prelude::*;
use library::{Fork, ForkState, Frame, Grip};

/// Stands in for a crate that re-exports `awb`.
mod awb {
    pub use boxes_and_wires as inner;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Finite)]
struct Found(Grip);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Finite)]
#[finite(crate = awb::inner)]
struct Given(Found, bool);

type Switchboard = library::Hub<Given, 2>;

design! {
    pub(crate) Room(call: Frame<Given>) {
        let ring: library::Ring<Fork, 3>;
        let spare: Fork = ForkState::ToLeft;
        let hub: Switchboard;
        spare.left -- spare.right;
        self.call -- hub.client[0];
        close hub.client[1];
        hide hub.tick;
    }
}

fn main() {
    assert_eq!(Given::COUNT, 4);
    assert_eq!(Room::BOUNDARIES.call.to_string(), "call");
    let first =
        Fork::visit(Fork::INITIAL, &Actions::NONE, |motion| ControlFlow::Break(motion.target()));
    assert_eq!(first, ControlFlow::Break(ForkState::ToLeft));
}
