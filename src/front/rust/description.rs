//! What users are shown of a function's MIR, beside its translation.

use serde::{Deserialize, Serialize};

use super::mir::{Location, Terminator};
use super::program::{Callee, Instance};
use super::recall::Recall;
use crate::base::name::Name;

#[derive(Default, Serialize, Deserialize)]
pub struct Description {
    /// Each name with its type.
    pub parameters: Vec<(Name, Name)>,
    pub returns: Vec<Location>,
    /// Of a listed function alone.
    pub callees: Vec<(Callee, Location)>,
}

impl Description {
    pub fn of(recall: &Recall, instance: &Instance, is_listed: bool) -> Description {
        recall.remembered(if is_listed { "listed" } else { "copy" }, instance.body, || {
            let Some(code) = recall.program.generic_code(instance.body) else { return Description::default() };
            let parameter = |local: usize| {
                (
                    code.body.name_of(local).cloned().unwrap_or_else(|| "_".into()),
                    code.body.locals[local].to_string().into(),
                )
            };
            let returns = code.body.blocks.iter().filter(|it| matches!(it.terminator, Terminator::Return));
            Description {
                parameters: (1..=code.body.parameters).map(parameter).collect(),
                returns: returns.map(|it| it.location.clone()).collect(),
                callees: if is_listed { recall.program.callees(instance) } else { Vec::new() },
            }
        })
    }
}
