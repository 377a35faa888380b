//! A larger machine: the eleven states of a TCP connection.

use std::hint::black_box;

use awb::machine::Machine;
use awb::prelude::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Finite)]
pub enum Event {
    Accept,
    Connect,
    Close,
    Timeout,
    Syn,
    SynAck,
    Ack,
    Fin,
    FinAck,
    Reset,
}
use Event::{Accept, Ack, Close, Connect, Fin, FinAck, Reset, Syn, SynAck, Timeout};

automaton! {
    Tcp(event: Event) -> (reply: Event) {
        states {
            Closed, Listen, SynSent, SynReceived, Established, FinWait1, FinWait2, Closing,
            TimeWait, CloseWait, LastAck,
        }
        initial Closed;
        Closed      -[event!Accept]->             Listen;
        Closed      -[event!Connect, reply!Syn]-> SynSent;
        Listen      -[event!Syn, reply!SynAck]->  SynReceived;
        Listen      -[event!Close]->              Closed;
        SynSent     -[event!Syn, reply!SynAck]->  SynReceived;
        SynSent     -[event!SynAck, reply!Ack]->  Established;
        SynSent     -[event!Close]->              Closed;
        SynReceived -[event!Ack]->                Established;
        SynReceived -[event!Reset]->              Listen;
        SynReceived -[event!Close, reply!Fin]->   FinWait1;
        Established -[event!Close, reply!Fin]->   FinWait1;
        Established -[event!Fin, reply!Ack]->     CloseWait;
        FinWait1    -[event!Ack]->                FinWait2;
        FinWait1    -[event!Fin, reply!Ack]->     Closing;
        FinWait1    -[event!FinAck, reply!Ack]->  TimeWait;
        FinWait2    -[event!Fin, reply!Ack]->     TimeWait;
        Closing     -[event!Ack]->                TimeWait;
        TimeWait    -[event!Timeout]->            Closed;
        CloseWait   -[event!Close, reply!Fin]->   LastAck;
        LastAck     -[event!Ack]->                Closed;
    }
}

/// What a step adds to the checksum.
#[inline(always)]
fn score(reply: Option<Event>) -> u64 {
    reply.map_or(0, |reply| reply as u64)
}

const REFUSED: u64 = 1 << 32;

pub fn by_awb(events: &[Event]) -> u64 {
    let mut machine = Machine::<Tcp>::new();
    let step = |&event| match machine.step(Tcp::BOUNDARIES.event, event) {
        Ok(actions) => score(actions.reply),
        Err(_) => REFUSED,
    };
    black_box(events).iter().map(step).sum()
}

pub fn by_match(events: &[Event]) -> u64 {
    use TcpState::*;
    let mut state = Closed;
    let step = |&event| {
        let reply;
        (state, reply) = match (state, event) {
            (Closed, Accept) | (SynReceived, Reset) => (Listen, None),
            (Closed, Connect) => (SynSent, Some(Syn)),
            (Listen | SynSent, Syn) => (SynReceived, Some(SynAck)),
            (Listen | SynSent, Close) | (TimeWait, Timeout) | (LastAck, Ack) => (Closed, None),
            (SynSent, SynAck) => (Established, Some(Ack)),
            (SynReceived, Ack) => (Established, None),
            (SynReceived | Established, Close) => (FinWait1, Some(Fin)),
            (Established, Fin) => (CloseWait, Some(Ack)),
            (FinWait1, Ack) => (FinWait2, None),
            (FinWait1, Fin) => (Closing, Some(Ack)),
            (FinWait1, FinAck) | (FinWait2, Fin) => (TimeWait, Some(Ack)),
            (Closing, Ack) => (TimeWait, None),
            (CloseWait, Close) => (LastAck, Some(Fin)),
            _ => return REFUSED,
        };
        score(reply)
    };
    black_box(events).iter().map(step).sum()
}

/// Events that the machine allows, chosen at random.
pub fn walk(steps: usize, mut below: impl FnMut(usize) -> usize) -> Vec<Event> {
    let mut machine = Machine::<Tcp>::new();
    let next = || {
        let motion = machine.motions().nth(below(machine.motions().count()))?;
        machine.take(motion).ok()?.event
    };
    std::iter::from_fn(next).take(steps).collect()
}
