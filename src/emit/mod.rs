//! The forms in which `emit` writes the abstract operator.

pub mod chc;
pub mod facts;
pub mod json;
pub mod obligations;
pub mod relations;
pub mod smtlib;
