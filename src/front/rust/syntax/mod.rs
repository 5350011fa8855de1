//! What the compiler's two outputs share: tokens, and types and paths as it prints them.
//!
//! A parser of Rust would refuse both. MIR has types that no source can name, and expanded macros use unstable syntax.

mod tokens;
mod types;

pub use tokens::{Cursor, Kind, Token, literal_bytes, tokens};
