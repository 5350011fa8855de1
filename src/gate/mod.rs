//! Compares an analysis with a baseline.
