//! An incremental cost analyser for ImpADT: it proves how much each function can cost.
//!
//! Open a [`Workspace`], set or remove files, and ask what changed.
//!
//! ```
//! use impadt::{Options, Workspace};
//!
//! let mut workspace = Workspace::open(Options::default())?;
//! workspace.set_file("count.imp", "def count(n: int) -> int { while n > 0 { n = n - 1 } return n }");
//! let changes = workspace.changes()?;
//! assert_eq!(changes.functions[0].name, "count");
//!
//! workspace.remove_file("count.imp");
//! assert_eq!(workspace.changes()?.removed, ["count"]);
//! # Ok::<(), impadt::EngineError>(())
//! ```

#![warn(missing_docs)]

mod ari;
mod arith;
mod bounds;
mod cache;
mod cli;
mod cluster;
mod cost;
mod diagnostic;
mod effects;
mod emit;
mod engine;
mod escape;
mod facts;
mod files;
mod findings;
mod gate;
mod graph;
mod interpret;
mod limits;
mod metrics;
mod name;
mod operator;
mod project;
mod proof;
#[cfg(test)]
mod properties;
mod query;
mod record;
mod recurrences;
mod report;
#[path = "../rules/mod.rs"]
mod rules;
mod syntax;
mod typing;
mod watch;
mod workspace;

#[doc(hidden)]
pub use cli::main as command_line;
pub use cost::CostModel;
pub use diagnostic::{Diagnostic, Severity};
pub use findings::{ConditionalBound, CostBounds, ResultBounds};
pub use workspace::{Changes, EngineError, FunctionReport, Options, Stats, Workspace};
