//! The checks that need `../shared`, Z3 or a browser.

mod bounds;
#[path = "../common/mod.rs"]
pub mod common;
mod compilation;
mod counted;
mod effects;
mod gate;
mod problems;
