//! Finds the metrics that are linear in earlier ones, such as `size` beside a list's length, and drops the inferred ones.
//!
//! Equations are guessed from sample values and then proved by induction over the constructors.

use std::collections::BTreeSet;

use super::Origin;
use super::draft::{Case, Draft};
use crate::arith::{Echelon, Formula, Int, Rational, Term, Variable};
use crate::compile::rules::{Slot, TypeId};

/// For each type and metric, what it equals in terms of earlier metrics.
type Equations = Vec<Vec<Option<Term>>>;

pub fn reduce(drafts: &mut [Draft], wants_depth: bool) {
    let samples = sample(drafts);
    let mut equations: Equations = drafts.iter().zip(&samples).map(|(draft, rows)| guess(draft, rows)).collect();
    // Each round drops an equation, so this ends; what remains holds of every constructor if it holds of the fields.
    while let Some((ty, metric)) = find_unproved(drafts, &equations) {
        equations[ty][metric] = None;
    }
    for ((draft, equations), samples) in drafts.iter_mut().zip(&mut equations).zip(&samples) {
        for (position, equation) in equations.iter_mut().enumerate() {
            let is_declared = draft.metrics[position].origin == Origin::Declared;
            if let Some(value) = equation.take_if(|value| is_declared || !value.is_integral()) {
                draft.feasible.push(Formula::equal(&Term::variable(position as Variable), &value));
            }
        }
        draft.forms =
            equations.iter().flatten().cloned().chain(plausible_differences(draft, equations, samples)).collect();
    }
    remove(drafts, &equations, wants_depth);
}

/// Sizes of pseudo-random values of each type. They only suggest what to prove.
fn sample(drafts: &[Draft]) -> Vec<Vec<Vec<Int>>> {
    let mut random = fastrand::Rng::with_seed(1);
    let mut samples: Vec<Vec<Vec<Int>>> = vec![Vec::new(); drafts.len()];
    let wanted = |draft: &Draft| {
        if draft.is_inhabited() { (6 * draft.metrics.len() + 12).max(2 * draft.cases.len()) } else { 0 }
    };
    for _ in 0..drafts.len() + 200 {
        if drafts.iter().zip(&samples).all(|(draft, rows)| rows.len() >= wanted(draft)) {
            break;
        }
        for (ty, draft) in drafts.iter().enumerate() {
            for case in draft.buildable() {
                let row = (samples[ty].len() < 4 * wanted(draft)).then(|| sample_case(case, &samples, &mut random));
                samples[ty].extend(row.flatten());
            }
        }
    }
    samples
}

fn sample_case(case: &Case, samples: &[Vec<Vec<Int>>], random: &mut fastrand::Rng) -> Option<Vec<Int>> {
    let mut pick = |field: &Option<TypeId>| match field {
        None => Some(vec![Int::from(random.i64(-40..40))]),
        Some(ty) => random.choice(&samples[*ty]).cloned(),
    };
    let fields: Vec<Vec<Int>> = case.fields.iter().map(&mut pick).collect::<Option<_>>()?;
    let choices: Vec<Int> = (0..case.choices).map(|_| Int::from(random.i64(-40..40))).collect();
    let point = |variable: Variable| match Slot::of(variable) {
        Slot::Size { field, metric } => fields[field].get(metric).cloned(),
        Slot::Choice(choice) => choices.get(choice).cloned(),
    };
    case.sizes.iter().map(|size| Some(size.evaluate(&point)?.floor()).filter(|value| value.bits() < 40)).collect()
}

fn guess(draft: &Draft, samples: &[Vec<Int>]) -> Vec<Option<Term>> {
    let mut echelon = Echelon::default();
    for sample in samples {
        echelon.insert([Rational::ONE].into_iter().chain(sample.iter().cloned().map(Rational::from)).collect());
    }
    let column = |position: usize| {
        position.checked_sub(1).map_or(Term::constant(1), |metric| Term::variable(metric as Variable))
    };
    let equation = |metric: usize| {
        let parts = echelon.dependency(metric + 1).filter(|_| !samples.is_empty())?;
        Some(parts.iter().map(|(position, factor)| column(*position).scaled(factor)).sum())
    };
    (0..draft.metrics.len()).map(equation).collect()
}

/// Rewrites a term of a constructor, with each metric of a field replaced by a term over that field's metrics.
fn in_fields<'a>(case: &'a Case, image: &'a dyn Fn(TypeId, usize) -> Term) -> impl Fn(Variable) -> Term + 'a {
    move |variable| match Slot::of(variable) {
        Slot::Size { field, metric } if let Some(ty) = case.fields[field] => {
            image(ty, metric).substitute(&|metric| Slot::Size { field, metric: metric as usize }.term())
        }
        _ => Term::variable(variable),
    }
}

fn value_of(equations: &Equations, ty: TypeId, metric: usize) -> Term {
    equations[ty][metric].clone().unwrap_or_else(|| Term::variable(metric as Variable))
}

fn find_unproved(drafts: &[Draft], equations: &Equations) -> Option<(TypeId, usize)> {
    let assumed = |ty: TypeId, metric: usize| value_of(equations, ty, metric);
    let holds = |case: &Case, metric: usize, value: &Term| {
        (&case.sizes[metric] - &value.at(&case.sizes)).substitute(&in_fields(case, &assumed)).is_zero()
    };
    drafts.iter().enumerate().find_map(|(ty, draft)| {
        let fails = |(metric, value): (usize, &Option<Term>)| {
            value.as_ref().is_some_and(|value| !draft.buildable().all(|case| holds(case, metric, value)))
        };
        Some((ty, equations[ty].iter().enumerate().position(fails)?))
    })
}

/// The differences of two metrics that no sample makes clearly negative.
fn plausible_differences(draft: &Draft, equations: &[Option<Term>], samples: &[Vec<Int>]) -> Vec<Term> {
    let free = || {
        (0..draft.metrics.len())
            .filter(|metric| equations[*metric].is_none() && draft.metrics[*metric].origin != Origin::Tag)
    };
    let is_plausible = |(larger, smaller): &(usize, usize)| {
        let is_sampled = draft.metrics[*larger].is_exact && draft.metrics[*smaller].is_exact;
        larger != smaller && (!is_sampled || samples.iter().all(|row| &row[*larger] - &row[*smaller] >= Int::from(-2)))
    };
    let pairs = free().flat_map(|larger| free().map(move |smaller| (larger, smaller))).filter(is_plausible);
    pairs.map(|(larger, smaller)| &Term::variable(larger as Variable) - &Term::variable(smaller as Variable)).collect()
}

/// Drops the metrics that have an equation, and the depths that nothing needs.
fn remove(drafts: &mut [Draft], equations: &Equations, wants_depth: bool) {
    let is_optional = |draft: &Draft, metric: usize| metric == draft.declared + 1 && draft.declared > 0 && !wants_depth;
    let mut pending: Vec<(TypeId, usize)> = Vec::new();
    for (ty, draft) in drafts.iter().enumerate() {
        pending
            .extend((0..draft.metrics.len()).filter(|metric| !is_optional(draft, *metric)).map(|metric| (ty, metric)));
    }
    let mut needed: Vec<BTreeSet<usize>> = vec![BTreeSet::new(); drafts.len()];
    while let Some((ty, metric)) = pending.pop() {
        if let Some(value) = &equations[ty][metric] {
            pending.extend(value.variables().into_iter().map(|used| (ty, used as usize)));
        } else if needed[ty].insert(metric) {
            for case in &drafts[ty].cases {
                for used in case.sizes[metric].variables().into_iter().chain(case.condition().variables()) {
                    if let Slot::Size { field, metric } = Slot::of(used) {
                        pending.extend(case.fields[field].map(|inner| (inner, metric)));
                    }
                }
            }
        }
    }
    let kept: Vec<Vec<usize>> = needed.into_iter().map(Vec::from_iter).collect();
    let is_kept = |ty: TypeId, variable: Variable| kept[ty].contains(&(variable as usize));
    let renumbered = |ty: TypeId, variable: Variable| {
        Term::variable(kept[ty].partition_point(|old| *old < variable as usize) as Variable)
    };
    let image = |ty: TypeId, metric: usize| value_of(equations, ty, metric).substitute(&|used| renumbered(ty, used));
    for (ty, draft) in drafts.iter_mut().enumerate() {
        let is_expressible = |term: &Term| !term.mentions(|variable| !is_kept(ty, variable));
        draft.size = image(ty, draft.declared);
        draft.depth =
            is_expressible(&value_of(equations, ty, draft.declared + 1)).then(|| image(ty, draft.declared + 1));
        draft.metrics = kept[ty].iter().map(|metric| draft.metrics[*metric].clone()).collect();
        draft.forms.retain(is_expressible);
        draft.forms = draft.forms.iter().map(|form| form.substitute(&|used| renumbered(ty, used))).collect();
        draft.feasible.retain(|equation| !equation.mentions(|variable| !is_kept(ty, variable)));
        draft.feasible =
            draft.feasible.iter().map(|equation| equation.substitute(&|used| renumbered(ty, used))).collect();
        for case in &mut draft.cases {
            let rewrite = in_fields(case, &image);
            let sizes = kept[ty].iter().map(|metric| case.sizes[*metric].substitute(&rewrite)).collect();
            let conditions = case.conditions.iter().map(|condition| condition.substitute(&rewrite)).collect();
            drop(rewrite);
            (case.sizes, case.conditions) = (sizes, conditions);
        }
    }
}
