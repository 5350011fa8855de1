//! Relations between a type's metrics that are not linear, shown by induction over its constructors.
//!
//! A binary tree has fewer than `2^height` nodes, and a table no more cells than its rows times its widest one.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::arith::{Formula, Int, Operation, Term, Variable};
use crate::base::name::Name;
use crate::compile::metrics::{Constructor, Field, TypeModel, is_unsatisfiable};

type Models = BTreeMap<Name, Arc<TypeModel>>;

/// Stands for "some constant" in a linear question.
pub const SOME_FACTOR: i64 = 1 << 20;

/// Pairs of terms over some of a type's metrics. The first is at most a constant times the second, plus a constant.
pub fn ceilings(models: &Models, model: &TypeModel, metrics: &[Variable]) -> Vec<[Term; 2]> {
    let (size, mut found) = (Term::variable, Vec::new());
    for (total, peak) in metrics.iter().flat_map(|total| metrics.iter().map(move |peak| (*total, *peak))) {
        if total == peak || !model.metrics[peak as usize].is_peak || !is_natural(model, peak) {
            continue;
        }
        if let Some(base) = branching(models, model, [total, peak], &mut Vec::new()) {
            found.push([size(total), Term::apply(Operation::Power, vec![Term::constant(base), size(peak)])]);
        }
        let counts = metrics.iter().filter(|count| ![total, peak].contains(count) && is_natural(model, **count));
        for count in counts.filter(|count| is_summed(model, [total, **count, peak])) {
            found.push([size(total), &size(*count).plus(1) * &size(peak).plus(1)]);
        }
    }
    found
}

fn is_natural(model: &TypeModel, metric: Variable) -> bool {
    let negative = Formula::non_negative(&Term::variable(metric)).negated();
    is_unsatisfiable(&Formula::all([model.feasible.clone(), negative]), 4)
}

/// A base b with `total <= c * b^height`: each level of `height` multiplies `total` by at most b.
fn branching(
    models: &Models,
    model: &TypeModel,
    [total, height]: [Variable; 2],
    assumed: &mut Vec<(Name, [Variable; 2])>,
) -> Option<Int> {
    let (claim, mut base) = ((model.name.clone(), [total, height]), Int::from(2));
    if assumed.contains(&claim) {
        return Some(base);
    }
    is_natural(model, height).then_some(())?;
    assumed.push(claim);
    let of_constructor = |constructor: &Constructor| {
        let (sum, level) = (&constructor.sizes[total as usize], &constructor.sizes[height as usize]);
        let (mut copies, step) = (Int::ZERO, i64::from(sum.as_variable().is_none()));
        for (monomial, factor) in sum.summands().iter().filter(|(monomial, _)| monomial.degree() > 0) {
            let part = Term::monomial(monomial.clone()).as_variable().filter(|_| factor.signum() > 0)?;
            let Field { ty, variables } =
                constructor.fields.iter().find(|it| it.variables.contains(&(part as usize)))?;
            let (inner, first) = (models.get(ty)?, variables.start as Variable);
            let is_below =
                |it: &Variable| constructor.shows_at_most(&Formula::True, &Term::variable(*it).plus(step), level);
            let mut levels = (first..variables.end as Variable).filter(is_below);
            base =
                levels.find_map(|it| branching(models, inner, [part - first, it - first], assumed))?.max(base.clone());
            copies = &copies + factor.as_integer()?;
        }
        base = copies.max(base.clone());
        Some(())
    };
    let holds = model.constructors.iter().try_for_each(of_constructor);
    assumed.pop();
    holds.map(|()| base)
}

/// Whether `total` adds up something at each node that `count` counts and `peak` is at least a share of.
fn is_summed(model: &TypeModel, [total, count, peak]: [Variable; 3]) -> bool {
    model.constructors.iter().all(|constructor| {
        let own = |metric: Variable| &constructor.sizes[metric as usize];
        let below = |metric: Variable| {
            let fields = constructor.fields.iter().filter(|field| field.ty == model.name);
            fields.map(move |field| Term::variable(field.variables.start as Variable + metric))
        };
        let shows = |smaller: &Term, larger: &Term| constructor.shows_at_most(&Formula::True, smaller, larger);
        let added = own(total) - &below(total).sum();
        let nodes = below(count).sum::<Term>().plus(i64::from(!shows(&added, &Term::zero())));
        shows(&added, &own(peak).plus(1).scaled(&SOME_FACTOR.into()))
            && shows(&nodes, own(count))
            && below(peak).all(|inner| shows(&inner, own(peak)))
    })
}
