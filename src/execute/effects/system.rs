//! The relations of several procedures that call one another, without the arguments that change no outcome.
//!
//! Quicksort's pivot is an example: once the elements are abstracted away, any pivot gives the same sizes. Passing 0
//! for it leaves finitely many calls to evaluate.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::plan::Relation;
use crate::arith::{Term, Variable};
use crate::base::name::Name;
use crate::compile::operator::{Procedure, Step};

pub struct System {
    pub relations: Vec<Relation>,
    pub counters: usize,
    positions: FxHashMap<Name, usize>,
}

impl System {
    pub fn new(procedures: &[Procedure], counters: usize) -> System {
        let positions: FxHashMap<Name, usize> = procedures.iter().map(|it| it.name.clone()).zip(0..).collect();
        let mut callers = vec![BTreeSet::new(); procedures.len()];
        for (caller, procedure) in procedures.iter().enumerate() {
            let calls = procedure.clauses.iter().flat_map(|clause| clause.calls());
            calls.filter_map(|call| positions.get(&call.callee)).for_each(|callee| _ = callers[*callee].insert(caller));
        }
        // An input matters once its relation mentions it with the arguments that do not matter left out. Inputs
        // only ever start to matter, so this ends.
        let mut matters: Vec<Vec<bool>> = procedures.iter().map(|it| vec![false; it.inputs.len()]).collect();
        let mut relations: Vec<Option<Relation>> = vec![None; procedures.len()];
        let mut stale: BTreeSet<usize> = (0..procedures.len()).collect();
        while let Some(position) = stale.pop_first() {
            let mut procedure = procedures[position].clone();
            for step in procedure.clauses.iter_mut().flat_map(|clause| &mut clause.steps) {
                if let Step::Call(call) = step
                    && let Some(callee) = positions.get(&call.callee)
                {
                    let idle = call.arguments.iter_mut().zip(&matters[*callee]).filter(|(_, matters)| !**matters);
                    idle.for_each(|(argument, _)| *argument = Term::zero());
                }
            }
            let relation = Relation::of(procedure);
            for (input, matters) in (0..).zip(&mut matters[position]).filter(|(_, matters)| !**matters) {
                if mentions(&relation, input) {
                    *matters = true;
                    stale.extend(&callers[position]);
                }
            }
            relations[position] = Some(relation);
        }
        System { relations: relations.into_iter().flatten().collect(), counters, positions }
    }

    pub fn position(&self, name: &Name) -> Result<usize, String> {
        self.positions.get(name).copied().ok_or_else(|| format!("`{name}` has an error"))
    }
}

fn mentions(relation: &Relation, input: Variable) -> bool {
    let is_it = |variable| variable == input;
    relation.domain.mentions(is_it)
        || relation.plans.iter().any(|plan| {
            plan.stages.iter().any(|stage| stage.mentions(input))
                || plan.outputs.iter().flatten().any(|term| term.mentions(is_it))
        })
}
