//! Reads and writes at addresses. A write reaches everything that it may change: the collection of an element, the
//! places that an alias may lie in, and the other aliases of those.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use super::{Address, Builder, CellId, Fields, Layout, Link, Metric, Origin, State, Value};
use crate::arith::Term;
use crate::facts::Range;
use crate::front::rust::program::{Form, Walk};
use crate::front::rust::types::{Head, Type};

/// A cell's value before a write and after it.
struct Change<'a> {
    old: &'a Value,
    new: &'a Value,
    ty: &'a Type,
}

impl State {
    /// The places without a link that an address lies in.
    pub(super) fn origins(&self, address: &Address) -> Vec<Origin> {
        let narrowed = |origin: &Origin, is_whole: bool| Origin {
            may_be_whole: origin.may_be_whole && is_whole,
            ..origin.clone()
        };
        match self.cells.get(&address.cell).map(|cell| &cell.link) {
            Some(Link::Element(parent) | Link::Slice(parent)) => {
                self.origins(parent).iter().map(|it| narrowed(it, false)).collect()
            }
            Some(Link::Alias { origins, .. }) => {
                origins.iter().map(|it| narrowed(it, address.path.is_empty())).collect()
            }
            _ => vec![Origin { address: address.clone(), may_be_whole: true }],
        }
    }

    /// Forgets the cells that nothing leads to any more.
    pub fn collect_garbage(&mut self) {
        let mut open = Vec::from_iter(self.cells.iter().filter(|(_, cell)| cell.is_rooted).map(|(id, _)| *id));
        if open.len() == self.cells.len() {
            return;
        }
        let mut reached = BTreeSet::from_iter(open.iter().copied());
        while let Some(id) = open.pop() {
            let Some(cell) = self.cells.get(&id) else { continue };
            let mut next = Vec::new();
            cell.value.pointers(&mut next);
            next.extend(if let Link::Element(parent) | Link::Slice(parent) = &cell.link {
                Some(parent.clone())
            } else {
                None
            });
            if let Link::Alias { origins, .. } = &cell.link {
                next.extend(origins.iter().map(|origin| Rc::new(origin.address.clone())));
            }
            open.extend(next.iter().map(|address| address.cell).filter(|id| reached.insert(*id)));
        }
        self.cells.retain(|id, _| reached.contains(id));
    }
}

impl Builder<'_> {
    /// The fields of a value that is known to be this variant; `None` if it is not on this path.
    pub fn fields(&mut self, state: &mut State, value: &Value, variant: usize) -> Option<Fields> {
        match value {
            Value::Record(_, fields) => Some(fields.clone()),
            Value::Choice(_, _, variants) => variants.get(variant)?.clone(),
            Value::Summary(summary) => self.unfold(state, summary, variant),
            _ => None,
        }
    }

    pub fn load(&mut self, state: &mut State, address: &Address) -> Value {
        let mut value = state.cells.get(&address.cell).map(|cell| cell.value.clone()).unwrap_or_default();
        for (variant, field) in &address.path {
            value = match self.fields(state, &value, *variant) {
                Some(fields) => fields.get(*field).cloned().unwrap_or(Value::Any),
                None if matches!(value, Value::Unset | Value::Choice(..)) => return Value::Unset,
                None => Value::Any,
            };
        }
        self.fitted(state, value, &address.ty)
    }

    fn replaced(&mut self, state: &mut State, value: &Value, path: &[(usize, usize)], new: Value) -> Value {
        let Some(((variant, field), rest)) = path.split_first() else { return new };
        let Some(mut fields) = self.fields(state, value, *variant).filter(|it| *field < it.len()).map(|it| it.to_vec())
        else {
            self.escape(state, &new);
            return if *value == Value::Unset { Value::Any } else { value.clone() };
        };
        fields[*field] = self.replaced(state, &fields[*field], rest, new);
        match value {
            Value::Choice(ty, tag, variants) => {
                let mut variants = variants.to_vec();
                variants[*variant] = Some(fields.into());
                Value::Choice(ty.clone(), tag.clone(), variants.into())
            }
            Value::Summary(summary) => self.construct(state, &summary.ty, *variant, fields.into()),
            Value::Record(ty, _) => Value::Record(ty.clone(), fields.into()),
            _ => value.clone(),
        }
    }

    /// Gives the same value another form, so nothing else changes. It gives the cell's value before and after.
    pub fn restate(&mut self, state: &mut State, address: &Address, new: Value) -> Option<(Value, Value)> {
        let old = state.cells.get(&address.cell)?.value.clone();
        let new = self.replaced(state, &old, &address.path, new);
        state.cells.get_mut(&address.cell)?.value = new.clone();
        Some((old, new))
    }

    pub fn store(&mut self, state: &mut State, address: &Address, new: Value) {
        // A cell that is not rooted is one view of a place that may be looked at anew, without this pointer.
        let is_lost = new.has_pointers() && state.cells.get(&address.cell).is_none_or(|cell| !cell.is_rooted);
        let new = if is_lost { self.forgotten(state, &new, &address.ty) } else { new };
        self.store_through(state, address, new, &mut Vec::new());
    }

    /// `chain` has the cells that this write has passed. A link leads to an older cell or to one without a link.
    fn store_through(&mut self, state: &mut State, address: &Address, new: Value, chain: &mut Vec<CellId>) {
        let Some((old, new)) = self.restate(state, address, new) else { return };
        let (link, ty) = (state.cells[&address.cell].link.clone(), state.cells[&address.cell].ty.clone());
        let change = Change { old: &old, new: &new, ty: &ty };
        chain.push(address.cell);
        match &link {
            Link::None if self.has_aliases => self.invalidate(state, address, chain, false),
            Link::None => {}
            Link::Element(parent) | Link::Slice(parent) => {
                let updated = self.with_changed_part(state, parent, &change, matches!(link, Link::Slice(_)));
                self.store_through(state, parent, updated, chain);
            }
            Link::Alias { origins, .. } => {
                for origin in origins.iter() {
                    let origin = &if origins.len() == 1 { origin.clone() } else { self.outside_enums(state, origin) };
                    let updated = self.with_change_somewhere(state, origin, &change, origins.len() == 1);
                    self.store_through(state, &origin.address, updated, chain);
                }
            }
        }
    }

    /// One of several origins may lie in a variant that its enum is not, on this path.
    fn outside_enums(&self, state: &State, origin: &Origin) -> Origin {
        let Address { cell, path, .. } = &origin.address;
        let Some(mut ty) = state.cells.get(cell).map(|cell| cell.ty.clone()) else { return origin.clone() };
        for (depth, (_, field)) in path.iter().enumerate() {
            let shape = self.program.shape(&ty);
            let Some(inner) = shape.field_types().nth(*field).filter(|_| shape.form == Form::Record) else {
                return Origin {
                    address: Address { cell: *cell, path: path[..depth].to_vec(), ty },
                    may_be_whole: false,
                };
            };
            ty = inner.clone();
        }
        origin.clone()
    }

    fn changed_size(&mut self, state: &mut State, size: Term, metric: Metric, change: &Change, is_slice: bool) -> Term {
        let [old, new] = [change.old, change.new].map(|value| match is_slice {
            true => vec![self.fold(state, value, change.ty).size(metric)],
            false => self.shares(state, value, change.ty, metric),
        });
        match metric.is_peak() {
            _ if old == new => size,
            true => metric.combine(new.into_iter().chain([size])),
            false => &(&size + &metric.combine(new)) - &metric.combine(old),
        }
    }

    fn with_changed_part(&mut self, state: &mut State, parent: &Address, change: &Change, is_slice: bool) -> Value {
        let Value::Summary(whole) = self.load(state, parent) else { return Value::Unset };
        let mut sizes = whole.sizes.clone();
        for metric in whole.inner_metrics() {
            let has_it = !is_slice || self.metrics(change.ty).contains(&metric);
            let changed = has_it.then(|| self.changed_size(state, whole.size(metric), metric, change, is_slice));
            sizes.remove(&metric);
            sizes.extend(changed.map(|size| (metric, size)));
        }
        self.summary(state, &whole.ty, sizes)
    }

    /// `is_sure` says that the change is within this origin, and in no other.
    fn with_change_somewhere(&mut self, state: &mut State, origin: &Origin, change: &Change, is_sure: bool) -> Value {
        let (ty, current) = (&origin.address.ty, self.load(state, &origin.address));
        let is_flat = self.program.shape(ty).form == Form::Record && !self.program.survey(ty, Walk::Sizes).is_recursive;
        // What is behind a `dyn` has sizes that its type does not tell.
        if is_flat
            || matches!(change.ty.head, Head::Dynamic | Head::Unknown)
            || current.has_pointers()
            || !matches!(current, Value::Record(..) | Value::Choice(..) | Value::Summary(_))
        {
            return self.forgotten_around_pointers(state, &current, ty);
        }
        let (whole, mut sizes) = (self.fold(state, &current, ty), BTreeMap::new());
        let outer =
            |value: &Value, metric| if let Value::Summary(it) = value { it.sizes.get(&metric).cloned() } else { None };
        for (metric, size) in whole.sizes.clone() {
            let size = match metric {
                Metric::Length | Metric::Tag => {
                    let is_kept = outer(change.old, metric).is_some_and(|old| Some(old) == outer(change.new, metric));
                    (!origin.may_be_whole || is_kept).then_some(size)
                }
                Metric::MaxValue => Some(self.changed_size(state, size, metric, change, false)),
                Metric::Size | Metric::Nodes if is_sure => Some(self.changed_size(state, size, metric, change, false)),
                Metric::Depth => {
                    let deeper = &size + &metric.combine(self.shares(state, change.new, change.ty, metric));
                    Some(self.at_most(
                        state,
                        Range::Natural,
                        &Vec::from_iter([deeper].into_iter().chain(sizes.get(&Metric::Size).cloned())),
                    ))
                }
                _ => None,
            };
            sizes.extend(size.map(|size| (metric, size)));
        }
        self.summary(state, &whole.ty, sizes)
    }

    /// Forgets the other cells that may be the place that was written.
    fn invalidate(&mut self, state: &mut State, written: &Address, chain: &[CellId], is_vague: bool) {
        let is_alias = |id: &CellId| state.cells.get(id).is_some_and(|cell| matches!(cell.link, Link::Alias { .. }));
        // Elements that are lent at the same time are distinct, unless the write came through an alias.
        let is_vague = is_vague || chain.iter().any(is_alias);
        let lent = state
            .cells
            .iter()
            .filter(|(id, cell)| cell.link != Link::None && !chain.contains(id) && (is_vague || is_alias(id)));
        let overlaps = |address: &Address| {
            state.origins(address).iter().any(|it| it.address.holds(written) || written.holds(&it.address))
        };
        let stale = Vec::from_iter(
            lent.map(|(id, cell)| Address { cell: *id, path: Vec::new(), ty: cell.ty.clone() }).filter(overlaps),
        );
        for address in stale {
            let current = self.load(state, &address);
            let unknown = self.forgotten(state, &current, &address.ty);
            let unknown = self.with_true_potentials(state, unknown);
            self.restate(state, &address, unknown);
        }
    }

    /// What a value may be after any writes. Those cannot change the length of a slice.
    fn forgotten(&mut self, state: &mut State, value: &Value, ty: &Type) -> Value {
        self.escape(state, value);
        match value {
            Value::Summary(summary) if matches!(ty.head, Head::Slice | Head::Str) => {
                self.summary(state, ty, BTreeMap::from([(Metric::Length, summary.size(Metric::Length))]))
            }
            _ => self.fresh(state, ty, Layout::FOLDED),
        }
    }

    /// The same after writes that reach none of its pointers. Those stay, since what was borrowed from them may live on.
    fn forgotten_around_pointers(&mut self, state: &mut State, value: &Value, ty: &Type) -> Value {
        let shape = self.program.shape(value.own_type().unwrap_or(ty));
        let mut all = |this: &mut Self, variant: usize, fields: &Fields| -> Fields {
            let types = shape.variants.get(variant).into_iter().flat_map(|variant| &variant.fields);
            fields.iter().zip(types).map(|(field, (_, ty))| this.forgotten_around_pointers(state, field, ty)).collect()
        };
        match value {
            _ if !value.has_pointers() => self.forgotten(state, value, ty),
            Value::Record(own, fields) => Value::Record(own.clone(), all(self, 0, fields)),
            Value::Choice(own, tag, variants) => {
                let variants =
                    variants.iter().enumerate().map(|(at, fields)| fields.as_ref().map(|it| all(self, at, it)));
                Value::Choice(own.clone(), tag.clone(), variants.collect())
            }
            _ => value.clone(),
        }
    }

    /// The pointers in a value go where they cannot be followed. What they point to is forgotten at once, which is
    /// enough, since its owner cannot look before the borrow ends.
    pub fn escape(&mut self, state: &mut State, value: &Value) {
        self.escape_within(state, value, true);
    }

    /// `is_sure` is false within a variant that the enum may not be.
    fn escape_within(&mut self, state: &mut State, value: &Value, is_sure: bool) {
        let Value::Pointer(address) = value else {
            let variants = Vec::from_iter(value.variants().into_iter().flatten());
            return variants
                .iter()
                .copied()
                .flatten()
                .for_each(|it| self.escape_within(state, it, is_sure && variants.len() == 1));
        };
        if is_sure {
            let current = self.load(state, address);
            // Taking the inner pointers out first ends this, even if stale ones form a cycle.
            if current.has_pointers() {
                self.restate(state, address, Value::Any);
            }
            let unknown = self.forgotten(state, &current, &address.ty);
            return self.store_through(state, address, unknown, &mut Vec::new());
        }
        // A pointer that may not be there does not show that its target's enums are the variants on its path.
        self.is_tangled |=
            self.program.survey(&address.ty, Walk::Sizes).has_mutable || address.ty.head == Head::Dynamic;
        for origin in state.origins(address) {
            let place = self.outside_enums(state, &origin).address;
            let current = self.load(state, &place);
            let unknown = self.forgotten_around_pointers(state, &current, &place.ty);
            self.restate(state, &place, unknown);
            self.invalidate(state, &place, &[], true);
        }
    }
}
