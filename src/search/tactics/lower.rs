//! Lower bounds on the cost, and on each resource that a claim names, of the runs that return.

use super::cost::{Found, QUICK, undominated};
use crate::arith::{Formula, Operation, Rational, Term, Variable};
use crate::proof::{Sides, Statement, Theorem, Visibility};
use crate::search::basis::linear_part;
use crate::search::estimate::Estimator;
use crate::search::plan::{Plan, inputs};
use crate::search::session::Session;
use crate::search::template::{Block, Demand, Problem, Solution, Template, Use};

pub const BELOW: Sides = Sides { above: false, below: true };
const LOWER_WORK: i64 = 1_500_000;

pub fn infer(session: &mut Session, plan: &Plan, component: &[usize], counter: usize, upper: Option<&Found>) {
    let held = session.budget.restrict(LOWER_WORK);
    let guess = match upper.and_then(|found| found.shape.as_ref()) {
        Some((templates, solution)) if plan.is_recursive(component) => {
            by_template(session, plan, component, counter, templates, solution)
        }
        _ if plan.is_recursive(component) => None,
        _ => directly(session, plan, component, counter).map(|bound| vec![bound]),
    };
    session.budget.release(held);
    let zero = vec![Term::zero(); component.len()];
    for bounds in guess.filter(|bounds| *bounds != zero).into_iter().chain([zero]) {
        let nodes = component.iter().map(|node| &plan.nodes[*node]);
        let facts = nodes
            .zip(&bounds)
            .map(|(node, bound)| node.fact(Statement::Returns(Formula::at_most(bound, &node.counter(counter)))));
        if session.prove(Theorem::Induction(facts.collect()), Visibility::Callers).is_ok() {
            return;
        }
    }
}

/// The least of the clauses' estimates, if one is plainly least; else the least of their constants.
fn directly(session: &Session, plan: &Plan, component: &[usize], counter: usize) -> Option<Term> {
    let procedure = &plan.nodes[component[0]].procedure;
    let mut negated = Vec::new();
    for route in plan.routes(component).filter(|route| route.clause.outputs.is_some()) {
        let known = route.assumptions(session, plan, route.clause.steps.len(), BELOW);
        session.budget.spend(300 + 60 * known.len())?;
        negated.push(Estimator::over_first(procedure.inputs.len(), &known).estimate(&-&route.clause.total(counter))?);
    }
    match &undominated(negated, &|input| procedure.extent(input))[..] {
        [only] => Some(-only),
        several => several
            .iter()
            .map(|estimate| -&estimate.constant_part())
            .min()
            .filter(|least| least.signum() > 0)
            .map(Term::constant),
    }
}

/// A block that was raised to round its last stride up, without that. A lower bound has to round down.
fn unraised(block: &Block) -> Option<Block> {
    let applied = block.term.as_application().filter(|applied| applied.operation == Operation::Max)?;
    let [zero, inner] = &applied.arguments[..] else { return None };
    (zero.is_zero() && inner.constant_part() > Rational::ONE)
        .then(|| Block { term: linear_part(inner).positive_part(), ..block.clone() })
}

/// The lower bound is a ceiling less a template, so the same minimisation makes it as large as it can be.
fn by_template(
    session: &Session,
    plan: &Plan,
    component: &[usize],
    counter: usize,
    upper: &[Template],
    solution: &Solution,
) -> Option<Vec<Term>> {
    let total = solution.iter().flatten().fold(Rational::ONE, |sum, value| &sum + value);
    let narrowed = |(template, coefficients): (&Template, &Vec<Rational>)| {
        let factors = template.factors();
        let degree = factors
            .iter()
            .zip(coefficients)
            .filter(|(_, value)| !value.is_zero())
            .map(|(factors, _)| factors.len())
            .max()
            .unwrap_or(0);
        let used = template.used(coefficients).into_iter().map(|block| &template.blocks[block]);
        Template::new(used.flat_map(|block| [Some(block.clone()), unraised(block)]).flatten().collect(), degree)
    };
    let templates: Vec<Template> = upper.iter().zip(solution).map(narrowed).collect();
    let ceilings: Vec<Vec<Rational>> =
        templates.iter().map(|template| vec![total.clone(); template.factors().len()]).collect();
    let tops: Vec<Term> = templates.iter().zip(&ceilings).map(|(template, ceiling)| template.term(ceiling)).collect();
    let mut demands = Vec::new();
    for route in plan.routes(component).filter(|route| route.clause.outputs.is_some()) {
        let own = component.binary_search(&route.from).ok()?;
        let mut known = &route.clause.total(counter) - &tops[own];
        let mut uses = vec![Use { template: own, factor: Rational::ONE, arguments: inputs(&route.node.procedure) }];
        for (_, call, callee) in route.inner_calls(component) {
            known =
                &(&known - &Term::variable(call.costs.start + counter as Variable)) + &tops[callee].at(&call.arguments);
            uses.push(Use { template: callee, factor: (-1).into(), arguments: call.arguments.clone() });
        }
        demands.push(Demand {
            hypotheses: route.assumptions(session, plan, route.clause.steps.len(), BELOW),
            known,
            uses,
        });
    }
    let mut problem = Problem::new(
        &templates,
        demands,
        crate::search::prover::Splitting { is_thorough: true, ..QUICK },
        session.budget,
    );
    for (template, ceiling) in ceilings.iter().enumerate() {
        ceiling.iter().enumerate().for_each(|(product, most)| problem.cap(template, product, most));
    }
    let shortfall = problem.solve()?;
    Some(
        tops.iter()
            .zip(&templates)
            .zip(&shortfall)
            .map(|((top, template), values)| top - &template.term(values))
            .collect(),
    )
}
