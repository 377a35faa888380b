//! `assert_deadlock_free!`.

use awb::prelude::*;
use awb_test_support::philosophers::{self, Fork, Lefty, Philosopher, Ring, Table, lefty_ring};

#[test]
fn it_takes_types_systems_and_searches() {
    fn generic<C: Component>() {
        assert_deadlock_free!(C);
    }
    macro_rules! passed_on {
        ($type:ty, $system:expr) => {
            assert_deadlock_free!($type);
            assert_deadlock_free!($system);
        };
    }
    type Alias = Fork;

    assert_deadlock_free!(Philosopher);
    assert_deadlock_free!(philosophers::Fork,);
    assert_deadlock_free!(Alias);
    let (ring, rings) = (lefty_ring(3), [lefty_ring(2)]);
    assert_deadlock_free!(ring);
    assert_deadlock_free!(&ring);
    assert_deadlock_free!(rings[0]);
    assert_deadlock_free!(lefty_ring(4));
    assert_deadlock_free!(Philosopher::system().bind(Fork::system()));
    assert_deadlock_free!(ring.search().threads(2));
    passed_on!(Lefty, ring);
    generic::<Fork>();
}

#[test]
#[should_panic(expected = "phil[0] in HasLeft offers right!Lock, waiting for fork[0]")]
fn a_deadlock_prints_the_report() {
    assert_deadlock_free!(Table<3>);
}

#[test]
#[should_panic(expected = "can deadlock")]
fn a_type_may_have_several_arguments() {
    assert_deadlock_free!(Ring<Philosopher, { 1 + 2 }>);
}

#[test]
#[should_panic(expected = "can deadlock")]
fn an_expression_may_begin_like_a_type() {
    assert_deadlock_free!(Table::<3>::system());
}

#[test]
#[should_panic(expected = "the limit of 5 states was reached")]
fn a_search_that_is_cut_short_fails() {
    let search = lefty_ring(5).search().strategy(Strategy::Exhaustive);
    assert_deadlock_free!(search.limits(Limits::new().states(5)));
}

#[test]
#[should_panic(expected = "was not shown: `(Fork)^")]
fn a_system_that_could_not_be_made_fails() {
    assert_deadlock_free!(Fork::system().power(usize::MAX));
}
