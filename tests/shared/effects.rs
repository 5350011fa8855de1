//! Checks of effects.
