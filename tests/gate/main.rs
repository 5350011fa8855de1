//! `check`, the cache and `impadt.toml`, through the binary.

mod baselines;
mod cache;
#[path = "../common/mod.rs"]
mod common;
mod configuration;
mod formats;
mod pipeline;
mod scratch;
