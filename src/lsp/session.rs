//! The editor's folders and documents, and the projects that they start and end.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use lsp_types::{DidChangeTextDocumentParams, TextDocumentItem, Uri};

use super::diagnostics::Published;
use super::documents::{Document, Documents, real_path};
use super::folders::Folders;
use super::loader::{Loader, Root};
use super::project::{News, Project};
use super::protocol::{Client, Text};
use super::view::Viewer;
use crate::base::limits::no_thread;
use crate::front::files::{Exclusions, discover};

/// What other threads have for the session.
pub enum Report {
    /// From the project with this serial number.
    News(u64, News),
    /// This folder has ImpADT files.
    Sources(PathBuf),
}

pub struct Session {
    pub client: Client,
    pub documents: Documents,
    folders: Folders,
    projects: Vec<Project>,
    loader: Arc<dyn Loader>,
    report: Arc<dyn Fn(Report) + Send + Sync>,
    serial: u64,
    published: Published,
    /// Real paths whose diagnostics should be sent, beside those that running projects name.
    untold: BTreeSet<PathBuf>,
}

impl Session {
    pub fn new(loader: Arc<dyn Loader>, report: Arc<dyn Fn(Report) + Send + Sync>) -> Session {
        let (client, documents, folders, projects, published, untold) = Default::default();
        Session { client, documents, folders, projects, loader, report, serial: 0, published, untold }
    }

    pub fn viewer(&self) -> Viewer<'_> {
        Viewer { documents: &self.documents, folders: &self.folders, encoding: self.client.abilities.encoding }
    }

    /// Its ImpADT files are analysed before any is opened. It may be vast, so another thread looks for them.
    pub fn add_folder(&mut self, folder: PathBuf) {
        let (real, report) = (self.folders.add(folder), self.report.clone());
        let search = move || {
            let exclusions = Exclusions { base: real.clone(), patterns: vec!["/target/".to_owned()] };
            if discover(std::slice::from_ref(&real), &exclusions).is_ok_and(|found| !found.is_empty()) {
                report(Report::Sources(real));
            }
        };
        std::thread::Builder::new().spawn(search).map_or_else(|error| self.client.log(no_thread(error)), drop);
        self.regroup();
    }

    pub fn remove_folder(&mut self, folder: &Path) {
        let real = self.folders.remove(folder);
        self.end(|root| *root == Root::Folder(real.clone()));
        self.regroup();
    }

    /// Gives each open document its project as the folders now have it, and ends those that no folder or document needs.
    fn regroup(&mut self) {
        let wanted = Vec::from_iter(self.documents.all().filter_map(|document| self.root_of(&document.real)));
        self.end(|root| !matches!(root, Root::Folder(_)) && !wanted.contains(root));
        wanted.into_iter().for_each(|root| self.start(root));
        self.projects.iter_mut().for_each(Project::retell);
    }

    /// A file that would stand alone may be part of a project: by a link in a folder, or as a module of a `.rs` file.
    fn root_of(&self, real: &Path) -> Option<Root> {
        let root = self.folders.root_of(real, self.documents.at(real).is_some_and(|document| document.is_impadt))?;
        let mut others = self.projects.iter().filter(|project| root.path() == real && project.root != root);
        let holder = others.find(|project| project.files.at(real).is_some());
        Some(holder.map_or(root, |holder| holder.root.clone()))
    }

    /// The project that answers for a file, which is started if need be.
    pub fn serve(&mut self, real: &Path) -> Option<Root> {
        let root =
            self.root_of(real).filter(|it| !matches!(it, Root::Document(_)) || self.documents.at(real).is_some())?;
        if self.project(&root).is_none() {
            // Each save compiles every package that is served. One is kept while its user looks at other files.
            if root.is_rust() {
                self.regroup();
            }
            self.start(root.clone());
        }
        Some(root)
    }

    pub fn project(&self, root: &Root) -> Option<&Project> {
        self.projects.iter().find(|project| project.root == *root)
    }

    fn start(&mut self, root: Root) {
        if self.project(&root).is_none() {
            self.serial += 1;
            let (serial, report) = (self.serial, self.report.clone());
            let tell = Arc::new(move |news| report(Report::News(serial, news)));
            self.projects.push(Project::start(serial, root, self.loader.clone(), tell));
        }
    }

    fn end(&mut self, is_ended: impl Fn(&Root) -> bool) {
        for mut project in self.projects.extract_if(.., |project| is_ended(&project.root)) {
            project.stop(&mut self.client);
            self.untold.extend(project.take_untold());
        }
    }

    pub fn hear(&mut self, report: Report) {
        match report {
            Report::Sources(folder) if self.folders.has(&folder) => self.start(Root::Folder(folder)),
            Report::Sources(_) => {}
            Report::News(serial, news) => {
                let Some(project) = self.projects.iter_mut().find(|project| project.serial == serial) else { return };
                if let News::Reconfigured = news {
                    let root = project.root.clone();
                    self.end(|other| *other == root);
                    return self.start(root);
                }
                let may_gain_files = matches!(&news, News::Published(_)) && project.root.is_rust();
                project.hear(news, &self.documents, &mut self.client);
                // A file that stood alone may have turned out to be a module.
                let roots = self.projects.iter().map(|project| &project.root).filter(|_| may_gain_files);
                let is_held = |root: &&Root| self.root_of(root.path()).is_some_and(|now| now != **root);
                let held = Vec::from_iter(roots.filter(is_held).cloned());
                self.end(|root| held.contains(root));
            }
        }
    }

    pub fn open(&mut self, TextDocumentItem { uri, language_id, version, text }: TextDocumentItem) {
        let (real, text) = (real_path(&uri), Text::new(text, self.client.abilities.encoding));
        self.documents.put(Document { uri, real: real.clone(), version, text, is_impadt: language_id == "impadt" });
        let root = self.serve(&real);
        match root.and_then(|root| self.project(&root)) {
            Some(project) if project.files.at(&real).is_none() => project.look(),
            Some(project) if project.root.is_rust() => drop(self.untold.insert(real.clone())),
            _ => {}
        }
        self.follow_document(&real);
    }

    pub fn change(&mut self, params: DidChangeTextDocumentParams) -> Result<(), String> {
        let uri = &params.text_document.uri;
        let mut document = self.documents.take(uri).ok_or_else(|| format!("{} is not open", uri.as_str()))?;
        params.content_changes.into_iter().for_each(|change| document.text.change(change));
        let real = document.real.clone();
        self.documents.put(Document { version: params.text_document.version, ..document });
        self.follow_document(&real);
        Ok(())
    }

    pub fn save(&mut self, uri: &Uri) {
        let real = real_path(uri);
        let is_impadt = self.serve(&real).is_some_and(|root| !root.is_rust());
        self.projects.iter().for_each(|project| project.note_save(&real, is_impadt));
    }

    pub fn close(&mut self, uri: &Uri) {
        let Some(Document { real, .. }) = self.documents.take(uri) else { return };
        if self.documents.at(&real).is_none() {
            self.end(|root| root.path() == real);
        }
        // What takes the document's place may have been saved a moment ago.
        self.projects.iter().filter(|project| project.files.at(&real).is_some()).for_each(Project::look);
        self.follow_document(&real);
        self.untold.insert(real);
    }

    pub fn look_at_files(&self) {
        self.projects.iter().for_each(Project::look);
    }

    fn follow_document(&mut self, real: &Path) {
        self.projects.iter_mut().for_each(|project| project.follow_document(real, &self.documents));
    }

    pub fn send_diagnostics(&mut self) {
        self.untold.extend(self.projects.iter_mut().flat_map(Project::take_untold));
        for real in std::mem::take(&mut self.untold) {
            let (documents, folders, encoding) = (&self.documents, &self.folders, self.client.abilities.encoding);
            self.published.send(&real, &self.projects, &Viewer { documents, folders, encoding }, &mut self.client);
        }
    }
}
