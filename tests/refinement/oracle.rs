//! Refinement by its definition: what each automaton can do and refuse after each trace.

use std::collections::BTreeSet;

use awb::refinement::Relation;
use awb::table::{ActionId, BoundaryId, StateId, Table};

pub type Label = Vec<(BoundaryId, ActionId)>;
pub type States = BTreeSet<StateId>;

fn step(table: &Table, states: &States, label: &[(BoundaryId, ActionId)]) -> States {
    let motions = states.iter().flat_map(|&state| table.motions_from(state));
    motions.filter(|motion| motion.actions() == label).map(|motion| motion.target()).collect()
}

fn close(table: &Table, mut states: States) -> States {
    for _ in table.states() {
        states.extend(step(table, &states, &[]));
    }
    states
}

/// Where the automaton can be after a trace.
pub fn after(table: &Table, trace: &[Label]) -> States {
    let start = close(table, [table.initial()].into());
    trace.iter().fold(start, |states, label| close(table, step(table, &states, label)))
}

/// More internal motions in a row than there are states must go round a cycle.
pub fn diverges(table: &Table, states: &States) -> bool {
    !table.states().fold(states.clone(), |states, _| step(table, &states, &[])).is_empty()
}

/// What a state offers, with `None` for ending the run, if it has no internal motion.
pub fn offers(table: &Table, state: StateId) -> Option<BTreeSet<Option<Label>>> {
    let labels = table.motions_from(state).map(|motion| Some(motion.actions().to_vec()));
    let offers: BTreeSet<_> = labels.chain(table.is_terminal(state).then_some(None)).collect();
    (!offers.contains(&Some(Vec::new()))).then_some(offers)
}

/// Whether one of the states is stable and offers no more than this.
pub fn may_offer_only(table: &Table, states: &States, offered: &BTreeSet<Option<Label>>) -> bool {
    states.iter().filter_map(|&state| offers(table, state)).any(|own| own.is_subset(offered))
}

pub fn refines(implementation: &Table, specification: &Table, relation: Relation) -> bool {
    let mut pending = vec![(after(implementation, &[]), after(specification, &[]))];
    let mut seen = BTreeSet::new();
    while let Some((actual, allowed)) = pending.pop() {
        let strict = relation == Relation::FailuresDivergences;
        if !seen.insert((actual.clone(), allowed.clone()))
            || strict && diverges(specification, &allowed)
        {
            continue;
        }
        let mut offered = actual.iter().filter_map(|&state| offers(implementation, state));
        let refuses = offered.any(|offered| !may_offer_only(specification, &allowed, &offered));
        if allowed.is_empty()
            || strict && diverges(implementation, &actual)
            || relation != Relation::WeakTraces && refuses
        {
            return false;
        }
        let motions = actual.iter().flat_map(|&state| implementation.motions_from(state));
        let labels: BTreeSet<_> = motions.map(|motion| motion.actions()).collect();
        for label in labels.into_iter().filter(|label| !label.is_empty()) {
            let next = |table, states| close(table, step(table, states, label));
            pending.push((next(implementation, &actual), next(specification, &allowed)));
        }
    }
    true
}
