//! Minimization and equivalence checking.

mod chains;
mod evidence;
mod oracle;
mod paper;
mod quotients;

use awb::minimize::Equivalence::{self, Branching, DivergencePreserving, Strong};
use awb::table::Table;

const EQUIVALENCES: [Equivalence; 3] = [Strong, Branching, DivergencePreserving];

fn size<L, R>(table: &Table<L, R>) -> (usize, usize) {
    (table.state_count(), table.motion_count())
}
