//! How the binaries run the Rust toolchain: on files, on Cargo projects, and for each command.

mod cargo;
mod commands;
#[path = "../common/mod.rs"]
pub mod common;
mod dependencies;
mod edits;
mod files;
mod gate;
#[path = "../live/support.rs"]
pub mod live;
mod overview;
mod queries;
mod report;
mod reuse;
mod support;
mod targets;
mod toolchains;
mod unknown_code;
mod watch;
mod watcher;
