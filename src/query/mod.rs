//! Users' Datalog over a project's relations, compiled at run time to differential dataflow.
//!
//! ```text
//! syntax ─ check ─ planner ─ dataflow ─ answers
//!    facts ┘       relations ┘
//! ```

mod answers;
mod check;
mod compile;
mod dataflow;
mod evaluator;
mod facts;
mod failure;
mod limits;
mod pipe;
mod planner;
pub mod relations;
mod session;
pub mod stock;
mod syntax;
#[cfg(test)]
mod tests;

pub use self::answers::{Answers, Cell, write_json_rows, write_tsv_row};
pub use self::check::Schema;
pub use self::compile::{Inquiry, Query};
pub use self::evaluator::helper_routine;
pub use self::failure::Failure;
pub use self::session::Session;
