//! The runtime of awb. Depend on `awb`, which re-exports what users need.
#![cfg_attr(not(feature = "std"), no_std)]

pub mod language;
