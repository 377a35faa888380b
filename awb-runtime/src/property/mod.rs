//! Properties other than deadlock.
