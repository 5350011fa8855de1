//! Runs the abstract operator under an effect.
