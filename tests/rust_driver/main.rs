//! How the binaries run the Rust toolchain: on files, on Cargo projects, and for each command.

mod cargo;
mod commands;
#[path = "../common/mod.rs"]
pub mod common;
mod files;
mod support;
mod toolchains;
