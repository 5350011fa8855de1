//! Chooses the blocks of a component's templates: what guards test and costs use, carried back over the calls.

use std::collections::BTreeSet;

use super::basis::{Basis, Entry};
use super::estimate::Estimator;
use super::families::Metrics;
use super::plan::{Node, Plan, Route, remainders};
use super::quotients::has_quotient;
use super::session::Session;
use super::template::Block;
use crate::arith::{Atom, Formula, Growth, Monomial, Operation, Term, Variable, is_contradictory};
use crate::base::budget::Cap;
use crate::compile::operator::{Call, Clause, Guard, Size};
use crate::proof::Sides;

#[derive(Clone, Copy)]
pub struct Selection {
    pub metrics: Metrics,
    /// Whether to add each variable's own positive part, and what the callees test.
    pub is_generous: bool,
}

pub struct Collector<'a> {
    pub(super) session: &'a Session<'a>,
    plan: &'a Plan,
    pub(super) component: &'a [usize],
    pub(super) routes: Vec<(Route<'a>, Vec<Formula>, Estimator<'a>)>,
    pub(super) bases: Vec<Basis<'a>>,
    selection: Selection,
}

/// More are unlikely to be affordable. A generous selection takes twice as many.
pub const BLOCKS: Cap = Cap(14, "blocks in one template");
const OFFERED: Cap = Cap(2, "estimates of one term that give blocks");

impl<'a> Collector<'a> {
    pub fn new(
        session: &'a Session<'a>,
        plan: &'a Plan,
        component: &'a [usize],
        selection: Selection,
    ) -> Collector<'a> {
        let prepared = |route: Route<'a>| {
            let all =
                if session.budget.is_spent() { Vec::new() } else { route.at_end(session, plan, Sides::default()) };
            // A callee's bound may be in a peak metric, and then only what is known of that leads to a block.
            let known =
                route.narrowed(if selection.metrics == Metrics::All { Metrics::All } else { Metrics::Primary }, &all);
            session.budget.spend(200 + 60 * known.len());
            let estimator = Estimator::over_first(route.node.procedure.inputs.len(), &known).charging(session.budget);
            (route, known, estimator.keeping_quotients(session.keeps_quotients))
        };
        let capacity = Cap(if selection.is_generous { 2 * BLOCKS.0 } else { BLOCKS.0 }, BLOCKS.1);
        let basis = |node: &usize| Basis::new(&plan.nodes[*node], selection.metrics, capacity, session.budget);
        let (bases, routes) = (component.iter().map(basis).collect(), plan.routes(component).map(prepared).collect());
        Collector { session, plan, component, routes, bases, selection }
    }

    pub(super) fn node(&self, own: usize) -> &'a Node {
        &self.plan.nodes[self.component[own]]
    }

    /// Offers what bounds a term of the route at this position, and gives the best such bound.
    pub fn offer(&mut self, route: usize, term: &Term) -> Option<Term> {
        let (basis, estimates) = (self.routes[route].0.own, self.routes[route].2.estimates(term));
        self.session.budget.spend(300);
        self.session.budget.first(OFFERED, &estimates).for_each(|estimate| self.bases[basis].offer(estimate));
        estimates.into_iter().next()
    }

    pub fn estimate(&self, route: usize, term: &Term) -> Option<Term> {
        self.routes[route].2.estimate(term)
    }

    pub fn offer_whole(&mut self, position: usize, term: &Term) {
        self.bases[position].offer_whole(term);
    }

    /// Offers what bounds the blocks of a callee's bound.
    pub fn offer_callee(&mut self, route: usize, call: &Call, bound: &Term) {
        let inner = |block: &Term| block.as_atom().and_then(Atom::clipped).unwrap_or(block).clone();
        let factors = || bound.atoms().collect::<BTreeSet<&Atom>>().into_iter().map(|atom| Term::atom(atom.clone()));
        let mut blocks: Vec<Term> =
            self.session.atoms.get(&call.callee).cloned().unwrap_or_else(|| factors().collect());
        if !self.session.atoms.contains_key(&call.callee) {
            let ranges = self.session.theory.requires(&call.callee).inequalities();
            blocks.extend(ranges.into_iter().filter(|range| range.atoms().count() > 1));
            blocks.extend(Some(bound.clone()).filter(|bound| bound.is_affine()));
        }
        blocks.iter().for_each(|block| drop(self.offer(route, &inner(block).at(&call.arguments))));
    }

    /// Offers what the guards of the recursive clauses test, since that is what can fall.
    pub fn offer_guards(&mut self) {
        for position in 0..self.routes.len() {
            let (basis, (route, known, estimator)) = (self.routes[position].0.own, &self.routes[position]);
            let is_recursive = route.is_recursive(self.component);
            if !is_recursive && !self.selection.is_generous || self.session.budget.is_spent() {
                continue;
            }
            let basis = &mut self.bases[basis];
            let mut tests: Vec<Term> = Vec::new();
            let conditions = route.variant.conditions.iter().map(|condition| (Guard::Source, condition));
            for (kind, guard) in route.clause.guards().chain(conditions) {
                match kind {
                    Guard::Shape if is_recursive => guard.each_term(&mut |equation| {
                        let mut sizes = equation.variables();
                        sizes.retain(|variable| route.node.is_input(*variable) && basis.is_size(*variable));
                        sizes.into_iter().for_each(|variable| basis.offer_sizes(variable));
                    }),
                    Guard::Source => collect_tests(guard, self.selection.is_generous, &mut tests),
                    _ => {}
                }
            }
            let mut results = Vec::from_iter(route.clause.guards_of(Guard::Shape).flat_map(Formula::variables));
            results.retain(|variable| route.clause.calls().any(|call| call.results.contains(variable)));
            let estimates = results.iter().filter_map(|result| estimator.estimate(&Term::variable(*result)));
            estimates.for_each(|estimate| basis.offer(&estimate));
            let mut implied = Vec::new();
            let tests_results =
                !results.is_empty() || !route.variant.conditions.is_empty() || self.selection.is_generous;
            for choice in known.iter().filter(|part| tests_results && matches!(part, Formula::Or(_))) {
                self.session.budget.spend(60 * known.len());
                let is_alive = |case: &&Formula| !is_contradictory(known.iter().chain([*case]));
                let alive: Vec<&Formula> = choice.disjuncts().iter().filter(is_alive).collect();
                if self.selection.is_generous || alive.len() == 1 {
                    alive.into_iter().for_each(|case| collect_tests(case, false, &mut implied));
                }
            }
            if is_recursive && (self.selection.is_generous || !route.variant.conditions.is_empty()) {
                let assumed =
                    route.node.guard.conjuncts().iter().filter(|part| matches!(part, Formula::NonNegative(_)));
                implied.extend(assumed.flat_map(Formula::inequalities).filter(|range| range.atoms().count() > 1));
            }
            tests.extend(implied.into_iter().filter(|test| is_comparison(test, route.clause)));
            // With `n != 0` beside it, `n >= 0` tests for more than it says.
            let excluded: Vec<Term> = route.clause.guards().filter_map(|(_, guard)| guard.as_disequality()).collect();
            for test in tests.iter_mut().filter(|test| excluded.contains(test) || excluded.contains(&-&**test)) {
                *test = test.plus(-1);
            }
            if self.session.theory.is_translated() {
                tests = tests.iter().flat_map(below_each).collect();
            }
            self.session.budget.spend(200 * tests.len());
            for estimate in tests.iter().flat_map(|test| self.session.budget.first(OFFERED, estimator.estimates(test)))
            {
                if estimate.is_affine() {
                    basis.offer_linear(&estimate.tightened().plus(1), true);
                } else {
                    if self.session.theory.is_translated() && is_countdown(&estimate) {
                        basis.offer_whole(&estimate.plus(1).scaled(&estimate.denominator().into()));
                    }
                    // For integers, `i <= i * i`.
                    let distinct = |it: &Monomial<Atom>| BTreeSet::from_iter(it.atoms()).into_iter().cloned().collect();
                    let flattened = estimate.summands().iter().map(|(product, it)| (distinct(product), it.clone()));
                    basis.offer(&flattened.collect::<Term>().plus(1));
                }
            }
        }
    }

    /// Offers each caller what bounds its callees' blocks. Bases have a capacity, so this ends.
    pub fn close(&mut self) {
        let mut carried: Vec<Vec<Term>> = vec![Vec::new(); self.bases.len()];
        loop {
            let bases = self.bases.iter().enumerate();
            let entries = bases.flat_map(|(target, basis)| basis.entries.iter().map(move |entry| (target, entry)));
            let fresh = entries.filter(|(target, entry)| !carried[*target].contains(&entry.inner));
            let Some((target, entry)) = fresh.min_by_key(|(_, entry)| entry.generation) else { return };
            let (inner, generation) = (entry.inner.clone(), entry.generation);
            carried[target].push(inner.clone());
            for position in 0..self.routes.len() {
                for (_, call, _) in self.routes[position].0.inner_calls(self.component).filter(|it| it.2 == target) {
                    self.carry(position, &inner.at(&call.arguments), target, generation + 1);
                }
            }
            if self.session.budget.spend(10 * self.routes.len()).is_none() {
                return;
            }
        }
    }

    fn carry(&mut self, route: usize, term: &Term, target: usize, generation: usize) {
        let own = self.routes[route].0.own;
        let is_stale = generation > self.bases.len() + usize::from(self.selection.is_generous);
        let is_whole = self.session.theory.is_translated() && own != target && !is_stale && !term.is_affine();
        let basis = &mut self.bases[own];
        basis.generation = generation;
        self.session.budget.spend(150);
        for estimate in self.session.budget.first(OFFERED, self.routes[route].2.estimates(term)) {
            let count = estimate.variables().len();
            let affine = basis.entries.iter().filter(|entry| entry.inner.is_affine());
            let rests = affine.map(|entry| (&estimate - &entry.inner).varying());
            match rests.min_by_key(|rest| rest.variables().len()).filter(|rest| rest.variables().len() < count) {
                _ if has_quotient(&estimate) && own == target => {}
                _ if has_quotient(&estimate) && !is_stale => basis.offer(&estimate),
                _ if is_whole && is_countdown(&estimate) && estimate.is_integral() => basis.offer_whole(&estimate),
                _ if !estimate.is_affine() => estimate
                    .atoms()
                    .filter(|atom| !is_stale || atom.application().is_none())
                    .for_each(|atom| basis.offer_factor(atom)),
                Some(rest) if rest.is_zero() => {}
                // What a block gains in each round is a block too. One more than that is positive until the gain is a loss.
                Some(rest) if own == target || is_stale => basis.offer_linear(&rest.plus(1), false),
                _ if is_stale => offer_apart(basis, &estimate),
                _ => basis.offer(&estimate),
            }
        }
    }

    /// Raises each block that only ever falls by several at once, so that its last step is a whole one too.
    pub fn lengthen_strides(&mut self) {
        for (own, basis) in self.bases.iter_mut().enumerate() {
            let routes = self.routes.iter().filter(|(route, ..)| route.own == own);
            let calls: Vec<&Call> = routes
                .flat_map(|(route, ..)| route.inner_calls(self.component))
                .filter_map(|(_, call, callee)| (callee == own).then_some(call))
                .collect();
            let stride = |inner: &Term| {
                let falls = calls.iter().map(|call| (inner - &inner.at(&call.arguments)).as_integer()?.to_i64());
                falls.collect::<Option<Vec<i64>>>()?.into_iter().filter(|fall| *fall > 0).min()
            };
            let clipped = basis.entries.iter().filter(|entry| entry.inner.is_affine() && !entry.block.term.is_affine());
            let raised: Vec<Term> = clipped
                .filter_map(|entry| Some(entry.inner.plus(stride(&entry.inner).filter(|stride| *stride > 1)? - 1)))
                .collect();
            raised.iter().for_each(|inner| basis.offer_linear(inner, true));
        }
    }

    pub fn drop_covered(&mut self) {
        self.bases.iter_mut().for_each(Basis::drop_covered);
    }

    /// Offers the positive part of each variable in a block, with its sign there.
    pub fn offer_variables(&mut self) {
        for basis in &mut self.bases {
            let inners: Vec<Term> =
                basis.entries.iter().map(|entry| entry.inner.clone()).filter(Term::is_affine).collect();
            inners.iter().for_each(|inner| offer_apart(basis, inner));
        }
    }

    /// Offers logarithms of the blocks that some call halves, and of the ratios that one closes by doubling.
    pub fn offer_logarithms(&mut self) {
        let mut offers: BTreeSet<Term> = BTreeSet::new();
        let is_divided = |term: &Term| self.session.theory.is_translated() && has_quotient(term);
        for (route, known, _) in &self.routes {
            let own = route.own;
            let first_call = route.clause.numbered_calls().next().map(|(step, _)| step);
            let is_computed = route.inner_calls(self.component).next().map(|(step, ..)| step) != first_call;
            for (_, call, _) in route.inner_calls(self.component).filter(|(.., callee)| *callee == own) {
                // The remainder of the larger of two numbers by the smaller is less than half of it.
                let operands = remainders(call).flatten().filter(|it| !it.mentions(|size| !route.node.is_input(size)));
                offers.extend(operands.map(|operand| operand.plus(1).log2()));
                let may_halve = is_computed
                    || call.arguments.iter().any(|argument| !argument.is_affine())
                    || known.iter().any(has_multiple);
                // The logarithm of a bounded block would only crowd out others.
                let is_idle = |it: &Entry| it.block.growth == Growth::default() && self.session.theory.is_translated();
                for Entry { inner, .. } in
                    self.bases[own].entries.iter().filter(|it| it.inner.is_affine() && !is_idle(it))
                {
                    let after = inner.at(&call.arguments);
                    let stays_large = Formula::at_most(&inner.plus(4), &after.scaled(&2.into()));
                    if may_halve
                        && after.degree() > 0
                        && self.session.budget.spend(600).is_some()
                        && (is_contradictory(known.iter().chain([&stays_large]))
                            || (is_computed || is_divided(&after))
                                && self.session.follows(known.clone(), stays_large.negated()))
                    {
                        offers.extend([inner.log2(), inner.plus(1).log2()]);
                    }
                    if let Some((limit, rising)) = closing_gap(inner, &call.arguments) {
                        // The amounts that a doubling variable takes add up to less than twice its limit.
                        let is_spent = route.clause.total(0).mentions(|it| rising.mentions(|own| own == it));
                        let matters = is_spent || route.clause.calls().count() > 1;
                        offers.extend(matters.then(|| &limit.scaled(&2.into()) - &rising));
                        offers.insert((&limit.log2() - &rising.plus(1).log2()).plus(1));
                    }
                }
            }
        }
        let inputs = |node: &usize| &self.plan.nodes[*node].procedure.inputs;
        if self.component.iter().all(|node| inputs(node) == inputs(&self.component[0])) {
            self.bases.iter_mut().for_each(|basis| offers.iter().for_each(|offer| basis.offer_whole(offer)));
        }
    }

    /// Offers `bits` of every integer in a block, if `bits` of anything is one: a counter's length is below its limit's.
    pub fn offer_lengths(&mut self) {
        let is_length = |entry: &Entry| entry.inner.as_application().is_some_and(|it| it.operation == Operation::Bits);
        for basis in self.bases.iter_mut().filter(|basis| basis.entries.iter().any(is_length)) {
            let variables = basis.entries.iter().flat_map(|entry| entry.inner.variables());
            let variables: BTreeSet<Variable> = variables.filter(|variable| !basis.is_size(*variable)).collect();
            variables.into_iter().for_each(|variable| basis.offer_whole(&Term::variable(variable).bits()));
        }
    }

    pub fn blocks(&self) -> Vec<Vec<Block>> {
        self.bases.iter().map(Basis::blocks).collect()
    }

    /// The blocks, with a power of this base for each linear one.
    pub fn with_powers(&self, base: i64) -> Vec<Vec<Block>> {
        let extended = |(basis, node): (&Basis, &usize)| {
            let growing = basis.entries.iter().filter(|entry| {
                entry.inner.is_affine() && (entry.block.growth.degree == 1 || entry.inner.variables().len() == 1)
            });
            let power = |entry: &Entry| {
                let exponent = if entry.block.term.is_affine() { &entry.block.term } else { &entry.inner };
                let term = Term::apply(Operation::Power, vec![Term::constant(base), exponent.clone()]).plus(-1);
                let growth = Growth::of(&term, &|input| self.plan.nodes[*node].procedure.extent(input));
                Block { term, growth, weight: entry.block.weight }
            };
            basis.blocks().into_iter().chain(growing.map(power)).collect()
        };
        self.bases.iter().zip(self.component).map(extended).collect()
    }
}

/// The terms that a condition, or one of its cases, makes non-negative.
fn collect_tests(condition: &Formula, takes_equations: bool, tests: &mut Vec<Term>) {
    match condition {
        Formula::And(parts) | Formula::Or(parts) => {
            parts.iter().for_each(|part| collect_tests(part, takes_equations, tests))
        }
        Formula::Zero(_) if !takes_equations => {}
        literal => tests.extend(literal.inequalities()),
    }
}

/// Whether a term is the distance from a counter to a limit that is not linear, as `width * height - i` is.
fn is_countdown(term: &Term) -> bool {
    let is_counter = |variable: &Variable| {
        let atom = Atom::Variable(*variable);
        term.linear_coefficient(&atom).is_some() && !term.replace(&atom, &Term::zero()).mentions(|it| it == *variable)
    };
    let mut products = term.summands().iter().filter(|(product, _)| !Term::monomial(product.clone()).is_affine());
    products.any(|(_, value)| value.signum() > 0) && term.variables().iter().any(is_counter)
}

/// What is below a `min` is below each of its arguments.
pub(super) fn below_each(test: &Term) -> Vec<Term> {
    let apart = |atom: &Atom| {
        let least = atom.application().filter(|applied| applied.operation == Operation::Min)?;
        let parts = least.arguments.iter().map(|argument| test.replace(atom, argument));
        (test.linear_coefficient(atom)?.signum() > 0).then(|| parts.collect())
    };
    test.atoms().find_map(apart).unwrap_or_else(|| vec![test.clone()])
}

/// Whether an inferred inequality looks like a test that a program would make, and not like an artefact of a hull.
fn is_comparison(test: &Term, clause: &Clause) -> bool {
    let sizes: Vec<&Size> = test.variables().into_iter().map(|variable| &clause.variables[variable as usize]).collect();
    let values: BTreeSet<_> = sizes.iter().map(|size| (&size.owner, size.metric.path().0)).collect();
    let is_gentle = test.varying().summands().iter().all(|(_, value)| value.abs() <= 4.into());
    is_gentle && values.len() == sizes.len() && sizes.len() <= 4
}

fn offer_apart(basis: &mut Basis, affine: &Term) {
    for summand in affine.varying().summands() {
        basis.offer_linear(&[summand.clone()].into_iter().collect(), false);
    }
}

fn has_multiple(formula: &Formula) -> bool {
    let mut found = false;
    formula.each_term(&mut |term| {
        found |= term.summands().iter().any(|(monomial, value)| monomial.degree() > 0 && !value.abs().is_one())
    });
    found || formula.applies(|operation| *operation == Operation::Divide)
}

/// The two sides of `limit - x`, where a call multiplies `x`.
fn closing_gap(gap: &Term, arguments: &[Term]) -> Option<(Term, Term)> {
    gap.variables().into_iter().find_map(|variable| {
        let (atom, own) = (Atom::Variable(variable), Term::variable(variable));
        let is_multiplied =
            arguments[variable as usize].linear_coefficient(&atom).is_some_and(|factor| *factor >= 2.into());
        let scaled =
            own.scaled(&gap.linear_coefficient(&atom).filter(|value| is_multiplied && value.signum() < 0)?.abs());
        Some((gap + &scaled, scaled))
    })
}
