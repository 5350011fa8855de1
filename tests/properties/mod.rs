//! Properties of the whole pipeline, tested on generated programs against something independent.
//!
//! They reach into every wing, so they are compiled with the library's own tests.

mod bounds;
mod claims;
#[path = "../damage/mod.rs"]
mod damage;
mod edits;
#[path = "../generator/mod.rs"]
pub mod generator;
mod kernels;
mod operator;
mod readers;
mod rust;
mod saved;
mod subject;
mod witness;

use crate::engine::workspace::{Options, Workspace};

/// How many seeds a property tries: `usual`, or `IMPADT_SEEDS` for a longer search. `IMPADT_FIRST_SEED` says from where.
pub fn seeds(usual: u64) -> std::ops::Range<u64> {
    let number = |name: &str| Some(std::env::var(name).ok()?.parse().unwrap_or_else(|_| panic!("{name} is no number")));
    let first = number("IMPADT_FIRST_SEED").unwrap_or(0);
    first..first + number("IMPADT_SEEDS").unwrap_or(usual)
}

/// The analysis of one file.
pub fn analysed(text: &str, options: Options) -> Workspace {
    let mut workspace = Workspace::open(options).unwrap();
    workspace.set_file("main.imp", text);
    workspace.advance().unwrap();
    workspace
}
