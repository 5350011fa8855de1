//! The names of variables and counters, and terms and formulas written with them.

use crate::arith::{Formula, Notation, Term, Variable};
use crate::base::cost::CostModel;
use crate::compile::operator::Size;

pub fn listed(parts: impl IntoIterator<Item = String>) -> String {
    parts.into_iter().collect::<Vec<String>>().join(", ")
}

/// The first counter is `cost`, and the others are resources that claims mention.
pub fn counter_names(counters: &[CostModel]) -> Vec<String> {
    ["cost".to_owned()].into_iter().chain(counters.iter().skip(1).map(CostModel::to_string)).collect()
}

/// A name for each variable in turn.
pub struct Labels(pub Vec<String>);

impl Labels {
    pub fn of<'a>(sizes: impl IntoIterator<Item = &'a Size>) -> Labels {
        Labels(sizes.into_iter().map(Size::label).collect())
    }

    pub fn name(&self, variable: Variable) -> String {
        self.0[variable as usize].clone()
    }

    pub fn names(&self, variables: impl IntoIterator<Item = Variable>) -> Vec<String> {
        variables.into_iter().map(|variable| self.name(variable)).collect()
    }

    pub fn term(&self, term: &Term) -> String {
        Notation(&|variable| self.name(variable)).term(term)
    }

    pub fn terms<'a>(&self, terms: impl IntoIterator<Item = &'a Term>) -> Vec<String> {
        terms.into_iter().map(|term| self.term(term)).collect()
    }

    pub fn formula(&self, formula: &Formula) -> String {
        Notation(&|variable| self.name(variable)).formula(formula)
    }

    /// A formula as an operand of `and` or `or`.
    pub fn connected(&self, formula: &Formula) -> String {
        Notation(&|variable| self.name(variable)).connected(formula)
    }
}
