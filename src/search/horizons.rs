//! Blocks for a logarithm whose argument rises from round to round, as the size of a map that a loop fills.
//!
//! Its horizon is the most that the argument can reach in the rounds that are left. That never rises, so
//! `(n - i) * log2(k + n - i)` bounds a loop in which each step of `i` may add one to `k`.

use crate::arith::{Operation, Term};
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
            // The logarithms that were carried back over a round differ from the first only in their constants.
            let mut logarithms: Vec<(usize, Term)> = Vec::new();
            for entry in self.bases[own].entries.iter().filter(|_| self.node(own).procedure.role != Role::Join) {
                let Some(argument) = argument(entry) else { continue };
                match logarithms.iter_mut().find(|(_, known)| known.varying() == argument.varying()) {
                    Some((generation, known)) => {
                        if *generation == entry.generation && known.constant_part() < argument.constant_part() {
                            *known = argument.clone();
                        }
                    }
                    None => logarithms.push((entry.generation, argument.clone())),
                }
            }
            for (_, rising) in logarithms {
                let horizons = self.horizons(own, &rising);
                let is_replaced = |entry: &Entry| argument(entry).is_some_and(|it| it.varying() == rising.varying());
                self.bases[own].entries.retain(|entry| horizons.is_empty() || !is_replaced(entry));
                horizons.into_iter().flatten().for_each(|(node, horizon)| self.offer_whole(node, &horizon.log2()));
            }
        }
    }

    /// Each horizon, at this node and at the others. There are none if the term does not rise.
    fn horizons(&self, own: usize, rising: &Term) -> Vec<Earlier> {
        let rounds = self.earlier(own, rising).into_iter().flatten().filter(|(node, _)| *node == own);
        let mut gains: Vec<Term> = rounds.map(|(_, after)| &after - rising).filter(|gain| !is_no_gain(gain)).collect();
        if gains.is_empty() {
            return Vec::new();
        }
        gains.push(Term::constant(1));
        gains.sort_by_key(|gain| (gain.degree(), gain.constant_part()));
        gains.dedup();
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
        let found: Vec<Earlier> = self.session.budget.first(HORIZONS, ranks.iter().filter_map(horizon)).collect();
        // Each round may use up another of the ranks, as in a merge.
        if found.is_empty() { Vec::from_iter(horizon(&ranks.into_iter().sum())) } else { found }
    }

    /// `None` if the term has no bound on some way. No way passes a node twice, so this ends.
    fn earlier(&self, own: usize, term: &Term) -> Option<Earlier> {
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
