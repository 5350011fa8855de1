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

mod arith;
mod base;
mod cli;
mod compile;
mod engine;
mod execute;
mod export;
mod facts;
mod front;
mod gate;
mod lsp;
mod proof;
#[cfg(test)]
#[path = "../tests/properties/mod.rs"]
mod properties;
mod query;
mod report;
mod search;
mod watch;

pub use base::cost::CostModel;
pub use base::diagnostic::{Diagnostic, Severity};
#[doc(hidden)]
pub use cli::{Allocator, cargo_main as cargo_command_line, main as command_line};
pub use engine::workspace::{Changes, EngineError, FunctionReport, Handle, Options, Stats, Workspace};
pub use proof::{Because, ConditionalBound, CostBounds, ResultBounds};
