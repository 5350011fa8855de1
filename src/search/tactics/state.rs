//! What the tactics on one group share, and the tactics that are one pass over its plan.

use std::collections::BTreeMap;

use super::cost::{self, Effort, Found};
use super::{lower, presentation, reasons, reshaping, termination};
use crate::arith::{Extent, Formula, Growth, Term};
use crate::base::name::Name;
use crate::compile::operator::{ClaimKind, Clause, Operator};
use crate::facts::NodeId;
use crate::proof::{Doubt, Fact, Theory};
use crate::search::plan::Plan;
use crate::search::reason::Reason;
use crate::search::session::Session;

#[derive(Default)]
pub struct Search<'a> {
    pub(super) operators: &'a [&'a Operator],
    /// The functions in which runs start, each with its `requires`.
    pub(super) roots: Vec<(Name, Formula)>,
    pub(super) plan: Plan,
    /// What bounds each counter of each component of the plan.
    pub(super) found: Vec<Vec<Option<Found>>>,
    pub(super) claims: Vec<Pending>,
    /// Whether the private functions were unfolded before all else.
    pub(super) is_inlined: bool,
    /// Whether the plan is a finer one than the first.
    pub(super) is_refined: bool,
    has_inner_calls: bool,
    /// Whether the first search for cost ran out of work.
    ran_out: bool,
    /// The number of versions in each split that was tried.
    pub(super) splits: Vec<usize>,
    /// The stronger guards to try on each root that has no bound.
    pub(super) conditions: Vec<(usize, Vec<Formula>)>,
    pub doubts: BTreeMap<(Name, NodeId), Doubt>,
    pub reasons: BTreeMap<Name, Reason>,
}

/// A part of a claim that is not proved yet.
pub struct Pending {
    pub node: NodeId,
    pub fact: Fact,
    /// Whether its claim speaks of cost.
    pub counts: bool,
    pub is_inductive: bool,
}

fn pending(theory: &Theory, operators: &[&Operator]) -> Vec<Pending> {
    let mut pending = Vec::new();
    for (function, claim) in operators.iter().flat_map(|it| it.claims.iter().map(|claim| (it.function(), claim))) {
        let counts = claim.kind.formula().is_some_and(|formula| formula.mentions(|it| it >= function.first_counter()));
        let is_inductive = matches!(claim.kind, ClaimKind::Holds(_));
        pending.extend(theory.parts(&function.name, claim).into_iter().map(|fact| Pending {
            node: claim.node,
            fact,
            counts,
            is_inductive,
        }));
    }
    pending
}

impl<'a> Search<'a> {
    pub fn new(session: &Session, operators: &'a [&'a Operator]) -> Search<'a> {
        let entries = operators.iter().filter(|operator| session.theory.is_entry(&operator.function().name));
        let roots = entries.map(|operator| (operator.function().name.clone(), operator.precondition())).collect();
        let mut search = Search { operators, roots, claims: pending(&session.theory, operators), ..Search::default() };
        search.replan(session);
        search
    }

    fn replan(&mut self, session: &Session) {
        let procedures = session.theory.procedures();
        let mut calls = procedures.values().flat_map(|procedure| &procedure.clauses).flat_map(Clause::calls);
        self.has_inner_calls = calls.any(|call| procedures.contains_key(&call.callee));
        self.plan = Plan::new(session, &self.roots, None).unwrap_or_default();
    }

    /// Runs a job on each component, callees first.
    pub(super) fn each(&self, session: &mut Session, job: fn(&mut Session, &Plan, &[usize])) {
        self.plan.order.iter().for_each(|component| job(session, &self.plan, component));
    }

    fn has_private(&self) -> bool {
        self.roots.len() < self.operators.len()
    }

    /// Verdicts speak of the clauses as they were compiled, so a group with contracts is left as it is.
    pub(super) fn may_inline(&self, session: &Session) -> bool {
        self.has_private() && self.operators.iter().all(|it| it.claims.is_empty()) && !self.has_preconditions(session)
    }

    /// A transition system does nothing with results.
    pub(super) fn needs_results(&self) -> bool {
        !self.has_private() || self.plan.uses_results()
    }

    /// Whether some function runs and spends just as its clauses say, which a translated one does not.
    pub(super) fn is_exact(&self) -> bool {
        self.operators.iter().any(|operator| !operator.is_translated())
    }

    pub fn is_hurried(&self) -> bool {
        self.operators.iter().all(|operator| operator.is_hurried)
    }

    pub fn is_cut_short(&self) -> bool {
        self.ran_out && self.is_hurried()
    }

    pub(super) fn has_claims(&self) -> bool {
        !self.claims.is_empty()
    }

    pub(super) fn has_preconditions(&self, session: &Session) -> bool {
        self.operators.iter().any(|operator| !session.theory.preconditions(&operator.function().name).is_empty())
    }

    /// Whether some root has no bound.
    pub(super) fn is_open(&self, session: &Session) -> bool {
        self.plan.roots().any(|root| !root.is_bounded(session))
    }

    pub(super) fn may_refine(&self, session: &Session) -> bool {
        self.has_inner_calls && self.is_open(session)
    }

    /// Without branching recursion, an exponential bound mostly hides phases that a split would tell apart.
    pub(super) fn may_split(&self, session: &Session) -> bool {
        let is_exponential = |bound: &Term| Growth::of(bound, &|_| Extent::Signed).exponential.is_some();
        self.may_refine(session)
            || self.has_inner_calls
                && self.plan.roots().any(|root| root.bounds(session, 0).iter().all(is_exponential))
                && self.plan.order.iter().all(|component| self.plan.branching(component) <= 1)
    }

    pub(super) fn ends(&self, session: &Session) -> bool {
        self.roots.iter().all(|(root, _)| termination::is_known(session, root))
    }

    fn found(&self, component: usize, counter: usize) -> Option<&Found> {
        self.found.get(component)?[counter].as_ref()
    }
}

pub fn inline(session: &mut Session, search: &mut Search) {
    search.is_inlined = reshaping::chain(session, &search.roots);
    search.replan(session);
}

pub fn bound_costs(session: &mut Session, search: &mut Search) {
    let (plan, effort) = (&search.plan, if search.is_inlined { Effort::Quick } else { Effort::Thorough });
    search.found = plan.order.iter().map(|component| cost::bound(session, plan, component, effort, false)).collect();
    search.ran_out = session.budget.is_spent();
}

/// The reasons are found in the first plan, which is nearest to the source.
pub fn diagnose(session: &mut Session, search: &mut Search) {
    let doubted = |name: &'_ Name| {
        let decisions = session.theory.decisions(name, None, &|_| Doubt::default()).into_iter();
        decisions.filter(|it| it.doubt.is_some()).map(|it| (name.clone(), it.node)).collect::<Vec<(Name, NodeId)>>()
    };
    let unmet: Vec<(Name, NodeId)> = search.operators.iter().flat_map(|it| doubted(&it.function().name)).collect();
    for (position, root) in search.plan.roots().enumerate().filter(|(_, root)| !root.is_bounded(session)) {
        search.conditions.push((position, reasons::conditions(session, &search.plan, root)));
        let reason = match (!search.ran_out || search.is_hurried())
            .then(|| reasons::find(session, &search.plan, position, &unmet))
        {
            Some(Reason::Blocked { holder, blocker, .. }) if search.is_inlined => {
                Reason::Blocked { holder, node: None, blocker }
            }
            found => found.unwrap_or(Reason::OutOfWork),
        };
        search.reasons.insert(root.procedure.name.clone(), reason);
    }
}

pub fn bound_from_below(session: &mut Session, search: &mut Search) {
    for counter in 0..session.theory.counters() {
        for (position, component) in search.plan.order.iter().enumerate() {
            lower::infer(session, &search.plan, component, counter, search.found(position, counter));
        }
    }
}

pub fn prove_termination(session: &mut Session, search: &mut Search) {
    for (position, component) in search.plan.order.iter().enumerate() {
        termination::infer(session, &search.plan, component, search.found(position, 0));
    }
}

pub fn present(session: &mut Session, search: &mut Search) {
    for root in search.plan.roots() {
        if let Some(bound) = presentation::show_cost(session, root).filter(|_| !session.budget.is_spent()) {
            let is_builtin = bound.mentions(|input| root.procedure.inputs[input as usize].metric.is_hidden_builtin());
            search.reasons.insert(root.procedure.name.clone(), Reason::Unwritable { bound, is_builtin });
        }
        presentation::show_returns(session, root, search.is_exact());
    }
}
