use awb::prelude::*;

#[derive(Clone, Copy, Finite)]
union Either {
    left: u8,
    right: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Finite)]
struct Borrowed<'a>(&'a bool);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Finite)]
#[finite(krate = awb)]
struct Unit;

fn main() {}
