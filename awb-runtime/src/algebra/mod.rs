//! The rest of the algebra of automata and designs.
