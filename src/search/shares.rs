//! Blocks that count how often a quantity can be divided up: into steps of a variable length, or among several calls.

use super::blocks::{Collector, below_each};
use super::quotients::quotient;
use crate::arith::{Rational, Term};

impl Collector<'_> {
    fn linear(&self, own: usize) -> Vec<Term> {
        self.bases[own].entries.iter().map(|entry| entry.inner.clone()).filter(Term::is_affine).collect()
    }

    /// Offers the number of steps that are left in each block that falls by a variable.
    pub fn offer_steps(&mut self) {
        for own in 0..self.bases.len() {
            for inner in self.linear(own) {
                if let Some(step) = self.step(own, &inner) {
                    self.bases[own].generation = 0;
                    self.offer_whole(own, &quotient(&inner.plus(-1), &step).plus(1));
                }
            }
        }
        self.close();
    }

    /// The least by which a term falls in a round, if that is a variable that no round changes.
    fn step(&self, own: usize, term: &Term) -> Option<Term> {
        let falls = |term: &Term| {
            let rounds = self.earlier(own, term)?.into_iter().filter(|(node, _)| *node == own);
            Some(Vec::from_iter(rounds.map(|(_, after)| term - &after)))
        };
        // A shorter last step, which leaves nothing, does not count.
        let all = Vec::from_iter(falls(term)?.iter().flat_map(below_each).filter(|fall| fall != term));
        let least = all.iter().min_by_key(|fall| fall.constant_part())?;
        let is_common = least.degree() > 0 && least.is_integral() && all.iter().all(|it| (it - least).degree() == 0);
        (is_common && falls(least)?.iter().all(Term::is_zero)).then(|| least.clone())
    }

    /// Offers the number of cuts in each block that the calls of a clause share out: `n - 1`, for two parts of `n`.
    pub fn offer_cuts(&mut self) {
        for position in 0..self.routes.len() {
            let route = self.routes[position].0;
            let calls = Vec::from_iter(route.inner_calls(self.component).filter(|(.., callee)| *callee == route.own));
            for inner in if calls.len() > 1 { self.linear(route.own) } else { Vec::new() } {
                let parts: Term = calls.iter().map(|(_, call, _)| inner.at(&call.arguments)).sum();
                let gain = self.estimate(position, &(&parts - &inner)).and_then(|gain| gain.as_constant());
                if let Some(gain) = gain.filter(|gain| gain.signum() >= 0) {
                    // Each part is lowered as the whole is, so that the parts add up to less than the whole.
                    let shift = &(&Rational::from(-1) - &gain) / &Rational::from(calls.len() as i64 - 1);
                    self.offer_whole(route.own, &(&inner + &Term::constant(shift.floor())));
                }
            }
        }
    }
}
