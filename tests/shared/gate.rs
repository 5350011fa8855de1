//! Checks of gate.
