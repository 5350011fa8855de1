//! What every tactic for cost starts from: the most that each clause of a component spends outside it.

use std::cell::OnceCell;

use crate::arith::{Formula, Term, Variable};
use crate::compile::operator::Step;
use crate::proof::{Sides, Statement, never_lowers};
use crate::search::blocks::{Collector, Selection};
use crate::search::families::Metrics;
use crate::search::plan::{Node, Plan, Route};
use crate::search::session::Session;
use crate::search::template::Solution;

pub const ABOVE: Sides = Sides { above: true, below: false };

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Effort {
    Quick,
    /// With the dearer templates too.
    Thorough,
}

/// What one route has spent at one of its peaks.
pub struct Peak<'a> {
    pub position: usize,
    pub route: Route<'a>,
    pub step: usize,
    /// Without the calls that stay in the component.
    pub spent: Term,
    pub hypotheses: Vec<Formula>,
    /// Whether some callee has several bounds.
    pub has_choice: bool,
}

pub struct Component<'a> {
    pub plan: &'a Plan,
    /// Positions in the plan.
    pub nodes: &'a [usize],
    pub counter: usize,
    pub effort: Effort,
    pub is_recursive: bool,
    pub peaks: Vec<Peak<'a>>,
    /// Without recursion: the peaks over the inputs, if all have an estimate, and whether one is loose.
    pub(super) estimates: OnceCell<Option<(Vec<Term>, bool)>>,
}

/// A bound for each node, with the templates that gave it, if any did.
pub struct Found {
    pub bounds: Vec<Term>,
    pub solution: Option<Solution>,
}

impl<'a> Component<'a> {
    pub(super) fn new(
        session: &Session,
        plan: &'a Plan,
        nodes: &'a [usize],
        counter: usize,
        effort: Effort,
    ) -> Option<Self> {
        session.budget.spend(0)?;
        let is_recursive = plan.is_recursive(nodes);
        let component =
            Component { plan, nodes, counter, effort, is_recursive, peaks: Vec::new(), estimates: OnceCell::new() };
        Some(Component { peaks: component.peaks(session, false)?, ..component })
    }

    pub fn node(&self, own: usize) -> &'a Node {
        &self.plan.nodes[self.nodes[own]]
    }

    pub fn is_free(&self) -> bool {
        self.peaks.iter().all(|peak| peak.spent.as_constant().is_some_and(|spent| spent.signum() <= 0))
    }

    /// That a node's counter is at most a term over its inputs, at every moment.
    pub(super) fn ceiling(&self, node: &Node, bound: &Term) -> Statement {
        Statement::Always(Formula::at_most(&node.counter(self.counter), bound))
    }

    /// Has the checker prove a bound for each node.
    pub fn accept(&self, session: &mut Session, bounds: Vec<Term>) -> Option<Found> {
        self.plan.prove(session, self.nodes, self.plan.visibility(self.nodes), |own, node| {
            self.ceiling(node, &bounds[own])
        })?;
        Some(Found { bounds, solution: None })
    }

    /// `None` if a call that leaves the component has no bound.
    pub(super) fn peaks(&self, session: &Session, takes_all: bool) -> Option<Vec<Peak<'a>>> {
        let mut peaks = Vec::new();
        for (position, route) in self.plan.routes(self.nodes).enumerate() {
            let may_fall = route
                .clause
                .steps
                .iter()
                .any(|step| matches!(step, Step::Charge(amounts) if !never_lowers(&amounts[self.counter])));
            let steps: Vec<usize> = route.clause.peaks().collect();
            for step in &steps[if takes_all || may_fall { 0 } else { steps.len().saturating_sub(1) }..] {
                peaks.push(self.peak(session, position, route, *step)?);
            }
        }
        Some(peaks)
    }

    pub(super) fn peak(&self, session: &Session, position: usize, route: Route<'a>, step: usize) -> Option<Peak<'a>> {
        let mut hypotheses = route.assumptions(session, self.plan, step, ABOVE);
        let (mut spent, mut has_choice) = (route.clause.charged(step + 1, self.counter), false);
        for (at, call) in route.outer_calls(self.nodes).filter(|(at, _)| *at <= step) {
            let variable = call.costs.start + self.counter as Variable;
            let bounds: Vec<Term> = route
                .callee_bounds(session, self.plan, at, call, self.counter)
                .iter()
                .map(|bound| bound.at(&call.arguments))
                .collect();
            match &bounds[..] {
                [] if session.follows(route.assumptions(session, self.plan, at, Sides::default()), Formula::False) => {
                    hypotheses.push(Formula::False)
                }
                [] => return None,
                [only] if !hypotheses.iter().any(|known| known.mentions(|found| found == variable)) => {
                    spent = &spent + only
                }
                several => {
                    has_choice |= several.len() > 1;
                    hypotheses.extend(several.iter().map(|bound| Formula::at_most(&Term::variable(variable), bound)));
                    spent = &spent + &Term::variable(variable);
                }
            }
        }
        Some(Peak { position, route, step, spent, hypotheses, has_choice })
    }

    /// The blocks, and the degree of the cost of one step in them.
    pub(super) fn collect<'s>(&'s self, session: &'s Session, selection: Selection) -> (Collector<'s>, usize) {
        let (mut collector, mut degree) = (Collector::new(session, self.plan, self.nodes, selection), 1);
        collector.offer_guards();
        for peak in &self.peaks {
            let mut whole = peak.route.clause.charged(peak.step + 1, self.counter);
            collector.offer(peak.position, &whole);
            for (at, call) in peak.route.outer_calls(self.nodes).filter(|(at, _)| *at <= peak.step) {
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
        collector.offer_horizons();
        collector.offer_logarithms();
        collector.offer_lengths();
        collector.lengthen_strides();
        if session.theory.is_translated() {
            collector.offer_cuts();
        }
        if session.keeps_quotients {
            collector.offer_steps();
        }
        if !selection.is_generous {
            collector.drop_covered();
        }
        (collector, degree)
    }

    /// A guessed bound is multiplied out, which hides blocks such as `n - i` that its callers need.
    pub(super) fn inherit_atoms(&self, session: &mut Session, bound: &Term) {
        let node = self.node(0);
        if !node.is_root && bound.degree() > 0 {
            let blocks = self.collect(session, Selection { metrics: Metrics::All, is_generous: false }).0.blocks();
            let known = session.atoms.entry(node.procedure.name.clone()).or_default();
            known.extend(blocks.into_iter().flatten().map(|block| block.term));
        }
    }
}
