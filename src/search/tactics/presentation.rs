//! Turns what is known of a function into bounds over the metrics that its user can write, and proves those.

use super::lower::BELOW;
use super::results::on_return;
use crate::arith::{Atom, Extent, Formula, Growth, Monomial, Operation, Rational, Term, Variable};
use crate::base::budget::Cap;
use crate::compile::metrics::Origin;
use crate::proof::{Statement, Theorem, Visibility};
use crate::search::basis::Basis;
use crate::search::estimate::{Estimator, undominated};
use crate::search::families::Metrics;
use crate::search::plan::Node;
use crate::search::problem::{Demand, Problem, QUICK, Use};
use crate::search::quotients::prefer;
use crate::search::session::Session;

const RETURNS_WORK: Cap = Cap(4_000_000, "units of work on what is printed of one function's result");
const TEMPLATE_WORK: Cap = Cap(1_200_000, "units of work on one template");
const UNKNOWNS: Cap = Cap(200, "unknown coefficients in one template");
const BLOCKS: Cap = Cap(12, crate::search::blocks::BLOCKS.1);
const SHOWN: Cap = Cap(2, "bounds under one `min` or `max`");

/// Shows the upper bounds on cost under a node's guard. Gives one that it could not write, if it showed none.
pub fn show_cost(session: &mut Session, node: &Node) -> Option<Term> {
    let known = node.bounds(session, 0);
    let mut bounds: Vec<Term> = known.iter().filter_map(|bound| writable(session, node, bound)).collect();
    let growth = |bound: &Term| Growth::of(bound, &|input| node.procedure.extent(input));
    let least = bounds.iter().map(growth).min();
    bounds.retain(|bound| Some(growth(bound)) == least);
    if session.theory.is_translated() {
        prefer(&mut bounds, true);
        bounds = bounds.iter().map(|bound| resolved(bound, &|input| node.procedure.extent(input))).collect();
        bounds.sort_by_key(|bound| bound.variables().len());
    }
    let ceiling = |bound: &Term| Formula::at_most(&node.counter(0), bound);
    let mut bounds = best(session, node, bounds, 1);
    // Two bounds in the same sizes say little more than one, unless they multiply them otherwise.
    let is_alike = |later: &Term, first: &Term| {
        later.variables() == first.variables() && (later.degree() == 1 || later.variables().len() == 1)
    };
    bounds.dedup_by(|later, first| session.theory.is_translated() && is_alike(later, first));
    let shown = bounds.iter().filter(|bound| show(session, node, Statement::Always(ceiling(bound)))).count();
    known.into_iter().next().filter(|_| shown == 0)
}

/// Without the arguments of a `max` that another plainly exceeds, as a length does 0.
fn resolved(bound: &Term, extent: &dyn Fn(Variable) -> Extent) -> Term {
    bound.expand(|atom| {
        let Some(applied) = atom.application() else { return Term::atom(atom.clone()) };
        let arguments = applied.arguments.iter().map(|argument| resolved(argument, extent)).collect();
        match applied.operation {
            Operation::Max => Term::apply(Operation::Max, undominated(arguments, extent)),
            _ => Term::apply(applied.operation.clone(), arguments),
        }
    })
}

fn show(session: &mut Session, node: &Node, statement: Statement) -> bool {
    session.prove(Theorem::Consequence(node.fact(statement)), Visibility::User).is_ok()
}

fn context(node: &Node) -> Vec<Formula> {
    vec![node.procedure.feasible.clone(), node.guard.clone()]
}

/// Estimates over the sizes that users can write.
fn estimator<'a>(node: &'a Node, known: &[Formula]) -> Estimator<'a> {
    Estimator::new(known, |atom| atom.application().is_none() && node.procedure.is_writable(atom))
}

/// The least bound over writable metrics that is found above this one.
fn writable(session: &Session, node: &Node, bound: &Term) -> Option<Term> {
    let can_show = |found: &Term| session.theory.can_show(&node.procedure, found, 1);
    if can_show(bound) {
        return Some(bound.clone());
    }
    let is_sure = |found: &Term| can_show(found) && session.follows(context(node), Formula::at_most(bound, found));
    // A quotient that lowers the bound can go.
    let is_kept = |summand: &&(Monomial<Atom>, Rational)| {
        summand.1.signum() > 0 || can_show(&Term::from_iter([(*summand).clone()]))
    };
    let raised = || {
        bound.as_atom().and_then(Atom::clipped).unwrap_or(bound).summands().iter().filter(is_kept).cloned().collect()
    };
    if let Some(raised) = node.procedure.can_print(bound).then(raised).filter(is_sure) {
        return Some(raised);
    }
    let estimator = estimator(node, &context(node));
    let estimate = estimator.estimate(bound);
    let mut basis = Basis::new(node, Metrics::Writable, BLOCKS, session.budget);
    basis.offer(estimate.as_ref().unwrap_or(bound));
    let demand = Demand { hypotheses: context(node), known: -bound, uses: vec![Use::own(0, &node.procedure)] };
    let problem = Problem::new(vec![basis.blocks()], vec![demand], QUICK, session.budget);
    let solved = problem.solve(bound.degree(), UNKNOWNS, TEMPLATE_WORK).and_then(|solution| solution.terms().pop());
    solved.filter(can_show).or(estimate.filter(is_sure)).or_else(|| termwise(&estimator, bound).filter(can_show))
}

/// Drops the negative summands, and bounds each factor of the others by itself.
fn termwise(estimator: &Estimator, bound: &Term) -> Option<Term> {
    let rising = bound.summands().iter().filter(|(_, value)| value.signum() > 0);
    let above = |(monomial, value): &(Monomial<Atom>, Rational)| {
        let factor = |product: Term, atom: &Atom| Some(&product * &estimator.estimate(&Term::atom(atom.clone()))?);
        monomial.atoms().iter().try_fold(Term::constant(value.clone()), factor)
    };
    rising.map(above).sum()
}

/// At most two of some upper (1) or lower (-1) bounds, neither of which implies the other.
fn best(session: &Session, node: &Node, bounds: Vec<Term>, side: i64) -> Vec<Term> {
    let is_as_good = |first: &Term, second: &Term| {
        let lead = (second - first).scaled(&side.into());
        // A printed quotient rounds down.
        let printed_lead = || (&second.floored() - &first.floored()).scaled(&side.into());
        lead.is_plainly_natural(&|input| node.procedure.extent(input))
            || lead.degree() > 0 && session.follows(context(node), Formula::non_negative(&printed_lead()))
    };
    let mut kept: Vec<Term> = Vec::new();
    for bound in bounds {
        if !kept.iter().any(|other| is_as_good(other, &bound)) {
            kept.retain(|other| !is_as_good(&bound, other));
            kept.push(bound);
        }
    }
    session.budget.first(SHOWN, kept).collect()
}

/// Shows the bounds on each writable size of the result, and if asked, the lower bound on cost.
pub fn show_returns(session: &mut Session, node: &Node, shows_cost: bool) {
    let (procedure, _scope) = (&node.procedure, session.budget.scope(RETURNS_WORK));
    let known = on_return(session, node, BELOW);
    let sizes: Vec<_> = procedure.inputs.iter().chain(&procedure.outputs).collect();
    let is_hidden = |variable: Variable| {
        sizes.get(variable as usize).is_some_and(|size| !size.metric.is_writable() || !size.metric.is_primary)
    };
    let (indirect, direct): (Vec<Formula>, Vec<Formula>) =
        known.iter().flat_map(Formula::conjuncts).cloned().partition(|part| part.mentions(is_hidden));
    // Hidden metrics can lead the estimator astray, so they are used only where the others give nothing.
    let estimators: Vec<Estimator> = [Some(&direct), (!indirect.is_empty()).then_some(&known)]
        .into_iter()
        .flatten()
        .map(|known| estimator(node, known))
        .collect();
    let mut measures = Vec::from_iter(shows_cost.then(|| (node.counter(0), -1)));
    for (output, size) in
        procedure.numbered_outputs().filter(|(_, size)| size.metric.is_writable() && size.metric.is_primary)
    {
        let (value, length) = (Term::variable(output), Term::variable(output).bits());
        let is_stated = |part: &Formula| {
            part.inequalities().iter().any(|term| term.atoms().any(|atom| Some(atom) == length.as_atom()))
        };
        let is_enclosed = || [value.clone(), -&value].iter().all(|side| estimators[0].estimate(side).is_some());
        measures.extend(
            (size.metric.origin == Origin::Integer && known.iter().any(is_stated) && !is_enclosed())
                .then(|| (length.clone(), 1)),
        );
        measures.extend([(value.clone(), 1), (value, -1)]);
    }
    let (mut parts, mut ceiling) = (Vec::new(), None::<(Term, Term)>);
    for (measure, side) in measures.into_iter().filter(|_| !known.contains(&Formula::False)) {
        let signed = |term: &Term| term.scaled(&side.into());
        let found =
            estimators.iter().map(|estimator| estimator.estimates(&signed(&measure))).find(|found| !found.is_empty());
        let estimates =
            found.iter().flatten().map(signed).filter(|it| session.theory.can_show(procedure, it, side)).collect();
        let mut bounds = best(session, node, estimates, side);
        // Two floors together may reach the ceiling, and the equation is easier to read.
        let is_reached = |(bounded, upper): &(Term, Term)| {
            *bounded == measure && bounds.len() > 1 && session.follows(known.clone(), Formula::at_most(upper, &measure))
        };
        if let Some((_, upper)) = ceiling.take().filter(is_reached) {
            bounds = vec![upper];
        }
        ceiling = bounds.first().filter(|_| side > 0).map(|upper| (measure.clone(), upper.clone()));
        parts.extend(bounds.iter().map(|bound| Formula::non_negative(&signed(&(bound - &measure)))));
    }
    if !parts.is_empty() && !show(session, node, Statement::Returns(Formula::all(parts.clone()))) {
        parts.into_iter().for_each(|part| _ = show(session, node, Statement::Returns(part)));
    }
}
