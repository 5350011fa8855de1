//! What a claim `measured <= O(rate)` comes to.
//!
//! A growth rate speaks of large inputs, so `len(a) * len(b)` covers `len(a)`. For that a size counts from 2, but only
//! where it is shown that it can grow while the rate's other sizes keep their values.

use std::collections::{BTreeMap, BTreeSet};

use super::{ClaimKind, Operator};
use crate::arith::{Extent, Formula, Term, Variable, raised};
use crate::base::name::Name;
use crate::compile::metrics::{TypeModel, can_grow, is_unsatisfiable};

type Models = BTreeMap<Name, TypeModel>;

/// The constant hidden in `O(…)`. Any constant proves the claim, so one far above every real coefficient is used.
pub const HIDDEN_CONSTANT: i64 = 1 << 40;

impl ClaimKind {
    /// What has to be proved; `None` where sizes cannot say it.
    pub fn formula(&self) -> Option<Formula> {
        match self {
            ClaimKind::Holds(formula) => Some(formula.clone()),
            ClaimKind::Grows { measured, rate, .. } => {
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
    let (requires, is_opaque) = (operator.precondition(), operator.is_opaque());
    let unheld =
        operator.parameter_inputs(models).filter(|(_, own)| !is_opaque && !requires.mentions(|it| own.contains(&it)));
    let growing =
        unheld.flat_map(|(model, own)| model.into_iter().flat_map(|it| &it.growing).map(move |it| own.start + it));
    let growing = growing.filter(|size| operator.function().extent(*size) == Extent::Natural).collect();
    Operator { claims, growing, ..operator }
}

/// Those of the named sizes that neither their type nor `requires` holds back.
fn free_sizes(operator: &Operator, models: &Models, named: &BTreeSet<Variable>) -> BTreeSet<Variable> {
    let (function, requires, mut free) = (operator.function(), operator.precondition(), BTreeSet::new());
    if operator.is_opaque() {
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
                && model.is_some_and(|model| {
                    model.growing.contains(metric)
                        || can_grow(&|name| models.get(name), model, **metric, &metrics, &mut BTreeSet::new())
                })
        };
        free.extend(metrics.iter().filter(is_free).map(|metric| first + metric));
    }
    free
}
