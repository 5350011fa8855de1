//! Lists the smallest values of types, in order.
//!
//! The weight of a value is its `size` plus the magnitudes of its integers, so each weight has finitely many.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Universe, Value};
use crate::base::name::Name;

/// No heavier value is listed, which ends the search in a type with few values.
const HEAVIEST: usize = 128;

impl Universe<'_> {
    /// The `most` lightest tuples of the given types, lightest first.
    pub fn smallest_tuples(&self, types: &[Name], most: usize) -> Vec<Vec<Value>> {
        let mut lister = Lister { universe: self, most, known: FxHashMap::default() };
        (0..=HEAVIEST).flat_map(|weight| lister.tuples(types, weight).to_vec()).take(most).collect()
    }
}

type Tuples = Rc<[Vec<Value>]>;

struct Lister<'a> {
    universe: &'a Universe<'a>,
    most: usize,
    known: FxHashMap<(&'a [Name], usize), Tuples>,
}

impl<'a> Lister<'a> {
    /// Up to `most` tuples of exactly this weight.
    fn tuples(&mut self, types: &'a [Name], weight: usize) -> Tuples {
        if let Some(known) = self.known.get(&(types, weight)) {
            return known.clone();
        }
        let found: Tuples = match types {
            [] => vec![Vec::new(); usize::from(weight == 0)].into(),
            [ty] => self.values(ty, weight).into_iter().map(|value| vec![value]).collect(),
            _ => self.pairs(types.split_at(types.len() / 2), weight).into(),
        };
        self.known.insert((types, weight), found.clone());
        found
    }

    fn pairs(&mut self, (front, back): (&'a [Name], &'a [Name]), weight: usize) -> Vec<Vec<Value>> {
        let mut found = Vec::new();
        for share in (0..=weight).rev() {
            let (fronts, backs) = (self.tuples(front, share), self.tuples(back, weight - share));
            let joined = fronts.iter().flat_map(|front| backs.iter().map(move |back| [&front[..], back].concat()));
            found.extend(joined.take(self.most - found.len()));
        }
        found
    }

    fn values(&mut self, ty: &Name, weight: usize) -> Vec<Value> {
        if ty.is_int() {
            let magnitude = weight as i64;
            return [magnitude, -magnitude].into_iter().take(1 + usize::from(weight > 0)).map(Value::from).collect();
        }
        let mut found = Vec::new();
        for (constructor, fields) in self.universe.constructors(ty) {
            let Some(within) = weight.checked_sub(usize::from(!fields.is_empty())) else { continue };
            let tuples = self.tuples(fields, within);
            let built = tuples.iter().map(|fields| Value::construct(constructor.clone(), fields.clone()));
            found.extend(built.take(self.most - found.len()));
        }
        found
    }
}
