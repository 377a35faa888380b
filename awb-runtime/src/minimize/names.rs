//! Names the states of a quotient after states of the original.

use std::any::Any;
use std::sync::Arc;

use crate::system::evaluate::GlobalStates;
use crate::table::{Numbered, Origin, StateId, Table};

/// How deeply names may rest on other names. A round of composing and minimizing adds two levels,
/// keeps the evaluation alive, and can double the length of a name.
const DEEPEST: usize = 16;

struct Representatives {
    original: Arc<dyn Origin>,
    states: Vec<StateId>,
}

impl Origin for Representatives {
    fn state_name(&self, state: StateId) -> String {
        self.original.state_name(self.states[state.index()])
    }
}

/// The names of these states of `table`, or numbers if they nest too deeply.
pub(super) fn after(table: &Table, states: &[StateId]) -> Arc<dyn Origin> {
    match table.origin::<Representatives>() {
        Some(earlier) => Arc::new(Representatives {
            original: Arc::clone(&earlier.original),
            states: states.iter().map(|state| earlier.states[state.index()]).collect(),
        }),
        None if nests_deeply(table) => Arc::new(Numbered),
        None => {
            Arc::new(Representatives { original: table.shared_origin(), states: states.to_vec() })
        }
    }
}

fn nests_deeply(table: &Table) -> bool {
    let address = |origin: &Arc<dyn Origin>| Arc::as_ptr(origin).addr();
    let mut level = vec![table.shared_origin()];
    for _ in 0..DEEPEST {
        level = level.iter().flat_map(|origin| beneath(&**origin)).collect();
        level.sort_unstable_by_key(address);
        level.dedup_by_key(|origin| address(origin));
    }
    !level.is_empty()
}

/// The names that those of `origin` are made of.
fn beneath(origin: &dyn Any) -> Vec<Arc<dyn Origin>> {
    if let Some(GlobalStates { network, .. }) = origin.downcast_ref() {
        return network.components().map(|c| network.table(c).shared_origin()).collect();
    }
    Vec::from_iter(origin.downcast_ref().map(|names: &Representatives| Arc::clone(&names.original)))
}
