//! The serialized form of reports and traces, which `docs/export.md` describes.

use std::fmt::Debug;

use serde::ser::SerializeStruct;
use serde::{Serialize, Serializer};

use crate::error::ErrorKind;
use crate::report::{Deadlock, Partial, Report, SearchError};
use crate::system::{ComponentId, GlobalState, Network, Step, Trace};
use crate::table::MotionId;

/// Goes up when a field is removed or changes its meaning, and not when one is added.
const FORMAT_VERSION: u32 = 1;

/// Serializes the named values as the fields of a struct.
macro_rules! record {
    ($serializer:expr, $name:literal { $($field:ident: $value:expr),* $(,)? }) => {{
        let mut record = $serializer.serialize_struct($name, [$(stringify!($field)),*].len())?;
        $(record.serialize_field(stringify!($field), &$value)?;)*
        record.end()
    }};
}

/// A list whose items are made one at a time, since a report can hold very many.
struct Lazy<I>(I);

impl<I: Iterator<Item: Serialize> + Clone> Serialize for Lazy<I> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.clone())
    }
}

fn keyword(variant: impl Debug) -> String {
    format!("{variant:?}").to_lowercase()
}

impl Serialize for Report {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        record!(serializer, "Report" {
            format_version: FORMAT_VERSION,
            verdict: if self.is_deadlock_free() { "deadlock_free" } else { "deadlock" },
            system: self.network().name(),
            method: keyword(self.method()),
            complete: self.is_complete(),
            states: self.states(),
            motions: self.motions(),
            deadlocks: self.deadlocks(),
        })
    }
}

impl Serialize for Partial {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        record!(serializer, "Partial" {
            format_version: FORMAT_VERSION,
            states: self.states(),
            motions: self.motions(),
            deadlocks: self.deadlocks(),
        })
    }
}

impl Serialize for SearchError {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let reason = match self.kind() {
            ErrorKind::Limit(limit) => keyword(limit) + "_limit",
            other => keyword(other),
        };
        record!(serializer, "SearchError" {
            format_version: FORMAT_VERSION,
            verdict: "unknown",
            reason: reason,
            message: self.to_string(),
            partial: self.partial(),
        })
    }
}

impl Serialize for Deadlock {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let state = self.state();
        let network = state.network();
        record!(serializer, "Deadlock" {
            trace: self.trace(),
            state: Lazy(network.components().map(|component| Stuck::new(&state, component))),
            wait_cycle: names(network, state.wait_cycle()),
        })
    }
}

/// Fails if the trace does not replay.
impl Serialize for Trace {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.replay().map_err(serde::ser::Error::custom)?;
        let network = self.network();
        let steps = self.motions().iter().map(|motion| {
            Lazy(motion.locals().iter().map(|&step| LocalMotion::new(network, step)))
        });
        record!(serializer, "Trace" {
            format_version: FORMAT_VERSION,
            system: network.name(),
            steps: Lazy(steps),
        })
    }
}

#[derive(Serialize)]
struct LocalMotion<'a> {
    component: String,
    component_id: usize,
    motion_id: usize,
    name: Option<&'a str>,
    source: String,
    target: String,
    actions: Vec<Action<'a>>,
}

impl<'a> LocalMotion<'a> {
    fn new(network: &'a Network, (component, motion): Step) -> Self {
        let table = network.table(component);
        let local = table.motion(motion);
        Self {
            component: network.component_name(component),
            component_id: component.index(),
            motion_id: motion.index(),
            name: local.name(),
            source: table.state_name(local.source()),
            target: table.state_name(local.target()),
            actions: actions(network, component, motion),
        }
    }
}

#[derive(Serialize)]
struct Action<'a> {
    boundary: &'a str,
    action: String,
}

fn actions(network: &Network, component: ComponentId, motion: MotionId) -> Vec<Action<'_>> {
    let table = network.table(component);
    let actions = table.label_of(motion).iter().map(|&(boundary, action)| {
        let boundary = &table.boundaries()[boundary.index()];
        Action { boundary: boundary.name(), action: boundary.actions().action_name(action) }
    });
    actions.collect()
}

#[derive(Serialize)]
struct Stuck<'a> {
    component: String,
    state: String,
    terminal: bool,
    offers: Vec<Offer<'a>>,
}

#[derive(Serialize)]
struct Offer<'a> {
    actions: Vec<Action<'a>>,
    waits_for: Vec<String>,
    closed: Option<String>,
}

impl<'a> Stuck<'a> {
    fn new(state: &'a GlobalState, component: ComponentId) -> Self {
        let network = state.network();
        let offers = state.waits(component).into_iter().map(|wait| Offer {
            actions: actions(network, component, wait.motion()),
            waits_for: names(network, wait.waits_for().iter().copied()),
            closed: wait.closed().map(|port| network.port_name(port)),
        });
        Self {
            component: network.component_name(component),
            state: state.state_name(component),
            terminal: network.table(component).is_terminal(state.locals()[component.index()]),
            offers: offers.collect(),
        }
    }
}

fn names(network: &Network, components: impl IntoIterator<Item = ComponentId>) -> Vec<String> {
    components.into_iter().map(|component| network.component_name(component)).collect()
}
