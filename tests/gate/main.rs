//! `check`, the cache and `impadt.toml`, through the binary.

mod baselines;
mod cache;
#[path = "../common/mod.rs"]
pub mod common;
mod comparison;
mod configuration;
mod formats;
mod pipeline;
mod project;
mod revisions;
