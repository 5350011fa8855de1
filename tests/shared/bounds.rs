//! Checks of bounds.
