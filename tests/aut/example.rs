use std::fs;

use tempfile::TempDir;

use crate::{aut, aut_error};

fn file(folder: &TempDir, name: &str, text: &str) -> String {
    let path = folder.path().join(name);
    fs::write(&path, text).unwrap();
    path.to_str().unwrap().to_owned()
}

#[test]
fn info_counts_reachable_deadlocks() {
    let folder = TempDir::new().unwrap();
    let path = file(&folder, "a.aut", "des (1,3,5)\n(1,a,2)\n(1,i,3)\n(3,done,3)");
    assert_eq!(
        aut(&["info", &path, "--terminal", "done"]),
        "states: 5\nmotions: 2\ninitial: 1\nactions: 1\ninternal: 1\nreachable: 3\ndeadlocks: 1\n"
    );
}

#[test]
fn minimize_answers_in_the_dialect_of_its_input_even_in_place() {
    let folder = TempDir::new().unwrap();
    let path = file(&folder, "a.aut", "des (0,3,4)\n(0,i,1)\n(1,a,2)\n(1,i,3)");
    assert_eq!(aut(&["minimize", &path, "--output", &path]), "states: 2\nmotions: 2\n");
    assert_eq!(fs::read_to_string(path).unwrap(), "des (0,2,2)\n(0,\"i\",1)\n(0,\"a\",1)\n");
}

#[test]
fn compare_reads_two_dialects_and_explains() {
    let folder = TempDir::new().unwrap();
    let cadp = file(&folder, "cadp.aut", "des (0,3,3)\n(0,i,1)\n(1,a,2)\n(2,b,2)");
    let mcrl2 = file(&folder, "mcrl2.aut", "des (0,2,3)\n(0,a,1)\n(1,tau,2)");
    assert_eq!(
        aut(&["compare", &cadp, &mcrl2]),
        "holds: false
`cadp` and `mcrl2` are not equivalent under branching bisimilarity
`cadp` runs:
  0 -> 1
  1 -[action!a]-> 2
  2 -[action!b]-> 2
`mcrl2` runs:
  0 -[action!a]-> 1
in state 2, `cadp` can perform [action!b]; in state 1, `mcrl2` cannot
"
    );
    let refines = ["compare", &mcrl2, &cadp, "--relation", "weak-traces", "--both-ways"];
    assert!(aut(&refines[..5]).starts_with("holds: true\n"));
    assert!(aut(&refines).starts_with("holds: false\n"));
}

#[test]
fn errors_name_the_file() {
    let folder = TempDir::new().unwrap();
    let good = file(&folder, "good.aut", "des (0,0,1)");
    let bad = file(&folder, "bad.aut", "des (0,2,1)\n(0,i,0)\n(0,tau,0)");
    let error = aut_error(&["compare", &good, &bad]);
    let cause = "line 3: both `i` (line 2) and `tau` (line 3) occur; say which is internal";
    assert!(error.starts_with(&format!("error: {bad}: {cause}\npass `--internal tau`")), "{error}");
    assert!(aut(&["compare", &good, &bad, "--internal", "i"]).starts_with("holds: false\n"));
    assert!(aut_error(&["info", "no such.aut"]).starts_with("error: no such.aut: "));
}
