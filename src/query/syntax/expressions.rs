//! Arithmetic, functions on symbols, and aggregates.

use std::mem::{replace, take};

use super::lexer::unquote;
use super::parser::Parser;
use super::tree::{Aggregate, Checked, Expression, Fold, Form, Function, Literal, Place, Word, refuse};
use crate::arith::Comparison;
use crate::base::diagnostic::{Code, Span};
use crate::base::tokens::TokenKind;

const FUNCTIONS: [(&str, Function); 8] = [
    ("min", Function::Min),
    ("max", Function::Max),
    ("cat", Function::Cat),
    ("strlen", Function::Strlen),
    ("substr", Function::Substr),
    ("to_string", Function::ToString),
    ("to_number", Function::ToNumber),
    ("range", Function::Range),
];

/// How tightly `^` binds. A sign binds just less, so `-2^2` is -4.
const TIGHTEST: u8 = 3;

pub fn comparison(kind: TokenKind) -> Option<Comparison> {
    use Comparison::*;
    let marks = [("<", Less), ("<=", AtMost), ("=", Equal), ("!=", Unequal), (">=", AtLeast), (">", Greater)];
    marks.into_iter().find(|(mark, _)| kind == TokenKind::Fixed(mark)).map(|(_, comparison)| comparison)
}

pub fn operator(kind: TokenKind) -> Option<(Function, u8)> {
    Some(match kind {
        TokenKind::Fixed("+") => (Function::Add, 1),
        TokenKind::Fixed("-") => (Function::Subtract, 1),
        TokenKind::Fixed("*") => (Function::Multiply, 2),
        TokenKind::Fixed("/") => (Function::Divide, 2),
        TokenKind::Fixed("%") => (Function::Remainder, 2),
        TokenKind::Fixed("^") => (Function::Power, TIGHTEST),
        _ => return None,
    })
}

impl Parser<'_> {
    pub fn expression(&mut self) -> Checked<Expression> {
        self.operators_from(1)
    }

    fn operators_from(&mut self, weakest: u8) -> Checked<Expression> {
        let (start, depth) = (self.here(), self.depth);
        self.descend()?;
        let mut left = self.operand()?;
        while let Some((function, strength)) = operator(self.peek()).filter(|(_, strength)| *strength >= weakest) {
            self.take();
            let right = self.operators_from(TIGHTEST.min(strength + 1))?;
            left = self.applied(function, [left, right].into(), start)?;
        }
        self.depth = depth;
        Ok(left)
    }

    /// A chain grows upward from its first operand, so its height is checked apart from the parser's depth.
    fn applied(&mut self, function: Function, arguments: Vec<Expression>, start: Span) -> Checked<Expression> {
        let applied = Expression { form: Form::Apply(function, arguments), place: self.place_from(start) };
        let depth = replace(&mut self.depth, height(&applied));
        self.descend()?;
        self.depth = depth;
        Ok(applied)
    }

    fn operand(&mut self) -> Checked<Expression> {
        let start = self.here();
        let form = match self.peek() {
            TokenKind::Integer => self.number(1)?,
            TokenKind::Text => Form::Symbol(unquote(self.take()).into()),
            TokenKind::Fixed("-")
                if self.ahead(1).kind == TokenKind::Integer && self.ahead(2).kind != TokenKind::Fixed("^") =>
            {
                self.take();
                self.number(-1)?
            }
            TokenKind::Fixed("-") => {
                self.take();
                let zero = Expression { form: Form::Number(0), place: self.place_from(start) };
                let operand = self.operators_from(TIGHTEST)?;
                return self.applied(Function::Subtract, [zero, operand].into(), start);
            }
            TokenKind::Fixed("(") => {
                self.take();
                let inner = self.expression()?;
                return self.require(")", "an operator or `)`").map(|()| inner);
            }
            TokenKind::Name if self.sees_aggregate() => return self.aggregate(),
            TokenKind::Name if self.ahead(1).kind == TokenKind::Fixed("(") => return self.call(),
            TokenKind::Name => {
                Some(self.take()).filter(|name| *name != "_").map_or(Form::Any, |n| Form::Variable(n.into()))
            }
            _ => return Err(self.wants("a variable, a number or a quoted symbol")),
        };
        Ok(Expression { form, place: self.place_from(start) })
    }

    fn number(&mut self, sign: i128) -> Checked<Form> {
        let (place, text) = (self.place(), self.take());
        let prefixed = [("0x", 16), ("0b", 2)].into_iter().find(|(prefix, _)| text.starts_with(prefix));
        let value = prefixed.map_or_else(|| text.parse(), |(_, radix)| i128::from_str_radix(&text[2..], radix));
        match value.ok().and_then(|value| i64::try_from(sign * value).ok()) {
            Some(value) => Ok(Form::Number(value)),
            None => refuse(Code::Syntax, place, format!("`{text:.40}` is not an integer that fits in 64 bits")),
        }
    }

    fn call(&mut self) -> Checked<Expression> {
        let Word { name, place } = self.name("a function")?;
        let Some((_, function)) = FUNCTIONS.into_iter().find(|(known, _)| **known == *name) else {
            let known = FUNCTIONS.map(|(known, _)| known).join(", ");
            return refuse(Code::UnknownName, place, format!("`{name}` is not one of the functions: {known}"));
        };
        let (mut arguments, wanted) = (self.listed(Self::expression)?, function.signature().0.len());
        if function == Function::Range {
            return self.range(arguments, place);
        }
        let further = if wanted == 2 && arguments.len() > 2 { arguments.split_off(2) } else { Vec::new() };
        if arguments.len() != wanted {
            return refuse(Code::Arity, place, format!("`{name}` takes {wanted}, not {}", arguments.len()));
        }
        let first = self.applied(function, arguments, place.span)?;
        further.into_iter().try_fold(first, |left, right| self.applied(function, [left, right].into(), place.span))
    }

    fn range(&mut self, arguments: Vec<Expression>, place: Place) -> Checked<Expression> {
        if !(2..=3).contains(&arguments.len()) {
            return refuse(Code::Arity, place, "`range` takes a start, an end and perhaps a step");
        }
        let values = self.applied(Function::Range, arguments, place.span)?;
        let value = Word::invented(values.place).variable();
        self.aggregates.push(Literal::Compare(Comparison::Equal, value.clone(), values));
        Ok(value)
    }

    fn sees_aggregate(&self) -> bool {
        match (self.text(0), self.ahead(1).kind) {
            ("count", next) => next == TokenKind::Fixed(":"),
            ("sum" | "min" | "max" | "mean", TokenKind::Fixed("(")) => !self.scan_parentheses(1).1,
            ("sum" | "min" | "max" | "mean", next) => {
                matches!(next, TokenKind::Name | TokenKind::Integer | TokenKind::Fixed("-"))
            }
            _ => false,
        }
    }

    fn aggregate(&mut self) -> Checked<Expression> {
        let Word { name, place } = self.name("an aggregate")?;
        let fold = match &*name {
            "count" | "sum" => Fold::Sum,
            "min" => Fold::Min,
            "max" => Fold::Max,
            _ => return refuse(Code::Unsupported, place, "`mean` is not supported; divide a `sum` by a `count`"),
        };
        let outer = take(&mut self.aggregates);
        let value = if &*name == "count" { Expression { form: Form::Number(1), place } } else { self.expression()? };
        let in_value = take(&mut self.aggregates);
        self.require(":", "`:` and the aggregate's body")?;
        let mut alternatives;
        if self.eat("{") {
            alternatives = self.disjunction()?;
            self.require("}", "`,` or `}`")?;
        } else {
            alternatives = vec![vec![Literal::Holds(self.atom()?)]];
            alternatives[0].append(&mut self.aggregates);
        }
        if alternatives.len() > 1 {
            return refuse(Code::Unsupported, place, "an aggregate cannot hold `;`; give each case a rule");
        }
        alternatives.push(in_value);
        let result = Word::invented(place);
        self.aggregates = outer;
        let aggregate =
            Aggregate { fold, result: result.clone(), value, body: alternatives.concat(), keys: Vec::new() };
        self.aggregates.push(Literal::Aggregate(aggregate));
        Ok(result.variable())
    }
}

fn height(expression: &Expression) -> usize {
    match &expression.form {
        Form::Apply(_, arguments) => 1 + arguments.iter().map(height).max().unwrap_or(0),
        _ => 0,
    }
}
