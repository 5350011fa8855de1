//! Programs as relational facts, the only form that later stages see.
//!
//! An item is a table of nodes, and a node is identified by its position in the table. No fact holds a
//! source position, so a comment, a reformat or a move to another file changes none.

mod builtin;
mod flat;
mod places;
mod source;

use std::collections::BTreeSet;
use std::ops::Index;

pub use builtin::Builtin;
pub use flat::{Quantity, Range, flat_quantities, flat_type, flat_width, is_integer};
pub use places::{FileFacts, ItemBuilder, PlacedItem, Places};
use serde::{Deserialize, Serialize};
pub use source::{CallSite, Obstacle, Obstruction, Source};

use crate::arith::{Comparison, Int, Operation, Rational, Term};
use crate::base::name::Name;

/// A position in an item's table. Nodes are numbered before their parts, in the order of [`Node::parts`].
pub type NodeId = u32;

/// The node that stands for the item's own name.
pub const ITEM_NODE: NodeId = 0;

/// The names that a claim may use beside the parameters, in the order of [`Function::observed`].
pub const OBSERVED: [&str; 6] = ["result", "cost", "calls", "ticks", "arith", "allocs"];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
    Modulo,
    Power,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum FunctionKind {
    #[default]
    Public,
    /// Analysed only in the contexts of its callers.
    Private,
    Metric,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Node {
    /// The item's name, or the name of a constructor that it defines.
    Label(Name),
    TypeName(Name),
    /// The introduction of a variable. Uses of the variable refer to this node.
    Binder(Name),

    Integer(Int),
    Variable(NodeId),
    /// A call, a construction or a built-in; also a bare name that is no variable in scope.
    Apply {
        name: Name,
        arguments: Vec<NodeId>,
    },
    /// Any value, of the given type if there is one.
    Top(Option<NodeId>),
    Negate(NodeId),
    Arithmetic(Arithmetic, NodeId, NodeId),

    Boolean(bool),
    Compare(Comparison, NodeId, NodeId),
    Not(NodeId),
    And(NodeId, NodeId),
    Or(NodeId, NodeId),

    Block(Vec<NodeId>),
    Let {
        binder: NodeId,
        declared: Option<NodeId>,
        value: NodeId,
    },
    /// The target is a `Variable` unless it is unknown.
    Assign {
        target: NodeId,
        value: NodeId,
    },
    If {
        condition: NodeId,
        then: NodeId,
        otherwise: NodeId,
    },
    While {
        condition: NodeId,
        body: NodeId,
    },
    Match {
        subject: NodeId,
        arms: Vec<NodeId>,
    },
    /// The constructor is `None` for `_`.
    Arm {
        constructor: Option<Name>,
        binders: Vec<NodeId>,
        body: NodeId,
    },
    Return(NodeId),
    Assume(NodeId),
    Tick(NodeId),

    // Only a translated function has the rest. A variant's position is part of each saved digest.
    /// A value of the flat type that its place expects.
    Tuple(Vec<NodeId>),
    /// The quantity at this position of a flat value.
    Part(NodeId, u32),
    /// Jumps to the end of this `Block` or `While` around it, out of no other `While`.
    Leave(NodeId),
    /// Adds to `calls` an amount that is never negative. The operation is in words, as in "drops a `Vec<String>`".
    Spend {
        amount: NodeId,
        operation: Name,
    },
    /// Does something that is not understood, for this reason in words. It may cost anything.
    Unknown(Name),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Item {
    pub name: Name,
    pub nodes: Vec<Node>,
    pub kind: ItemKind,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum ItemKind {
    /// Each constructor's label, with the type names of its fields. `None` after a syntax error.
    Type(Option<Vec<(NodeId, Vec<NodeId>)>>),
    Function(Function),
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Function {
    pub kind: FunctionKind,
    /// Each parameter's binder and type name.
    pub parameters: Vec<(NodeId, NodeId)>,
    /// The name of its type; `None` after a syntax error in the signature.
    pub result: Option<NodeId>,
    pub requires: Vec<NodeId>,
    pub ensures: Vec<NodeId>,
    /// The binders of [`OBSERVED`], if there are claims.
    pub observed: Vec<NodeId>,
    /// A block; `None` after a syntax error.
    pub body: Option<NodeId>,
}

impl Index<NodeId> for Item {
    type Output = Node;
    fn index(&self, node: NodeId) -> &Node {
        &self.nodes[node as usize]
    }
}

impl Arithmetic {
    pub fn on_terms(self, left: &Term, right: &Term) -> Term {
        let applied = |operation: Operation| Term::apply(operation, vec![left.clone(), right.clone()]);
        match self {
            Arithmetic::Add => left + right,
            Arithmetic::Subtract => left - right,
            Arithmetic::Multiply => left * right,
            Arithmetic::Divide => applied(Operation::Divide),
            Arithmetic::Modulo => applied(Operation::Modulo),
            Arithmetic::Power => applied(Operation::Power),
        }
    }
}

impl Node {
    pub fn name(&self) -> Option<&Name> {
        match self {
            Node::Label(name) | Node::TypeName(name) | Node::Binder(name) | Node::Apply { name, .. } => Some(name),
            Node::Arm { constructor, .. } => constructor.as_ref(),
            _ => None,
        }
    }

    /// The nodes directly within this one, in order.
    pub fn parts(&self) -> Vec<NodeId> {
        match self {
            Node::Apply { arguments: parts, .. } | Node::Block(parts) | Node::Tuple(parts) => parts.clone(),
            Node::Part(part, _) | Node::Spend { amount: part, .. } => vec![*part],
            Node::Top(declared) => declared.iter().copied().collect(),
            Node::Negate(part) | Node::Not(part) | Node::Return(part) | Node::Assume(part) | Node::Tick(part) => {
                vec![*part]
            }
            Node::Arithmetic(_, first, second)
            | Node::Compare(_, first, second)
            | Node::And(first, second)
            | Node::Or(first, second)
            | Node::Assign { target: first, value: second }
            | Node::While { condition: first, body: second } => vec![*first, *second],
            Node::Let { binder, declared, value } => declared.iter().chain([value, binder]).copied().collect(),
            Node::If { condition, then, otherwise } => vec![*condition, *then, *otherwise],
            Node::Match { subject, arms } => [subject].into_iter().chain(arms).copied().collect(),
            Node::Arm { binders, body, .. } => binders.iter().chain([body]).copied().collect(),
            _ => Vec::new(),
        }
    }
}

impl Item {
    pub fn function(&self) -> Option<&Function> {
        match &self.kind {
            ItemKind::Function(function) => Some(function),
            ItemKind::Type(_) => None,
        }
    }

    /// Whether it is a function over flat types, which has the upper costs of its source but not its runs.
    pub fn is_translated(&self) -> bool {
        self.function().and_then(|function| function.result).is_some_and(|ty| flat_width(&self.name_at(ty)).is_some())
    }

    /// A type's constructors: each one's label, and the type names of its fields.
    pub fn constructors(&self) -> &[(NodeId, Vec<NodeId>)] {
        match &self.kind {
            ItemKind::Type(Some(constructors)) => constructors,
            _ => &[],
        }
    }

    /// The name at a node, or the empty name if it has none.
    pub fn name_at(&self, node: NodeId) -> Name {
        self[node].name().cloned().unwrap_or_default()
    }

    pub fn rows(&self) -> impl Iterator<Item = (NodeId, &Node)> {
        (0..).zip(&self.nodes)
    }

    /// A node and all within it, which are numbered consecutively.
    pub fn within(&self, node: NodeId) -> impl Iterator<Item = (NodeId, &Node)> {
        (node..=self.last_within(node)).map(|part| (part, &self[part]))
    }

    pub fn last_within(&self, mut node: NodeId) -> NodeId {
        while let Some(last) = self[node].parts().last() {
            node = *last;
        }
        node
    }

    /// The charges of a computed amount in the same loop as a node, or else anywhere: a cause knows no more.
    pub fn varying_charges(&self, start: NodeId) -> Vec<NodeId> {
        let is_varying = |node: &Node| match node {
            Node::Tick(amount) | Node::Spend { amount, .. } => !matches!(self[*amount], Node::Integer(_)),
            _ => false,
        };
        let loops: Vec<NodeId> =
            self.rows().filter(|(_, node)| matches!(node, Node::While { .. })).map(|(id, _)| id).collect();
        let innermost = |node: NodeId| loops.iter().rfind(|head| (**head..=self.last_within(**head)).contains(&node));
        let charges = self.rows().filter(|(_, node)| is_varying(node)).map(|(id, _)| id);
        let (near, far): (Vec<NodeId>, Vec<NodeId>) =
            charges.partition(|charge| innermost(*charge) == innermost(start));
        if near.is_empty() { far } else { near }
    }

    /// The argument of a `flip`: `0`, `1`, or a fraction of two literals between them.
    pub fn probability(&self, node: NodeId) -> Option<Rational> {
        let literal = |node: NodeId| if let Node::Integer(value) = &self[node] { Some(value.clone()) } else { None };
        let (above, below) = match self[node] {
            Node::Arithmetic(Arithmetic::Divide, above, below) => (literal(above)?, literal(below)?),
            _ => (literal(node)?, Int::ONE),
        };
        (below.signum() > 0 && above <= below).then(|| Rational::new(above, below))
    }

    /// The functions, metrics and constructors that the item names. A capitalised variable counts, since it
    /// may be a constructor mistaken for a nested pattern.
    pub fn mentioned_values(&self) -> BTreeSet<Name> {
        let mentions = |node: &&Node| match node {
            Node::Apply { .. } | Node::Arm { .. } => true,
            Node::Binder(name) => name.starts_with(char::is_uppercase),
            _ => false,
        };
        self.nodes.iter().filter(mentions).filter_map(Node::name).cloned().collect()
    }

    /// The declared types that the item names.
    pub fn mentioned_types(&self) -> BTreeSet<Name> {
        let names = self.nodes.iter().filter(|node| matches!(node, Node::TypeName(_))).filter_map(Node::name);
        names.filter(|name| !name.is_int() && flat_width(name).is_none()).cloned().collect()
    }
}
