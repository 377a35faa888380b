//! The deadlock search along introspective subsystems that the designer supplies.

use super::Subsystem;
use crate::engine::successors::{Generator, Program, Successors};
use crate::engine::{Goal, Method, breadth_first};
use crate::error::{Error, Result};
use crate::search::{Report, Search, SearchError};
use crate::system::GlobalState;

#[derive(Clone, Copy)]
enum Guide<'a> {
    Candidates(&'a [Subsystem]),
    Chooser(&'a (dyn Fn(&GlobalState) -> Option<Subsystem> + Sync)),
}

impl Search<'_> {
    /// Runs the search with these subsystems in place of a strategy.
    ///
    /// In each state it moves only the first of them that is introspective there and can move. If
    /// there is none it moves the whole system, so no choice of subsystems changes the verdict.
    ///
    /// # Errors
    /// As for [`run`](Self::run), or if a subsystem belongs to another system.
    ///
    /// ```
    /// use awb::table::Table;
    ///
    /// let mut fuse = Table::builder("Fuse");
    /// let (whole, blown) = (fuse.state("Whole"), fuse.state("Blown"));
    /// fuse.motion(whole, [], blown);
    /// let fuses = fuse.build(whole)?.system().power(4);
    ///
    /// let half = fuses.subsystem_named(["Fuse[0]", "Fuse[1]"])?;
    /// assert_eq!(fuses.search().run_with_subsystems(&[half])?.states(), 7);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn run_with_subsystems(self, candidates: &[Subsystem]) -> Result<Report, SearchError> {
        self.run_guided(Guide::Candidates(candidates))
    }

    /// Runs the search, moving in each state only the subsystem that `choose` gives for it.
    ///
    /// If that is `None` or cannot move, the whole system moves. `choose` must give the same
    /// answer each time that it is asked about a state.
    ///
    /// # Errors
    /// As for [`run`](Self::run), or if a chosen subsystem is not introspective in its state. The
    /// message names the state and the wire that is watched.
    pub fn run_choosing(
        self,
        choose: impl Fn(&GlobalState) -> Option<Subsystem> + Sync,
    ) -> Result<Report, SearchError> {
        self.run_guided(Guide::Chooser(&choose))
    }

    fn run_guided(self, guide: Guide<'_>) -> Result<Report, SearchError> {
        let (network, job) = self.start()?;
        if let Guide::Candidates(all) = guide {
            all.iter().try_for_each(|subsystem| subsystem.check_part_of(&network))?;
        }
        let program = Program::new(&network, &job.tuning, &job.budget);
        let findings =
            breadth_first(&program, Method::Subsystems, Goal::Deadlock, &job, &|budget| {
                Box::new(Guided {
                    program: &program,
                    generator: Generator::new(&program, budget),
                    guide,
                })
            });
        Report::new(&network, findings, job.all)
    }
}

struct Guided<'a> {
    program: &'a Program,
    generator: Generator<'a>,
    guide: Guide<'a>,
}

impl Successors for Guided<'_> {
    fn expand(&mut self, state: &[u64], out: &mut Vec<u64>) -> Result<()> {
        let Program { network, layout, .. } = self.program;
        let (global, before) = (GlobalState::new(network, layout.unpack(state)), out.len());
        let chosen;
        let candidates = match self.guide {
            Guide::Candidates(all) => all,
            Guide::Chooser(choose) => {
                chosen = choose(&global);
                chosen.iter().try_for_each(|subsystem| check(subsystem, &global))?;
                chosen.as_slice()
            }
        };
        for subsystem in
            candidates.iter().filter(|s| s.looks_out(network, global.locals()).is_none())
        {
            self.generator.expand_led_by(state, subsystem.components().iter().copied(), out)?;
            if out.len() > before {
                return Ok(());
            }
        }
        self.generator.expand(state, out)
    }
}

fn check(subsystem: &Subsystem, state: &GlobalState) -> Result<()> {
    let network = state.network();
    subsystem.check_part_of(network)?;
    let Some((inside, outside)) = subsystem.looks_out(network, state.locals()) else {
        return Ok(());
    };
    Err(Error::argument(format_args!(
        "{subsystem} is not introspective in {state}: `{}` is watched, and is wired to `{}`",
        network.port_name(inside),
        network.port_name(outside)
    )))
}
