//! Intervals whose ends are expressions: interval arithmetic on terms, and narrowing by constraints.

mod bound;
mod enclose;
mod extended;
mod narrow;
#[cfg(test)]
mod tests;

pub use bound::{Bound, Condition, Let};
pub use enclose::Encloser;
pub use extended::{Extended, Interval, Side};
