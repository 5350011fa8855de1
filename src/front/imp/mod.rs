//! ImpADT: text to a tree, and that to facts. Parsing returns a tree and errors together, and recovers at the next item.

mod expressions;
mod habits;
mod items;
mod lexer;
mod lower;
mod parser;
mod statements;
mod tree;

pub use lexer::{is_keyword, is_name, is_path};
pub use lower::{lower_expression, lower_file, lower_formula};

use super::FrontEnd;

pub const FRONT_END: FrontEnd = FrontEnd {
    extension: "imp",
    is_found_in_folders: true,
    cost: None,
    read: lower_file,
    to_imp: |text| Some(text.to_owned()),
};
