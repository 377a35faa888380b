//! Runs a system among threads and tasks.
