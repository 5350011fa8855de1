//! The size lifter: one path's values, each held as its sizes in a numerical [`Domain`].

use std::rc::Rc;

use super::Guard;
use super::domain::Domain;
use crate::arith::{Atom, Formula, Term, Variable};
use crate::base::cost::{CostModel, Resource};
use crate::base::name::Name;
use crate::compile::metrics::{Metric, TypeModel};
use crate::facts::NodeId;

/// A value, by its sizes. Copies share an identity, so what a `match` learns of one holds of all.
#[derive(Clone)]
pub struct Value {
    pub identity: u32,
    pub sizes: Rc<[Term]>,
}

impl Value {
    pub fn integer(term: Term) -> Value {
        Value { identity: 0, sizes: Rc::new([term]) }
    }

    pub fn term(&self) -> &Term {
        &self.sizes[0]
    }
}

/// The sizes of each value in turn.
pub fn sizes_of(values: &[Value]) -> Vec<Term> {
    values.iter().flat_map(|value| value.sizes.iter().cloned()).collect()
}

#[derive(Clone, Default)]
pub struct Path<D> {
    pub numbers: D,
    locals: Vec<(NodeId, Value)>,
    /// The constructor and fields of the values that were built or matched.
    shapes: Vec<(u32, usize, Rc<[Value]>)>,
    identities: u32,
    /// The variables that stand for polynomials, each with the degree of its own.
    degrees: Vec<(Variable, usize)>,
}

impl<D: Domain> Path<D> {
    pub fn local(&self, binder: NodeId) -> Option<&Value> {
        self.locals.iter().rev().find(|(known, _)| *known == binder).map(|(_, value)| value)
    }

    pub fn bind(&mut self, binder: NodeId, value: Value) {
        match self.locals.iter_mut().rev().find(|(known, _)| *known == binder) {
            Some((_, old)) => *old = value,
            None => self.locals.push((binder, value)),
        }
    }

    pub fn shape(&self, value: &Value) -> Option<(usize, Rc<[Value]>)> {
        let known = self.shapes.iter().find(|(identity, ..)| *identity == value.identity);
        known.map(|(_, constructor, fields)| (*constructor, fields.clone()))
    }

    pub fn learn_shape(&mut self, value: &Value, constructor: usize, fields: Rc<[Value]>) {
        self.shapes.push((value.identity, constructor, fields));
    }

    pub fn value_of(&mut self, sizes: Rc<[Term]>) -> Value {
        self.identities += 1;
        Value { identity: self.identities, sizes }
    }

    /// The term that stands for a computed number from here on.
    pub fn represent(&mut self, term: Term) -> Term {
        let (degree, is_new) = (self.degree(&term), term.as_variable().is_none());
        let term = self.numbers.represent(term);
        self.degrees.extend(term.as_variable().filter(|_| is_new && degree > 1).map(|variable| (variable, degree)));
        term
    }

    /// The degree that a term would have with every abbreviation in it written out.
    pub fn degree(&self, term: &Term) -> usize {
        let of_atom = |atom: &Atom| {
            let known = self.degrees.iter().find(|(variable, _)| *atom == Atom::Variable(*variable));
            known.map_or(1, |(_, degree)| *degree)
        };
        term.summands().iter().map(|(monomial, _)| monomial.atoms().iter().map(of_atom).sum()).max().unwrap_or(0)
    }

    /// A value with a new variable for each metric, of which nothing is known.
    pub fn unconstrained(&mut self, owner: &Name, metrics: &[Metric]) -> Value {
        let sizes = self.numbers.introduce(owner, metrics).map(Term::variable).collect();
        self.value_of(sizes)
    }

    /// Any value of a type; `None` is `int`.
    pub fn any(&mut self, owner: &Name, model: Option<&TypeModel>) -> Value {
        let Some(model) = model else { return self.unconstrained(owner, &[Metric::integer()]) };
        let value = self.unconstrained(owner, &model.metrics);
        self.keep_feasible(&value, model);
        value
    }

    pub fn keep_feasible(&mut self, value: &Value, model: &TypeModel) {
        self.numbers.guard(Guard::Feasible, model.feasible.at(&value.sizes));
        self.numbers.guard(Guard::Parity, model.parity.at(&value.sizes));
    }

    /// This path where the formula holds, unless that is plainly impossible.
    pub fn restricted(mut self, kind: Guard, formula: Formula) -> Option<Self> {
        let is_new = formula != Formula::True;
        self.numbers.guard(kind, formula);
        (!is_new || self.numbers.is_possible()).then_some(self)
    }

    pub fn charge(&mut self, counters: &[CostModel], resource: Resource, amount: impl FnOnce() -> Term) {
        let is_counted = counters.iter().any(|counter| counter.counts(resource));
        let Some(amount) = is_counted.then(amount).filter(|amount| !amount.is_zero()) else { return };
        let share = |counter: &CostModel| if counter.counts(resource) { amount.clone() } else { Term::zero() };
        let only_adds = resource != Resource::Ticks || amount.as_constant().is_some_and(|value| value.signum() >= 0);
        self.numbers.charge(counters.iter().map(share).collect(), only_adds);
    }
}
