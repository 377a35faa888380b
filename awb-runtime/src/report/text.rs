//! Reports and search errors in words.

use std::fmt;

use super::{Partial, Report, SearchError};

/// `1 state`, `29,702 states`.
pub(crate) fn count(number: u64, noun: &str) -> String {
    let mut digits = number.to_string();
    for at in (1..digits.len()).rev().skip(2).step_by(3) {
        digits.insert(at, ',');
    }
    format!("{digits} {noun}{}", if number == 1 { "" } else { "s" })
}

fn effort(seen: &Partial) -> String {
    format!("{} and {}", count(seen.states, "state"), count(seen.motions, "motion"))
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let verdict = match self.deadlocks().len() as u64 {
            0 => "is free of deadlock".to_owned(),
            found if self.all => format!("has {}", count(found, "deadlock")),
            _ => "can deadlock".to_owned(),
        };
        let detail = self.detail.as_ref().map_or(String::new(), |detail| format!(", {detail}"));
        write!(
            f,
            "{} {verdict} ({}{detail}: {}).",
            self.network.name(),
            self.method,
            effort(&self.seen)
        )?;
        first_deadlock(&self.seen, f)
    }
}

impl fmt::Display for SearchError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.partial.states == 0 {
            return write!(f, "{}", self.error);
        }
        write!(f, "the search stopped after {}: {}. ", effort(&self.partial), self.error)?;
        match self.partial.deadlocks.len() as u64 {
            0 => write!(f, "There is no verdict."),
            found => write!(f, "It had found {}, and there may be more.", count(found, "deadlock")),
        }?;
        first_deadlock(&self.partial, f)
    }
}

fn first_deadlock(seen: &Partial, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let Some(first) = seen.deadlocks.first() else { return Ok(()) };
    let text = if f.alternate() { format!("{first:#}") } else { first.to_string() };
    let lead = if seen.deadlocks.len() > 1 { " This is the first." } else { "" };
    write!(f, "{lead}\n\n{}", text.trim_end())
}

// `unwrap`, `main` and failed assertions print these forms, so they stay readable.
impl fmt::Debug for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{self}")
    }
}

impl fmt::Debug for SearchError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}: {self}", self.kind())
    }
}
