//! What a function's types and `requires` say of the sizes of its inputs.
//!
//! With it, a bound that moves from `nodes(t)` to `height(t)` is an improvement, though it names a new size.

use std::collections::BTreeMap;

use super::bound::Measure;
use crate::arith::{Extent, Formula, Term, is_contradictory};
use crate::name::Name;
use crate::workspace::Workspace;

/// Stands for "any constant" when asking whether one size is at most a constant times another.
const LARGE: i64 = 1 << 20;
/// A size that is kept within this counts as a constant. A higher cap leaves room for real growth.
const SMALL: i64 = 16;

#[derive(Default)]
pub struct Domain {
    facts: Vec<Formula>,
    /// Each measure that a bound may name, in the variables of the facts.
    sizes: BTreeMap<Measure, Term>,
}

impl Domain {
    pub fn of(workspace: &Workspace, function: &str) -> Domain {
        let Some(operator) = workspace.operator(&function.into()) else { return Domain::default() };
        let own = &operator.procedures[0];
        let mut sizes = BTreeMap::new();
        for (parameter, ty) in &operator.parameters {
            let inputs = || (0..).zip(&own.inputs).filter(|(_, size)| size.owner == *parameter);
            let measure = |metric: Name| Measure { parameter: parameter.clone(), metric };
            if let Some(model) = workspace.project().models().get(ty) {
                let metrics: Vec<Term> = inputs().map(|(input, _)| Term::variable(input)).collect();
                let builtins = [("size", Some(&model.size)), ("depth", model.depth.as_ref())];
                let builtins = builtins.into_iter().filter(|_| metrics.len() == model.metrics.len());
                sizes.extend(builtins.filter_map(|(name, term)| Some((measure(name.into()), term?.at(&metrics)))));
            }
            sizes.extend(inputs().map(|(input, size)| (measure(size.metric.name.clone()), Term::variable(input))));
        }
        Domain { facts: vec![own.feasible.clone(), operator.precondition()], sizes }
    }

    pub fn has(&self, measure: &Measure) -> bool {
        self.sizes.contains_key(measure)
    }

    pub fn extent(&self, measure: &Measure) -> Extent {
        match self.sizes.get(measure) {
            Some(size) => {
                let extent = if self.is_at_most(&Term::zero(), size) { Extent::Natural } else { Extent::Signed };
                if self.is_within(size, &Term::constant(SMALL)) { extent.held() } else { extent }
            }
            None if !measure.metric.is_empty() => Extent::Natural,
            None => Extent::Signed,
        }
    }

    /// Whether `leader` cannot grow unless `follower` grows as fast.
    pub fn drags(&self, leader: &Measure, follower: &Measure) -> bool {
        let sizes = self.sizes.get(leader).zip(self.sizes.get(follower));
        sizes.is_some_and(|(leader, follower)| self.is_within(leader, &follower.plus(1).scaled(&LARGE.into())))
    }

    /// Whether the two differ by at most a constant.
    pub fn are_alike(&self, first: &Measure, second: &Measure) -> bool {
        let sizes = self.sizes.get(first).zip(self.sizes.get(second));
        sizes.is_some_and(|(first, second)| self.is_within(&(first - second), &Term::constant(LARGE)))
    }

    fn is_within(&self, term: &Term, magnitude: &Term) -> bool {
        self.is_at_most(term, magnitude) && self.is_at_most(&-term, magnitude)
    }

    fn is_at_most(&self, smaller: &Term, larger: &Term) -> bool {
        is_contradictory(self.facts.iter().chain([&Formula::at_most(&larger.plus(1), smaller)]))
    }
}
