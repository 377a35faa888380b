//! Comparisons and simulations by their definitions, and random automata that often have them.

use std::collections::{BTreeMap, BTreeSet};

use awb::simulation::TableMap;
use awb::table::{ActionId, BoundaryId, Motion, MotionId, Side, StateId, Table, TableBuilder};
use awb_test_support::random;
use fastrand::Rng;

/// The maps of the reachable states and motions. `None` is the reflexive motion.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Map {
    pub states: BTreeMap<StateId, StateId>,
    pub motions: BTreeMap<MotionId, Option<MotionId>>,
}

fn closure(table: &Table, start: StateId, follow: impl Fn(&Motion) -> bool) -> BTreeSet<StateId> {
    let (mut seen, mut work) = (BTreeSet::new(), vec![start]);
    while let Some(state) = work.pop() {
        if seen.insert(state) {
            work.extend(table.motions_from(state).filter(&follow).map(|m| m.target()));
        }
    }
    seen
}

pub fn reachable(table: &Table) -> BTreeSet<StateId> {
    closure(table, table.initial(), |_| true)
}

impl Map {
    pub fn of(map: &TableMap) -> Self {
        let (source, states) = (map.source(), reachable(map.source()));
        let motions = states.iter().flat_map(|&state| source.motions_from(state));
        Self {
            states: states.iter().map(|&state| (state, map.state(state).unwrap())).collect(),
            motions: motions.map(|motion| (motion.id(), map.motion(motion.id()))).collect(),
        }
    }

    /// What a motion may map to under the state map.
    pub fn options(&self, motion: Motion, target: &Table) -> Vec<Option<MotionId>> {
        let (from, to) = (self.states[&motion.source()], self.states[&motion.target()]);
        let fits = |m: &Motion| m.target() == to && m.actions() == motion.actions();
        let moves = target.motions_from(from).filter(fits).map(|m| Some(m.id()));
        moves.chain((motion.is_internal() && from == to).then_some(None)).collect()
    }

    pub fn is_comparison(&self, source: &Table, target: &Table) -> bool {
        self.states[&source.initial()] == target.initial()
            && self
                .motions
                .iter()
                .all(|(&m, to)| self.options(source.motion(m), target).contains(to))
    }

    pub fn lifts(&self, source: &Table, target: &Table) -> bool {
        self.states.iter().all(|(&state, &image)| {
            let idled = closure(source, state, |m| self.motions[&m.id()].is_none());
            let motions = idled.iter().flat_map(|&state| source.motions_from(state));
            let images: Vec<_> = motions.map(|m| self.motions[&m.id()]).collect();
            target.motions_from(image).all(|motion| images.contains(&Some(motion.id())))
        })
    }
}

/// Every comparison, unless there are more than some hundreds.
pub fn comparisons(source: &Table, target: &Table) -> Option<Vec<Map>> {
    let (states, mut maps) = (reachable(source), vec![Map::default()]);
    let motions: Vec<_> = states.iter().flat_map(|&state| source.motions_from(state)).collect();
    for &state in &states {
        let images =
            target.states().filter(|&i| state != source.initial() || i == target.initial());
        let with = |map: &Map, image| {
            let mut map = map.clone();
            map.states.insert(state, image);
            map
        };
        maps = maps.iter().flat_map(|map| images.clone().map(move |i| with(map, i))).collect();
        maps.retain(|map| {
            let known =
                |m: &&Motion| [m.source(), m.target()].iter().all(|s| map.states.contains_key(s));
            motions.iter().filter(known).all(|&m| !map.options(m, target).is_empty())
        });
    }
    for &motion in &motions {
        let with = |map: &Map, image| {
            let mut map = map.clone();
            map.motions.insert(motion.id(), image);
            map
        };
        let extend = |map| Map::options(map, motion, target).into_iter().map(move |i| with(map, i));
        maps = maps.iter().flat_map(extend).collect();
        if maps.len() > 600 {
            return None;
        }
    }
    Some(maps)
}

fn with_boundaries_of(name: &str, table: &Table) -> TableBuilder {
    let mut builder = Table::builder(name);
    for boundary in table.boundaries() {
        match boundary.side() {
            Side::Left => builder.left(boundary.name(), boundary.actions()),
            Side::Right => builder.right(boundary.name(), boundary.actions()),
        };
    }
    builder
}

/// An automaton that `table` simulates. It splits states, puts motions off and spins, and each of
/// its states may be terminal or not.
pub fn refine(rng: &mut Rng, table: &Table) -> Table {
    let mut finer = with_boundaries_of("Fine", table);
    let mut split = |state| {
        let name = |copy| format!("{}_{copy}", table.state_name(state));
        (0..rng.usize(1..=2)).map(|copy| finer.state(name(copy))).collect::<Vec<_>>()
    };
    let copies: Vec<_> = table.states().map(&mut split).collect();
    let (spins, faithful) = (rng.bool(), rng.usize(..3) > 0);
    for (state, own) in table.states().zip(&copies) {
        for (i, &copy) in own.iter().enumerate() {
            let puts_off = i + 1 < own.len() && rng.bool();
            if puts_off {
                finer.motion(copy, [], own[i + 1]);
            }
            if spins && rng.usize(..3) == 0 {
                finer.motion(copy, [], own[rng.usize(..own.len())]);
            }
            for motion in table.motions_from(state) {
                for _ in 0..[1, 1, 1, 2][rng.usize(..4)] - usize::from(puts_off) {
                    let target = *rng.choice(&copies[motion.target().index()]).unwrap();
                    finer.motion(copy, motion.actions().iter().copied(), target);
                }
            }
            if if faithful { table.is_terminal(state) } else { rng.bool() } {
                finer.terminal(copy);
            }
        }
    }
    finer.build(copies[table.initial().index()][0]).unwrap()
}

/// An automaton with one action, and many internal and parallel motions.
fn tangle(rng: &mut Rng, states: usize, motions: usize) -> Table {
    let mut table = Table::builder("Tangle");
    table.left("b0", &random::actions(1));
    let states: Vec<_> = (0..rng.usize(1..=states)).map(|i| table.state(format!("s{i}"))).collect();
    for _ in 0..rng.usize(..=motions) {
        let action = (rng.usize(..3) == 0).then_some((BoundaryId::new(0), ActionId::new(0)));
        table.motion(*rng.choice(&states).unwrap(), action, *rng.choice(&states).unwrap());
    }
    table.build(states[0]).unwrap()
}

/// A source and a target with the same boundaries.
pub fn pair(rng: &mut Rng) -> (Table, Table) {
    let sets = [random::actions(rng.usize(1..=2))];
    let base = random::table(rng, &sets, &[]);
    match rng.usize(..6) {
        0 => (random::table(rng, &sets, &[]), base),
        1 => (refine(rng, &base), base),
        2 => (refine(rng, &base), refine(rng, &base)),
        3 => (base.clone(), refine(rng, &base)),
        4 => (tangle(rng, 4, 9), tangle(rng, 2, 4)),
        _ => (tangle(rng, 3, 7), tangle(rng, 1, 4)),
    }
}
