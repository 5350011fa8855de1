//! Generalised recurrence equations: the abstract operator under the interval effect.
//!
//! Each procedure gets a lower and an upper bound function for each output and counter, and a guard that says where
//! it returns at all. They speak of the runs that return.

mod cases;
mod evaluate;
mod exactness;
mod extract;
mod json;
mod latex;
mod text;

use std::ops::Range;

pub use evaluate::evaluate;
pub use extract::extract;
pub use json::json;
pub use latex::{LATEX_END, LATEX_START, latex};
pub use text::{rows, text};

use crate::arith::{Formula, Term, Variable};
use crate::base::name::Name;
use crate::compile::operator::{Operator, Size};
use crate::execute::effects::interval::{Bound, Condition, Let};
use crate::execute::effects::{Choice, Relation};
use crate::execute::labels::counter_names;

/// How the steps of a clause are composed, from the most precise way to the least.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Composition {
    /// The best abstraction of the whole operator: only what calls give is an interval
    #[default]
    Best,
    /// Monadic composition with the best bracketing: what a constructor relation gives is an interval too
    Monadic,
    /// Transfer functions from intervals to intervals, composed by substitution
    Transfer,
}

pub struct Recurrence {
    pub name: Name,
    pub composition: Composition,
    pub inputs: Vec<Size>,
    /// What is bounded: each output, and then each counter.
    pub measures: Vec<String>,
    pub counters: usize,
    /// Whether the lower bounds on the counters are told. Those of a translation are not its source's.
    pub has_lower_costs: bool,
    /// No piece applies outside it.
    pub domain: Formula,
    /// A bound is the outermost of what the pieces give, and infinite on the other side if none gives anything.
    pub pieces: Vec<Piece>,
}

/// Gives its bounds for each way of meeting its qualifiers in turn.
pub struct Piece {
    /// The inputs come first. The variables after these are those of `let`s.
    pub variables: Vec<Size>,
    pub slots: usize,
    pub qualifiers: Vec<Qualifier>,
    /// Intervals that the bounds share. None is empty.
    pub shared: Vec<Let>,
    pub bounds: Vec<[Bound; 2]>,
}

#[derive(PartialEq)]
pub enum Qualifier {
    Test(Formula),
    Define(Variable, Term),
    /// Each solution.
    Choose(Choice),
    /// Each point of the least box around the solutions.
    Hull(Choice),
    /// Each integer of the variable's interval.
    Each(Variable),
    Let(Let),
    Possible(Condition),
    /// The callee returns, and these variables stand for its measures' intervals.
    Call {
        callee: Name,
        arguments: Vec<[Bound; 2]>,
        measures: Range<Variable>,
    },
}

/// The recurrences of a function, and then of its loops and join points.
pub fn of_operator(operator: Operator, composition: Composition) -> Vec<Recurrence> {
    let counters = counter_names(&operator.counters);
    let has_lower_costs = !operator.is_translated();
    let all = operator.procedures.into_iter().map(|procedure| extract(Relation::of(procedure), &counters, composition));
    all.map(|recurrence| Recurrence { has_lower_costs, ..recurrence }).collect()
}

/// `result.len`, or `result` for an integer.
fn measure_name(owner: &str, size: &Size) -> String {
    if size.metric.name.is_empty() { owner.to_owned() } else { format!("{owner}.{}", size.metric.name) }
}
