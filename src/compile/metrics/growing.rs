//! Which sizes of a value can be made as large as one likes, while its other sizes do not fall.

use std::collections::BTreeSet;

use super::{Constructor, Field, TypeModel};
use crate::arith::{Formula, Term, Variable};
use crate::base::name::Name;

/// Fills in [`TypeModel::growing`] for the types of one group.
pub(super) fn add(models: &mut [TypeModel]) {
    for position in 0..models.len() {
        let (model, named) = (&models[position], |name: &Name| models.iter().find(|model| model.name == *name));
        let writable: Vec<Variable> =
            (0..).zip(&model.metrics).filter(|(_, metric)| metric.is_writable()).map(|(at, _)| at).collect();
        let grows = |metric: &Variable| can_grow(&named, model, *metric, &writable, &mut BTreeSet::new());
        models[position].growing = writable.iter().copied().filter(grows).collect();
    }
}

/// Whether any value can be wrapped in constructors that raise `metric` at will, and lower none of `kept`.
pub fn can_grow<'a>(
    models: &dyn Fn(&Name) -> Option<&'a TypeModel>,
    model: &TypeModel,
    metric: Variable,
    kept: &[Variable],
    tried: &mut BTreeSet<(Name, Variable)>,
) -> bool {
    if !tried.insert((model.name.clone(), metric)) {
        return false;
    }
    model.constructors.iter().filter(|constructor| constructor.feasible != Formula::False).any(|constructor| {
        let of = |field: &Field, metric: Variable| Term::variable(field.variables.start as Variable + metric);
        let size = |metric: Variable| &constructor.sizes[metric as usize];
        let reaches = |floor: &Term, metric: Variable| constructor.shows_at_most(&Formula::True, floor, size(metric));
        let others = || kept.iter().copied().filter(|other| *other != metric);
        let is_carrier = |field: &&Field| field.ty == model.name && others().all(|it| reaches(&of(field, it), it));
        let carriers: Vec<&Field> = constructor.fields.iter().filter(is_carrier).collect();
        let adds_one = |setting: Formula| {
            carriers.iter().any(|field| constructor.shows_at_most(&setting, &of(field, metric).plus(1), size(metric)))
        };
        let mut follows = |field: &Field| match models(&field.ty) {
            None => field.ty.is_int() && (reaches(&of(field, 0), metric) || reaches(&-&of(field, 0), metric)),
            Some(inner) => (0..inner.metrics.len() as Variable)
                .any(|part| reaches(&of(field, part), metric) && can_grow(models, inner, part, &[], tried)),
        };
        let has_carrier_beside =
            |field: &Field| others().next().is_none() || carriers.iter().any(|it| it.variables != field.variables);
        integer_settings(constructor).any(adds_one)
            || constructor.fields.iter().any(|field| has_carrier_beside(field) && follows(field))
    })
}

/// A few choices for a constructor's integers, so that a metric which counts some elements is seen to grow.
fn integer_settings(constructor: &Constructor) -> impl Iterator<Item = Formula> {
    let set_to = |value: i64| {
        let integers = constructor.fields.iter().filter(|field| field.ty.is_int());
        Formula::all(
            integers.map(|field| Formula::zero(&Term::variable(field.variables.start as Variable).plus(-value))),
        )
    };
    [1, 0, -1, 1 << 40, -(1 << 40)].into_iter().map(set_to)
}
