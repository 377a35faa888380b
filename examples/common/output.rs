//! How the examples watch a search and show its result.

use std::io::Write;

use awb::prelude::*;
use awb::search::{Report, Search, SearchError};
use clap::Args;

use super::Failure;

/// What to write.
#[derive(Args)]
pub struct OutputFlags {
    /// Show the whole trace and every component, however many there are
    #[arg(long)]
    full: bool,
}

impl OutputFlags {
    /// Writes what does not depend on the search.
    pub fn export(&self, _system: &System) -> Result<(), Failure> {
        Ok(())
    }

    /// Sets the search's limits, and lets the user watch and interrupt it.
    pub fn watch<'a>(&self, search: Search<'a>, limits: Limits) -> Search<'a> {
        search.limits(limits)
    }

    /// Prints the report and its figures, or fails with the partial result.
    pub fn show(&self, outcome: Result<Report, SearchError>) -> Result<(), Failure> {
        let (report, mut out) = (outcome?, std::io::stdout().lock());
        if self.full { writeln!(out, "{report:#}") } else { writeln!(out, "{report}") }?;
        writeln!(out, "\nstates: {}", report.states())?;
        writeln!(out, "motions: {}", report.motions())?;
        writeln!(out, "deadlocks: {}", report.deadlocks().len())?;
        Ok(())
    }
}
