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

/// How many seeds a test tries: `usual`, or `IMPADT_SEEDS` for a longer search. `IMPADT_FIRST_SEED` says from where.
fn seeds(usual: u64) -> std::ops::Range<u64> {
    let number = |name: &str| Some(std::env::var(name).ok()?.parse().unwrap_or_else(|_| panic!("{name} is no number")));
    let first = number("IMPADT_FIRST_SEED").unwrap_or(0);
    first..first + number("IMPADT_SEEDS").unwrap_or(usual)
}
