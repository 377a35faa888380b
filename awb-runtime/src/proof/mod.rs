//! The deadlock search that runs at compile time.
