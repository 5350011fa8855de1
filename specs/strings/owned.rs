//! Making and changing a `String`.

use std::borrow::Cow;
use std::fmt;

use super::iterators::Chars;
use super::text_of;
use crate::model::*;
use crate::numbers::width;
use crate::ranges::limits;

fn set_length(string: &mut String, bytes: usize) {
    overwrite(string, text_of(bytes));
}

fn grow(string: &mut String, bytes: usize) {
    amortised();
    let bytes = len(string) + bytes;
    set_length(string, bytes);
}

/// String::new, Default::default
fn new() -> String {
    empty()
}

/// String::with_capacity
fn with_capacity(_: usize) -> String {
    empty()
}

/// String::capacity
fn capacity(string: &String) -> usize {
    len(string) + any::<usize>()
}

/// String::reserve
fn reserve(_: &mut String, _: usize) {
    amortised();
}

/// String::reserve_exact
fn reserve_exactly(string: &mut String, _: usize) {
    shrink(string);
}

/// String::shrink_to_fit
fn shrink(string: &mut String) {
    cost(len(string));
}

/// ToOwned::to_owned, str::{to_ascii_lowercase, to_ascii_uppercase}
pub fn copy(text: &str) -> String {
    convert(text)
}

/// From::from
fn convert<T: Text>(text: T) -> String {
    cost(len(&text));
    text_of(len(&text))
}

/// From::from
fn from_letter(letter: char) -> String {
    text_of(width(letter))
}

/// From::from, String::into_boxed_str
fn into_box<T: Text>(text: T) -> Box<str> {
    view((convert(text),))
}

/// From::from, str::into_string
fn from_box(text: Box<str>) -> String {
    all(&*text)
}

/// From::from, String::into_bytes
fn into_bytes(string: String) -> Vec<u8> {
    all(&string)
}

/// From::from
fn copy_bytes(text: &str) -> Vec<u8> {
    into_bytes(copy(text))
}

/// string::FromUtf8Error
#[derive(Clone, Debug, PartialEq, Eq)]
struct FromUtf8Error {
    inner: Vec<u8>,
}

impl fmt::Display for FromUtf8Error {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        any::<std::str::Utf8Error>().fmt(formatter)
    }
}

/// String::from_utf8
fn from_bytes(inner: Vec<u8>) -> Result<String, FromUtf8Error> {
    cost(len(&inner));
    if any() { Ok(all(&inner)) } else { Err(FromUtf8Error { inner }) }
}

/// FromUtf8Error::into_bytes
fn rejected_bytes(error: FromUtf8Error) -> Vec<u8> {
    error.inner
}

/// FromUtf8Error::utf8_error
fn reason<E>(_: &FromUtf8Error) -> E {
    any()
}

/// ToOwned::clone_into
fn copy_into(text: &str, target: &mut String) {
    *target = copy(text);
}

/// String::from_utf8_unchecked
fn from_trusted_bytes(bytes: Vec<u8>) -> String {
    all(&bytes)
}

// A wrong byte is replaced by a character of three.
/// String::from_utf8_lossy
fn from_any_bytes(bytes: &[u8]) -> Cow<'_, str> {
    cost(len(bytes));
    if any() { Cow::Borrowed(all(bytes)) } else { Cow::Owned(text_up_to(3 * len(bytes))) }
}

/// String::from_utf16_lossy
fn from_any_units(units: &[u16]) -> String {
    cost(len(units));
    text_up_to(3 * len(units))
}

/// String::from_utf16
fn from_units<E>(units: &[u16]) -> Result<String, E> {
    let string = from_any_units(units);
    if any() { Ok(string) } else { Err(any()) }
}

/// String::push, model::add_item
fn push(string: &mut String, letter: char) {
    grow(string, width(letter));
}

/// model::add_item
fn push_borrowed(string: &mut String, letter: &char) {
    push(string, *letter);
}

/// String::push_str, AddAssign::add_assign, model::add_item
fn push_text<T: Text>(string: &mut String, text: T) {
    cost(len(&text));
    grow(string, len(&text));
}

/// model::add_item
fn push_cow(string: &mut String, text: Cow<str>) {
    push_text(string, &*text);
}

/// Add::add
fn concatenate(mut string: String, text: &str) -> String {
    push_text(&mut string, text);
    string
}

/// String::insert
fn insert(string: &mut String, index: usize, letter: char) {
    cost(len(string) - index);
    push(string, letter);
}

/// String::insert_str
fn insert_text(string: &mut String, index: usize, text: &str) {
    cost(len(string) - index);
    push_text(string, text);
}

/// String::pop
fn pop(string: &mut String) -> Option<char> {
    if len(string) == 0 {
        return None;
    }
    let kept = up_to(len(string) - 1);
    set_length(string, kept);
    Some(any())
}

/// String::remove
fn remove(string: &mut String, index: usize) -> char {
    let moved = up_to(len(string) - index - 1);
    cost(moved);
    set_length(string, index + moved);
    any()
}

/// String::clear
fn clear(string: &mut String) {
    set_length(string, 0);
}

/// String::truncate
fn truncate(string: &mut String, bytes: usize) {
    let kept = smaller(len(string), bytes);
    set_length(string, kept);
}

/// String::split_off
fn split_off(string: &mut String, at: usize) -> String {
    let moved = len(string) - at;
    cost(moved);
    set_length(string, at);
    text_of(moved)
}

/// String::retain
fn retain<F: FnMut(char) -> bool>(string: &mut String, mut test: F) {
    super::patterns::test_letters(&mut test, len(string));
    let kept = up_to(len(string));
    set_length(string, kept);
}

/// String::drain
fn drain<R>(string: &mut String, range: R) -> Chars<'_> {
    let (start, end) = limits(range, len(string));
    let moved = len(string) - end;
    cost(moved);
    set_length(string, start + moved);
    Chars { inner: text_of(end - start) }
}

/// String::replace_range
fn replace_range<R>(string: &mut String, range: R, text: &str) {
    drain(string, range);
    push_text(string, text);
}
