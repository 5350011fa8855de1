//! What every layer shares: names, records, diagnostics, limits, graphs and cost models.

pub mod budget;
pub mod cost;
pub mod diagnostic;
pub mod escape;
pub mod graph;
pub mod limits;
pub mod name;
pub mod record;
pub mod tokens;
