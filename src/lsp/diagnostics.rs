//! Sends each file's diagnostics. Projects may overlap, and the editor keeps only the last list for a file.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use lsp_types::notification::PublishDiagnostics;
use lsp_types::{Diagnostic, DiagnosticRelatedInformation, NumberOrString, PublishDiagnosticsParams, Uri};
use rustc_hash::FxHashMap;

use super::loader::Root;
use super::project::{Mark, Project};
use super::protocol::Client;
use super::view::{View, Viewer};
use crate::base::diagnostic::Span;

/// The address under which each file has diagnostics in the editor.
#[derive(Default)]
pub struct Published(FxHashMap<PathBuf, Uri>);

impl Published {
    pub fn send(&mut self, real: &Path, projects: &[Project], viewer: &Viewer, client: &mut Client) {
        let (document, mut diagnostics) = (viewer.documents.at(real), Vec::new());
        // Where one folder is within another, the inner one speaks for its files.
        let own = viewer.folders.innermost_of(real);
        let is_outer =
            |root: &Root| matches!(root, Root::Folder(it) if own.is_some_and(|own| own != it && own.starts_with(it)));
        for project in projects.iter().filter(|project| !is_outer(&project.root)) {
            let marks = Vec::from_iter(project.marks_at(real));
            for marks in marks.chunk_by(|first, second| Arc::ptr_eq(&first.file, &second.file)) {
                let view = viewer.view(real, &marks[0].file);
                for diagnostic in marks.iter().filter_map(|mark| diagnostic(mark, &view, project, viewer)) {
                    diagnostics.extend((!diagnostics.contains(&diagnostic)).then_some(diagnostic));
                }
            }
        }
        diagnostics.sort_by_key(|diagnostic| diagnostic.range.start);
        let earlier = self.0.remove(real);
        let uri = document.map(|document| document.uri.clone());
        let Some(uri) = uri.or_else(|| (!diagnostics.is_empty()).then(|| viewer.folders.uri(real))).or(earlier.clone())
        else {
            return;
        };
        if let Some(earlier) = earlier.filter(|earlier| *earlier != uri) {
            client.notify::<PublishDiagnostics>(PublishDiagnosticsParams::new(earlier, Vec::new(), None));
        }
        self.0.extend((!diagnostics.is_empty()).then(|| (real.to_owned(), uri.clone())));
        let version = document.map(|document| document.version);
        client.notify::<PublishDiagnostics>(PublishDiagnosticsParams::new(uri, diagnostics, version));
    }
}

/// `None` if its line has been edited since.
fn diagnostic(mark: &Mark, view: &View, project: &Project, viewer: &Viewer) -> Option<Diagnostic> {
    let related = mark.related.iter().filter_map(|(label, line, text)| {
        let file = project.files.analysed.get(label)?;
        let [start, end] = [1, u32::MAX].map(|column| file.source.offset((*line as u32, column)));
        let start = end - file.source.text[start..end].trim_start().len();
        let location = viewer.view(&project.files.real(label), file).location(Span::new(start..end))?;
        Some(DiagnosticRelatedInformation { location, message: text.clone() })
    });
    Some(Diagnostic {
        range: view.range(mark.span)?,
        severity: Some(mark.severity),
        code: Some(NumberOrString::String(mark.code.to_owned())),
        source: Some("impadt".to_owned()),
        message: mark.message.clone(),
        related_information: Some(related.collect::<Vec<_>>()).filter(|related| !related.is_empty()),
        ..Diagnostic::default()
    })
}
