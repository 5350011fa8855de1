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
#[path = "../common/seeds.rs"]
mod seeds;
mod subject;
mod witness;

pub use self::seeds::seeds;
use crate::engine::workspace::{Options, Workspace};

/// The analysis of one file.
pub fn analysed(text: &str, options: Options) -> Workspace {
    let mut workspace = Workspace::open(options).unwrap();
    workspace.set_file("main.imp", text);
    workspace.advance().unwrap();
    workspace
}
