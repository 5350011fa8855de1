//! `str` and `String`.

use std::borrow::{Borrow, Cow};

fn tick(_: usize) {}

// It costs nothing if the specs and the real library both keep to the limit.
fn at_most(value: usize, limit: usize) {
    tick(value.saturating_sub(limit));
}

// There is a bound only if the specs imply each claim, and it holds only if the real library bears it out.
macro_rules! claim {
    ($($holds:expr),*) => { $(if !$holds { loop { tick(1) } })* };
}

fn is_space(letter: char) -> bool {
    tick(1);
    letter == ' '
}

// bound: 0
pub fn views(mut string: String) {
    let bytes = string.len();
    claim!(string.as_str().len() == bytes, string.as_mut_str().len() == bytes, string.as_bytes().len() == bytes);
    claim!(string.is_empty() == (bytes == 0), string.as_str().is_empty() == (bytes == 0), string.capacity() >= bytes);
    claim!(AsRef::<str>::as_ref(&string).len() == bytes, Borrow::<str>::borrow(&string).len() == bytes);
    claim!(string.as_str().as_bytes().len() == bytes, !string.is_char_boundary(bytes + 1));
    string.make_ascii_lowercase();
    string[..].make_ascii_uppercase();
    claim!(string.len() == bytes);
    let _ = (string.is_ascii(), string.eq_ignore_ascii_case("a"));
}

// bound: 0
pub fn copies(text: &str) {
    let bytes = text.len();
    claim!(text.to_string().len() == bytes, text.to_owned().len() == bytes, String::from(text).len() == bytes);
    claim!(text.to_ascii_lowercase().len() == bytes, text.to_ascii_uppercase().len() == bytes);
    claim!(Box::<str>::from(text).into_string().len() == bytes, text.to_owned().into_boxed_str().len() == bytes);
    claim!(
        Vec::from(text).len() == bytes,
        text.to_owned().into_bytes().len() == bytes,
        text.repeat(3).len() == 3 * bytes
    );
    claim!(String::from('a').len() == 1);
    at_most('é'.to_string().len(), 4);
    at_most('é'.encode_utf8(&mut [0; 4]).len(), 4);
}

// bound: 0
pub fn cases(text: &str) {
    at_most(text.to_lowercase().len(), 3 * text.len());
    at_most(text.to_uppercase().len(), 3 * text.len());
    at_most("ΐ".to_uppercase().len(), 6);
    at_most('ΐ'.to_uppercase().len(), 3);
    at_most('İ'.to_lowercase().to_string().len(), 12);
}

// bound: 3
pub fn longer_letter() {
    for _ in 'ΐ'.to_uppercase() {
        tick(1);
    }
}

// bound: 0
pub fn slices(text: &str, at: usize) {
    claim!(text.get(at..).is_none_or(|rest| rest.len() + at == text.len()));
    claim!(text.split_at_checked(at).is_none_or(|(front, _)| front.len() == at));
    claim!(text[..at].len() == at, text[at..].len() + at == text.len(), text.split_at(at).1.len() + at == text.len());
}

// bound: 0
pub fn trimmed(text: &str) {
    let shorter = text.trim().trim_start().trim_end().trim_left().trim_right();
    let shortest = shorter.trim_ascii().trim_ascii_start().trim_ascii_end();
    at_most(shortest.trim_matches('a').trim_start_matches("ab").trim_end_matches(['a', 'b']).len(), text.len());
}

// bounded
pub fn trimmed_by_test(text: &str) {
    text.trim_matches(is_space);
}

// bound: 0
pub fn parsed(text: &str) {
    let _ = (text.parse::<i32>(), text.parse::<f64>(), text.parse::<bool>(), text.parse::<char>());
    claim!(text.parse::<String>().unwrap().len() == text.len());
}

// bounded
pub fn decoded(bytes: Vec<u8>) {
    let count = bytes.len();
    match std::str::from_utf8(&bytes) {
        Ok(text) => claim!(text.len() == count),
        Err(error) => drop((error.valid_up_to(), error.error_len())),
    }
    at_most(String::from_utf8_lossy(&bytes).len(), 3 * count);
    claim!(String::from_utf8(bytes).ok().is_none_or(|text| text.len() == count));
}

// bound: 0
pub fn grown(text: &str, letter: char) {
    let mut string = String::with_capacity(9) + text;
    string.reserve(1);
    string.reserve_exact(1);
    string.shrink_to_fit();
    string.push('a');
    string.push_str(text);
    string += "bc";
    string.insert(0, 'd');
    string.insert_str(1, text);
    claim!(string.len() == 3 * text.len() + 4);
    string.clear();
    string.push(letter);
    claim!(String::new().is_empty());
    at_most(1, string.len());
    at_most(string.len(), 4);
}

// bound: 0
pub fn shrunk(mut string: String, at: usize) {
    let bytes = string.len();
    claim!(string.pop().is_some() == (bytes > 0));
    string.truncate(at);
    at_most(string.len(), at);
    at_most(string.len(), bytes);
    let bytes = string.len();
    string.remove(0);
    at_most(string.len() + 1, bytes);
}

// bound: 0
pub fn cut(mut string: String, at: usize) {
    let bytes = string.len();
    claim!(string.split_off(at).len() + at == bytes, string.len() == at);
    string.replace_range(..at, "abc");
    string.drain(1..);
    claim!(string.len() == 1);
}

// bound: len(string)
pub fn retained(mut string: String) {
    string.retain(is_space);
}

// bounded
pub fn collected(text: &str) {
    let mut string: String = text.chars().collect();
    string.extend(['a'].iter());
    string.extend([text]);
    string.extend([text.to_owned()]);
    string.extend([Cow::from(text)]);
    tick(string.len());
}

// bound: len(text)
pub fn letters(text: &str) {
    for _ in text.chars() {
        tick(1);
    }
}

// bound: len(text)
pub fn counted_backwards(text: &str) {
    tick(text.chars().rev().count());
}

// bound: len(text)
pub fn bytes(text: &str) {
    claim!(text.bytes().len() == text.len());
    tick(text.encode_utf16().count());
}

// bounded
pub fn rests(text: &str, skipped: usize) {
    let (mut letters, mut indices) = (text.chars(), text.char_indices());
    if letters.nth(skipped).is_some() {
        at_most(letters.as_str().len() + 1, text.len());
    }
    claim!(indices.next().is_some() == !text.is_empty());
    tick((indices.offset() + indices.as_str().len()).abs_diff(text.len()));
    if let Some((at, _)) = indices.next_back() {
        at_most(at + 1, text.len());
    }
    let _ = (letters.size_hint(), indices.size_hint(), text.lines().size_hint(), text.match_indices('a').size_hint());
}

// growth: O(len(text)^2)
pub fn indices(text: &str) {
    for (at, _) in text.char_indices() {
        tick(at);
    }
}

// bound: 0
pub fn found(text: &str, word: &String) {
    claim!(
        text.find('a').is_none_or(|at| at < text.len()),
        text.rfind(word).is_none_or(|at| at + word.len() <= text.len())
    );
    claim!(text.split_once("ab").is_none_or(|(front, back)| front.len() + back.len() + 2 == text.len()));
    claim!(text.rsplit_once(&['a', 'é']).is_none_or(|(front, back)| front.len() + back.len() < text.len()));
    claim!(text.strip_prefix(word).is_none_or(|rest| rest.len() + word.len() == text.len()));
    claim!(text.strip_suffix(&['a', 'é'][..]).is_none_or(|rest| rest.len() < text.len()));
    claim!(!"".starts_with('a'), !"a".ends_with(&"ab"));
}

// bound: len(text)
pub fn searched_by_test(text: &str) {
    text.contains(is_space);
}

// bound: len(text)
pub fn found_by_test(text: &str) {
    text.find(is_space);
}

// bound: 1
pub fn started_by_test(text: &str) {
    text.starts_with(is_space);
}

// bound: 0
pub fn replaced(text: &str) {
    at_most(text.replace('a', "b").len(), text.len());
    at_most(text.replace("a", "bcd").len(), 3 * text.len());
    at_most(text.replace("", "b").len(), 2 * text.len() + 1);
    at_most(text.replacen('a', "bc", 2).len(), text.len() + 2);
}

// growth: O(len(text))
pub fn split_by_test(text: &str) {
    for _ in text.split(is_space) {}
}

// growth: O(len(text))
pub fn words(text: &str) {
    for word in text.split(' ') {
        tick(1);
        for _ in word.chars() {
            tick(1);
        }
    }
}

// bounded
pub fn split_by_nothing(text: &str) {
    for part in text.split("") {
        tick(1 + part.len());
    }
}

// bounded
pub fn split_by_text(text: &str, separator: &str) {
    for part in text.rsplit(separator) {
        tick(1 + part.len());
    }
}

// growth: O(len(text))
pub fn split_terminator(text: &str) {
    for part in text.split_terminator('a') {
        tick(1 + part.len());
    }
}

// growth: O(len(text))
pub fn rsplit_terminator(text: &str) {
    for part in text.rsplit_terminator('a') {
        tick(1 + part.len());
    }
}

// growth: O(len(text))
pub fn split_inclusive(text: &str) {
    for part in text.split_inclusive('a') {
        tick(1 + part.len());
    }
}

// growth: O(len(text))
pub fn matches(text: &str) {
    for part in text.matches("") {
        tick(1 + part.len());
    }
}

// growth: O(len(text))
pub fn rmatches(text: &str) {
    for part in text.rmatches('a') {
        tick(1 + part.len());
    }
}

// growth: O(len(text))
pub fn splitn(text: &str) {
    for part in text.splitn(3, 'a') {
        tick(1 + part.len());
    }
}

// growth: O(len(text))
pub fn rsplitn(text: &str) {
    for part in text.rsplitn(3, 'a') {
        tick(1 + part.len());
    }
}

// growth: O(len(text))
pub fn lines(text: &str) {
    for part in text.lines() {
        tick(1 + part.len());
    }
}

// growth: O(len(text))
pub fn split_whitespace(text: &str) {
    for part in text.split_whitespace() {
        tick(1 + part.len());
    }
}

// growth: O(len(text))
pub fn split_ascii_whitespace(text: &str) {
    for part in text.split_ascii_whitespace() {
        tick(1 + part.len());
    }
}

// bounded
pub fn match_indices(text: &str) {
    for (at, _) in text.match_indices("") {
        at_most(at, text.len());
        tick(1);
    }
    for (_, part) in text.rmatch_indices('a') {
        tick(part.len());
    }
}

// bounded
pub fn escaped(text: &str, letter: char) {
    tick(text.escape_debug().count() + text.escape_unicode().to_string().len());
    tick(letter.escape_default().count() + '\u{10ffff}'.escape_unicode().to_string().len());
}

// bounded
pub fn escaped_bytes(bytes: &[u8], byte: u8) {
    tick(bytes.escape_ascii().to_string().len() + std::ascii::escape_default(byte).count());
}

// bounded
pub fn from_units(units: &[u16]) {
    tick(String::from_utf16_lossy(units).len() + String::from_utf16(units).map_or(0, |text| text.len()));
}

// bounded
pub fn rejected(bytes: Vec<u8>) {
    if let Err(error) = String::from_utf8(bytes) {
        error.utf8_error();
        tick(error.into_bytes().len());
    }
}

// bounded
pub fn copied_into(text: &str, mut target: String) {
    text.clone_into(&mut target);
    tick(target.get_mut(1..).map_or(0, |rest| rest.len()));
}
