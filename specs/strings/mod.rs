//! `str` and `String`. Of a text only its length in bytes is known.

mod escapes;
mod iterators;
mod owned;
mod patterns;

use std::str::FromStr;

use crate::model::*;
use crate::ranges::limits;

// A text of exactly this many bytes.
fn text_of<T>(bytes: usize) -> T {
    part::<String, T>(&empty(), bytes)
}

/// str::len, String::len
fn length<T: ?Sized>(text: &T) -> usize {
    len(text)
}

/// str::is_empty, String::is_empty
fn is_empty<T: ?Sized>(text: &T) -> bool {
    len(text) == 0
}

/// Deref::deref, String::as_str, AsRef::as_ref, Borrow::borrow
fn as_str(string: &String) -> &str {
    view(string)
}

/// DerefMut::deref_mut, String::as_mut_str
fn as_mut_str(string: &mut String) -> &mut str {
    view(string)
}

/// AsRef::as_ref
fn itself(text: &str) -> &str {
    text
}

/// str::as_bytes, String::as_bytes, AsRef::as_ref
fn as_bytes<T: Text + Collection + ?Sized>(text: &T) -> &[u8] {
    all(text)
}

/// Default::default
fn nothing<'a>() -> &'a str {
    text_of(0)
}

/// str::is_char_boundary
fn is_boundary(text: &str, index: usize) -> bool {
    (index <= len(text)) & any::<bool>()
}

/// Index::index, str::get_unchecked
fn index<T: Text + Collection + ?Sized, R>(text: &T, range: R) -> &str {
    let (start, end) = limits(range, len(text));
    text_of(end - start)
}

/// IndexMut::index_mut, str::get_unchecked_mut
fn index_mut<T: Text + Collection + ?Sized, R>(text: &mut T, range: R) -> &mut str {
    let (start, end) = limits(range, len(text));
    lend_slice(text, end - start)
}

/// str::get
fn get<R>(text: &str, range: R) -> Option<&str> {
    if any() { Some(index(text, range)) } else { None }
}

/// str::get_mut
fn get_mut<R>(text: &mut str, range: R) -> Option<&mut str> {
    if any() { Some(index_mut(text, range)) } else { None }
}

/// str::split_at
fn split_at(text: &str, middle: usize) -> (&str, &str) {
    (text_of(middle), text_of(len(text) - middle))
}

/// str::split_at_checked
fn split_at_checked(text: &str, middle: usize) -> Option<(&str, &str)> {
    if any() { Some(split_at(text, middle)) } else { None }
}

/// str::{trim, trim_start, trim_end, trim_left, trim_right, trim_ascii, trim_ascii_start, trim_ascii_end}
fn trim(text: &str) -> &str {
    let kept = up_to(len(text));
    cost(len(text) - kept);
    text_of(kept)
}

/// str::is_ascii
fn is_ascii(text: &str) -> bool {
    cost(len(text));
    any()
}

/// str::eq_ignore_ascii_case
fn equal_but_for_case(left: &str, right: &str) -> bool {
    cost(smaller(len(left), len(right)));
    any()
}

/// str::{make_ascii_lowercase, make_ascii_uppercase}
fn change_case_in_place(text: &mut str) {
    cost(len(text));
    escape(text);
}

/// str::{to_lowercase, to_uppercase}
fn change_case(text: &str) -> String {
    cost(len(text));
    text_up_to(3 * len(text))
}

/// str::repeat
fn repeat(text: &str, times: usize) -> String {
    cost(len(text) * times);
    text_of(len(text) * times)
}

/// str::parse
fn parse<T: FromStr<Err = E>, E>(text: &str) -> Result<T, E> {
    T::from_str(text)
}

/// FromStr::from_str
fn read_number<T: Number, E>(text: &str) -> Result<T, E> {
    cost(len(text));
    any()
}

/// FromStr::from_str
fn read_float<T: Float, E>(text: &str) -> Result<T, E> {
    read_number(text)
}

/// FromStr::from_str
fn read_string<E>(text: &str) -> Result<String, E> {
    Ok(owned::copy(text))
}

/// str::from_utf8
fn checked<E>(bytes: &[u8]) -> Result<&str, E> {
    cost(len(bytes));
    if any() { Ok(all(bytes)) } else { Err(any()) }
}

/// str::from_utf8_unchecked
fn unchecked(bytes: &[u8]) -> &str {
    all(bytes)
}

/// char::encode_utf8
fn encode(letter: char, buffer: &mut [u8]) -> &mut str {
    escape(buffer);
    let text: &mut str = any();
    overwrite(view::<_, &mut String>(&mut *text), text_of(crate::numbers::width(letter)));
    text
}
