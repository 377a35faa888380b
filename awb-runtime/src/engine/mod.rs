//! The packed breadth-first search: successor generators, the state store, and the loop over both.

mod backtrack;
mod breadth_first;
mod findings;
mod job;
mod post;
#[allow(unsafe_code)]
mod processor;
mod product;
pub(crate) mod shard;
pub(crate) mod store;
pub(crate) mod successors;
pub(crate) mod team;
mod threads;

pub(crate) use backtrack::Finds;
#[cfg(feature = "distributed")]
pub(crate) use breadth_first::search_with;
pub(crate) use breadth_first::{breadth_first, conclude};
pub use findings::Method;
pub(crate) use findings::{Findings, Forest};
pub(crate) use job::{Goal, Job};
pub use job::{Progress, Tuning};
pub(crate) use product::factor_by_factor;
use successors::{Generator, Introspective, Program};
pub(crate) use threads::{Threads, share};

use crate::system::Network;

/// Visits every reachable state, nearest first.
pub(crate) fn exhaustive(network: &Network, goal: Goal<'_>, job: &Job<'_>) -> Findings {
    let program = Program::new(network, &job.tuning, &job.budget);
    breadth_first(&program, Method::Exhaustive, goal, job, &|budget| {
        Box::new(Generator::new(&program, budget))
    })
}

/// The minimal introspective subsystem analysis. It preserves stuck states and nothing else.
pub(crate) fn introspective(network: &Network, job: &Job<'_>) -> Findings {
    let search = |network: &Network, goal: Goal<'_>, job: &Job<'_>| {
        let program = Program::new(network, &job.tuning, &job.budget);
        breadth_first(&program, Method::Introspective, goal, job, &|budget| {
            Box::new(Introspective::new(&program, &job.tuning, budget))
        })
    };
    if job.all {
        search(network, Goal::Deadlock, job)
    } else {
        factor_by_factor(network, job, search)
    }
}
