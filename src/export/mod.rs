//! The forms in which `emit` writes the abstract operator.

pub mod abstraction;
pub mod chc;
pub mod cofloco;
pub mod facts;
pub mod json;
pub mod obligations;
pub mod program;
pub mod proof;
pub mod recurrences;
pub mod relations;
pub mod smtlib;
pub mod weighted;
