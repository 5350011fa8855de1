//! Parses s-expressions.

use super::{Read, malformed, past_limit};
use crate::base::diagnostic::Span;
use crate::base::limits::{CONSTANT_BITS, NESTING};

/// Depth of nested lists. The rest of the language's own limit is left for the `match`es around a term.
pub const DEEPEST: usize = NESTING / 2;

pub struct Sexp<'t> {
    pub span: Span,
    kind: Kind<'t>,
}

enum Kind<'t> {
    Bare(&'t str),
    /// Written between bars, and so neither a number nor a keyword.
    Quoted(&'t str),
    List(Vec<Sexp<'t>>),
}

impl<'t> Sexp<'t> {
    pub fn name(&self) -> Option<&'t str> {
        match self.kind {
            Kind::Bare(name) | Kind::Quoted(name) => Some(name),
            Kind::List(_) => None,
        }
    }

    pub fn list(&self) -> Option<&[Sexp<'t>]> {
        if let Kind::List(parts) = &self.kind { Some(parts) } else { None }
    }

    pub fn keyword(&self) -> Option<&'t str> {
        if let Kind::Bare(word) = self.kind { word.strip_prefix(':') } else { None }
    }

    /// The text of an integer literal, with its sign if it has one.
    pub fn integer(&self) -> Read<Option<&'t str>> {
        let Kind::Bare(text) = self.kind else { return Ok(None) };
        let (digits, most) = (text.strip_prefix('-').unwrap_or(text), CONSTANT_BITS * 3 / 10);
        if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
            return Ok(None);
        }
        if digits.len() > most {
            return Err(past_limit(self.span, format!("this has more than {most} digits")));
        }
        Ok(Some(text))
    }

    /// The head and arguments of `(f a b)`; a lone name has none.
    pub fn application(&self) -> Read<(&'t str, &[Sexp<'t>])> {
        let (head, arguments) = self.list().and_then(<[Sexp]>::split_first).unwrap_or((self, &[]));
        Ok((head.name().ok_or_else(|| malformed(head.span, "expected a name"))?, arguments))
    }
}

pub fn parse(text: &str) -> Read<Vec<Sexp<'_>>> {
    // The finished parts of all open lists; and for each of those, where it opened and its first part.
    let (mut parts, mut open): (Vec<Sexp>, Vec<(usize, usize)>) = (Vec::new(), Vec::new());
    let mut at = if text.starts_with('\u{feff}') { '\u{feff}'.len_utf8() } else { 0 };
    while let Some(first) = text.as_bytes().get(at).copied() {
        let (start, here) = (at, Span::new(at..at + 1));
        let until = |ends: &dyn Fn(u8) -> bool| Some(start + 1 + text.bytes().skip(start + 1).position(ends)?);
        at += 1;
        match first {
            _ if first.is_ascii_whitespace() => {}
            b';' => at = until(&|byte| byte == b'\n' || byte == b'\r').unwrap_or(text.len()),
            b'(' if open.len() == DEEPEST => {
                return Err(past_limit(here, format!("this is nested more than {DEEPEST} levels deep")));
            }
            b'(' => open.push((start, parts.len())),
            b')' => {
                let (opened, first) = open.pop().ok_or_else(|| malformed(here, "this `)` closes nothing"))?;
                let kind = Kind::List(parts.split_off(first));
                parts.push(Sexp { span: Span::new(opened..at), kind });
            }
            b'|' | b'"' => {
                let unclosed = || malformed(here, format!("this `{}` is never closed", char::from(first)));
                at = until(&|byte| byte == first).ok_or_else(unclosed)? + 1;
                parts.push(Sexp { span: Span::new(start..at), kind: Kind::Quoted(&text[start + 1..at - 1]) });
            }
            _ => {
                at = until(&|byte| byte.is_ascii_whitespace() || b"();|".contains(&byte)).unwrap_or(text.len());
                parts.push(Sexp { span: Span::new(start..at), kind: Kind::Bare(&text[start..at]) });
            }
        }
    }
    match open.first() {
        Some((opened, _)) => Err(malformed(Span::new(*opened..opened + 1), "this `(` is never closed")),
        None => Ok(parts),
    }
}
