//! The size abstraction of a flat type, which follows from its name.

use super::{Metric, Origin, TypeModel};
use crate::arith::{Formula, Term, Variable};
use crate::base::name::Name;
use crate::compile::typing::TypeDefinition;
use crate::facts::{Quantity, Range, flat_quantities};

impl TypeModel {
    /// `None` unless the type is flat.
    pub fn flat(ty: &Name) -> Option<TypeModel> {
        let quantities = flat_quantities(ty)?;
        let numbered = || (0..).zip(&quantities);
        let grows = |it: &Quantity| it.range == Range::Natural && !it.metric.is_empty() && !it.is_hidden;
        Some(TypeModel {
            name: ty.clone(),
            definition: TypeDefinition::default(),
            metrics: quantities.iter().map(metric).collect(),
            size: Term::zero(),
            depth: None,
            feasible: Formula::all(numbered().map(|(variable, quantity)| within(variable, quantity.range))),
            parity: Formula::True,
            growing: numbered().filter(|(_, quantity)| grows(quantity)).map(|(variable, _)| variable).collect(),
            constructors: Vec::new(),
        })
    }
}

/// Not even `maxlen` counts as a peak. The search puts peaks off for the `max` that each constructor brings into a
/// clause, and a flat type has no constructors.
fn metric(quantity: &Quantity) -> Metric {
    let origin = if quantity.metric.is_empty() { Origin::Integer } else { Origin::Declared };
    Metric { is_flat: true, is_hidden: quantity.is_hidden, ..Metric::new(quantity.metric.clone(), origin) }
}

fn within(variable: Variable, range: Range) -> Formula {
    let value = Term::variable(variable);
    match range {
        Range::Signed => Formula::True,
        Range::Natural => Formula::non_negative(&value),
        Range::Flag => Formula::all([Formula::non_negative(&value), Formula::at_most(&value, &Term::constant(1))]),
    }
}
