//! Parses expressions and conditions, from the loosest operator to the tightest.

use super::habits::of_number;
use super::parser::{Parsed, Parser, too_deep};
use super::tree::{Arithmetic, Expression, ExpressionKind};
use crate::arith::Comparison;
use crate::base::diagnostic::{Code, Problem, Span};
use crate::base::limits::{CONSTANT_BITS, NESTING};
use crate::base::tokens::TokenKind;

type Pair<'a> = &'a [Expression<'a>; 2];

const COMPARISONS: [(&str, Comparison); 6] = [
    ("<", Comparison::Less),
    ("<=", Comparison::AtMost),
    ("=", Comparison::Equal),
    ("!=", Comparison::Unequal),
    (">=", Comparison::AtLeast),
    (">", Comparison::Greater),
];

impl<'a> Parser<'a, '_> {
    pub fn expression(&mut self) -> Parsed<Expression<'a>> {
        self.chain(&[("or", ())], Self::conjunction, |(), pair| ExpressionKind::Or(pair))
    }

    fn conjunction(&mut self) -> Parsed<Expression<'a>> {
        self.chain(&[("and", ())], Self::comparison, |(), pair| ExpressionKind::And(pair))
    }

    /// `a <= b < c` stands for `a <= b and b < c`.
    fn comparison(&mut self) -> Parsed<Expression<'a>> {
        if self.sees("not") {
            return self.prefixed(Self::comparison, ExpressionKind::Not);
        }
        let mut left = self.sum()?;
        let mut chain = None;
        while let Some(comparison) = self.operator(&COMPARISONS) {
            let right = self.sum()?;
            if chain.is_some() && holds_condition(&left) {
                return Err(Box::new(Problem::new(Code::TypeMismatch, left.span, "a condition cannot be compared")));
            }
            let link = self.binary(left, right, |pair| ExpressionKind::Compare(comparison, pair))?;
            chain = Some(chain.map_or(Ok(link), |earlier| self.binary(earlier, link, ExpressionKind::And))?);
            left = right;
        }
        Ok(chain.unwrap_or(left))
    }

    fn sum(&mut self) -> Parsed<Expression<'a>> {
        self.chain(&[("+", Arithmetic::Add), ("-", Arithmetic::Subtract)], Self::product, ExpressionKind::Arithmetic)
    }

    fn product(&mut self) -> Parsed<Expression<'a>> {
        let operators = [("*", Arithmetic::Multiply), ("/", Arithmetic::Divide), ("%", Arithmetic::Modulo)];
        self.chain(&operators, Self::power, ExpressionKind::Arithmetic)
    }

    fn power(&mut self) -> Parsed<Expression<'a>> {
        if self.sees("-") {
            return self.prefixed(Self::power, ExpressionKind::Negate);
        }
        let base = self.atom()?;
        if !self.eat("^") {
            return Ok(base);
        }
        let exponent = self.nested(Self::power)?;
        self.binary(base, exponent, |pair| ExpressionKind::Arithmetic(Arithmetic::Power, pair))
    }

    fn atom(&mut self) -> Parsed<Expression<'a>> {
        let start = self.here();
        let kind = if self.eat("(") {
            let mut inner = self.nested(Self::expression)?;
            if matches!(inner.kind, ExpressionKind::Top(None)) && self.eat(":") {
                inner.kind = ExpressionKind::Top(Some(self.word("a type name")?));
            }
            self.expect(")")?;
            return Ok(Expression { span: self.since(start), ..inner });
        } else if self.eat("top") {
            ExpressionKind::Top(None)
        } else if self.eat("true") {
            ExpressionKind::Boolean(true)
        } else if self.eat("false") {
            ExpressionKind::Boolean(false)
        } else if self.peek() == TokenKind::Integer {
            self.integer()?
        } else {
            let name = self.word("an expression")?;
            if self.sees("(") {
                let arguments = self.parenthesised(|parser| parser.nested(Self::expression))?;
                return node(ExpressionKind::Apply(name, arguments), self.since(start), arguments);
            }
            ExpressionKind::Name(name)
        };
        node(kind, start, &[])
    }

    fn integer(&mut self) -> Parsed<ExpressionKind<'a>> {
        let span = self.advance();
        let most_digits = CONSTANT_BITS * 3 / 10;
        if self.text_of(span).len() > most_digits {
            return Err(Box::new(Problem::new(Code::Limit, span, format!("this has more than {most_digits} digits"))));
        }
        if self.peek() == TokenKind::Integer {
            return Err(Box::new(self.expected("an operator or `,`").with_hint("write a number without spaces")));
        }
        let is_glued = self.peek() == TokenKind::Name && self.here().start == span.end;
        if let Some(hint) = is_glued.then(|| of_number(self.text_of(span), self.text_of(self.here()))).flatten() {
            let problem = Problem::new(Code::Syntax, span.to(self.here()), "a number has only decimal digits");
            return Err(Box::new(problem.with_hint(hint)));
        }
        Ok(ExpressionKind::Integer(self.text_of(span)))
    }

    fn operator<T: Copy>(&mut self, operators: &[(&'static str, T)]) -> Option<T> {
        operators.iter().find(|(symbol, _)| self.eat(symbol)).map(|(_, operator)| *operator)
    }

    fn chain<T: Copy>(
        &mut self,
        operators: &[(&'static str, T)],
        operand: fn(&mut Self) -> Parsed<Expression<'a>>,
        kind: fn(T, Pair<'a>) -> ExpressionKind<'a>,
    ) -> Parsed<Expression<'a>> {
        let mut left = operand(self)?;
        while let Some(operator) = self.operator(operators) {
            let right = operand(self)?;
            left = self.binary(left, right, |pair| kind(operator, pair))?;
        }
        Ok(left)
    }

    fn prefixed(
        &mut self,
        operand: fn(&mut Self) -> Parsed<Expression<'a>>,
        kind: fn(&'a Expression<'a>) -> ExpressionKind<'a>,
    ) -> Parsed<Expression<'a>> {
        let start = self.advance();
        let inner = self.nested(operand)?;
        node(kind(self.arena.alloc(inner)), self.since(start), &[inner])
    }

    fn binary(
        &self,
        left: Expression<'a>,
        right: Expression<'a>,
        kind: impl FnOnce(Pair<'a>) -> ExpressionKind<'a>,
    ) -> Parsed<Expression<'a>> {
        node(kind(self.arena.alloc([left, right])), left.span.to(right.span), &[left, right])
    }
}

fn node<'a>(kind: ExpressionKind<'a>, span: Span, children: &[Expression<'a>]) -> Parsed<Expression<'a>> {
    let height = 1 + children.iter().map(|child| child.height).max().unwrap_or(0);
    if height as usize > NESTING { Err(too_deep(span)) } else { Ok(Expression { kind, span, height }) }
}

/// The middle of a chain is copied, so chains within it would double the tree at each level.
fn holds_condition(expression: &Expression) -> bool {
    match expression.kind {
        ExpressionKind::Compare(..) | ExpressionKind::And(_) | ExpressionKind::Or(_) | ExpressionKind::Not(_) => true,
        ExpressionKind::Apply(_, parts) => parts.iter().any(holds_condition),
        ExpressionKind::Arithmetic(_, parts) => parts.iter().any(holds_condition),
        ExpressionKind::Negate(inner) => holds_condition(inner),
        _ => false,
    }
}
