//! From facts to the abstract operator: types first, then metrics, then each function's guarded relations.

pub mod metrics;
pub mod operator;
#[path = "../../rules/mod.rs"]
mod rules;
pub mod typing;
