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

/// Whether it is a name, with any fields after it, as [`next_formula_token`] reads them.
pub fn is_path(word: &str) -> bool {
    path_length(word) == Some(word.len())
}

pub fn is_keyword(word: &str) -> bool {
    KEYWORDS.contains(&word)
}

/// Gives the kind and length of the token that a text starts with, given its first character.
pub type Lexer = fn(char, &str) -> (TokenKind, usize);

/// For a formula over the parameters of another language, which may be called `top` or `self.items`.
pub fn next_formula_token(first: char, rest: &str) -> (TokenKind, usize) {
    const WORDS: [&str; 5] = ["and", "or", "not", "true", "false"];
    match path_length(rest) {
        Some(length) if let Some(word) = WORDS.iter().find(|word| **word == &rest[..length]) => {
            (TokenKind::Fixed(word), length)
        }
        Some(length) => (TokenKind::Name, length),
        None if rest.starts_with("&&") => (TokenKind::Fixed("and"), 2),
        None if rest.starts_with("||") => (TokenKind::Fixed("or"), 2),
        None if first == '!' && !rest.starts_with("!=") => (TokenKind::Fixed("not"), 1),
        None => next_token(first, rest),
    }
}

fn path_length(text: &str) -> Option<usize> {
    let is_letter = |next: char| next.is_alphanumeric() || next == '_';
    let ends =
        |(at, next): &(usize, char)| !(is_letter(*next) || *next == '.' && text[at + 1..].starts_with(is_letter));
    let starts = text.starts_with(|first: char| first.is_alphabetic() || first == '_');
    starts.then(|| text.char_indices().find(ends).map_or(text.len(), |(at, _)| at))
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
