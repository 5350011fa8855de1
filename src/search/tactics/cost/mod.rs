//! Upper bounds on a counter, one component at a time: a direct guess where that is enough, else templates from cheap to dear.

mod attempt;
mod ladder;

use crate::arith::{Atom, Extent, Formula, Operation, Term, Variable};
use crate::compile::operator::Step;
use crate::proof::{Fact, Sides, Statement, Theorem, never_lowers};
use crate::search::basis::Metrics;
use crate::search::blocks::Selection;
use crate::search::estimate::{Estimator, greatest};
use crate::search::plan::{Plan, Route, calls};
use crate::search::prover::Splitting;
use crate::search::session::Session;
use crate::search::template::{Solution, Template};

pub const ABOVE: Sides = Sides { above: true, below: false };
pub const QUICK: Splitting = Splitting { most_leaves: 8, is_thorough: false };
pub const MOST_UNKNOWNS: usize = 900;
/// The work of one template.
pub const TEMPLATE_WORK: i64 = 12_000_000;

/// What one route has spent at one of its peaks.
struct Peak<'a> {
    position: usize,
    route: Route<'a>,
    step: usize,
    /// Without the calls that stay in the component.
    spent: Term,
    hypotheses: Vec<Formula>,
    /// Whether some callee has several bounds.
    has_choice: bool,
}

pub struct CostSearch<'a> {
    pub plan: &'a Plan,
    pub component: &'a [usize],
    pub counter: usize,
    /// Whether to try the dearer templates too.
    pub is_persistent: bool,
}

/// A bound for each node, with the templates and coefficients that gave it, if any did.
pub struct Found {
    pub bounds: Vec<Term>,
    pub shape: Option<(Vec<Template>, Solution)>,
}

impl<'a> CostSearch<'a> {
    /// `None` if a call that leaves the component has no bound.
    fn peaks(&self, session: &Session, takes_all: bool) -> Option<Vec<Peak<'a>>> {
        let mut peaks = Vec::new();
        for (position, route) in self.plan.routes(self.component).enumerate() {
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

    fn peak(&self, session: &Session, position: usize, route: Route<'a>, step: usize) -> Option<Peak<'a>> {
        let mut hypotheses = route.assumptions(session, self.plan, step, ABOVE);
        let charges = route.clause.steps[..=step].iter().filter(|step| matches!(step, Step::Charge(_)));
        let mut spent: Term = charges.map(|step| step.spent(self.counter)).sum();
        let mut has_choice = false;
        let is_outer = |at: &usize| route.inner_calls(self.component).all(|(inner, ..)| inner != *at);
        for (at, call) in calls(route.clause).filter(|(at, _)| *at <= step && is_outer(at)) {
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

    fn facts(&self, bounds: &[Term]) -> Vec<Fact> {
        let nodes = self.component.iter().map(|node| &self.plan.nodes[*node]);
        nodes
            .zip(bounds)
            .map(|(node, bound)| node.fact(Statement::Always(Formula::at_most(&node.counter(self.counter), bound))))
            .collect()
    }

    fn accepts(&self, session: &mut Session, bounds: Vec<Term>) -> Option<Found> {
        session
            .prove(Theorem::Induction(self.facts(&bounds)), self.plan.visibility(self.component))
            .ok()
            .map(|()| Found { bounds, shape: None })
    }

    pub fn run(&self, session: &mut Session) -> Option<Found> {
        session.budget.spend(0)?;
        let peaks = self.peaks(session, false)?;
        if peaks.iter().all(|peak| peak.spent.as_constant().is_some_and(|spent| spent.signum() <= 0)) {
            return self.accepts(session, vec![Term::zero(); self.component.len()]);
        }
        if self.plan.is_recursive(self.component) {
            return self.by_templates(session, &peaks);
        }
        let (mut estimates, mut is_loose) = (Some(Vec::new()), false);
        for peak in &peaks {
            let estimator = Estimator::over_first(peak.route.node.procedure.inputs.len(), &peak.hypotheses)
                .charging(session.budget);
            session.budget.spend(300 + 60 * peak.hypotheses.len());
            estimates =
                estimates.zip(estimator.estimate(&peak.spent)).map(|(all, estimate)| [all, vec![estimate]].concat());
            is_loose |= estimator.is_loose.get();
        }
        let node = &self.plan.nodes[self.component[0]];
        let estimates = estimates.map(|all| undominated(all, &|input| node.procedure.extent(input)));
        let direct = estimates
            .as_ref()
            .filter(|all| all.len() == 1 && (!is_loose || all[0].degree() == 0))
            .and_then(|only| self.accepts(session, only.clone()));
        let found = direct.or_else(|| self.by_templates(session, &peaks)).or_else(|| {
            let all = estimates?;
            let bare = (is_loose && all.len() == 1).then(|| self.accepts(session, all.clone())).flatten();
            bare.or_else(|| self.accepts(session, vec![greatest(&[all, vec![Term::zero()]].concat())]))
        });
        let found = found.or_else(|| self.verbatim(session, &peaks))?;
        if found.shape.is_none() {
            self.inherit_atoms(session, &peaks, &found.bounds[0]);
        }
        Some(found)
    }

    /// The greatest of the peaks as they stand, quotients and all. It is the least readable, so it comes last.
    fn verbatim(&self, session: &mut Session, peaks: &[Peak]) -> Option<Found> {
        let node = &self.plan.nodes[self.component[0]];
        let is_kept = |atom: &Atom| {
            !Term::atom(atom.clone()).mentions(|variable| !node.is_input(variable))
                && atom.application().is_none_or(|applied| !matches!(applied.operation, Operation::IfElse(_)))
        };
        let estimate =
            |peak: &Peak| Estimator::new(&peak.hypotheses, is_kept).charging(session.budget).estimate(&peak.spent);
        let all = peaks.iter().map(estimate).chain([Some(Term::zero())]).collect::<Option<Vec<Term>>>()?;
        self.accepts(session, vec![greatest(&undominated(all, &|input| node.procedure.extent(input)))])
    }

    /// A guessed bound is multiplied out, which hides blocks such as `n - i` that its callers need.
    fn inherit_atoms(&self, session: &mut Session, peaks: &[Peak], bound: &Term) {
        let node = &self.plan.nodes[self.component[0]];
        if !node.is_root && bound.degree() > 0 {
            let blocks = self
                .collect(session, peaks, Selection { metrics: Metrics::All, is_generous: false })
                .0
                .blocks()
                .remove(0);
            session
                .atoms
                .entry(node.procedure.name.clone())
                .or_default()
                .extend(blocks.into_iter().map(|block| block.term));
        }
    }
}

/// The terms that no other plainly exceeds.
pub fn undominated(terms: Vec<Term>, extent: &dyn Fn(Variable) -> Extent) -> Vec<Term> {
    let mut kept: Vec<Term> = Vec::new();
    for term in terms {
        if !kept.iter().any(|other| (other - &term).is_plainly_natural(extent)) {
            kept.retain(|other| !(&term - other).is_plainly_natural(extent));
            kept.push(term);
        }
    }
    kept
}
