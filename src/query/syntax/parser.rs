//! The Datalog parser's cursor over tokens.

use super::lexer::next_token;
use super::tree::{Checked, Literal, Place, Word, refuse};
use crate::base::diagnostic::{Code, Problem, Span};
use crate::base::tokens::{Cursor, TokenKind, parse_with_cursor};
use crate::query::limits::NESTING;

pub struct Parser<'text> {
    cursor: Cursor<'text>,
    source: usize,
    pub depth: usize,
    /// The aggregates and ranges met in the expressions of the literal at hand.
    pub aggregates: Vec<Literal>,
}

parse_with_cursor!(Parser<'text>, 'text);

impl<'text> Parser<'text> {
    pub fn new(text: &'text str, source: usize) -> Checked<Self> {
        let cursor = Cursor::new(text, next_token)
            .map_err(|(span, why)| Problem::new(Code::Syntax, Place { source, span }, why))?;
        Ok(Parser { cursor, source, depth: 0, aggregates: Vec::new() })
    }

    pub fn text(&self, distance: usize) -> &'text str {
        self.text_of(self.ahead(distance).span)
    }

    /// Moves past a token, and gives its text.
    pub fn take(&mut self) -> &'text str {
        let span = self.advance();
        self.text_of(span)
    }

    /// The place of the next token.
    pub fn place(&self) -> Place {
        Place { source: self.source, span: self.here() }
    }

    /// The place from `start` to the last token taken.
    pub fn place_from(&self, start: Span) -> Place {
        Place { source: self.source, span: self.since(start) }
    }

    /// Takes a token that must be of this kind.
    pub fn token(&mut self, kind: TokenKind, wanted: &str) -> Checked<&'text str> {
        if self.peek() == kind { Ok(self.take()) } else { Err(self.wants(wanted)) }
    }

    pub fn require(&mut self, mark: &'static str, wanted: &str) -> Checked<()> {
        self.token(TokenKind::Fixed(mark), wanted).map(drop)
    }

    pub fn name(&mut self, wanted: &str) -> Checked<Word> {
        let place = self.place();
        Ok(Word { name: self.token(TokenKind::Name, wanted)?.into(), place })
    }

    /// One or more elements with `mark` between them.
    pub fn separated<T>(&mut self, mark: &'static str, element: impl Fn(&mut Self) -> Checked<T>) -> Checked<Vec<T>> {
        let mut elements = vec![element(self)?];
        while self.eat(mark) {
            elements.push(element(self)?);
        }
        Ok(elements)
    }

    /// Any number of elements in parentheses.
    pub fn listed<T>(&mut self, element: impl Fn(&mut Self) -> Checked<T>) -> Checked<Vec<T>> {
        self.require("(", "`(`")?;
        let elements = if self.sees(")") { Vec::new() } else { self.separated(",", element)? };
        self.require(")", "`,` or `)`")?;
        Ok(elements)
    }

    /// For the `(` at a distance: the token after its `)`, and whether a comma stands directly within.
    pub fn scan_parentheses(&self, distance: usize) -> (TokenKind, bool) {
        let (mut open, mut has_comma) = (0, false);
        for at in distance.. {
            match self.ahead(at).kind {
                // Nested this deep, it is refused however it is read.
                TokenKind::Fixed("(") if open > NESTING => break,
                TokenKind::Fixed("(") => open += 1,
                TokenKind::Fixed(")") if open == 1 => return (self.ahead(at + 1).kind, has_comma),
                TokenKind::Fixed(")") => open -= 1,
                TokenKind::Fixed(",") if open == 1 => has_comma = true,
                TokenKind::End | TokenKind::Fixed(".") => break,
                _ => {}
            }
        }
        (TokenKind::End, has_comma)
    }

    /// Goes one level down. The limit keeps every later recursion over the tree within its stack.
    pub fn descend(&mut self) -> Checked<()> {
        self.depth += 1;
        if self.depth > NESTING {
            return refuse(Code::Limit, self.place(), format!("this is nested more than {NESTING} levels deep"));
        }
        Ok(())
    }

    pub fn wants(&self, wanted: &str) -> Box<Problem<Place>> {
        let message = match self.peek() {
            TokenKind::UnclosedComment => "this comment is never closed".to_owned(),
            TokenKind::End => format!("expected {wanted}, found the end"),
            _ => format!("expected {wanted}, found `{:.40}`", self.text(0)),
        };
        Box::new(Problem::new(Code::Syntax, self.place(), message))
    }
}
