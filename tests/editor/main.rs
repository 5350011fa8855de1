//! `impadt lsp`, through the real binary and the protocol.

#![cfg(unix)]

mod actions;
mod bounds;
pub mod client;
#[path = "../common/mod.rs"]
pub mod common;
mod findings;
#[path = "../generator/mod.rs"]
pub mod generator;
mod navigation;
mod projects;
mod protocol;
mod random;
mod rust;
mod samples;
