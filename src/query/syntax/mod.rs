//! Soufflé's syntax to a tree of plain rules.

mod directives;
mod expressions;
mod lexer;
mod parser;
mod rules;
pub mod tree;

use self::parser::Parser;
use self::tree::{Checked, Program, Rule};
use crate::base::tokens::TokenKind;

/// Adds the declarations and rules of source number `source` to `program`.
pub fn parse_rules(text: &str, source: usize, program: &mut Program) -> Checked<()> {
    let mut parser = Parser::new(text, source)?;
    while parser.peek() != TokenKind::End {
        if parser.eat(".") {
            parser.directive(program)?;
        } else {
            program.rules.extend(parser.rule()?);
        }
    }
    Ok(())
}

/// Adds the rules of [`tree::GOAL`], whose columns are the goal's variables.
/// A bare name stands for the relation with all its columns, which `columns_of` names.
pub fn parse_goal(text: &str, source: usize, columns_of: impl Fn(&str) -> Vec<String>) -> Checked<Vec<Rule>> {
    Parser::new(text, source)?.goal(columns_of)
}
