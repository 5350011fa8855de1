//! The stock queries of `rules/`, built in so that `--rules NAME` finds them anywhere.

use std::path::Path;

/// Each one's name and text. A text opens with a comment line that says what it is for.
pub const STOCK: [(&str, &str); 4] = [
    ("reach", include_str!("../../rules/reach.dl")),
    ("hot_calls", include_str!("../../rules/hot_calls.dl")),
    ("blockers", include_str!("../../rules/blockers.dl")),
    ("unused", include_str!("../../rules/unused.dl")),
];

pub fn find(name: &Path) -> Option<&'static str> {
    STOCK.iter().find(|(known, _)| Path::new(known) == name).map(|(_, text)| *text)
}
