//! Names that mean the same in every run and process, unlike interner keys.

use std::borrow::Borrow;
use std::fmt;
use std::ops::Deref;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

/// The name of an item or variable: cheap to clone, and compared and hashed by its text.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Name(Arc<str>);

impl Name {
    /// The one built-in type.
    pub fn int() -> Name {
        thread_local!(static INT: Name = Name::from("int"));
        INT.with(Name::clone)
    }

    pub fn is_int(&self) -> bool {
        &*self.0 == "int"
    }
}

impl From<&str> for Name {
    fn from(text: &str) -> Name {
        Name(text.into())
    }
}

impl From<String> for Name {
    fn from(text: String) -> Name {
        Name(text.into())
    }
}

impl Deref for Name {
    type Target = str;
    fn deref(&self) -> &str {
        &self.0
    }
}

impl Borrow<str> for Name {
    fn borrow(&self) -> &str {
        &self.0
    }
}

impl fmt::Display for Name {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.pad(&self.0)
    }
}

impl fmt::Debug for Name {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.0.fmt(formatter)
    }
}

/// The candidate that `wanted` is most likely a misspelling of.
pub fn nearest<'a>(wanted: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    // One letter is no likelier to be a typo for another than for anything else.
    let (lowered, allowed) = (wanted.to_lowercase(), (wanted.chars().count() + 1) / 3);
    let plausible = candidates.into_iter().filter(|candidate| candidate.len().abs_diff(wanted.len()) <= allowed);
    let ranked = plausible.map(|candidate| (strsim::osa_distance(&lowered, &candidate.to_lowercase()), candidate));
    ranked.filter(|(distance, candidate)| *distance <= allowed && *candidate != wanted).min().map(|(_, found)| found)
}
