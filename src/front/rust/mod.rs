//! Rust, as the user's own compiler prints it: [`compiler`] gets the texts, and [`translate`] turns them into facts.

pub mod compiler;
mod declarations;
mod execution;
mod graph;
mod mir;
mod program;
mod sources;
mod syntax;
mod translate;
mod types;
mod values;

use std::path::PathBuf;

pub use translate::translate;
#[cfg(test)]
pub use translate::unused_specs;

use crate::base::cost::CostModel;
use crate::facts::FileFacts;

/// What the compiler printed of one crate.
pub struct CrateText {
    /// With underscores.
    pub name: String,
    pub edition: u16,
    pub is_library: bool,
    /// Whether its functions are reported.
    pub is_listed: bool,
    /// The folder that relative paths in the MIR's spans start from.
    pub base: PathBuf,
    /// Its root source file, as the spans spell it.
    pub root: PathBuf,
    pub mir: String,
    pub expanded: String,
}

pub struct Request {
    pub cost: CostModel,
    /// The path of a function of another crate, and its contract, such as `cost <= len(bytes)`.
    pub trusted: Vec<(String, String)>,
}

pub struct TranslatedFile {
    /// The crate's base, joined with the path in the spans.
    pub path: PathBuf,
    pub text: String,
    pub facts: FileFacts,
    /// The translation as ImpADT.
    pub imp: String,
}
