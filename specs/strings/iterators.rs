//! Iterators over the characters and bytes of a text.

use super::text_of;
use crate::iterators::{Items, items};
use crate::model::*;

/// str::Chars, string::Drain
#[derive(Clone)]
pub struct Chars<'a> {
    pub inner: &'a str,
}

/// str::CharIndices
#[derive(Clone)]
struct CharIndices<'a> {
    inner: &'a str,
    _start: usize,
}

/// str::Bytes
type Bytes = Items<u8>;

/// str::EncodeUtf16
type Units = Items<u16>;

/// char::{ToLowercase, ToUppercase}
#[derive(Clone)]
struct Cased {
    inner: Vec<char>,
}

/// str::chars
fn chars(inner: &str) -> Chars<'_> {
    Chars { inner }
}

/// str::char_indices
fn char_indices(inner: &str) -> CharIndices<'_> {
    CharIndices { inner, _start: 0 }
}

/// str::bytes
fn bytes(text: &str) -> Bytes {
    items(all(text))
}

/// str::encode_utf16
fn units(text: &str) -> Units {
    items(part(text, up_to(len(text))))
}

/// char::{to_lowercase, to_uppercase}
fn change_case(_: char) -> Cased {
    Cased { inner: text_of(1 + up_to(2)) }
}

// Takes a character off either end. It has at least one byte.
fn shorten(text: &mut &str) {
    *text = text_up_to(len(*text) - 1);
}

/// model::{step, step_back}
pub fn step_chars(chars: &mut Chars) -> Option<Option<char>> {
    if len(chars.inner) == 0 {
        return Some(None);
    }
    shorten(&mut chars.inner);
    Some(Some(any()))
}

/// model::step
fn step_indices(chars: &mut CharIndices) -> Option<Option<(usize, char)>> {
    let (start, bytes) = (chars._start, len(chars.inner));
    if bytes == 0 {
        return Some(None);
    }
    shorten(&mut chars.inner);
    chars._start = start + bytes - len(chars.inner);
    Some(Some((start, any())))
}

/// model::step_back
fn step_indices_back(chars: &mut CharIndices) -> Option<Option<(usize, char)>> {
    if len(chars.inner) == 0 {
        return Some(None);
    }
    shorten(&mut chars.inner);
    Some(Some((chars._start + len(chars.inner), any())))
}

/// model::{step, step_back}
fn step_cased(cased: &mut Cased) -> Option<Option<char>> {
    Some(if len(&cased.inner) > 0 { Some(take(&mut cased.inner)) } else { None })
}

/// model::advance
fn advance_chars(chars: &mut Chars, count: usize) {
    let passed = smaller(count, len(chars.inner));
    cost(passed);
    chars.inner = text_up_to(len(chars.inner) - passed);
}

/// model::remaining
fn remaining_chars(chars: &Chars) -> usize {
    up_to(len(chars.inner))
}

/// model::remaining
fn remaining_indices(chars: &CharIndices) -> usize {
    up_to(len(chars.inner))
}

/// model::remaining
fn remaining_cased(cased: &Cased) -> usize {
    len(&cased.inner)
}

/// Chars::as_str
fn rest<'a>(chars: &Chars<'a>) -> &'a str {
    chars.inner
}

/// CharIndices::as_str
fn rest_of_indices<'a>(chars: &CharIndices<'a>) -> &'a str {
    chars.inner
}

/// CharIndices::offset
fn offset(chars: &CharIndices) -> usize {
    chars._start
}

/// Display::fmt
fn show_cased(_: &Cased, formatter: &mut crate::formatting::Formatter) -> std::fmt::Result {
    crate::formatting::emit(formatter, 12)
}
