//! Rules, goals and their literals.

use std::mem::take;

use super::expressions::{comparison, operator};
use super::parser::Parser;
use super::tree::{Atom, Checked, Expression, Form, Function, GOAL, Literal, Rule, Word, refuse};
use crate::base::diagnostic::Code;
use crate::base::tokens::TokenKind;
use crate::query::limits::{COLUMNS, LITERALS};

/// A disjunction of conjunctions.
type Alternatives = Vec<Vec<Literal>>;

impl Parser<'_> {
    /// One rule for each head and each alternative of the body.
    pub fn rule(&mut self) -> Checked<Vec<Rule>> {
        let heads = self.separated(",", Self::atom)?;
        let in_heads = vec![take(&mut self.aggregates)];
        let (body, wanted) =
            if self.eat(":-") { (self.disjunction()?, "`,` or `.`") } else { (vec![Vec::new()], "`:-` or `.`") };
        let bodies = self.conjoin(body, &in_heads)?;
        self.check_size(heads.len() * size(&bodies))?;
        self.require(".", wanted)?;
        let rules_of = |head| bodies.iter().map(move |body| Rule { head: Atom::clone(head), body: body.clone() });
        Ok(heads.iter().flat_map(rules_of).collect())
    }

    pub fn goal(&mut self, columns_of: impl Fn(&str) -> Vec<String>) -> Checked<Vec<Rule>> {
        self.eat("?-");
        let start = self.here();
        let bodies =
            if self.peek() == TokenKind::Name && matches!(self.ahead(1).kind, TokenKind::End | TokenKind::Fixed(".")) {
                let relation = self.name("a relation's name")?;
                let variable = |column: String| Word { name: column.into(), place: relation.place }.variable();
                let arguments = columns_of(&relation.name).into_iter().map(variable).collect();
                vec![vec![Literal::Holds(Atom { relation, arguments })]]
            } else {
                self.disjunction()?
            };
        let relation = Word { name: GOAL.into(), place: self.place_from(start) };
        self.eat(".");
        if self.peek() != TokenKind::End {
            let problem = self.wants("`,` or the end of the goal");
            let is_rule = self.sees(":-");
            return Err(if is_rule { Box::new(problem.with_hint("rules go in a `--rules` file")) } else { problem });
        }
        let mut arguments: Vec<Expression> = Vec::new();
        for word in bodies.iter().flatten().flat_map(Literal::variables) {
            let is_new = arguments.iter().all(|argument| argument.as_variable() != Some(&word.name));
            if is_new && !word.is_invented() && !word.name.starts_with('_') && arguments.len() <= COLUMNS {
                arguments.push(word.variable());
            }
        }
        let head = Atom { relation, arguments };
        Ok(bodies.into_iter().map(|body| Rule { head: head.clone(), body }).collect())
    }

    pub fn disjunction(&mut self) -> Checked<Alternatives> {
        let mut alternatives = Vec::new();
        loop {
            let mut conjunction = self.literal()?;
            while self.eat(",") {
                let next = self.literal()?;
                conjunction = self.conjoin(conjunction, &next)?;
            }
            alternatives.extend(conjunction);
            self.check_size(size(&alternatives))?;
            if !self.eat(";") {
                return Ok(alternatives);
            }
        }
    }

    fn conjoin(&self, first: Alternatives, second: &Alternatives) -> Checked<Alternatives> {
        self.check_size(size(&first) * second.len() + size(second) * first.len())?;
        Ok(first.iter().flat_map(|start| second.iter().map(move |end| [&start[..], end].concat())).collect())
    }

    fn check_size(&self, literals: usize) -> Checked<()> {
        if literals <= LITERALS {
            return Ok(());
        }
        let message = format!("this rule has more than {LITERALS} literals, with each `;` multiplied out");
        refuse(Code::Limit, self.place(), message)
    }

    fn literal(&mut self) -> Checked<Alternatives> {
        // `(a(X); b(X))` and `p(X)` start like `(X + 1) < Y` and `strlen(X) < Y`; what follows tells them apart.
        let continues = |next| operator(next).is_some() || comparison(next).is_some() || next == TokenKind::Fixed(":");
        let stands_alone = |parser: &Self, distance| {
            parser.ahead(distance).kind == TokenKind::Fixed("(") && !continues(parser.scan_parentheses(distance).0)
        };
        if stands_alone(self, 0) {
            self.descend()?;
            self.take();
            let group = self.disjunction()?;
            self.require(")", "`,`, `;` or `)`")?;
            self.depth -= 1;
            return Ok(group);
        }
        let start = self.here();
        let literal = if self.eat("!") {
            self.atom_literal(false)?
        } else if self.peek() == TokenKind::Name && stands_alone(self, 1) {
            self.atom_literal(true)?
        } else if matches!(self.text(0), "true" | "false") && comparison(self.ahead(1).kind).is_none() {
            let holds = self.take() == "true";
            Literal::truth(Form::Number(1), holds, self.place_from(start))
        } else {
            let left = self.expression()?;
            let comparison = comparison(self.peek()).ok_or_else(|| self.wants("`(` or a comparison"))?;
            self.take();
            Literal::Compare(comparison, left, self.expression()?)
        };
        Ok(vec![std::iter::once(literal).chain(take(&mut self.aggregates)).collect()])
    }

    fn atom_literal(&mut self, holds: bool) -> Checked<Literal> {
        let atom = self.atom()?;
        Ok(if &*atom.relation.name == "contains" && atom.arguments.len() == 2 {
            Literal::truth(Form::Apply(Function::Contains, atom.arguments), holds, atom.relation.place)
        } else if holds {
            Literal::Holds(atom)
        } else {
            Literal::Lacks(atom)
        })
    }

    pub fn atom(&mut self) -> Checked<Atom> {
        Ok(Atom { relation: self.name("a relation's name")?, arguments: self.listed(Self::expression)? })
    }
}

fn size(alternatives: &[Vec<Literal>]) -> usize {
    let of_literal = |literal: &Literal| match literal {
        Literal::Aggregate(aggregate) => 1 + size(std::slice::from_ref(&aggregate.body)),
        _ => 1,
    };
    alternatives.iter().flatten().map(of_literal).sum()
}
