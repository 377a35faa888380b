//! Plain labelled graphs, as tables with one boundary.

use awb::table::{ActionId, Motion, StateId, Table};
use fastrand::Rng;

use crate::random::actions;

/// A table that starts in state 0. Label 0 is internal, and 1 to 3 are `a` to `c`.
pub fn graph(
    states: usize,
    terminal: &[usize],
    motions: impl IntoIterator<Item = (usize, usize, usize)>,
) -> Table {
    let mut table = Table::builder("G");
    let port = table.right("port", &actions(3));
    for state in 0..states {
        table.state(format!("s{state}"));
    }
    for &state in terminal {
        table.terminal(StateId::new(state));
    }
    for (source, label, target) in motions {
        let action = label.checked_sub(1).map(|action| (port, ActionId::new(action)));
        table.motion(StateId::new(source), action, StateId::new(target));
    }
    table.build(StateId::new(0)).expect("the graph is well formed")
}

/// A random [`graph`] with at most this many states, rich in internal motions.
pub fn random(rng: &mut Rng, most: usize) -> Table {
    let (states, labels) = (rng.usize(1..=most), rng.usize(1..=3));
    let (internal, ends, back) = (rng.usize(..8), rng.usize(..3) == 0, rng.usize(..4));
    let terminal: Vec<_> = (0..states).filter(|_| ends && rng.usize(..3) == 0).collect();
    let mut motions = Vec::new();
    for source in 0..states {
        for _ in 0..[0, 1, 1, 2, 2, 2, 3][rng.usize(usize::from(source == 0)..7)] {
            let label = if rng.usize(..10) < internal { 0 } else { rng.usize(1..=labels) };
            let ahead = (source + rng.usize(1..4)).min(states - 1);
            let target = if rng.usize(..6) < back { rng.usize(..states) } else { ahead };
            motions.push((source, label, target));
        }
    }
    graph(states, &terminal, motions)
}

/// A [`graph`] with one motion dropped, doubled to another state, or followed by an internal one.
pub fn altered(rng: &mut Rng, table: &Table) -> Table {
    let label = |motion: Motion<'_>| motion.actions().first().map_or(0, |(_, a)| a.index() + 1);
    let mut motions: Vec<_> =
        table.motions().map(|m| (m.source().index(), label(m), m.target().index())).collect();
    let terminal = table.states().filter(|&state| table.is_terminal(state)).map(StateId::index);
    let spare = table.state_count();
    let (source, label, target) = motions.swap_remove(rng.usize(..motions.len()));
    match rng.usize(..3) {
        0 => {}
        1 => motions.extend([(source, label, target), (source, label, rng.usize(..=spare))]),
        _ => motions.extend([(source, label, spare), (spare, 0, target)]),
    }
    graph(spare + 1, &terminal.collect::<Vec<_>>(), motions)
}
