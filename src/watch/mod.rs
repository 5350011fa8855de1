//! Keeps a workspace, and a query over it, in step with the files on disk.
//!
//! ```text
//! observer: hints (where to look), sources (what changed) ─ workspace ─ delta, standing query ─ a Revision
//! ```

mod configuration;
mod hints;
mod observer;
mod revision;
mod sources;
mod standing;

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::rc::Rc;
use std::time::{Duration, Instant};

pub use self::configuration::{Configuration, Configurator};
pub use self::hints::{Method, Waker};
pub use self::observer::Observer;
use self::revision::Memory;
pub use self::revision::{ClaimDelta, Delta, FunctionDelta};
pub use self::sources::Edit;
pub use self::standing::StandingQuery;
use crate::engine::workspace::{Changes, Workspace};
use crate::front::files::Exclusions;
use crate::query::{Answers, Failure};

/// Takes remarks for the user that belong to no revision.
type Notice = Rc<dyn Fn(String)>;

/// What the workspace is kept in step with.
pub enum Subject {
    /// Files that are read one at a time.
    Files(Vec<PathBuf>, Exclusions),
    Rust(Box<dyn Translator>),
}

/// Translates a whole project anew, since the facts of one Rust file depend on the others.
pub trait Translator: Send {
    /// Where the files are that a translation would read now.
    fn sources(&self) -> (Vec<PathBuf>, Exclusions);
    /// Sets the workspace's files. If it cannot, it gives what tells the user why.
    fn load(&mut self, workspace: &mut Workspace) -> Result<(), Box<dyn FnOnce()>>;
}

/// What one change of the files led to.
pub struct Revision {
    pub changes: Changes,
    pub delta: Delta,
    /// The changes to the standing query's answers. After a failure, the next ones start from no rows.
    pub answers: Option<Result<Answers, Failure>>,
}

pub struct Watch {
    pub workspace: Workspace,
    observer: Observer,
    translator: Option<Box<dyn Translator>>,
    memory: Memory,
    query: Option<StandingQuery>,
    notice: Notice,
    /// The edits of the first revision, until it has run.
    first: Option<Vec<Edit>>,
}

impl Watch {
    pub fn open(
        workspace: Workspace,
        subject: Subject,
        configuration: Configuration,
        method: Method,
        query: Option<StandingQuery>,
        notice: Notice,
    ) -> Result<Watch, String> {
        let (sources, translator) = match subject {
            Subject::Files(paths, exclusions) => ((paths, exclusions), None),
            Subject::Rust(translator) => (translator.sources(), Some(translator)),
        };
        let mut observer = Observer::open(sources, translator.is_some(), configuration, method, notice.clone())?;
        let first = Some(observer.sweep(query.as_ref()));
        Ok(Watch { workspace, observer, translator, memory: Memory::default(), query, notice, first })
    }

    /// The first revision at once, and each later one when the content of a file has changed.
    pub fn next_revision(&mut self) -> Result<Revision, String> {
        let started = loop {
            let (edits, started) = match self.first.take() {
                Some(edits) => (edits, Instant::now()),
                None => self.await_edits()?,
            };
            if self.apply(edits) {
                break started;
            }
        };
        let revision = self.workspace.advance().map_err(|error| error.to_string())?;
        let (mut changes, touched) = (self.workspace.describe(&revision), self.workspace.touched(&revision));
        self.workspace.project().emptiness().filter(|_| changes.revision == 0).into_iter().for_each(&*self.notice);
        let delta = self.memory.compare(&self.workspace, &changes, &revision.updates, &touched);
        let answers = self.query.as_mut().map(|query| query.revise(&self.workspace, &revision.updates, &touched));
        if let Some(Err(Failure::Workers(failure))) = answers {
            return Err(failure);
        }
        changes.stats.set_elapsed(started.elapsed());
        Ok(Revision { changes, delta, answers })
    }

    /// Whether the workspace has taken the edits. It keeps its files while a Rust project does not compile.
    fn apply(&mut self, edits: Vec<Edit>) -> bool {
        let Some(translator) = &mut self.translator else {
            self.observer.reconfigured.take().into_iter().for_each(|cost| self.workspace.set_cost(cost));
            edits.into_iter().for_each(|edit| edit.apply(&mut self.workspace));
            return true;
        };
        let outcome = self.observer.undisturbed(self.query.as_ref(), |observer| {
            observer.follow(translator.sources(), self.query.as_ref());
            observer.reconfigured = None;
            translator.load(&mut self.workspace)
        });
        outcome.map_err(|tell| tell()).is_ok()
    }

    /// Also gives the moment at which the work on them began.
    fn await_edits(&mut self) -> Result<(Vec<Edit>, Instant), String> {
        /// How long an empty file is given to fill, since most saves start by emptying it.
        const REFILL: Duration = Duration::from_millis(250);
        /// How often an idle watcher sees whether its workers are still there.
        const GLANCE: Duration = Duration::from_millis(200);
        let counted = self.workspace.options().cost;
        loop {
            if let Some(failure) = self.workspace.engine().failure() {
                return Err(failure.to_owned());
            }
            let Some((edits, mut started)) = self.observer.look(GLANCE, self.query.as_ref()) else { continue };
            let by_label = |edits: Vec<Edit>| edits.into_iter().map(|edit| (edit.label.clone(), edit));
            let mut edits: BTreeMap<String, Edit> = by_label(edits).collect();
            if edits.values().any(|edit| matches!(&edit.text, Some(Ok(text)) if text.is_empty())) {
                let later = self.observer.look(REFILL, self.query.as_ref());
                edits.extend(later.into_iter().flat_map(|(later, _)| by_label(later)));
                edits.retain(|path, edit| !matches!(&edit.text, Some(Ok(text)) if self.workspace.has_text(path, text)));
                started = Instant::now();
            }
            let is_recounted =
                self.observer.reconfigured.is_some_and(|cost| cost != counted || self.translator.is_some());
            if self.query.as_mut().is_some_and(StandingQuery::notices_edit) || !edits.is_empty() || is_recounted {
                return Ok((edits.into_values().collect(), started));
            }
        }
    }
}
