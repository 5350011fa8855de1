//! The `edits` benchmark.

pub fn run() {}
