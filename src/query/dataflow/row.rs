//! One row type for every relation, so that the dataflow's operators are compiled once.

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};

use lasso::{Key, Rodeo, Spur};
use regex_lite::Regex;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

/// A number, or a symbol's position in [`Symbols`]. The column's type says which.
pub type Value = i64;

/// A tuple in 16 bytes. Its width is known from the plan, and each tuple has exactly one form.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Row {
    /// Up to three small values, padded with zeros: nearly every row, with no allocation.
    Narrow([i32; 3]),
    Wide(Box<SmallVec<[Value; 6]>>),
    /// Stands for a row whose value was too large at this node of the plan. It comes and goes like the row.
    Overflow(u32),
}

impl Row {
    #[inline]
    pub fn new(values: impl Iterator<Item = Value> + Clone) -> Row {
        let mut narrow = [0; 3];
        for (at, value) in values.clone().enumerate() {
            match (narrow.get_mut(at), i32::try_from(value)) {
                (Some(slot), Ok(value)) => *slot = value,
                _ => return Row::Wide(Box::new(values.collect())),
            }
        }
        Row::Narrow(narrow)
    }

    #[inline]
    pub fn get(&self, column: usize) -> Value {
        match self {
            Row::Narrow(values) => values[column].into(),
            Row::Wide(values) => values[column],
            Row::Overflow(_) => unreachable!("overflows are set aside where they arise"),
        }
    }

    #[inline]
    pub fn values(&self, width: usize) -> impl Iterator<Item = Value> + Clone {
        (0..width).map(|column| self.get(column))
    }

    #[inline]
    pub fn select(&self, columns: &[usize]) -> Row {
        Row::new(columns.iter().map(|column| self.get(*column)))
    }

    #[cold]
    fn compare_unpacked(&self, other: &Row) -> Ordering {
        match (self, other) {
            (Row::Overflow(first), Row::Overflow(second)) => first.cmp(second),
            (Row::Overflow(_), _) => Ordering::Less,
            (_, Row::Overflow(_)) => Ordering::Greater,
            (Row::Wide(wide), _) | (_, Row::Wide(wide)) => self.values(wide.len()).cmp(other.values(wide.len())),
            (Row::Narrow(first), Row::Narrow(second)) => first.cmp(second),
        }
    }
}

/// Rows of one width are in the order of their values, whatever their forms.
impl Ord for Row {
    #[inline]
    fn cmp(&self, other: &Row) -> Ordering {
        match (self, other) {
            (Row::Narrow([a, b, c]), Row::Narrow([x, y, z])) => (a, b, c).cmp(&(x, y, z)),
            _ => self.compare_unpacked(other),
        }
    }
}

impl PartialOrd for Row {
    #[inline]
    fn partial_cmp(&self, other: &Row) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Hash for Row {
    #[inline]
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        match self {
            Row::Narrow(values) => values.iter().for_each(|value| hasher.write_i32(*value)),
            Row::Wide(values) => values.iter().for_each(|value| hasher.write_i64(*value)),
            Row::Overflow(node) => hasher.write_u32(*node),
        }
    }
}

/// The texts of a query's symbols. Only the first process has them; the others see numbers alone.
pub struct Symbols {
    texts: Rodeo<Spur, rustc_hash::FxBuildHasher>,
    /// The symbols that `match` has taken for patterns.
    patterns: FxHashMap<Value, Option<Regex>>,
}

impl Symbols {
    pub fn new() -> Symbols {
        Symbols { texts: Rodeo::with_hasher(rustc_hash::FxBuildHasher), patterns: FxHashMap::default() }
    }

    pub fn intern(&mut self, text: &str) -> Value {
        self.texts.get_or_intern(text).into_usize() as Value
    }

    pub fn text(&self, symbol: Value) -> &str {
        self.texts.resolve(&Spur::try_from_usize(symbol as usize).expect("a symbol comes from `intern`"))
    }

    /// `None` if the pattern is no regular expression.
    pub fn matches(&mut self, pattern: Value, symbol: Value) -> Option<bool> {
        if !self.patterns.contains_key(&pattern) {
            self.patterns.insert(pattern, whole_pattern(self.text(pattern)).ok());
        }
        Some(self.patterns[&pattern].as_ref()?.is_match(self.text(symbol)))
    }
}

/// A regular expression that must match all of a text.
pub fn whole_pattern(pattern: &str) -> Result<Regex, regex_lite::Error> {
    // Alone first, so that a stray `)` cannot close the group around it.
    Regex::new(pattern).and_then(|_| Regex::new(&format!(r"\A(?:{pattern})\z")))
}
