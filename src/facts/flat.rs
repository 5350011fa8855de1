//! Flat types: lists of integers, which a translation uses for the sizes of its language's values.
//!
//! A flat type has no declaration. Its name says all about it, as in `[natural len, hidden flag]`.

use serde::{Deserialize, Serialize};

use crate::base::name::Name;

/// The values that a quantity takes in every real run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Range {
    Signed,
    Natural,
    /// 0 or 1.
    Flag,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Quantity {
    /// One word, such as `len`; empty for a plain integer.
    pub metric: Name,
    pub range: Range,
    /// Whether no bound may name it.
    pub is_hidden: bool,
}

const RANGES: [(&str, Range); 3] = [("signed", Range::Signed), ("natural", Range::Natural), ("flag", Range::Flag)];
const HIDDEN: &str = "hidden ";

pub fn flat_type(quantities: &[Quantity]) -> Name {
    let spelt = quantities.iter().map(|Quantity { metric, range, is_hidden }| {
        let (hidden, space) = (if *is_hidden { HIDDEN } else { "" }, if metric.is_empty() { "" } else { " " });
        format!("{hidden}{}{space}{metric}", RANGES[*range as usize].0)
    });
    format!("[{}]", spelt.collect::<Vec<String>>().join(", ")).into()
}

/// The inverse of [`flat_type`]; `None` for any other name.
pub fn flat_quantities(ty: &str) -> Option<Vec<Quantity>> {
    let quantity = |spelt: &str| {
        let shown = spelt.strip_prefix(HIDDEN).unwrap_or(spelt);
        let (range, metric) = shown.split_once(' ').unwrap_or((shown, ""));
        let (_, range) = RANGES.into_iter().find(|(word, _)| *word == range)?;
        Some(Quantity { metric: metric.into(), range, is_hidden: shown.len() < spelt.len() })
    };
    ty.strip_prefix('[')?.strip_suffix(']')?.split_terminator(", ").map(quantity).collect()
}

/// How many quantities a flat type has; `None` for any other type.
pub fn flat_width(ty: &str) -> Option<usize> {
    Some(ty.strip_prefix('[')?.strip_suffix(']')?.split_terminator(", ").count())
}

/// Whether the type is `int`, or a flat type that stands for it.
pub fn is_integer(ty: &Name) -> bool {
    ty.is_int() || flat_width(ty) == Some(1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_gives_its_quantities_back() {
        let all = [("", Range::Signed, false), ("len", Range::Natural, true), ("", Range::Flag, true)]
            .map(|(metric, range, is_hidden)| Quantity { metric: metric.into(), range, is_hidden });
        for width in 0..=all.len() {
            let name = flat_type(&all[..width]);
            assert_eq!((flat_quantities(&name), flat_width(&name)), (Some(all[..width].to_vec()), Some(width)));
        }
        assert_eq!(flat_quantities("List"), None);
    }
}
