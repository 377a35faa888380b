//! Weak and strong deadlock analyses.

use std::collections::BTreeSet;

use awb::algebra::{DeadlockAnalysis, Strength};
use awb::table::Table;
use awb::{ErrorKind, Limit, Limits, System};
use awb_test_support::reference::{Reference, State};
use awb_test_support::{for_seeds, random};

/// Checks that an analysis is a subautomaton with the initial state, and returns its deadlocks.
fn deadlocks(analysis: &DeadlockAnalysis, slow: &Reference) -> BTreeSet<State> {
    let table = analysis.automaton();
    let locals = |state| table.global_state(state).unwrap().locals().to_vec();
    assert_eq!(locals(table.initial()), slow.initial);
    for motion in table.motions() {
        let mut real = slow.states[&locals(motion.source())].iter();
        assert!(real.any(|m| m.target == locals(motion.target()) && m.actions == motion.actions()));
    }
    analysis.deadlocks().iter().map(|&state| locals(state)).collect()
}

#[test]
fn analyses_hold_the_deadlocks_that_they_promise() {
    for_seeds(600, |rng| {
        let system = match rng.bool() {
            true => random::system(rng),
            false => random::system_of(rng, 2).product(random::system_of(rng, 2)).untyped(),
        };
        let slow = Reference::new(&system);
        let strong = system.deadlock_analysis(Strength::Strong).unwrap();
        assert_eq!(deadlocks(&strong, &slow), slow.deadlocks());
        let counts = (strong.automaton().state_count(), strong.automaton().motion_count());
        assert_eq!(counts, slow.introspective_counts());

        let weak = deadlocks(&system.deadlock_analysis(Strength::Weak).unwrap(), &slow);
        assert!(weak.is_subset(&slow.deadlocks()));
        assert_eq!(weak.is_empty(), slow.deadlocks().is_empty());
    });
}

/// A path that fans out into deadlocks, with `states` states in all.
fn broom(states: usize, deadlocks: usize) -> System {
    let mut table = Table::builder("Broom");
    let all: Vec<_> = (0..states).map(|i| table.state(i.to_string())).collect();
    for (i, &state) in all.iter().enumerate().skip(1) {
        table.motion(all[i.min(states - deadlocks) - 1], [], state);
    }
    table.build(all[0]).unwrap().system()
}

#[test]
fn a_product_costs_a_sum() {
    let product = broom(100, 4).product(broom(70, 3));
    let size = |strength| {
        let analysis = product.deadlock_analysis(strength).unwrap();
        (analysis.automaton().state_count(), analysis.deadlocks().len())
    };
    assert_eq!(size(Strength::Weak), (100 + 69, 3));
    assert_eq!(size(Strength::Strong), (100 + 4 * 69, 4 * 3));
}

#[test]
fn an_analysis_that_is_cut_short_is_an_error() {
    let limits = Limits::new().states(50);
    let error = broom(100, 1).deadlock_analysis_within(Strength::Weak, &limits).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit(Limit::States));
}
