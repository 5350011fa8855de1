//! Searching, splitting and replacing.

use super::text_of;
use crate::model::*;

trait Pattern {
    // Looks for matches in at most this many bytes.
    fn search(&mut self, bytes: usize);

    // The bytes of some match.
    fn width(&self) -> usize;
}

// Calls a test for each character in at most this many bytes.
pub fn test_letters<F: FnMut(char) -> bool>(test: &mut F, bytes: usize) {
    let mut letters = up_to(bytes);
    while letters > 0 {
        letters -= 1;
        test(any());
    }
}

// `$cost` is that of one byte.
macro_rules! patterns {
    ($([$($generics:tt)*] $ty:ty: |$this:ident| $cost:expr, $width:expr;)*) => {$(
        impl<$($generics)*> Pattern for $ty {
            fn search(&mut $this, bytes: usize) {
                cost(bytes * $cost);
            }

            fn width(&$this) -> usize {
                $width
            }
        }
    )*};
}

patterns! {
    [] char: |self| 1, crate::numbers::width(*self);
    [] &str: |self| 1, len(*self);
    [] &&str: |self| 1, len(**self);
    [] &String: |self| 1, len(*self);
    [] &[char]: |self| larger(1, len(*self)), 1 + up_to(3);
    [const N: usize] [char; N]: |self| larger(1, len(self)), 1 + up_to(3);
    [const N: usize] &[char; N]: |self| larger(1, len(*self)), 1 + up_to(3);
}

impl<F: FnMut(char) -> bool> Pattern for F {
    fn search(&mut self, bytes: usize) {
        test_letters(self, bytes);
    }

    fn width(&self) -> usize {
        1 + up_to(3)
    }
}

// A search for a text first goes through that text.
fn prepare<P: Pattern>(pattern: &P) {
    if is_text::<P>() {
        cost(pattern.width());
    }
}

// No match is shorter.
fn shortest<P: Pattern>(pattern: &P) -> usize {
    if is_text::<P>() { pattern.width() } else { 1 }
}

/// str::contains
fn contains<P: Pattern>(text: &str, mut pattern: P) -> bool {
    prepare(&pattern);
    pattern.search(len(text));
    any()
}

// The bytes before and after the first match, or after and before the last.
fn around<P: Pattern>(text: &str, mut pattern: P) -> Option<(usize, usize)> {
    prepare(&pattern);
    if any() {
        pattern.search(len(text));
        return None;
    }
    let (passed, width) = (up_to(len(text)), pattern.width());
    let rest = len(text) - (passed + width);
    pattern.search(passed + width);
    Some((passed, rest))
}

/// str::find
fn find<P: Pattern>(text: &str, pattern: P) -> Option<usize> {
    Some(around(text, pattern)?.0)
}

/// str::rfind
fn find_last<P: Pattern>(text: &str, pattern: P) -> Option<usize> {
    Some(around(text, pattern)?.1)
}

/// str::split_once
fn split_once<P: Pattern>(text: &str, pattern: P) -> Option<(&str, &str)> {
    let (before, after) = around(text, pattern)?;
    Some((text_of(before), text_of(after)))
}

/// str::rsplit_once
fn split_at_last<P: Pattern>(text: &str, pattern: P) -> Option<(&str, &str)> {
    let (after, before) = split_once(text, pattern)?;
    Some((before, after))
}

/// str::{starts_with, ends_with}
fn is_at_end<P: Pattern>(text: &str, mut pattern: P) -> bool {
    let least = shortest(&pattern);
    pattern.search(if is_text::<P>() { smaller(least, len(text)) } else { 1 });
    (least <= len(text)) & any::<bool>()
}

/// str::{strip_prefix, strip_suffix}
fn strip<P: Pattern>(text: &str, pattern: P) -> Option<&str> {
    let width = pattern.width();
    if is_at_end(text, pattern) { Some(text_of(len(text) - width)) } else { None }
}

/// str::{trim_matches, trim_start_matches, trim_end_matches, trim_left_matches, trim_right_matches}
fn trim<P: Pattern>(text: &str, mut pattern: P) -> &str {
    prepare(&pattern);
    let kept = up_to(len(text));
    // One character at each end may be looked at and kept.
    pattern.search(len(text) - kept + smaller(kept, 2));
    text_of(kept)
}

// An empty pattern matches before each character, and at the end.
/// str::replace
fn replace<P: Pattern>(text: &str, pattern: P, other: &str) -> String {
    let matches = len(text) + 1 - smaller(1, shortest(&pattern));
    replace_first(text, pattern, other, matches)
}

/// str::replacen
fn replace_first<P: Pattern>(text: &str, pattern: P, other: &str, matches: usize) -> String {
    let added = matches * (len(other) - smaller(len(other), shortest(&pattern)));
    contains(text, pattern);
    cost(added);
    text_up_to(len(text) + added)
}

// `inner` has the bytes that are left, and one more for each part that no separator follows. So each part takes more of
// it than its own length.
/// str::{Split, RSplit, SplitN, RSplitN, SplitTerminator, RSplitTerminator, SplitInclusive, Matches, RMatches}
#[derive(Clone)]
struct Split<'a, P> {
    inner: &'a str,
    _pattern: P,
}

/// str::{Lines, SplitWhitespace, SplitAsciiWhitespace}
type Words<'a> = Split<'a, char>;

/// str::{MatchIndices, RMatchIndices}
#[derive(Clone)]
struct MatchIndices<'a, P> {
    inner: Split<'a, P>,
    _end: usize,
}

/// str::{split, rsplit, split_terminator, rsplit_terminator}
fn separated<P: Pattern>(text: &str, pattern: P) -> Split<'_, P> {
    if shortest(&pattern) == 0 {
        return adjoining(text, pattern);
    }
    prepare(&pattern);
    Split { inner: text_of(len(text) + 1), _pattern: pattern }
}

/// str::{split_inclusive, matches, rmatches}
fn adjoining<P: Pattern>(text: &str, pattern: P) -> Split<'_, P> {
    prepare(&pattern);
    Split { inner: text_of(2 * len(text) + 2), _pattern: pattern }
}

/// str::{splitn, rsplitn}
fn separated_up_to<P: Pattern>(text: &str, _: usize, pattern: P) -> Split<'_, P> {
    separated(text, pattern)
}

/// str::{lines, split_whitespace, split_ascii_whitespace}
fn words(text: &str) -> Words<'_> {
    separated(text, ' ')
}

/// str::{match_indices, rmatch_indices}
fn match_indices<P: Pattern>(text: &str, pattern: P) -> MatchIndices<'_, P> {
    MatchIndices { inner: adjoining(text, pattern), _end: len(text) }
}

/// model::{step, step_back}
fn step_parts<'a, P: Pattern>(parts: &mut Split<'a, P>) -> Option<Option<&'a str>> {
    let bytes = len(parts.inner);
    if any() {
        parts._pattern.search(bytes);
        parts.inner = text_of(0);
        return Some(None);
    }
    let rest = up_to(bytes - 1);
    parts._pattern.search(bytes - rest);
    parts.inner = text_of(rest);
    Some(Some(text_up_to(bytes - rest - 1)))
}

/// model::{step, step_back}
fn step_matches<'a, P: Pattern>(matches: &mut MatchIndices<'a, P>) -> Option<Option<(usize, &'a str)>> {
    let Some(found) = step_parts(&mut matches.inner)? else { return Some(None) };
    Some(Some((up_to(matches._end), found)))
}

/// model::remaining
fn remaining_parts<P>(parts: &Split<P>) -> usize {
    up_to(len(parts.inner))
}

/// model::remaining
fn remaining_matches<P>(matches: &MatchIndices<P>) -> usize {
    remaining_parts(&matches.inner)
}
