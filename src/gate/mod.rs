//! The gate of `impadt check`: compares bounds with a saved analysis, and words the outcome for people and for CI.
//!
//! A [`Baseline`] and the current reports give [`Change`]s. Those, with the claims and the diagnostics, give a
//! [`Review`], which each of the [`formats`] writes in its own way.

mod baseline;
mod bound;
mod causes;
mod changes;
mod domain;
pub mod formats;
mod leading;
mod notice;
mod renaming;
mod shift;
#[cfg(test)]
mod tests;

pub use baseline::Baseline;
pub use bound::{Bound, Measure};
pub use changes::{Change, Policy, Threshold, compare};
pub use notice::Review;
