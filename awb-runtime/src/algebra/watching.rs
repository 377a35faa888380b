//! Watched boundaries, and the subsystems that watch only themselves.

use super::Subsystem;
use super::subsystem::check_component;
use crate::error::{Error, Result};
use crate::limits::Budget;
use crate::system::connected::Connector;
use crate::system::{ComponentId, End, GlobalState, Network, Port};
use crate::table::{BoundaryId, StateId, Table};

impl<L, R> Table<L, R> {
    /// The boundaries on which some motion from a state is nontrivial. It ignores the others.
    pub fn watched(&self, state: StateId) -> Vec<BoundaryId> {
        let mut watched: Vec<_> = self.offers(state).iter().map(|offer| offer.boundary).collect();
        watched.dedup();
        watched
    }
}

impl GlobalState {
    /// The least subsystem that holds a component and is introspective here.
    ///
    /// # Errors
    /// If there is no such component.
    pub fn introspective_subsystem(&self, component: ComponentId) -> Result<Subsystem, Error> {
        let network = self.network();
        check_component(network, component)?;
        let mut flood = Flood::new(network);
        flood.fill(network, self.locals(), component, usize::MAX);
        Ok(Subsystem::new(network, flood.members))
    }

    /// The smallest subsystem that is introspective here and can move, with ties to the lowest
    /// component. It is `None` if nothing can move.
    ///
    /// # Errors
    /// If the state has more ways to synchronize than can be tried.
    ///
    /// ```
    /// let tick = awb::System::relabelling(|(): ()| Some(()));
    /// let start = tick.power(3).product(tick.power(2)).network()?.initial();
    /// let smallest = start.minimal_introspective_subsystem()?.expect("it can move");
    /// assert_eq!(smallest.to_string(), "{Relabel[3], Relabel[4]}");
    /// # Ok::<(), awb::Error>(())
    /// ```
    pub fn minimal_introspective_subsystem(&self) -> Result<Option<Subsystem>, Error> {
        let network = self.network();
        let (mut connector, all) =
            (Connector::new(network, &Budget::default()), Vec::from_iter(network.components()));
        let members = Flood::new(network).minimal(network, &mut connector, self.locals(), &all)?;
        Ok(members.map(|members| Subsystem::new(network, members)))
    }
}

impl Subsystem {
    /// Whether each of its components ignores, in a global state, every wire that leaves it.
    ///
    /// # Errors
    /// If the state belongs to another system.
    pub fn is_introspective_at(&self, state: &GlobalState) -> Result<bool, Error> {
        self.check_part_of(state.network())?;
        Ok(self.looks_out(state.network(), state.locals()).is_none())
    }

    /// Whether the subsystem, as a system of its own, has a motion from its part of a global state.
    ///
    /// # Errors
    /// If the state belongs to another system.
    pub fn can_move_at(&self, state: &GlobalState) -> Result<bool, Error> {
        let local = self.local_state(state)?;
        Ok(!Connector::new(local.network(), &Budget::default()).is_stuck(local.locals())?)
    }

    /// The first watched wire that leaves the subsystem, from the inside out.
    pub(super) fn looks_out(&self, network: &Network, locals: &[StateId]) -> Option<(Port, Port)> {
        let mut wires = self.components().iter().flat_map(|&c| watched_wires(network, locals, c));
        wires.find(|(_, peer)| !self.contains(peer.component))
    }
}

fn watched_wires<'a>(
    network: &'a Network,
    locals: &[StateId],
    component: ComponentId,
) -> impl Iterator<Item = (Port, Port)> + use<'a> {
    let offers = network.table(component).offers(locals[component.index()]);
    offers.chunk_by(|a, b| a.boundary == b.boundary).filter_map(move |same| {
        let port = Port { component, boundary: same[0].boundary };
        match network.end(port) {
            End::Wired(peer) => Some((port, peer)),
            _ => None,
        }
    })
}

/// Follows who watches whom.
pub(super) struct Flood {
    members: Vec<ComponentId>,
    inside: Vec<bool>,
}

impl Flood {
    pub(super) fn new(network: &Network) -> Self {
        Self { members: Vec::new(), inside: vec![false; network.component_count()] }
    }

    /// Gathers the introspective subsystem of `seed`, unless it has `bound` members or more.
    fn fill(
        &mut self,
        network: &Network,
        locals: &[StateId],
        seed: ComponentId,
        bound: usize,
    ) -> bool {
        self.members.drain(..).for_each(|member| self.inside[member.index()] = false);
        self.members.push(seed);
        self.inside[seed.index()] = true;
        let mut next = 0;
        while next < self.members.len() && self.members.len() < bound {
            for (_, peer) in watched_wires(network, locals, self.members[next]) {
                if !std::mem::replace(&mut self.inside[peer.component.index()], true) {
                    self.members.push(peer.component);
                }
            }
            next += 1;
        }
        self.members.len() < bound
    }

    /// The first of the smallest introspective subsystems around `seeds` that can move.
    pub(super) fn minimal(
        &mut self,
        network: &Network,
        connector: &mut Connector,
        locals: &[StateId],
        seeds: &[ComponentId],
    ) -> Result<Option<Vec<ComponentId>>> {
        let mut best: Option<Vec<ComponentId>> = None;
        for &seed in seeds {
            let bound = best.as_ref().map_or(usize::MAX, Vec::len);
            if self.fill(network, locals, seed, bound)
                && can_move(connector, locals, &self.members)?
            {
                best = Some(self.members.clone());
            }
        }
        Ok(best)
    }
}

/// Whether one of the components takes part in a motion.
pub(super) fn can_move(
    connector: &mut Connector,
    locals: &[StateId],
    members: &[ComponentId],
) -> Result<bool> {
    for &member in members {
        if connector.find(locals, member, |_| true)? {
            return Ok(true);
        }
    }
    Ok(false)
}
