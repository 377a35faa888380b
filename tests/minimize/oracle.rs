//! Bisimilarity by its definition: strike out pairs of states until the rest match each other.

use std::collections::BTreeSet;

use awb::minimize::Equivalence;
use awb::table::{StateId, Table};

pub type Relation = BTreeSet<(StateId, StateId)>;

/// The states that `start` reaches by internal motions through states that satisfy `within`.
pub fn silently(table: &Table, start: StateId, within: impl Fn(StateId) -> bool) -> Vec<StateId> {
    let (mut found, mut next) = (vec![start], 0);
    while let Some(&state) = found.get(next) {
        next += 1;
        for motion in table.motions_from(state).filter(|motion| motion.is_internal()) {
            if within(motion.target()) && !found.contains(&motion.target()) {
                found.push(motion.target());
            }
        }
    }
    found
}

/// Whether the state lies on a cycle of internal motions among states as terminal as itself.
pub fn spins(table: &Table, state: StateId) -> bool {
    silently(table, state, |other| table.is_terminal(other) == table.is_terminal(state))
        .into_iter()
        .flat_map(|other| table.motions_from(other))
        .any(|motion| motion.is_internal() && motion.target() == state)
}

/// Whether `t` answers every motion of `s`.
fn answers(
    [a, b]: [&Table; 2],
    (s, t): (StateId, StateId),
    equivalence: Equivalence,
    related: impl Fn(StateId, StateId) -> bool,
) -> bool {
    let branching = equivalence != Equivalence::Strong;
    let before = silently(b, t, |other| branching && related(s, other));
    let diverges = equivalence == Equivalence::DivergencePreserving && spins(a, s);
    (!diverges || before.iter().any(|&other| spins(b, other)))
        && a.motions_from(s).all(|motion| {
            branching && motion.is_internal() && related(motion.target(), t)
                || before.iter().flat_map(|&other| b.motions_from(other)).any(|answer| {
                    answer.actions() == motion.actions()
                        && related(motion.target(), answer.target())
                })
        })
}

/// The equivalent pairs of a state of `a` and a state of `b`.
pub fn bisimilar(a: &Table, b: &Table, equivalence: Equivalence) -> Relation {
    let mut pairs: Relation = (a.states().flat_map(|s| b.states().map(move |t| (s, t))))
        .filter(|&(s, t)| a.is_terminal(s) == b.is_terminal(t))
        .collect();
    loop {
        let holds = |&(s, t): &(StateId, StateId)| {
            answers([a, b], (s, t), equivalence, |s, t| pairs.contains(&(s, t)))
                && answers([b, a], (t, s), equivalence, |t, s| pairs.contains(&(s, t)))
        };
        let kept: Relation = pairs.iter().copied().filter(holds).collect();
        if kept.len() == pairs.len() {
            return pairs;
        }
        pairs = kept;
    }
}
