//! What the macros' output stands on. Nothing here needs `std` or an allocator.

mod actions;
mod automaton;
mod below;
mod blueprint;
mod boundaries;
mod cable;
mod component;
mod const_table;
mod finite;
mod given;
mod program;
mod rules;
mod shape;
mod structural;
mod text;
mod wiring;

pub use actions::{Actions, Fields, FieldsMut};
pub use automaton::{Automaton, Motion};
pub use below::Below;
pub use blueprint::{Blueprint, Design, End, Kind, Link, Machine, Part, Port, Start};
pub use boundaries::{Boundaries, BoundaryVisitor, Wire};
pub use cable::Cable;
pub use component::{Boundary, Component};
pub use const_table::{
    Allowed, ConstMotion, ConstMotions, ConstState, ConstTable, Element, Matched, Offer, Rule,
};
pub use finite::{Checked, Finite, LIST_LIMIT, List, radix};
pub use program::{Program, Rest};
pub use rules::{
    ConstIndex, ElementIndex, Slots, Visitor, candidates, distinct, elements, emit, put,
};
pub use shape::{Field, Form, Shape, Variant};
pub use structural::{Diagonal, Identity, Join, Split};
pub use text::Text;
pub use wiring::{Mention, Wiring, end_count};
