//! Tokens and a cursor over them, for the parsers of ImpADT and of Datalog.

use super::diagnostic::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    Name,
    Integer,
    /// Text in quotes.
    Text,
    /// A keyword or symbol, in its usual spelling.
    Fixed(&'static str),
    /// What no token starts with.
    Stray,
    UnclosedComment,
    End,
}

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub kind: TokenKind,
    pub span: Span,
}

pub struct Cursor<'text> {
    text: &'text str,
    /// The last is `End`.
    tokens: Vec<Token>,
    at: usize,
}

impl<'text> Cursor<'text> {
    /// Leaves out space and comments, which both languages write alike. `lexer` gives the kind and length of the token
    /// that a text starts with, given its first character.
    pub fn new<Error>(
        text: &'text str,
        lexer: impl Fn(char, &str) -> Result<(TokenKind, usize), Error>,
    ) -> Result<Cursor<'text>, (Span, Error)> {
        let (mut tokens, mut at) = (Vec::with_capacity(text.len() / 3), 0);
        while let (rest, Some(first)) = (&text[at..], text[at..].chars().next()) {
            let (kind, length) = if first.is_whitespace() || matches!(first, '\u{feff}' | '\u{200b}' | '\u{1a}') {
                (None, first.len_utf8())
            } else if rest.starts_with("//") {
                (None, rest.find(['\n', '\r']).unwrap_or(rest.len()))
            } else if let Some(comment) = rest.strip_prefix("/*") {
                comment.find("*/").map_or((Some(TokenKind::UnclosedComment), rest.len()), |length| (None, length + 4))
            } else {
                let (kind, length) =
                    lexer(first, rest).map_err(|error| (Span::new(at..at + first.len_utf8()), error))?;
                (Some(kind), length)
            };
            tokens.extend(kind.map(|kind| Token { kind, span: Span::new(at..at + length) }));
            at += length;
        }
        let end = tokens.last().map_or(0, |token: &Token| token.span.end);
        tokens.push(Token { kind: TokenKind::End, span: Span { start: end, end } });
        Ok(Cursor { text, tokens, at: 0 })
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

    pub fn text_of(&self, span: Span) -> &'text str {
        &self.text[span.range()]
    }

    /// The span from `start` to the last token taken.
    pub fn since(&self, start: Span) -> Span {
        start.to(self.behind(1).span)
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
}

/// Lets a parser take the steps of its field `cursor` as its own.
macro_rules! parse_with_cursor {
    ($parser:ty, $text:lifetime) => {
        impl<$text> std::ops::Deref for $parser {
            type Target = Cursor<$text>;
            fn deref(&self) -> &Cursor<$text> {
                &self.cursor
            }
        }

        impl<$text> std::ops::DerefMut for $parser {
            fn deref_mut(&mut self) -> &mut Cursor<$text> {
                &mut self.cursor
            }
        }
    };
}
pub(crate) use parse_with_cursor;
