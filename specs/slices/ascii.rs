//! Bytes that are taken for ASCII.

use crate::model::*;

/// slice::is_ascii
fn is_ascii(bytes: &[u8]) -> bool {
    cost(len(bytes));
    any()
}

/// slice::eq_ignore_ascii_case
fn equal_but_for_case(left: &[u8], right: &[u8]) -> bool {
    cost(smaller(len(left), len(right)));
    any()
}

// The bytes come from a text, of which no greatest one is known.
/// slice::{to_ascii_lowercase, to_ascii_uppercase}
fn change_case(bytes: &[u8]) -> Vec<u8> {
    cost(2 * len(bytes));
    part::<String, _>(&empty(), len(bytes))
}

/// slice::{make_ascii_lowercase, make_ascii_uppercase}
fn change_case_in_place(bytes: &mut [u8]) {
    let changed = change_case(bytes);
    super::replace(bytes, changed);
}

/// slice::{trim_ascii, trim_ascii_start, trim_ascii_end}
fn trim(bytes: &[u8]) -> &[u8] {
    let kept = up_to(len(bytes));
    cost(len(bytes) - kept);
    part(bytes, kept)
}
