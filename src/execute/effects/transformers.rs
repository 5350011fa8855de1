//! The counter and the weight of concrete runs: each wraps the effect that the interpreter runs over.

use crate::arith::{Comparison, Int, Rational};
use crate::base::name::Name;
use crate::execute::interpret::{Choices, Universe, Value};

/// Lets a run make so many more calls and rounds of loops.
pub struct Counted<'a> {
    pub inner: &'a mut dyn Choices,
    pub steps_to_go: u64,
}

impl Choices for Counted<'_> {
    fn top(&mut self, ty: &Name, universe: &Universe) -> Option<Value> {
        self.inner.top(ty, universe)
    }

    fn flip(&mut self, chance: &Rational) -> Option<bool> {
        self.inner.flip(chance)
    }

    fn unfold(&mut self, depth: usize) -> bool {
        self.steps_to_go.checked_sub(1).map(|left| self.steps_to_go = left).is_some() && self.inner.unfold(depth)
    }

    fn compare_top(&mut self, comparison: Comparison, constant: &Int, universe: &Universe) -> Option<bool> {
        self.inner.compare_top(comparison, constant, universe)
    }
}

/// Keeps the probability of a run's coins, and stops it where it needs more unfoldings, or a choice that has none.
pub struct Weighed<'a> {
    inner: &'a mut dyn Choices,
    unfoldings: u64,
    pub probability: Rational,
    pub met_top: bool,
}

impl Weighed<'_> {
    pub fn new(inner: &mut dyn Choices, unfoldings: u64) -> Weighed<'_> {
        Weighed { inner, unfoldings, probability: Rational::ONE, met_top: false }
    }
}

impl Choices for Weighed<'_> {
    fn top(&mut self, _: &Name, _: &Universe) -> Option<Value> {
        self.met_top = true;
        None
    }

    fn flip(&mut self, chance: &Rational) -> Option<bool> {
        let outcome = self.inner.flip(chance)?;
        self.probability = &self.probability * &if outcome { chance.clone() } else { &Rational::ONE - chance };
        Some(outcome)
    }

    fn unfold(&mut self, depth: usize) -> bool {
        depth as u64 <= self.unfoldings && self.inner.unfold(depth)
    }
}
