//! Holds the bounds of Rust functions against runs of the compiled code.
//!
//! `runtime/` is compiled apart and linked into each driver. `programs/` and `specs/` hold the sources to analyse.

mod analysis;
mod bound;
mod calibration;
#[path = "../common/mod.rs"]
pub mod common;
mod driver;
mod generated;
mod generator;
mod oracle;
mod runner;
mod source;
mod written;
