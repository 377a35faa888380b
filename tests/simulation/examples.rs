//! The example programs print what they prove.

#[allow(dead_code)]
#[path = "../../examples/induction.rs"]
mod induction;
#[allow(dead_code)]
#[path = "../../examples/protocol.rs"]
mod protocol;
#[allow(dead_code)]
#[path = "../../examples/scheduler.rs"]
mod scheduler;

use std::error::Error;
use std::io::Write;

fn assert_prints(prove: impl Fn(&mut dyn Write) -> Result<(), Box<dyn Error>>, parts: &[&str]) {
    let mut out = Vec::new();
    prove(&mut out).unwrap();
    let text = String::from_utf8(out).unwrap();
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
    assert_prints(induction::prove, &parts);
}

#[test]
fn scheduler() {
    for n in [1, 2, 40] {
        let cycle = format!("a cycle of {} states", n + 1);
        let parts = [&cycle, "is free of deadlock", "⇝ CyclicOrder", "begin in cyclic order"];
        assert_prints(|out| scheduler::prove(n, out), &parts);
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
    assert_prints(protocol::prove, &parts);
}
