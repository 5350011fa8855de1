//! The `warm` benchmark.

pub fn run() {}
