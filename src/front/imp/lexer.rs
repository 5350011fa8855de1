//! Text to tokens. Each spelling of a symbol, `≤` as well as `<=`, becomes the same token.

use crate::base::tokens::TokenKind;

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

pub fn is_name(word: &str) -> bool {
    word.chars().next().is_some_and(|first| next_token(first, word) == (TokenKind::Name, word.len()))
}

pub fn is_keyword(word: &str) -> bool {
    KEYWORDS.contains(&word)
}

pub fn next_token(first: char, rest: &str) -> (TokenKind, usize) {
    let run = |belongs: fn(char) -> bool| rest.find(|next| !belongs(next)).unwrap_or(rest.len());
    if first.is_ascii_digit() {
        (TokenKind::Integer, run(|next| next.is_ascii_digit()))
    } else if first.is_alphabetic() || first == '_' {
        let length = run(|next| next.is_alphanumeric() || next == '_');
        let keyword = KEYWORDS.iter().find(|keyword| **keyword == &rest[..length]);
        (keyword.map_or(TokenKind::Name, |keyword| TokenKind::Fixed(keyword)), length)
    } else {
        let mut spellings = OTHER_SPELLINGS.into_iter().chain(SYMBOLS.into_iter().map(|symbol| (symbol, symbol)));
        match spellings.find(|(spelling, _)| rest.starts_with(spelling)) {
            Some((spelling, symbol)) => (TokenKind::Fixed(symbol), spelling.len()),
            None => (TokenKind::Stray, first.len_utf8()),
        }
    }
}
