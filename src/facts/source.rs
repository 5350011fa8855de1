//! What users are told of a translated function that its facts do not show. No analysis reads it.

use serde::{Deserialize, Serialize};

use crate::base::diagnostic::Span;
use crate::base::name::Name;
use crate::base::record::Digest;

pub struct Source {
    /// Of its own text. Its facts also change with its callees and callers.
    pub digest: Option<Digest>,
    pub calls: Vec<CallSite>,
    pub obstruction: Option<Obstruction>,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct CallSite {
    pub span: Span,
    pub callee: Name,
    /// If not, it is of a library.
    pub is_listed: bool,
}

/// Why a function has no bound, traced to where that starts: itself, or a function that it leads to.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Obstruction {
    pub obstacle: Obstacle,
    /// By its display name.
    pub function: Name,
    pub reason: Name,
    /// 0 if it is not known.
    pub line: usize,
}

/// The kinds of reason that have one remedy each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Obstacle {
    NoSpec,
    Unsafe,
    Concurrent,
    /// Input, files or the environment.
    Outside,
    Dynamic,
    Dependency,
    /// The translation does not understand the code.
    Unread,
    Loop,
    Recursion,
    /// The cost depends on a number that no size of the inputs limits.
    Amount,
    /// There is a bound under a `requires`, or one is not met.
    Condition,
    /// The work or the time ran out.
    Limit,
}
