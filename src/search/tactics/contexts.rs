//! What holds of the inputs of a loop or a private function whenever it is called, guessed with polyhedra.
//!
//! The guess becomes the guard of its facts, so each proof shows again that the calls meet it.

use crate::arith::{Formula, Operation, Term, Variable};
use crate::base::budget::{Budget, Cap};
use crate::proof::Sides;
use crate::search::plan::{Node, Plan};
use crate::search::polyhedra::{Description, Polyhedron, Transfer, Vector, vector};
use crate::search::session::Session;

/// Updates of a node before widening starts, before it forgets its thresholds, and before it is given up.
const WIDENING: [usize; 3] = [2, 8, 30];
const DIMENSIONS: Cap = Cap(24, "sizes in one context");
const CONSTRAINTS: Cap = Cap(24, "inequalities in one context");
const THRESHOLDS: Cap = Cap(12, "calls whose tests a widening keeps");
const CONTEXT_WORK: Cap = Cap(12_000_000, "units of work on the contexts of one plan");

struct Edge {
    from: usize,
    variant: usize,
    is_only_call: bool,
    to: usize,
    cases: Vec<Transfer>,
}

/// Strengthens the guard of each node that is not a root, and drops the variants that no run takes.
pub fn infer(session: &Session, plan: &mut Plan) {
    if plan.nodes.iter().all(|node| node.is_root) {
        return;
    }
    let dimensions = relevant_inputs(plan, session.budget);
    let Some((contexts, dead)) = session.budget.within(CONTEXT_WORK, || fixpoint(session, plan, &dimensions)) else {
        return;
    };
    let inferred = plan.nodes.iter_mut().zip(contexts).zip(dimensions);
    for ((node, context), variables) in inferred.filter(|((node, _), _)| !node.is_root) {
        let terms: Vec<Term> = variables.into_iter().map(Term::variable).collect();
        let parts = context.map_or(vec![Formula::False], |context| context.formulas(&terms));
        let is_new = |part: &Formula| !node.procedure.feasible.conjuncts().contains(part);
        node.guard = Formula::all([node.guard.clone()].into_iter().chain(parts.into_iter().filter(is_new)));
    }
    dead.into_iter().rev().for_each(|(node, variant)| drop(plan.nodes[node].variants.remove(variant)));
    plan.reorder();
    // Each round drops a part of a guard, so this ends.
    while let Some((node, part)) = unshown_part(session, plan) {
        let parts = plan.nodes[node].guard.conjuncts().iter().filter(|own| **own != part);
        plan.nodes[node].guard = Formula::all(parts.cloned());
    }
}

/// Polyhedra split each `max` in an argument, and the prover may not. A guard that it cannot show would lose every bound.
fn unshown_part(session: &Session, plan: &Plan) -> Option<(usize, Formula)> {
    let has_maximum = |term: &Term| term.applies(|operation| *operation == Operation::Max);
    let routes = plan.order.iter().flat_map(|component| plan.routes(component));
    routes.filter(|_| session.theory.is_translated()).find_map(|route| {
        route.clause.numbered_calls().filter(|(_, call)| call.arguments.iter().any(has_maximum)).find_map(
            |(step, call)| {
                let to = *route.variant.targets.get(&step).filter(|to| !plan.nodes[**to].is_root)?;
                let known = route.assumptions(session, plan, step, Sides::default());
                let is_unshown = |part: &&Formula| {
                    let goal = part.at(&call.arguments);
                    goal.applies(|operation| *operation == Operation::Max) && !session.follows(known.clone(), goal)
                };
                Some((to, plan.nodes[to].guard.conjuncts().iter().find(is_unshown)?.clone()))
            },
        )
    })
}

/// For each node, the inputs that some guard, cost or result can depend on. The sets only grow, so this ends.
fn relevant_inputs(plan: &Plan, budget: &Budget) -> Vec<Vec<Variable>> {
    let mut relevant: Vec<Vec<bool>> = plan.nodes.iter().map(|node| vec![false; node.procedure.inputs.len()]).collect();
    let (mut changed, mut is_first) = (true, true);
    while std::mem::take(&mut changed) {
        for route in plan.order.iter().flat_map(|component| plan.routes(component)) {
            let mut used = std::collections::BTreeSet::new();
            if is_first {
                used.extend(route.clause.guards().flat_map(|(_, guard)| guard.variables()));
                used.extend(route.clause.total(0).variables());
                used.extend(route.clause.outputs.iter().flatten().flat_map(Term::variables));
            }
            for (step, call) in route.clause.numbered_calls() {
                let is_used_later = !call.results.is_empty() && step + 1 < route.clause.steps.len();
                let target = route.variant.targets.get(&step).filter(|_| !is_used_later);
                let passed =
                    call.arguments.iter().enumerate().filter(|(at, _)| target.is_none_or(|it| relevant[*it][*at]));
                used.extend(passed.flat_map(|(_, argument)| argument.variables()));
            }
            for input in used.into_iter().filter(|variable| route.node.is_input(*variable)) {
                changed |= !std::mem::replace(&mut relevant[route.from][input as usize], true);
            }
        }
        is_first = false;
    }
    let chosen = |(node, flags): (&Node, Vec<bool>)| {
        let is_plain =
            |input: &Variable| flags[*input as usize] && !node.procedure.inputs[*input as usize].metric.is_peak;
        budget.first(DIMENSIONS, (0..flags.len() as Variable).filter(is_plain)).collect()
    };
    plan.nodes.iter().zip(relevant).map(chosen).collect()
}

fn edges_from(session: &Session, plan: &Plan, component: &[usize], dimensions: &[Vec<Variable>]) -> Option<Vec<Edge>> {
    let mut edges = Vec::new();
    for (variant, route) in component.chunks(1).flat_map(|node| plan.routes(node).enumerate()) {
        let (from, is_only_call) = (route.from, route.clause.calls().count() == 1);
        for (step, call) in route.clause.numbered_calls() {
            let Some(&to) = route.variant.targets.get(&step).filter(|to| !plan.nodes[**to].is_root) else { continue };
            let own = dimensions[from].iter().copied().map(Term::variable).collect();
            let passed = dimensions[to].iter().map(|input| call.arguments[*input as usize].clone()).collect();
            let known = route.assumptions(session, plan, step, Sides::default());
            let cases = Transfer::cases(&known, &[own, passed], session.budget)?;
            edges.push(Edge { from, variant, is_only_call, to, cases });
        }
    }
    Some(edges)
}

type Contexts = Vec<Option<Polyhedron>>;

/// The contexts, and the variants, in order, whose calls are never made.
fn fixpoint(session: &Session, plan: &Plan, dimensions: &[Vec<Variable>]) -> Option<(Contexts, Vec<(usize, usize)>)> {
    let budget = session.budget;
    let start = |(node, own): (&Node, &Vec<Variable>)| node.is_root.then(|| Polyhedron::everything(own.len()));
    let mut contexts: Contexts = plan.nodes.iter().zip(dimensions).map(start).collect();
    let image = |edge: &Edge, context: &Description| -> Option<Description> {
        let mut all = Description::default();
        for case in &edge.cases {
            all.extend(case.given(0, context, budget)?.image(1).unwrap_or_default());
        }
        Some(all)
    };
    let passed = |contexts: &Contexts, edge: &Edge| {
        contexts[edge.from].as_ref().map_or(Some(Description::default()), |it| image(edge, &it.constraints))
    };
    let mut dead = Vec::new();
    for component in plan.order.iter().rev() {
        let edges = edges_from(session, plan, component, dimensions)?;
        let (inner, outer): (Vec<&Edge>, Vec<&Edge>) =
            edges.iter().partition(|edge| component.binary_search(&edge.to).is_ok());
        let entering: Contexts = component.iter().map(|node| contexts[*node].clone()).collect();
        let incoming = |contexts: &Contexts, node: usize| {
            let mut all = Description::default();
            for edge in inner.iter().filter(|edge| edge.to == node) {
                all.extend(passed(contexts, edge)?);
            }
            Some(all)
        };
        let mut updates = vec![0; component.len()];
        let mut thresholds: Vec<Vec<Vector>> = vec![Vec::new(); component.len()];
        let mut is_stale = vec![true; component.len()];
        // Each node is updated boundedly often, and the last update makes it everything.
        while let Some(position) = is_stale.iter().position(|is_stale| *is_stale) {
            let node = component[position];
            is_stale[position] = false;
            let generators = incoming(&contexts, node)?;
            let next = match &contexts[node] {
                _ if !generators.has_point() => continue,
                Some(old) if old.contains(&generators) => continue,
                None => Polyhedron::hull(&generators, budget),
                Some(_) if updates[position] >= WIDENING[2] => Polyhedron::everything(dimensions[node].len()),
                Some(old) => {
                    if updates[position] == 0 {
                        let entering = inner.iter().filter(|edge| edge.to == node);
                        let tested = entering.filter_map(|edge| image(edge, &Description::default()));
                        for generators in budget.first(THRESHOLDS, tested.filter(Description::has_point)) {
                            thresholds[position]
                                .extend(Polyhedron::hull(&generators, budget).constraints.inequalities());
                        }
                        thresholds[position].extend(old.constraints.inequalities());
                    }
                    updates[position] += 1;
                    let (joined, mut kept) = (old.joined(&generators, budget), Vec::new());
                    if updates[position] < WIDENING[1] {
                        let width = dimensions[node].len() + 1;
                        let axes = (1..width).flat_map(|axis| [1, -1].map(|sign| vector(width, [(axis, sign)])));
                        kept.extend(axes.filter_map(|axis| old.supporting(axis)));
                        kept.extend(thresholds[position].iter().cloned());
                    }
                    if updates[position] < WIDENING[0] { joined } else { old.widened(joined, &kept, budget) }
                }
            };
            contexts[node] = Some(next.simplified(CONSTRAINTS, budget));
            let callees = inner.iter().filter(|edge| edge.from == node).flat_map(|it| component.binary_search(&it.to));
            callees.for_each(|to| is_stale[to] = true);
        }
        // One step down from a postfixpoint is one too.
        for (node, entering) in
            component.iter().zip(entering).filter(|(node, _)| !plan.nodes[**node].is_root && !inner.is_empty())
        {
            let mut generators = incoming(&contexts, *node)?;
            generators.extend(entering.map(|context| context.generators).unwrap_or_default());
            let lower = generators.has_point().then(|| Polyhedron::hull(&generators, budget));
            if lower.as_ref().is_none_or(|lower| lower.is_simple(CONSTRAINTS.0)) {
                contexts[*node] = lower;
            }
        }
        for edge in inner.iter().chain(&outer) {
            let generators = passed(&contexts, edge)?;
            if !generators.has_point() {
                dead.extend(edge.is_only_call.then_some((edge.from, edge.variant)));
            } else if component.binary_search(&edge.to).is_err() {
                let joined = contexts[edge.to]
                    .as_ref()
                    .map_or_else(|| Polyhedron::hull(&generators, budget), |old| old.joined(&generators, budget));
                contexts[edge.to] = Some(joined.simplified(CONSTRAINTS, budget));
            }
        }
    }
    dead.sort_unstable();
    budget.spend(0).map(|()| (contexts, dead))
}
