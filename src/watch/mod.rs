//! Keeps a workspace, and a query over it, in step with the files on disk.
//!
//! ```text
//! hints (where to look) ─ sources (what changed) ─ workspace ─ delta, standing query ─ a Revision
//! ```

mod configuration;
mod hints;
mod revision;
mod sources;
mod standing;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::{Duration, Instant};

pub use self::configuration::{Configuration, Configurator};
pub use self::hints::Method;
use self::hints::{Bearing, Hints, Suspicion};
use self::revision::Memory;
pub use self::revision::{ClaimDelta, Delta, FunctionDelta};
use self::sources::{Edit, Sources};
pub use self::standing::StandingQuery;
use crate::engine::workspace::{Changes, Workspace};
use crate::front::files::{Exclusions, is_source_name};
use crate::front::rust::compiler::is_input_name;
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
    /// Sets the workspace's files. If it cannot, it tells the user why, and gives `false`.
    fn load(&mut self, workspace: &mut Workspace) -> bool;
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
    sources: Sources,
    translator: Option<Box<dyn Translator>>,
    /// Whether the configuration has changed since the last translation.
    is_reconfigured: bool,
    configuration: Configuration,
    hints: Hints,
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
            Subject::Files(paths, exclusions) => (Sources::open(paths, exclusions, is_source_name)?, None),
            Subject::Rust(translator) => {
                let (paths, exclusions) = translator.sources();
                (Sources::open(paths, exclusions, is_input_name)?, Some(translator))
            }
        };
        let (hints, memory) = (Hints::new(method, notice.clone()), Memory::default());
        let mut watch = Watch {
            workspace,
            sources,
            translator,
            is_reconfigured: false,
            configuration,
            hints,
            memory,
            query,
            notice,
            first: None,
        };
        watch.first = Some(watch.sweep());
        Ok(watch)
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
        let Some(translator) = &self.translator else {
            for (path, text) in edits {
                match text {
                    Some(text) => self.workspace.set_read_file(path, text),
                    None => self.workspace.remove_file(path),
                }
            }
            return true;
        };
        // The files are noted before the compiler reads them, so that an edit in between is not missed.
        (self.sources.paths, self.sources.exclusions) = translator.sources();
        self.sweep();
        self.is_reconfigured = false;
        self.translator.as_mut().is_some_and(|translator| translator.load(&mut self.workspace))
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
            let Some((edits, mut started)) = self.look(GLANCE) else { continue };
            let mut edits: BTreeMap<_, _> = edits.into_iter().collect();
            if edits.values().any(|text| matches!(text, Some(Ok(text)) if text.is_empty())) {
                edits.extend(self.look(REFILL).map(|(later, _)| later).unwrap_or_default());
                edits.retain(|path, text| !matches!(text, Some(Ok(text)) if self.workspace.has_text(path, text)));
                started = Instant::now();
            }
            let is_recounted = self.workspace.options().cost != counted || self.is_reconfigured;
            if self.query.as_mut().is_some_and(StandingQuery::notices_edit) || !edits.is_empty() || is_recounted {
                return Ok((edits.into_iter().collect(), started));
            }
        }
    }

    /// Reads what comes under suspicion within this time, if anything does.
    fn look(&mut self, patience: Duration) -> Option<(Vec<Edit>, Instant)> {
        let (sources, query, configuration) = (&self.sources, &self.query, &self.configuration);
        let is_input = |path: &Path| query.as_ref().is_some_and(|query| query.reads(path));
        let bearing = |path: &Path| match sources.bearing(path) {
            _ if configuration.may_read(path) => Bearing::Listing,
            Bearing::None if is_input(path) => Bearing::Content,
            bearing => bearing,
        };
        let (suspicion, started) = (self.hints.wait(patience, &bearing)?, Instant::now());
        let of_files = if let Suspicion::Files(files) = suspicion { self.sources.reread(&files) } else { None };
        Some((of_files.unwrap_or_else(|| self.sweep()), started))
    }

    /// Lists the project anew, and reads what may have changed.
    fn sweep(&mut self) -> Vec<Edit> {
        /// A folder may gain files between being listed and being watched, so it is listed again. If folders
        /// keep coming, their events bring another sweep.
        const ATTEMPTS: usize = 3;
        let started = Instant::now();
        for _ in 0..ATTEMPTS {
            self.sources.follow_working_folder();
            if let Some((cost, exclusions)) = self.configuration.reread() {
                self.workspace.set_cost(cost);
                match self.translator {
                    Some(_) => self.is_reconfigured = true,
                    None => self.sources.exclusions = exclusions,
                }
            }
            self.sources.relist(&self.notice);
            let of_query = self.query.iter().flat_map(StandingQuery::folders).chain(self.configuration.folder());
            if !self.hints.cover(self.sources.folders().chain(of_query).collect()) {
                break;
            }
        }
        let edits = self.sources.reread_all();
        self.hints.note_sweep(started.elapsed());
        edits
    }
}
