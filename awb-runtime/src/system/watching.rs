//! Who watches whom: a component watches a boundary if one of its motions acts on it.

use super::{ComponentId, End, Network, Port};
use crate::table::StateId;

impl Network {
    #[inline]
    pub(crate) fn watches(&self, locals: &[StateId], port: Port) -> bool {
        let offers = self.table(port.component).offers(locals[port.component.index()]);
        offers.binary_search_by_key(&port.boundary, |offer| offer.boundary).is_ok()
    }
}

/// The least introspective subsystem around a component: all that it watches, directly or not.
pub(crate) struct Flood {
    network: Network,
    members: Vec<ComponentId>,
    inside: Vec<bool>,
}

impl Flood {
    pub(crate) fn new(network: &Network) -> Self {
        Self {
            network: network.clone(),
            members: Vec::new(),
            inside: vec![false; network.component_count()],
        }
    }

    /// Starts again from `seed`. Gives up, and returns false, past `most` members.
    pub(crate) fn fill(&mut self, locals: &[StateId], seed: ComponentId, most: usize) -> bool {
        self.members.drain(..).for_each(|member| self.inside[member.index()] = false);
        self.members.push(seed);
        self.inside[seed.index()] = true;
        let mut next = 0;
        while let Some(&member) = self.members.get(next) {
            if self.members.len() > most {
                return false;
            }
            let ends = self.network.ends(member);
            for offer in self.network.table(member).offers(locals[member.index()]) {
                if let End::Wired(peer) = ends[offer.boundary.index()]
                    && !std::mem::replace(&mut self.inside[peer.component.index()], true)
                {
                    self.members.push(peer.component);
                }
            }
            next += 1;
        }
        true
    }

    pub(crate) fn members(&self) -> &[ComponentId] {
        &self.members
    }

    #[inline]
    pub(crate) fn contains(&self, component: ComponentId) -> bool {
        self.inside[component.index()]
    }
}
