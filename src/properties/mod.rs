//! Properties of the whole pipeline, tested on generated programs against something independent.

mod edits;
#[path = "../../tests/generator/mod.rs"]
pub mod generator;
mod operator;
mod witness;

use crate::workspace::{Options, Workspace};

/// How many seeds a property tries: `usual`, or `IMPADT_SEEDS` for a longer search.
pub fn seeds(usual: u64) -> std::ops::Range<u64> {
    0..std::env::var("IMPADT_SEEDS").map_or(usual, |count| count.parse().expect("IMPADT_SEEDS is a number"))
}

/// The analysis of one file.
pub fn analysed(text: &str, options: Options) -> Workspace {
    let mut workspace = Workspace::open(options).unwrap();
    workspace.set_file("main.imp", text);
    workspace.advance().unwrap();
    workspace
}
