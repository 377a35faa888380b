//! Proves that the message passer simulates the acknowledgement protocol over channels of capacity
//! 1, and shows why it does not over lossy channels.
//!
//! `cargo run --example protocol`

#[allow(dead_code)]
#[path = "models/protocol.rs"]
mod protocol;

use std::error::Error;
use std::io::{self, Write};

use awb::prelude::*;
use protocol::{CapacityOneState, OverCapacityOne, OverLossy, Passer, PasserState};
use protocol::{ReceiverState, SenderState};

/// The message that is on its way, wherever it is.
fn in_flight<M: Finite>(
    sender: SenderState<M>,
    channel: CapacityOneState<M>,
    receiver: ReceiverState<M>,
) -> PasserState<M> {
    match (sender, channel, receiver) {
        (SenderState::Sending(m), _, _)
        | (_, CapacityOneState::Full(m), _)
        | (_, _, ReceiverState::Delivering(m)) => PasserState::Full(m),
        _ => PasserState::Empty,
    }
}

/// Writes why the passer does not simulate the protocol over lossy channels.
fn refute<M: Finite>(out: &mut dyn Write) -> Result<(), Box<dyn Error>> {
    match OverLossy::<M>::system().map_to(Passer::<M>::system()).simulation() {
        Ok(found) => Err(format!("nothing should be found, but there is {found}").into()),
        Err(failure) if failure.refutation().is_some() => Ok(writeln!(out, "{failure}")?),
        Err(undecided) => Err(undecided.into()),
    }
}

/// Writes the proof.
pub fn prove(out: &mut dyn Write) -> Result<(), Box<dyn Error>> {
    let protocol = OverCapacityOne::<bool>::system();
    let f = protocol.map_to(Passer::system()).states(in_flight::<bool>).simulation()?;
    writeln!(out, "Over channels of capacity 1: {f}\n{}", f.tabulate()?)?;
    writeln!(out, "{}", f.search().run()?)?;

    writeln!(out, "\nOver lossy channels, with one kind of message:")?;
    refute::<()>(out)?;
    writeln!(out, "\nOver lossy channels, with two kinds:")?;
    refute::<bool>(out)?;
    writeln!(out, "\n{}", OverLossy::<bool>::system().search().run()?)?;
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    prove(&mut io::stdout())
}
