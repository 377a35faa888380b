use awb::prelude::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Finite)]
enum Packet {
    Data(bool, u32),
    Ack,
}

automaton! {
    Counter {
        states { At(u64) }
        initial At(0);
        At(n) -> At(n + 1);
    }

    Relay<M>(input: M) {
        states { Full(M), Empty }
        initial Empty;
    }

    Gate(input: i16) {
        states { Open }
        initial Open;
        Open -[input?_]-> Open;
    }
}

fn main() {}
