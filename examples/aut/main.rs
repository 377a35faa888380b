//! Inspects, minimizes and compares Aldebaran files.
//!
//! ```text
//! cargo run --release --example aut -- minimize model.aut --output small.aut
//! ```

mod command;

use std::io;
use std::process::ExitCode;

use awb::aut::{AutError, AutErrorKind};
use clap::Parser;

fn main() -> ExitCode {
    let Err(error) = command::Arguments::parse().run(&mut io::stdout().lock()) else {
        return ExitCode::SUCCESS;
    };
    if error.downcast_ref::<io::Error>().is_some_and(|e| e.kind() == io::ErrorKind::BrokenPipe) {
        return ExitCode::SUCCESS;
    }
    eprintln!("error: {error}");
    if error.downcast_ref().map(AutError::kind) == Some(AutErrorKind::AmbiguousInternal) {
        eprintln!(
            "pass `--internal tau` for a file from mCRL2, or `--internal i` for one from CADP"
        );
    }
    ExitCode::FAILURE
}
