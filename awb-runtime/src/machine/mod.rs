//! Steps one automaton.
