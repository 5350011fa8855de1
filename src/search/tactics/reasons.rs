//! Says why a function has no bound, and which conditions on its inputs might give it one.

use crate::arith::{Formula, Term, Variable, is_contradictory};
use crate::base::budget::Cap;
use crate::base::name::Name;
use crate::compile::metrics::Origin;
use crate::compile::operator::{Call, Guard, Role, Step, owner};
use crate::facts::NodeId;
use crate::proof::Sides;
use crate::search::estimate::Estimator;
use crate::search::plan::{Node, Plan, Route};
use crate::search::reason::{Amount, Blocker, Dependence, Reason};
use crate::search::session::Session;

const SIGNED_INTEGERS: Cap = Cap(4, "integers whose sign is tried as a condition");

/// The first obstacle in the first component without a bound that the root reaches.
pub fn find(session: &Session, plan: &Plan, root: usize, unmet: &[(Name, NodeId)]) -> Reason {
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
    let is_unbounded = |node: &usize| !plan.nodes[*node].is_bounded(session);
    let component = plan
        .order
        .iter()
        .find(|component| reached.contains(&component[0]) && component.iter().any(is_unbounded))
        .map_or(&[][..], Vec::as_slice);
    let mut routes: Vec<Route> = plan.routes(component).collect();
    routes.sort_by_key(|route| owner(&route.node.procedure.name) != &**function);
    let located = |route: &Route, node: NodeId, blocker: Blocker| Reason::Blocked {
        holder: owner(&route.node.procedure.name).into(),
        node: Some(node),
        blocker,
    };
    let obstacle = routes.iter().find_map(|route| {
        obstacle(session, plan, component, *route, unmet).map(|(node, blocker)| located(route, node, blocker))
    });
    let recursion = || {
        let inner = routes.iter().flat_map(|route| route.inner_calls(component).map(move |(_, call, _)| (route, call)));
        let role = |call: &Call| session.procedure(&call.callee).role;
        let has_loop = inner.clone().any(|(_, call)| role(call) == Role::Loop);
        // A loop around a recursive call has no bound either, however plainly it counts its rounds.
        let (route, call) = inner.min_by_key(|(_, call)| (role(call) != Role::Function, role(call) == Role::Join))?;
        let callee = session.procedure(&call.callee);
        let varies = |route: &Route| {
            route.clause.steps.iter().any(|step| matches!(step, Step::Charge(_)) && step.spent(0).degree() > 0)
        };
        let cost_varies = routes.iter().any(varies);
        Some(match callee.role {
            Role::Loop => located(route, callee.node, Blocker::Loop { cost_varies }),
            _ => located(
                route,
                call.node,
                Blocker::Recursion { callee: owner(&call.callee).into(), has_loop, cost_varies },
            ),
        })
    };
    obstacle.or_else(recursion).unwrap_or(Reason::NoFormula)
}

fn obstacle(
    session: &Session,
    plan: &Plan,
    component: &[usize],
    route: Route,
    unmet: &[(Name, NodeId)],
) -> Option<(NodeId, Blocker)> {
    let known = route.at_end(session, plan, Sides::default());
    let estimator = Estimator::over_first(route.node.procedure.inputs.len(), &known);
    let unlimited = |what: Amount, amount: &Term| {
        let is_free = |variable: &Variable| {
            !route.node.is_input(*variable) && estimator.estimate(&Term::variable(*variable)).is_none()
        };
        let size = &route.clause.variables
            [amount.variables().into_iter().find(is_free).filter(|_| estimator.estimate(amount).is_none())? as usize];
        let source = route
            .clause
            .calls()
            .find(|call| call.results.clone().any(|result| route.clause.variables[result as usize] == *size));
        let dependence = source
            .map_or_else(|| Dependence::Size(size.measure()), |call| Dependence::Result(owner(&call.callee).into()));
        Some(Blocker::Unlimited(what, dependence))
    };
    for (step, call) in route.clause.numbered_calls() {
        let callee: Name = call.callee.clone();
        if unmet.contains(&(owner(&route.node.procedure.name).into(), call.node)) {
            return Some((call.node, Blocker::UnmetRequires(callee)));
        }
        if route.outer_calls(component).any(|(outer, _)| outer == step) {
            let blocker = match route.callee_bounds(session, plan, step, call, 0).first() {
                None => Some(Blocker::UnboundedCallee(callee)),
                Some(bound) => unlimited(
                    if owner(&callee) == &*callee { Amount::Call(callee) } else { Amount::Loop },
                    &bound.at(&call.arguments),
                ),
            };
            if let Some(blocker) = blocker {
                return Some((call.node, blocker));
            }
        }
    }
    let mut charges = route.clause.steps.iter().filter(|step| matches!(step, Step::Charge(_)));
    charges
        .find_map(|step| unlimited(Amount::Charge, &step.spent(0)))
        .map(|blocker| (route.node.procedure.node, blocker))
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
            .flat_map(|summary| summary.facts())
            .map(|fact| &fact.guard);
        found.extend(guards.chain([session.theory.requires(&call.callee)]).map(|guard| guard.at(&call.arguments)));
    }
    let integers = || {
        (0..)
            .zip(&procedure.inputs)
            .filter(|(_, size)| size.metric.origin == Origin::Integer)
            .map(|(input, _)| Term::variable(input))
    };
    for least in [0, 1] {
        found.extend(
            session.budget.first(SIGNED_INTEGERS, integers()).map(|input| Formula::non_negative(&input.plus(-least))),
        );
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
