//! Upper bounds on the expected cost of the components that flip coins, by templates.

use super::cost::MOST_UNKNOWNS;
use crate::arith::{Rational, Term};
use crate::base::name::Name;
use crate::compile::operator::Step;
use crate::proof::{Statement, Theorem, Visibility};
use crate::search::basis::Metrics;
use crate::search::blocks::{Collector, Selection};
use crate::search::plan::{Plan, calls, inputs};
use crate::search::prover::Splitting;
use crate::search::session::Session;
use crate::search::template::{Block, Demand, Problem, Template, Use};

const EXPECTED_WORK: i64 = 8_000_000;
const HIGHEST_DEGREE: usize = 3;
/// An average holds a `max` for each call on each side of each coin.
const SPLITTING: Splitting = Splitting { most_leaves: 24, is_thorough: true };

pub fn infer(session: &mut Session, plan: &Plan, component: &[usize]) {
    let is_random = |step: &Step| match step {
        Step::Call(call) => session.theory.expectation(&call.callee, &[]).is_some(),
        other => matches!(other, Step::Flip { .. }),
    };
    if plan.routes(component).flat_map(|route| &route.clause.steps).any(is_random) {
        session.budget.within(EXPECTED_WORK, || search(session, plan, component));
    }
}

fn search(session: &mut Session, plan: &Plan, component: &[usize]) -> Option<()> {
    let demands = demands(session, plan, component)?;
    let accept = |session: &mut Session, bounds: Vec<Term>| {
        let facts = component.iter().zip(bounds).map(|(node, bound)| plan.nodes[*node].fact(Statement::Expects(bound)));
        session.prove(Theorem::Induction(facts.collect()), Visibility::Callers).is_ok()
    };
    // With one way through and no recursion, the average itself is the best bound.
    if let [only] = &demands[..]
        && only.uses.len() == 1
        && !only.known.mentions(|variable| !plan.nodes[component[0]].is_input(variable))
        && accept(session, vec![-&only.known])
    {
        return Some(());
    }
    let mut tried = Vec::new();
    for (metrics, is_generous) in [(Metrics::Writable, false), (Metrics::Writable, true), (Metrics::All, false)] {
        let blocks = blocks(session, plan, component, Selection { metrics, is_generous });
        let unknowns = |degree: usize| blocks.iter().map(|own| Template::count(own.len(), degree)).sum::<usize>();
        for degree in
            (1..=HIGHEST_DEGREE).filter(|degree| !tried.contains(&blocks) && unknowns(*degree) <= MOST_UNKNOWNS)
        {
            let templates: Vec<Template> = blocks.iter().map(|own| Template::new(own.clone(), degree)).collect();
            let solve = || Problem::new(&templates, demands.clone(), SPLITTING, session.budget).solve();
            let Some(solution) = session.budget.within(EXPECTED_WORK / 4, solve) else { continue };
            let bounds = templates.iter().zip(&solution).map(|(template, coefficients)| template.term(coefficients));
            if accept(session, bounds.collect()) {
                return Some(());
            }
        }
        session.budget.spend(0)?;
        tried.push(blocks);
    }
    None
}

/// The checker's own averages, with a template for the bound of each member.
fn demands(session: &Session, plan: &Plan, component: &[usize]) -> Option<Vec<Demand>> {
    let position = |name: &Name| component.iter().position(|node| plan.nodes[*node].procedure.name == *name);
    let known = |name: &Name| session.theory.expectation(name, &[]).map(|(_, bound)| bound);
    let mut demands = Vec::new();
    for (own, node) in component.iter().map(|node| &plan.nodes[*node]).enumerate() {
        let is_averaged = |callee: &Name| position(callee).is_some() || known(callee).is_some();
        for average in session.theory.averages(&node.procedure, &node.guard, &is_averaged)? {
            session.budget.spend(200 * average.hypotheses.len())?;
            let mut demand = Demand {
                hypotheses: average.hypotheses,
                known: -&average.spent,
                uses: vec![Use { template: own, factor: Rational::ONE, arguments: inputs(&node.procedure) }],
            };
            for (weight, callee, arguments) in average.calls.into_iter().filter(|(weight, ..)| !weight.is_zero()) {
                match position(&callee) {
                    Some(template) => demand.uses.push(Use { template, factor: -&weight, arguments }),
                    None => demand.known = demand.known.plus_scaled(&-&weight, &known(&callee)?.at(&arguments)),
                }
            }
            demands.push(demand);
        }
    }
    Some(demands)
}

fn blocks(session: &Session, plan: &Plan, component: &[usize], selection: Selection) -> Vec<Vec<Block>> {
    let mut collector = Collector::new(session, plan, component, selection);
    collector.offer_guards();
    for (position, route) in plan.routes(component).enumerate() {
        let charges = route.clause.steps.iter().filter(|step| matches!(step, Step::Charge(_)));
        collector.offer(position, &charges.map(|step| step.spent(0)).sum::<Term>());
        route.node.guard.inequalities().iter().for_each(|range| _ = collector.offer(position, range));
        for (step, call) in calls(route.clause) {
            let bounds = match session.theory.expectation(&call.callee, &[]) {
                Some((_, bound)) => vec![bound.clone()],
                None => route.callee_bounds(session, plan, step, call, 0),
            };
            for bound in &bounds {
                collector.offer_callee(position, call, bound);
                collector.offer(position, &bound.at(&call.arguments));
            }
        }
    }
    collector.close();
    collector.offer_logarithms();
    collector.blocks()
}
