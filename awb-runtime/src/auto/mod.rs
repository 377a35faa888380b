//! The default strategy.
