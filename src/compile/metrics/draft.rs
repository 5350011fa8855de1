//! A type's size abstraction while its metrics are still being added and removed.

use std::collections::{BTreeMap, BTreeSet};

use super::{Constructor, Field, Metric, TypeModel};
use crate::arith::{Formula, Term, Variable};
use crate::base::name::Name;
use crate::compile::rules::structure::{self, Arity, Declared, Faulty};
use crate::compile::rules::{ConstructorId, Slot, TypeId};
use crate::compile::typing::TypeDefinition;
use crate::facts::Item;

#[derive(Default)]
pub struct Case {
    pub name: Name,
    /// `None` is `int`.
    pub fields: Vec<Option<TypeId>>,
    pub is_buildable: bool,
    pub sizes: Vec<Term>,
    pub choices: usize,
    /// What each declared metric assumes.
    pub conditions: Vec<Formula>,
}

impl Case {
    pub fn condition(&self) -> Formula {
        Formula::all(self.conditions.iter().cloned())
    }
}

pub struct Draft {
    pub name: Name,
    pub is_broken: bool,
    pub is_recursive: bool,
    pub definition: Vec<(Name, Vec<Name>)>,
    pub cases: Vec<Case>,
    /// The constructors with fields that can occur in a value.
    pub holds: BTreeSet<ConstructorId>,
    pub metrics: Vec<Metric>,
    pub declared: usize,
    pub size: Term,
    pub depth: Option<Term>,
    /// The forms whose lower bounds are worth deriving, beside the metrics themselves.
    pub forms: Vec<Term>,
    pub feasible: Vec<Formula>,
    pub parity: Vec<Formula>,
}

impl Draft {
    pub fn is_inhabited(&self) -> bool {
        self.cases.iter().any(|case| case.is_buildable)
    }

    pub fn buildable(&self) -> impl Iterator<Item = &Case> {
        self.cases.iter().filter(|case| case.is_buildable)
    }
}

/// The types' structure, with no metric yet. A broken type keeps no constructor.
pub fn outline(types: &[&Item], faulty: &[bool]) -> Vec<Draft> {
    let ids: BTreeMap<&Name, TypeId> = types.iter().enumerate().map(|(id, item)| (&item.name, id)).collect();
    let mut program = structure::Program::new();
    let mut drafts: Vec<Draft> = Vec::new();
    for (ty, item) in types.iter().enumerate() {
        let names = |(label, fields): &(u32, Vec<u32>)| {
            (item.name_at(*label), fields.iter().map(|field| item.name_at(*field)).collect())
        };
        let definition: Vec<(Name, Vec<Name>)> = item.constructors().iter().map(names).collect();
        let mut cases = Vec::new();
        for (position, (name, fields)) in definition.iter().enumerate() {
            let fields: Vec<Option<TypeId>> = fields.iter().map(|field| ids.get(field).copied()).collect();
            program.extend([Arity((ty, position), fields.len())]);
            program.extend(fields.iter().enumerate().map(|(at, field)| structure::Field((ty, position), at, *field)));
            cases.push(Case { name: name.clone(), fields, ..Case::default() });
        }
        program.extend([Declared(ty)]);
        program.extend(faulty[ty].then_some(Faulty(ty)));
        drafts.push(Draft {
            name: item.name.clone(),
            is_broken: false,
            is_recursive: false,
            definition,
            cases,
            holds: BTreeSet::new(),
            metrics: Vec::new(),
            declared: 0,
            size: Term::zero(),
            depth: None,
            forms: Vec::new(),
            feasible: Vec::new(),
            parity: Vec::new(),
        });
    }
    let (buildable, holds, recursive, broken) = program.run();
    buildable
        .into_iter()
        .for_each(|structure::Buildable((ty, position))| drafts[ty].cases[position].is_buildable = true);
    recursive.into_iter().for_each(|structure::Recursive(ty)| drafts[ty].is_recursive = true);
    for structure::Holds(ty, constructor) in holds {
        drafts[ty].holds.insert(constructor);
    }
    for structure::Broken(ty) in broken {
        drafts[ty].is_broken = true;
        drafts[ty].cases.clear();
        drafts[ty].holds.clear();
    }
    drafts
}

pub fn finish(drafts: &[Draft], ty: TypeId) -> TypeModel {
    let draft = &drafts[ty];
    TypeModel {
        name: draft.name.clone(),
        definition: TypeDefinition { constructors: draft.definition.clone(), is_broken: draft.is_broken },
        metrics: draft.metrics.clone(),
        size: draft.size.clone(),
        depth: draft.depth.clone(),
        feasible: Formula::all(draft.feasible.clone()),
        parity: Formula::all(draft.parity.clone()),
        growing: Vec::new(),
        constructors: draft.cases.iter().map(|case| finish_case(drafts, case)).collect(),
    }
}

fn finish_case(drafts: &[Draft], case: &Case) -> Constructor {
    let (mut fields, mut variables, mut feasible, mut parity) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    for field in &case.fields {
        let start = variables.len();
        match field.map(|ty| &drafts[ty]) {
            None => variables.push(Metric::integer()),
            Some(inner) => {
                variables.extend(inner.metrics.iter().cloned());
                let shifted =
                    |formula: &Formula| formula.substitute(&|metric| Term::variable(metric + start as Variable));
                feasible.extend(inner.feasible.iter().map(shifted));
                parity.extend(inner.parity.iter().map(shifted));
            }
        }
        fields.push(Field {
            ty: field.map_or_else(Name::int, |ty| drafts[ty].name.clone()),
            variables: start..variables.len(),
        });
    }
    let first_choice = variables.len();
    variables.resize(first_choice + case.choices, Metric::integer());
    let compact = |variable: Variable| {
        Term::variable(match Slot::of(variable) {
            Slot::Size { field, metric } => fields[field].variables.start + metric,
            Slot::Choice(choice) => first_choice + choice,
        } as Variable)
    };
    Constructor {
        name: case.name.clone(),
        sizes: case.sizes.iter().map(|size| size.substitute(&compact)).collect(),
        condition: case.condition().substitute(&compact),
        feasible: Formula::all(feasible),
        parity: Formula::all(parity),
        fields,
        variables,
    }
}
