//! Proves that every run ends, by ranks that fall in lexicographic order.

use super::cost::{Found, QUICK};
use crate::arith::{Rational, Term};
use crate::proof::{Sides, Statement, Theorem, Visibility};
use crate::search::basis::Metrics;
use crate::search::blocks::{Collector, Selection};
use crate::search::plan::{Plan, calls, inputs};
use crate::search::session::Session;
use crate::search::template::{Demand, Problem, Template, Use};

const ENDING_WORK: i64 = 1_500_000;

/// Whether a procedure is known to end, under some guard.
pub fn is_known(session: &Session, procedure: &str) -> bool {
    session.theory.facts(procedure).iter().any(|fact| matches!(fact.statement, Statement::Ends(_)))
}

pub fn infer(session: &mut Session, plan: &Plan, component: &[usize], upper: Option<&Found>) {
    let callees_end = plan.routes(component).all(|route| {
        calls(route.clause).all(|(step, call)| {
            is_known(session, &call.callee) || route.inner_calls(component).any(|(inner, ..)| inner == step)
        })
    });
    if !callees_end {
        return;
    }
    let accept = |session: &mut Session, ranks: Vec<Vec<Term>>| {
        let facts = component.iter().zip(ranks).map(|(node, ranks)| plan.nodes[*node].fact(Statement::Ends(ranks)));
        session.prove(Theorem::Induction(facts.collect()), Visibility::Callers).is_ok()
    };
    if !plan.is_recursive(component) {
        accept(session, vec![Vec::new()]);
        return;
    }
    let held = session.budget.restrict(ENDING_WORK);
    // What bounds the cost nearly always falls.
    let guess = upper.and_then(|found| found.shape.as_ref()).map(|(templates, solution)| {
        let sum = |(template, values): (&Template, &Vec<Rational>)| {
            vec![template.used(values).into_iter().map(|block| template.blocks[block].term.clone()).sum()]
        };
        templates.iter().zip(solution).map(sum).collect()
    });
    if !guess.is_some_and(|ranks| accept(session, ranks))
        && let Some(ranks) = lexicographic(session, plan, component)
    {
        accept(session, ranks);
    }
    session.budget.release(held);
}

/// Each round finds a rank that no remaining call raises and some lower, and sets those aside.
fn lexicographic(session: &Session, plan: &Plan, component: &[usize]) -> Option<Vec<Vec<Term>>> {
    let mut collector =
        Collector::new(session, plan, component, Selection { metrics: Metrics::All, is_generous: false });
    collector.offer_guards();
    collector.close();
    let templates: Vec<Template> = collector.blocks().into_iter().map(|blocks| Template::new(blocks, 1)).collect();
    let mut remaining: Vec<Demand> = Vec::new();
    for route in plan.routes(component) {
        let head = Use {
            template: component.binary_search(&route.from).ok()?,
            factor: Rational::ONE,
            arguments: inputs(&route.node.procedure),
        };
        remaining.extend(route.inner_calls(component).map(|(step, call, template)| Demand {
            hypotheses: route.assumptions(session, plan, step, Sides::default()),
            known: Term::zero(),
            uses: vec![head.clone(), Use { template, factor: (-1).into(), arguments: call.arguments.clone() }],
        }));
    }
    let mut ranks = vec![Vec::new(); component.len()];
    while !remaining.is_empty() {
        let solve = |falling: Option<usize>| {
            session.budget.spend(0)?;
            let lowered = |(position, demand): (usize, &Demand)| Demand {
                known: Term::constant(-i64::from(falling.is_none_or(|only| only == position))),
                ..demand.clone()
            };
            Some((
                falling,
                Problem::new(&templates, remaining.iter().enumerate().map(lowered).collect(), QUICK, session.budget)
                    .solve()?,
            ))
        };
        let (falling, solution) =
            [None].into_iter().chain((0..remaining.len()).map(Some).filter(|_| remaining.len() > 1)).find_map(solve)?;
        ranks
            .iter_mut()
            .zip(&templates)
            .zip(&solution)
            .for_each(|((ranks, template), values)| ranks.push(template.term(values)));
        match falling {
            Some(position) => drop(remaining.remove(position)),
            None => remaining.clear(),
        }
    }
    Some(ranks)
}
