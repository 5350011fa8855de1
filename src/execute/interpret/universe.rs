//! What values each type has: whether any, the smallest, and whether there are ever larger ones.

use std::cell::RefCell;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Value;
use crate::base::name::Name;
use crate::compile::typing::Scope;

/// The values of a program's types. A type is surveyed when it is first asked about.
pub struct Universe<'p> {
    scope: &'p dyn Scope,
    /// `None` for a type without a value.
    extents: RefCell<FxHashMap<Name, Option<Extent>>>,
}

#[derive(Clone)]
pub(super) struct Extent {
    pub smallest: Value,
    /// Whether it has values of unbounded `size`.
    pub grows: bool,
}

impl<'p> Universe<'p> {
    pub fn new(scope: &'p dyn Scope) -> Universe<'p> {
        let int = (Name::int(), Some(Extent { smallest: Value::from(0), grows: false }));
        Universe { scope, extents: RefCell::new([int].into_iter().collect()) }
    }

    pub fn is_inhabited(&self, ty: &Name) -> bool {
        self.extent(ty).is_some()
    }

    pub(super) fn constructors(&self, ty: &str) -> &'p [(Name, Vec<Name>)] {
        self.scope.declared_type(ty).map_or(&[], |definition| &definition.constructors)
    }

    pub(super) fn extent(&self, ty: &Name) -> Option<Extent> {
        let mut extents = self.extents.borrow_mut();
        if !extents.contains_key(ty) {
            self.survey(ty, &mut extents);
        }
        extents[ty].clone()
    }

    /// Surveys a type and the new ones within it. Each loop ends: sizes only fall, and types only stop growing.
    fn survey(&self, root: &Name, extents: &mut FxHashMap<Name, Option<Extent>>) {
        let (mut types, mut seen, mut next) = (vec![root], FxHashSet::from_iter([root]), 0);
        while let Some(ty) = types.get(next).copied() {
            let fields = self.constructors(ty).iter().flat_map(|(_, fields)| fields);
            types.extend(fields.filter(|field| !extents.contains_key(*field) && seen.insert(field)));
            next += 1;
        }
        // Inner types come first, so that most surveys take two rounds.
        types.reverse();
        extents.extend(types.iter().map(|ty| ((*ty).clone(), None)));
        while types.iter().filter(|ty| self.find_smaller(ty, extents)).count() > 0 {}
        while types.iter().filter(|ty| self.find_bounded(ty, extents)).count() > 0 {}
    }

    fn find_smaller(&self, ty: &Name, extents: &mut FxHashMap<Name, Option<Extent>>) -> bool {
        let built = self.constructors(ty).iter().filter_map(|(constructor, fields)| {
            let smallest = fields.iter().map(|field| Some(extents[field].as_ref()?.smallest.clone()));
            Some(Value::construct(constructor.clone(), smallest.collect::<Option<_>>()?))
        });
        let is_smaller = |value: &Value| extents[ty].as_ref().is_none_or(|known| value.size() < known.smallest.size());
        let Some(smallest) = built.min_by_key(Value::size).filter(is_smaller) else { return false };
        extents.insert(ty.clone(), Some(Extent { smallest, grows: true }));
        true
    }

    fn find_bounded(&self, ty: &Name, extents: &mut FxHashMap<Name, Option<Extent>>) -> bool {
        let grows = |ty: &Name| extents[ty].as_ref().is_some_and(|extent| extent.grows);
        let is_usable = |fields: &[Name]| fields.iter().all(|field| extents[field].is_some());
        let is_bounded =
            grows(ty) && !self.constructors(ty).iter().any(|(_, fields)| is_usable(fields) && fields.iter().any(grows));
        if let Some(Some(extent)) = extents.get_mut(ty).filter(|_| is_bounded) {
            extent.grows = false;
        }
        is_bounded
    }
}
