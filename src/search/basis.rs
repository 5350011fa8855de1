//! The blocks of one procedure's template, made natural numbers under its guard.

use super::families::Metrics;
use super::plan::Node;
use super::prover::Branch;
use super::quotients::{has_quotient, operands};
use super::template::Block;
use crate::arith::{Atom, Extent, Formula, Growth, Int, Operation, Term, Variable, is_contradictory};
use crate::base::budget::{Budget, Cap};
use crate::compile::metrics::{Metric, Origin};

pub struct Entry {
    pub block: Block,
    /// The quantity whose positive part it is, or the block itself.
    pub inner: Term,
    /// How many calls it has been carried back over.
    pub generation: usize,
}

pub struct Basis<'a> {
    node: &'a Node,
    context: Option<Branch<'a>>,
    budget: &'a Budget,
    metrics: Metrics,
    pub entries: Vec<Entry>,
    capacity: Cap,
    /// The generation of what is offered now.
    pub generation: usize,
}

/// Weights are in these parts of 1, so that small constants can break ties.
const UNIT_WEIGHT: i64 = 8;

impl<'a> Basis<'a> {
    pub fn new(node: &'a Node, metrics: Metrics, capacity: Cap, budget: &'a Budget) -> Basis<'a> {
        Basis { node, context: None, budget, metrics, entries: Vec::new(), capacity, generation: 0 }
    }

    pub fn blocks(&self) -> Vec<Block> {
        self.entries.iter().map(|entry| entry.block.clone()).collect()
    }

    /// Drops the blocks that a `max` among the others covers.
    pub fn drop_covered(&mut self) {
        let whole = self.entries.iter().filter(|entry| entry.block.term == entry.inner);
        let peaks = whole.filter_map(|entry| entry.inner.as_application()).filter(|it| it.operation == Operation::Max);
        let covered: Vec<Term> = peaks.flat_map(|applied| applied.arguments.clone()).collect();
        self.entries.retain(|entry| !covered.contains(&entry.inner));
    }

    fn metric(&self, variable: Variable) -> &Metric {
        &self.node.procedure.inputs[variable as usize].metric
    }

    pub fn is_size(&self, variable: Variable) -> bool {
        self.metric(variable).origin != Origin::Integer && self.node.procedure.extent(variable) == Extent::Natural
    }

    /// The least constant above a term where the procedure is called, if there is one.
    fn ceiling(&mut self, term: &Term) -> Option<Int> {
        let (node, budget) = (self.node, self.budget);
        let given = || Branch::assuming(&[node.procedure.feasible.clone(), node.guard.clone()], budget);
        let context = self.context.get_or_insert_with(given);
        let flat = context.sequent.flatten(term);
        context.ceiling(&flat, &Int::from(-(1 << 20)))
    }

    fn push(&mut self, term: Term, inner: Term, is_bounded: bool) {
        let is_known = self.entries.iter().any(|entry| entry.block.term == term);
        if is_known || !self.budget.allows(self.capacity, self.entries.len() + 1) {
            return;
        }
        let measured = term.as_application().filter(|_| term == inner).and_then(|it| it.arguments.last());
        let measured = measured.unwrap_or(&inner);
        let rising = measured.summands().iter().filter(|(monomial, value)| monomial.degree() > 0 && value.signum() > 0);
        let slope = rising.map(|(_, value)| value.floor().to_i64().unwrap_or(i64::MAX).min(64)).sum::<i64>().max(1);
        let constant = measured.constant_part().floor().to_i64().unwrap_or(0);
        let weight = UNIT_WEIGHT * slope + if term == inner && term.is_affine() { 0 } else { constant.clamp(-3, 3) };
        // A quotient is below its dividend, which grows alike.
        let weight = if has_quotient(&term) { 1 } else { weight };
        let growth =
            if is_bounded { Growth::default() } else { Growth::of(&term, &|input| self.node.procedure.extent(input)) };
        self.entries.push(Entry { block: Block { term, growth, weight }, inner, generation: self.generation });
    }

    /// Offers the sizes of the value that a variable measures: the edges of their feasible range, which are natural
    /// numbers, and of which every other non-negative linear form is a sum.
    pub fn offer_sizes(&mut self, variable: Variable) {
        let procedure = &self.node.procedure;
        let owner = &procedure.inputs[variable as usize].owner;
        let is_foreign = |other: Variable| {
            let size = &procedure.inputs[other as usize];
            size.owner != *owner || !self.metrics.admits(&size.metric) || size.metric.origin == Origin::Tag
        };
        let own: Vec<&Formula> =
            procedure.feasible.conjuncts().iter().filter(|part| !part.mentions(is_foreign)).collect();
        let mut edges = own.clone();
        for candidate in own.iter().filter(|_| own.len() > 1) {
            let denial = candidate.negated();
            if matches!(candidate, Formula::NonNegative(_))
                && is_contradictory(edges.iter().copied().filter(|other| other != candidate).chain([&denial]))
            {
                edges.retain(|other| other != candidate);
            }
        }
        for edge in edges {
            match edge.clone() {
                Formula::NonNegative(edge) if self.node.guard == Formula::True => self.push(edge.clone(), edge, false),
                Formula::NonNegative(edge) => self.offer_positive_part(edge, false),
                _ => {}
            }
        }
    }

    /// Offers blocks from which a bound on a term could be built.
    pub fn offer(&mut self, term: &Term) {
        if term.degree() == 1 && term.is_integral() && term.atoms().any(|atom| operands(atom).is_some()) {
            self.offer_whole(term);
        }
        let mut affine = Term::constant(term.constant_part());
        for (monomial, value) in term.summands() {
            match monomial.atoms() {
                [Atom::Variable(_)] => affine = affine.plus_scaled(value, &Term::monomial(monomial.clone())),
                [Atom::Apply(_)] if value.signum() < 0 => {}
                atoms => atoms.iter().for_each(|atom| self.offer_factor(atom)),
            }
        }
        self.offer_linear(&affine, false);
    }

    pub fn offer_factor(&mut self, atom: &Atom) {
        let term = Term::atom(atom.clone());
        let Some(applied) = atom.application() else {
            return [-&term, term].iter().rev().for_each(|signed| self.offer_linear(signed, false));
        };
        if term.mentions(|variable| !self.metrics.admits(self.metric(variable))) {
            return term.variables().into_iter().for_each(|variable| self.offer_sizes(variable));
        }
        match (&applied.operation, &applied.arguments[..]) {
            (Operation::Max, [zero, inner]) if zero.is_zero() => self.offer(inner),
            (Operation::Max, _)
                if applied.arguments.iter().all(Term::is_affine)
                    && term.mentions(|variable| !self.metric(variable).is_peak) =>
            {
                applied.arguments.iter().for_each(|argument| self.offer(argument));
            }
            (Operation::Max | Operation::Bits | Operation::Log2, _) => self.offer_whole(&term),
            (Operation::Power, [base, _]) if base.as_integer().is_some_and(|base| base.signum() > 0) => {
                self.push(term.plus(-1), term, false)
            }
            _ => applied.arguments.iter().for_each(|argument| self.offer(argument)),
        }
    }

    /// Offers a term as one block.
    pub fn offer_whole(&mut self, term: &Term) {
        let is_natural = self.ceiling(&-term).is_some_and(|depth| depth.signum() <= 0);
        self.push(if is_natural { term.clone() } else { term.positive_part() }, term.clone(), false);
    }

    /// Offers the positive part of a linear term. One that `leads` replaces a known one with a smaller constant.
    pub fn offer_linear(&mut self, term: &Term, leads: bool) {
        let term = term.plus(-1).tightened().plus(1);
        let variables = term.variables();
        let rises = |variable: &Variable| {
            term.linear_coefficient(&Atom::Variable(*variable)).is_some_and(|value| value.signum() > 0)
        };
        let (sizes, others): (Vec<Variable>, Vec<Variable>) =
            variables.iter().partition(|variable| self.is_size(**variable));
        sizes.iter().filter(|variable| rises(variable)).for_each(|variable| self.offer_sizes(*variable));
        let has_room = sizes.iter().any(rises) || term.constant_part() > 1.into();
        let is_difference = leads && has_room && !sizes.iter().all(rises);
        let is_admitted = variables.iter().all(|variable| self.metrics.admits(self.metric(*variable)));
        if is_admitted && (!others.is_empty() || is_difference) {
            self.offer_positive_part(term, leads);
        }
    }

    fn offer_positive_part(&mut self, term: Term, leads: bool) {
        let part = term.varying();
        if let Some(position) = self.entries.iter().position(|entry| entry.inner.varying() == part) {
            if !leads || term.constant_part() <= self.entries[position].inner.constant_part() {
                return;
            }
            self.entries.remove(position);
        }
        let (highest, lowest) = (self.ceiling(&term), self.ceiling(&-&term).map(|depth| -&depth));
        if highest.as_ref().is_some_and(|highest| highest.signum() <= 0 || Some(highest) == lowest.as_ref()) {
            return;
        }
        let block = match lowest.filter(|lowest| lowest.signum() >= 0) {
            Some(lowest) => &term - &Term::constant(lowest),
            None => term.positive_part(),
        };
        self.push(block, term, highest.is_some());
    }
}
