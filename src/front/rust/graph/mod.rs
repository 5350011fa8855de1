//! What a function comes to: a graph of steps over integers, in which each variable is defined once.
//!
//! Every edge goes to a later node. A loop is an exit of its own, and its body ends in `Continue` or `Break`.

mod contracts;
mod facts;
mod fixed;
mod peaks;
mod printing;
mod relevance;
mod slicing;
mod structure;

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

pub use self::contracts::{Claim, Contract, Keyword, written_contracts};
pub use self::facts::{Spans, lower};
pub use self::fixed::rounded_up;
pub use self::printing::print;
pub use self::slicing::{Slice, slice};
use super::mir::Location;
use super::program::Miss;
use crate::arith::{Extent, Formula, Term, Variable};
use crate::base::cost::Resource;
use crate::base::name::Name;
use crate::facts::{Obstacle, Quantity, Range};

pub type Point = usize;

/// Why a function is not translated, in words, and where.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Refusal {
    pub obstacle: Obstacle,
    pub reason: String,
    pub location: Location,
    /// The innermost reason, if it is refused because of a dependency.
    pub cause: Option<String>,
    /// The innermost callee in the workspace, if it is refused because of one.
    pub origin: Option<Box<Origin>>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Origin {
    pub function: usize,
    pub reason: String,
    pub line: u32,
}

impl Refusal {
    pub fn new(Miss { obstacle, reason }: Miss, location: Location) -> Refusal {
        Refusal { obstacle, reason, location, cause: None, origin: None }
    }
}

/// What a variable stands for, where that changes how it is sliced.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Role {
    None,
    /// The sum of a collection's numbers.
    Sum,
    /// The count of its elements that are `false` or `None`.
    Unmarked,
    /// The length of a set, which its greatest element limits.
    Distinct,
    /// The greatest of something in a collection.
    Peak,
    /// One of its numbers.
    Element,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Declared {
    pub range: Range,
    /// The node at which it takes any value, if nothing else defines it.
    pub chosen_at: Option<Point>,
    pub role: Role,
}

pub type Moves = Vec<(Variable, Term)>;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Step {
    Define(Variable, Term),
    /// All at once, to the variables of a join or a loop.
    Move(Moves),
    /// The first is at most the second. It says what a chosen value may be.
    Limit(Term, Term),
    /// The run panics unless this holds, or a spec says that it holds.
    Assume(Formula),
    Spend {
        resource: Resource,
        amount: Term,
        operation: Name,
        location: Location,
    },
    Call {
        callee: usize,
        arguments: Vec<Term>,
        results: Vec<Variable>,
        location: Location,
    },
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub enum Exit {
    /// A panic.
    #[default]
    Stop,
    Goto(Point),
    Branch(Formula, Point, Point),
    Loop(Loop),
    Continue,
    Break,
    Return(Vec<Term>),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Loop {
    /// The nodes of the body are those from this one up to `end`.
    pub body: Point,
    pub end: Point,
    /// Whether it can be left, to the node `end`.
    pub is_left: bool,
    pub carried: Moves,
    pub location: Location,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Node {
    pub steps: Vec<Step>,
    pub exit: Exit,
    /// The variables that each way to it moves a value to.
    pub joined: Vec<Variable>,
}

#[derive(Default, Serialize, Deserialize)]
pub struct Graph {
    pub nodes: Vec<Node>,
    pub variables: Vec<Declared>,
}

/// One size of a parameter or a result.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Atom {
    pub path: Name,
    pub quantity: Quantity,
    pub term: Term,
    /// Whether it leaves out what is behind a `&mut` within.
    pub is_partial: bool,
}

/// A function, for some types.
#[derive(Default, Serialize, Deserialize)]
pub struct Function {
    pub graph: Graph,
    pub refusal: Option<Refusal>,
    /// Each is a variable of the graph.
    pub inputs: Vec<Atom>,
    /// The sizes of the result, and then those behind each `&mut` parameter.
    pub outputs: Vec<Atom>,
    pub contracts: Vec<Contract>,
    /// The variables by which claims name `cost`, `calls` and `ticks`. Those of the result are the terms of `outputs`.
    pub resources: [Variable; 3],
    pub assumptions: BTreeSet<Name>,
}

/// A function with what is left of it, among the others.
pub struct Sliced<'a> {
    pub number: usize,
    pub function: &'a Function,
    pub slice: &'a Slice,
    pub slices: &'a [Slice],
    pub names: &'a [Name],
}

impl Sliced<'_> {
    fn name(&self) -> &Name {
        &self.names[self.number]
    }

    fn statements(&self) -> Vec<structure::Statement> {
        structure::statements(self.function, self.slice, self.slices)
    }

    fn claims(&self, keyword: Keyword) -> impl Iterator<Item = (&str, &Claim)> {
        let own = self.function.contracts.iter().filter(move |contract| contract.keyword == Some(keyword));
        own.filter_map(|contract| Some((contract.text.as_str(), contract.claim.as_ref().ok()?)))
    }

    fn claimed_variables(&self) -> BTreeSet<Variable> {
        self.function.contracts.iter().flat_map(Contract::variables).collect()
    }
}

impl Node {
    fn moves(&self) -> impl Iterator<Item = &(Variable, Term)> {
        self.steps.iter().flat_map(|step| if let Step::Move(moves) = step { &moves[..] } else { &[] })
    }
}

impl Exit {
    pub fn successors(&self) -> Vec<Point> {
        match self {
            Exit::Goto(next) => vec![*next],
            Exit::Branch(_, then, otherwise) => vec![*then, *otherwise],
            Exit::Loop(Loop { body, end, is_left, .. }) => [*body].into_iter().chain(is_left.then_some(*end)).collect(),
            _ => Vec::new(),
        }
    }
}

impl Graph {
    pub fn steps(&self) -> impl Iterator<Item = &Step> {
        self.nodes.iter().flat_map(|node| &node.steps)
    }

    pub fn calls(&self) -> impl Iterator<Item = (usize, &Location)> {
        self.steps().filter_map(|step| {
            if let Step::Call { callee, location, .. } = step { Some((*callee, location)) } else { None }
        })
    }

    pub fn loops(&self) -> impl Iterator<Item = &Loop> {
        self.nodes.iter().filter_map(|node| if let Exit::Loop(inner) = &node.exit { Some(inner) } else { None })
    }

    pub fn is_natural(&self, term: &Term) -> bool {
        term.is_plainly_natural(&|it| {
            if self.declared(it).range == Range::Signed { Extent::Signed } else { Extent::Natural }
        })
    }

    pub fn declared(&self, variable: Variable) -> Declared {
        self.variables[variable as usize]
    }
}
