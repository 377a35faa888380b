# Real processes on loopback: one, two and four, and a killed, a silent, a missing and a mismatched one.
cargo test --workspace --features distributed --test distributed
