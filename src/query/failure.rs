//! How a query fails, whether it is being compiled or run.

use crate::base::diagnostic::Diagnostic;

/// Why a revision has no answers. The evaluator is spent after it.
#[derive(Debug)]
pub enum Failure {
    /// A rule is wrong, or met a limit.
    Rules(Box<Diagnostic>),
    /// A file of rules cannot be read.
    Unreadable(String),
    /// The workers failed.
    Workers(String),
    TimedOut,
}

impl std::fmt::Display for Failure {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str(match self {
            Failure::Rules(diagnostic) => &diagnostic.message,
            Failure::Unreadable(message) | Failure::Workers(message) => message,
            Failure::TimedOut => "the query did not finish within --timeout",
        })
    }
}
