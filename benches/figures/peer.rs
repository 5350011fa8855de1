//! The `peer` benchmark.

pub fn run() {}
