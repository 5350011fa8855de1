//! The gate of `impadt check`: compares bounds with a saved analysis, and words the outcome for people and for CI.
//!
//! A [`Baseline`] and the current reports give [`Change`]s. Those, with the claims and the diagnostics, give a
//! [`Review`], which each of the [`formats`] writes in its own way.

mod baseline;
mod bound;
mod causes;
mod ceiling;
mod changes;
mod definitions;
mod domain;
mod envelopes;
mod factors;
pub mod formats;
mod judge;
mod leading;
mod notice;
mod order;
mod policy;
mod renaming;
mod shift;
mod subsets;
#[cfg(test)]
mod tests;

pub use baseline::{Baseline, SAVE_AGAIN};
pub use ceiling::MaxClass;
pub use changes::{Change, compare, judge_function};
pub use definitions::SavedType;
pub use judge::{Judge, Kind};
pub use notice::{Notice, Review};
pub use policy::{Policy, Threshold};
