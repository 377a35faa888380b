//! The graphs to minimize. Each is numbered breadth first, as a state-space generator leaves it.

use std::collections::HashMap;
use std::fmt::Write;

/// Takes a label, or `None` for an internal motion, and a target.
type Emit<'a> = &'a mut dyn FnMut(Option<u64>, u64);

/// The graph that `motions` reaches from `start`, as an Aldebaran file.
fn explore(start: u64, mut motions: impl FnMut(u64, Emit<'_>)) -> String {
    let (mut states, mut numbers) = (vec![start], HashMap::from([(start, 0)]));
    let (mut text, mut count, mut source) = (String::new(), 0, 0);
    while let Some(&state) = states.get(source) {
        motions(state, &mut |label, target| {
            let target = *numbers.entry(target).or_insert_with(|| {
                states.push(target);
                states.len() - 1
            });
            count += 1;
            match label {
                Some(label) => writeln!(text, "({source},\"a{label}\",{target})"),
                None => writeln!(text, "({source},\"tau\",{target})"),
            }
            .expect("strings grow");
        });
        source += 1;
    }
    format!("des (0,{count},{})\n{text}", states.len())
}

/// A state has three bits for each part.
fn get(state: u64, part: u64) -> u64 {
    state >> (3 * part) & 7
}

fn set(state: u64, part: u64, local: u64) -> u64 {
    state & !(7 << (3 * part)) | local << (3 * part)
}

/// The connected motions of the paper's scheduler, with only `begin` visible. Part 0 is the master,
/// and a process needs no bits, since it follows its notifier.
pub fn scheduler(notifiers: u64) -> String {
    explore(0, |state, emit| {
        for part in 0..=notifiers {
            let (master, local, next) = (part == 0, get(state, part), (part + 1) % (notifiers + 1));
            match (master, local) {
                (true, 0) => emit(Some(part), set(state, part, 1)),
                (false, 1) => emit(Some(part), set(state, part, 4)),
                (_, 3) => emit(None, set(state, part, 0)),
                (false, 2) => emit(None, set(state, part, 1)),
                _ => {}
            }
            let passed = match (master, local) {
                (true, 1 | 3) => 2,
                (false, 4) => 3,
                _ => continue,
            };
            let received = match (next == 0, get(state, next)) {
                (true, 2) => 3,
                (false, 0) => 1,
                (false, 3) => 2,
                _ => continue,
            };
            emit(None, set(set(state, part, passed), next, received));
        }
    })
}

/// The ring with one left-handed philosopher, with only the start of each meal visible.
pub fn philosophers(n: u64) -> String {
    let forks = |i| if i == 0 { [0, n - 1] } else { [i - 1, i] };
    explore(0, |state, emit| {
        let holds = |i| {
            [[false, false], [true, false], [true, true], [false, true]][get(state, i) as usize]
        };
        let free = |fork| {
            [fork, (fork + 1) % n]
                .iter()
                .all(|&i| (0..2).all(|h| forks(i)[h] != fork || !holds(i)[h]))
        };
        for i in 0..n {
            let local = get(state, i);
            if local >= 2 || free(forks(i)[local as usize]) {
                emit((local == 1).then_some(i), set(state, i, (local + 1) % 4));
            }
        }
    })
}

/// Four motions from each state to anywhere, a fifth of them internal. Hardly anything merges.
pub fn random(states: u64) -> String {
    let mut rng = fastrand::Rng::with_seed(1);
    explore(0, |_, emit| {
        (0..4).for_each(|_| emit(rng.u64(..5).checked_sub(1), rng.u64(..states)));
    })
}

/// Internal and visible motions in turn. Each split of the states reveals only the next.
pub fn chain(states: u64) -> String {
    explore(1, |state, emit| {
        if state < states {
            emit((state % 2 == 0).then_some(0), state + 1);
        }
    })
}
