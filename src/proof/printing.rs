//! Proved bounds as text: the last step before a report.

use serde::{Deserialize, Serialize};

use super::certificate::{Certificate, Upper};
use crate::arith::{Notation, Term};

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
    /// How the upper bound grows in the function's own sizes, such as `O(len(a) * len(b))`. It can follow `ensures cost <=`.
    #[serde(default)]
    pub growth: Option<String>,
    /// The loops, recursive calls and costly calls that make up the leading terms, outermost first.
    #[serde(default)]
    pub because: Vec<Because>,
    /// Whatever the bounds rest on beside the source and its `requires`.
    #[serde(default)]
    pub assumes: Vec<String>,
}

/// A line that makes a bound grow as it does.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Because {
    /// The path under which its file was given.
    pub file: String,
    /// From 1.
    pub line: usize,
    /// What happens there, in words.
    pub text: String,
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
    /// How it grows in the function's own sizes.
    #[serde(default)]
    pub growth: String,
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

impl CostBounds {
    /// The growth, or that there is none, for a heading or a message.
    pub(crate) fn headline(&self) -> &str {
        self.growth.as_deref().unwrap_or("no bound")
    }
}

impl Certificate {
    pub fn growth(&self) -> Option<String> {
        self.upper.as_ref().map(|upper| self.growth_of(upper))
    }

    fn growth_of(&self, upper: &Upper) -> String {
        format!("O({})", Notation(&|size| self.sizes[size as usize].to_string()).term(&upper.rate))
    }

    /// The cost has no `reason` and no `because`, which are not proved.
    pub fn print(&self) -> (CostBounds, Vec<ResultBounds>) {
        let name = |size| self.sizes[size as usize].to_string();
        let notation = Notation(&name);
        let best = |best: &str, terms: &[Term]| {
            terms
                .iter()
                .rev()
                .map(|term| notation.term(term))
                .reduce(|later, first| format!("{best}({first}, {later})"))
        };
        let conditional = self.conditional.iter().map(|(condition, upper)| ConditionalBound {
            condition: notation.formula(condition),
            upper: best("min", &upper.terms).unwrap_or_default(),
            class: upper.class.to_string(),
            growth: self.growth_of(upper),
        });
        let cost = CostBounds {
            upper: self.upper.as_ref().and_then(|upper| best("min", &upper.terms)),
            lower: best("max", &self.lower),
            class: self.upper.as_ref().map(|upper| upper.class.to_string()),
            conditional: conditional.collect(),
            expected: self.expected.as_ref().map(|bound| notation.term(bound)),
            growth: self.growth(),
            assumes: self.assumptions.iter().map(ToString::to_string).collect(),
            ..CostBounds::default()
        };
        let results = self.results.iter().map(|(measure, [lower, upper])| ResultBounds {
            measure: notation.term(measure),
            lower: best("max", lower),
            upper: best("min", upper),
        });
        (cost, results.collect())
    }

    /// The degree in n of the upper bound, if it is at most polynomial. Logarithms round it up.
    pub fn degree(&self) -> Option<u32> {
        self.upper.as_ref()?.class.polynomial_degree()
    }
}
