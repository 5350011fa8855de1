//! Brings the values of several paths to one form, so that they differ only in their numbers.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::{Address, Builder, Cell, CellId, Layout, Link, Metric, Origin, State, Value};
use crate::front::rust::program::Walk;
use crate::front::rust::types::{Head, Match, Type};

enum Remedy {
    Fold(Type),
    Forget,
    /// The pointers differ, so each path points to a copy that they share.
    Alias,
}

/// Each remedy makes a value coarser, so few rounds are needed.
const MOST_ROUNDS: usize = 16;

pub const TANGLED: &str = "what a `&mut` here points to depends on the path taken, in a way that is not followed";

impl Builder<'_> {
    /// At the head of a loop, the cells from `first_inner` on are made anew in each round.
    pub(super) fn align(&mut self, states: &mut [State], first_inner: Option<CellId>) -> Result<(), &'static str> {
        for _ in 0..MOST_ROUNDS {
            states.iter_mut().for_each(State::collect_garbage);
            let (mut remedies, ids) =
                (Vec::new(), BTreeSet::from_iter(states.iter().flat_map(|it| it.cells.keys().copied())));
            for cell in ids {
                let values = Vec::from_iter(states.iter().filter_map(|state| Some(&state.cells.get(&cell)?.value)));
                let address = Address { cell, path: Vec::new(), ty: Type::unknown() };
                self.find_remedies(states, &values, &address, first_inner, &mut remedies);
            }
            if remedies.is_empty() {
                return Ok(());
            }
            let (aliases, others): (Vec<_>, Vec<_>) =
                remedies.into_iter().partition(|(_, it)| matches!(it, Remedy::Alias));
            self.alias(states, aliases.into_iter().map(|(holder, _)| holder).collect(), first_inner)?;
            for (address, remedy) in others {
                for state in &mut *states {
                    let value = self.load(state, &address);
                    let new = match &remedy {
                        _ if value == Value::Unset => continue,
                        _ if value.has_pointers() => return Err(TANGLED),
                        Remedy::Fold(ty) => Value::Summary(self.fold(state, &value, ty)),
                        _ => Value::Any,
                    };
                    self.restate(state, &address, new);
                }
            }
        }
        Err(TANGLED)
    }

    fn find_remedies(
        &self,
        states: &[State],
        values: &[&Value],
        at: &Address,
        first_inner: Option<CellId>,
        found: &mut Vec<(Address, Remedy)>,
    ) {
        let values = Vec::from_iter(values.iter().copied().filter(|value| **value != Value::Unset));
        let Some(first) = values.first().copied() else { return };
        let (is_equal, is_everywhere) = (values.iter().all(|value| *value == first), values.len() == states.len());
        if is_equal && (is_everywhere || first_inner.is_none()) {
            return;
        }
        let is_alike = values.iter().all(|value| std::mem::discriminant(*value) == std::mem::discriminant(first));
        // Behind a `dyn`, the values may be of different types. The contents of a box or a tuple speak for themselves.
        let is_one_type = |ty: &Type| {
            let is_open = ty.is_box() || ty.head == Head::Tuple;
            values.iter().all(|it| {
                it.own_type().is_some_and(|own| own.head == ty.head && (is_open || own.same(ty) != Match::No))
            })
        };
        let remedy = match (first, first.own_type()) {
            (Value::Pointer(address), _) if is_alike => {
                let is_held = |state: &State| matches!(state.cells.get(&address.cell), Some(Cell { link: Link::Alias { holder, .. }, .. }) if **holder == *at);
                let is_lasting = first_inner.is_some_and(|inner| address.cell < inner)
                    || address.path.is_empty() && states.iter().any(is_held);
                let is_one_place =
                    values.iter().all(|it| matches!(it, Value::Pointer(it) if it.holds(address) && address.holds(it)));
                (!is_one_place || !(is_everywhere || is_lasting || first_inner.is_none())).then_some(Remedy::Alias)
            }
            (Value::Summary(summary), _) if is_alike => {
                let is_same =
                    |value: &&Value| matches!(value, Value::Summary(it) if it.sizes.keys().eq(summary.sizes.keys()));
                let is_collection = summary.sizes.contains_key(&Metric::Length);
                (!values.iter().all(is_same) || !is_collection && !is_one_type(&summary.ty)).then_some(Remedy::Forget)
            }
            (_, Some(ty)) if is_one_type(ty) => {
                let is_recursive =
                    matches!(ty.head, Head::Declared(..)) && self.program.survey(ty, Walk::Sizes).is_recursive;
                if is_recursive || !is_alike {
                    Some(Remedy::Fold(ty.clone()))
                } else {
                    self.descend(states, &values, at, first_inner, found)
                }
            }
            (Value::Number(..) | Value::Any, _) if is_alike => None,
            _ => Some(Remedy::Forget),
        };
        found.extend(remedy.map(|remedy| (at.clone(), remedy)));
    }

    /// Looks at the values field by field, if they have the same ones.
    fn descend(
        &self,
        states: &[State],
        values: &[&Value],
        at: &Address,
        first_inner: Option<CellId>,
        found: &mut Vec<(Address, Remedy)>,
    ) -> Option<Remedy> {
        let variants = Vec::from_iter(values.iter().map(|value| value.variants()));
        for variant in 0..variants[0].len() {
            let present = Vec::from_iter(variants.iter().filter_map(|all| all.get(variant).copied().flatten()));
            let count = present.first().map_or(0, |fields| fields.len());
            if present.iter().any(|fields| fields.len() != count) {
                return Some(Remedy::Forget);
            }
            for field in 0..count {
                let parts = Vec::from_iter(present.iter().filter_map(|fields| fields.get(field)));
                self.find_remedies(states, &parts, &at.within(variant, field, Type::unknown()), first_inner, found);
            }
        }
        None
    }

    /// Gives each of these pointers a cell of its own. A loop's head keeps the one that it has, so that it settles.
    fn alias(
        &mut self,
        states: &mut [State],
        holders: Vec<Address>,
        first_inner: Option<CellId>,
    ) -> Result<(), &'static str> {
        let mut cells = Vec::new();
        for holder in holders {
            let (mut origins, mut values, mut found) = (Vec::new(), Vec::new(), None);
            for state in &mut *states {
                let target = if let Value::Pointer(target) = self.load(state, &holder) { Some(target) } else { None };
                origins.extend(target.iter().flat_map(|target| state.origins(target)));
                // Loading would say that the enums on the target's path are those variants.
                let is_sure = |state: &State, target: &Address| target.path.is_empty() || state.surely_has(&holder);
                values.push(target.as_ref().map(|it| {
                    if is_sure(state, it) { self.load(state, it) } else { self.fresh(state, &it.ty, Layout::FOLDED) }
                }));
                let is_own = |target: &Address| {
                    let is_held = matches!(state.cells.get(&target.cell), Some(Cell { link: Link::Alias { holder: own, .. }, .. }) if **own == holder);
                    is_held
                        && target.path.is_empty()
                        && values.len() == 1
                        && first_inner.is_some_and(|inner| target.cell >= inner)
                };
                found = found.or(target.map(|target| (is_own(&target).then_some(target.cell), target.ty.clone())));
            }
            if values.iter().flatten().any(Value::has_pointers) {
                return Err(TANGLED);
            }
            let Some((own, ty)) = found else { continue };
            let link = Link::Alias { holder: Rc::new(holder.clone()), origins: outermost(origins).into() };
            cells.push((
                holder,
                Address { cell: own.unwrap_or_else(|| self.reserve_cells(1)), path: Vec::new(), ty },
                link,
                values,
            ));
            self.has_aliases = true;
        }
        for (holder, address, link, values) in cells {
            for (state, value) in states.iter_mut().zip(values) {
                let Some(value) = value else { continue };
                state
                    .cells
                    .insert(address.cell, Cell { value, ty: address.ty.clone(), link: link.clone(), is_rooted: false });
                self.restate(state, &holder, Value::pointer(address.clone()));
            }
        }
        Ok(())
    }
}

/// Leaves out each origin that lies within another.
pub(super) fn outermost(mut origins: Vec<Origin>) -> Vec<Origin> {
    origins.sort_by(|left, right| {
        (left.address.cell, &left.address.path, right.may_be_whole).cmp(&(
            right.address.cell,
            &right.address.path,
            left.may_be_whole,
        ))
    });
    origins.dedup_by(|later, earlier| earlier.address.holds(&later.address));
    origins
}

impl State {
    /// Whether each enum on the way to a place is known to be the variant that holds it.
    fn surely_has(&self, address: &Address) -> bool {
        let whole = self.cells.get(&address.cell).map(|cell| &cell.value);
        let part = address.path.iter().fold(whole, |value, (variant, field)| {
            let variants = value?.variants();
            (*variants.get(*variant).filter(|_| variants.iter().flatten().count() == 1)?)?.get(*field)
        });
        part.is_some()
    }
}

impl Value {
    /// The fields of each variant; a record has one.
    pub fn variants(&self) -> Vec<Option<&[Value]>> {
        match self {
            Value::Record(_, fields) => vec![Some(fields)],
            Value::Choice(_, _, variants) => variants.iter().map(|fields| fields.as_deref()).collect(),
            _ => Vec::new(),
        }
    }
}
