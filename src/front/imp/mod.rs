//! Text to tree, one file at a time. Parsing returns a tree and errors together, and recovers at the next item.

mod expressions;
mod habits;
mod items;
mod lexer;
mod lower;
mod parser;
mod statements;
pub mod tree;

pub use items::{Trouble, parse_expression, parse_file};
pub use lexer::is_keyword;
pub use lower::{LoweredItem, lower_expression, lower_file};
