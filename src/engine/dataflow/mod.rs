//! The dataflow that decides what is recomputed. It holds no analysis logic.

mod arrows;
mod barrier;
pub mod memo;
mod stages;
mod workers;

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};
pub use workers::{Engine, helper_routine};

use crate::base::name::Name;
use crate::base::record::Record;

/// A table of the dataflow, with the type that its records hold. Each is keyed by a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Table {
    /// In: a `def`'s [`crate::facts::Item`].
    Function,
    /// In: a [`crate::compile::typing::Definition`].
    Definition,
    /// In: a [`crate::compile::metrics::TypeModel`].
    Type,
    /// In: the `Vec<CostModel>` to count and the names of the shadowed built-ins, under the empty name.
    Counters,
    /// In: a function's [`Placement`]. A function without one is compiled and not solved.
    Placement,
    /// In: a function's assumptions and whether it is hurried, unless there is neither.
    Assumptions,
    /// In: how often a function was left unread. A new number has it compiled again.
    Recompile,
    /// In: likewise, how often its group was left unsolved.
    Resolve,
    /// Out: a function's [`crate::compile::operator::Compiled`].
    Compiled,
    /// Within: a function's [`crate::proof::Summary`].
    Summary,
    /// Out: a function's [`crate::search::Findings`].
    Findings,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Row {
    pub table: Table,
    pub name: Name,
    pub record: Record,
}

/// A row that comes (1) or goes (-1).
pub type Update = (Row, isize);

/// Where a function stands in the call graph.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Placement {
    /// The first name in its recursive group.
    pub group: Name,
    /// The round in which the group is solved, later than that of any group it calls.
    pub rank: u64,
    /// The functions of other groups that it calls.
    pub callees: Vec<Name>,
}

/// What the workers of one process share.
#[derive(Default)]
pub struct Shared {
    pub memo: memo::Memo,
    pub keeps_proofs: bool,
    pub deadline: Mutex<Option<Instant>>,
    /// Set to stop the revision that is running.
    pub is_cancelled: Arc<AtomicBool>,
    /// Functions really worked on, ever.
    pub compiled: AtomicUsize,
    pub solved: AtomicUsize,
}

impl Shared {
    pub fn deadline(&self) -> Option<Instant> {
        *self.deadline.lock().expect("nothing panics while holding the deadline")
    }

    /// Whether the revision is cancelled, or has been late for this long.
    pub fn is_over(&self, grace: Duration) -> bool {
        self.is_cancelled.load(Ordering::Relaxed) || self.deadline().is_some_and(|deadline| deadline.elapsed() > grace)
    }

    pub fn set_deadline(&self, deadline: Option<Instant>) {
        *self.deadline.lock().expect("nothing panics while holding the deadline") = deadline;
    }
}
