//! The `recurrences` benchmark.

pub fn run() {}
