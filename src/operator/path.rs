//! A clause under construction: the numerical state of one path through a procedure.

use std::rc::Rc;

use super::{Call, Guard, Size, Step};
use crate::arith::{Formula, Term, Variable, is_contradictory};
use crate::cost::{CostModel, Resource};
use crate::facts::NodeId;
use crate::limits::TERM_WEIGHT;
use crate::metrics::{Metric, TypeModel};
use crate::name::Name;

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

#[derive(Clone, Default)]
pub struct Path {
    /// Each variable, with the identity of the value that it measures.
    pub variables: Vec<(Size, u32)>,
    pub steps: Vec<Step>,
    /// How many of the first steps only state the feasible inputs.
    pub preamble: usize,
    locals: Vec<(NodeId, Value)>,
    /// The constructor and fields of the values that were built or matched.
    shapes: Vec<(u32, usize, Rc<[Value]>)>,
    identities: u32,
}

impl Path {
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

    /// A value with a new variable for each metric, of which nothing is known.
    pub fn unconstrained(&mut self, owner: &Name, metrics: &[Metric]) -> Value {
        let first = self.variables.len() as Variable;
        let value = self.value_of((first..first + metrics.len() as Variable).map(Term::variable).collect());
        self.variables.extend(
            metrics.iter().map(|metric| (Size { owner: owner.clone(), metric: metric.clone() }, value.identity)),
        );
        value
    }

    /// Any value of a type; `None` is `int`.
    pub fn any(&mut self, owner: &Name, model: Option<&TypeModel>) -> Value {
        let Some(model) = model else { return self.unconstrained(owner, &[Metric::integer()]) };
        let value = self.unconstrained(owner, &model.metrics);
        self.guard(Guard::Feasible, model.feasible.at(&value.sizes));
        self.guard(Guard::Parity, model.parity.at(&value.sizes));
        value
    }

    /// The term, or a variable that equals it if it is large, so that terms cannot grow without limit.
    pub fn abbreviated(&mut self, term: Term) -> Term {
        if term.weight() <= TERM_WEIGHT {
            return term;
        }
        let variable = self.any(&"part".into(), None).term().clone();
        self.guard(Guard::Shape, Formula::equal(&variable, &term));
        variable
    }

    pub fn guard(&mut self, kind: Guard, formula: Formula) {
        self.steps.extend(formula.conjuncts().iter().map(|part| Step::Guard(kind, part.clone())));
    }

    /// False only if no run takes this path.
    pub fn is_possible(&self) -> bool {
        !is_contradictory(
            self.steps.iter().filter_map(|step| if let Step::Guard(_, formula) = step { Some(formula) } else { None }),
        )
    }

    /// This path where the formula holds, unless that is plainly impossible.
    pub fn restricted(mut self, kind: Guard, formula: Formula) -> Option<Path> {
        let is_news = formula != Formula::True;
        self.guard(kind, formula);
        (!is_news || self.is_possible()).then_some(self)
    }

    pub fn has_effects(&self) -> bool {
        self.steps.iter().any(|step| !matches!(step, Step::Guard(..)))
    }

    pub fn charge(&mut self, counters: &[CostModel], resource: Resource, amount: impl FnOnce() -> Term) {
        if !counters.iter().any(|counter| counter.counts(resource)) {
            return;
        }
        let amount = amount();
        let share = |counter: &CostModel| if counter.counts(resource) { amount.clone() } else { Term::zero() };
        // Merging hides the moment between two charges, which is no peak if the second cannot be negative.
        let only_adds = resource != Resource::Ticks || amount.as_constant().is_some_and(|value| value.signum() >= 0);
        match self.steps.last_mut() {
            _ if amount.is_zero() => {}
            Some(Step::Charge(totals)) if only_adds => {
                totals.iter_mut().zip(counters).for_each(|(total, counter)| *total = &*total + &share(counter));
            }
            _ => self.steps.push(Step::Charge(counters.iter().map(share).collect())),
        }
    }

    /// Calls a procedure, which gives one value of each of these names and types.
    pub fn call(
        &mut self,
        callee: &Name,
        node: NodeId,
        arguments: &[Value],
        results: &[(Name, Option<&TypeModel>)],
        counters: usize,
    ) -> Vec<Value> {
        let (position, first_result) = (self.steps.len(), self.variables.len() as Variable);
        let values = results.iter().map(|(owner, model)| self.any(owner, *model)).collect();
        let first_cost = self.variables.len() as Variable;
        for _ in 0..counters {
            self.any(&"c#".into(), None);
        }
        let arguments = arguments.iter().flat_map(|argument| argument.sizes.iter().cloned()).collect();
        let (results, costs) = (first_result..first_cost, first_cost..self.variables.len() as Variable);
        self.steps.insert(position, Step::Call(Call { callee: callee.clone(), node, arguments, results, costs }));
        values
    }
}
