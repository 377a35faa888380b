//! The example programs print what they prove.

use awb_test_support::program::{example, succeeds};

fn assert_prints(name: &str, arguments: &[&str], parts: &[&str]) {
    let text = succeeds(example(name).args(arguments));
    let mut rest = text.as_str();
    for part in parts {
        rest = rest.split_once(part).unwrap_or_else(|| panic!("{part:?} is not next in\n{text}")).1;
    }
}

#[test]
fn induction() {
    let parts = [
        "R has 8 states and 28 motions",
        "n philosophers",
        "every n ≥ 2: exactly 1 deadlock",
        "left-handed",
        "n = 1: no deadlock",
        "every n ≥ 2: no deadlock",
        "can deadlock",
    ];
    assert_prints("induction", &[], &parts);
}

#[test]
fn scheduler() {
    for n in [1, 2, 40] {
        let cycle = format!("a cycle of {} states", n + 1);
        let parts = [&cycle, "is free of deadlock", "⇝ CyclicOrder", "begin in cyclic order"];
        assert_prints("scheduler", &[&n.to_string()], &parts);
    }
}

#[test]
fn protocol() {
    let parts = [
        "⇝ Passer",
        "is free of deadlock",
        "there is no simulation",
        "cannot be lifted",
        "lose:",
        "can deadlock",
    ];
    assert_prints("protocol", &[], &parts);
}
