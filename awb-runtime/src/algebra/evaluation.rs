//! The full automaton and the atomic core of a system.

use crate::error::{Error, Limit, Result};
use crate::limits::{Budget, Limits};
use crate::system::connected::Connector;
use crate::system::evaluate::explore;
use crate::system::{Network, System};
use crate::table::{Draft, StateId, Table};

/// Which states [`System::evaluate_with`] lists.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum States {
    /// Those that the initial state leads to.
    Reachable,
    /// Every tuple of local states, with the declared states that no start leads to.
    All,
}

/// Which motions [`System::evaluate_with`] lists.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Motions {
    /// Those in which wires with nontrivial actions join all the components that move. If every
    /// component is linear, these are the paper's atomic motions.
    Connected,
    /// Also those in which independent parts happen to move at once.
    All,
}

impl<L, R> System<L, R> {
    /// The whole composite automaton, with its unreachable states.
    ///
    /// # Errors
    /// If it does not fit in memory.
    ///
    /// ```
    /// use awb::table::Table;
    ///
    /// let mut rock = Table::builder("Rock");
    /// let (here, _there) = (rock.state("Here"), rock.state("There"));
    /// let rocks = rock.build(here)?.system().power(3);
    /// let full = rocks.evaluate_full()?;
    /// assert_eq!((full.state_count(), full.reachable()?.state_count()), (8, 1));
    /// # Ok::<(), awb::Error>(())
    /// ```
    pub fn evaluate_full(&self) -> Result<Table<L, R>, Error> {
        self.evaluate_with(States::All, Motions::All, &Limits::new())
    }

    /// The reachable states, with only their [connected](Motions::Connected) motions.
    ///
    /// It has the deadlocks of the system. It cannot stand for the system inside a larger one,
    /// whose feedback may need the simultaneous motions that it leaves out.
    ///
    /// # Errors
    /// If it does not fit in memory.
    ///
    /// ```
    /// let not = awb::System::relabelling(|b: bool| Some(!b));
    /// let two = not.product(&not);
    /// assert_eq!((two.evaluate()?.motion_count(), two.atomic_core()?.motion_count()), (8, 4));
    /// # Ok::<(), awb::Error>(())
    /// ```
    pub fn atomic_core(&self) -> Result<Table<L, R>, Error> {
        self.evaluate_with(States::Reachable, Motions::Connected, &Limits::new())
    }

    /// A chosen part of the composite automaton, under limits.
    ///
    /// # Errors
    /// If a limit is reached.
    pub fn evaluate_with(
        &self,
        states: States,
        motions: Motions,
        limits: &Limits,
    ) -> Result<Table<L, R>, Error> {
        Ok(evaluate(self.network()?, states, motions, &limits.start())?.cast())
    }
}

fn evaluate(network: &Network, states: States, motions: Motions, budget: &Budget) -> Result<Table> {
    let (network, tuples) = match states {
        States::Reachable => (network.clone(), 0),
        States::All => {
            let full = with_all_states(network)?;
            let tuples = tuple_count(&full, budget)?;
            (full, tuples)
        }
    };
    let tuple = |mut number: usize| {
        let digit = |component| {
            let count = network.table(component).state_count();
            let local = StateId::new(number % count);
            number /= count;
            local
        };
        network.components().map(digit).collect()
    };
    let roots = [network.initial_locals()].into_iter().chain((0..tuples).map(tuple));
    let mut connector = Connector::new(&network, budget);
    explore(&network, budget, roots, |locals, emit| match motions {
        Motions::Connected => connector.connected(locals, emit),
        Motions::All => connector.all(locals, emit),
    })
}

fn with_all_states(network: &Network) -> Result<Network> {
    let mut known = rustc_hash::FxHashMap::default();
    network.with_tables(|component| {
        let table = network.table(component);
        known.entry(table.identity()).or_insert_with(|| table.with_all_states()).clone()
    })
}

/// Refuses a product that cannot fit, before any of it is listed.
fn tuple_count(network: &Network, budget: &Budget) -> Result<usize> {
    let sizes = network.components().map(|component| network.table(component).state_count());
    let count = sizes.fold(1, usize::saturating_mul);
    if count > Draft::MAX {
        return Err(Error::limit(
            Limit::Size,
            format_args!(
                "the full automaton of `{}` has more than {} states, the most that a table holds",
                network.name(),
                Draft::MAX
            ),
        ));
    }
    budget.check(count as u64, count.saturating_mul(16))?;
    Ok(count)
}
