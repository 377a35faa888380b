//! The algebra of sections 2 and 3 of the paper, and the examples of section 5.

mod analyses;
mod behaviours;
mod isomorphism;
mod laws;
mod linear;
mod paper;
mod subsystems;

use std::collections::BTreeSet;

use awb::algebra::Isomorphism;
use awb::table::{ActionSet, Table};
use awb::{Boundaries, System, Wire};
use awb_test_support::random;
use fastrand::Rng;

type Unit = Wire<()>;
type Bit = Wire<bool>;

/// The action sets of a side, for random automata with typed boundaries.
trait Sets: Boundaries {
    fn sets() -> Vec<ActionSet>;
}

impl<A: awb::Finite> Sets for Wire<A> {
    fn sets() -> Vec<ActionSet> {
        vec![ActionSet::of::<A>()]
    }
}

impl<X: Sets, Y: Sets> Sets for (X, Y) {
    fn sets() -> Vec<ActionSet> {
        [X::sets(), Y::sets()].concat()
    }
}

fn table<L: Sets, R: Sets>(rng: &mut Rng) -> Table<L, R> {
    random::table(rng, &L::sets(), &R::sets()).typed().unwrap()
}

fn system<L: Sets, R: Sets>(rng: &mut Rng) -> System<L, R> {
    table(rng).system()
}

/// Checks a witness against the definition.
fn check_witness<L, R>(a: &Table<L, R>, b: &Table<L, R>, witness: &Isomorphism) {
    let (states, motions) = (witness.states(), witness.motions());
    assert_eq!((states.len(), motions.len()), (a.state_count(), a.motion_count()));
    assert_eq!((states.len(), motions.len()), (b.state_count(), b.motion_count()));
    assert_eq!(BTreeSet::from_iter(states).len(), states.len());
    assert_eq!(BTreeSet::from_iter(motions).len(), motions.len());
    assert_eq!(states[a.initial().index()], b.initial());
    assert!(a.states().all(|s| a.is_terminal(s) == b.is_terminal(states[s.index()])));
    for motion in a.motions() {
        let image = b.motion(motions[motion.id().index()]);
        assert_eq!(image.source(), states[motion.source().index()]);
        assert_eq!(image.target(), states[motion.target().index()]);
        assert_eq!(image.actions(), motion.actions());
    }
}

#[track_caller]
fn assert_isomorphic<L, R>(a: &Table<L, R>, b: &Table<L, R>) {
    let witness = a.isomorphism(b).unwrap().unwrap_or_else(|| panic!("{a}differs from {b}"));
    check_witness(a, b, &witness);
}

/// Compares the full automata.
#[track_caller]
fn assert_same<L, R>(a: &System<L, R>, b: &System<L, R>) {
    assert_isomorphic(&a.evaluate_full().unwrap(), &b.evaluate_full().unwrap());
}

/// A copy of a table with the same states, whose motions `keep` may drop or give other actions.
fn rewritten<L, R>(
    table: &Table<L, R>,
    boundaries: [&[ActionSet]; 2],
    keep: impl Fn(&[Option<usize>]) -> Option<Vec<Option<usize>>>,
) -> Table {
    use awb::table::{ActionId, BoundaryId};
    let mut copy = Table::builder("Rewritten");
    for (i, set) in boundaries[0].iter().enumerate() {
        copy.left(&format!("l{i}"), set);
    }
    for (i, set) in boundaries[1].iter().enumerate() {
        copy.right(&format!("r{i}"), set);
    }
    for state in table.states() {
        copy.state(state.index().to_string());
        if table.is_terminal(state) {
            copy.terminal(state);
        }
    }
    for motion in table.motions() {
        let action = |b| motion.action(BoundaryId::new(b)).map(ActionId::index);
        if let Some(new) = keep(&Vec::from_iter((0..table.boundaries().len()).map(action))) {
            let label = new.iter().enumerate();
            let label = label.filter_map(|(b, &a)| Some((BoundaryId::new(b), ActionId::new(a?))));
            copy.motion(motion.source(), label, motion.target());
        }
    }
    copy.build(table.initial()).unwrap()
}
