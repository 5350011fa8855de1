//! Escaped texts and bytes.

use std::fmt;

use super::iterators::Chars;
use crate::formatting::{Formatter, emit};
use crate::model::*;

/// str::{EscapeDebug, EscapeDefault, EscapeUnicode}, char::{EscapeDebug, EscapeDefault, EscapeUnicode}
#[derive(Clone)]
struct Escaped<'a> {
    inner: Chars<'a>,
}

/// ascii::EscapeDefault, slice::EscapeAscii
#[derive(Clone)]
struct EscapedBytes<'a> {
    inner: &'a [u8],
}

// One byte may become `\u{7f}`.
/// str::{escape_debug, escape_default, escape_unicode}
fn escape_text(text: &str) -> Escaped<'_> {
    Escaped { inner: Chars { inner: text_up_to(6 * len(text)) } }
}

// As in `\u{10ffff}`.
/// char::{escape_debug, escape_default, escape_unicode}
fn escape_letter<'a>(_: char) -> Escaped<'a> {
    Escaped { inner: Chars { inner: text_up_to(10) } }
}

/// slice::escape_ascii
fn escape_bytes(bytes: &[u8]) -> EscapedBytes<'_> {
    EscapedBytes { inner: text_up_to(4 * len(bytes)) }
}

/// ascii::escape_default, int::escape_ascii
fn escape_byte<'a>(_: u8) -> EscapedBytes<'a> {
    EscapedBytes { inner: text_up_to(4) }
}

/// model::step
fn step_letters(escaped: &mut Escaped) -> Option<Option<char>> {
    super::iterators::step_chars(&mut escaped.inner)
}

/// model::{step, step_back}
fn step_bytes(escaped: &mut EscapedBytes) -> Option<Option<u8>> {
    if len(escaped.inner) == 0 {
        return Some(None);
    }
    escaped.inner = part(escaped.inner, len(escaped.inner) - 1);
    Some(Some(any()))
}

/// Display::fmt
fn show_letters(escaped: &Escaped, formatter: &mut Formatter) -> fmt::Result {
    cost(len(escaped.inner.inner));
    emit(formatter, len(escaped.inner.inner))
}

/// Display::fmt
fn show_bytes(escaped: &EscapedBytes, formatter: &mut Formatter) -> fmt::Result {
    cost(len(escaped.inner));
    emit(formatter, len(escaped.inner))
}
