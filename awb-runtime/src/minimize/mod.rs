//! Quotients and equivalences.
