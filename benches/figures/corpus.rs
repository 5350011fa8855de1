//! The `corpus` benchmark.

pub fn run() {}
