//! Compiles and runs the code in the manual.

#[doc = include_str!("../docs/algebra.md")]
mod algebra {}
#[doc = include_str!("../docs/aut.md")]
mod aut {}
#[doc = include_str!("../docs/checking.md")]
mod checking {}
#[doc = include_str!("../docs/compile-time.md")]
mod compile_time {}
#[doc = include_str!("../docs/distributed.md")]
mod distributed {}
#[doc = include_str!("../docs/embedding.md")]
mod embedding {}
#[doc = include_str!("../docs/export.md")]
mod export {}
#[doc = include_str!("../docs/minimization.md")]
mod minimization {}
#[doc = include_str!("../docs/properties.md")]
mod properties {}
#[doc = include_str!("../docs/refinement.md")]
mod refinement {}
#[doc = include_str!("../docs/simulation.md")]
mod simulation {}
