//! Finds a project's files and reads them as text. Every user file comes in through here.

mod text;
mod walk;

pub use text::{guessed_encoding, read_text};
pub use walk::{Exclusions, Listing, discover, is_source_name, list};
