//! Keeps results on disk between runs.
