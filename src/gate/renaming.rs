//! The ways in which the sizes of a saved bound may be meant among today's parameters and metrics.

use std::collections::BTreeMap;

use super::baseline::Saved;
use super::definitions::{Definitions, Relation};
use super::domain::Domain;
use crate::arith::{Extent, Growth};
use crate::base::name::Name;
use crate::compile::operator::Measure;
use crate::engine::project::{Project, Site};
use crate::engine::workspace::{Bound, FunctionReport};

/// The guesses grow as a factorial of the parameters that were renamed at once. The likeliest come first.
const MOST_GUESSES: usize = 120;

/// Today's name for each saved parameter that is still there.
type Renaming = BTreeMap<Name, Name>;

/// A saved bound in today's names.
pub struct Reading<'a> {
    pub bound: Bound,
    pub domain: Domain<'a>,
    /// A saved metric that equals none of today's. The domain holds what is known of it.
    pub redefined: Option<Name>,
}

#[derive(Clone, PartialEq)]
struct Parameter {
    name: Name,
    /// `None` in a baseline that does not say.
    ty: Option<Name>,
}

/// A function's bound in the baseline and today.
pub struct Versions<'a> {
    bounds: [&'a Bound; 2],
    parameters: [Vec<Parameter>; 2],
    project: &'a Project,
    /// If so, a measure is of a path from a parameter, and its metric always means the same.
    is_translated: bool,
}

impl<'a> Versions<'a> {
    pub fn new(saved: &Saved, now: &FunctionReport, bounds: [&'a Bound; 2], project: &'a Project) -> Versions<'a> {
        let listed = |names: &[String], types: &[String]| {
            let parameter = |(at, name): (usize, &String)| Parameter {
                name: name.as_str().into(),
                ty: types.get(at).map(|ty| ty.as_str().into()),
            };
            names.iter().enumerate().map(parameter).collect::<Vec<Parameter>>()
        };
        let mut old = listed(saved.parameters.as_deref().unwrap_or_default(), &saved.parameter_types);
        for root in bounds[0].measures.iter().map(Measure::root) {
            old.extend(old.iter().all(|it| &*it.name != root).then(|| Parameter { name: root.into(), ty: None }));
        }
        let is_translated = project.site(&now.name).is_some_and(Site::is_translated);
        Versions { bounds, parameters: [old, listed(&now.parameters, &now.parameter_types)], project, is_translated }
    }

    /// The likeliest first. A parameter that kept its name is itself, and the others pair off by type, in every way.
    /// Last, all may have kept their places and traded names.
    pub fn renamings(&self) -> Vec<Renaming> {
        let [old, new] = &self.parameters;
        let is_kept = |was: &Parameter, is: &Parameter| was.name == is.name && self.fits(was, is);
        let (kept, gone): (Vec<&Parameter>, Vec<&Parameter>) =
            old.iter().partition(|was| new.iter().any(|is| is_kept(was, is)));
        let fresh: Vec<&Parameter> = new.iter().filter(|is| !kept.iter().any(|was| was.name == is.name)).collect();
        let mut renamings = vec![kept.iter().map(|it| (it.name.clone(), it.name.clone())).collect::<Renaming>()];
        for was in gone.into_iter().filter(|was| self.measures(0, was).next().is_some()) {
            let mut heirs: Vec<&Parameter> = fresh.iter().copied().filter(|is| self.fits(was, is)).collect();
            heirs.sort_by_cached_key(|is| self.usage(0, was) != self.usage(1, is));
            // A parameter whose type was replaced by another.
            heirs.extend(fresh.iter().filter(|is| is.name == was.name && self.is_integer(was) == is.is_integer()));
            let extensions = |renaming: &Renaming| {
                let free = heirs.iter().filter(|is| !renaming.values().any(|taken| *taken == is.name));
                let extended = free.map(|is| renaming.clone().into_iter().chain([(was.name.clone(), is.name.clone())]));
                extended.map(Iterator::collect).chain([renaming.clone()]).collect::<Vec<Renaming>>()
            };
            renamings = renamings.iter().flat_map(extensions).take(MOST_GUESSES).collect();
        }
        // A parameter counts as removed only if too few are left that it could be.
        let most = renamings.iter().map(Renaming::len).max();
        renamings.retain(|renaming| Some(renaming.len()) == most);
        if old.len() == new.len() && old.iter().zip(new).all(|(was, is)| self.fits(was, is)) {
            let in_place = old.iter().zip(new).map(|(was, is)| (was.name.clone(), is.name.clone())).collect();
            renamings.extend(Some(in_place).filter(|in_place| !renamings.contains(in_place)));
        }
        renamings
    }

    fn measures(&self, side: usize, parameter: &Parameter) -> impl Iterator<Item = &Measure> {
        self.bounds[side].measures.iter().filter(|measure| measure.root() == &*parameter.name)
    }

    fn is_integer(&self, was: &Parameter) -> bool {
        was.is_integer() || was.ty.is_none() && self.measures(0, was).any(|measure| measure.metric.is_empty())
    }

    /// A type that is gone may have been renamed. Without a saved type, the bound tells integers from the rest.
    fn fits(&self, was: &Parameter, is: &Parameter) -> bool {
        match &was.ty {
            _ if self.is_translated => {
                was.name == is.name || was.ty == is.ty || self.parameters[1].iter().all(|other| other.ty != was.ty)
            }
            Some(ty) if ty.is_int() || self.project.type_site(ty).is_some() => was.ty == is.ty,
            None if self.measures(0, was).next().is_none() => true,
            _ => self.is_integer(was) == is.is_integer(),
        }
    }

    /// How a bound grows in one parameter.
    fn usage(&self, side: usize, parameter: &Parameter) -> Growth {
        let Bound { term, measures } = self.bounds[side];
        let is_own = |variable: u32| measures[variable as usize].root() == &*parameter.name;
        Growth::of(term, &|variable| if is_own(variable) { Extent::Signed } else { Extent::Fixed })
    }

    fn type_of(&self, side: usize, name: &Name) -> Name {
        self.parameters[side].iter().find(|it| it.name == *name).and_then(|it| it.ty.clone()).unwrap_or_default()
    }

    /// A saved metric is the one of today that has its definition, whatever their names.
    pub fn read<'d>(&self, renaming: &Renaming, definitions: &Definitions, domain: Domain<'d>) -> Reading<'d> {
        let mut reading = Reading { bound: self.bounds[0].clone(), domain, redefined: None };
        for (position, measure @ Measure { parameter: was, metric }) in self.bounds[0].measures.iter().enumerate() {
            let Some(parameter) = renaming.get(measure.root()) else {
                reading.bound.measures[position].parameter = format!("former {was}").into();
                continue;
            };
            if self.is_translated {
                reading.bound.measures[position] = self.path_today(position, parameter, &reading);
                continue;
            }
            let today = |metric: &Name| Measure { parameter: parameter.clone(), metric: metric.clone() };
            let named = || self.bounds[1].measures.iter().filter(|measure| measure.parameter == *parameter);
            let (saved, ty) = ([self.type_of(0, was), metric.clone()], self.type_of(1, parameter));
            let relates =
                |to: &Name, relation| definitions.relates([saved.clone(), [ty.clone(), to.clone()]], relation);
            let mut candidates =
                [metric].into_iter().chain(named().map(|it| &it.metric)).chain(definitions.metrics(&ty));
            reading.bound.measures[position] = if !definitions.knows(&saved) {
                // With no definition to go by, a metric that is gone is one that the new bound is the first to name.
                let is_heir = |new: &&Measure| {
                    !reading.bound.measures[..position].contains(new)
                        && !self.bounds[0].measures.iter().any(|old| old.parameter == *was && old.metric == new.metric)
                };
                named().find(is_heir).filter(|_| !reading.domain.has(&today(metric))).cloned().unwrap_or(today(metric))
            } else if let Some(equal) = candidates.find(|candidate| relates(candidate, Relation::Equal)) {
                today(equal)
            } else {
                let former = today(&format!("former {metric}").into());
                for (new, side) in named().flat_map(|new| [(new, 0), (new, 1)]) {
                    let mut pair = [&former, new].map(|measure| reading.domain.size(measure));
                    pair.rotate_left(side);
                    if relates(&new.metric, Relation::Within(side)) {
                        reading.domain.feasible.ceilings.push(pair);
                    }
                }
                reading.redefined = Some(metric.clone());
                former
            };
        }
        reading
    }

    /// A saved path from its parameter of today. If it is gone, its field may be one that the new bound is the first
    /// to name.
    fn path_today(&self, position: usize, root: &Name, reading: &Reading) -> Measure {
        let (saved, was) = (&self.bounds[0].measures, &self.bounds[0].measures[position]);
        let moved = |old: &Measure| Measure {
            parameter: format!("{root}{}", &old.parameter[old.root().len()..]).into(),
            metric: old.metric.clone(),
        };
        let is_heir = |new: &&Measure| {
            (new.root(), &new.metric) == (root, &was.metric)
                && !reading.bound.measures[..position].contains(new)
                && !saved.iter().any(|old| old.root() == was.root() && moved(old) == **new)
        };
        let heir = self.bounds[1].measures.iter().find(is_heir).filter(|_| !reading.domain.has(&moved(was)));
        heir.cloned().unwrap_or_else(|| moved(was))
    }
}

impl Parameter {
    fn is_integer(&self) -> bool {
        self.ty.as_ref().is_some_and(Name::is_int)
    }
}
