//! The order in which templates are tried: from few metrics to many, and from low degrees to high.

use super::{CostSearch, Found, Peak, TEMPLATE_WORK};

use crate::arith::{Term, Variable};
use crate::compile::metrics::Origin;
use crate::compile::operator::Step;
use crate::search::basis::Metrics;
use crate::search::blocks::{Collector, Selection};
use crate::search::plan::calls;
use crate::search::session::Session;
use crate::search::template::Block;

const HIGHEST_DEGREE: usize = 12;

/// The blocks of each node's template, and the degree of the cost of one step in them.
pub struct Stock {
    pub blocks: Vec<Vec<Block>>,
    lowest: usize,
    pub selection: Selection,
}

impl CostSearch<'_> {
    /// The blocks, and the degree of the cost of one step in them.
    pub(super) fn collect<'s>(
        &'s self,
        session: &'s Session,
        peaks: &[Peak],
        selection: Selection,
    ) -> (Collector<'s>, usize) {
        let (mut collector, mut degree) = (Collector::new(session, self.plan, self.component, selection), 1);
        collector.offer_guards();
        for peak in peaks {
            let charges = peak.route.clause.steps[..=peak.step]
                .iter()
                .filter(|step| matches!(step, Step::Charge(_)))
                .map(|step| step.spent(self.counter));
            let mut whole: Term = charges.sum();
            collector.offer(peak.position, &whole);
            for (at, call) in calls(peak.route.clause).filter(|(at, _)| {
                *at <= peak.step && peak.route.inner_calls(self.component).all(|(inner, ..)| inner != *at)
            }) {
                let bounds = peak.route.callee_bounds(session, self.plan, at, call, self.counter);
                bounds.iter().for_each(|bound| collector.offer_callee(peak.position, call, bound));
                whole = bounds.iter().take(1).fold(whole, |whole, bound| &whole + &bound.at(&call.arguments));
            }
            degree = degree.max(collector.estimate(peak.position, &whole).map_or(1, |estimate| estimate.degree()));
        }
        if selection.is_generous {
            collector.offer_variables();
        }
        collector.close();
        collector.offer_logarithms();
        collector.offer_lengths();
        collector.lengthen_strides();
        if !selection.is_generous {
            collector.drop_covered();
        }
        (collector, degree)
    }

    /// The choices of metrics that differ here, from few to many.
    fn families(&self) -> Vec<Metrics> {
        let sizes = || self.plan.routes(self.component).flat_map(|route| &route.clause.variables);
        let widens = |pair: &&[Metrics]| {
            sizes().any(|size| {
                size.metric.origin != Origin::Tag && pair[1].admits(&size.metric) && !pair[0].admits(&size.metric)
            })
        };
        let all = [Metrics::Coarse, Metrics::Lean, Metrics::Primary, Metrics::All];
        [all[0]].into_iter().chain(all.windows(2).filter(widens).map(|pair| pair[1])).collect()
    }

    fn stock(&self, session: &Session, peaks: &[Peak], selection: Selection) -> Stock {
        let (collector, lowest) = self.collect(session, peaks, selection);
        Stock { blocks: collector.blocks(), lowest, selection }
    }

    pub(super) fn by_templates(&self, session: &mut Session, peaks: &[Peak]) -> Option<Found> {
        let is_recursive = self.plan.is_recursive(self.component);
        let branching =
            self.plan.routes(self.component).map(|route| route.inner_calls(self.component).count()).max().unwrap_or(0);
        let (hidden, primary): (Vec<Metrics>, Vec<Metrics>) =
            self.families().into_iter().partition(|metrics| *metrics == Metrics::All);
        let mut widest = None;
        // The declared metrics get every degree before the hidden ones get any, since users want their bounds in those.
        for families in [primary, hidden] {
            let mut stocks: Vec<Option<Stock>> = families.iter().map(|_| None).collect();
            for (degree, family) in
                (1..=HIGHEST_DEGREE).flat_map(|degree| (0..families.len()).map(move |family| (degree, family)))
            {
                session.budget.spend(0)?;
                let (metrics, is_last) = (families[family], family + 1 == families.len());
                let plain = stocks[family]
                    .get_or_insert_with(|| self.stock(session, peaks, Selection { metrics, is_generous: false }));
                // Below the degree of one step's cost, only an amortised linear bound is likely.
                if !(plain.lowest..=plain.lowest + 2 * usize::from(is_recursive)).contains(&degree)
                    && (degree > 1 || !is_recursive)
                {
                    continue;
                }
                let mut found = self.attempt(session, peaks, plain, degree, false);
                if found.is_none() && branching > 1 && degree <= 2 {
                    found = self.attempt(session, peaks, plain, degree, true);
                }
                if found.is_none() && self.is_persistent && degree == plain.lowest && (family == 0 || is_last) {
                    let generous = self.stock(session, peaks, Selection { metrics, is_generous: true });
                    found = self.attempt(session, peaks, widest.insert(generous), degree, false);
                }
                if let Some(found) = found {
                    if !is_last && families.contains(&Metrics::Primary) && degree <= 2 {
                        self.add_peaked(session, peaks, &found, degree);
                    }
                    return Some(found);
                }
            }
        }
        let widest = widest.filter(|_| is_recursive)?;
        self.attempt(session, peaks, &widest, widest.lowest + 1, false).or_else(|| {
            let selection = Selection { metrics: Metrics::Primary, is_generous: false };
            let (collector, lowest) = self.collect(session, peaks, selection);
            let powers = Stock { blocks: collector.with_powers(branching.max(2) as i64), lowest, selection };
            drop(collector);
            (1..=lowest.min(2) + 1).find_map(|degree| self.attempt(session, peaks, &powers, degree, false))
        })
    }

    /// A second bound with `depth` in it, where the recursion follows one branch of a tree.
    fn add_peaked(&self, session: &mut Session, peaks: &[Peak], found: &Found, degree: usize) {
        let follows_a_branch = |peak: &Peak| {
            let is_peak = |variable: Variable| peak.route.clause.variables[variable as usize].metric.is_peak;
            let calls = || calls(peak.route.clause).map(|(_, call)| call);
            let is_passed = |field: &Term| calls().any(|call| call.arguments.contains(field));
            let is_like = |first: &Term, second: &Term| {
                first
                    .as_variable()
                    .zip(second.as_variable())
                    .is_some_and(|(first, second)| is_peak(first) && is_peak(second))
            };
            let mut skips = false;
            peak.route.clause.guards().for_each(|(_, guard)| {
                guard.visit(&mut |atom| {
                    let fields = atom.application().map_or(&[][..], |applied| &applied.arguments);
                    skips |= fields
                        .windows(2)
                        .any(|pair| is_like(&pair[0], &pair[1]) && is_passed(&pair[0]) != is_passed(&pair[1]));
                })
            });
            skips || peak.has_choice
        };
        if found.bounds.iter().any(|bound| bound.degree() > 0) && peaks.iter().any(follows_a_branch) {
            let held = session.budget.restrict(TEMPLATE_WORK / 20);
            let stock = self.stock(session, peaks, Selection { metrics: Metrics::Primary, is_generous: false });
            self.attempt(session, peaks, &stock, degree, false);
            session.budget.release(held);
        }
    }
}
