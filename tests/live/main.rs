//! `query`, `watch` and cluster mode, through the real binary.

#[cfg(unix)]
mod cluster;
#[cfg(unix)]
mod events;
mod queries;
#[cfg(unix)]
mod recurrences;
#[cfg(unix)]
mod reports;
mod support;
