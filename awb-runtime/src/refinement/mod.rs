//! Refinement against a specification.
