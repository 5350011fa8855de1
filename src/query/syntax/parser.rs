//! The Datalog parser's cursor over tokens.

use super::lexer::{Kind, Token, tokenise};
use super::tree::{Literal, Place, Word};
use crate::base::diagnostic::{Code, Problem, Span};
use crate::query::limits::NESTING;

pub type Parsed<T> = Result<T, Box<Problem<Span>>>;

pub struct Parser<'text> {
    text: &'text str,
    source: usize,
    /// The tokens not yet taken, last first.
    pending: Vec<Token>,
    taken: Span,
    pub depth: usize,
    /// The aggregates and ranges met in the expressions of the literal at hand.
    pub aggregates: Vec<Literal>,
}

impl<'text> Parser<'text> {
    pub fn new(text: &'text str, source: usize) -> Parsed<Self> {
        let pending = tokenise(text)?.into_iter().rev().collect();
        Ok(Parser { text, source, pending, taken: Span::default(), depth: 0, aggregates: Vec::new() })
    }

    fn token(&self, distance: usize) -> Token {
        self.pending[self.pending.len().saturating_sub(distance + 1)]
    }

    pub fn kind(&self, distance: usize) -> Kind {
        self.token(distance).kind
    }

    pub fn text(&self, distance: usize) -> &'text str {
        &self.text[self.token(distance).span.range()]
    }

    pub fn next_span(&self) -> Span {
        self.token(0).span
    }

    pub fn is_done(&self) -> bool {
        self.kind(0) == Kind::End
    }

    /// Moves past a token, and gives its text.
    pub fn take(&mut self) -> &'text str {
        self.taken = self.next_span();
        if !self.is_done() {
            self.pending.pop();
        }
        &self.text[self.taken.range()]
    }

    /// The place from `start` to the last token taken.
    pub fn place_from(&self, start: Span) -> Place {
        Place { source: self.source, span: start.to(self.taken) }
    }

    pub fn accept(&mut self, mark: &'static str) -> bool {
        (self.kind(0) == Kind::Mark(mark)).then(|| self.take()).is_some()
    }

    pub fn require(&mut self, mark: &'static str, wanted: &str) -> Parsed<()> {
        self.accept(mark).then_some(()).ok_or_else(|| self.wants(wanted))
    }

    pub fn name(&mut self, wanted: &str) -> Parsed<Word> {
        if self.kind(0) != Kind::Name {
            return Err(self.wants(wanted));
        }
        Ok(Word { name: self.take().into(), place: self.place_from(self.taken) })
    }

    /// One or more elements with `mark` between them.
    pub fn separated<T>(&mut self, mark: &'static str, element: impl Fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut elements = vec![element(self)?];
        while self.accept(mark) {
            elements.push(element(self)?);
        }
        Ok(elements)
    }

    /// Any number of elements in parentheses.
    pub fn listed<T>(&mut self, element: impl Fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        self.require("(", "`(`")?;
        let elements = if self.kind(0) == Kind::Mark(")") { Vec::new() } else { self.separated(",", element)? };
        self.require(")", "`,` or `)`")?;
        Ok(elements)
    }

    /// For the `(` at a distance: the token after its `)`, and whether a comma stands directly within.
    pub fn scan_parentheses(&self, distance: usize) -> (Kind, bool) {
        let (mut open, mut has_comma) = (0, false);
        for at in distance.. {
            match self.kind(at) {
                // Nested this deep, it is refused however it is read.
                Kind::Mark("(") if open > NESTING => break,
                Kind::Mark("(") => open += 1,
                Kind::Mark(")") if open == 1 => return (self.kind(at + 1), has_comma),
                Kind::Mark(")") => open -= 1,
                Kind::Mark(",") if open == 1 => has_comma = true,
                Kind::End | Kind::Mark(".") => break,
                _ => {}
            }
        }
        (Kind::End, has_comma)
    }

    /// Goes one level down. The limit keeps every later recursion over the tree within its stack.
    pub fn descend(&mut self) -> Parsed<()> {
        self.depth += 1;
        if self.depth > NESTING {
            return refuse(Code::Limit, self.next_span(), format!("this is nested more than {NESTING} levels deep"));
        }
        Ok(())
    }

    pub fn wants(&self, wanted: &str) -> Box<Problem<Span>> {
        let found = if self.is_done() { "the end".to_owned() } else { format!("`{:.40}`", self.text(0)) };
        Box::new(Problem::new(Code::Syntax, self.next_span(), format!("expected {wanted}, found {found}")))
    }
}

pub fn refuse<T>(code: Code, span: Span, message: impl Into<String>) -> Parsed<T> {
    Err(Box::new(Problem::new(code, span, message)))
}
