//! The default strategy.

use crate::engine::{self, Findings, Job};
use crate::system::Network;

pub(crate) fn search(network: &Network, job: &Job<'_>) -> Findings {
    engine::introspective(network, job)
}
