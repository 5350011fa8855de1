//! The syntax tree. It lives in one arena a file, and its names are keys of that file's interner.

use lasso::Spur;

use crate::arith::Comparison;
use crate::base::diagnostic::Span;
pub use crate::facts::{Arithmetic, FunctionKind};

#[derive(Clone, Copy, Debug)]
pub struct Word {
    pub key: Spur,
    pub span: Span,
}

#[derive(Clone, Copy, Debug)]
pub struct Item<'a> {
    pub name: Word,
    pub span: Span,
    pub kind: ItemKind<'a>,
}

#[derive(Clone, Copy, Debug)]
pub enum ItemKind<'a> {
    /// Each constructor, with the types of its fields. `None` after a syntax error.
    Type(Option<&'a [(Word, &'a [Word])]>),
    Function {
        kind: FunctionKind,
        /// `None` after a syntax error in it, as is the body.
        signature: Option<Signature<'a>>,
        body: Option<Body<'a>>,
    },
}

#[derive(Clone, Copy, Debug)]
pub struct Signature<'a> {
    pub parameters: &'a [(Word, Word)],
    pub result: Word,
}

#[derive(Clone, Copy, Debug)]
pub struct Body<'a> {
    pub requires: &'a [Expression<'a>],
    pub ensures: &'a [Expression<'a>],
    pub block: Block<'a>,
}

#[derive(Clone, Copy, Debug)]
pub struct Block<'a> {
    pub statements: &'a [Statement<'a>],
    pub span: Span,
}

#[derive(Clone, Copy, Debug)]
pub struct Statement<'a> {
    pub kind: StatementKind<'a>,
    pub span: Span,
}

#[derive(Clone, Copy, Debug)]
pub enum StatementKind<'a> {
    Let { name: Word, declared: Option<Word>, value: &'a Expression<'a> },
    Assign { name: Word, value: &'a Expression<'a> },
    If { condition: &'a Expression<'a>, then: Block<'a>, otherwise: Block<'a> },
    While { condition: &'a Expression<'a>, body: Block<'a> },
    Match { subject: &'a Expression<'a>, arms: &'a [Arm<'a>] },
    Return(&'a Expression<'a>),
    Assume(&'a Expression<'a>),
    Tick(&'a Expression<'a>),
}

#[derive(Clone, Copy, Debug)]
pub struct Arm<'a> {
    /// A constructor, or `_`.
    pub constructor: Word,
    pub binders: &'a [Word],
    pub body: Block<'a>,
}

#[derive(Clone, Copy, Debug)]
pub struct Expression<'a> {
    pub kind: ExpressionKind<'a>,
    pub span: Span,
    /// The levels of the tree below and including this node.
    pub height: u32,
}

#[derive(Clone, Copy, Debug)]
pub enum ExpressionKind<'a> {
    Integer(&'a str),
    Boolean(bool),
    Name(Word),
    Apply(Word, &'a [Expression<'a>]),
    Top(Option<Word>),
    Negate(&'a Expression<'a>),
    Not(&'a Expression<'a>),
    Arithmetic(Arithmetic, &'a [Expression<'a>; 2]),
    Compare(Comparison, &'a [Expression<'a>; 2]),
    And(&'a [Expression<'a>; 2]),
    Or(&'a [Expression<'a>; 2]),
}
