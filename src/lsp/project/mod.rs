//! One project, as the server's own thread knows it from the news of the project's threads.

mod analyst;
mod feed;
mod files;
mod history;
mod inbox;
mod marks;
mod news;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use lsp_types::ProgressToken;
use rustc_hash::FxHashSet;

use self::analyst::Publication;
use self::feed::Feed;
use self::files::Files;
use self::history::History;
use self::inbox::{Inbox, Order};
pub use self::marks::Mark;
pub use self::news::{News, Teller};
use super::documents::Documents;
use super::loader::{Loader, Root, Trouble, shortened};
use super::protocol::Client;
use crate::base::cost::CostModel;
use crate::base::name::Name;
use crate::engine::workspace::{Handle, Workspace};
use crate::gate::Policy;

pub struct Project {
    /// Tells its news from that of an earlier project with the same root.
    pub serial: u64,
    pub root: Root,
    pub files: Files,
    pub cost: CostModel,
    /// The functions that are still being worked on.
    pub unsettled: Arc<FxHashSet<Name>>,
    loader: Arc<dyn Loader>,
    tell: Teller,
    /// `None` once it has failed.
    feed: Option<Feed>,
    inbox: Option<Arc<Inbox>>,
    history: Option<History>,
    /// Counts of orders, and of looks at the disk.
    posted: u64,
    published: u64,
    looked: u64,
    is_compiling: bool,
    progress: Option<ProgressToken>,
    /// By label.
    marks: BTreeMap<String, Vec<Mark>>,
    troubles: Vec<Trouble>,
    trouble_marks: Vec<Mark>,
    /// The real paths whose marks the editor has not been told.
    untold: BTreeSet<PathBuf>,
}

impl Project {
    pub fn start(serial: u64, root: Root, loader: Arc<dyn Loader>, tell: Teller) -> Project {
        let (files, cost, unsettled, marks, troubles, trouble_marks, untold) = Default::default();
        Project {
            feed: Some(Feed::start(root.clone(), loader.clone(), &tell)),
            serial,
            root,
            files,
            cost,
            unsettled,
            loader,
            tell,
            inbox: None,
            history: None,
            posted: 0,
            published: 0,
            looked: 0,
            is_compiling: false,
            progress: None,
            marks,
            troubles,
            trouble_marks,
            untold,
        }
    }

    pub fn handle(&self) -> Option<&Handle> {
        self.inbox.as_ref().map(|inbox| &inbox.handle)
    }

    /// Whether all that the editor has said is accounted for in what was published.
    pub fn is_current(&self) -> bool {
        self.feed.as_ref().is_none_or(|feed| feed.looks() == self.looked && !self.is_compiling && self.is_caught_up())
    }

    fn is_caught_up(&self) -> bool {
        self.posted == self.published
    }

    pub fn look(&self) {
        self.feed.iter().for_each(Feed::look);
    }

    /// An ImpADT project has the text already, but a document may have become a file that it leaves out.
    pub fn note_save(&self, real: &Path, is_impadt: bool) {
        match &self.feed {
            Some(feed) if self.root.is_rust() && !is_impadt => feed.note_save(real),
            Some(feed) if !self.root.is_rust() && self.files.is_unlisted(real) => feed.look(),
            _ => {}
        }
    }

    fn post(&mut self, order: Order) {
        if let Some(inbox) = &self.inbox {
            inbox.post(order);
            self.posted += 1;
        }
    }

    /// Takes note that a document was opened, edited or closed. Before the first reading of the disk, that does so.
    pub fn follow_document(&mut self, real: &Path, documents: &Documents) {
        if let Some(edit) = (self.posted > 0).then(|| self.files.current(real, &self.root, documents)).flatten() {
            self.post(Order::Edit(vec![edit]));
        }
    }

    pub fn marks_at<'a>(&'a self, real: &Path) -> impl Iterator<Item = &'a Mark> {
        let label = self.files.label(real);
        let troubles = self.trouble_marks.iter().filter(move |mark| Some(&mark.file.source.path) == label);
        troubles.chain(label.and_then(|label| self.marks.get(label)).into_iter().flatten())
    }

    pub fn retell(&mut self) {
        self.untold.extend(self.marks.keys().map(|label| self.files.real(label)));
    }

    /// The files whose diagnostics should be sent. They wait while a newer edit is being analysed.
    pub fn take_untold(&mut self) -> BTreeSet<PathBuf> {
        if self.is_caught_up() { std::mem::take(&mut self.untold) } else { BTreeSet::new() }
    }

    /// Ends its work and withdraws all that it has shown, so that [`Project::take_untold`] gives where that was.
    pub fn stop(&mut self, client: &mut Client) {
        self.inbox.take().into_iter().for_each(|inbox| inbox.post(Order::Stop));
        (self.feed, self.history, self.published) = (None, None, self.posted);
        self.progress.take().into_iter().for_each(|token| client.end_progress(token));
        self.files.analysed.clear();
        self.set_marks(BTreeMap::new());
        self.set_troubles(Vec::new(), client);
        client.refresh();
    }

    pub fn hear(&mut self, news: News, documents: &Documents, client: &mut Client) {
        match news {
            _ if self.feed.is_none() => return,
            News::Opened(workspace, policy) => {
                self.set_troubles(Vec::new(), client);
                self.start_analyst(*workspace, policy);
            }
            News::Read(edits) => {
                let mut edits = self.files.read(edits, &self.root, documents);
                let unfiled = documents.all().filter(|_| self.posted == 0);
                edits.extend(unfiled.filter_map(|document| self.files.current(&document.real, &self.root, documents)));
                self.post(Order::Edit(edits));
            }
            News::Compiling => self.is_compiling = true,
            News::Translated(files) => {
                self.set_troubles(Vec::new(), client);
                self.post(Order::Replace(files));
            }
            News::Trouble(troubles) => self.set_troubles(troubles, client),
            News::Looked(count) => {
                self.looked = count;
                let filed =
                    Vec::from_iter(documents.all().filter(|it| self.files.is_unlisted(&it.real) && it.real.exists()));
                filed.into_iter().for_each(|document| self.follow_document(&document.real, documents));
            }
            News::Published(publication) => self.publish(publication, client),
            News::Head(baseline) => self.post(Order::Compare(baseline)),
            News::Remark(remark) => client.log(remark),
            // The session starts the project afresh.
            News::Reconfigured => {}
            News::Failed(why) => {
                client.show_error(&format!("{why}; restart the language server"));
                return self.stop(client);
            }
        }
        let is_busy =
            self.is_compiling || !self.unsettled.is_empty() || self.progress.is_some() && !self.is_caught_up();
        match self.progress.take() {
            None if is_busy => {
                self.progress = client.begin_progress(format!("analysing {}", shortened(self.root.path()).display()));
            }
            Some(token) if !is_busy => client.end_progress(token),
            progress => self.progress = progress,
        }
    }

    fn start_analyst(&mut self, workspace: Workspace, policy: Policy) {
        let inbox = self.inbox.insert(Arc::new(Inbox::new(workspace.handle()))).clone();
        self.cost = workspace.options().cost;
        news::spawn(&self.tell, move |tell| {
            let (publish, warn) = (|publication| tell(News::Published(publication)), |why| tell(News::Remark(why)));
            analyst::run(workspace, policy, &inbox, &publish, &warn).map_err(|error| error.to_string())
        });
    }

    fn publish(&mut self, Publication { orders, files, marks, unsettled }: Publication, client: &mut Client) {
        if !files.is_empty() || !self.unsettled.is_empty() {
            client.refresh();
        }
        for (label, file) in files {
            self.untold.insert(self.files.learn(&label));
            match file {
                Some(file) => self.files.analysed.insert(label, file),
                None => self.files.analysed.remove(&label),
            };
        }
        (self.published, self.unsettled) = (orders, unsettled);
        self.set_marks(marks);
        // By now the cache holds most of what `HEAD` needs.
        if self.unsettled.is_empty() && self.history.is_none() {
            self.history = Some(History::start(self.root.clone(), self.loader.clone(), &self.tell));
        }
    }

    fn set_marks(&mut self, marks: BTreeMap<String, Vec<Mark>>) {
        let old = std::mem::replace(&mut self.marks, marks);
        let changed = old.keys().chain(self.marks.keys()).filter(|label| old.get(*label) != self.marks.get(*label));
        self.untold.extend(changed.map(|label| self.files.learn(label)));
    }

    /// One without a place is shown as a message, but not again while it lasts.
    fn set_troubles(&mut self, troubles: Vec<Trouble>, client: &mut Client) {
        let old = std::mem::take(&mut self.trouble_marks);
        for trouble in &troubles {
            match Mark::of_trouble(trouble) {
                Some(mark) => self.trouble_marks.push(mark),
                None if self.troubles.contains(trouble) => {}
                None => client.show_error(&trouble.message),
            }
        }
        self.untold.extend(old.iter().chain(&self.trouble_marks).map(|mark| self.files.learn(&mark.file.source.path)));
        (self.troubles, self.is_compiling) = (troubles, false);
    }
}
