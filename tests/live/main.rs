//! `query`, `watch` and cluster mode, through the real binary.

#[cfg(unix)]
mod bounds;
#[cfg(unix)]
mod cluster;
#[path = "../common/mod.rs"]
pub mod common;
#[cfg(unix)]
mod events;
mod following;
mod queries;
#[cfg(unix)]
mod recurrences;
#[cfg(unix)]
mod reports;
mod support;
