//! The language server. It shows what workspaces find, and analyses nothing itself.
//!
//! ```text
//! editor ⇄ protocol ⇄ server ─ session ─┬─ answers
//!                                       └─ project ⇄ its threads: feed (the disk), analyst (a workspace), history (git)
//! ```
//!
//! One thread holds all that is known of the editor, and never waits for another.

mod answers;
mod diagnostics;
mod documents;
mod folders;
mod loader;
mod project;
mod protocol;
mod server;
mod session;
mod view;

pub use loader::{Loader, Root, Setup, Trouble, shortened};
pub use server::serve;
