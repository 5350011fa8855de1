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
    fn lines(&self, roots: &Roots) -> String {
        self.details.iter().fold(self.message.clone(), |lines, detail| lines + "\n" + &detail.line(roots))
    }
}

/// Writes control characters as escapes, so that a file name can start no line and move no cursor.
fn on_one_line(text: &str) -> String {
    let shown =
        |letter: char| if letter.is_control() { letter.escape_default().collect() } else { String::from(letter) };
    text.chars().map(shown).collect()
}
