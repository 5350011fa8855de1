//! Says why a function has no bound, and which conditions on its inputs might give it one.

use super::claims::owner;
use crate::arith::{Formula, Term, Variable, is_contradictory};
use crate::base::name::Name;
use crate::compile::metrics::Origin;
use crate::compile::operator::{Call, Guard, Role, Step};
use crate::facts::NodeId;
use crate::proof::Sides;
use crate::proof::printing::{Decision, Subject};
use crate::search::estimate::Estimator;
use crate::search::plan::{Node, Plan, Route, calls};
use crate::search::session::Session;

pub struct Reason {
    pub text: String,
    /// The call or loop, if it stands in the function itself.
    pub culprit: Option<NodeId>,
}

/// The first obstacle in the first component without a bound that the root reaches.
pub fn find(session: &Session, plan: &Plan, root: usize, decisions: &[(Name, Decision)]) -> Reason {
    let function = &plan.nodes[root].procedure.name;
    let mut reached = vec![root];
    for component in plan.order.iter().rev().filter(|component| !component.is_empty()) {
        if component.iter().any(|node| reached.contains(node)) {
            reached.extend(
                plan.routes(component)
                    .flat_map(|route| route.variant.targets.values().copied())
                    .chain(component.iter().copied()),
            );
        }
    }
    let is_unbounded =
        |node: &usize| session.bounds(&plan.nodes[*node].procedure, &plan.nodes[*node].guard, 0).is_empty();
    let component = plan
        .order
        .iter()
        .find(|component| reached.contains(&component[0]) && component.iter().any(is_unbounded))
        .map_or(&[][..], Vec::as_slice);
    let mut routes: Vec<Route> = plan.routes(component).collect();
    routes.sort_by_key(|route| owner(&route.node.procedure.name) != &**function);
    let located = |route: &Route, node: NodeId, text: String| match owner(&route.node.procedure.name) {
        holder if holder == &**function => Reason { text, culprit: Some(node) },
        holder => Reason { text: format!("in `{holder}`, {text}"), culprit: None },
    };
    let obstacle = routes.iter().find_map(|route| {
        obstacle(session, plan, component, *route, decisions).map(|(node, text)| located(route, node, text))
    });
    let recursion = || {
        let inner = routes.iter().flat_map(|route| route.inner_calls(component).map(move |(_, call, _)| (route, call)));
        let role = |call: &Call| session.procedure(&call.callee).role;
        let has_loop = inner.clone().any(|(_, call)| role(call) == Role::Loop);
        // A loop around a recursive call has no bound either, however plainly it counts its rounds.
        let (route, call) = inner.min_by_key(|(_, call)| (role(call) != Role::Function, role(call) == Role::Join))?;
        let through = if has_loop { " that pass through a loop" } else { "" };
        let callee = session.procedure(&call.callee);
        let varies = |route: &Route| {
            route.clause.steps.iter().any(|step| matches!(step, Step::Charge(_)) && step.spent(0).degree() > 0)
        };
        let or_cost = if routes.iter().any(varies) { ", or what they cost" } else { "" };
        Some(match callee.role {
            Role::Loop => {
                located(route, callee.node, format!("nothing was found that limits the rounds of the loop{or_cost}"))
            }
            _ => located(
                route,
                call.node,
                format!(
                    "nothing was found that limits the recursive calls of `{}`{through}{or_cost}",
                    owner(&call.callee)
                ),
            ),
        })
    };
    obstacle.or_else(recursion).unwrap_or(Reason {
        text: "no formula in the sizes of its inputs was found to cover its cost".to_owned(),
        culprit: None,
    })
}

fn obstacle(
    session: &Session,
    plan: &Plan,
    component: &[usize],
    route: Route,
    decisions: &[(Name, Decision)],
) -> Option<(NodeId, String)> {
    let known = route.assumptions(session, plan, route.clause.steps.len(), Sides::default());
    let estimator = Estimator::over_first(route.node.procedure.inputs.len(), &known);
    let unlimited = |what: String, amount: &Term| {
        let is_free = |variable: &Variable| {
            !route.node.is_input(*variable) && estimator.estimate(&Term::variable(*variable)).is_none()
        };
        let size = &route.clause.variables
            [amount.variables().into_iter().find(is_free).filter(|_| estimator.estimate(amount).is_none())? as usize];
        let source = route
            .clause
            .calls()
            .find(|call| call.results.clone().any(|result| route.clause.variables[result as usize] == *size));
        Some(match source {
            Some(call) => format!(
                "{what} depends on the result of `{}`, which has no known bound; an `ensures` there may give one",
                owner(&call.callee)
            ),
            None => format!(
                "{what} depends on `{}`, which no size of the inputs limits; if it is a field, declare a metric that covers it",
                size.label()
            ),
        })
    };
    for (step, call) in calls(route.clause) {
        let is_unmet = |(function, decision): &(Name, Decision)| {
            &**function == owner(&route.node.procedure.name)
                && decision.node == call.node
                && matches!(decision.subject, Subject::Requires(_))
                && decision.doubt.is_some()
        };
        if decisions.iter().any(is_unmet) {
            return Some((call.node, format!("the call of `{}` is not shown to meet its requires", call.callee)));
        }
        if route.inner_calls(component).all(|(inner, ..)| inner != step) {
            let what = if call.callee.contains('#') {
                "the cost of the loop".to_owned()
            } else {
                format!("the cost of the call of `{}`", call.callee)
            };
            let text = match route.callee_bounds(session, plan, step, call, 0).first() {
                None => Some(format!("it calls `{}`, which has no bound", call.callee)),
                Some(bound) => unlimited(what, &bound.at(&call.arguments)),
            };
            if let Some(text) = text {
                return Some((call.node, text));
            }
        }
    }
    let mut charges = route.clause.steps.iter().filter(|step| matches!(step, Step::Charge(_)));
    charges
        .find_map(|step| unlimited("a charge".to_owned(), &step.spent(0)))
        .map(|text| (route.node.procedure.node, text))
}

/// Conditions to try: a side of each inequation that is tested, what callees need, and signs of the integers.
pub fn conditions(session: &Session, plan: &Plan, root: &Node) -> Vec<Formula> {
    let procedure = &root.procedure;
    let mut found: Vec<Formula> = Vec::new();
    let mut sides = |clause: &crate::compile::operator::Clause, arguments: &[Term]| {
        let tested =
            clause.guards().filter(|(kind, _)| *kind == Guard::Source).filter_map(|(_, guard)| guard.as_disequality());
        for difference in
            tested.filter(|difference| !difference.mentions(|variable| variable as usize >= arguments.len()))
        {
            found
                .extend([-&difference, difference].iter().rev().map(|side| Formula::non_negative(&side.at(arguments))));
        }
    };
    procedure.clauses.iter().for_each(|clause| sides(clause, &crate::search::plan::inputs(procedure)));
    let root_calls = || procedure.clauses.iter().flat_map(|clause| clause.calls());
    for call in root_calls().filter(|call| call.callee != procedure.name) {
        let inner = plan
            .nodes
            .iter()
            .filter(|node| node.procedure.name == call.callee)
            .flat_map(|node| &node.procedure.clauses);
        inner.for_each(|clause| sides(clause, &call.arguments));
    }
    for call in root_calls() {
        let guards = session
            .theory
            .summary(&call.callee)
            .into_iter()
            .flat_map(|summary| summary.facts.iter().map(|fact| &fact.guard));
        found.extend(guards.chain([session.theory.requires(&call.callee)]).map(|guard| guard.at(&call.arguments)));
    }
    let integers = || {
        (0..)
            .zip(&procedure.inputs)
            .filter(|(_, size)| size.metric.origin == Origin::Integer)
            .map(|(input, _)| Term::variable(input))
    };
    for least in [0, 1] {
        found.extend(integers().take(4).map(|input| Formula::non_negative(&input.plus(-least))));
    }
    found.extend([0, 1].map(|least| Formula::all(integers().map(|input| Formula::non_negative(&input.plus(-least))))));
    let mut kept: Vec<Formula> = Vec::new();
    for condition in found.into_iter().filter(|condition| !condition.mentions(|variable| !root.is_input(variable))) {
        let mut is_writable = true;
        condition.visit(&mut |atom| is_writable &= procedure.is_writable(atom));
        let guard = Formula::all([root.guard.clone(), condition]);
        if is_writable
            && guard != root.guard
            && !kept.contains(&guard)
            && !is_contradictory([&guard, &procedure.feasible])
        {
            kept.push(guard);
        }
    }
    kept
}
