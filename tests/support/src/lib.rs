//! What the tests of awb share: the slow reference, and seeded random systems.

pub mod graph;
pub mod paper;
#[path = "../../../examples/models/philosophers.rs"]
pub mod philosophers;
pub mod program;
pub mod random;
pub mod reference;

/// Runs `test` on each seed below `count`, or below `AWB_SEEDS` if that is set, and names the seed
/// that fails.
pub fn for_seeds(count: u64, mut test: impl FnMut(&mut fastrand::Rng)) {
    struct Seed(u64);
    impl Drop for Seed {
        fn drop(&mut self) {
            if std::thread::panicking() {
                eprintln!("the seed was {}", self.0);
            }
        }
    }
    let count =
        std::env::var("AWB_SEEDS").map_or(count, |n| n.parse().expect("AWB_SEEDS is a number"));
    for seed in (0..count).map(Seed) {
        test(&mut fastrand::Rng::with_seed(seed.0));
    }
}
