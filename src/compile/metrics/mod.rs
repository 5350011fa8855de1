//! From a group of types and their metrics to each type's size abstraction, by the programs in `rules/`.
//!
//! The steps: find the structure of the types; keep the catamorphic metrics and derive their constructor
//! relations; infer more metrics; drop those that others determine; derive the feasible sizes; and check
//! that every value has a size.

mod cases;
mod declared;
mod dependencies;
mod draft;
mod feasible;
mod flat;
mod growing;
mod inferred;
mod model;
mod quantities;
mod totality;

pub use cases::{is_unsatisfiable, piecewise_cases};
pub use growing::can_grow;
pub use model::{Constructor, Field, Metric, Origin, TypeModel};

use crate::base::diagnostic::{Code, Problem};
use crate::base::name::Name;
use crate::compile::typing::{Scope, check};
use crate::facts::{ITEM_NODE, Item, NodeId};

/// Types that hold one another, with the metrics on them in declared order.
pub struct Group<'a> {
    pub types: Vec<&'a Item>,
    pub metrics: Vec<&'a Item>,
    /// Whether the project uses the built-in `size` anywhere.
    pub wants_size: bool,
    pub wants_depth: bool,
}

/// Each with the item that it is in.
type Problems = Vec<(Name, Problem<NodeId>)>;

#[derive(Default)]
pub struct Derived {
    pub models: Vec<TypeModel>,
    pub type_problems: Problems,
    pub metric_problems: Problems,
}

pub fn derive(group: &Group, scope: &dyn Scope) -> Derived {
    let mut partial = Vec::new();
    // A partial metric may have made the feasible sizes too few. Each further round has one metric fewer, so this ends.
    loop {
        match derive_without(&partial, group, scope) {
            Ok(derived) => return derived,
            Err(more) => partial.extend(more),
        }
    }
}

/// Fails with the other metrics that turn out to be partial.
fn derive_without(partial: &Problems, group: &Group, scope: &dyn Scope) -> Result<Derived, Problems> {
    let mut derived = Derived::default();
    let mut faulty = Vec::new();
    for item in &group.types {
        let typing = check(item, scope);
        faulty.push(typing.has_errors() || scope.declared_type(&item.name).is_none_or(|found| found.is_broken));
        derived.type_problems.extend(typing.problems.into_iter().map(|problem| (item.name.clone(), problem)));
    }
    let mut drafts = draft::outline(&group.types, &faulty);
    for draft in drafts.iter().filter(|draft| !draft.is_broken && !draft.is_inhabited()) {
        let problem = Problem::new(Code::EmptyType, ITEM_NODE, format!("`{}` has no value", draft.name));
        let hint = "values are finite, so some constructor must do without a field that has no value";
        derived.type_problems.push((draft.name.clone(), problem.with_hint(hint)));
    }
    derived.metric_problems = declared::add(&mut drafts, &group.metrics, scope, partial);
    inferred::add(&mut drafts, group, scope);
    dependencies::reduce(&mut drafts, group.wants_depth);
    feasible::add(&mut drafts);
    let more = totality::partial_metrics(&drafts);
    if !more.is_empty() {
        return Err(more);
    }
    derived.models = (0..drafts.len()).map(|ty| draft::finish(&drafts, ty)).collect();
    growing::add(&mut derived.models);
    Ok(derived)
}
