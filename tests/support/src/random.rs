//! Small random automata and systems, with every awkward feature that the theory allows.

use awb::System;
use awb::table::{ActionId, ActionSet, BoundaryId, Side, Table};
use fastrand::Rng;

/// An action set with `count` actions. Sets of one size are equal.
pub fn actions(count: usize) -> ActionSet {
    ActionSet::new(format!("A{count}"), (b'a'..).take(count).map(char::from))
}

/// An automaton of up to four states with the given boundaries.
///
/// It may be non-linear or structural, and have parallel motions, internal loops, terminal and
/// unreachable states.
pub fn table(rng: &mut Rng, left: &[ActionSet], right: &[ActionSet]) -> Table {
    let mut table = Table::builder("T");
    let mut boundaries = Vec::new();
    for (i, set) in left.iter().chain(right).enumerate() {
        let name = format!("b{i}");
        let id = if i < left.len() { table.left(&name, set) } else { table.right(&name, set) };
        if !set.is_empty() {
            boundaries.push((id, set.len()));
        }
    }
    let count = [1, 2, 2, 3, 3, 4][rng.usize(..6)];
    let states: Vec<_> = (0..count).map(|i| table.state(format!("s{i}"))).collect();
    let (linear, cyclic, ends) = (rng.bool(), rng.bool(), rng.usize(..3));
    for (i, &source) in states.iter().enumerate() {
        if rng.usize(..2) < ends {
            table.terminal(source);
        }
        for nth in 0..[0, 1, 1, 1, 2, 2, 2, 3][rng.usize(usize::from(cyclic)..8)] {
            let target =
                states[if cyclic && nth == 0 { (i + 1) % count } else { rng.usize(..count) }];
            let width =
                if rng.usize(..7) == 0 { 0 } else { rng.usize(1..=if linear { 1 } else { 3 }) };
            rng.shuffle(&mut boundaries);
            let chosen = boundaries.iter().take(width);
            let label: Vec<_> =
                chosen.map(|&(id, len)| (id, ActionId::new(rng.usize(..len)))).collect();
            for _ in 0..if rng.usize(..10) == 0 { 2 } else { 1 } {
                table.motion(source, label.iter().copied(), target);
            }
        }
    }
    table.build(states[rng.usize(..count)]).expect("the table is well formed")
}

/// A system of up to five components, and sometimes none.
///
/// It may have open, closed and hidden boundaries, diagonals, and components wired to themselves.
pub fn system(rng: &mut Rng) -> System {
    let count = [0, 1, 2, 2, 3, 3, 3, 4, 4, 4, 5, 5][rng.usize(..12)];
    system_of(rng, count)
}

/// A [`system`] with this many components.
pub fn system_of(rng: &mut Rng, count: usize) -> System {
    let sets = [actions(1), actions(2)];
    let (mixed, usual) = (rng.usize(..3) == 0, rng.usize(..2));
    let mut system = System::builder("Random");
    let mut loose = [Vec::new(), Vec::new()];
    let mut last: Option<Table> = None;
    for i in 0..count {
        let kind = |rng: &mut Rng| sets[if mixed { rng.usize(..2) } else { usual }].clone();
        let part = match (rng.usize(..8), last) {
            (0, _) => Table::diagonal(&kind(rng), 1, rng.usize(1..3)).expect("the set is small"),
            (1, Some(same)) => same,
            _ => {
                let kinds: Vec<_> =
                    (0..[0, 1, 1, 2, 2, 2, 2, 3][rng.usize(..8)]).map(|_| kind(rng)).collect();
                let (left, right) = kinds.split_at(rng.usize(..=kinds.len()));
                table(rng, left, right)
            }
        };
        let added = system.add(("c", i), &part);
        for (b, boundary) in part.boundaries().iter().enumerate() {
            loose[boundary.actions().len() - 1].push(added.at(BoundaryId::new(b)));
        }
        last = Some(part);
    }
    let mut exposed = 0;
    for mut ends in loose {
        rng.shuffle(&mut ends);
        while let Some(end) = ends.pop() {
            if let Some(other) = ends.pop_if(|_| rng.usize(..6) > 0) {
                system.wire(end, other);
                continue;
            }
            exposed += 1;
            match rng.usize(..4) {
                0 => system.close(end),
                1 => system.hide(end),
                2 => system.expose(Side::Left, &format!("open{exposed}"), end),
                _ => system.expose(Side::Right, &format!("open{exposed}"), end),
            };
        }
    }
    system.build().expect("every boundary is used once")
}
