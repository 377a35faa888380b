//! The macros of awb.
