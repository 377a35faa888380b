//! Sorts the reachable states of a table into blocks of equivalent ones.

use super::Equivalence;
use super::cycles::Cycles;
use super::sweep::Sweeper;
use crate::error::Result;
use crate::limits::Budget;
use crate::table::{LabelId, StateId, Table};

/// No block, state or motion.
pub(super) const NONE: u32 = u32::MAX;

/// Two numbers as one, ordered by the first.
#[inline]
pub(super) fn pair(high: u32, low: u32) -> u64 {
    u64::from(high) << 32 | u64::from(low)
}

pub(super) struct Partition {
    /// For each state, or [`NONE`] if it is unreachable.
    pub(super) blocks: Vec<u32>,
    pub(super) count: usize,
}

/// Also returns the cycles of internal motions, each of which lies within a block.
pub(super) fn partition(
    table: &Table,
    roots: &[StateId],
    equivalence: Equivalence,
    budget: &Budget,
) -> Result<(Partition, Cycles)> {
    budget.check_time()?;
    budget.check_memory(table.state_count() * Sweeper::BYTES_PER_STATE)?;
    // A motion that changes whether the run may end is never inert, so a cycle through both kinds
    // of state stays a cycle.
    let cycles = Cycles::find(table, roots, budget, |source, edge| {
        edge.label == LabelId::INTERNAL
            && equivalence != Equivalence::Strong
            && table.is_terminal(source) == table.is_terminal(edge.target)
    })?;
    let mut sweeper = Sweeper::new(table, &cycles, equivalence);
    while !sweeper.is_stable() {
        sweeper.sweep(budget)?;
    }
    Ok((sweeper.finish(), cycles))
}
