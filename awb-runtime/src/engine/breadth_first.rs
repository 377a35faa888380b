//! The search loop, for one thread or many.
//!
//! Each shard owns the states that hash to it. In a round, every shard stores what it was sent and
//! expands part of its frontier. Nothing is shared within a round and a level ends only when no
//! state is on its way, so counts and depths do not depend on the number of threads.

use std::num::NonZero;
use std::sync::Mutex;
use std::thread;

use super::backtrack::{Finds, backtrack};
use super::shard::Shard;
use super::store::Allowance;
use super::successors::{Program, Successors};
use super::{Findings, Goal, Job, Method};
use crate::error::Result;
use crate::limits::Budget;

/// Every shard has an outbox for every other, so the count cannot grow freely.
const MAX_THREADS: usize = 256;

/// Makes a generator for each thread. All must give the same successors for a state.
pub(crate) type Generators<'a> = &'a (dyn Fn(&Budget) -> Box<dyn Successors + 'a> + 'a);

pub(crate) fn breadth_first<'a>(
    program: &'a Program,
    method: Method,
    goal: Goal<'a>,
    job: &Job<'_>,
    generators: Generators<'a>,
) -> Findings {
    let mut first = Shard::new(program, goal, generators(&job.budget), 1);
    first.store.insert_initial();
    first.close_level();
    let finds = Finds::new(program.layout.width());
    let mut search = Search {
        program,
        goal,
        job,
        generators,
        shards: vec![first],
        inboxes: vec![Vec::new()],
        finds,
    };

    let mut findings = Findings { stopped: search.run().err(), ..Findings::new(method) };
    (findings.states, findings.motions) = (search.states(), search.motions());
    findings.finished = search.shards.iter().any(|shard| shard.finished);
    if !search.finds.is_empty() {
        // What was found is worth its traces even when the time is up.
        let budget = job.budget.untimed();
        for shard in &mut search.shards {
            shard.store.freeze();
            shard.generator = generators(&budget);
        }
        let traces = backtrack(program, &search.finds, &budget, |depth, wanted, parents| {
            search
                .shards
                .iter_mut()
                .try_for_each(|shard| shard.find_parents(depth, wanted, parents))
        });
        match traces {
            Ok(forest) => findings.found = forest,
            Err(error) => findings.stopped = findings.stopped.or(Some(error)),
        }
    }
    findings
}

struct Search<'a, 'j, 'p> {
    program: &'a Program,
    goal: Goal<'a>,
    job: &'j Job<'p>,
    generators: Generators<'a>,
    shards: Vec<Shard<'a>>,
    /// For each shard, what each shard sent it in the last round.
    inboxes: Vec<Vec<Vec<u64>>>,
    finds: Finds,
}

impl Search<'_, '_, '_> {
    fn run(&mut self) -> Result<()> {
        let (job, mut considered) = (self.job, false);
        job.budget.check_states(1)?;
        for depth in 0.. {
            if self.frontier() == 0 {
                break;
            }
            if !considered && self.frontier() >= job.tuning.parallel_from {
                considered = true;
                self.spread()?;
            }
            while self.frontier() + self.mail() > 0 {
                let outcome = self.round();
                for shard in &mut self.shards {
                    self.finds.add(depth, &std::mem::take(&mut shard.found), job.all)?;
                }
                if !job.all && !self.finds.is_empty() {
                    return Ok(());
                }
                outcome?;
                job.tell(self.states(), self.motions(), depth, self.bytes());
                job.budget.check(self.states(), self.bytes())?;
            }
            self.shards.iter_mut().for_each(Shard::close_level);
        }
        Ok(())
    }

    /// Goes from one shard to one for each thread.
    fn spread(&mut self) -> Result<()> {
        let count = match self.job.threads {
            0 => thread::available_parallelism().map_or(1, NonZero::get),
            threads => threads,
        };
        let (count, budget) = (count.min(MAX_THREADS), &self.job.budget);
        // Dealing holds the states twice for a moment.
        if count > 1 && self.bytes() <= budget.memory / 4 {
            let shard = |_| Shard::new(self.program, self.goal, (self.generators)(budget), count);
            let mut shards: Vec<_> = (0..count).map(shard).collect();
            self.shards[0].deal(&mut shards, budget)?;
            (self.shards, self.inboxes) = (shards, vec![vec![Vec::new(); count]; count]);
        }
        Ok(())
    }

    fn round(&mut self) -> Result<()> {
        let Job { budget, all, tuning, .. } = self.job;
        let count = self.shards.len();
        let busy = self.frontier() + self.mail() / 8 >= tuning.parallel_from / 4;
        let spare_states = budget.states.saturating_sub(self.states());
        let memory = budget.memory.saturating_sub(self.bytes_outside_shards()) / count;
        let work = |(shard, inbox): (&mut Shard<'_>, &mut Vec<Vec<u64>>)| {
            let allowance = Allowance {
                budget,
                states: spare_states.saturating_add(shard.store.len() as u64),
                memory,
            };
            for states in inbox {
                shard.store.insert(states, allowance)?;
                states.clear();
            }
            shard.expand(tuning.round, *all, allowance)
        };
        share(self.shards.iter_mut().zip(&mut self.inboxes), if busy { count } else { 1 }, work)?;
        for (from, shard) in self.shards.iter_mut().enumerate() {
            for (outbox, inbox) in shard.outboxes.iter_mut().zip(&mut self.inboxes) {
                std::mem::swap(outbox, &mut inbox[from]);
            }
        }
        Ok(())
    }

    fn frontier(&self) -> usize {
        self.shards.iter().map(Shard::frontier).sum()
    }

    fn mail(&self) -> usize {
        self.inboxes.iter().flatten().map(Vec::len).sum()
    }

    fn states(&self) -> u64 {
        self.shards.iter().map(|shard| shard.store.len() as u64).sum()
    }

    fn motions(&self) -> u64 {
        self.shards.iter().map(|shard| shard.motions).sum()
    }

    fn bytes_outside_shards(&self) -> usize {
        // As much again will be in the outboxes.
        self.finds.bytes() + 2 * self.mail() * size_of::<u64>()
    }

    fn bytes(&self) -> usize {
        self.shards.iter().map(Shard::bytes).sum::<usize>() + self.bytes_outside_shards()
    }
}

/// Does `work` on each item, on up to `threads` threads. All have ended when this returns or panics.
fn share<I>(mut items: I, threads: usize, work: impl Fn(I::Item) -> Result<()> + Sync) -> Result<()>
where
    I: Iterator + Send,
{
    if threads == 1 {
        return items.try_for_each(work);
    }
    let items = Mutex::new(items);
    let next = || items.lock().ok()?.next();
    let drain = || std::iter::from_fn(&next).try_for_each(&work);
    thread::scope(|scope| {
        // If the system refuses a thread, the others take its items.
        let helpers: Vec<_> = (1..threads)
            .filter_map(|_| thread::Builder::new().spawn_scoped(scope, drain).ok())
            .collect();
        let mut outcome = drain();
        for helper in helpers {
            outcome =
                outcome.and(helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        }
        outcome
    })
}
