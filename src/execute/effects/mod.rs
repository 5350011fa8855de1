//! Executes the abstract operator under a choice of effect: sets of outcomes, or probabilities.
//!
//! Clauses are simplified and put in an order of execution (`plan`). One walker follows them over any effect (`walk`),
//! finds the values that they choose (`search`), and iterates to the least fixpoint (`table`).

mod budget;
mod distribution;
mod eliminate;
pub mod interval;
mod outcomes;
mod plan;
pub mod probability;
#[cfg(test)]
mod properties;
mod search;
mod system;
mod table;
mod transformers;
mod walk;

pub use budget::{Budget, Halted, too_large};
pub use distribution::{Mass, distribution};
pub use eliminate::bounds;
pub use outcomes::outcomes;
pub use plan::{Choice, Plan, Relation, Stage};
pub use search::Search;
pub use system::System;
pub use table::{Table, least_fixpoint};
pub use transformers::{Counted, Weighed};
pub use walk::assigned;
