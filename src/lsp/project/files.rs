//! A project's files: their labels and real paths, what the disk has of them, and what was last analysed.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::engine::project::File;
use crate::front::files::{is_source_name, label, with_line_feeds};
use crate::lsp::documents::{Documents, resolved};
use crate::lsp::loader::{Root, shortened};
use crate::watch::Edit;

#[derive(Default)]
pub struct Files {
    /// By label.
    pub analysed: BTreeMap<String, Arc<File>>,
    /// Only of ImpADT. An open document hides its entry, which counts again once it closes.
    on_disk: FxHashMap<PathBuf, Edit>,
    /// These keep the files that are gone, whose diagnostics must still be cleared.
    labels: FxHashMap<PathBuf, String>,
    paths: FxHashMap<String, PathBuf>,
}

impl Files {
    pub fn label(&self, real: &Path) -> Option<&String> {
        self.labels.get(real)
    }

    pub fn real(&self, label: &str) -> PathBuf {
        let found = || resolved(&std::env::current_dir().unwrap_or_default().join(label));
        self.paths.get(label).cloned().unwrap_or_else(found)
    }

    pub fn at(&self, real: &Path) -> Option<&Arc<File>> {
        self.analysed.get(self.label(real)?)
    }

    /// Whether it is analysed, and was not read from disk.
    pub fn is_unlisted(&self, real: &Path) -> bool {
        self.at(real).is_some() && !self.on_disk.contains_key(real)
    }

    fn name(&mut self, label: &str, real: &Path) {
        self.labels.insert(real.to_owned(), label.to_owned());
        self.paths.insert(label.to_owned(), real.to_owned());
    }

    /// Makes a label known by its real path too, and gives that.
    pub fn learn(&mut self, label: &str) -> PathBuf {
        let real = self.real(label);
        self.labels.entry(real.clone()).or_insert_with(|| label.to_owned());
        self.paths.entry(label.to_owned()).or_insert(real).clone()
    }

    /// Notes changes on disk, and gives the edits that they come to beside the open documents.
    pub fn read(&mut self, edits: Vec<Edit>, root: &Root, documents: &Documents) -> Vec<Edit> {
        let mut effective = Vec::new();
        for edit in edits {
            self.name(&edit.label, &edit.real);
            match edit.text {
                Some(_) => self.on_disk.insert(edit.real.clone(), edit.clone()),
                None => self.on_disk.remove(&edit.real),
            };
            let typed = documents.at(&edit.real).and_then(|_| self.current(&edit.real, root, documents));
            effective.extend([edit].into_iter().chain(typed));
        }
        effective
    }

    /// What the workspace should have of a file: its document if that is open, or else what is on disk. A document that
    /// is no file yet belongs to the folder that would hold it, and one that the project leaves out does not.
    pub fn current(&mut self, real: &Path, root: &Root, documents: &Documents) -> Option<Edit> {
        let listed = self.on_disk.get(real);
        let belongs = match root {
            Root::Folder(_) if listed.is_some() => true,
            Root::Folder(folder) => {
                real.starts_with(folder) && real.file_name().is_some_and(is_source_name) && !real.exists()
            }
            Root::Document(path) => path == real,
            Root::Rust(_) => return None,
        };
        let text = match documents.at(real).filter(|_| belongs) {
            Some(document) => Some(Ok(with_line_feeds(document.text.text.clone()))),
            None if listed.is_none() && self.label(real).is_none() => return None,
            None => listed.and_then(|edit| edit.text.clone()),
        };
        let label = listed.map_or_else(|| label(&shortened(real)), |edit| edit.label.clone());
        self.name(&label, real);
        Some(Edit { label, real: real.to_owned(), text })
    }
}
