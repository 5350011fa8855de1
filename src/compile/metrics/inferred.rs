//! The metrics that every type gets unasked: `size`, `depth`, a length, counts by constructor, a tag, and metrics by field.

use std::collections::BTreeMap;

use super::draft::{Case, Draft};
use super::model::LENGTH;
use super::{Group, Metric, Origin};
use crate::arith::{Operation, Term};
use crate::base::name::Name;
use crate::compile::rules::{ConstructorId, Slot, TypeId};
use crate::compile::typing::Scope;

/// Each metric is a dimension of the solver's polyhedra, so a type with more candidates than these gets none of the kind.
const MOST_COUNTS: usize = 6;
const MOST_FIELD_METRICS: usize = 30;

pub fn add(drafts: &mut [Draft], group: &Group, scope: &dyn Scope) {
    add_builtins(drafts, scope);
    add_length(drafts);
    add_counts(drafts);
    drafts.iter_mut().for_each(add_tag);
    let mut done = vec![false; drafts.len()];
    (0..drafts.len()).for_each(|ty| add_field_metrics(drafts, ty, &mut done));
    for draft in drafts.iter_mut() {
        let declared = draft.declared;
        draft.metrics[declared..].iter_mut().for_each(|metric| metric.is_primary = declared == 0);
        draft.metrics[declared].is_primary |= group.wants_size || group.wants_depth;
        draft.metrics[declared + 1].is_primary |= group.wants_depth;
    }
    spread_traits(drafts);
}

fn push(draft: &mut Draft, metric: Metric, value: impl Fn(usize, &Case) -> Term) {
    draft.metrics.push(metric);
    for (position, case) in draft.cases.iter_mut().enumerate() {
        case.sizes.push(value(position, case));
    }
}

/// One metric of each field whose type has it.
fn of_fields(case: &Case, position_in: impl Fn(TypeId) -> Option<usize>) -> Vec<Term> {
    let of_field =
        |(field, ty): (usize, &Option<TypeId>)| Some(Slot::Size { field, metric: position_in((*ty)?)? }.term());
    case.fields.iter().enumerate().filter_map(of_field).collect()
}

fn add_builtins(drafts: &mut [Draft], scope: &dyn Scope) {
    let declared: Vec<usize> = drafts.iter().map(|draft| draft.declared).collect();
    let builtin = |name: &str| match scope.value(name) {
        None => Metric::new(name.into(), Origin::Builtin),
        Some(_) => Metric::new(format!("#{name}").into(), Origin::Inferred),
    };
    for draft in drafts {
        let own = |case: &Case| i64::from(!case.fields.is_empty());
        push(draft, builtin("size"), |_, case| {
            of_fields(case, |ty| Some(declared[ty])).into_iter().sum::<Term>().plus(own(case))
        });
        push(draft, builtin("depth"), |_, case| {
            let depths = of_fields(case, |ty| Some(declared[ty] + 1));
            let deepest = if depths.is_empty() { Term::zero() } else { Term::apply(Operation::Max, depths) };
            deepest.plus(own(case))
        });
    }
}

/// The nodes of the value itself, without those of its elements: the length of a list of lists.
fn add_length(drafts: &mut [Draft]) {
    for (ty, draft) in drafts.iter_mut().enumerate().filter(|(_, draft)| draft.is_recursive) {
        let own = draft.metrics.len();
        push(draft, Metric::new(LENGTH.into(), Origin::Inferred), |_, case| {
            let below = of_fields(case, |field| (field == ty).then_some(own));
            below.into_iter().sum::<Term>().plus(i64::from(!case.fields.is_empty()))
        });
    }
}

fn add_counts(drafts: &mut [Draft]) {
    let mut positions: BTreeMap<(TypeId, ConstructorId), usize> = BTreeMap::new();
    for (ty, draft) in drafts.iter().enumerate().filter(|(_, draft)| draft.holds.len() <= MOST_COUNTS) {
        positions
            .extend(draft.holds.iter().enumerate().map(|(offset, held)| ((ty, *held), draft.metrics.len() + offset)));
    }
    // A type holds all that its fields hold, so those have the count too wherever it can be other than 0.
    for (ty, counted) in positions.keys() {
        let name = format!("#{}", drafts[counted.0].definition[counted.1].0);
        push(&mut drafts[*ty], Metric::new(name.into(), Origin::Inferred), |position, case| {
            let within: Term = of_fields(case, |field| positions.get(&(field, *counted)).copied()).into_iter().sum();
            within.plus(i64::from((*ty, position) == *counted))
        });
    }
}

/// Only where sizes cannot tell the constructors apart.
fn add_tag(draft: &mut Draft) {
    let distinct = draft.buildable().filter(|case| case.fields.is_empty() || !draft.is_recursive).count();
    if distinct >= 2 {
        push(draft, Metric::new("#tag".into(), Origin::Tag), |position, _| Term::constant(position as i64));
    }
}

/// A type that is not recursive is a record or a choice of records, and each field's metrics are worth keeping apart.
fn add_field_metrics(drafts: &mut [Draft], ty: TypeId, done: &mut [bool]) {
    if std::mem::replace(&mut done[ty], true) || drafts[ty].is_recursive {
        return;
    }
    let inner: Vec<TypeId> = drafts[ty].cases.iter().flat_map(|case| case.fields.iter().flatten().copied()).collect();
    inner.into_iter().for_each(|inner| add_field_metrics(drafts, inner, done));
    let mut found: Vec<(Metric, usize, Slot)> = Vec::new();
    for (position, case) in drafts[ty].cases.iter().enumerate().filter(|(_, case)| case.is_buildable) {
        for (field, field_type) in case.fields.iter().enumerate() {
            let integer = [Metric::integer()];
            let metrics = field_type.map_or(&integer[..], |inner| &drafts[inner].metrics);
            let declared = field_type.map_or(0, |inner| drafts[inner].declared);
            let depth = field_type.map(|_| declared + 1);
            let is_wanted = |at: usize, metric: &Metric| {
                Some(at) != depth
                    && (!metric.name.starts_with('#')
                        || at == declared
                        || metric.origin == Origin::Tag
                        || &*metric.name == LENGTH)
            };
            for (at, metric) in metrics.iter().enumerate().filter(|(at, metric)| is_wanted(*at, metric)) {
                let name: Name = format!("{}.{}.{}", case.name, field + 1, metric.name).trim_end_matches('.').into();
                let origin = if metric.origin == Origin::Tag { Origin::Tag } else { Origin::Inferred };
                found.push((Metric::new(name, origin), position, Slot::Size { field, metric: at }));
            }
        }
    }
    if found.len() <= MOST_FIELD_METRICS {
        for (metric, holder, slot) in found {
            push(&mut drafts[ty], metric, |position, _| if position == holder { slot.term() } else { Term::zero() });
        }
    }
}

/// Marks the peak and the inexact metrics, and all that use them. Marks only spread, so this ends.
fn spread_traits(drafts: &mut [Draft]) {
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for ty in 0..drafts.len() {
            for position in 0..drafts[ty].metrics.len() {
                let Metric { mut is_peak, mut is_exact, .. } = drafts[ty].metrics[position];
                for case in &drafts[ty].cases {
                    let measures = |variable| match Slot::of(variable) {
                        Slot::Size { field, metric } => case.fields[field].map(|inner| &drafts[inner].metrics[metric]),
                        Slot::Choice(_) => None,
                    };
                    let size = &case.sizes[position];
                    let mut extremes = size.atoms().filter_map(|atom| atom.application());
                    is_peak |= size.mentions(|variable| measures(variable).is_some_and(|metric| metric.is_peak))
                        || extremes.any(|applied| {
                            matches!(applied.operation, Operation::Max | Operation::Min)
                                && applied
                                    .arguments
                                    .iter()
                                    .any(|argument| argument.mentions(|variable| measures(variable).is_some()))
                        });
                    is_exact &= !size.mentions(|variable| {
                        matches!(Slot::of(variable), Slot::Choice(_))
                            || measures(variable).is_some_and(|metric| !metric.is_exact)
                    });
                }
                let metric = &mut drafts[ty].metrics[position];
                changed |= (metric.is_peak, metric.is_exact) != (is_peak, is_exact);
                (metric.is_peak, metric.is_exact) = (is_peak, is_exact);
            }
        }
    }
}
