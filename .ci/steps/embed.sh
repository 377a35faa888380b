# Stepping needs neither std nor an allocator.
cargo build --manifest-path tests/crates/bare_metal/Cargo.toml --target-dir target/bare_metal

# The flag rebuilds everything, so it has a target directory of its own.
RUSTFLAGS="--cfg loom" cargo test --manifest-path tests/crates/loom_models/Cargo.toml --target-dir target/loom
