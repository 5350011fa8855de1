//! The forms in which a review is written. In each, whatever came from the user's files stays text.

pub mod github;
pub mod markdown;
mod paths;
pub mod sarif;
pub mod text;

pub use paths::Roots;

use super::notice::{Detail, Notice, Place};

impl Place<'_> {
    fn label(self, roots: &Roots) -> String {
        format!("{}:{}", roots.relative(self.file), self.line)
    }
}

impl Detail<'_> {
    fn line(&self, roots: &Roots) -> String {
        let place = self.place.map_or_else(String::new, |place| format!(" ({})", place.label(roots)));
        format!("{}: {}{place}", self.label, self.text)
    }
}

impl Notice<'_> {
    /// The message and its details, a line each.
    fn lines(&self, roots: &Roots) -> impl Iterator<Item = String> {
        [self.message.clone()].into_iter().chain(self.details.iter().map(|detail| detail.line(roots)))
    }
}
