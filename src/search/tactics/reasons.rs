//! Says why a function has no bound, and which conditions on its inputs might give it one.

use crate::arith::{Formula, Term, Variable, is_contradictory};
use crate::base::budget::Cap;
use crate::base::name::Name;
use crate::compile::metrics::Origin;
use crate::compile::operator::{Call, Clause, Guard, Measure, Role, Step, owner};
use crate::facts::NodeId;
use crate::proof::Sides;
use crate::search::estimate::Estimator;
use crate::search::plan::{Node, Plan, Route, inputs};
use crate::search::reason::{Amount, Blocker, Dependence, Reason};
use crate::search::session::Session;

const SIGNED_INTEGERS: Cap = Cap(4, "integers whose sign is tried as a condition");

/// The first obstacle in the first component without a bound that the root reaches.
pub fn find(session: &Session, plan: &Plan, root: usize, unmet: &[(Name, NodeId)]) -> Reason {
    let function = &plan.nodes[root].procedure.name;
    let is_reached = plan.reached((0..plan.nodes.len()).map(|node| node == root).collect());
    let is_unbounded = |node: &usize| is_reached[*node] && !plan.nodes[*node].is_bounded(session);
    let component = plan.order.iter().find(|it| it.iter().any(is_unbounded)).map_or(&[][..], Vec::as_slice);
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
        let recursion = Blocker::Recursion { callee: owner(&call.callee).into(), has_loop, cost_varies };
        Some(match callee.role {
            Role::Loop => located(route, callee.node, Blocker::Loop { cost_varies }),
            _ => located(route, call.node, recursion),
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
        let free = amount.variables().into_iter().find(is_free).filter(|_| estimator.estimate(amount).is_none())?;
        let size = |variable: Variable| &route.clause.variables[variable as usize];
        let dependence = match route.clause.calls().find(|call| call.results.clone().any(|it| size(it) == size(free))) {
            // The outputs of a translated loop are variables of the source, or stand for them.
            Some(call) if size(free).metric.is_flat && owner(&call.callee) != &*call.callee => {
                let Measure { parameter, metric } =
                    session.procedure(&call.callee).outputs[(free - call.results.start) as usize].measure();
                Dependence::Size(Measure { parameter: parameter.split('\'').next()?.into(), metric })
            }
            Some(call) => Dependence::Result(owner(&call.callee).into()),
            None => Dependence::Size(size(free).measure()),
        };
        Some(Blocker::Unlimited(what, dependence))
    };
    for (step, call) in route.clause.numbered_calls() {
        let callee: Name = call.callee.clone();
        if unmet.contains(&(owner(&route.node.procedure.name).into(), call.node)) {
            return Some((call.node, Blocker::UnmetRequires(callee)));
        }
        if route.outer_calls(component).any(|(outer, _)| outer == step) {
            let bounds = route.callee_bounds(session, plan, step, call, 0);
            let Some(bound) = bounds.first() else { return Some((call.node, Blocker::UnboundedCallee(callee))) };
            let what = if owner(&callee) == &*callee { Amount::Call(callee) } else { Amount::Loop };
            if let Some(blocker) = unlimited(what, &bound.at(&call.arguments)) {
                return Some((call.node, blocker));
            }
        }
    }
    let mut charges = route.clause.steps.iter().filter(|step| matches!(step, Step::Charge(_)));
    Some((route.node.procedure.node, charges.find_map(|step| unlimited(Amount::Charge, &step.spent(0)))?))
}

/// Conditions to try: a side of each inequation that is tested, what callees need, and signs of the integers.
pub fn conditions(session: &Session, plan: &Plan, root: &Node) -> Vec<Formula> {
    let procedure = &root.procedure;
    let mut found: Vec<Formula> = Vec::new();
    let mut sides = |clause: &Clause, arguments: &[Term]| {
        let tested = clause.guards_of(Guard::Source).filter_map(Formula::as_disequality);
        for difference in tested.filter(|it| !it.mentions(|variable| variable as usize >= arguments.len())) {
            found.extend([&difference, &-&difference].map(|side| Formula::non_negative(&side.at(arguments))));
        }
    };
    procedure.clauses.iter().for_each(|clause| sides(clause, &inputs(procedure)));
    let root_calls = || procedure.clauses.iter().flat_map(Clause::calls);
    for call in root_calls().filter(|call| call.callee != procedure.name) {
        let versions = plan.nodes.iter().filter(|node| node.procedure.name == call.callee);
        versions.flat_map(|node| &node.procedure.clauses).for_each(|clause| sides(clause, &call.arguments));
    }
    for call in root_calls() {
        let facts = session.theory.summary(&call.callee).into_iter().flat_map(|summary| summary.facts());
        let guards = facts.map(|fact| &fact.guard).chain([session.theory.requires(&call.callee)]);
        found.extend(guards.map(|guard| guard.at(&call.arguments)));
    }
    let at_least = |least: i64| {
        let integers = (0..).zip(&procedure.inputs).filter(|(_, size)| size.metric.origin == Origin::Integer);
        integers.map(move |(input, _)| Formula::non_negative(&Term::variable(input).plus(-least)))
    };
    found.extend([0, 1].into_iter().flat_map(|least| session.budget.first(SIGNED_INTEGERS, at_least(least))));
    found.extend([0, 1].map(|least| Formula::all(at_least(least))));
    let mut kept: Vec<Formula> = Vec::new();
    for condition in found.into_iter().filter(|condition| !condition.mentions(|variable| !root.is_input(variable))) {
        let mut is_writable = true;
        condition.visit(&mut |atom| is_writable &= procedure.is_writable(atom));
        let guard = Formula::all([root.guard.clone(), condition]);
        let is_new = guard != root.guard && !kept.contains(&guard);
        if is_writable && is_new && !is_contradictory([&guard, &procedure.feasible]) {
            kept.push(guard);
        }
    }
    kept
}
