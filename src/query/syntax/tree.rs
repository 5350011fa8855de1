//! Datalog programs, with `;` multiplied out and each aggregate a literal of its own.

use serde::{Deserialize, Serialize};

use crate::arith::Comparison;
use crate::base::diagnostic::{Code, Problem, Span};
use crate::base::name::Name;

/// The relation that holds the answers. No user can write its name.
pub const GOAL: &str = "the goal";

/// A span in one of a query's sources: the goal, a file of rules or a file of facts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Place {
    pub source: usize,
    pub span: Span,
}

pub type Checked<T> = Result<T, Box<Problem<Place>>>;

pub fn refuse<T>(code: Code, place: Place, message: impl Into<String>) -> Checked<T> {
    Err(Box::new(Problem::new(code, place, message)))
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Type {
    Number,
    Symbol,
}

impl Type {
    pub fn name(self) -> &'static str {
        if self == Type::Number { "number" } else { "symbol" }
    }
}

#[derive(Default)]
pub struct Program {
    pub aliases: Vec<Alias>,
    pub declarations: Vec<Declaration>,
    pub inputs: Vec<Input>,
    pub rules: Vec<Rule>,
}

#[derive(Clone, Debug)]
pub struct Word {
    pub name: Name,
    pub place: Place,
}

/// `.type name <: base`
pub struct Alias {
    pub name: Name,
    pub base: Word,
}

/// `.decl relation(column: type, …)`
pub struct Declaration {
    pub relation: Word,
    pub columns: Vec<(Name, Word)>,
}

/// `.input relation(filename="…", delimiter="…", headers=true)`
pub struct Input {
    pub relation: Word,
    pub file: String,
    pub delimiter: String,
    /// `None` leaves it to the first row, which is a header if it names the columns.
    pub has_header: Option<bool>,
    /// Whether every quote that starts a field must enclose it.
    pub is_rfc4180: bool,
}

#[derive(Clone, Debug)]
pub struct Rule {
    pub head: Atom,
    pub body: Vec<Literal>,
}

#[derive(Clone, Debug)]
pub struct Atom {
    pub relation: Word,
    pub arguments: Vec<Expression>,
}

#[derive(Clone, Debug)]
pub enum Literal {
    Holds(Atom),
    Lacks(Atom),
    Compare(Comparison, Expression, Expression),
    Aggregate(Aggregate),
}

#[derive(Clone, Debug)]
pub struct Aggregate {
    pub fold: Fold,
    /// A variable that stands where the aggregate was written.
    pub result: Word,
    /// What is folded; 1 for `count`.
    pub value: Expression,
    pub body: Vec<Literal>,
    /// The variables shared with the rule around it, which the checker fills in.
    pub keys: Vec<Name>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Fold {
    Sum,
    Min,
    Max,
}

#[derive(Clone, Debug)]
pub struct Expression {
    pub form: Form,
    pub place: Place,
}

#[derive(Clone, Debug)]
pub enum Form {
    Any,
    Variable(Name),
    Number(i64),
    Symbol(Name),
    Apply(Function, Vec<Expression>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Function {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Power,
    Min,
    Max,
    Cat,
    Strlen,
    Substr,
    ToString,
    ToNumber,
    /// 1 if the first symbol is part of the second, and otherwise 0.
    Contains,
    /// 1 if the first symbol is a regular expression for all of the second, and otherwise 0.
    Match,
    /// Many values. It stands only on the right of an equation for an invented variable, and the step may be missing.
    Range,
    /// -1, 0 or 1, as the first symbol sorts before, with or after the second.
    Order,
}

impl Function {
    /// The types of the arguments and of the result.
    pub fn signature(self) -> (&'static [Type], Type) {
        use Type::{Number, Symbol};
        match self {
            Function::Cat => (&[Symbol, Symbol], Symbol),
            Function::Strlen | Function::ToNumber => (&[Symbol], Number),
            Function::Substr => (&[Symbol, Number, Number], Symbol),
            Function::ToString => (&[Number], Symbol),
            Function::Contains | Function::Match | Function::Order => (&[Symbol, Symbol], Number),
            Function::Range => (&[Number, Number, Number], Number),
            _ => (&[Number, Number], Number),
        }
    }

    pub fn uses_text(self) -> bool {
        let (arguments, result) = self.signature();
        result == Type::Symbol || arguments.contains(&Type::Symbol)
    }
}

impl Word {
    /// A variable that the user did not write. Its place keeps it apart from the others of its rule.
    pub fn invented(place: Place) -> Word {
        Word { name: format!("#{}-{}", place.span.start, place.span.end).into(), place }
    }

    pub fn is_invented(&self) -> bool {
        self.name.starts_with('#')
    }

    pub fn variable(&self) -> Expression {
        Expression { form: Form::Variable(self.name.clone()), place: self.place }
    }
}

impl Expression {
    pub fn as_variable(&self) -> Option<&Name> {
        if let Form::Variable(name) = &self.form { Some(name) } else { None }
    }

    pub fn computes(&self) -> bool {
        matches!(self.form, Form::Apply(..))
    }

    /// The expression and all within it, in source order.
    pub fn parts(&self) -> Vec<&Expression> {
        let inner = if let Form::Apply(_, arguments) = &self.form { &arguments[..] } else { &[] };
        std::iter::once(self).chain(inner.iter().flat_map(Expression::parts)).collect()
    }

    pub fn variables(&self) -> Vec<Word> {
        let word = |part: &Expression| Some(Word { name: part.as_variable()?.clone(), place: part.place });
        self.parts().into_iter().filter_map(word).collect()
    }
}

impl Atom {
    pub fn variables(&self) -> Vec<Word> {
        self.arguments.iter().flat_map(Expression::variables).collect()
    }
}

impl Literal {
    /// The test of a number that is 1 for true and 0 for false.
    pub fn truth(form: Form, holds: bool, place: Place) -> Literal {
        let comparison = if holds { Comparison::Greater } else { Comparison::AtMost };
        Literal::Compare(comparison, Expression { form, place }, Expression { form: Form::Number(0), place })
    }

    /// The variables in the scope that the literal stands in, which leaves out an aggregate's own.
    pub fn variables(&self) -> Vec<Word> {
        match self {
            Literal::Holds(atom) | Literal::Lacks(atom) => atom.variables(),
            Literal::Compare(_, left, right) => [left.variables(), right.variables()].concat(),
            Literal::Aggregate(Aggregate { result, keys, .. }) => {
                let keys = keys.iter().map(|key| Word { name: key.clone(), place: result.place });
                keys.chain([result.clone()]).collect()
            }
        }
    }

    /// Each atom within, and whether its relation must be complete before the rule can run.
    pub fn atoms(&self) -> Vec<(&Atom, bool)> {
        match self {
            Literal::Holds(atom) => vec![(atom, false)],
            Literal::Lacks(atom) => vec![(atom, true)],
            Literal::Compare(..) => Vec::new(),
            Literal::Aggregate(aggregate) => {
                aggregate.body.iter().flat_map(Literal::atoms).map(|(atom, _)| (atom, true)).collect()
            }
        }
    }
}

impl Rule {
    /// Whether it only states a row.
    pub fn is_fact(&self) -> bool {
        let is_constant = |argument: &Expression| matches!(argument.form, Form::Number(_) | Form::Symbol(_));
        self.body.is_empty() && self.head.arguments.iter().all(is_constant)
    }
}
