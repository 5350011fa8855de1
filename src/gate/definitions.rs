//! The definitions of metrics as a baseline keeps them, and how a saved metric stands to one of today.
//!
//! Names say nothing here. Two metrics are related by induction over the constructors that their types share.

use std::cell::RefCell;
use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::bound::{self, number};
use super::envelopes::SOME_FACTOR;
use crate::arith::{Extent, Formula, Notation, Term};
use crate::base::name::Name;
use crate::compile::metrics::{Constructor, TypeModel, is_unsatisfiable};
use crate::compile::operator::Measure;
use crate::engine::project::Project;
use crate::engine::workspace::Bound;

/// The constant that is added where one metric is at most a multiple of another.
const SOME_OFFSET: i64 = 1 << 10;
/// Nested inductions. Metrics that need more count as unrelated.
const MOST_ASSUMED: usize = 6;

/// A type with the metrics that bounds may name.
#[derive(Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct SavedType {
    pub name: Name,
    pub metrics: Vec<Name>,
    constructors: Vec<SavedConstructor>,
}

#[derive(Clone, PartialEq, Eq, Serialize, Deserialize)]
struct SavedConstructor {
    name: Name,
    fields: Vec<Name>,
    /// One for each metric, over the fields `x1`, `x2` and so on.
    sizes: Vec<String>,
}

impl SavedType {
    pub fn all_in(project: &Project) -> Vec<SavedType> {
        project.models().values().filter(|model| !model.definition.is_broken).map(|it| SavedType::of(it)).collect()
    }

    fn of(model: &TypeModel) -> SavedType {
        let written = || model.metrics.iter().enumerate().filter(|(_, metric)| metric.is_writable());
        let saved = |constructor: &Constructor| {
            let labels = crate::export::json::constructor_labels(constructor);
            let name = |variable: u32| labels[variable as usize].clone();
            SavedConstructor {
                name: constructor.name.clone(),
                fields: constructor.fields.iter().map(|field| field.ty.clone()).collect(),
                sizes: written().map(|(position, _)| Notation(&name).term(&constructor.sizes[position])).collect(),
            }
        };
        SavedType {
            name: model.name.clone(),
            metrics: written().map(|(_, metric)| metric.name.clone()).collect(),
            constructors: model.constructors.iter().map(saved).collect(),
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Relation {
    Equal,
    /// The metric on this side, 0 for the saved one, is at most a constant times the other, plus a constant.
    Within(usize),
}

/// A type's name and a metric's.
pub type MetricName = [Name; 2];
/// A saved metric, one of today, and how they may stand.
type Link = ([MetricName; 2], Relation);

/// The types of the baseline and of today.
pub struct Definitions<'a> {
    project: &'a Project,
    sides: [BTreeMap<Name, SavedType>; 2],
    pub are_unchanged: bool,
    known: RefCell<BTreeMap<Link, bool>>,
}

impl<'a> Definitions<'a> {
    pub fn new(saved: &[SavedType], project: &'a Project) -> Definitions<'a> {
        let by_name = |types: Vec<SavedType>| types.into_iter().map(|ty| (ty.name.clone(), ty)).collect();
        let sides: [BTreeMap<Name, SavedType>; 2] = [saved.to_vec(), SavedType::all_in(project)].map(by_name);
        let are_unchanged = sides[0].iter().all(|(name, saved)| sides[1].get(name) == Some(saved));
        Definitions { project, sides, are_unchanged, known: RefCell::default() }
    }

    pub fn knows(&self, [ty, metric]: &MetricName) -> bool {
        self.sides[0].get(ty).is_some_and(|saved| saved.metrics.contains(metric))
    }

    /// Today's metrics of a type.
    pub fn metrics(&self, ty: &Name) -> &[Name] {
        self.sides[1].get(ty).map_or(&[], |ty| &ty.metrics)
    }

    pub fn relates(&self, metrics: [MetricName; 2], relation: Relation) -> bool {
        let link = (metrics, relation);
        let known = self.known.borrow().get(&link).copied();
        known.unwrap_or_else(|| {
            let holds = self.are_unchanged && link.0[0] == link.0[1] || self.holds(&link, &mut Vec::new()).is_some();
            self.known.borrow_mut().insert(link, holds);
            holds
        })
    }

    /// Each constructor of a type, with a metric's value on it.
    fn cases(&self, side: usize, [ty, metric]: &MetricName) -> Option<Vec<(&SavedConstructor, &str)>> {
        let ty = self.sides[side].get(ty)?;
        let position = ty.metrics.iter().position(|name| name == metric)?;
        ty.constructors.iter().map(|constructor| Some((constructor, &**constructor.sizes.get(position)?))).collect()
    }

    /// Constructors pair off by name, and the rest in order if as many came as went.
    fn holds(&self, link: &Link, assumed: &mut Vec<Link>) -> Option<()> {
        if assumed.contains(link) {
            return Some(());
        }
        (assumed.len() < MOST_ASSUMED).then_some(())?;
        let (mut old, mut new) = (self.cases(0, &link.0[0])?, self.cases(1, &link.0[1])?);
        let mut pairs = Vec::new();
        old.retain(|case| {
            let partner = new.iter().position(|other| other.0.name == case.0.name);
            pairs.extend(partner.map(|partner| [*case, new.remove(partner)]));
            partner.is_none()
        });
        if old.len() == new.len() {
            // A list is still a list if its empty case is now written last.
            [&mut old, &mut new].into_iter().for_each(|cases| cases.sort_by_key(|case| case.0.fields.len()));
            pairs.extend(old.into_iter().zip(new).map(<[_; 2]>::from));
        }
        assumed.push(link.clone());
        let holds = !pairs.is_empty() && pairs.into_iter().all(|pair| self.keeps(pair, link.1, assumed));
        assumed.pop();
        holds.then_some(())
    }

    /// Whether the relation holds on a constructor, given what holds of its fields.
    fn keeps(&self, pair: [(&SavedConstructor, &str); 2], relation: Relation, assumed: &mut Vec<Link>) -> bool {
        let [Ok(old), Ok(new)] = pair.map(|(_, text)| bound::parse(text, self.project)) else {
            // A definition with an `if` is not read back.
            return pair[0].1 == pair[1].1;
        };
        let (mut variables, mut facts) = (Vec::new(), Vec::new());
        let mut used: [Vec<(Name, MetricName, Term)>; 2] = Default::default();
        let terms = [(0, old), (1, new)].map(|(side, bound)| {
            let size = |measure: &Measure| {
                let (slot, ty) = slot(pair[side].0, &measure.parameter);
                let metric =
                    if measure.metric.is_empty() { String::new() } else { format!("{side}{}", measure.metric) };
                let size =
                    Term::variable(number(&mut variables, Measure { parameter: slot.clone(), metric: metric.into() }));
                used[side]
                    .extend((!measure.metric.is_empty()).then(|| (slot, [ty, measure.metric.clone()], size.clone())));
                size
            };
            bound.term.at(&bound.measures.iter().map(size).collect::<Vec<Term>>())
        });
        for (side, used) in used.iter().enumerate() {
            let natural = used.iter().filter(|(_, metric, _)| self.is_natural(side, metric, &mut Vec::new()));
            facts.extend(natural.map(|(.., size)| Formula::non_negative(size)));
        }
        for (old, new) in used[0].iter().flat_map(|old| used[1].iter().map(move |new| (old, new))) {
            let mut holds = |it: &Relation| self.holds(&([old.1.clone(), new.1.clone()], *it), assumed).is_some();
            let strongest = [Relation::Equal, relation].into_iter().find(|it| old.0 == new.0 && holds(it));
            facts.extend(strongest.map(|relation| relation.between([&old.2, &new.2])));
        }
        is_unsatisfiable(&Formula::all(facts.into_iter().chain([relation.between(terms.each_ref()).negated()])), 64)
    }

    fn is_natural(&self, side: usize, metric: &MetricName, assumed: &mut Vec<MetricName>) -> bool {
        if assumed.contains(metric) {
            return true;
        }
        assumed.push(metric.clone());
        let is_natural = |(constructor, text): (&SavedConstructor, &str)| {
            bound::parse(text, self.project).is_ok_and(|Bound { term, measures }| {
                let of_field = |it: &Measure| [slot(constructor, &it.parameter).1, it.metric.clone()];
                let extent =
                    |it: u32| if measures[it as usize].metric.is_empty() { Extent::Signed } else { Extent::Natural };
                term.is_plainly_natural(&extent)
                    && measures.iter().all(|it| it.metric.is_empty() || self.is_natural(side, &of_field(it), assumed))
            })
        };
        self.cases(side, metric).is_some_and(|cases| cases.into_iter().all(is_natural))
    }
}

impl Relation {
    fn between(self, sizes: [&Term; 2]) -> Formula {
        match self {
            Relation::Equal => Formula::equal(sizes[0], sizes[1]),
            Relation::Within(side) => {
                Formula::at_most(sizes[side], &sizes[1 - side].scaled(&SOME_FACTOR.into()).plus(SOME_OFFSET))
            }
        }
    }
}

/// A field's type, and its place among the integers or among the others, which a new field of the other kind leaves alone.
fn slot(constructor: &SavedConstructor, label: &Name) -> (Name, Name) {
    let position = label.strip_prefix('x').and_then(|number| number.parse::<usize>().ok()?.checked_sub(1));
    let Some((position, ty)) = position.and_then(|at| Some((at, constructor.fields.get(at)?))) else {
        return (label.clone(), Name::int());
    };
    let earlier = constructor.fields[..position].iter().filter(|other| other.is_int() == ty.is_int()).count();
    (format!("{} {earlier}", if ty.is_int() { "integer" } else { "value" }).into(), ty.clone())
}
