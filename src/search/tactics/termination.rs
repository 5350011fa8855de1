//! Proves that every run ends, by ranks that fall in lexicographic order.

use super::cost::Found;
use crate::arith::Term;
use crate::base::budget::Cap;
use crate::proof::{Sides, Statement, Visibility};
use crate::search::blocks::{Collector, Selection};
use crate::search::families::Metrics;
use crate::search::plan::Plan;
use crate::search::problem::{Demand, Problem, QUICK, UNKNOWNS, Use};
use crate::search::session::Session;

const RANKING_WORK: Cap = Cap(1_500_000, "units of work on the ranks of one component");

/// Whether a procedure is known to end, under some guard.
pub fn is_known(session: &Session, procedure: &str) -> bool {
    session.theory.facts(procedure).iter().any(|fact| matches!(fact.statement, Statement::Ends(_)))
}

pub fn infer(session: &mut Session, plan: &Plan, component: &[usize], upper: Option<&Found>) -> Option<()> {
    plan.routes(component)
        .flat_map(|it| it.outer_calls(component))
        .all(|(_, it)| is_known(session, &it.callee))
        .then_some(())?;
    let accept = |session: &mut Session, ranks: Vec<Vec<Term>>| {
        plan.prove(session, component, Visibility::Callers, |own, _| Statement::Ends(ranks[own].clone()))
    };
    if !plan.is_recursive(component) {
        return accept(session, vec![Vec::new()]);
    }
    let _scope = session.budget.scope(RANKING_WORK);
    // What bounds the cost nearly always falls.
    let guess = upper.and_then(|found| found.solution.as_ref()).map(|solution| {
        (0..component.len()).map(|own| vec![solution.used(own).map(|block| block.term.clone()).sum()]).collect()
    });
    guess
        .and_then(|ranks| accept(session, ranks))
        .or_else(|| lexicographic(session, plan, component).and_then(|ranks| accept(session, ranks)))
}

/// Each round finds a rank that no remaining call raises and some lower, and sets those aside.
fn lexicographic(session: &Session, plan: &Plan, component: &[usize]) -> Option<Vec<Vec<Term>>> {
    let mut collector =
        Collector::new(session, plan, component, Selection { metrics: Metrics::All, is_generous: false });
    collector.offer_guards();
    collector.close();
    let mut remaining: Vec<Demand> = Vec::new();
    for route in plan.routes(component) {
        let head = Use::own(route.own, &route.node.procedure);
        remaining.extend(route.inner_calls(component).map(|(step, call, callee)| Demand {
            hypotheses: route.assumptions(session, plan, step, Sides::default()),
            known: Term::zero(),
            uses: vec![head.clone(), Use::less(callee, &call.arguments)],
        }));
    }
    let program = |demands| Problem::new(collector.blocks(), demands, QUICK, session.budget).program(|_| 1, UNKNOWNS);
    let falling = |demand: &Demand| Demand { known: Term::constant(-1), ..demand.clone() };
    let mut ranks = vec![Vec::new(); component.len()];
    while !remaining.is_empty() {
        let solution = match program(remaining.iter().map(falling).collect())?.solve() {
            Some(solution) => {
                remaining.clear();
                solution
            }
            None => {
                // That no call raises the rank is solved once, and each try resumes from there.
                let mut steady = program(remaining.clone()).filter(|_| remaining.len() > 1)?;
                steady.solve()?;
                let (position, solution) = remaining.iter().enumerate().find_map(|(position, demand)| {
                    let mut program = session.budget.spend(0).map(|()| steady.clone())?;
                    program.require(falling(demand));
                    Some((position, program.solve()?))
                })?;
                remaining.remove(position);
                solution
            }
        };
        ranks.iter_mut().zip(solution.terms()).for_each(|(ranks, rank)| ranks.push(rank));
    }
    Some(ranks)
}
