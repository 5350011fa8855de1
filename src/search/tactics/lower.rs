//! Lower bounds on the cost, and on each resource that a claim names, of the runs that return.

use super::cost::Found;
use crate::arith::{Formula, Rational, Term, Variable};
use crate::base::budget::Cap;
use crate::proof::{Sides, Statement, Visibility};
use crate::search::estimate::{Estimator, undominated};
use crate::search::plan::Plan;
use crate::search::problem::{Demand, Problem, QUICK, UNKNOWNS, Use};
use crate::search::prover::Splitting;
use crate::search::session::Session;
use crate::search::template::{Block, Solution};

pub const BELOW: Sides = Sides { above: false, below: true };
const LOWER_WORK: Cap = Cap(1_500_000, "units of work on one lower bound");

pub fn infer(session: &mut Session, plan: &Plan, component: &[usize], counter: usize, upper: Option<&Found>) {
    let guess = session.budget.within(LOWER_WORK, || match plan.is_recursive(component) {
        true => by_template(session, plan, component, counter, upper?.solution.as_ref()?),
        false => directly(session, plan, component, counter).map(|bound| vec![bound]),
    });
    let zero = vec![Term::zero(); component.len()];
    guess.filter(|bounds| *bounds != zero).into_iter().chain([zero]).find_map(|bounds| {
        plan.prove(session, component, Visibility::Callers, |own, node| {
            Statement::Returns(Formula::at_most(&bounds[own], &node.counter(counter)))
        })
    });
}

/// The least of the clauses' estimates, if one is plainly least; else the least of their constants.
fn directly(session: &Session, plan: &Plan, component: &[usize], counter: usize) -> Option<Term> {
    let procedure = &plan.nodes[component[0]].procedure;
    let mut negated = Vec::new();
    for (_, route) in plan.returning(component) {
        let known = route.at_end(session, plan, BELOW);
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
    let inner = block.term.as_atom()?.clipped().filter(|inner| inner.constant_part() > Rational::ONE)?;
    Some(Block { term: inner.varying().positive_part(), ..block.clone() })
}

/// The lower bound is a ceiling less a template, so the same minimisation makes it as large as it can be.
fn by_template(
    session: &Session,
    plan: &Plan,
    component: &[usize],
    counter: usize,
    upper: &Solution,
) -> Option<Vec<Term>> {
    let total = upper.coefficients.iter().flatten().fold(Rational::ONE, |sum, value| &sum + value);
    let blocks = (0..component.len())
        .map(|own| upper.used(own).flat_map(|it| [Some(it.clone()), unraised(it)]).flatten().collect());
    let problem = Problem::new(blocks.collect(), Vec::new(), Splitting { is_thorough: true, ..QUICK }, session.budget);
    let mut program =
        problem.program(|own| upper.products(own).map(|factors| factors.len()).max().unwrap_or(0), UNKNOWNS)?;
    let mut tops = Vec::new();
    for (own, template) in program.templates.clone().iter().enumerate() {
        (0..template.unknowns()).for_each(|product| program.cap(own, product, &total));
        tops.push(template.term(&vec![total.clone(); template.unknowns()]));
    }
    for (_, route) in plan.returning(component) {
        let own = route.own;
        let (mut known, mut uses) =
            (&route.clause.total(counter) - &tops[own], vec![Use::own(own, &route.node.procedure)]);
        for (_, call, callee) in route.inner_calls(component) {
            known =
                &(&known - &Term::variable(call.costs.start + counter as Variable)) + &tops[callee].at(&call.arguments);
            uses.push(Use::less(callee, &call.arguments));
        }
        program.require(Demand { hypotheses: route.at_end(session, plan, BELOW), known, uses });
    }
    Some(tops.iter().zip(program.solve()?.terms()).map(|(top, shortfall)| top - &shortfall).collect())
}
