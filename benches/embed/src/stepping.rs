//! One connection, written four ways. It holds a byte, and gives it out when that is acknowledged.

use std::hint::black_box;

use awb::prelude::*;

use crate::tcp;

const STEPS: usize = 1 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Finite)]
pub enum Event {
    Open,
    Data(u8),
    Ack,
    Close,
}

/// Folds what each step gives into a checksum: `None` for a refusal, or else its output.
#[inline(always)]
fn drive(events: &[Event], mut step: impl FnMut(Event) -> Option<Option<u8>>) -> u64 {
    black_box(events).iter().fold(0, |sum, &event| match step(event) {
        Some(Some(byte)) => sum + u64::from(byte),
        Some(None) => sum,
        None => sum + (1 << 32),
    })
}

mod by_match {
    use super::Event;

    #[derive(Clone, Copy)]
    enum State {
        Closed,
        Ready,
        Busy(u8),
    }

    pub fn run(events: &[Event]) -> u64 {
        let mut state = State::Closed;
        super::drive(events, |event| {
            let output;
            (state, output) = match (state, event) {
                (State::Closed, Event::Open) => (State::Ready, None),
                (State::Ready, Event::Data(n)) => (State::Busy(n), None),
                (State::Busy(n), Event::Ack) => (State::Ready, Some(n)),
                (State::Ready | State::Busy(_), Event::Close) => (State::Closed, None),
                _ => return None,
            };
            Some(output)
        })
    }
}

mod by_awb {
    use awb::machine::Machine;

    use super::Event;

    awb::automaton! {
        Connection(event: Event) -> (output: u8) {
            states { Closed, Ready, Busy(u8) }
            initial Closed;
            Closed          -[event!Event::Open]->          Ready;
            Ready           -[event?Event::Data(n)]->       Busy(n);
            Busy(n)         -[event!Event::Ack, output!n]-> Ready;
            Ready | Busy(_) -[event!Event::Close]->         Closed;
        }
    }

    pub fn run(events: &[Event]) -> u64 {
        let boundary = <Connection as awb::Component>::BOUNDARIES.event;
        let mut machine = Machine::<Connection>::new();
        super::drive(events, |event| Some(machine.step(boundary, event).ok()?.output))
    }
}

mod by_statig {
    use statig::prelude::*;

    use super::Event;

    struct Connection;

    /// What the step gave.
    pub struct Reply(Option<Option<u8>>);

    fn go(context: &mut Reply, output: Option<u8>, target: State) -> Outcome<State> {
        context.0 = Some(output);
        Transition(target)
    }

    #[state_machine(initial = "State::closed()")]
    impl Connection {
        #[state]
        fn closed(context: &mut Reply, event: &Event) -> Outcome<State> {
            match event {
                Event::Open => go(context, None, State::ready()),
                _ => Handled,
            }
        }

        #[state]
        fn ready(context: &mut Reply, event: &Event) -> Outcome<State> {
            match event {
                Event::Data(n) => go(context, None, State::busy(*n)),
                Event::Close => go(context, None, State::closed()),
                _ => Handled,
            }
        }

        #[state]
        fn busy(byte: &mut u8, context: &mut Reply, event: &Event) -> Outcome<State> {
            match event {
                Event::Ack => go(context, Some(*byte), State::ready()),
                Event::Close => go(context, None, State::closed()),
                _ => Handled,
            }
        }
    }

    pub fn run(events: &[Event]) -> u64 {
        let mut machine =
            Connection.uninitialized_state_machine().init_with_context(&mut Reply(None));
        super::drive(events, |event| {
            let mut reply = Reply(None);
            machine.handle_with_context(&event, &mut reply);
            reply.0
        })
    }
}

mod by_smlang {
    use super::Event;

    smlang::statemachine! {
        transitions: {
            *Closed + Open = Ready,
            Ready + Data(u8) / hold = Busy,
            Busy(u8) + Ack / give = Ready,
            Ready + Close = Closed,
            Busy(u8) + Close = Closed,
        }
    }

    struct Output(Option<u8>);

    impl StateMachineContext for Output {
        fn hold(&mut self, byte: u8) -> Result<u8, ()> {
            Ok(byte)
        }

        fn give(&mut self, byte: &u8) -> Result<(), ()> {
            self.0 = Some(*byte);
            Ok(())
        }
    }

    pub fn run(events: &[Event]) -> u64 {
        let mut machine = StateMachine::new(Output(None));
        super::drive(events, |event| {
            let event = match event {
                Event::Open => Events::Open,
                Event::Data(n) => Events::Data(n),
                Event::Ack => Events::Ack,
                Event::Close => Events::Close,
            };
            machine.process_event(event).ok()?;
            Some(machine.context_mut().0.take())
        })
    }
}

pub fn report() {
    use Event::{Ack, Close, Data, Open};
    let mut rng = fastrand::Rng::with_seed(1);
    let regular = (0..STEPS).map(|i| [Open, Data(i as u8), Ack, Data(1), Ack, Close][i % 6]);
    let random = (0..STEPS).map(|i| [Open, Data(i as u8), Ack, Close][rng.usize(..4)]);
    crate::heading("step", STEPS);
    for (case, events) in [("regular", Vec::from_iter(regular)), ("random", random.collect())] {
        crate::compare(
            case,
            101,
            STEPS,
            &[
                ("`match`", &|| by_match::run(&events)),
                ("awb", &|| by_awb::run(&events)),
                ("statig", &|| by_statig::run(&events)),
                ("smlang", &|| by_smlang::run(&events)),
            ],
        );
    }
    let events = tcp::walk(STEPS, |count| rng.usize(..count));
    let (by_match, by_awb) = (|| tcp::by_match(&events), || tcp::by_awb(&events));
    crate::compare("TCP", 101, STEPS, &[("`match`", &by_match), ("awb", &by_awb)]);
}
