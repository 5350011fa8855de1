//! The `closure` benchmark.

pub fn run() {}
