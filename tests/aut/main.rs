//! Aldebaran files, and the example that works on them.

#[path = "../../examples/aut/command.rs"]
mod command;
mod corpus;
mod example;
mod reading;
mod writing;

use clap::Parser;

/// What the example prints.
fn aut(arguments: &[&str]) -> Result<String, String> {
    let arguments = command::Arguments::try_parse_from(["aut"].iter().chain(arguments));
    let mut out = Vec::new();
    arguments.map_err(|e| e.to_string())?.run(&mut out).map_err(|e| e.to_string())?;
    Ok(String::from_utf8(out).unwrap())
}
