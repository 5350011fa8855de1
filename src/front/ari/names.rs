//! Turns the free-form names of a problem into valid, distinct identifiers.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::facts::{Builtin, OBSERVED};
use crate::front::imp::is_keyword;

/// Longer names are cut, since a name may be written many more times than it was read.
const LONGEST: usize = 60;

const SPELLED: [(&str, &str); 22] = [
    ("::", "cons"),
    (":", "colon"),
    (".", "dot"),
    ("[]", "nil"),
    ("++", "append"),
    ("@", "at"),
    ("+", "plus"),
    ("-", "minus"),
    ("*", "times"),
    ("/", "over"),
    ("\\", "under"),
    ("^", "power"),
    ("=", "equal"),
    ("==", "equal"),
    ("<", "less"),
    ("<=", "at_most"),
    (">", "greater"),
    (">=", "at_least"),
    ("&", "both"),
    ("#", "hash"),
    ("0", "zero"),
    ("1", "one"),
];

#[derive(Clone, Copy)]
pub enum Initial {
    AsWritten,
    Upper,
    Lower,
}

/// The identifiers taken in one namespace.
#[derive(Clone, Default)]
pub struct Names {
    taken: FxHashSet<String>,
    /// The last number tried after each stem.
    numbers: FxHashMap<String, usize>,
}

impl Names {
    /// An identifier that resembles `written`, and is neither reserved nor given out before.
    pub fn fresh(&mut self, written: &str, initial: Initial) -> String {
        let stem = stem(written, initial);
        let mut name = stem.clone();
        while is_reserved(&name) || !self.taken.insert(name.clone()) {
            let number = self.numbers.entry(stem.clone()).or_insert(usize::from(!is_reserved(&stem)));
            *number += 1;
            let joint = if stem.ends_with(|last: char| last.is_ascii_digit()) { "_" } else { "" };
            name = format!("{stem}{joint}{number}");
        }
        name
    }

    /// Frees an identifier whose scope has ended.
    pub fn release(&mut self, name: &str) {
        self.taken.remove(name);
        self.numbers.clear();
    }
}

/// Built-ins are left alone too, since printed bounds use them.
fn is_reserved(name: &str) -> bool {
    is_keyword(name) || Builtin::named(name).is_some() || OBSERVED.contains(&name) || ["int", "O"].contains(&name)
}

fn stem(written: &str, initial: Initial) -> String {
    let spelled = |text: &str| SPELLED.iter().find(|(symbol, _)| *symbol == text).map(|(_, word)| *word);
    let primed = spelled(written).unwrap_or(written).replace('\'', " prime ");
    let words: Vec<&str> = primed.split(|it: char| !it.is_ascii_alphanumeric()).filter(|it| !it.is_empty()).collect();
    let joined = words.join("_");
    let mut stem = match spelled(&joined) {
        Some(word) => word.to_owned(),
        None if joined.is_empty() => "symbol".to_owned(),
        None if joined.starts_with(|first: char| first.is_ascii_digit()) => format!("n{joined}"),
        None => joined,
    };
    stem.truncate(LONGEST);
    match initial {
        Initial::AsWritten => {}
        Initial::Upper => stem[..1].make_ascii_uppercase(),
        Initial::Lower => stem[..1].make_ascii_lowercase(),
    }
    stem
}
