//! The order in which the searches run on a group, and what is tried again when one fails.

pub mod claims;
mod contexts;
mod cost;
mod expected;
mod lower;
mod presentation;
mod reasons;
mod relations;
mod reshaping;
mod results;
mod strides;
mod termination;

use std::collections::BTreeMap;

use self::claims::{Claims, requirements};
use self::cost::CostSearch;
use self::reasons::Reason;
use crate::arith::{Formula, Notation, Variable};
use crate::base::limits::GROUP_WORK;
use crate::base::name::Name;
use crate::compile::operator::{Clause, Operator};
use crate::facts::FunctionKind;
use crate::proof::printing::Decision;
use crate::search::plan::{Node, Partition, Plan};
use crate::search::session::Session;

#[derive(Default)]
pub struct Outcome {
    pub decisions: Vec<(Name, Decision)>,
    /// For the functions without a bound, unless the work ran out first.
    pub reasons: BTreeMap<Name, Reason>,
}

/// The work kept back so that what was found can still be shown.
const RESERVE: i64 = GROUP_WORK / 10;
/// The work of one attempt under a stronger condition, and how many are made.
const CONDITIONS: (i64, usize) = (GROUP_WORK / 100, 10);

type Roots = Vec<(Name, Formula)>;

pub fn run(session: &mut Session, operators: &[&Operator]) -> Outcome {
    let has_contracts = operators.iter().any(|operator| {
        !operator.claims.is_empty()
            || operator
                .procedures
                .iter()
                .flat_map(|procedure| &procedure.clauses)
                .flat_map(Clause::calls)
                .filter_map(|call| session.theory.summary(&call.callee))
                .any(|callee| callee.is_opaque || callee.requires != Formula::True)
    });
    let is_root = |operator: &&&Operator| operator.kind == FunctionKind::Public || !operator.claims.is_empty();
    let roots: Roots = operators
        .iter()
        .filter(is_root)
        .map(|operator| (operator.function().name.clone(), operator.precondition()))
        .collect();
    let names: Vec<Name> = roots.iter().map(|(name, _)| name.clone()).collect();
    let held = session.budget.restrict(GROUP_WORK - RESERVE);
    let is_chained = roots.len() < operators.len() && !has_contracts && reshaping::chain(session, &names);
    let (mut claims, mut outcome) = (Claims::of(operators), Outcome::default());
    let Some(mut plan) = Plan::new(session, &roots, None) else { return outcome };
    let is_cheap = !uses_results(&plan) && roots.len() < operators.len();
    if !is_cheap {
        plan.order.iter().for_each(|component| relations::infer(session, &plan, component));
    }
    contexts::infer(session, &mut plan);
    if !is_cheap {
        plan.order.iter().for_each(|component| results::infer(session, &plan, component));
    }
    claims.attempt(session, false);
    let attempt_held = session.budget.restrict(GROUP_WORK / 3);
    let found: Vec<_> =
        plan.order.iter().map(|component| bound_counters(session, &plan, component, !is_chained, false)).collect();
    let ran_out = session.budget.is_spent();
    session.budget.release(attempt_held);
    session.budget.release(held);
    claims.attempt(session, true);
    outcome.decisions = if is_chained { Vec::new() } else { requirements(session, &plan) };
    let is_open = |session: &Session, root: &Node| session.bounds(&root.procedure, &root.guard, 0).is_empty();
    for (position, root) in
        plan.nodes.iter().enumerate().filter(|(_, node)| node.is_root && !ran_out && is_open(session, node))
    {
        let reason = reasons::find(session, &plan, position, &outcome.decisions);
        outcome
            .reasons
            .insert(root.procedure.name.clone(), Reason { culprit: reason.culprit.filter(|_| !is_chained), ..reason });
    }
    let extras_held = session.budget.restrict(RESERVE / 2);
    for (component, upper) in plan.order.iter().zip(&found) {
        lower::infer(session, &plan, component, 0, upper[0].as_ref());
        termination::infer(session, &plan, component, upper[0].as_ref());
    }
    for (component, upper) in plan.order.iter().zip(&found) {
        (1..upper.len()).for_each(|counter| lower::infer(session, &plan, component, counter, upper[counter].as_ref()));
    }
    session.budget.release(extras_held);
    let held = session.budget.withhold(RESERVE);
    plan.order.iter().for_each(|component| expected::infer(session, &plan, component));
    let open: Vec<&Node> = plan.nodes.iter().filter(|node| node.is_root && is_open(session, node)).collect();
    let conditions: Vec<Vec<Formula>> = open.iter().map(|root| reasons::conditions(session, &plan, root)).collect();
    if !open.is_empty() {
        persist(session, &roots, &names, is_chained);
    } else if !is_chained {
        improve(session, &plan, &roots);
    }
    for (root, conditions) in
        open.into_iter().zip(conditions).filter(|(root, _)| !is_chained && is_open(session, root)).collect::<Vec<_>>()
    {
        under_conditions(session, &root.procedure.name, conditions);
    }
    session.budget.release(held);
    if !claims.are_settled() {
        claims.attempt(session, true);
    }
    outcome.decisions.extend(claims.decisions());
    for root in plan.nodes.iter().filter(|node| node.is_root) {
        if let Some(hidden) = presentation::show_cost(session, root).filter(|_| !session.budget.is_spent()) {
            let name = |input: Variable| root.procedure.inputs[input as usize].label();
            let bound = Notation(&name).term(&hidden);
            let text = format!(
                "its cost is at most {bound}, {}",
                if bound.contains("#size(") || bound.contains("#depth(") {
                    "in a built-in that the project's own definition hides; declare a metric, or rename that"
                } else {
                    "which needs a metric of a field or constructor; declare one"
                }
            );
            outcome.reasons.insert(root.procedure.name.clone(), Reason { text, culprit: None });
        }
        presentation::show_returns(session, root);
    }
    outcome
}

/// Whether anything but returning is done with a result. In a transition system nothing is.
fn uses_results(plan: &Plan) -> bool {
    let is_tail = |clause: &Clause| {
        clause.calls().count() <= 1
            && clause.calls().all(|call| {
                !clause.guards().any(|(_, guard)| guard.mentions(|variable| call.results.contains(&variable)))
                    && !clause.total(0).mentions(|variable| call.results.contains(&variable))
            })
    };
    let gives_constant = |clause: &Clause| {
        clause.calls().next().is_some() || clause.outputs.iter().flatten().all(|output| output.degree() == 0)
    };
    !plan.nodes.iter().flat_map(|node| &node.procedure.clauses).all(|clause| is_tail(clause) && gives_constant(clause))
}

/// Bounds every counter that has no bound yet, and with `repeats`, `cost` anyway. Gives what was found for each.
fn bound_counters(
    session: &mut Session,
    plan: &Plan,
    component: &[usize],
    is_persistent: bool,
    repeats: bool,
) -> Vec<Option<cost::Found>> {
    let found = (0..session.theory.counters).rev().map(|counter| {
        let is_known = component
            .iter()
            .all(|node| !session.bounds(&plan.nodes[*node].procedure, &plan.nodes[*node].guard, counter).is_empty());
        if is_known && !(repeats && counter == 0) {
            None
        } else {
            CostSearch { plan, component, counter, is_persistent }.run(session)
        }
    });
    let mut found: Vec<_> = found.collect();
    found.reverse();
    found
}

/// Solves a plan callees first, and stops at the first failure if there is one root. Says whether every root has a bound.
fn solve_plan(
    session: &mut Session,
    roots: &[(Name, Formula)],
    cells: Option<Partition>,
    is_persistent: bool,
) -> Option<Plan> {
    let mut plan = Plan::new(session, roots, cells)?;
    contexts::infer(session, &mut plan);
    let is_bounded = |session: &Session, node: &Node| !session.bounds(&node.procedure, &node.guard, 0).is_empty();
    if cells.is_some() && uses_results(&plan) {
        for component in &plan.order {
            relations::infer(session, &plan, component);
            results::infer(session, &plan, component);
        }
    }
    for component in &plan.order {
        bound_counters(session, &plan, component, is_persistent, cells.is_some());
        (roots.len() > 1 || is_bounded(session, &plan.nodes[component[0]])).then_some(())?;
    }
    plan.nodes.iter().filter(|node| node.is_root).all(|node| is_bounded(session, node)).then_some(plan)
}

/// A bound that is more than linear may fall once each flag is known to go with what it was computed from, and a
/// linear one once a remainder is known to be of the larger number.
fn improve(session: &mut Session, plan: &Plan, roots: &Roots) {
    let refinements: [(usize, Partition); 2] =
        [(1, &|procedure| reshaping::cells(procedure, 0)), (0, &reshaping::by_remainder)];
    for (degree, partition) in refinements.into_iter().filter(|_| plan.order.iter().any(|it| plan.is_recursive(it))) {
        let is_steep =
            |node: &Node| session.bounds(&node.procedure, &node.guard, 0).iter().all(|it| it.degree() > degree);
        if plan.nodes.iter().any(|node| is_steep(node) && partition(&node.procedure).len() > 1) {
            let held = session.budget.restrict(GROUP_WORK / 10);
            solve_plan(session, roots, Some(partition), false);
            session.budget.release(held);
        }
    }
}

/// What limited the cost in a finer plan may show an end too.
fn prove_ending_again(session: &mut Session, plan: &Plan) {
    if plan.nodes.iter().any(|node| node.is_root && !termination::is_known(session, &node.procedure.name)) {
        let held = session.budget.restrict(RESERVE / 2);
        plan.order.iter().for_each(|component| termination::infer(session, plan, component, None));
        session.budget.release(held);
    }
}

/// Tries again with the procedures chained, and then split by more and more of their tests.
fn persist(session: &mut Session, roots: &Roots, names: &[Name], was_chained: bool) {
    let is_hopeless = session
        .theory
        .procedures
        .values()
        .flat_map(|procedure| &procedure.clauses)
        .flat_map(Clause::calls)
        .all(|call| !session.theory.procedures.contains_key(&call.callee));
    let has_changed = !is_hopeless && !was_chained && reshaping::chain(session, names);
    let attempt = |session: &mut Session, cells: Option<Partition>, is_persistent: bool| {
        let held = session.budget.restrict(GROUP_WORK / 5);
        let solved = solve_plan(session, roots, cells, is_persistent);
        session.budget.release(held);
        solved.inspect(|plan| prove_ending_again(session, plan)).is_some()
    };
    if is_hopeless || has_changed && attempt(session, None, true) {
        return;
    }
    let has_strides = session.theory.procedures.values().any(|procedure| strides::cell(procedure) != [Formula::True]);
    if has_strides && attempt(session, Some(&strides::cell), false) {
        return;
    }
    let mut tried = Vec::new();
    for most_tests in [0, 1, 3] {
        let count: usize =
            session.theory.procedures.values().map(|procedure| reshaping::cells(procedure, most_tests).len()).sum();
        let is_new = !tried.contains(&count) && (most_tests > 0 || count > session.theory.procedures.len());
        if is_new && attempt(session, Some(&|procedure| reshaping::cells(procedure, most_tests)), most_tests == 0) {
            return;
        }
        tried.push(count);
    }
    if was_chained {
        attempt(session, None, true);
    }
}

/// Shows the first bound under a stronger condition that is found and is not trivial.
fn under_conditions(session: &mut Session, function: &Name, conditions: Vec<Formula>) {
    for guard in conditions.into_iter().take(CONDITIONS.1) {
        let held = session.budget.restrict(CONDITIONS.0);
        let plan = solve_plan(session, &[(function.clone(), guard)], Some(&|_| vec![Formula::True]), false);
        session.budget.release(held);
        // A condition under which nothing is called says nothing of the function.
        let calls_something = |plan: &Plan| plan.routes(&[0]).any(|route| route.clause.calls().next().is_some());
        if let Some(plan) = plan.filter(calls_something) {
            presentation::show_cost(session, &plan.nodes[0]);
            return;
        }
    }
}
