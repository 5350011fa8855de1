//! The folders that the editor has open, and the project that each document belongs to.

use std::path::{Path, PathBuf};

use lsp_types::Uri;

use super::documents::resolved;
use super::loader::Root;
use super::protocol::uri_of;
use crate::front::files::is_source_name;
use crate::front::rust::compiler::MANIFEST;

struct Folder {
    /// As the editor spells it.
    given: PathBuf,
    real: PathBuf,
}

#[derive(Default)]
pub struct Folders(Vec<Folder>);

impl Folders {
    /// Gives its real path.
    pub fn add(&mut self, given: PathBuf) -> PathBuf {
        let real = self.remove(&given);
        self.0.push(Folder { given, real: real.clone() });
        real
    }

    /// Gives its real path.
    pub fn remove(&mut self, given: &Path) -> PathBuf {
        self.0.retain(|folder| folder.given != given);
        resolved(given)
    }

    pub fn has(&self, real: &Path) -> bool {
        self.0.iter().any(|folder| folder.real == real)
    }

    fn innermost(&self, real: &Path) -> Option<&Folder> {
        self.0.iter().filter(|folder| real.starts_with(&folder.real)).max_by_key(|folder| &folder.real)
    }

    /// The real path of the deepest folder that holds a file.
    pub fn innermost_of(&self, real: &Path) -> Option<&Path> {
        self.innermost(real).map(|folder| &*folder.real)
    }

    /// The address under which the editor would open a file.
    pub fn uri(&self, real: &Path) -> Uri {
        let respelt = |folder: &Folder| Some(folder.given.join(real.strip_prefix(&folder.real).ok()?));
        uri_of(&self.innermost(real).and_then(respelt).unwrap_or_else(|| real.to_owned()))
    }

    /// The project that a document starts, if any.
    pub fn root_of(&self, real: &Path, is_impadt: bool) -> Option<Root> {
        let folder = self.innermost(real);
        if real.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("rs")) {
            // Compiling runs build scripts, so it is only for what the user has opened as their own.
            let is_own = real.is_absolute() && (folder.is_some() || self.0.is_empty()) && !is_installed(real);
            let mut manifests = real.ancestors().skip(1).map(|above| above.join(MANIFEST)).chain([real.to_owned()]);
            return is_own.then(|| manifests.find(|path| path.is_file()).map(Root::Rust)).flatten();
        }
        match (folder, real.file_name().is_some_and(is_source_name)) {
            (Some(folder), true) => Some(Root::Folder(folder.real.clone())),
            (_, is_named_so) => (is_named_so || is_impadt).then(|| Root::Document(real.to_owned())),
        }
    }
}

/// Whether it is a source of a downloaded crate or of the standard library, to which "go to definition" leads.
fn is_installed(real: &Path) -> bool {
    let home = std::env::var_os("CARGO_HOME").map(PathBuf::from).or_else(|| Some(std::env::home_dir()?.join(".cargo")));
    let is_downloaded = |home: PathBuf| ["registry", "git"].iter().any(|it| real.starts_with(resolved(&home.join(it))));
    home.is_some_and(is_downloaded) || real.ancestors().any(|above| above.ends_with("lib/rustlib"))
}
