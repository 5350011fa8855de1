//! What the analysis found of one function. Like facts, findings hold no source position.

use serde::{Deserialize, Serialize};

use crate::base::diagnostic::Problem;
use crate::base::name::Name;
use crate::base::record::Record;
use crate::facts::NodeId;

/// How each reason starts that the deadline caused.
pub const TIMED_OUT: &str = "timed out";

/// Why a private function has no bound of its own.
pub const PRIVATE: &str = "it is private, so its cost is counted in its callers";

pub fn is_timeout(reason: &Option<String>) -> bool {
    reason.as_ref().is_some_and(|reason| reason.starts_with(TIMED_OUT))
}

/// Bounds on a function's cost. Each is an ImpADT expression over the parameters.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct CostBounds {
    /// Holds at every moment of every run from inputs that satisfy `requires`.
    pub upper: Option<String>,
    /// Holds of the runs that return.
    pub lower: Option<String>,
    /// How the upper bound grows when every size is at most n, such as `O(n log n)`.
    pub class: Option<String>,
    /// Why there is no upper bound.
    pub reason: Option<String>,
    /// Upper bounds that need more of the inputs than `requires` says.
    pub conditional: Vec<ConditionalBound>,
    /// An upper bound on the expected cost of a function that flips coins. Its last division is exact.
    #[serde(default)]
    pub expected: Option<String>,
}

/// An upper bound on cost that holds where the inputs meet a condition.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ConditionalBound {
    /// Ready to paste into `requires`.
    pub condition: String,
    /// The bound.
    pub upper: String,
    /// How it grows.
    pub class: String,
}

/// Bounds on one size of a function's result, for the runs that return.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ResultBounds {
    /// Such as `len(result)`, or `result` for an integer.
    pub measure: String,
    /// The measure is at least this.
    pub lower: Option<String>,
    /// The measure is at most this.
    pub upper: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Subject {
    /// The `ensures` at this position among the function's.
    Ensures(usize),
    /// That a call meets the `requires` of this callee.
    Requires(Name),
}

/// What the prover made of a claim. Refuting it takes a run, which the workspace tries.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Decision {
    pub subject: Subject,
    /// The claim, or the call.
    pub node: NodeId,
    /// Why it is not proved; `None` if it is.
    pub doubt: Option<String>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Findings {
    pub name: Name,
    pub cost: CostBounds,
    /// The upper bound's degree in n, if it is at most polynomial; logarithms round it up.
    pub degree: Option<u32>,
    /// The call or loop that `cost.reason` speaks of.
    pub culprit: Option<NodeId>,
    pub results: Vec<ResultBounds>,
    /// Whether every run is proved to end.
    pub ends: bool,
    /// Whether it is proved that no run returns.
    pub never_returns: bool,
    pub decisions: Vec<Decision>,
    pub problems: Vec<Problem<NodeId>>,
    /// The group's proof, with its first member, where proofs are kept.
    pub proof: Option<Record>,
}

impl Findings {
    pub fn without_bound(name: &Name, reason: &str) -> Findings {
        let cost = CostBounds { reason: Some(reason.to_owned()), ..CostBounds::default() };
        Findings { name: name.clone(), cost, ..Findings::default() }
    }
}
