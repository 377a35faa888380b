//! The model for a system with too many ways to synchronize, as a chain of non-linear parts has.
//!
//! It holds the automata and the wires as arrays, and `searched.pml` finds the motions of a state.

use rustc_hash::FxHashMap;

use super::{integer, legend};
use crate::export::text::put;
use crate::system::{End, Network};

/// What `peer` holds for a boundary with no wire. `searched.pml` has the same numbers.
const FREE: usize = 0;
const CLOSED: usize = 1;
const WIRED: usize = 2;

pub(super) fn model(network: &Network) -> String {
    let [mut first_state, mut first_port, mut peer, mut peer_boundary] = [const { Vec::new() }; 4];
    let [mut terminal, mut target, mut boundary, mut action] = [const { Vec::new() }; 4];
    let (mut first_motion, mut first_action) = (vec![0], vec![0]);
    let (mut model, mut placed) = (String::new(), FxHashMap::default());
    for component in network.components() {
        let table = network.table(component);
        put!(model, "/* state[{}] is {} */", component.index(), legend(network, component));
        first_state.push(*placed.entry(table.identity()).or_insert_with(|| {
            for state in table.states() {
                for motion in table.motions_from(state) {
                    boundary.extend(motion.actions().iter().map(|pair| pair.0.index()));
                    action.extend(motion.actions().iter().map(|pair| pair.1.index()));
                    first_action.push(action.len());
                    target.push(motion.target().index());
                }
                first_motion.push(target.len());
                terminal.push(usize::from(table.is_terminal(state)));
            }
            terminal.len() - table.state_count()
        }));
        first_port.push(peer.len());
        for end in network.ends(component) {
            let (other, its_boundary) = match *end {
                End::Wired(port) => (WIRED + port.component.index(), port.boundary.index()),
                End::Closed => (CLOSED, 0),
                End::Open(_) | End::Hidden => (FREE, 0),
            };
            peer.push(other);
            peer_boundary.push(its_boundary);
        }
    }

    put!(model, "\n#define COMPONENTS {}", network.component_count());
    let states = network.components().map(|c| network.table(c).state_count()).max().unwrap_or(0);
    let initial: Vec<_> = network.initial_locals().iter().map(|state| state.index()).collect();
    array(&mut model, &format!("{} state", integer(states)), &initial);
    for (name, values) in [
        ("first_state", first_state),
        ("first_port", first_port),
        ("peer", peer),
        ("peer_boundary", peer_boundary),
        ("terminal", terminal),
        ("first_motion", first_motion),
        ("target", target),
        ("first_action", first_action),
        ("boundary", boundary),
        ("action", action),
    ] {
        array(&mut model, &format!("hidden int awb_{name}"), &values);
    }
    model + "\n" + include_str!("searched.pml")
}

/// Ends with a spare 0, since Promela has no empty arrays.
fn array(model: &mut String, declaration: &str, values: &[usize]) {
    put!(model, "{declaration}[{}] = {{", values.len() + 1);
    for line in values.chunks(20) {
        put!(model, " {}", line.iter().map(|value| format!(" {value},")).collect::<String>());
    }
    put!(model, "  0 }};");
}
