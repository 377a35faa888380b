//! The example against the answers of mCRL2's tests.

use std::collections::HashMap;

use awb_test_support::program::corpus;

use crate::aut;

fn path(file: &str) -> String {
    corpus(&format!("aut/{file}")).to_str().unwrap().to_owned()
}

fn rows(folder: &str) -> Vec<HashMap<String, String>> {
    let text = std::fs::read_to_string(path(&format!("{folder}/expected.tsv"))).unwrap();
    let mut lines = text.lines().map(|line| line.split('\t').map(str::to_owned));
    let head = lines.next().unwrap();
    lines.map(|line| head.clone().zip(line).collect()).collect()
}

#[test]
#[ignore = "needs AWB_CORPUS"]
fn reductions() {
    let rows = rows("reduce");
    assert_eq!(rows.len(), 22);
    for row in rows {
        let file = path(&format!("reduce/{}.aut", row["name"]));
        for (column, command) in [
            ("plain", &["info"][..]),
            ("strong", &["minimize", "--equivalence", "strong"]),
            ("branching", &["minimize"]),
            ("divbranching", &["minimize", "--equivalence", "divergence"]),
        ] {
            let [states, motions] =
                ["states", "transitions"].map(|n| &row[&format!("{column}_{n}")]);
            let printed = aut(&[command, &[&file]].concat());
            let expected = format!("states: {states}\nmotions: {motions}\n");
            assert!(printed.starts_with(&expected), "{column} of {file}:\n{printed}");
        }
    }
}

#[test]
#[ignore = "needs AWB_CORPUS"]
fn comparisons() {
    let mut checked = 0;
    for row in rows("compare") {
        let flags = match row["relation"].as_str() {
            "eq_bisim" => "--equivalence strong",
            "pre_weak_trace" => "--relation weak-traces",
            "eq_weak_trace" => "--relation weak-traces --both-ways",
            "pre_weak_failures_refinement" => "--relation stable-failures",
            "pre_failures_divergence_refinement" => "--relation failures-divergences",
            "pre_trace" => "--no-internal --relation weak-traces",
            "eq_trace" => "--no-internal --relation weak-traces --both-ways",
            "pre_failures_refinement" => "--no-internal --relation stable-failures",
            _ => continue,
        };
        let [a, b] = ["left", "right"].map(|side| path(&format!("compare/{}.aut", row[side])));
        let arguments: Vec<_> = ["compare", &a, &b].into_iter().chain(flags.split(' ')).collect();
        let printed = aut(&arguments);
        assert!(printed.starts_with(&format!("holds: {}\n", row["holds"])), "{row:?}\n{printed}");
        checked += 1;
    }
    assert_eq!(checked, 76);
}

#[test]
#[ignore = "needs AWB_CORPUS"]
fn dialects() {
    for (name, size) in
        [("abp", "states: 74\nmotions: 92\n"), ("selfloops", "states: 2\nmotions: 5\n")]
    {
        assert!(aut(&["info", &path(&format!("dialects/{name}.aut"))]).starts_with(size));
    }
}
