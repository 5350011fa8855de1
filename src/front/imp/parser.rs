//! The parser's state, and its steps over single tokens.

use bumpalo::Bump;
use lasso::Rodeo;

use super::lexer::{Token, TokenKind, is_keyword, tokenise};
use super::tree::Word;
use crate::base::diagnostic::{Code, Problem, Span};
use crate::base::limits::NESTING;

pub type Parsed<T> = Result<T, Box<Problem<Span>>>;

pub struct Parser<'a, 'names> {
    pub arena: &'a Bump,
    pub names: &'names mut Rodeo,
    text: &'a str,
    tokens: Vec<Token>,
    at: usize,
    depth: usize,
}

impl<'a, 'names> Parser<'a, 'names> {
    pub fn new(text: &'a str, arena: &'a Bump, names: &'names mut Rodeo) -> Self {
        Parser { arena, names, text, tokens: tokenise(text), at: 0, depth: 0 }
    }

    pub fn ahead(&self, distance: usize) -> Token {
        self.tokens[(self.at + distance).min(self.tokens.len() - 1)]
    }

    pub fn behind(&self, distance: usize) -> Token {
        let none = Token { kind: TokenKind::End, span: Span::default() };
        self.at.checked_sub(distance).map_or(none, |at| self.tokens[at])
    }

    pub fn peek(&self) -> TokenKind {
        self.ahead(0).kind
    }

    pub fn here(&self) -> Span {
        self.ahead(0).span
    }

    pub fn text_of(&self, span: Span) -> &'a str {
        &self.text[span.range()]
    }

    /// The span from `start` to the last token taken.
    pub fn since(&self, start: Span) -> Span {
        start.to(self.tokens[self.at.saturating_sub(1)].span)
    }

    pub fn advance(&mut self) -> Span {
        let span = self.here();
        self.at = (self.at + 1).min(self.tokens.len() - 1);
        span
    }

    pub fn sees(&self, fixed: &'static str) -> bool {
        self.peek() == TokenKind::Fixed(fixed)
    }

    pub fn eat(&mut self, fixed: &'static str) -> bool {
        let seen = self.sees(fixed);
        if seen {
            self.advance();
        }
        seen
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
        Word { key: self.names.get_or_intern(self.text_of(span)), span }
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
