//! What tells one function of the translation from the others.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::arith::Term;
use crate::base::name::Name;
use crate::front::rust::mir::Location;
use crate::front::rust::program::{Instance, Program, SPECS};
use crate::front::rust::types::Head;

#[derive(Clone, Serialize, Deserialize)]
pub struct Heading {
    pub instance: Instance,
    /// The const parameters whose values are its first inputs.
    pub counts: Vec<Name>,
    /// Where it is declared, or called if it is a spec.
    pub location: Location,
}

impl Heading {
    /// A function as it is written. `None` if its MIR could not be read.
    pub fn written(program: &Program, value: usize) -> Option<Heading> {
        let counts = program.counts(value).into_iter().map(|name| (name, Term::zero())).collect();
        Some(Heading::new(program, &program.generic_instance(value)?, &counts, &Location::default()))
    }

    /// `counts` are the caller's.
    pub fn new(program: &Program, instance: &Instance, counts: &BTreeMap<Name, Term>, call: &Location) -> Heading {
        let is_named = |name: &&Name| {
            instance.bindings.values().any(|ty| ty.has(&|it| it.head == Head::Parameter((*name).clone())))
        };
        let counts = Vec::from_iter(counts.keys().filter(is_named).cloned());
        // For other type parameters, a function is the same as for its own.
        let is_generic = |it: &Instance| it.bindings.values().all(|ty| matches!(ty.head, Head::Parameter(_)));
        let value = program
            .value_of(instance.body)
            .filter(|it| counts.is_empty() && is_generic(instance) && program.counts(*it).is_empty());
        let instance = value
            .and_then(|value| program.generic_instance(value))
            .filter(is_generic)
            .unwrap_or_else(|| instance.clone());
        let code = program.generic_code(instance.body).filter(|_| instance.body.0 != SPECS);
        let own =
            code.and_then(|it| it.body.signature.iter().filter(|it| it.start.0 > 0).min_by_key(|it| it.start).cloned());
        Heading { instance, counts, location: own.unwrap_or_else(|| call.clone()) }
    }
}
