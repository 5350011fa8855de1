//! Rust, as the user's own compiler prints it: [`compiler`] gets the texts, and [`translate`] turns them into facts.

pub mod compiler;
mod declarations;
mod demand;
mod description;
mod execution;
mod graph;
mod identities;
mod mir;
mod program;
mod recall;
mod sources;
mod store;
mod syntax;
mod translate;
mod types;
mod values;

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicUsize;

pub use demand::translate;
pub use store::Store;
#[cfg(test)]
pub use translate::unused_specs;

use crate::base::cost::CostModel;
use crate::base::record::Digest;
use crate::facts::FileFacts;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Standing {
    /// Its functions are reported.
    Listed,
    /// Another member of the workspace.
    #[default]
    Member,
    Dependency,
}

/// What the compiler printed of one crate.
#[derive(Clone, Default)]
pub struct CrateText {
    /// With underscores.
    pub name: String,
    /// What tells it from every other crate of the build.
    pub key: String,
    /// The key of each crate that it may name, by that name.
    pub others: BTreeMap<String, String>,
    pub edition: u16,
    pub is_library: bool,
    pub standing: Standing,
    /// The folder that relative paths in the MIR's spans start from.
    pub base: PathBuf,
    /// Its root source file, as the spans spell it.
    pub root: PathBuf,
    pub mir: String,
    pub expanded: String,
    /// Of those two.
    pub digest: Digest,
}

/// Which functions get the whole of the search, beside those with a claim.
#[derive(Clone, Default)]
pub enum Thorough {
    #[default]
    All,
    Only(BTreeSet<String>),
}

#[derive(Default)]
pub struct Request {
    pub cost: CostModel,
    /// The path of a function of another crate, and its contract, such as `cost <= len(bytes)`.
    pub trusted: Vec<(String, String)>,
    pub thorough: Thorough,
    /// Counts the functions that have been translated, for another thread to show.
    pub progress: Arc<AtomicUsize>,
}

pub struct TranslatedFile {
    /// The crate's base, joined with the path in the spans.
    pub path: PathBuf,
    pub text: String,
    pub facts: FileFacts,
    /// The translation as ImpADT.
    pub imp: String,
}
