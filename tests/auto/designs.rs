//! Designs far too large to enumerate, and the traces that users see.

use awb::prelude::*;
use awb::search::Method;
use awb::table::{ActionId, ActionSet, BoundaryId, Table};

use crate::philosophers::{DoubleCover, Fork, Nondeterministic, Philosopher, lefty_ring, ring};
use crate::{only, scheduler, shapes};

const REDUCTIONS: [Method; 2] = [Method::Stubborn, Method::Compositional];

/// Keeps a reduction that has stopped working from running for ever.
fn bounded() -> Limits {
    Limits::new().states(200_000)
}

#[test]
fn every_philosopher_takes_one_fork_and_nothing_else_happens() {
    for diner in [Philosopher::system(), Nondeterministic::system(), DoubleCover::system()] {
        for n in [1, 2, 5, 12, 100, 1000] {
            let ring = ring(&diner, n);
            for search in
                REDUCTIONS.map(|method| only(method, &ring)).into_iter().chain([ring.search()])
            {
                let report = search.limits(bounded()).run().unwrap();
                assert_eq!(report.deadlocks()[0].trace().len(), n, "{report}");
            }
        }
    }
}

#[test]
fn small_systems_are_searched_exhaustively() {
    let report = lefty_ring(5).search().run().unwrap();
    assert_eq!(
        (report.method(), report.states(), report.motions()),
        (Method::Exhaustive, 243, 810)
    );
}

#[test]
fn repeated_parts_are_composed_once() {
    let [small, large] =
        [128, 2048].map(|n| only(Method::Compositional, &lefty_ring(n)).run().unwrap());
    assert!(small.is_deadlock_free() && large.is_deadlock_free());
    assert!(large.states() < 2 * small.states(), "{small}\n{large}");

    let report = lefty_ring(2048).search().limits(bounded()).run().unwrap();
    assert_eq!(report.to_string(), large.to_string());
    assert!(report.to_string().contains("is free of deadlock (compositional minimization, "));
}

#[test]
fn every_deadlock_is_listed() {
    for method in REDUCTIONS {
        for (diner, count) in [
            (Philosopher::system(), 1),
            (Nondeterministic::system(), 16),
            (DoubleCover::system(), 16),
        ] {
            let report = only(method, &ring(&diner, 4)).find_all().run().unwrap();
            assert_eq!(report.deadlocks().len(), count);
            assert!(report.deadlocks().iter().all(|d| d.trace().replay().unwrap().is_deadlock()));
        }
    }
    let large = ring(&Philosopher::system(), 1000).search().find_all().limits(bounded()).run();
    assert_eq!(large.unwrap().deadlocks().len(), 1);
}

/// Each of these parts can act on both sides at once, so their motions combine in very many ways.
#[test]
fn a_ring_of_non_linear_parts() {
    let seats = Philosopher::system().bind(Fork::system()).power(2).evaluate().unwrap().system();
    let report = seats.power(50).feedback().search().limits(bounded()).run().unwrap();
    assert_eq!(report.method(), Method::Compositional);
    assert!(report.deadlocks()[0].trace().len() <= 100);
}

#[test]
fn the_scheduler_is_free_of_deadlock() {
    let report = scheduler::scheduled(500).search().limits(bounded()).run().unwrap();
    assert!(report.is_deadlock_free() && report.states() < 10 * 500, "{report}");
}

#[test]
fn stubborn_sets_let_one_value_through_at_a_time() {
    for system in [shapes::pipeline(300), shapes::mesh(10)] {
        let parts = system.network().unwrap().component_count() as u64;
        let search = only(Method::Stubborn, &system).limits(Limits::new().states(5 * parts));
        assert!(search.run().unwrap().is_deadlock_free());
    }
}

#[test]
fn a_hub_that_watches_everyone_does_not_defeat_stubborn_sets() {
    let (n, tick, set) = (60, ActionId::new(0), ActionSet::of::<()>());
    let mut worker = Table::builder("Worker");
    let line = worker.right("line", &set);
    let [fresh, busy, done] = ["Fresh", "Busy", "Done"].map(|name| worker.state(name));
    worker.motion(fresh, [(line, tick)], busy).motion(busy, [(line, tick)], done).terminal(done);
    let worker = worker.build(fresh).unwrap();
    let mut hub = Table::builder("Hub");
    let [off, on] = ["Off", "On"].map(|name| hub.state(name));
    hub.motion(off, [], on).terminal(on);
    for i in 0..n {
        let line = hub.left(&format!("line[{i}]"), &set);
        hub.motion(on, [(line, tick)], on);
    }
    let mut system = System::builder("Watched");
    let hub = system.add("hub", &hub.build(off).unwrap());
    for i in 0..n {
        let worker = system.add(("worker", i), &worker);
        system.wire(worker.at(line), hub.at(BoundaryId::new(i)));
    }
    let system = system.build().unwrap();

    let few = || Limits::new().states(2 * n as u64 + 2);
    assert!(system.search().strategy(Strategy::Introspective).limits(few()).run().is_err());
    for search in [only(Method::Stubborn, &system), only(Method::Stubborn, &system).find_all()] {
        assert!(search.limits(few()).run().unwrap().is_deadlock_free());
    }
}

#[test]
fn small_shapes_are_free_of_deadlock_by_every_method() {
    for (name, shape) in shapes::ALL {
        for system in [shape(2), shape(if name.ends_with("side") { 1 } else { 3 })] {
            for method in [Method::Exhaustive, Method::Stubborn, Method::Compositional] {
                assert!(
                    only(method, &system).run().unwrap().is_deadlock_free(),
                    "{name}, {method}"
                );
            }
        }
    }
}

#[test]
fn large_shapes_are_decided() {
    let systems = [
        shapes::varied_ring(60),
        shapes::server(50),
        shapes::pipeline(200),
        shapes::tree(64),
        shapes::mesh(5),
        shapes::readers_and_writers(10),
        shapes::two_phase_commit(7),
        shapes::leader_election(20),
    ];
    for system in systems {
        assert!(system.search().limits(bounded()).run().unwrap().is_deadlock_free());
    }
}
