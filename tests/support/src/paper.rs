//! The models of the examples: the paper's scheduler and protocol, and the alternating bit.

#[path = "../../../examples/models/alternating_bit.rs"]
pub mod alternating_bit;
#[path = "../../../examples/models/protocol.rs"]
pub mod protocol;
#[path = "../../../examples/models/scheduler.rs"]
pub mod scheduler;
