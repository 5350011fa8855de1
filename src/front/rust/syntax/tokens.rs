//! Rust's tokens, and a cursor over them. Any text has tokens.

use crate::base::name::Name;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Word,
    Lifetime,
    Number,
    /// A string literal of any kind, with its quotes.
    Text,
    Character,
    /// One character, or `::` or `->`.
    Symbol,
    /// The text of a doc comment.
    Doc,
    /// What follows `//`.
    Comment,
    End,
}

#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
}

fn run(text: &str, belongs: impl Fn(char) -> bool) -> usize {
    text.find(|next| !belongs(next)).unwrap_or(text.len())
}

fn word_length(text: &str) -> usize {
    run(text, |next| next == '_' || next.is_ascii_alphanumeric() || !next.is_ascii() && !next.is_whitespace())
}

/// The length of a literal that starts with `quote`.
fn quoted_length(text: &str, quote: u8) -> usize {
    let mut bytes = text.bytes().enumerate().skip(1);
    while let Some((at, byte)) = bytes.next() {
        match byte {
            b'\\' => drop(bytes.next()),
            _ if byte == quote => return at + 1,
            _ => {}
        }
    }
    text.len()
}

fn block_comment_length(text: &str) -> usize {
    let (bytes, mut at, mut depth) = (text.as_bytes(), 2, 1);
    while depth > 0 && at < bytes.len() {
        match &bytes[at..] {
            [b'/', b'*', ..] => (at, depth) = (at + 2, depth + 1),
            [b'*', b'/', ..] => (at, depth) = (at + 2, depth - 1),
            _ => at += 1,
        }
    }
    at
}

/// A word, or a literal that starts with a prefix such as `b` or `r#`.
fn word_or_literal(text: &str) -> (Kind, usize) {
    let length = word_length(text);
    let (word, rest) = text.split_at(length);
    let hashes = run(rest, |next| next == '#');
    match word {
        "r" | "br" | "cr" if rest[hashes..].starts_with('"') => {
            let (inside, close) = (length + hashes + 1, format!("\"{}", &rest[..hashes]));
            (Kind::Text, text[inside..].find(&close).map_or(text.len(), |end| inside + end + close.len()))
        }
        "r" if hashes == 1 => (Kind::Word, 2 + word_length(&rest[1..])),
        "b" | "c" if rest.starts_with('"') => (Kind::Text, 1 + quoted_length(rest, b'"')),
        "b" if rest.starts_with('\'') => (Kind::Character, 1 + quoted_length(rest, b'\'')),
        _ => (Kind::Word, length),
    }
}

fn number_length(text: &str, is_field: bool) -> usize {
    let mut length = word_length(text);
    let continues = |at: usize, marks: &[char]| {
        text[at..].strip_prefix(marks).is_some_and(|rest| rest.starts_with(|next: char| next.is_ascii_digit()))
    };
    if !is_field && continues(length, &['.']) {
        length += 1 + word_length(&text[length + 1..]);
    }
    if text[..length].ends_with(['e', 'E']) && !text.starts_with("0x") && continues(length, &['+', '-']) {
        length += 1 + word_length(&text[length + 1..]);
    }
    length
}

pub fn tokens(text: &str) -> Vec<Token<'_>> {
    let (mut found, mut rest): (Vec<Token>, &str) = (Vec::with_capacity(32), text.trim_start());
    while let Some(first) = rest.chars().next() {
        let (kind, length) = match first {
            '/' if rest.starts_with("//") => (Kind::Comment, rest.find('\n').unwrap_or(rest.len())),
            '/' if rest.starts_with("/*") => (Kind::Comment, block_comment_length(rest)),
            '"' => (Kind::Text, quoted_length(rest, b'"')),
            '\'' if rest[1..].starts_with('\\') || rest.chars().nth(2) == Some('\'') => {
                (Kind::Character, quoted_length(rest, b'\''))
            }
            '\'' => (Kind::Lifetime, 1 + word_length(&rest[1..])),
            '0'..='9' => (Kind::Number, number_length(rest, found.last().is_some_and(|last| last.text == "."))),
            _ if word_length(rest) > 0 => word_or_literal(rest),
            _ if rest.starts_with("::") || rest.starts_with("->") => (Kind::Symbol, 2),
            _ => (Kind::Symbol, first.len_utf8()),
        };
        let whole = &rest[..length];
        let doc = whole.strip_prefix("///").filter(|doc| !doc.starts_with('/'));
        found.push(match doc.or_else(|| whole.strip_prefix("/**")?.strip_suffix("*/")) {
            Some(text) if kind == Kind::Comment => Token { kind: Kind::Doc, text },
            _ => Token { kind, text: whole },
        });
        rest = rest[length..].trim_start();
    }
    found
}

/// The bytes that a string or character literal stands for.
pub fn literal_bytes(literal: &str) -> Option<Vec<u8>> {
    let open = literal.find(['"', '\''])?;
    let inside = literal.trim_end_matches('#').get(open + 1..)?.strip_suffix(['"', '\''])?;
    if literal[..open].contains('r') {
        return Some(inside.into());
    }
    let (mut bytes, mut rest) = (Vec::new(), inside);
    while let Some((plain, escape)) = rest.split_once('\\') {
        bytes.extend(plain.bytes());
        let (letter, after) = escape.split_at_checked(1)?;
        rest = after;
        match letter {
            "x" => {
                bytes.push(u8::from_str_radix(after.get(..2)?, 16).ok()?);
                rest = &after[2..];
            }
            "u" => {
                let (digits, after) = after.strip_prefix('{')?.split_once('}')?;
                bytes.extend(char::from_u32(u32::from_str_radix(digits, 16).ok()?)?.to_string().bytes());
                rest = after;
            }
            "\n" => rest = after.trim_start(),
            _ => bytes.push(*b"\n\r\t\0\\'\"".get("nrt0\\'\"".find(letter)?)?),
        }
    }
    bytes.extend(rest.bytes());
    Some(bytes)
}

/// Deeper types and blocks are not read.
const DEEPEST: usize = 200;

#[derive(Clone)]
pub struct Cursor<'a> {
    tokens: &'a [Token<'a>],
    depth: usize,
    /// Whether it reads Rust, and not MIR.
    pub(super) is_source: bool,
}

impl<'a> Cursor<'a> {
    pub fn in_source(tokens: &'a [Token<'a>]) -> Cursor<'a> {
        Cursor { tokens, depth: 0, is_source: true }
    }

    pub fn in_mir(tokens: &'a [Token<'a>]) -> Cursor<'a> {
        Cursor { tokens, depth: 0, is_source: false }
    }

    pub fn ahead(&self, distance: usize) -> Token<'a> {
        self.tokens.get(distance).copied().unwrap_or(Token { kind: Kind::End, text: "" })
    }

    /// The text of a coming word or symbol; empty for other tokens.
    pub fn mark(&self, distance: usize) -> &'a str {
        let token = self.ahead(distance);
        if matches!(token.kind, Kind::Word | Kind::Symbol) { token.text } else { "" }
    }

    pub fn is_done(&self) -> bool {
        self.tokens.is_empty()
    }

    pub fn advance(&mut self) -> Token<'a> {
        let token = self.ahead(0);
        self.tokens = self.tokens.get(1..).unwrap_or_default();
        token
    }

    pub fn eat(&mut self, mark: &str) -> bool {
        self.expect(mark).is_some()
    }

    pub fn expect(&mut self, mark: &str) -> Option<()> {
        (self.mark(0) == mark).then(|| self.advance()).map(drop)
    }

    pub fn take(&mut self, kind: Kind) -> Option<&'a str> {
        (self.ahead(0).kind == kind).then(|| self.advance().text)
    }

    pub fn name(&mut self) -> Option<Name> {
        self.take(Kind::Word).map(|word| word.trim_start_matches("r#").into())
    }

    pub fn count(&mut self) -> Option<usize> {
        self.take(Kind::Number)?.parse().ok()
    }

    /// Passes one token, or a whole bracket, and gives what is inside that.
    pub fn tree(&mut self) -> Cursor<'a> {
        let (start, mut open) = (self.tokens, 0);
        loop {
            match self.mark(0) {
                "(" | "[" | "{" => open += 1,
                ")" | "]" | "}" => open -= 1,
                _ => {}
            }
            self.advance();
            if open <= 0 || self.is_done() {
                let end = (start.len() - self.tokens.len()).saturating_sub(1);
                return Cursor { tokens: start.get(1..end).unwrap_or_default(), depth: self.depth + 1, ..*self };
            }
        }
    }

    /// Passes whole trees up to one of these marks, and gives them.
    pub fn until(&mut self, marks: &[&str]) -> Cursor<'a> {
        let start = self.clone();
        while !self.is_done() && !marks.contains(&self.mark(0)) {
            self.tree();
        }
        start.up_to(self)
    }

    pub fn up_to(&self, later: &Cursor<'a>) -> Cursor<'a> {
        Cursor { tokens: &self.tokens[..self.tokens.len() - later.tokens.len()], ..*self }
    }

    /// Where the coming tokens lie in memory.
    pub fn addresses(&self) -> std::ops::Range<usize> {
        let all = self.tokens.as_ptr_range();
        all.start.addr()..all.end.addr()
    }

    /// The coming tokens as one line.
    pub fn text(&self) -> String {
        let mut text = String::new();
        for token in self.tokens {
            let is_joined = token.kind == Kind::Word && text.ends_with(|last: char| last.is_alphanumeric());
            text.extend([if is_joined { " " } else { "" }, token.text]);
        }
        text
    }

    pub fn is_too_deep(&self) -> bool {
        self.depth >= DEEPEST
    }

    pub fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        self.depth += 1;
        let found = if self.is_too_deep() { None } else { read(self) };
        self.depth -= 1;
        found
    }

    /// Items between commas, up to and past `close`.
    pub fn list<T>(&mut self, close: &str, mut item: impl FnMut(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        let mut items = Vec::new();
        while !self.eat(close) {
            items.push(item(self)?);
            (self.eat(",") || self.mark(0) == close).then_some(())?;
        }
        Some(items)
    }
}
