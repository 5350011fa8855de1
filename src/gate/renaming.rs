//! The ways in which the sizes of a saved bound may be meant among today's parameters and metrics.

use std::collections::BTreeMap;

use super::bound::{Bound, Measure};
use super::domain::Domain;
use crate::name::Name;

/// The guesses grow as a factorial of the parameters that were renamed at once.
const MOST_GUESSES: usize = 120;

/// Today's name for each saved name that has changed.
type Renaming = BTreeMap<Name, Name>;

/// The saved bound in today's names, once for each reading, the most plausible first.
///
/// A parameter that kept its name is itself. The others pair off in order, or in every way if their numbers differ
/// or the baseline lists no parameters. Last, all may have kept their places and swapped names.
pub fn readings(
    before: &Bound,
    saved: Option<&[String]>,
    after: &Bound,
    now: &[String],
    domain: &Domain,
) -> Vec<Bound> {
    let names = |names: &[String]| names.iter().map(|name| Name::from(&**name)).collect::<Vec<Name>>();
    let (saved, now) = (saved.map(names), names(now));
    let old = saved.clone().unwrap_or_else(|| parameters(before));
    let (gone, fresh) = (without(&old, &now), without(&now, &old));
    let mut renamings: Vec<Renaming> = if saved.is_some() && gone.len() == fresh.len() {
        vec![gone.into_iter().zip(fresh).collect()]
    } else {
        guesses(&without(&parameters(before), &now), &without(&parameters(after), &old))
    };
    if saved.is_some() && old.len() == now.len() && old != now {
        renamings.push(old.into_iter().zip(now).collect());
    }
    renamings.iter().map(|renaming| renamed(before, renaming, after, domain)).collect()
}

fn parameters(bound: &Bound) -> Vec<Name> {
    let mut names: Vec<Name> = Vec::new();
    for measure in &bound.measures {
        names.extend((!names.contains(&measure.parameter)).then(|| measure.parameter.clone()));
    }
    names
}

fn without(names: &[Name], others: &[Name]) -> Vec<Name> {
    names.iter().filter(|name| !others.contains(name)).cloned().collect()
}

/// Each way to give some of the names that are `gone` distinct `fresh` ones.
fn guesses(gone: &[Name], fresh: &[Name]) -> Vec<Renaming> {
    gone.iter().fold(vec![Renaming::new()], |partial, old| {
        let extensions = |renaming: &Renaming| {
            let free = fresh.iter().filter(|new| !renaming.values().any(|taken| taken == *new));
            let extended = free.map(|new| renaming.clone().into_iter().chain([(old.clone(), new.clone())]).collect());
            extended.chain([renaming.clone()]).collect::<Vec<Renaming>>()
        };
        partial.iter().flat_map(extensions).take(MOST_GUESSES).collect()
    })
}

/// A metric that the parameter no longer has is taken for one that the new bound is the first to name.
fn renamed(before: &Bound, renaming: &Renaming, after: &Bound, domain: &Domain) -> Bound {
    let mut bound = before.clone();
    for measure in &mut bound.measures {
        measure.parameter = renaming.get(&measure.parameter).unwrap_or(&measure.parameter).clone();
    }
    for position in 0..bound.measures.len() {
        let old = &bound.measures[position];
        let is_heir = |new: &&Measure| new.parameter == old.parameter && !bound.measures.contains(new);
        if let Some(heir) = after.measures.iter().find(is_heir).filter(|_| !domain.has(old)) {
            bound.measures[position] = heir.clone();
        }
    }
    bound
}
