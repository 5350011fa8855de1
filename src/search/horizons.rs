//! Blocks for a logarithm whose argument rises from round to round, as the size of a map that a loop fills.
//!
//! Its horizon is the most that the argument can reach in the rounds that are left. That never rises, so
//! `(n - i) * log2(k + n - i)` bounds a loop in which each step of `i` may add one to `k`.

use std::cmp::Reverse;

use crate::arith::{Operation, Term, Variable};
use crate::base::budget::Cap;
use crate::compile::operator::Role;
use crate::search::basis::Entry;
use crate::search::blocks::Collector;

const HORIZONS: Cap = Cap(2, "limits that are tried for one rising logarithm");
const WAYS: Cap = Cap(64, "calls that are followed round a loop");

/// What bounds a term of one node, at each node on the ways that lead back to it.
type Earlier = Vec<(usize, Term)>;

fn argument(entry: &Entry) -> Option<&Term> {
    entry.inner.as_application().filter(|it| it.operation == Operation::Log2).map(|it| &it.arguments[0])
}

impl Collector<'_> {
    /// Replaces the logarithms that rise by those of their horizons, where there are some.
    pub fn offer_horizons(&mut self) {
        for own in 0..self.bases.len() {
            let entries = self.bases[own].entries.iter().filter(|_| self.node(own).procedure.role != Role::Join);
            let mut logarithms = Vec::from_iter(entries.filter_map(|it| Some((it.generation, argument(it)?.clone()))));
            logarithms.sort_by_key(|(generation, rising)| (*generation, Reverse(rising.constant_part())));
            for (_, rising) in logarithms {
                let is_left = self.bases[own].entries.iter().any(|entry| argument(entry) == Some(&rising));
                let gains = if is_left { self.gains(own, &rising) } else { Vec::new() };
                let horizons = if gains.is_empty() { continue } else { self.horizons(own, &rising, &gains) };
                // Those that were carried back over a round differ from it only by gains.
                let is_gained = |variable: Variable| gains.iter().any(|gain| gain.mentions(|it| it == variable));
                let is_apart = |other: &Term| (other - &rising).mentions(|variable| !is_gained(variable));
                self.bases[own].entries.retain(|entry| horizons.is_empty() || argument(entry).is_none_or(is_apart));
                // The prover takes a block that a call passes on as it is to cancel, so a lesser twin would mislead it.
                let is_lesser = |(node, term): &&(usize, Term)| {
                    horizons.iter().any(|(at, other)| at == node && other != term && is_no_gain(&(term - other)))
                };
                let greatest = horizons.iter().filter(|it| !is_lesser(it));
                greatest.for_each(|(node, horizon)| self.offer_whole(*node, &horizon.log2()));
            }
        }
    }

    /// What a round may add to a term, least first. There is nothing if it never rises.
    fn gains(&self, own: usize, term: &Term) -> Vec<Term> {
        let rounds = self.earlier(own, term).into_iter().flatten().filter(|(node, _)| *node == own);
        let mut gains: Vec<Term> = rounds.map(|(_, after)| &after - term).filter(|gain| !is_no_gain(gain)).collect();
        // A round that adds more may also use up more.
        gains.extend((!gains.is_empty()).then(|| Term::constant(1)));
        gains.sort_by_key(|gain| (gain.degree(), gain.constant_part()));
        gains.dedup();
        gains
    }

    /// The horizons of a term, at its node and at the others.
    fn horizons(&self, own: usize, rising: &Term, gains: &[Term]) -> Earlier {
        let lasting = |term: &Term| {
            let earlier = self.earlier(own, term)?;
            earlier.iter().all(|(node, after)| *node != own || is_no_gain(&(after - term))).then_some(earlier)
        };
        let linear = self.bases[own].entries.iter().map(|entry| &entry.inner).filter(|inner| inner.is_affine());
        let ranks: Vec<Term> = linear.filter(|rank| lasting(rank).is_some()).cloned().collect();
        let horizon = |rank: &Term| {
            gains.iter().map(|gain| rising + &(gain * rank)).filter(Term::is_integral).find_map(|horizon| {
                let others = lasting(&horizon)?.into_iter().filter(|(node, _)| *node != own);
                Some(others.chain([(own, horizon)]).collect::<Earlier>())
            })
        };
        let found: Earlier = self.session.budget.first(HORIZONS, ranks.iter().filter_map(horizon)).flatten().collect();
        // Each round may use up another of the ranks, as in a merge.
        if found.is_empty() { horizon(&ranks.into_iter().sum()).unwrap_or_default() } else { found }
    }

    /// `None` if the term has no bound on some way. No way passes a node twice, so this ends.
    pub(super) fn earlier(&self, own: usize, term: &Term) -> Option<Earlier> {
        let (mut pending, mut found) = (vec![(vec![own], term.clone())], Earlier::new());
        while let Some((way, later)) = pending.pop() {
            for (route, _, estimator) in &self.routes {
                for (_, call, _) in route.inner_calls(self.component).filter(|it| Some(&it.2) == way.last()) {
                    self.session.budget.spend(150)?;
                    let estimates = estimator.estimates(&later.at(&call.arguments));
                    let kept = estimates.iter().find(|it| route.own == own && is_no_gain(&(*it - term)));
                    let step = (route.own, kept.or(estimates.first())?.clone());
                    if !found.contains(&step) {
                        self.session.budget.allows(WAYS, found.len() + 1).then_some(())?;
                        let longer = || ([&way[..], &[route.own]].concat(), step.1.clone());
                        pending.extend((!way.contains(&route.own)).then(longer));
                        found.push(step);
                    }
                }
            }
        }
        Some(found)
    }
}

fn is_no_gain(gain: &Term) -> bool {
    gain.as_constant().is_some_and(|gain| gain.signum() <= 0)
}

#[cfg(test)]
mod tests {
    use crate::engine::workspace::{Options, Workspace};

    #[test]
    fn filling_a_map_costs_a_logarithm_for_each_entry() {
        let rounds = [
            ("insert", "O(n * log2(n + m))"),
            ("insert insert", "O(n * log2(n + m))"),
            ("insert if k > w { tick(log2(k + 1)) k = k - 1 }", "O(n * log2(n + m))"),
            ("k = add(k)", "O(n * log2(n + m))"),
            (
                "if top > 0 { tick(1) } if top > 0 { tick(2) } if top > 0 { tick(4) } if top > 0 { tick(8) } insert",
                "O(n * log2(n + m))",
            ),
            ("let c = top assume(0 <= c <= w) tick(c * log2(k + 1)) k = k + 1", "O(n * w * log2(n + m))"),
            ("let c = top assume(0 <= c <= w) w = w - c while c > 0 { insert c = c - 1 }", "O(w * log2(m + w) + n)"),
        ];
        for (round, growth) in rounds {
            let source = format!(
                "def f(n: len, m: len, w: len) -> unit {{
                   let k: len = m  let i: nat = 0  while i < n {{ {round} i = i + 1 }}  return tuple() }}
                 def add(k: len) -> len {{ insert return k }}"
            );
            let mut workspace = Workspace::open(Options::default()).unwrap();
            workspace.set_file("a.flat", source.replace("insert", "tick(log2(k + 1)) if top > 0 { k = k + 1 }"));
            let found = workspace.changes().unwrap().functions.remove(0).cost.growth.unwrap();
            let sized = ["n", "m", "w"].iter().fold(found, |text, it| text.replace(&format!("len({it})"), it));
            assert_eq!(sized, growth, "{round}");
        }
    }
}
