//! What a name can stand for, as far as its users need to know.

use serde::{Deserialize, Serialize};

use crate::base::name::Name;
use crate::facts::{Builtin, FunctionKind, Item, ItemKind, NodeId};

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Signature {
    pub kind: FunctionKind,
    pub parameters: Vec<Name>,
    pub result: Name,
}

/// A function, metric or constructor. It holds no body, so an edit to a body changes no definition.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Definition {
    /// The signature is `None` after a syntax error in it.
    Function(Option<Signature>),
    Constructor {
        ty: Name,
        fields: Vec<Name>,
    },
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct TypeDefinition {
    /// Each constructor with the types of its fields.
    pub constructors: Vec<(Name, Vec<Name>)>,
    /// Whether its declaration, or that of a type within it, has an error.
    pub is_broken: bool,
}

/// The project's definitions. Types and values have a namespace each.
pub trait Scope {
    fn value(&self, name: &str) -> Option<&Definition>;
    fn declared_type(&self, name: &str) -> Option<&TypeDefinition>;

    /// The project's own definition of a name, or else the built-in.
    fn meaning(&self, name: &str) -> Option<Meaning<'_>> {
        self.value(name).map(Meaning::Defined).or_else(|| Builtin::named(name).map(Meaning::Builtin))
    }

    fn is_flip(&self, name: &str) -> bool {
        matches!(self.meaning(name), Some(Meaning::Builtin(Builtin::Flip)))
    }
}

#[derive(Clone, Copy)]
pub enum Meaning<'a> {
    Defined(&'a Definition),
    Builtin(Builtin),
}

impl Definition {
    /// The values that an item defines, each with the node that names it.
    pub fn all_in(item: &Item) -> Vec<(NodeId, Definition)> {
        let names = |nodes: &[NodeId]| nodes.iter().map(|node| item.name_at(*node)).collect();
        match &item.kind {
            ItemKind::Function(function) => {
                let signature = function.result.map(|result| Signature {
                    kind: function.kind,
                    parameters: function.parameters.iter().map(|(_, ty)| item.name_at(*ty)).collect(),
                    result: item.name_at(result),
                });
                vec![(crate::facts::ITEM_NODE, Definition::Function(signature))]
            }
            ItemKind::Type(_) => {
                let define = |(label, fields): &(NodeId, Vec<NodeId>)| {
                    (*label, Definition::Constructor { ty: item.name.clone(), fields: names(fields) })
                };
                item.constructors().iter().map(define).collect()
            }
        }
    }

    /// The types other than `int` that a use of this definition handles.
    pub fn types(&self) -> impl Iterator<Item = &Name> {
        let (parts, whole) = match self {
            Definition::Function(None) => (&[][..], None),
            Definition::Function(Some(signature)) => (&signature.parameters[..], Some(&signature.result)),
            Definition::Constructor { ty, fields } => (&fields[..], Some(ty)),
        };
        parts.iter().chain(whole).filter(|ty| !ty.is_int())
    }

    pub fn function_kind(&self) -> Option<FunctionKind> {
        match self {
            Definition::Function(Some(signature)) => Some(signature.kind),
            _ => None,
        }
    }
}
