//! The documents that the editor has open.

use std::path::{Path, PathBuf};

use lsp_types::Uri;

use super::protocol::{Text, path_of};

pub struct Document {
    pub uri: Uri,
    /// As [`real_path`] gives it.
    pub real: PathBuf,
    pub version: i32,
    pub text: Text,
    /// Whether the editor takes it for ImpADT, whatever its name.
    pub is_impadt: bool,
}

/// The last is the one that was opened or edited last.
#[derive(Default)]
pub struct Documents(Vec<Document>);

/// With its links followed, as far as it exists.
pub fn resolved(path: &Path) -> PathBuf {
    let within = |above: &Path| Some(above.canonicalize().ok()?.join(path.strip_prefix(above).ok()?));
    path.ancestors().find_map(within).map_or_else(|| path.to_owned(), |real| real.components().collect())
}

/// What a document is known by. The address of one that is no file stands in as a relative path.
pub fn real_path(uri: &Uri) -> PathBuf {
    path_of(uri).map_or_else(|| uri.as_str().into(), |path| resolved(&path))
}

impl Documents {
    pub fn all(&self) -> impl Iterator<Item = &Document> {
        self.0.iter()
    }

    pub fn get(&self, uri: &Uri) -> Option<&Document> {
        self.0.iter().find(|document| document.uri == *uri)
    }

    /// Through links, one file may be open twice. The last edit counts.
    pub fn at(&self, real: &Path) -> Option<&Document> {
        self.0.iter().rfind(|document| document.real == real)
    }

    pub fn take(&mut self, uri: &Uri) -> Option<Document> {
        self.0.extract_if(.., |document| document.uri == *uri).next()
    }

    pub fn put(&mut self, document: Document) {
        self.take(&document.uri);
        self.0.push(document);
    }
}
