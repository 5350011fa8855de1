//! Text to tokens. Each spelling of a symbol, `≤` as well as `<=`, becomes the same token.

use crate::base::diagnostic::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    Name,
    Integer,
    /// A keyword or symbol, in its usual spelling.
    Fixed(&'static str),
    Stray,
    UnclosedComment,
    End,
}

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub kind: TokenKind,
    pub span: Span,
}

const KEYWORDS: [&str; 22] = [
    "and", "assume", "def", "else", "ensures", "false", "if", "let", "match", "metric", "not", "or", "requires",
    "return", "skip", "then", "tick", "top", "true", "type", "while", "_",
];

/// Two-character symbols come before their prefixes.
const SYMBOLS: [&str; 21] =
    ["->", "=>", "<=", ">=", "!=", "(", ")", "{", "}", ",", ":", ";", "|", "=", "<", ">", "+", "-", "*", "/", "%"];

const OTHER_SPELLINGS: [(&str, &str); 15] = [
    ("==", "="),
    ("^", "^"),
    ("≤", "<="),
    ("≥", ">="),
    ("≠", "!="),
    ("·", "*"),
    ("⋅", "*"),
    ("×", "*"),
    ("⊤", "top"),
    ("−>", "->"),
    ("−", "-"),
    ("–", "-"),
    ("→", "->"),
    ("⇒", "=>"),
    ("∣", "|"),
];

pub fn is_keyword(word: &str) -> bool {
    KEYWORDS.contains(&word)
}

/// The tokens of `text`, the last of which is `End`.
pub fn tokenise(text: &str) -> Vec<Token> {
    let mut tokens = Vec::with_capacity(text.len() / 3);
    let mut at = 0;
    while let Some(first) = text[at..].chars().next() {
        let (kind, length) = next_token(first, &text[at..]);
        tokens.extend(kind.map(|kind| Token { kind, span: Span::new(at..at + length) }));
        at += length;
    }
    let end = tokens.last().map_or(0, |token| token.span.end);
    tokens.push(Token { kind: TokenKind::End, span: Span { start: end, end } });
    tokens
}

/// The token that `rest` starts with, or none for space and comments, and its length.
fn next_token(first: char, rest: &str) -> (Option<TokenKind>, usize) {
    let run = |belongs: fn(char) -> bool| rest.find(|next| !belongs(next)).unwrap_or(rest.len());
    if first.is_whitespace() || matches!(first, '\u{feff}' | '\u{200b}' | '\u{1a}') {
        (None, first.len_utf8())
    } else if rest.starts_with("//") {
        (None, run(|next| next != '\n' && next != '\r'))
    } else if let Some(comment) = rest.strip_prefix("/*") {
        comment.find("*/").map_or((Some(TokenKind::UnclosedComment), rest.len()), |length| (None, length + 4))
    } else if first.is_ascii_digit() {
        (Some(TokenKind::Integer), run(|next| next.is_ascii_digit()))
    } else if first.is_alphabetic() || first == '_' {
        let length = run(|next| next.is_alphanumeric() || next == '_');
        let keyword = KEYWORDS.iter().find(|keyword| **keyword == &rest[..length]);
        (Some(keyword.map_or(TokenKind::Name, |keyword| TokenKind::Fixed(keyword))), length)
    } else {
        let mut spellings = OTHER_SPELLINGS.into_iter().chain(SYMBOLS.into_iter().map(|symbol| (symbol, symbol)));
        match spellings.find(|(spelling, _)| rest.starts_with(spelling)) {
            Some((spelling, symbol)) => (Some(TokenKind::Fixed(symbol)), spelling.len()),
            None => (Some(TokenKind::Stray), first.len_utf8()),
        }
    }
}
