//! The few operations on collections from which the specs build all others.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::{Address, Builder, Layout, Link, Metric, State, Summary, Value};
use crate::arith::{Formula, Term};
use crate::facts::Range;
use crate::front::rust::program::Form;
use crate::front::rust::types::Type;

/// How an element is come by, which decides the sizes that are worth holding it against.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Access {
    Read,
    Indexed,
    /// By an iterator, which gives each element once.
    Taken,
    Popped,
}

impl Access {
    fn uses(self, metric: Metric) -> bool {
        match metric {
            Metric::SumLength => matches!(self, Access::Taken | Access::Popped),
            Metric::SumValue => self == Access::Popped,
            Metric::Unmarked => self == Access::Indexed,
            _ => true,
        }
    }
}

impl Builder<'_> {
    pub fn element_type(&self, collection: &Type) -> Type {
        if let Form::Collection { element } = &self.program.shape(collection).form {
            element.clone()
        } else {
            Type::unknown()
        }
    }

    pub fn empty(&mut self, state: &State, ty: &Type) -> Rc<Summary> {
        let sizes = self.metrics(ty).into_iter().map(|metric| (metric, Term::zero()));
        let sizes = sizes.chain([(Metric::Identity, self.choose(state, Range::Natural))]).collect();
        Rc::new(Summary { ty: ty.clone(), sizes })
    }

    /// Some element. At one index of one value it is the same each time.
    pub fn element(&mut self, state: &mut State, whole: &Summary, index: Option<Term>, access: Access) -> Value {
        let is_past = |index: Term| {
            self.decide(state, &Formula::at_most(&index.plus(1), &whole.size(Metric::Length))) == Some(true)
        };
        let is_there = is_past(Term::zero()) || index.clone().map_or(access != Access::Read, is_past);
        let key = index.map(|index| (whole.size(Metric::Identity), index));
        if let Some(seen) = key.as_ref().and_then(|key| state.recall(key)) {
            return seen[0].clone();
        }
        let ty = self.element_type(&whole.ty);
        let element = self.fresh(state, &ty, Layout::FOLDED);
        for metric in whole.inner_metrics().into_iter().filter(|metric| access.uses(*metric)) {
            let parts = self.shares_as_element(state, &element, &ty, metric);
            // If there may be no element, what any would add cannot be said to lie within.
            self.limit(
                state,
                parts.iter().map(|part| if is_there { part.clone() } else { part.varying() }).collect(),
                whole,
                metric,
            );
        }
        if self.metrics(ty.unshared()).contains(&Metric::Length) || !matches!(element, Value::Summary(_)) {
            self.limit_deep_lengths(state, &element, whole);
        }
        key.into_iter()
            .filter(|_| is_there && !element.has_pointers())
            .for_each(|key| state.remember(key, Rc::new([element.clone()])));
        element
    }

    fn shares_as_element(&mut self, state: &mut State, element: &Value, ty: &Type, metric: Metric) -> Vec<Term> {
        let own = (metric == Metric::Nodes).then(|| Term::constant(1));
        self.shares(state, element, ty, metric).into_iter().chain(own).collect()
    }

    /// With each of these elements added `count` times.
    pub fn with_elements(&mut self, state: &mut State, whole: &Summary, elements: &[Value], count: &Term) -> Value {
        let (ty, mut sizes) = (self.element_type(&whole.ty), whole.sizes.clone());
        sizes.insert(Metric::Length, &whole.size(Metric::Length) + &count.scaled(&(elements.len() as i64).into()));
        for metric in whole.inner_metrics() {
            let parts = Vec::from_iter(elements.iter().flat_map(|it| self.shares_as_element(state, it, &ty, metric)));
            let old = Some(whole.size(metric)).filter(|_| !whole.size(Metric::Length).is_zero());
            let added = if metric.is_peak() { parts } else { vec![&metric.combine(parts) * count] };
            sizes.insert(metric, metric.combine(added.into_iter().chain(old)));
        }
        elements.iter().for_each(|element| self.escape(state, element));
        self.summary(state, &whole.ty, sizes)
    }

    /// An element, and the rest; `None` if there is none.
    pub fn without_element(&mut self, state: &mut State, whole: &Summary, access: Access) -> Option<(Value, Value)> {
        let (length, ty) = (whole.size(Metric::Length).plus(-1), self.element_type(&whole.ty));
        self.assume(state, &Formula::non_negative(&length)).then_some(())?;
        let (element, mut sizes) = (self.element(state, whole, None, access), whole.sizes.clone());
        sizes.insert(Metric::Length, length);
        for metric in whole.inner_metrics().into_iter().filter(|metric| !metric.is_peak() && access.uses(*metric)) {
            sizes.insert(
                metric,
                &whole.size(metric) - &metric.combine(self.shares_as_element(state, &element, &ty, metric)),
            );
        }
        Some((element, self.summary(state, &whole.ty, sizes)))
    }

    /// Some of the elements, or parts of them, as a collection of this type. None comes twice.
    pub fn selection(&mut self, state: &State, whole: &Summary, length: Term, ty: &Type) -> Value {
        let (own, wanted) = (self.element_type(&whole.ty), self.element_type(ty));
        let mut sizes = whole.sizes.clone();
        sizes.retain(|metric, _| metric.name().is_some() || own == wanted);
        if self.range(&whole.ty, Metric::MaxValue) != self.range(ty, Metric::MaxValue) {
            sizes.entry(Metric::MaxValue).and_modify(|greatest| *greatest = greatest.positive_part());
        }
        sizes.insert(Metric::Length, length);
        self.summary(state, ty, sizes)
    }

    /// The same, whose sums are chosen within those of the whole, and the rest.
    pub fn split(&mut self, state: &State, whole: &Summary, length: Term, ty: &Type) -> (Value, Value) {
        let (mut part, mut rest) = (whole.clone(), whole.sizes.clone());
        for metric in whole.inner_metrics().into_iter().filter(|metric| !metric.is_peak() && metric.name().is_some()) {
            let share = self.choose(state, Range::Natural);
            self.limit(state, vec![share.clone()], whole, metric);
            rest.insert(metric, &whole.size(metric) - &share);
            part.sizes.insert(metric, share);
        }
        rest.insert(Metric::Length, &whole.size(Metric::Length) - &length);
        (self.selection(state, &part, length, ty), self.summary(state, &whole.ty, rest))
    }

    /// With all the elements of another collection added `count` times.
    pub fn appended(&mut self, state: &State, whole: &Summary, other: &Summary, count: &Term) -> Value {
        let mut sizes = BTreeMap::new();
        for (metric, size) in whole.sizes.iter().filter(|(metric, _)| **metric >= Metric::Length) {
            let Some(added) = other.sizes.get(metric) else { continue };
            let old = Some(size.clone()).filter(|_| !whole.size(Metric::Length).is_zero());
            sizes.insert(
                *metric,
                metric.combine(old.into_iter().chain([if metric.is_peak() { added.clone() } else { added * count }])),
            );
        }
        self.summary(state, &whole.ty, sizes)
    }

    /// A pointer to an element of a collection, whose value this is.
    pub fn lend(&mut self, state: &mut State, parent: &Address, element: Value) -> Address {
        let Value::Summary(whole) = self.load(state, parent) else {
            return self.new_cell(state, element, &Type::unknown(), Link::None);
        };
        let ty = self.element_type(&whole.ty);
        self.new_cell(state, element, &ty, Link::Element(Rc::new(parent.clone())))
    }

    /// A pointer to this many of its elements.
    pub fn lend_slice(&mut self, state: &mut State, parent: &Address, length: Term, ty: &Type) -> Address {
        let whole = self.load(state, parent);
        let whole = self.fold(state, &whole, &parent.ty);
        let (part, _) = self.split(state, &whole, length, ty);
        let part = self.with_true_potentials(state, part);
        self.new_cell(state, part, ty, Link::Slice(Rc::new(parent.clone())))
    }

    /// A write takes a lent slice's old sums from the whole's, so those must be true ones, and not mere limits.
    pub(super) fn with_true_potentials(&mut self, state: &State, mut value: Value) -> Value {
        if let Value::Summary(summary) = &mut value {
            for (_, size) in Rc::make_mut(summary).sizes.iter_mut().filter(|(metric, _)| **metric > Metric::Nodes) {
                *size = self.at_most(state, Range::Natural, std::slice::from_ref(size));
            }
        }
        value
    }
}
