//! Which sizes a type has, what a value adds to the sizes of what holds it, and the way between a value and its summary.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::{Builder, Fields, Layout, Link, State, Summary, Value, equality};
use crate::arith::{Operation, Term};
use crate::facts::Range;
use crate::front::rust::graph::{Role, Step};
use crate::front::rust::program::{Form, Walk};
use crate::front::rust::types::{Head, Type};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Metric {
    /// No size, but a variable that two summaries share only if they are of the same value.
    Identity,
    Tag,
    Length,
    SumLength,
    MaxLength,
    MaxValue,
    Size,
    Depth,
    /// Elements at all levels, and boxes. Only where the others leave a level out.
    Nodes,
    /// No bound names these two. They start from the others, and pay for the rounds of a worklist.
    SumValue,
    Unmarked,
}

impl Metric {
    /// As a bound names it.
    pub fn name(self) -> Option<&'static str> {
        ["len", "sumlen", "maxlen", "maxval", "size", "depth", "nodes"].get((self as usize).checked_sub(2)?).copied()
    }

    pub fn is_peak(self) -> bool {
        matches!(self, Metric::MaxLength | Metric::MaxValue | Metric::Depth)
    }

    /// Whether it measures what lies within.
    pub fn is_inner(self) -> bool {
        self > Metric::Length
    }

    pub fn combine(self, parts: impl IntoIterator<Item = Term>) -> Term {
        if !self.is_peak() {
            return parts.into_iter().sum();
        }
        let mut parts = Vec::from_iter(parts);
        if self != Metric::MaxValue {
            parts.retain(|part| !part.is_zero());
        }
        if parts.is_empty() { Term::zero() } else { Term::apply(Operation::Max, parts) }
    }
}

impl Summary {
    pub fn size(&self, metric: Metric) -> Term {
        self.sizes.get(&metric).cloned().unwrap_or_else(Term::zero)
    }

    pub fn inner_metrics(&self) -> Vec<Metric> {
        self.sizes.keys().copied().filter(|metric| metric.is_inner()).collect()
    }

    pub fn nodes(&self) -> Term {
        let parts =
            || [Metric::Length, Metric::SumLength, Metric::Size].map(|metric| self.size(metric)).into_iter().sum();
        self.sizes.get(&Metric::Nodes).cloned().unwrap_or_else(parts)
    }
}

impl Builder<'_> {
    pub fn metrics(&self, ty: &Type) -> Vec<Metric> {
        let (form, survey) = (self.program.shape(ty).form.clone(), self.program.survey(ty, Walk::Sizes));
        let element = if let Form::Collection { element } = &form { Some(element) } else { None };
        let levels = survey.levels - u8::from(element.is_some());
        let is_mark = |ty: &Type| ty.head == Head::Bool || self.program.is_of_specs(ty) && ty.bare() == "Option";
        let all = [
            (Metric::Tag, form == Form::Choice),
            (Metric::Length, element.is_some()),
            (Metric::SumLength, levels > 0),
            (Metric::MaxLength, levels > 0),
            (Metric::MaxValue, survey.has_integer),
            (Metric::Size, survey.has_box),
            (Metric::Depth, survey.has_box),
            (Metric::Nodes, levels > 1),
            (Metric::SumValue, element.is_some_and(|it| !survey.has_signed && self.integers_in(it) > 0)),
            (Metric::Unmarked, element.is_some_and(is_mark)),
        ];
        all.into_iter().filter(|(_, applies)| *applies).map(|(metric, _)| metric).collect()
    }

    /// How many integers a value holds directly, or in its structs and tuples.
    fn integers_in(&self, ty: &Type) -> i64 {
        let shape = self.program.shape(ty);
        let is_flat = shape.form == Form::Record
            && self.program.survey(ty, Walk::Sizes).levels == 0
            && !self.is_summarised(ty, Layout::FOLDED)
            && !ty.is_box();
        if is_flat {
            shape.field_types().map(|field| self.integers_in(field)).sum()
        } else {
            ty.integer().is_some().into()
        }
    }

    pub fn range(&self, ty: &Type, metric: Metric) -> Range {
        match metric {
            Metric::Tag => self.program.shape(ty).tag_range(),
            Metric::MaxValue if self.program.survey(ty, Walk::Sizes).has_signed => Range::Signed,
            _ => Range::Natural,
        }
    }

    /// The length that an array's type fixes.
    pub fn fixed_length(&self, ty: &Type) -> Option<Term> {
        (ty.head == Head::Array).then(|| self.constant_argument(&ty.arguments[1]))?
    }

    pub fn constant_argument(&self, argument: &Type) -> Option<Term> {
        match &argument.head {
            Head::Constant(value) => Some(Term::constant(value.clone())),
            Head::Parameter(name) => self.constants.get(name).cloned(),
            _ => None,
        }
    }

    /// A new value of this type. The sizes that are not given may be any.
    pub fn summary(&mut self, state: &State, ty: &Type, mut given: BTreeMap<Metric, Term>) -> Value {
        let mut sizes = BTreeMap::from([(Metric::Identity, self.choose(state, Range::Natural))]);
        given.extend(
            self.fixed_length(ty).filter(|_| !given.contains_key(&Metric::Length)).map(|it| (Metric::Length, it)),
        );
        for metric in self.metrics(ty) {
            let range = self.range(ty, metric);
            let size = match (given.remove(&metric), metric) {
                (Some(size), _) => size,
                (_, Metric::Unmarked) => sizes[&Metric::Length].clone(),
                (_, Metric::SumValue) => (&sizes[&Metric::Length] * &sizes[&Metric::MaxValue])
                    .scaled(&self.integers_in(&self.element_type(ty)).into()),
                _ => self.choose(state, range),
            };
            sizes.insert(metric, self.light(state, size, range));
        }
        Value::Summary(Rc::new(Summary { ty: ty.clone(), sizes }))
    }

    /// Any value of a type.
    pub fn fresh(&mut self, state: &mut State, ty: &Type, layout: Layout) -> Value {
        let shape = self.program.shape(ty);
        let mut fields = |this: &mut Self, variant: usize| -> Fields {
            shape.variants[variant].fields.iter().map(|(_, field)| this.fresh(state, field, layout.deeper())).collect()
        };
        match &shape.form {
            _ if layout.is_too_deep() => Value::Any,
            _ if self.is_summarised(ty, layout) => self.summary(state, ty, BTreeMap::new()),
            Form::Record => Value::Record(ty.clone(), fields(self, 0)),
            Form::Choice => {
                let variants = (0..shape.variants.len()).map(|variant| Some(fields(self, variant))).collect();
                Value::Choice(ty.clone(), self.choose(state, shape.tag_range()), variants)
            }
            Form::Number(range) => Value::Number(self.choose(state, *range), *range),
            Form::Shared(target) => self.fresh(state, target, layout),
            Form::Mutable(target) => {
                let value = self.fresh(state, target, layout.deeper());
                Value::pointer(self.new_cell(state, value, target, Link::None))
            }
            Form::Collection { .. } | Form::Opaque => Value::Any,
        }
    }

    /// The value itself, or any value of the type if it is not laid out as one.
    pub fn fitted(&mut self, state: &mut State, value: Value, ty: &Type) -> Value {
        let shape = self.program.shape(ty.unshared());
        let fits = match (&value, &shape.form) {
            (Value::Unset, _)
            | (_, Form::Opaque)
            | (Value::Number(..), Form::Number(_))
            | (Value::Pointer(_), Form::Mutable(_)) => true,
            (Value::Record(_, fields), Form::Record) => fields.len() == shape.variants[0].fields.len(),
            (Value::Choice(_, _, variants), Form::Choice) => variants.len() == shape.variants.len(),
            (Value::Summary(summary), form) => {
                summary.sizes.contains_key(&Metric::Length) == matches!(form, Form::Collection { .. })
                    && !matches!(form, Form::Number(_) | Form::Mutable(_))
            }
            _ => false,
        };
        if let Value::Summary(summary) = &value
            && fits
            && summary.ty != *ty.unshared()
            && let Form::Collection { element } = &shape.form
            && *element != self.element_type(&summary.ty)
        {
            return self.selection(state, summary, summary.size(Metric::Length), ty.unshared());
        }
        if fits {
            return value;
        }
        self.escape(state, &value);
        self.fresh(state, ty, Layout::FOLDED)
    }

    /// The terms that a value adds to one size of what holds it: they add up, or the greatest counts.
    pub fn shares(&mut self, state: &mut State, value: &Value, ty: &Type, metric: Metric) -> Vec<Term> {
        let (ty, one) = (if metric == Metric::SumValue { ty } else { ty.unshared() }, Term::constant(1));
        let value = self.fitted(state, value.clone(), ty);
        match (&value, metric) {
            _ if matches!(self.program.shape(ty).form, Form::Opaque | Form::Mutable(_)) => Vec::new(),
            (_, Metric::SumValue) if self.integers_in(ty) == 0 => Vec::new(),
            (Value::Number(mark, _) | Value::Choice(_, mark, _), Metric::Unmarked) => vec![&one - mark],
            (Value::Summary(summary), Metric::Unmarked) => vec![&one - &summary.size(Metric::Tag)],
            (Value::Number(term, _), Metric::MaxValue | Metric::SumValue) if ty.integer().is_some() => {
                vec![term.clone()]
            }
            (Value::Summary(summary), Metric::SumLength | Metric::MaxLength)
                if summary.sizes.contains_key(&Metric::Length) =>
            {
                vec![summary.size(Metric::Length)]
            }
            (Value::Summary(summary), Metric::Nodes) => vec![self.emptied(state, summary).nodes()],
            (Value::Summary(summary), _) => {
                self.emptied(state, summary).sizes.get(&metric).cloned().into_iter().collect()
            }
            (Value::Record(..), Metric::Depth) if ty.is_box() => {
                let inner = self.shares_of_fields(state, &value, ty, metric);
                if inner.is_empty() { vec![one] } else { inner.iter().map(|depth| depth.plus(1)).collect() }
            }
            (Value::Record(..), Metric::Size | Metric::Nodes) if ty.is_box() => {
                self.shares_of_fields(state, &value, ty, metric).into_iter().chain([one]).collect()
            }
            _ => self.shares_of_fields(state, &value, ty, metric),
        }
    }

    fn shares_of_fields(&mut self, state: &mut State, value: &Value, ty: &Type, metric: Metric) -> Vec<Term> {
        let parts = self.typed_fields(value, ty);
        parts.iter().flat_map(|(field, ty)| self.shares(state, field, ty, metric)).collect()
    }

    /// The fields of a record, or of every variant that a choice may be.
    pub fn typed_fields(&self, value: &Value, ty: &Type) -> Vec<(Value, Type)> {
        let variants = match value {
            Value::Record(_, fields) => vec![Some(fields.clone())],
            Value::Choice(_, _, variants) => variants.to_vec(),
            _ => Vec::new(),
        };
        let (shape, mut parts) = (self.program.shape(ty), Vec::new());
        for (fields, variant) in variants.iter().zip(&shape.variants) {
            parts.extend(
                fields.iter().flat_map(|it| it.iter().cloned()).zip(variant.fields.iter().map(|it| it.1.clone())),
            );
        }
        parts
    }

    /// An enum that is known to be a variant without fields holds nothing.
    pub fn emptied(&self, state: &State, summary: &Rc<Summary>) -> Rc<Summary> {
        let Some(tag) = summary.sizes.get(&Metric::Tag) else { return summary.clone() };
        let shape = self.program.shape(&summary.ty);
        let empty = shape.variants.iter().filter(|variant| variant.fields.is_empty()).take(4);
        let mut tests =
            empty.filter_map(|it| Some(equality(tag, &Term::constant(it.discriminant.clone()?), shape.tag_range())));
        if !tests.any(|test| self.decide(state, &test) == Some(true)) {
            return summary.clone();
        }
        let sizes = summary
            .sizes
            .iter()
            .map(|(metric, size)| (*metric, if metric.is_inner() { Term::zero() } else { size.clone() }));
        Rc::new(Summary { ty: summary.ty.clone(), sizes: sizes.collect() })
    }

    /// The summary of a collection, struct or enum. The caller sees to any pointers in it.
    pub fn fold(&mut self, state: &mut State, value: &Value, ty: &Type) -> Rc<Summary> {
        let (ty, mut sizes) = (ty.unshared(), BTreeMap::new());
        let value = self.fitted(state, value.clone(), ty);
        match &value {
            Value::Summary(summary) => return summary.clone(),
            Value::Record(..) | Value::Choice(..) => {
                for metric in self.metrics(ty).into_iter().filter(|metric| metric.is_inner()) {
                    sizes.insert(metric, metric.combine(self.shares_of_fields(state, &value, ty, metric)));
                }
                sizes.extend(if let Value::Choice(_, tag, _) = value { Some((Metric::Tag, tag)) } else { None });
            }
            _ => {}
        }
        let Value::Summary(summary) = self.summary(state, ty, sizes) else { unreachable!("it makes a summary") };
        summary
    }

    /// Says that parts which were just chosen lie within a whole of this size.
    pub fn limit(&mut self, state: &State, parts: Vec<Term>, whole: &Summary, metric: Metric) {
        let size = whole.size(metric);
        let parts = if metric.is_peak() { parts } else { vec![metric.combine(parts)] };
        for element in parts.iter().filter_map(Term::as_variable).filter(|_| metric == Metric::MaxValue) {
            self.graph.variables[element as usize].role = Role::Element;
        }
        // An empty collection of unsigned numbers has the `maxval` 0, even among negative ones.
        let is_mixed = |part: &Term| self.range(&whole.ty, metric) == Range::Signed && self.graph.is_natural(part);
        let limits = parts.into_iter().filter(|part| !part.is_zero());
        let limits = Vec::from_iter(
            limits.map(|part| (if is_mixed(&part) { size.positive_part() } else { size.clone() }, part)),
        );
        limits.into_iter().for_each(|(size, part)| self.emit(state, Step::Limit(part, size)));
    }

    /// Says that the lengths deep within a part, which no other size of the whole covers, lie within the part's `nodes`.
    pub fn limit_deep_lengths(&mut self, state: &State, part: &Value, whole: &Summary) {
        match part {
            _ if !whole.sizes.contains_key(&Metric::Nodes) => {}
            Value::Summary(summary) if let Some(longest) = summary.sizes.get(&Metric::MaxLength) => {
                self.emit(state, Step::Limit(longest.clone(), summary.nodes()));
            }
            Value::Record(_, fields) => fields.iter().for_each(|field| self.limit_deep_lengths(state, field, whole)),
            _ => {}
        }
    }

    /// The fields of a summary that is known to be this variant. Looking again gives the same ones.
    pub fn unfold(&mut self, state: &mut State, summary: &Summary, variant: usize) -> Option<Fields> {
        let key = (summary.size(Metric::Identity), Term::constant(variant as i64));
        let shape = self.program.shape(&summary.ty);
        let types = &shape.variants.get(variant)?.fields;
        Some(state.recall(&key).unwrap_or_else(|| {
            let fields: Fields = types.iter().map(|(_, ty)| self.fresh(state, ty, Layout::FOLDED)).collect();
            for metric in summary.inner_metrics() {
                let parts = fields
                    .iter()
                    .zip(types)
                    .flat_map(|(field, (_, ty))| self.shares(state, field, ty, metric))
                    .collect();
                self.limit(state, parts, summary, metric);
            }
            if !fields.iter().any(Value::has_pointers) {
                state.remember(key, fields.clone());
            }
            fields
        }))
    }

    /// A struct, or one variant of an enum.
    pub fn construct(&mut self, state: &State, ty: &Type, variant: usize, fields: Fields) -> Value {
        let shape = self.program.shape(ty);
        if shape.form != Form::Choice {
            return Value::Record(ty.clone(), fields);
        }
        let tag = shape.variants[variant]
            .discriminant
            .clone()
            .map_or_else(|| self.choose(state, Range::Signed), Term::constant);
        Value::Choice(
            ty.clone(),
            tag,
            (0..shape.variants.len()).map(|it| (it == variant).then(|| fields.clone())).collect(),
        )
    }

    /// What the standard library visits when it drops, clones, compares or prints a value without running other code.
    pub fn walk(&mut self, state: &mut State, value: &Value, ty: &Type, walk: Walk) -> Term {
        let survey = self.program.survey(ty, walk);
        if survey.levels == 0 && !survey.has_box {
            return Term::zero();
        }
        let (ty, value) = (ty.unshared(), self.fitted(state, value.clone(), ty));
        let Value::Summary(summary) = &value else {
            return self.typed_fields(&value, ty).iter().map(|(field, ty)| self.walk(state, field, ty, walk)).sum();
        };
        let summary = self.emptied(state, summary);
        let by_level =
            &[Metric::Length, Metric::SumLength][usize::from(!summary.sizes.contains_key(&Metric::Length))..];
        match by_level.get(..usize::from(survey.levels)) {
            Some(levels) => {
                levels.iter().chain(survey.has_box.then_some(&Metric::Size)).map(|it| summary.size(*it)).sum()
            }
            None => summary.nodes(),
        }
    }
}
