//! Translates the terms and guards of one rule from SMT-LIB's theory of integers.
//!
//! Whatever the language cannot say directly becomes a variable set to `top`, with a condition that some value of
//! it always meets. So no step of the system is lost.

use rustc_hash::FxHashMap;

use crate::base::diagnostic::Span;
use crate::front::ari::names::{Initial, Names};
use crate::front::ari::problem::Statements;
use crate::front::ari::sexp::{DEEPEST, Sexp};
use crate::front::ari::{Read, malformed, past_limit, unsupported};

/// Operands of `distinct`, which compares every pair.
const MOST_DISTINCT: usize = 30;

/// How tightly an expression holds together.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Or,
    And,
    Comparison,
    Sum,
    Product,
    Negation,
    Atom,
}

#[derive(Clone)]
struct Expression {
    text: String,
    level: Level,
    height: usize,
}

impl Expression {
    fn atom(text: impl Into<String>) -> Expression {
        Expression { text: text.into(), level: Level::Atom, height: 1 }
    }

    /// The text, in parentheses unless it holds together at least as tightly as `level`.
    fn at(self, level: Level) -> String {
        if self.level >= level { self.text } else { format!("({})", self.text) }
    }

    fn infix(self, symbol: &str, level: Level, right: Expression) -> Expression {
        let height = 1 + self.height.max(right.height);
        let right = if right.level == level { format!("({})", right.text) } else { right.at(level) };
        Expression { text: self.at(level) + " " + symbol + " " + &right, level, height }
    }

    fn compare(&self, symbol: &str, right: &Expression) -> Expression {
        self.clone().infix(symbol, Level::Comparison, right.clone())
    }

    fn prefixed(self, prefix: &str, level: Level) -> Expression {
        Expression { height: self.height + 1, text: format!("{prefix}{}", self.at(Level::Atom)), level }
    }

    fn within_limit(self, place: Span) -> Read<Expression> {
        let message = || format!("this has a chain of more than {DEEPEST} operators");
        if self.height <= DEEPEST { Ok(self) } else { Err(past_limit(place, message())) }
    }
}

fn joined(parts: Vec<Expression>, symbol: &str, level: Level, empty: &str) -> Expression {
    parts.into_iter().reduce(|left, right| left.infix(symbol, level, right)).unwrap_or_else(|| Expression::atom(empty))
}

fn conjunction(parts: Vec<Expression>) -> Expression {
    joined(parts, "and", Level::And, "true")
}

pub struct RuleScope<'s, 'n> {
    statements: &'s Statements<'s>,
    names: &'n mut Names,
    variables: FxHashMap<&'s str, String>,
    /// The `let`s that come before the guard.
    bindings: Vec<(String, String)>,
    conjuncts: Vec<String>,
}

impl<'s, 'n> RuleScope<'s, 'n> {
    pub fn new(statements: &'s Statements<'s>, names: &'n mut Names) -> Self {
        RuleScope { statements, names, variables: FxHashMap::default(), bindings: Vec::new(), conjuncts: Vec::new() }
    }

    /// The rule's `let`s, and the conjuncts of its guard.
    pub fn finish(self) -> (Vec<(String, String)>, Vec<String>) {
        self.bindings.iter().for_each(|(name, _)| self.names.release(name));
        (self.bindings, self.conjuncts)
    }

    /// A new variable stands for its parameter. Any other argument must equal it.
    pub fn match_left(&mut self, arguments: &'s [Sexp<'s>], parameters: &[String]) -> Read<()> {
        let mut others = Vec::new();
        for (argument, parameter) in arguments.iter().zip(parameters) {
            match self.variable_name(argument)?.filter(|name| !self.variables.contains_key(name)) {
                Some(name) => _ = self.variables.insert(name, parameter.clone()),
                None => others.push((argument, parameter)),
            }
        }
        for (argument, parameter) in others {
            let value = self.argument(argument)?;
            self.conjuncts.push(format!("{parameter} = {value}"));
        }
        Ok(())
    }

    pub fn require(&mut self, guard: &'s Sexp<'s>) -> Read<()> {
        match guard.application()? {
            ("and", parts) => parts.iter().try_for_each(|part| self.require(part)),
            ("exists", [binders, body]) => self.quantified(binders, |scope| scope.require(body)),
            ("true", []) => Ok(()),
            _ => self.condition(guard).map(|condition| self.conjuncts.push(condition.at(Level::And))),
        }
    }

    pub fn argument(&mut self, term: &'s Sexp<'s>) -> Read<String> {
        Ok(self.integer(term)?.text)
    }

    fn variable_name(&self, term: &Sexp<'s>) -> Read<Option<&'s str>> {
        let is_literal = term.integer()?.is_some();
        let is_constant = |name: &str| {
            let declared = self.statements.symbols.get(name).map(|symbol| self.statements.declarations[*symbol].1);
            declared.is_some_and(|sort| sort.list().is_none()) || name == "true" || name == "false"
        };
        Ok(term.name().filter(|name| !is_literal && !is_constant(name)))
    }

    fn bind(&mut self, written: &str, value: String) -> Expression {
        let name = self.names.fresh(written, Initial::AsWritten);
        self.bindings.push((name.clone(), value));
        Expression::atom(name)
    }

    fn any(&mut self, written: &str) -> Expression {
        self.bind(written, "top".to_owned())
    }

    /// A term that can be written several times without growing.
    fn named(&mut self, value: Expression) -> Expression {
        if value.height == 1 { value } else { self.bind("operand", value.text) }
    }

    /// Some choice of the bound variables gives the body the truth of the whole, whichever the quantifier.
    fn quantified<T>(&mut self, binders: &'s Sexp<'s>, body: impl FnOnce(&mut Self) -> Read<T>) -> Read<T> {
        let mut shadowed = Vec::new();
        for binder in binders.list().ok_or_else(|| malformed(binders.span, "expected `((NAME Int) …)`"))? {
            match binder.application()? {
                (name, [sort]) if sort.name() == Some("Int") => {
                    let chosen = self.any(name).text;
                    shadowed.push((name, self.variables.insert(name, chosen)));
                }
                _ => return Err(unsupported(binder.span, "a quantifier must bind `(NAME Int)`")),
            }
        }
        let translated = body(self);
        for (name, outer) in shadowed.into_iter().rev() {
            self.variables.remove(name);
            self.variables.extend(outer.map(|outer| (name, outer)));
        }
        translated
    }

    fn all(
        &mut self,
        terms: &'s [Sexp<'s>],
        each: fn(&mut Self, &'s Sexp<'s>) -> Read<Expression>,
    ) -> Read<Vec<Expression>> {
        terms.iter().map(|term| each(self, term)).collect()
    }

    fn condition(&mut self, term: &'s Sexp<'s>) -> Read<Expression> {
        let negated = |condition: Expression| condition.prefixed("not ", Level::Comparison);
        let condition = match term.application()? {
            (truth @ ("true" | "false"), []) => Expression::atom(truth),
            ("and", parts) => conjunction(self.all(parts, Self::condition)?),
            ("or", parts) => joined(self.all(parts, Self::condition)?, "or", Level::Or, "false"),
            ("not", [part]) => negated(self.condition(part)?),
            ("=>", [premises @ .., conclusion]) => {
                let premise = conjunction(self.all(premises, Self::condition)?);
                negated(premise).infix("or", Level::Or, self.condition(conclusion)?)
            }
            ("exists" | "forall", [binders, body]) => self.quantified(binders, |scope| scope.condition(body))?,
            ("distinct", operands) if operands.len() > MOST_DISTINCT => {
                return Err(past_limit(term.span, format!("this has more than {MOST_DISTINCT} operands")));
            }
            ("distinct", operands @ [_, _, ..]) => {
                let values = self.all(operands, Self::integer)?;
                let later = |at: usize| {
                    values[at + 1..].iter().map(|other| values[at].compare("!=", other)).collect::<Vec<_>>()
                };
                conjunction((0..values.len()).flat_map(later).collect())
            }
            (symbol @ ("<" | "<=" | "=" | ">=" | ">"), operands @ [_, _, ..]) => {
                let values = self.all(operands, Self::integer)?;
                conjunction(values.windows(2).map(|pair| pair[0].compare(symbol, &pair[1])).collect())
            }
            _ => {
                let hint = "guards are comparisons of integers under `and`, `or`, `not`, `=>` and quantifiers";
                return Err(unsupported(term.span, "this is no supported condition").with_hint(hint));
            }
        };
        condition.within_limit(term.span)
    }

    fn integer(&mut self, term: &'s Sexp<'s>) -> Read<Expression> {
        if let Some(literal) = term.integer()? {
            let level = if literal.starts_with('-') { Level::Negation } else { Level::Atom };
            return Ok(Expression { level, ..Expression::atom(literal) });
        }
        if let Some(known) = term.name().and_then(|name| self.variables.get(name)) {
            return Ok(Expression::atom(known));
        }
        if let Some(free) = self.variable_name(term)? {
            let chosen = self.any(free);
            self.variables.insert(free, chosen.text.clone());
            return Ok(chosen);
        }
        self.operation(term)?.within_limit(term.span)
    }

    fn operation(&mut self, term: &'s Sexp<'s>) -> Read<Expression> {
        Ok(match term.application()? {
            ("-", [operand]) => self.integer(operand)?.prefixed("-", Level::Negation),
            (symbol @ ("+" | "-"), operands @ [_, ..]) => {
                joined(self.all(operands, Self::integer)?, symbol, Level::Sum, "0")
            }
            ("*", operands @ [_, ..]) => joined(self.all(operands, Self::integer)?, "*", Level::Product, "1"),
            ("abs", [operand]) => {
                let Expression { text, height, .. } = self.integer(operand)?;
                Expression { text: format!("abs({text})"), level: Level::Atom, height: height + 1 }
            }
            ("^", [base, exponent]) if exponent.integer()?.is_some_and(|digits| !digits.starts_with('-')) => {
                let (base, exponent) = (self.integer(base)?, self.integer(exponent)?.text);
                Expression {
                    height: base.height + 1,
                    text: format!("{}^{exponent}", base.at(Level::Atom)),
                    level: Level::Negation,
                }
            }
            (operator @ ("div" | "mod"), [dividend, divisor]) => self.division(operator == "div", dividend, divisor)?,
            ("ite", [condition, then, otherwise]) => {
                let holds = self.condition(condition)?.at(Level::Atom);
                let (then, otherwise) = (self.argument(then)?, self.argument(otherwise)?);
                let chosen = self.any("chosen");
                let name = &chosen.text;
                self.conjuncts.push(format!("({holds} and {name} = {then} or not {holds} and {name} = {otherwise})"));
                chosen
            }
            (name, _) if self.statements.symbols.contains_key(name) => {
                let hint = "a rule of a transition system leads from one location to one location";
                return Err(unsupported(term.span, "this nests a location within a term").with_hint(hint));
            }
            _ => {
                let hint = "terms use `+`, `-`, `*`, `div`, `mod`, `abs`, `ite`, and `^` with a natural number";
                return Err(unsupported(term.span, "this is no supported integer term").with_hint(hint));
            }
        })
    }

    /// SMT-LIB's remainder is never negative, and it leaves division by zero open, so that gives any value.
    fn division(&mut self, is_quotient: bool, dividend: &'s Sexp<'s>, divisor: &'s Sexp<'s>) -> Read<Expression> {
        let (dividend, divisor) = (self.integer(dividend)?, self.integer(divisor)?);
        let magnitude = divisor.text.strip_prefix('-').unwrap_or(&divisor.text);
        if magnitude.bytes().all(|byte| byte.is_ascii_digit()) && magnitude.bytes().any(|byte| byte != b'0') {
            let floored =
                dividend.infix(if is_quotient { "/" } else { "%" }, Level::Product, Expression::atom(magnitude));
            let is_negated = is_quotient && divisor.text.starts_with('-');
            return Ok(if is_negated { floored.prefixed("-", Level::Negation) } else { floored });
        }
        let (divisor, quotient, remainder) = (self.named(divisor).text, self.any("quotient"), self.any("remainder"));
        let (whole, times, rest) = (dividend.text, &quotient.text, &remainder.text);
        let defined = format!("{whole} = {times} * {divisor} + {rest} and 0 <= {rest} < abs({divisor})");
        self.conjuncts.push(format!("({divisor} = 0 or {defined})"));
        Ok(if is_quotient { quotient } else { remainder })
    }
}
