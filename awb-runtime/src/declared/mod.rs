//! Turns declared automata and designs into tables and systems.
