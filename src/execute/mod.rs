//! Runs programs: on values, on sizes, and as the paper's interval equations.

pub mod effects;
pub mod interpret;
pub mod labels;
pub mod recurrences;
