//! From one function's facts, with the definitions and type models that it uses, to its guarded relations.

mod conditions;
mod contracts;
mod counter;
mod domain;
mod expressions;
mod flow;
mod linear;
mod liveness;
mod narrow;
mod path;
mod rates;
mod relations;
mod simplify;
mod statements;

use std::borrow::Cow;
use std::collections::BTreeMap;

pub use domain::{Domain, Relational};
pub use linear::Linear;
pub use rates::HIDDEN_CONSTANT;
pub use relations::{
    Call, Claim, ClaimKind, Clause, Guard, Measure, Operator, Procedure, Requirement, Role, Size, Step, owner,
};
use serde::{Deserialize, Serialize};

use crate::base::cost::CostModel;
use crate::base::diagnostic::Problem;
use crate::base::name::Name;
use crate::compile::metrics::TypeModel;
use crate::compile::typing::{Definition, Scope, TypeDefinition, Typing, check};
use crate::facts::{Item, Node, NodeId};

/// All that compiling one function may depend on, beside its own facts.
#[derive(Default)]
pub struct Environment {
    pub values: BTreeMap<Name, Definition>,
    pub types: BTreeMap<Name, TypeModel>,
    /// What to count. The first is `cost`.
    pub counters: Vec<CostModel>,
    /// As in [`Operator::shadowed`].
    pub shadowed: Vec<Name>,
    pub assumptions: Vec<Name>,
    pub is_hurried: bool,
}

impl Environment {
    /// The models of the declared types, and of the flat ones that an item handles.
    fn models(&self, item: &Item) -> Cow<'_, BTreeMap<Name, TypeModel>> {
        let named = item.nodes.iter().filter(|node| matches!(node, Node::TypeName(_))).filter_map(Node::name);
        let mut models = Cow::Borrowed(&self.types);
        for ty in named.chain(self.values.values().flat_map(Definition::types)) {
            if let Some(model) = (!models.contains_key(ty)).then(|| TypeModel::flat(ty)).flatten() {
                models.to_mut().insert(ty.clone(), model);
            }
        }
        models
    }
}

impl Scope for Environment {
    fn value(&self, name: &str) -> Option<&Definition> {
        self.values.get(name)
    }

    fn declared_type(&self, name: &str) -> Option<&TypeDefinition> {
        self.types.get(name).map(|model| &model.definition)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Compiled {
    pub name: Name,
    pub problems: Vec<Problem<NodeId>>,
    pub operator: Result<Operator, Uncompiled>,
}

/// Why a function has no operator.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Uncompiled {
    HasErrors,
    /// It uses a definition that has errors. The name is empty where that is not known.
    Uses(Name),
    PassesLimit,
    /// The time ran out first.
    Unread,
    /// The analyser panicked.
    Failed,
}

/// What ends a compilation early.
enum Obstacle {
    /// Something that the function uses has an error, reported where it stands.
    Uses(Name),
    Limit(Problem<NodeId>),
}

type Built<T> = Result<T, Obstacle>;

/// One function, as every step of its compilation sees it.
#[derive(Clone, Copy)]
struct Source<'a> {
    item: &'a Item,
    typing: &'a Typing,
    environment: &'a Environment,
    models: &'a BTreeMap<Name, TypeModel>,
}

impl<'a> Source<'a> {
    /// `None` for `int`.
    fn model(self, ty: &Name) -> Built<Option<&'a TypeModel>> {
        match self.models.get(ty) {
            _ if ty.is_int() => Ok(None),
            Some(model) if !model.definition.is_broken => Ok(Some(model)),
            _ => Err(Obstacle::Uses(ty.clone())),
        }
    }
}

pub fn compile(item: &Item, environment: &Environment) -> Compiled {
    compile_over::<Relational>(item, environment)
}

/// The size abstraction of a function, with its procedures in this numerical domain.
pub fn compile_over<D: Domain>(item: &Item, environment: &Environment) -> Compiled {
    let typing = check(item, environment);
    let mut problems = typing.problems.clone();
    let models = environment.models(item);
    let source = Source { item, typing: &typing, environment, models: &models };
    let function = item.function().filter(|_| !typing.has_errors());
    let operator = match function.and_then(|function| Some((function, function.body?))) {
        None => Err(Uncompiled::HasErrors),
        Some((function, body)) => {
            let built = statements::procedures::<D>(source, function, body).and_then(|procedures| {
                let (requires, claims) = contracts::read(source, function, &mut problems)?;
                let parameters =
                    function.parameters.iter().map(|(binder, ty)| (item.name_at(*binder), item.name_at(*ty)));
                Ok(Operator {
                    kind: function.kind,
                    parameters: parameters.collect(),
                    result: function.result.map(|ty| item.name_at(ty)).unwrap_or_default(),
                    counters: environment.counters.clone(),
                    shadowed: environment.shadowed.clone(),
                    requires,
                    claims,
                    growing: Vec::new(),
                    assumptions: environment.assumptions.clone(),
                    is_hurried: environment.is_hurried,
                    not_understood: item.rows().find_map(|(node, fact)| {
                        if let Node::Unknown(reason) = fact { Some((node, reason.clone())) } else { None }
                    }),
                    procedures,
                })
            });
            built.map(|operator| rates::raise_sizes(operator, &models)).map_err(|obstacle| match obstacle {
                Obstacle::Uses(name) => Uncompiled::Uses(name),
                Obstacle::Limit(problem) => {
                    problems.push(problem);
                    Uncompiled::PassesLimit
                }
            })
        }
    };
    Compiled { name: item.name.clone(), problems, operator }
}
