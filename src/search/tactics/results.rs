//! Bounds on results that are not linear: polynomials, powers, `bits`, and a `max` for peak metrics.

use std::collections::BTreeSet;

use crate::arith::{Atom, Extent, Formula, Growth, Operation, Rational, Term, Variable};
use crate::base::budget::{Budget, Cap};
use crate::compile::metrics::{Metric, Origin};
use crate::proof::{Fact, Sides, Statement, Theorem};
use crate::search::blocks::{Collector, Selection};
use crate::search::estimate::{Estimator, greatest, undominated};
use crate::search::families::Metrics;
use crate::search::plan::{Node, Plan, Route};
use crate::search::problem::{Demand, Problem, QUICK, Use};
use crate::search::session::Session;

/// A term over the outputs of the node at a position in the component, to be bounded from above.
#[derive(Clone)]
struct Measure {
    own: usize,
    term: Term,
}

struct ResultSearch<'a> {
    plan: &'a Plan,
    component: &'a [usize],
    /// Whether the measures have linear bounds already, which only one with a logarithm could improve.
    wants_logarithm: bool,
}

const RESULT_WORK: Cap = Cap(6_000_000, "units of work on the results of one component");
const TEMPLATE_WORK: Cap = Cap(3_000_000, "units of work on one template");
const EXACTNESS_WORK: Cap = Cap(200_000, "units of work on whether a bound is exact");
const UNKNOWNS: Cap = Cap(450, "unknown coefficients in one template");
const SINGLE_MEASURES: Cap = Cap(6, "sizes of a result that are bounded one by one");

pub fn infer(session: &mut Session, plan: &Plan, component: &[usize]) {
    let search = ResultSearch { plan, component, wants_logarithm: false };
    let (budget, _scope) = (session.budget, session.budget.scope(RESULT_WORK));
    search.bound_peaks(session);
    if session.theory.is_translated() {
        ResultSearch { wants_logarithm: true, ..search }.bound_by_logarithms(session);
    }
    let forms: [&dyn Fn(Term, Origin) -> Option<Term>; 3] = [
        &|output, _| Some(output),
        &|output, origin| (origin == Origin::Integer).then(|| -&output),
        &|output, origin| (origin == Origin::Integer).then(|| output.bits()),
    ];
    for form in forms {
        for is_primary in [true, false] {
            let mut measures = search.unbounded(session, form, is_primary);
            if search.bound_by_inputs(session, &measures).is_some() {
                measures.clear();
            }
            if !measures.is_empty() && search.bound(session, measures.clone()).is_none() && measures.len() > 1 {
                budget.first(SINGLE_MEASURES, measures).for_each(|measure| _ = search.bound(session, vec![measure]));
            }
        }
    }
}

/// What is known of a node's inputs, outputs and counters when it returns.
pub fn on_return(session: &Session, node: &Node, sides: Sides) -> Vec<Formula> {
    let procedure = &node.procedure;
    let mut known = session.returns(&procedure.name, &node.guard, procedure.first_counter(), sides);
    let shifted =
        procedure.feasible_outputs.substitute(&|output| Term::variable(output + procedure.inputs.len() as Variable));
    known.extend([procedure.feasible.clone(), node.guard.clone(), shifted]);
    known
}

fn has_logarithm(term: &Term) -> bool {
    term.applies(|operation| *operation == Operation::Log2)
}

impl ResultSearch<'_> {
    fn node(&self, own: usize) -> &Node {
        &self.plan.nodes[self.component[own]]
    }

    fn fact(&self, measure: &Measure, bound: &Term) -> Fact {
        self.node(measure.own).fact(Statement::Returns(Formula::at_most(&measure.term, bound)))
    }

    fn unbounded(
        &self,
        session: &Session,
        form: &dyn Fn(Term, Origin) -> Option<Term>,
        is_primary: bool,
    ) -> Vec<Measure> {
        let mut measures = Vec::new();
        for (own, node) in (0..self.component.len()).map(|own| (own, self.node(own))) {
            let outputs = node.procedure.numbered_outputs();
            let wanted = outputs.filter(|(_, size)| {
                size.metric.is_primary == is_primary
                    && size.metric.origin != Origin::Tag
                    && !(size.metric.is_peak && size.metric.origin != Origin::Declared)
            });
            let terms: Vec<Term> =
                wanted.filter_map(|(output, size)| form(Term::variable(output), size.metric.origin)).collect();
            let known = if terms.is_empty() { continue } else { on_return(session, node, Sides::default()) };
            let estimator = Estimator::over_first(node.procedure.inputs.len(), &known).charging(session.budget);
            let is_wanted = |estimate: Option<Term>| match estimate {
                Some(estimate) => self.wants_logarithm && Growth::of(&estimate, &|_| Extent::Signed).degree > 0,
                None => !self.wants_logarithm,
            };
            let is_open = |term: &Term| !known.contains(&Formula::False) && is_wanted(estimator.estimate(term));
            measures.extend(terms.into_iter().filter(is_open).map(|term| Measure { own, term }));
        }
        measures
    }

    /// What rises by a constant in each round of a loop that halves something is far below what polyhedra can say.
    fn bound_by_logarithms(&self, session: &mut Session) {
        let measures = self.unbounded(session, &|output, _| Some(output), true);
        if !measures.is_empty() && self.meets_logarithm(session) {
            // The nodes of a loop pass their results on in order, and need each other's bounds.
            let place =
                |it: &Measure| it.term.as_variable().map(|at| at as usize - self.node(it.own).procedure.inputs.len());
            for output in session.budget.first(SINGLE_MEASURES, BTreeSet::from_iter(measures.iter().map(place))) {
                self.bound(session, measures.iter().filter(|measure| place(measure) == output).cloned().collect());
            }
        }
    }

    /// Whether the component halves something, or is given a result that a logarithm bounds.
    fn meets_logarithm(&self, session: &Session) -> bool {
        let selection = Selection { metrics: Metrics::Lean, is_generous: false };
        let halves = || {
            let mut collector = Collector::new(session, self.plan, self.component, selection);
            collector.offer_guards();
            collector.offer_logarithms();
            collector.blocks().iter().flatten().any(|block| has_logarithm(&block.term))
        };
        let mut known = self.plan.routes(self.component).flat_map(|it| it.at_end(session, self.plan, Sides::default()));
        known.any(|part| part.applies(|operation| *operation == Operation::Log2))
            || self.plan.is_recursive(self.component) && halves()
    }

    /// The greatest value that a measure has without recursion.
    fn base_values(&self, session: &Session, measure: &Measure) -> Option<Vec<Term>> {
        let routes = self.plan.returning(self.component).map(|(_, route)| route);
        let bases = routes.filter(|it| it.own == measure.own && !it.is_recursive(self.component));
        let value = |route: Route| {
            let known = route.at_end(session, self.plan, Sides::default());
            Estimator::over_first(route.node.procedure.inputs.len(), &known).estimate(&measure.term.at(&route.frame()))
        };
        bases.map(value).collect()
    }

    /// A peak metric of the result is often at most the greatest of the inputs' and of the base cases'.
    fn bound_peaks(&self, session: &mut Session) {
        let mut guesses = Vec::new();
        for (own, node) in (0..self.component.len()).map(|own| (own, self.node(own))) {
            let procedure = &node.procedure;
            let peaks = procedure.numbered_outputs().filter(|(_, size)| size.metric.is_peak);
            for (output, size) in peaks.filter(|(_, size)| size.metric.origin == Origin::Declared) {
                let measure = Measure { own, term: Term::variable(output) };
                let alike = (0..).zip(&procedure.inputs).filter(|(_, input)| input.metric.name == size.metric.name);
                let alike = alike.map(|(input, _)| Term::variable(input));
                let Some(values) = self.base_values(session, &measure) else { continue };
                let values = undominated(values.into_iter().chain(alike).collect(), &|input| procedure.extent(input));
                guesses.extend((values.len() > 1).then(|| self.fact(&measure, &greatest(&values))));
            }
        }
        session.prove_most(&guesses, self.plan.visibility(self.component));
    }

    /// Polyhedra are rational, and so miss that two rounded halves make a whole. The prover does not.
    fn bound_by_inputs(&self, session: &mut Session, measures: &[Measure]) -> Option<()> {
        let alike = |measure: &Measure| {
            let metric = Some(self.metric(measure.own, measure.term.as_variable()?))
                .filter(|metric| metric.origin != Origin::Integer)?;
            let inputs = (0..).zip(&self.node(measure.own).procedure.inputs);
            Some(inputs.filter(|(_, size)| size.metric == *metric).map(|(input, _)| Term::variable(input)).sum())
        };
        let bounds: Vec<Term> = measures.iter().map(alike).collect::<Option<_>>()?;
        (!bounds.is_empty() && self.plan.is_recursive(self.component)).then_some(())?;
        self.accept(session, measures, &bounds)
    }

    /// For one route: how much of each recursive call's measures goes into this one, and the rest.
    fn decomposed(
        &self,
        known: &[Formula],
        route: Route,
        measure: &Measure,
        measures: &[Measure],
        budget: &Budget,
    ) -> Option<(Term, Vec<(Use, Term)>)> {
        let mut recursive: Vec<(Use, Term)> = Vec::new();
        for (_, call, callee) in route.inner_calls(self.component) {
            let of_callee = measures.iter().enumerate().filter(|(_, other)| other.own == callee);
            let used = |template: usize| Use { template, factor: Rational::ZERO, arguments: call.arguments.clone() };
            recursive.extend(of_callee.map(|(template, other)| (used(template), other.term.at(&call.frame()))));
        }
        let atoms: Vec<Atom> = recursive.iter().flat_map(|(_, value)| value.atoms().cloned()).collect();
        let is_input = |atom: &Atom| matches!(atom, Atom::Variable(variable) if route.node.is_input(*variable));
        let estimator = Estimator::new(known, |atom| atoms.contains(atom) || is_input(atom)).charging(budget);
        let is_linear =
            |term: &Term| term.atoms().all(|atom| !atoms.contains(atom) || term.linear_coefficient(atom).is_some());
        let value = measure.term.at(&route.frame());
        let estimates = estimator.estimates(&value).into_iter().filter(is_linear);
        let mut rest = estimates.min_by_key(|estimate| self.wants_logarithm && !has_logarithm(estimate))?;
        for (used, value) in &mut recursive {
            let (monomial, sign) = value.summands().last()?;
            let share = rest.linear_coefficient(&monomial.atoms()[0]).map_or(Rational::ZERO, |share| share / sign);
            rest = rest.plus_scaled(&-&share, value);
            used.factor = Some(-&share).filter(|factor| factor.signum() <= 0)?;
        }
        recursive.retain(|(used, _)| !used.factor.is_zero());
        (!rest.mentions(|variable| !route.node.is_input(variable))).then_some((rest, recursive))
    }

    fn bound(&self, session: &mut Session, measures: Vec<Measure>) -> Option<()> {
        let is_hidden =
            measures.iter().any(|measure| measure.term.mentions(|output| !self.metric(measure.own, output).is_primary));
        let has_peak = measures.iter().any(|measure| {
            measure.term.as_application().is_some()
                || measure.term.mentions(|output| self.metric(measure.own, output).is_peak)
        });
        let plain = if has_peak { Metrics::Primary } else { Metrics::Lean };
        let metrics = if is_hidden { Metrics::All } else { plain };
        let (mut demands, mut rests, mut spread) = (Vec::new(), Vec::new(), 1);
        for (position, route) in self.plan.returning(self.component) {
            let hypotheses = route.narrowed(metrics, &route.at_end(session, self.plan, Sides::default()));
            for (template, measure) in measures.iter().enumerate().filter(|(_, measure)| measure.own == route.own) {
                session.budget.spend(500 + 60 * hypotheses.len())?;
                let (rest, recursive) = self.decomposed(&hypotheses, route, measure, &measures, session.budget)?;
                // The induction hypothesis, that each call's measure is below its template, is subtracted with these factors.
                let (mut known, mut share) = (-&measure.term.at(&route.frame()), Rational::ZERO);
                for (used, value) in &recursive {
                    (known, share) = (known.plus_scaled(&-&used.factor, value), &share + &used.factor);
                }
                spread = spread.max(share.floor().abs().to_i64()?.min(1 << 16));
                let head = Use::own(template, &route.node.procedure);
                let uses = [head].into_iter().chain(recursive.into_iter().map(|(used, _)| used)).collect();
                demands.push(Demand { hypotheses: hypotheses.clone(), known, uses });
                rests.push((position, template, rest));
            }
        }
        let is_recursive = self.plan.is_recursive(self.component);
        spread = spread.max(self.greatest_multiplier());
        let mut collector =
            Collector::new(session, self.plan, self.component, Selection { metrics, is_generous: false });
        collector.offer_guards();
        for measure in measures.iter().filter(|measure| is_recursive && measure.term.as_application().is_some()) {
            let values = self.base_values(session, measure)?;
            if values.iter().any(|value| value.degree() > 0) {
                collector.offer_whole(measure.own, &greatest(&values).floored());
            }
        }
        rests.iter().for_each(|(position, _, rest)| drop(collector.offer(*position, rest)));
        collector.close();
        if session.theory.is_translated() {
            collector.offer_logarithms();
        }
        let [plain, powers] = [collector.blocks(), collector.with_powers(spread.max(2))].map(|blocks| {
            let blocks = measures.iter().map(|measure| blocks[measure.own].clone()).collect();
            Problem::new(blocks, demands.clone(), QUICK, session.budget)
        });
        drop(collector);
        let lowest = rests.iter().map(|(.., rest)| rest.degree()).max().unwrap_or(0).max(1);
        let guess = |session: &mut Session| {
            let greatest_rest = |template: usize| {
                let own = rests.iter().filter(|(_, own, _)| *own == template).map(|(.., rest)| rest.clone());
                Some(Vec::from_iter(own)).filter(|values| !values.is_empty()).map(|values| greatest(&values))
            };
            let bounds: Vec<Term> = (0..measures.len()).map(greatest_rest).collect::<Option<_>>()?;
            self.accept(session, &measures, &bounds)
        };
        if !is_recursive && self.plan.returning(self.component).count() == 1 && guess(session).is_some() {
            return Some(());
        }
        let may_rise = is_recursive && !self.wants_logarithm;
        let polynomial = (lowest..=lowest + if may_rise { 2 } else { 0 }).map(|degree| (&plain, degree));
        let mut attempts =
            polynomial.chain((1..=2).filter(|_| spread > 1 && !self.wants_logarithm).map(|degree| (&powers, degree)));
        let solved = attempts.find_map(|(problem, degree)| {
            self.accept(session, &measures, &problem.solve(degree, UNKNOWNS, TEMPLATE_WORK)?.terms())
        });
        solved.or_else(|| if is_recursive { None } else { guess(session) })
    }

    /// The most by which a recursive call multiplies an input, as a doubling accumulator does.
    fn greatest_multiplier(&self) -> i64 {
        let routes = self.plan.returning(self.component).map(|(_, route)| route);
        let calls = routes.flat_map(|route| route.inner_calls(self.component).filter(move |it| it.2 == route.own));
        let arguments = calls.flat_map(|(_, call, _)| (0..).zip(&call.arguments));
        let factors = arguments.filter_map(|(input, argument)| argument.linear_coefficient(&Atom::Variable(input)));
        factors.filter_map(|factor| factor.floor().to_i64()).max().unwrap_or(1).min(1 << 16)
    }

    fn metric(&self, own: usize, output: Variable) -> &Metric {
        let procedure = &self.node(own).procedure;
        &procedure.outputs[output as usize - procedure.inputs.len()].metric
    }

    /// Proves the bounds, and that they are exact, if they are.
    fn accept(&self, session: &mut Session, measures: &[Measure], bounds: &[Term]) -> Option<()> {
        (!self.wants_logarithm || bounds.iter().any(has_logarithm)).then_some(())?;
        let facts = measures.iter().zip(bounds).map(|(measure, bound)| self.fact(measure, bound)).collect();
        session.prove(Theorem::Induction(facts), self.plan.visibility(self.component)).ok()?;
        let reversed = measures.iter().zip(bounds).filter(|(measure, _)| measure.term.as_variable().is_some());
        let exact: Vec<Fact> = reversed
            .map(|(measure, bound)| self.fact(&Measure { own: measure.own, term: -&measure.term }, &-bound))
            .collect();
        let _scope = session.budget.scope(EXACTNESS_WORK);
        session.prove_most(&exact, self.plan.visibility(self.component));
        Some(())
    }
}
