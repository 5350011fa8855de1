//! The `scale` benchmark.

pub fn run() {}
