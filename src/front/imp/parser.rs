//! The parser's state, and its steps over single tokens.

use std::convert::Infallible;

use bumpalo::Bump;
use lasso::Rodeo;

use super::lexer::{Lexer, is_keyword};
use super::tree::Word;
use crate::base::diagnostic::{Code, Problem, Span};
use crate::base::limits::NESTING;
use crate::base::tokens::{Cursor, TokenKind, parse_with_cursor};

pub type Parsed<T> = Result<T, Box<Problem<Span>>>;

pub struct Parser<'a, 'names> {
    pub arena: &'a Bump,
    pub names: &'names mut Rodeo,
    cursor: Cursor<'a>,
    depth: usize,
}

parse_with_cursor!(Parser<'a, '_>, 'a);

impl<'a, 'names> Parser<'a, 'names> {
    pub fn new(text: &'a str, lexer: Lexer, arena: &'a Bump, names: &'names mut Rodeo) -> Self {
        let Ok(cursor) = Cursor::new::<Infallible>(text, |first, rest| Ok(lexer(first, rest)));
        Parser { arena, names, cursor, depth: 0 }
    }

    pub fn expect(&mut self, fixed: &'static str) -> Parsed<()> {
        if self.eat(fixed) { Ok(()) } else { Err(self.expected(&format!("`{fixed}`"))) }
    }

    pub fn word(&mut self, wanted: &str) -> Parsed<Word> {
        if self.peek() == TokenKind::Name { Ok(self.take_word()) } else { Err(self.expected(wanted)) }
    }

    /// A name, or `_`.
    pub fn word_or_blank(&mut self, wanted: &str) -> Parsed<Word> {
        if self.sees("_") { Ok(self.take_word()) } else { self.word(wanted) }
    }

    fn take_word(&mut self) -> Word {
        let span = self.advance();
        Word { key: self.names.get_or_intern(self.cursor.text_of(span)), span }
    }

    /// An optional list in parentheses. Commas may be left out, as in the paper's grammar.
    pub fn parenthesised<T: Copy>(&mut self, element: impl Fn(&mut Self) -> Parsed<T>) -> Parsed<&'a [T]> {
        let mut elements = Vec::new();
        if self.eat("(") {
            let mut separated = true;
            while !self.eat(")") {
                let closes_nothing = matches!(self.peek(), TokenKind::Fixed("}" | ";" | "{" | "|" | "->" | "=>"));
                if !separated && (closes_nothing || self.peek() == TokenKind::End) {
                    return Err(self.expected("`,` or `)`"));
                }
                elements.push(element(self)?);
                separated = self.eat(",");
            }
        }
        Ok(self.arena.alloc_slice_copy(&elements))
    }

    /// Runs `inner` one level deeper. The limit is what keeps every later recursion within its stack.
    pub fn nested<T>(&mut self, inner: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.depth >= NESTING {
            return Err(too_deep(self.here()));
        }
        self.depth += 1;
        let parsed = inner(self);
        self.depth -= 1;
        parsed
    }

    pub fn expected(&self, wanted: &str) -> Box<Problem<Span>> {
        let found: String = self.text_of(self.here()).chars().take(40).collect();
        let problem = |message: String| Problem::new(Code::Syntax, self.here(), message);
        let plain = problem(format!("expected {wanted}, found `{}`", found.escape_debug()));
        Box::new(match self.peek() {
            TokenKind::End => problem(format!("expected {wanted}, found the end of the file")),
            TokenKind::UnclosedComment => {
                problem("this comment is never closed".to_owned()).with_hint("end it with `*/`")
            }
            TokenKind::Stray if found == "\u{fffd}" => problem("this character is not valid UTF-8".to_owned())
                .with_hint("the file seems to use a legacy code page; save it as UTF-8"),
            _ if let Some(hint) = self.habit(wanted) => plain.with_hint(hint),
            TokenKind::Fixed("def" | "type" | "metric") => plain.with_hint("a `}` may be missing above this item"),
            TokenKind::Fixed(word) if is_keyword(word) && wanted.ends_with("name") => {
                plain.with_hint(format!("`{word}` is a keyword"))
            }
            _ => plain,
        })
    }
}

pub fn too_deep(place: Span) -> Box<Problem<Span>> {
    let problem = Problem::new(Code::Limit, place, format!("this is nested more than {NESTING} levels deep"));
    Box::new(problem.with_hint("each operator of a chain is a level; name some parts with `let`"))
}
