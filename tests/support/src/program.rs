//! Runs the examples as a user would.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::process::Command;
use std::sync::Mutex;

/// An example program, built first if it is out of date.
pub fn example(name: &str) -> Command {
    example_with(name, &[])
}

/// [`example`], with features of awb. One test program must always ask for the same ones.
pub fn example_with(name: &str, features: &[&str]) -> Command {
    static BUILT: Mutex<BTreeMap<String, PathBuf>> = Mutex::new(BTreeMap::new());
    let mut built = BUILT.lock().expect("every build so far has succeeded");
    Command::new(built.entry(name.to_owned()).or_insert_with(|| build(name, features)))
}

fn build(name: &str, features: &[&str]) -> PathBuf {
    let test = std::env::current_exe().expect("the test has a path");
    let profile = test.ancestors().nth(2).expect("tests lie in PROFILE/deps");
    let mut cargo = Command::new(env!("CARGO"));
    cargo.current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../.."));
    cargo.args(["build", "--workspace", "--example", name, "--features", &features.join(",")]);
    cargo.args(profile.ends_with("release").then_some("--release"));
    cargo.arg("--target-dir").arg(profile.parent().expect("profiles lie in the target folder"));
    let output = cargo.output().expect("cargo runs");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    profile.join("examples").join(name)
}

/// The standard output of a command that must succeed.
pub fn succeeds(command: &mut Command) -> String {
    let output = command.output().expect("the program starts");
    assert!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).expect("the output is text")
}

/// The standard error of a command that must fail, in an orderly way and with no figures.
pub fn fails(command: &mut Command) -> String {
    let output = command.output().expect("the program starts");
    let [stdout, stderr] = [output.stdout, output.stderr]
        .map(|text| String::from_utf8(text).expect("the output is text"));
    assert!(
        matches!(output.status.code(), Some(1 | 2)),
        "{command:?}: {}\n{stdout}{stderr}",
        output.status
    );
    assert!(!stdout.contains("deadlocks: "), "{stdout}");
    stderr
}

/// The number on the line `name: 242`.
pub fn figure(output: &str, name: &str) -> u64 {
    let value =
        output.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(": ")?.parse().ok());
    value.unwrap_or_else(|| panic!("there is no figure `{name}` in:\n{output}"))
}

/// A file of the outside test data, which `AWB_CORPUS` locates.
pub fn corpus(path: &str) -> PathBuf {
    PathBuf::from(std::env::var_os("AWB_CORPUS").expect("AWB_CORPUS names the corpus folder"))
        .join(path)
}
