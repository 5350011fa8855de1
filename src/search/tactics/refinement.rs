//! Tactics that solve a group again in another plan: unfolded, split into versions, or under a stronger guard.

use super::cost::{self, Effort};
use super::{Search, contexts, presentation, relations, reshaping, results, strides};
use crate::arith::{Formula, Operation, Term};
use crate::base::budget::Cap;
use crate::base::name::Name;
use crate::compile::operator::{Call, Procedure};
use crate::search::plan::{Node, Partition, Plan, Route, inputs};
use crate::search::quotients::has_quotient;
use crate::search::session::Session;

const CONDITIONS: Cap = Cap(10, "conditions that are tried on one function");
const CONDITION_WORK: Cap = Cap(1_500_000, "units of work under one condition");
const HURRIED_CONDITIONS: Cap = Cap(400_000, "units of work on all conditions");

/// Solves a plan callees first, and stops at the first failure if there is one root. Gives it if every root has a bound.
fn solve(session: &mut Session, roots: &[(Name, Formula)], cells: Option<Partition>, effort: Effort) -> Option<Plan> {
    let mut plan = Plan::new(session, roots, cells)?;
    contexts::infer(session, &mut plan);
    let needs_results = cells.is_some() && plan.uses_results();
    for component in plan.order.iter().filter(|_| needs_results) {
        relations::infer(session, &plan, component);
        results::infer(session, &plan, component);
    }
    for component in &plan.order {
        cost::bound(session, &plan, component, effort, cells.is_some());
        (roots.len() > 1 || plan.nodes[component[0]].is_bounded(session)).then_some(())?;
    }
    Some(plan).filter(|plan| plan.roots().all(|root| root.is_bounded(session)))
}

fn refine(session: &mut Session, search: &mut Search, cells: Option<Partition>, effort: Effort) {
    if let Some(plan) = solve(session, &search.roots, cells, effort) {
        (search.plan, search.found, search.is_refined) = (plan, Vec::new(), true);
    }
}

/// Whether every root has a bound, and a procedure that the partition divides has none of this degree.
fn may_tighten(search: &Search, session: &Session, degree: usize, partition: Partition) -> bool {
    let is_steep = |node: &Node| node.bounds(session, 0).iter().all(|bound| bound.degree() > degree);
    !search.is_inlined
        && !search.is_open(session)
        && search.plan.order.iter().any(|component| search.plan.is_recursive(component))
        && search.plan.nodes.iter().any(|node| is_steep(node) && partition(&node.procedure).len() > 1)
}

/// A bound that is more than linear may fall once each flag is known to go with what it was computed from.
pub fn may_tighten_by_flags(search: &Search, session: &Session) -> bool {
    may_tighten(search, session, 1, &|procedure| reshaping::cells(procedure, 0, session.budget))
}

pub fn tighten_by_flags(session: &mut Session, search: &mut Search) {
    let budget = session.budget;
    solve(session, &search.roots, Some(&|procedure| reshaping::cells(procedure, 0, budget)), Effort::Quick);
}

/// A linear bound may fall once a remainder is known to be of the larger number.
pub fn may_tighten_by_order(search: &Search, session: &Session) -> bool {
    may_tighten(search, session, 0, &reshaping::by_remainder)
}

pub fn tighten_by_order(session: &mut Session, search: &mut Search) {
    let by_order = |session: &mut Session, roots: &[(Name, Formula)]| {
        solve(session, roots, Some(&reshaping::by_remainder), Effort::Quick).is_some()
    };
    by_order(session, &search.roots);
    // As a root, a loop has its first round to itself, and after that neither number is above the divisor.
    let is_peeled = |node: &&Node| !node.is_root && reshaping::by_remainder(&node.procedure).len() > 1;
    if session.theory.is_translated() {
        tighten(session, &search.plan, |session, component, is_behind| {
            let peeled = component.iter().map(|node| &search.plan.nodes[*node]).filter(is_peeled);
            let roots = Vec::from_iter(peeled.map(|node| (node.procedure.name.clone(), node.guard.clone())));
            !roots.is_empty() && by_order(session, &roots) || is_behind && again(session, &search.plan, component)
        });
    }
}

/// Runs a job on each component, callees first. It says whether it found a bound, and is told whether a callee did.
fn tighten(session: &mut Session, plan: &Plan, job: impl Fn(&mut Session, &[usize], bool) -> bool) {
    let mut is_tightened = vec![false; plan.nodes.len()];
    for component in &plan.order {
        let is_behind = plan.routes(component).flat_map(|it| it.variant.targets.values()).any(|it| is_tightened[*it]);
        let is_found = job(session, component, is_behind);
        component.iter().for_each(|node| is_tightened[*node] = is_found);
    }
}

fn again(session: &mut Session, plan: &Plan, component: &[usize]) -> bool {
    cost::bound(session, plan, component, Effort::Quick, true)[0].is_some()
}

/// Whether a route divides by a variable, moves an input by one, or calls something whose bound has a quotient.
fn divides(session: &Session, component: &[usize], route: Route) -> bool {
    let (own, mut is_found) = (inputs(&route.node.procedure), has_quotient(&route.clause.total(0)));
    route.clause.guards().for_each(|(_, guard)| guard.each_term(&mut |term| is_found |= has_quotient(term)));
    let strides = |call: &Call| {
        let is_stride = |(argument, input): (&Term, &Term)| {
            input.as_variable().is_some_and(|input| argument.mentions(|it| it == input))
                && argument.variables().len() > 1
                && !argument.applies(|operation| *operation != Operation::Min && *operation != Operation::Max)
                && !argument.mentions(|variable| !route.node.is_input(variable))
        };
        call.arguments.iter().zip(&own).any(is_stride)
    };
    let passes = |call: &Call| {
        let (count, cost) = (call.arguments.len(), call.arguments.len() + call.results.len());
        call.arguments.iter().any(has_quotient)
            || session.theory.ceilings(&call.callee, cost as _, count).any(|(_, bound)| has_quotient(&bound))
    };
    is_found || route.clause.calls().any(passes) || route.inner_calls(component).any(|(_, call, _)| strides(call))
}

/// The first bounds stay, for the callers that can do nothing with a quotient.
pub fn tighten_by_quotients(session: &mut Session, search: &mut Search) {
    session.keeps_quotients = true;
    tighten(session, &search.plan, |session, component, is_behind| {
        (is_behind || search.plan.routes(component).any(|route| divides(session, component, route)))
            && again(session, &search.plan, component)
    });
    session.keeps_quotients = false;
}

pub fn unfold(session: &mut Session, search: &mut Search) {
    if reshaping::chain(session, &search.roots) {
        thoroughly(session, search);
    }
}

pub fn thoroughly(session: &mut Session, search: &mut Search) {
    refine(session, search, None, Effort::Thorough);
}

pub fn by_strides(session: &mut Session, search: &mut Search) {
    if session.theory.procedures().values().any(|procedure| strides::cell(procedure) != [Formula::True]) {
        refine(session, search, Some(&strides::cell), Effort::Quick);
    }
}

/// Splits each procedure by its flags and by this many of its tests, unless that makes no new version.
pub fn split<const TESTS: usize>(session: &mut Session, search: &mut Search) {
    let (budget, procedures) = (session.budget, session.theory.procedures());
    let cells = |procedure: &Procedure| reshaping::cells(procedure, TESTS, budget);
    let count: usize = procedures.values().map(|procedure| cells(procedure).len()).sum();
    if !search.splits.contains(&count) && (TESTS > 0 || count > procedures.len()) {
        refine(session, search, Some(&cells), if TESTS == 0 { Effort::Thorough } else { Effort::Quick });
    }
    search.splits.push(count);
}

/// For each root without a bound, shows the first under a stronger condition that is found and is not trivial.
pub fn under_conditions(session: &mut Session, search: &mut Search) {
    let budget = session.budget;
    let _scope = session.is_hurried.then(|| budget.scope(HURRIED_CONDITIONS));
    // A condition under which nothing is called says nothing of the function.
    let calls_something = |plan: &Plan| plan.routes(&[0]).any(|route| route.clause.has_calls());
    search.conditions.retain(|(root, _)| !search.plan.nodes[*root].is_bounded(session));
    for (root, guards) in search.conditions.drain(..) {
        let plan = budget.first(CONDITIONS, guards).find_map(|guard| {
            let (root, _scope) = ((search.roots[root].0.clone(), guard), budget.scope(CONDITION_WORK));
            solve(session, &[root], Some(&|_| vec![Formula::True]), Effort::Quick).filter(calls_something)
        });
        plan.inspect(|plan| drop(presentation::show_cost(session, &plan.nodes[0])));
    }
}
