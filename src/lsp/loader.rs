//! What the server needs of the command line: each project's settings, as the flags and `impadt.toml` make them.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use crate::engine::workspace::Options;
use crate::front::files::Exclusions;
use crate::front::rust::TranslatedFile;
use crate::front::rust::compiler::MANIFEST;
use crate::gate::{Baseline, Policy};

/// A project, by its real path.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Root {
    /// The ImpADT files under a folder.
    Folder(PathBuf),
    /// One open ImpADT document, outside every folder. It need not be a file.
    Document(PathBuf),
    /// A manifest, or a `.rs` file outside every package.
    Rust(PathBuf),
}

/// Why a project cannot be read as it is now.
#[derive(Clone, PartialEq, Eq)]
pub struct Trouble {
    pub code: &'static str,
    pub message: String,
    /// A file, with a line and a column from 1.
    pub place: Option<(PathBuf, (u32, u32))>,
}

pub type Loaded<T> = Result<T, Vec<Trouble>>;

type Translate = Box<dyn FnOnce() -> Loaded<BTreeMap<String, TranslatedFile>>>;

pub struct Setup {
    pub options: Options,
    pub policy: Policy,
    /// What to watch.
    pub sources: (Vec<PathBuf>, Exclusions),
    /// For Rust: compiles it, and gives its files by their labels.
    pub translate: Option<Translate>,
}

pub trait Loader: Send + Sync {
    /// The configuration file that applies, if one does.
    fn configuration(&self, root: &Root) -> Option<PathBuf>;
    /// Whether a file of this name could come to apply.
    fn may_configure(&self, path: &Path) -> bool;
    fn setup(&self, root: &Root) -> Loaded<Setup>;
    /// Analyses the project as `HEAD` has it.
    fn head(&self, root: &Root) -> Loaded<Baseline>;
}

impl Root {
    pub fn path(&self) -> &Path {
        let (Root::Folder(path) | Root::Document(path) | Root::Rust(path)) = self;
        path
    }

    pub fn is_rust(&self) -> bool {
        matches!(self, Root::Rust(_))
    }

    pub fn is_package(&self) -> bool {
        self.is_rust() && self.path().ends_with(MANIFEST)
    }
}

impl Trouble {
    pub fn unplaced(message: String) -> Vec<Trouble> {
        vec![Trouble { code: "", message, place: None }]
    }
}

/// A path as messages show it: from the working folder, if it is under that.
pub fn shortened(path: &Path) -> PathBuf {
    match path.strip_prefix(std::env::current_dir().unwrap_or_default()) {
        Ok(inner) if inner.as_os_str().is_empty() => PathBuf::from("."),
        inner => inner.unwrap_or(path).to_owned(),
    }
}
