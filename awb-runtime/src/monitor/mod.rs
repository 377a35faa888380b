//! Follows the actions of real code.
