//! Upper bounds on the expected cost of the components that flip coins, by templates.

use crate::arith::Term;
use crate::base::budget::Cap;
use crate::base::name::Name;
use crate::compile::operator::Step;
use crate::proof::{Statement, Visibility};
use crate::search::blocks::{Collector, Selection};
use crate::search::families::Metrics;
use crate::search::plan::Plan;
use crate::search::problem::{Demand, Problem, THOROUGH, UNKNOWNS, Use};
use crate::search::session::Session;
use crate::search::template::Block;

const EXPECTED_WORK: Cap = Cap(8_000_000, "units of work on one expected cost");
const TEMPLATE_WORK: Cap = Cap(2_000_000, "units of work on one template");
const DEGREE: Cap = Cap(3, "as the degree of a template");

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
        plan.prove(session, component, Visibility::Callers, |own, _| Statement::Expects(bounds[own].clone())).is_some()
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
        // An average holds a `max` for each call on each side of each coin, so it needs many cases.
        let problem = Problem::new(blocks.clone(), demands.clone(), THOROUGH, session.budget);
        let mut solutions = (1..=DEGREE.0).filter_map(|degree| problem.solve(degree, UNKNOWNS, TEMPLATE_WORK));
        if !tried.contains(&blocks) && solutions.any(|solution| accept(session, solution.terms())) {
            return Some(());
        }
        session.budget.spend(0)?;
        tried.push(blocks);
    }
    session.budget.note(DEGREE);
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
                uses: vec![Use::own(own, &node.procedure)],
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
        collector.offer(position, &route.clause.charged(route.clause.steps.len(), 0));
        route.node.guard.inequalities().iter().for_each(|range| _ = collector.offer(position, range));
        for (step, call) in route.clause.numbered_calls() {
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
