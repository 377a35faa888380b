//! The deadlock searches.

mod against_reference;
