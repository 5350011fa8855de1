//! Finds the places of a function in its source file. MIR has spans of its parts, but none of its name or its comments.

use super::graph::Spans;
use super::mir::Location;
use crate::base::diagnostic::{SourceText, Span};

pub struct FunctionSpans<'a> {
    source: &'a SourceText,
    name: Span,
}

impl<'a> FunctionSpans<'a> {
    /// `signature` is the first place in it that MIR knows: a parameter, or the result. A macro may have `$name`.
    pub fn new(source: &'a SourceText, signature: &Location, name: &str) -> FunctionSpans<'a> {
        let start = source.offset(signature.start);
        let is_word = |it: char| it.is_alphanumeric() || it == '_' || it == '$' || it == '#';
        let named = source.text[..start].rmatch_indices("fn").take(8).filter_map(|(at, _)| {
            let after = source.text[at + 2..].strip_prefix(char::is_whitespace)?.trim_start();
            let word = &after[..after.find(|it| !is_word(it)).unwrap_or(after.len())];
            let first = source.text.len() - after.len();
            (word.trim_start_matches("r#") == name || word.starts_with('$'))
                .then(|| Span::new(first..first + word.len()))
        });
        FunctionSpans { source, name: named.into_iter().next().unwrap_or(Span::new(start..start)) }
    }

    /// From the start of its first line to the place where it returns, which is its closing brace.
    pub fn whole(&self, returns: &[Location], file: &str) -> Span {
        let returns = returns.iter().filter(|it| *it.file == *file);
        let end = returns.map(|it| self.source.offset(it.end)).chain([self.name.end as usize]).max();
        let start = self.source.text[..self.name.start as usize].rfind('\n').map_or(0, |at| at + 1);
        Span::new(start..end.unwrap_or(start))
    }
}

impl Spans for FunctionSpans<'_> {
    fn name(&self) -> Span {
        self.name
    }

    fn of(&self, location: &Location) -> Span {
        let (start, end) = (self.source.offset(location.start), self.source.offset(location.end));
        if location.start.0 == 0 { self.name } else { Span::new(start..end.max(start)) }
    }

    fn contract(&self, text: &str) -> Span {
        let before = &self.source.text[..self.name.start as usize];
        let is_whole = |at: &usize| {
            let (line, rest) = (before[..*at].rsplit('\n').next().unwrap_or_default(), &before[at + text.len()..]);
            line.contains("impadt:") && rest.trim_start_matches([' ', '\t']).starts_with(['\r', '\n', '"', '*'])
        };
        let found = before.rmatch_indices(text).map(|(at, _)| at).find(is_whole).filter(|_| !text.is_empty());
        found.map_or(self.name, |at| Span::new(at..at + text.len()))
    }
}
