//! What a claim `measured <= O(rate)` comes to.
//!
//! A growth rate speaks of large inputs, so `len(a) * len(b)` covers `len(a)`. For that a size counts from 2, but only
//! where it is shown that it can grow while the rate's other sizes keep their values.

use std::collections::{BTreeMap, BTreeSet};

use super::{ClaimKind, Operator};
use crate::arith::{Atom, Extent, Formula, Operation, Term, Variable};
use crate::base::name::Name;
use crate::compile::metrics::{Constructor, Field, TypeModel, is_unsatisfiable};

type Models = BTreeMap<Name, TypeModel>;

/// The constant hidden in `O(…)`. Any constant proves the claim, so one far above every real coefficient is used.
pub const HIDDEN_CONSTANT: i64 = 1 << 40;

impl ClaimKind {
    /// What has to be proved; `None` where sizes cannot say it.
    pub fn formula(&self) -> Option<Formula> {
        match self {
            ClaimKind::Holds(formula) => Some(formula.clone()),
            ClaimKind::Grows { measured, rate } => {
                Some(Formula::at_most(measured, &rate.positive_part().plus(1).scaled(&HIDDEN_CONSTANT.into())))
            }
            ClaimKind::Opaque => None,
        }
    }
}

/// Lets the sizes of each claimed rate count from 2, where they may.
pub(super) fn raise_sizes(mut operator: Operator, models: &Models) -> Operator {
    let mut claims = std::mem::take(&mut operator.claims);
    for claim in &mut claims {
        if let ClaimKind::Grows { rate, .. } = &mut claim.kind {
            *rate = raised(rate, &free_sizes(&operator, models, &rate.variables()));
        }
    }
    Operator { claims, ..operator }
}

/// In an exponent, a remainder or a difference, adding 2 could raise the rate by more than a constant factor.
fn raised(rate: &Term, sizes: &BTreeSet<Variable>) -> Term {
    if rate.summands().iter().any(|(monomial, value)| monomial.degree() > 0 && value.signum() < 0) {
        return rate.clone();
    }
    rate.expand(|atom| match atom {
        Atom::Variable(size) if sizes.contains(size) => Term::variable(*size).plus(2),
        Atom::Apply(applied)
            if matches!(applied.operation, Operation::Max | Operation::Min | Operation::Bits | Operation::Log2) =>
        {
            let arguments = applied.arguments.iter().map(|argument| raised(argument, sizes));
            Term::apply(applied.operation.clone(), arguments.collect())
        }
        other => Term::atom(other.clone()),
    })
}

/// Those of the named sizes that neither their type nor `requires` holds back.
fn free_sizes(operator: &Operator, models: &Models, named: &BTreeSet<Variable>) -> BTreeSet<Variable> {
    let (function, requires, mut free) = (operator.function(), operator.precondition(), BTreeSet::new());
    if operator.requires.iter().any(|requirement| requirement.condition.is_none()) {
        return free;
    }
    let inputs = named.range(..function.inputs.len() as Variable);
    let large = inputs.map(|size| Formula::non_negative(&Term::variable(*size).plus(-HIDDEN_CONSTANT)));
    let mut allows_large =
        !is_unsatisfiable(&Formula::all(large.chain([requires.clone(), function.feasible.clone()])), 64);
    requires.each_term(&mut |term| allows_large &= term.is_affine());
    for (model, own) in operator.parameter_inputs(models) {
        let first = own.start;
        let metrics: Vec<Variable> = named.range(own.clone()).map(|size| size - first).collect();
        let is_held = |size: Variable| requires.mentions(|it| own.contains(&it) && (it != size || !allows_large));
        let is_free = |metric: &&Variable| {
            function.extent(first + *metric) == Extent::Natural
                && !is_held(first + *metric)
                && model.is_some_and(|model| can_grow(models, model, **metric, &metrics, &mut BTreeSet::new()))
        };
        free.extend(metrics.iter().filter(is_free).map(|metric| first + metric));
    }
    free
}

/// Whether any value can be wrapped in constructors that raise `metric` at will, and lower none of `kept`.
fn can_grow(
    models: &Models,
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
        let mut follows = |field: &Field| match models.get(&field.ty) {
            None => reaches(&of(field, 0), metric) || reaches(&-&of(field, 0), metric),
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
    [1, 0, -1, HIDDEN_CONSTANT, -HIDDEN_CONSTANT].into_iter().map(set_to)
}
