//! Linear relations between a procedure's inputs, outputs and cost, guessed with polyhedra and then proved.
//!
//! A relation is a convex hull, and where that says too little, a few pieces: one for each constructor or
//! constant that is returned, and one for each way to return without recursion.

mod fixpoint;
mod pack;
mod pieces;

use std::rc::Rc;

use super::cost::ABOVE;
use super::results::on_return;
use crate::arith::{Formula, Operation, Term, Variable};
use crate::base::budget::Cap;
use crate::compile::metrics::{Metric, Origin};
use crate::compile::operator::{Guard, Procedure, Size};
use crate::proof::{Fact, Sides, Statement};
use crate::search::estimate::Estimator;
use crate::search::plan::{Node, Plan, Route};
use crate::search::polyhedra::{Polyhedron, Transfer};
use crate::search::session::Session;
use fixpoint::{Fixpoint, Step};
use pack::{Admission, Pack};
use pieces::{Pieces, determines, formula, hull_of, relates_cost};

/// With more inferred metrics than this, sizes and lengths are first related by themselves.
const WIDE: usize = 9;
const PACK_WORK: Cap = Cap(3_000_000, "units of work on one relation");

#[derive(Clone, Copy)]
enum Effort<'a> {
    Pieces,
    Hull,
    /// For when junk or a lack of work has left an output unbounded: a hull from the plain inequalities over these sizes alone.
    Bare(Admission<'a>),
}

pub fn infer(session: &mut Session, plan: &Plan, component: &[usize]) {
    let procedures = || component.iter().map(|node| &plan.nodes[*node].procedure);
    let has = |test: &dyn Fn(&Metric) -> bool| {
        procedures().flat_map(|procedure| &procedure.outputs).any(|size| test(&size.metric))
    };
    let is_summed = |metric: &Metric| (metric.is_primary || metric.origin == Origin::Tag) && !metric.is_peak;
    let width = |admits: &dyn Fn(&Metric) -> bool| {
        let count = |procedure: &Rc<Procedure>| {
            procedure.inputs.iter().chain(&procedure.outputs).filter(|size| admits(&size.metric)).count()
        };
        procedures().map(count).max().unwrap_or(0)
    };
    let has_hidden = width(&|metric| !metric.is_primary && !metric.is_peak) > 0;
    let is_wide =
        width(&is_summed) > WIDE && width(&|metric| is_summed(metric) && metric.origin == Origin::Inferred) > 0;
    let is_coarse = |size: &Size| is_summed(&size.metric) && !size.metric.is_count();
    let has_length = |size: &Size, all: &[Size]| {
        all.iter().any(|other| {
            other.owner == size.owner && other.metric.is_length() && other.metric.path().0 == size.metric.path().0
        })
    };
    let packs: [(bool, bool, Admission); 5] = [
        (is_wide, true, &|size, _| is_coarse(size) && !size.metric.is_length()),
        (is_wide && has(&|metric| metric.is_length()), true, &|size, all| {
            is_coarse(size) && (size.metric.is_length() || size.metric.origin == Origin::Tag || !has_length(size, all))
        }),
        (has(&|_| true) && (!is_wide || width(&is_summed) <= 2 * WIDE), true, &|size, _| is_summed(&size.metric)),
        (has_hidden && has(&|_| true), true, &|size, _| !size.metric.is_peak),
        (has(&|metric| metric.is_peak && metric.is_primary), false, &|Size { metric, .. }, _| {
            metric.is_primary && (metric.is_peak || metric.is_writable() && metric.origin != Origin::Integer)
        }),
    ];
    for (number, (_, counts, admits)) in packs.into_iter().filter(|(is_needed, ..)| *is_needed).enumerate() {
        let effort = if number == 0 { Effort::Pieces } else { Effort::Hull };
        relate(session, plan, component, (admits, counts), effort);
        let is_plain = |size: &Size, all: &[Size]| admits(size, all) && size.metric.origin != Origin::Tag;
        let is_open = |node: &usize| has_unbounded_output(session, &plan.nodes[*node], &is_plain);
        if is_wide && counts && component.iter().any(is_open) {
            relate(session, plan, component, (&is_plain, false), Effort::Bare(&is_plain));
        }
    }
}

/// Relates a loop again if it keeps a running maximum. That is below a limit only because it starts there.
pub fn infer_in_context(session: &mut Session, plan: &Plan, component: &[usize]) {
    let replaces = |route: Route| {
        let is_picked =
            |it: Variable| !route.node.is_input(it) && route.clause.calls().all(|call| !call.results.contains(&it));
        let mut arguments = route.inner_calls(component).flat_map(|(_, call, _)| &call.arguments);
        route.node.guard != Formula::True
            && !route.node.procedure.outputs.is_empty()
            && arguments.any(|it| it.applies(|it| *it == Operation::Max) || it.as_variable().is_some_and(is_picked))
    };
    if plan.routes(component).any(replaces) {
        relate(session, plan, component, (&|_, _| true, false), Effort::Hull);
    }
}

fn has_unbounded_output(session: &Session, node: &Node, admits: Admission) -> bool {
    let (procedure, known) = (&node.procedure, on_return(session, node, Sides::default()));
    let estimator = Estimator::over_first(procedure.inputs.len(), &known).charging(session.budget);
    let mut outputs = procedure.numbered_outputs().filter(|(_, size)| admits(size, &procedure.outputs));
    outputs.any(|(output, _)| estimator.estimate(&Term::variable(output)).is_none())
}

/// Guesses and proves the relations among the admitted sizes, and with `counts`, the cost.
fn relate(
    session: &mut Session,
    plan: &Plan,
    component: &[usize],
    (admits, counts): (Admission, bool),
    effort: Effort,
) {
    let packs: Vec<Pack> =
        component.iter().map(|node| Pack::new(&plan.nodes[*node].procedure, admits, counts)).collect();
    let guessed = session.budget.within(PACK_WORK, || guess(session, plan, component, &packs, effort));
    let fact = |(node, formula): (&usize, Formula)| {
        let node = &plan.nodes[*node];
        let known = session.returns(&node.procedure.name, &node.guard, node.procedure.first_counter(), ABOVE);
        let is_new = |part: &&Formula| {
            !known.contains(part)
                && !node.procedure.feasible.conjuncts().contains(part)
                && (matches!(effort, Effort::Pieces) || part.mentions(|variable| !node.is_input(variable)))
        };
        Some(node.fact(Statement::Returns(Formula::all(formula.conjuncts().iter().filter(is_new).cloned()))))
            .filter(|fact| *fact.formula() != Formula::True)
    };
    let facts: Vec<Fact> = component.iter().zip(guessed.unwrap_or_default()).filter_map(fact).collect();
    session.prove_guesses(facts, plan.visibility(component));
}

fn guess(session: &Session, plan: &Plan, component: &[usize], packs: &[Pack], effort: Effort) -> Option<Vec<Formula>> {
    let (wants_pieces, mut steps) = (matches!(effort, Effort::Pieces), Vec::new());
    for (number, route) in plan.returning(component) {
        let own = route.own;
        let callees: Vec<usize> = route.inner_calls(component).map(|(.., callee)| callee).collect();
        let mut tuples: Vec<Vec<Term>> =
            route.inner_calls(component).map(|(_, call, callee)| packs[callee].terms(&call.frame())).collect();
        tuples.push(packs[own].terms(&route.node.procedure.frame(route.clause, route.clause.steps.len(), 1)));
        let mut known = hypotheses(session, plan, route, packs[own].counts);
        if let Effort::Bare(admits) = effort {
            let sizes = &route.clause.variables;
            let is_plain = |part: &&Formula| {
                !matches!(part, Formula::Or(_)) && !part.mentions(|it| !admits(&sizes[it as usize], sizes))
            };
            known = known.iter().flat_map(Formula::conjuncts).filter(is_plain).cloned().collect();
        }
        let cases = Transfer::cases(&known, &tuples, session.budget)?;
        steps.push(Step { own, route: callees.is_empty().then_some(number), callees, cases });
    }
    let tests_integers = plan.routes(component).any(|route| {
        let is_integer = |input: Variable| route.clause.variables[input as usize].metric.origin == Origin::Integer;
        let mut tests = route.clause.guards_of(Guard::Source);
        tests.any(|guard| !guard.mentions(|variable| !route.node.is_input(variable)) && guard.mentions(is_integer))
    });
    let bases = steps.iter().filter(|step| step.callees.is_empty()).count();
    let fixpoint = Fixpoint {
        packs,
        steps: &steps,
        budget: session.budget,
        follows_endings: (2..=3).contains(&bases),
        is_patient: matches!(effort, Effort::Bare(_)),
    };
    let mut by_route = wants_pieces && tests_integers && component.len() <= 4;
    let mut state = fixpoint.run(by_route)?;
    // Like `min`, a function with several ways to end often has a linear result for each.
    let is_open = |(pieces, pack): (&Pieces, &Pack)| pieces.values().any(|piece| !determines(piece, pack));
    if wants_pieces
        && !by_route
        && fixpoint.follows_endings
        && bases < steps.len()
        && steps.iter().all(|step| step.callees.len() <= 1)
        && state.iter().zip(packs).any(is_open)
        && let Some(finer) =
            session.budget.within(Cap(PACK_WORK.0 / 10, "units of work on finer pieces"), || fixpoint.run(true))
        && !finer.iter().zip(packs).any(is_open)
    {
        (by_route, state) = (true, finer);
    }
    if wants_pieces
        && !by_route
        && let Some(images) = (Fixpoint { follows_endings: false, ..fixpoint }).image(&state, true)
    {
        let hull = |(key, generators)| (key, Polyhedron::hull(&generators, session.budget));
        state = images.into_iter().map(|pieces| pieces.into_iter().map(hull).collect()).collect();
    }
    let mut hulls = state.iter().map(|pieces| hull_of(pieces.values(), session.budget)).zip(packs);
    let is_amortised = hulls.any(|(hull, pack)| hull.is_some_and(|hull| relates_cost(&hull, pack)));
    let formulas = state.into_iter().zip(packs).map(|(it, pack)| formula(it, pack, is_amortised, session.budget));
    Some(formulas.collect()).filter(|_| !session.budget.is_spent())
}

fn hypotheses(session: &Session, plan: &Plan, route: Route, counts: bool) -> Vec<Formula> {
    let mut known = route.at_end(session, plan, if counts { ABOVE } else { Sides::default() });
    for (step, call) in route.clause.numbered_calls().filter(|_| counts) {
        let bounds = route.callee_bounds(session, plan, step, call, 0).into_iter().filter(|bound| bound.degree() <= 1);
        let cost = Term::variable(call.costs.start);
        known.extend(bounds.map(|bound| Formula::at_most(&cost, &bound.at(&call.arguments))));
    }
    known
}
