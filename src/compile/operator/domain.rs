//! The numerical domain that the size abstraction is written over, and the exact one: first-order relations.

use std::ops::Range;

use super::simplify::name_apart;
use super::{Call, Clause, Guard, Size, Step};
use crate::arith::{Formula, Rational, Term, Variable, is_contradictory};
use crate::base::limits::TERM_WEIGHT;
use crate::base::name::Name;
use crate::compile::metrics::Metric;
use crate::facts::NodeId;

/// What one path does to integers. A domain knows nothing of types or statements.
///
/// It may forget what it cannot express, but it must keep every run: a variable that it adds of its own accord has
/// a value whatever the others are.
pub trait Domain: Clone + Default {
    /// New variables, of which nothing is known: one for each metric of a value.
    fn introduce(&mut self, owner: &Name, metrics: &[Metric]) -> Range<Variable>;
    /// The term that stands for a computed number from here on. Arguments and outputs are made of these.
    fn represent(&mut self, term: Term) -> Term;
    /// Keeps the runs in which the formula holds. Feasibility and parity never add a variable.
    fn guard(&mut self, kind: Guard, formula: Formula);
    /// Adds an amount to each counter. `only_adds` if none of them can be negative.
    fn charge(&mut self, amounts: Vec<Term>, only_adds: bool);
    fn call(&mut self, call: Call);
    fn flip(&mut self, node: NodeId, outcome: bool, probability: Rational);

    /// False only if no run takes this path.
    fn is_possible(&self) -> bool;
    /// Whether a run that ends here could have spent something, or flipped a coin.
    fn has_effects(&self) -> bool;
    /// The steps taken since [`Domain::seal`].
    fn length(&self) -> usize;

    /// Declares the variables so far to be a procedure's inputs or outputs.
    fn seal(&mut self) -> Interface;
    fn into_clause(self, inputs: usize, outputs: Option<Vec<Term>>) -> Clause;
}

/// Some sizes, with what always holds of them.
pub struct Interface {
    pub sizes: Vec<Size>,
    pub feasible: Formula,
    pub parity: Formula,
}

/// Keeps every step as it is, over the whole extended arithmetic.
#[derive(Clone, Default)]
pub struct Relational {
    /// Each variable, with the first variable of the value that it measures.
    pub variables: Vec<(Size, Variable)>,
    pub steps: Vec<Step>,
    /// How many of the first steps only state the feasible inputs.
    pub preamble: usize,
}

impl Relational {
    fn guards(&self) -> impl Iterator<Item = (Guard, &Formula)> {
        self.steps.iter().filter_map(Step::as_guard)
    }
}

impl Domain for Relational {
    fn introduce(&mut self, owner: &Name, metrics: &[Metric]) -> Range<Variable> {
        let first = self.variables.len() as Variable;
        let sizes = metrics.iter().map(|metric| (Size { owner: owner.clone(), metric: metric.clone() }, first));
        self.variables.extend(sizes);
        first..self.variables.len() as Variable
    }

    /// A large term gets a variable that equals it, so that terms cannot grow without limit.
    fn represent(&mut self, term: Term) -> Term {
        if term.weight() <= TERM_WEIGHT {
            return term;
        }
        let variable = Term::variable(self.introduce(&"part".into(), &[Metric::integer()]).start);
        self.guard(Guard::Shape, Formula::equal(&variable, &term));
        variable
    }

    fn guard(&mut self, kind: Guard, formula: Formula) {
        self.steps.extend(formula.conjuncts().iter().map(|part| Step::Guard(kind, part.clone())));
    }

    fn charge(&mut self, amounts: Vec<Term>, only_adds: bool) {
        match self.steps.last_mut() {
            // Merging hides the moment between two charges, which is no peak if the second cannot be negative.
            Some(Step::Charge(totals)) if only_adds => {
                totals.iter_mut().zip(&amounts).for_each(|(total, amount)| *total = &*total + amount);
            }
            _ => self.steps.push(Step::Charge(amounts)),
        }
    }

    fn call(&mut self, call: Call) {
        self.steps.push(Step::Call(call));
    }

    fn flip(&mut self, node: NodeId, outcome: bool, probability: Rational) {
        self.steps.push(Step::Flip { node, outcome, probability });
    }

    fn is_possible(&self) -> bool {
        !is_contradictory(self.guards().map(|(_, formula)| formula))
    }

    fn has_effects(&self) -> bool {
        self.steps.iter().any(|step| !matches!(step, Step::Guard(..)))
    }

    fn length(&self) -> usize {
        self.steps.len() - self.preamble
    }

    fn seal(&mut self) -> Interface {
        self.preamble = self.steps.len();
        let of = |wanted| Formula::all(self.guards().filter(|(kind, _)| *kind == wanted).map(|(_, it)| it.clone()));
        let sizes = self.variables.iter().map(|(size, _)| size.clone()).collect();
        Interface { sizes, feasible: of(Guard::Feasible), parity: of(Guard::Parity) }
    }

    fn into_clause(mut self, inputs: usize, outputs: Option<Vec<Term>>) -> Clause {
        let identities: Vec<u32> = self.variables.iter().map(|(_, identity)| *identity).collect();
        let variables = self.variables.into_iter().map(|(size, _)| size).collect();
        let known: Vec<Step> = self.steps.drain(..self.preamble).collect();
        let mut clause = Clause { variables, steps: self.steps, outputs };
        clause.decide_conditionals(&known);
        let kept = clause.prune(inputs);
        name_apart(&mut clause.variables, kept.iter().map(|old| identities[*old]));
        clause
    }
}
