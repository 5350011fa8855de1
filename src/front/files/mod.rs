//! Finds a project's files, reads them as text, and writes results. Every user file passes through here.

mod git;
mod output;
mod revision;
mod text;
mod walk;

pub use git::{head_tree, path_of, repository_root};
pub use output::write_whole;
pub use revision::{Revision, RevisionCopy, read_revision};
pub use text::{guessed_encoding, read_stream, read_text, unreadable, with_line_feeds};
pub use walk::{Exclusions, Listing, discover, is_source_name, label, list, list_named};
