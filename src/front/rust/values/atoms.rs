//! A value as the list of its atoms, in which it crosses a call. The list depends on the type alone.

use super::{Address, Builder, Metric, State, Value};
use crate::arith::Term;
use crate::facts::{Quantity, Range};
use crate::front::rust::graph::Atom;
use crate::front::rust::program::{Form, Walk};
use crate::front::rust::types::{Head, Type};

/// How far a value is spelt out.
#[derive(Clone, Copy)]
pub struct Layout {
    opens_enums: bool,
    depth: u8,
}

/// An enum with more variants, or deeper in, is summarised even in a result.
const OPEN_VARIANTS: usize = 4;
const OPEN_DEPTH: u8 = 3;
const DEEPEST: u8 = 7;

impl Layout {
    /// For parameters and elements: no path names what is in an enum.
    pub const FOLDED: Layout = Layout { opens_enums: false, depth: 0 };
    pub const OPEN: Layout = Layout { opens_enums: true, depth: 0 };

    pub fn deeper(self) -> Layout {
        Layout { depth: self.depth + 1, ..self }
    }

    pub fn is_too_deep(self) -> bool {
        self.depth > DEEPEST
    }
}

/// The path of a value, and what becomes of the pointers in it.
#[derive(Clone)]
pub struct Naming {
    pub path: String,
    pub is_hidden: bool,
    /// Whether it is behind a `&`, so that nothing in it can be written.
    is_shared: bool,
}

/// The atoms of some values, and the places that those lend.
#[derive(Default)]
pub struct Atoms {
    pub atoms: Vec<Atom>,
    /// Each with its layout, outermost first.
    pub lent: Vec<(Address, Layout)>,
    /// Whether a pointer is followed and listed, or else left out.
    follows: bool,
}

impl Naming {
    /// Without a name, its atoms are hidden.
    pub fn new(name: Option<&str>) -> Naming {
        Naming { path: name.unwrap_or("_").to_owned(), is_hidden: name.is_none(), is_shared: false }
    }
}

impl Atoms {
    pub fn terms(&self) -> Vec<Term> {
        self.atoms.iter().map(|atom| atom.term.clone()).collect()
    }
}

impl Builder<'_> {
    pub fn is_summarised(&self, ty: &Type, layout: Layout) -> bool {
        let shape = self.program.shape(ty);
        let is_recursive =
            || matches!(ty.head, Head::Declared(..)) && self.program.survey(ty, Walk::Sizes).is_recursive;
        match shape.form {
            Form::Collection { .. } => true,
            Form::Record => is_recursive(),
            Form::Choice => {
                !layout.opens_enums
                    || layout.depth > OPEN_DEPTH
                    || shape.variants.len() > OPEN_VARIANTS
                    || is_recursive()
            }
            _ => false,
        }
    }

    /// The atoms of a call's arguments. They look through each `&mut`.
    pub fn input_atoms(&mut self, state: &mut State, arguments: &[(Value, Type, Naming)]) -> Atoms {
        let mut found = Atoms { follows: true, ..Atoms::default() };
        for (value, ty, naming) in arguments {
            self.flatten(state, value, ty, Layout::FOLDED, naming, &mut found);
        }
        found
    }

    /// The atoms of a result, and of the values of the places that were lent. A slice keeps its length.
    pub fn output_atoms(
        &mut self,
        state: &mut State,
        result: (&Value, &Type),
        lent: &[(Value, Address, Layout)],
    ) -> Vec<Atom> {
        let mut found = Atoms { follows: true, ..Atoms::default() };
        self.flatten(state, result.0, result.1, Layout::OPEN, &Naming::new(Some("result")), &mut found);
        found.follows = false;
        for (value, address, layout) in lent {
            let first = found.atoms.len();
            self.flatten(state, value, &address.ty, *layout, &Naming::new(None), &mut found);
            if matches!(address.ty.head, Head::Slice | Head::Str) && first < found.atoms.len() {
                found.atoms.remove(first);
            }
        }
        found.atoms
    }

    fn flatten(
        &mut self,
        state: &mut State,
        value: &Value,
        ty: &Type,
        layout: Layout,
        naming: &Naming,
        found: &mut Atoms,
    ) {
        let (shape, value) = (self.program.shape(ty), self.fitted(state, value.clone(), ty));
        let is_partial = self.program.survey(ty, Walk::Sizes).has_mutable;
        let mut add = |metric: &str, range: Range, is_hidden: bool, term: Term| {
            let quantity = Quantity { metric: metric.into(), range, is_hidden: is_hidden || naming.is_hidden };
            found.atoms.push(Atom { path: naming.path.as_str().into(), quantity, term, is_partial });
        };
        match (&shape.form, &value) {
            (form, _) if layout.is_too_deep() || *form == Form::Opaque => {
                self.escape_unless_shared(state, &value, naming)
            }
            _ if self.is_summarised(ty, layout) => {
                let summary =
                    (value != Value::Unset).then(|| self.fold(state, &value, ty)).map(|it| self.emptied(state, &it));
                for metric in self.metrics(ty) {
                    let is_fixed = metric == Metric::Length && self.fixed_length(ty).is_some();
                    if metric == Metric::Tag && layout.opens_enums || metric.name().is_some() && !is_fixed {
                        let (range, known) =
                            (self.range(ty, metric), summary.as_ref().map(|it| it.sizes.get(&metric).cloned()));
                        let size =
                            known.map_or_else(Term::zero, |size| size.unwrap_or_else(|| self.choose(state, range)));
                        add(metric.name().unwrap_or_default(), range, metric == Metric::Tag, size);
                    }
                }
                self.escape_unless_shared(state, &value, naming);
            }
            (Form::Number(range), _) => {
                add(
                    "",
                    *range,
                    ty.integer().is_none(),
                    if let Value::Number(term, _) = value { term } else { Term::zero() },
                );
            }
            (Form::Shared(target), _) => {
                self.flatten(state, &value, target, layout, &Naming { is_shared: true, ..naming.clone() }, found)
            }
            (Form::Mutable(target), _) if found.follows => {
                let address = if let Value::Pointer(address) = &value {
                    Some(Address { ty: target.clone(), ..(**address).clone() })
                } else {
                    None
                };
                let inner = address.as_ref().map_or(Value::Unset, |address| self.load(state, address));
                let address = address.unwrap_or_else(|| self.new_cell(state, Value::Unset, target, super::Link::None));
                found.lent.extend((!naming.is_shared).then_some((address, layout.deeper())));
                self.flatten(state, &inner, target, layout.deeper(), naming, found);
            }
            (Form::Record | Form::Choice, _) => {
                if shape.form == Form::Choice {
                    add("", shape.tag_range(), true, self.tag(state, &value, shape.tag_range()));
                }
                self.flatten_fields(state, &value, ty, layout, naming, found);
            }
            _ => {}
        }
    }

    fn flatten_fields(
        &mut self,
        state: &mut State,
        value: &Value,
        ty: &Type,
        layout: Layout,
        naming: &Naming,
        found: &mut Atoms,
    ) {
        let (shape, is_of_specs) = (self.program.shape(ty), self.program.is_of_specs(ty));
        for (number, variant) in shape.variants.iter().enumerate() {
            // Unfolding a summary says that it is that variant, which is not known here.
            let is_vague = shape.form == Form::Choice && matches!(value, Value::Summary(_));
            let fields = if is_vague { None } else { self.fields(state, value, number) };
            for (position, (name, field)) in variant.fields.iter().enumerate() {
                let mut naming = naming.clone();
                // In the specs, `inner` stands for the whole, and a name that starts with `_` is no field of the real type.
                if !(name.is_empty() || is_of_specs && &**name == "inner") {
                    naming.path = format!("{}.{name}", naming.path);
                    naming.is_hidden |= is_of_specs && name.starts_with('_')
                        || shape.form == Form::Choice
                        || matches!(ty.head, Head::Closure(_));
                }
                let absent = if is_vague { Value::Any } else { Value::Unset };
                let part = fields.as_ref().and_then(|fields| fields.get(position)).cloned().unwrap_or(absent);
                self.flatten(state, &part, field, layout.deeper(), &naming, found);
            }
        }
    }

    /// What a lent value may be after a call: any, but with the same pointers, and the same length if it is a slice.
    pub fn renewed(&mut self, state: &mut State, old: &Value, ty: &Type, layout: Layout) -> Value {
        match old {
            Value::Summary(summary) if matches!(ty.head, Head::Slice | Head::Str) && !layout.is_too_deep() => {
                self.summary(state, ty, [(Metric::Length, summary.size(Metric::Length))].into())
            }
            _ => self.with_same_pointers(state, old, ty, layout),
        }
    }

    fn with_same_pointers(&mut self, state: &mut State, old: &Value, ty: &Type, layout: Layout) -> Value {
        match (&self.program.shape(ty).form, old) {
            _ if layout.is_too_deep() => Value::Any,
            (Form::Mutable(_), _) => old.clone(),
            (Form::Record, Value::Record(..)) if !self.is_summarised(ty, layout) => {
                let fields = self.typed_fields(old, ty);
                Value::Record(
                    ty.clone(),
                    fields
                        .iter()
                        .map(|(field, ty)| self.with_same_pointers(state, field, ty, layout.deeper()))
                        .collect(),
                )
            }
            _ => self.fresh(state, ty, layout),
        }
    }

    fn escape_unless_shared(&mut self, state: &mut State, value: &Value, naming: &Naming) {
        if !naming.is_shared {
            self.escape(state, value);
        }
    }

    pub fn tag(&mut self, state: &State, value: &Value, range: Range) -> Term {
        match value {
            Value::Choice(_, tag, _) => tag.clone(),
            Value::Summary(summary) if let Some(tag) = summary.sizes.get(&Metric::Tag) => tag.clone(),
            Value::Unset => Term::zero(),
            _ => self.choose(state, range),
        }
    }
}
