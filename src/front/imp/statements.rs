//! Parses blocks and statements.

use super::habits::of_keyword;
use super::parser::{Parsed, Parser};
use super::tree::{Arm, Block, Expression, Statement, StatementKind};
use crate::base::diagnostic::{Code, Problem};

impl<'a> Parser<'a, '_> {
    pub fn block(&mut self) -> Parsed<Block<'a>> {
        let start = self.here();
        self.expect("{")?;
        let inside = self.statements()?;
        self.expect("}")?;
        Ok(Block { span: self.since(start), ..inside })
    }

    /// Statements up to the end of their block or arm.
    fn statements(&mut self) -> Parsed<Block<'a>> {
        let start = self.here();
        let mut statements = Vec::new();
        while !self.sees("}") && !self.sees("|") {
            if !self.eat(";") && !self.eat("skip") {
                statements.push(self.statement()?);
            }
        }
        Ok(Block { statements: self.arena.alloc_slice_copy(&statements), span: self.since(start) })
    }

    fn statement(&mut self) -> Parsed<Statement<'a>> {
        let start = self.here();
        let kind = self.nested(Self::statement_kind)?;
        Ok(Statement { kind, span: self.since(start) })
    }

    fn operand(&mut self) -> Parsed<&'a Expression<'a>> {
        let expression = self.expression()?;
        Ok(self.arena.alloc(expression))
    }

    fn statement_kind(&mut self) -> Parsed<StatementKind<'a>> {
        Ok(if self.eat("return") {
            StatementKind::Return(self.operand()?)
        } else if self.eat("assume") {
            StatementKind::Assume(self.operand()?)
        } else if self.eat("tick") {
            StatementKind::Tick(self.operand()?)
        } else if self.eat("while") {
            StatementKind::While { condition: self.operand()?, body: self.block()? }
        } else if self.eat("match") {
            StatementKind::Match { subject: self.operand()?, arms: self.arms()? }
        } else if self.eat("if") {
            let condition = self.operand()?;
            self.eat("then");
            StatementKind::If { condition, then: self.block()?, otherwise: self.otherwise()? }
        } else if self.eat("let") {
            let name = self.word_or_blank("a variable name")?;
            let declared = if self.eat(":") { Some(self.word("a type name")?) } else { None };
            self.expect("=")?;
            StatementKind::Let { name, declared, value: self.operand()? }
        } else {
            let name = self.word("a statement")?;
            self.expect("=").map_err(|problem| {
                let word = self.text_of(name.span);
                let unknown = of_keyword(word)
                    .map(|_| Problem::new(Code::Syntax, name.span, format!("`{word}` is not a statement")));
                let mut problem = unknown.map_or(problem, Box::new);
                problem.hint = self.habit_after(word).map(str::to_owned).or(problem.hint);
                problem
            })?;
            StatementKind::Assign { name, value: self.operand()? }
        })
    }

    fn otherwise(&mut self) -> Parsed<Block<'a>> {
        if !self.eat("else") {
            return Ok(Block { statements: &[], span: self.here() });
        }
        if !self.sees("if") {
            return self.block();
        }
        let chained = self.statement()?;
        Ok(Block { statements: self.arena.alloc_slice_copy(&[chained]), span: chained.span })
    }

    fn arms(&mut self) -> Parsed<&'a [Arm<'a>]> {
        self.expect("{")?;
        let mut arms = Vec::new();
        while !self.eat("}") {
            self.eat("|");
            let constructor = self.word_or_blank("a constructor name")?;
            let binders = self.parenthesised(|parser| parser.word_or_blank("a variable name"))?;
            self.expect("=>")?;
            let body = if self.sees("{") { self.block()? } else { self.statements()? };
            self.eat(";");
            arms.push(Arm { constructor, binders, body });
        }
        Ok(self.arena.alloc_slice_copy(&arms))
    }
}
