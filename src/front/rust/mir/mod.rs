//! The compiler's MIR, in a form of our own. What the reader does not recognise is kept as such, and refused if it runs.

mod boxes;
mod flow;
mod listing;
mod reader;
mod statements;

pub use flow::Flow;
pub use listing::{Entry, Listing};
pub use reader::{KnownTypes, read};

use serde::{Deserialize, Serialize};

use super::types::Type;
use crate::arith::Int;
use crate::base::name::Name;

pub type Local = usize;

/// Lines and columns count from 1, in characters.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Location {
    pub file: Name,
    pub start: (u32, u32),
    pub end: (u32, u32),
}

#[derive(Clone, Debug)]
pub struct Body {
    /// Local 0 is the result, and the parameters follow.
    pub parameters: usize,
    pub locals: Vec<Type>,
    /// The source's variables: parameters, their parts, and what a closure captures.
    pub names: Vec<(Name, Place)>,
    /// Where the result and the parameters are declared.
    pub signature: Vec<Location>,
    pub blocks: Vec<Block>,
}

#[derive(Clone, Debug)]
pub struct Block {
    pub statements: Vec<(Statement, Location)>,
    pub terminator: Terminator,
    pub location: Location,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Place {
    pub local: Local,
    pub projections: Vec<Projection>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Projection {
    Deref,
    Field(usize, Type),
    Variant(Name),
    /// At the index in this local, or at one that a pattern fixes.
    Index(Option<Local>),
    /// All but this many elements.
    AllBut(usize),
    /// This many elements.
    Exactly(usize),
}

#[derive(Clone, Debug)]
pub enum Operand {
    Copy(Place),
    Move(Place),
    Constant(Constant),
}

#[derive(Clone, Debug)]
pub enum Constant {
    Number(Int, Type),
    /// A string or a byte string.
    Text(Vec<u8>, Type),
    Promoted(usize),
    /// A constant, by a path like a function's, or a const parameter.
    Named(Type),
    /// Some value of this type.
    Any(Type),
}

#[derive(Clone, Debug)]
pub enum Rvalue {
    Use(Operand),
    Borrow {
        is_mutable: bool,
        place: Place,
    },
    Discriminant(Place),
    Length(Place),
    /// An operator, by MIR's name for it.
    Operation(Name, Vec<Operand>),
    /// To this type, by MIR's name for the kind of cast.
    Cast(Operand, Type, Name),
    /// A tuple, array, closure, struct or variant. The name is the last segment of its path.
    Aggregate(Name, Vec<Operand>),
    Repeat(Operand),
}

/// What a line that is not understood does, as far as its words tell.
#[derive(Clone, Copy, Debug)]
pub enum Unrecognised {
    Assembly,
    Coroutine,
    RawPointer,
    ThreadLocal,
    Other,
}

#[derive(Clone, Debug)]
pub enum Statement {
    Assign(Place, Rvalue),
    Dead(Local),
    Unrecognised(Unrecognised),
}

#[derive(Clone, Debug)]
pub enum Terminator {
    Goto(usize),
    Switch { subject: Operand, cases: Vec<(Int, usize)>, otherwise: usize },
    Assert { condition: Operand, expected: bool, next: usize },
    Drop { place: Place, next: usize },
    Call { callee: Operand, arguments: Vec<Operand>, destination: Place, next: Option<usize> },
    Return,
    Unreachable,
    Unrecognised(Unrecognised),
}

impl Place {
    pub fn of(local: Local) -> Place {
        Place { local, projections: Vec::new() }
    }

    pub fn as_local(&self) -> Option<Local> {
        self.projections.is_empty().then_some(self.local)
    }
}

impl Operand {
    pub fn place(&self) -> Option<&Place> {
        if let Operand::Copy(place) | Operand::Move(place) = self { Some(place) } else { None }
    }
}

impl Terminator {
    pub fn successors(&self) -> Vec<usize> {
        match self {
            Terminator::Goto(next) | Terminator::Assert { next, .. } | Terminator::Drop { next, .. } => vec![*next],
            Terminator::Switch { cases, otherwise, .. } => {
                cases.iter().map(|case| case.1).chain([*otherwise]).collect()
            }
            Terminator::Call { next, .. } => next.iter().copied().collect(),
            _ => Vec::new(),
        }
    }
}

/// A part of a block that may name locals or types.
pub enum Mention<'a> {
    Read(&'a mut Place),
    Written(&'a mut Place),
    Type(&'a mut Type),
}

impl Operand {
    fn visit(&mut self, visitor: &mut dyn FnMut(Mention)) {
        match self {
            Operand::Copy(place) | Operand::Move(place) => visitor(Mention::Read(place)),
            Operand::Constant(Constant::Named(ty) | Constant::Any(ty)) => visitor(Mention::Type(ty)),
            Operand::Constant(_) => {}
        }
    }
}

impl Block {
    /// Each mention, in the order of a run.
    pub fn visit(&mut self, visitor: &mut dyn FnMut(Mention)) {
        for (statement, _) in &mut self.statements {
            let Statement::Assign(target, value) = statement else { continue };
            match value {
                Rvalue::Use(operand) | Rvalue::Repeat(operand) => operand.visit(visitor),
                Rvalue::Borrow { place, .. } | Rvalue::Discriminant(place) | Rvalue::Length(place) => {
                    visitor(Mention::Read(place));
                }
                Rvalue::Operation(_, all) | Rvalue::Aggregate(_, all) => {
                    all.iter_mut().for_each(|it| it.visit(visitor))
                }
                Rvalue::Cast(operand, ty, _) => {
                    operand.visit(visitor);
                    visitor(Mention::Type(ty));
                }
            }
            visitor(Mention::Written(target));
        }
        match &mut self.terminator {
            Terminator::Switch { subject: operand, .. } | Terminator::Assert { condition: operand, .. } => {
                operand.visit(visitor);
            }
            Terminator::Drop { place, .. } => visitor(Mention::Read(place)),
            Terminator::Call { callee, arguments, destination, .. } => {
                [callee].into_iter().chain(arguments).for_each(|operand| operand.visit(visitor));
                visitor(Mention::Written(destination));
            }
            Terminator::Return => visitor(Mention::Read(&mut Place::of(0))),
            _ => {}
        }
    }
}

impl Body {
    pub fn name_of(&self, local: Local) -> Option<&Name> {
        self.names.iter().find(|(_, place)| place.as_local() == Some(local)).map(|(name, _)| name)
    }

    pub fn place_type(&self, place: &Place) -> Type {
        place.projections.iter().fold(self.locals[place.local].clone(), |ty, projection| match projection {
            Projection::Deref | Projection::Index(_) => ty.argument(0),
            Projection::Field(_, field) => field.clone(),
            _ => ty,
        })
    }

    /// The same body, with each type and path replaced.
    pub fn map_types(&self, image: &dyn Fn(&Type) -> Type) -> Body {
        let in_place = |place: &mut Place| {
            for projection in &mut place.projections {
                if let Projection::Field(_, ty) = projection {
                    *ty = image(ty);
                }
            }
        };
        let mut body = Body { locals: self.locals.iter().map(image).collect(), ..self.clone() };
        body.names.iter_mut().for_each(|(_, place)| in_place(place));
        for block in &mut body.blocks {
            block.visit(&mut |mention| match mention {
                Mention::Read(place) | Mention::Written(place) => in_place(place),
                Mention::Type(ty) => *ty = image(ty),
            });
        }
        body
    }

    /// The path of each function that it calls by name; `None` for a call through a pointer.
    pub fn callees(&self) -> impl Iterator<Item = Option<Type>> {
        self.blocks.iter().filter_map(|block| match &block.terminator {
            Terminator::Call { callee: Operand::Constant(Constant::Any(ty)), .. } => Some(Some(ty.argument(0))),
            Terminator::Call { .. } => Some(None),
            _ => None,
        })
    }
}
