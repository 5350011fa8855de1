//! All that an answer is made from: one document, and its project as last published.

use std::cell::Cell;
use std::path::Path;
use std::sync::Arc;

use lsp_types::Uri;

use crate::engine::project::{File, Site};
use crate::engine::workspace::Handle;
use crate::lsp::project::Project;
use crate::lsp::protocol::Abilities;
use crate::lsp::session::Session;
use crate::lsp::view::{View, Viewer};

pub struct Scene<'a> {
    pub view: View<'a>,
    pub project: &'a Project,
    pub handle: &'a Handle,
    pub abilities: Abilities,
    viewer: Viewer<'a>,
    has_met_unsettled: Cell<bool>,
}

impl<'a> Scene<'a> {
    /// `None` if the project does not have the file.
    pub fn new(session: &'a Session, project: &'a Project, uri: &Uri, real: &Path) -> Option<Scene<'a>> {
        let (viewer, abilities) = (session.viewer(), session.client.abilities);
        let document = session.documents.get(uri).or_else(|| session.documents.at(real));
        let view = View::new(uri.clone(), project.files.at(real)?, document, abilities.encoding);
        Some(Scene { view, project, handle: project.handle()?, abilities, viewer, has_met_unsettled: false.into() })
    }

    pub fn view_of(&self, file: &'a Arc<File>) -> View<'a> {
        self.viewer.view(&self.project.files.real(&file.source.path), file)
    }

    /// In the order that decides which of two definitions counts.
    pub fn files(&self) -> impl Iterator<Item = &'a Arc<File>> + use<'a> {
        self.project.files.analysed.values()
    }

    /// Whether a function is still being worked on. If so, a later answer may be better.
    pub fn is_unsettled(&self, site: &Site) -> bool {
        let is_unsettled = self.project.unsettled.contains(site.name());
        self.has_met_unsettled.update(|has_met| has_met || is_unsettled);
        is_unsettled
    }

    pub fn has_met_unsettled(&self) -> bool {
        self.has_met_unsettled.get()
    }
}
