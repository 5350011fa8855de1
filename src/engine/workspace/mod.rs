//! The library's way in: a project whose analysis stays current as its files change.

mod because;
mod bound;
mod claims;
mod obstructions;
mod proofs;
mod refutation;
mod reports;
mod revision;
#[cfg(test)]
mod tests;
mod touched;

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

pub use bound::Bound;
pub use claims::{ClaimReport, Verdict};
pub use proofs::Verification;
pub use reports::{Bounds, Changes, FunctionReport, Stats};
use revision::Edit;
pub use revision::Handle;
use rustc_hash::FxHashMap;

use crate::base::cost::CostModel;
use crate::base::diagnostic::{Code, Diagnostic, Problem};
use crate::base::name::Name;
use crate::base::record::Record;
use crate::compile::metrics::{Metric, TypeModel};
use crate::compile::operator::{Compiled, Operator};
use crate::compile::typing::{Definition, Scope};
use crate::engine::cluster::{Cluster, Topology};
use crate::engine::dataflow::memo::Memo;
use crate::engine::dataflow::{Engine, Shared, Table, Update};
use crate::engine::project::Project;
use crate::facts::NodeId;
use crate::front::rust::TranslatedFile;
use crate::search::{Findings, Progress};

/// How a [`Workspace`] analyses. Start from [`Options::default`] and set the fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// What counts as cost.
    pub cost: CostModel,
    /// The number of threads that compile and solve. It changes no result.
    pub workers: usize,
    /// How long one revision may take. What is unfinished then is reported as such, and the next one tries it again.
    pub timeout: Option<Duration>,
    /// Where results persist between runs; `None` for nowhere.
    pub cache_dir: Option<PathBuf>,
    pub(crate) solves: bool,
    pub(crate) keeps_proofs: bool,
    pub(crate) cluster: Option<Arc<Cluster>>,
    /// When the command started, from which the first revision's `timeout` counts.
    pub(crate) started: Option<Instant>,
}

impl Options {
    pub(crate) fn topology(&self) -> Topology {
        Topology { workers: self.workers, cluster: self.cluster.clone() }
    }
}

impl Default for Options {
    fn default() -> Options {
        Options {
            cost: CostModel::default(),
            workers: 1,
            timeout: None,
            cache_dir: None,
            solves: true,
            keeps_proofs: false,
            cluster: None,
            started: None,
        }
    }
}

/// A revision did not finish: it was cancelled, or the workers could not start or have stopped.
///
/// Errors in the sources are [`Diagnostic`]s instead.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct EngineError(Option<String>);

impl EngineError {
    /// If so, the workspace can go on, and its next revision takes up what this one left.
    pub fn is_cancelled(&self) -> bool {
        self.0.is_none()
    }

    fn failed(why: String) -> EngineError {
        EngineError(Some(why))
    }
}

impl std::fmt::Display for EngineError {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str(self.0.as_deref().unwrap_or("the revision was cancelled"))
    }
}

impl std::error::Error for EngineError {}

/// What has happened since the finished revision before.
pub struct Revision {
    pub stats: Stats,
    /// Every row that changed, of the input tables and the output tables.
    pub updates: Vec<Update>,
    /// The values that may have moved, even if none of their facts changed.
    pub reparsed: BTreeSet<Name>,
    /// The functions that are listed now and were not before, or the other way round.
    pub relisted: BTreeSet<Name>,
}

/// A set of source files in one namespace, and what is known of their functions.
///
/// Edits are collected until [`Workspace::changes`] analyses them as one revision.
pub struct Workspace {
    options: Options,
    project: Project,
    engine: Engine,
    /// The edits of the coming revision, by file.
    edits: BTreeMap<String, Edit>,
    /// The rows that have changed since the last finished revision, and the work that their timeouts left.
    pending: Vec<Update>,
    unfinished: BTreeMap<(Table, Name), Progress>,
    /// The rest is as of the last finished revision.
    handle: Handle,
    compiled: FxHashMap<Name, Record>,
    /// The output rows that hold problems, and the functions that have claims; few, even in a large project.
    problems: BTreeMap<(Name, Table), Vec<Problem<NodeId>>>,
    claimants: BTreeSet<Name>,
    revision: u64,
}

impl Workspace {
    /// Starts with no files.
    pub fn open(options: Options) -> Result<Workspace, EngineError> {
        let memo = Memo::open(options.cache_dir.as_deref());
        let shared = Shared { memo, keeps_proofs: options.keeps_proofs, ..Shared::default() };
        Ok(Workspace {
            handle: Handle::new(shared.is_cancelled.clone(), options.workers),
            engine: Engine::start(&options.topology(), shared).map_err(EngineError::failed)?,
            options,
            project: Project::default(),
            edits: BTreeMap::new(),
            pending: Vec::new(),
            unfinished: BTreeMap::new(),
            compiled: FxHashMap::default(),
            problems: BTreeMap::new(),
            claimants: BTreeSet::new(),
            revision: 0,
        })
    }

    /// Adds or replaces a file. The path is only a label; nothing is read from disk.
    pub fn set_file(&mut self, path: impl Into<String>, text: impl Into<String>) {
        self.edits.insert(path.into(), Edit::Read(Ok(text.into())));
    }

    /// Removes a file, if it is there.
    pub fn remove_file(&mut self, path: impl Into<String>) {
        self.edits.insert(path.into(), Edit::Removed);
    }

    /// Sets a file to what reading it gave. A failure becomes a diagnostic.
    pub(crate) fn set_read_file(&mut self, path: String, read: Result<String, String>) {
        self.edits.insert(path, Edit::Read(read));
    }

    /// Replaces all files by some whose facts were made together, and so may change while their text does not.
    pub(crate) fn set_translated(&mut self, files: BTreeMap<String, TranslatedFile>) {
        self.remove_all_files();
        self.edits.extend(files.into_iter().map(|(path, file)| (path, Edit::Translated(file))));
    }

    /// Removes every file, unless it is set again before the next revision.
    pub(crate) fn remove_all_files(&mut self) {
        self.edits.clear();
        self.edits.extend(self.project.files().map(|file| (file.source.path.clone(), Edit::Removed)));
    }

    /// Lets the next revision's `timeout` count from this moment, and not from its own start.
    pub(crate) fn count_from(&mut self, started: Option<Instant>) {
        self.options.started = started;
    }

    /// Changes what counts as cost, from the next revision on.
    pub(crate) fn set_cost(&mut self, cost: CostModel) {
        self.options.cost = cost;
    }

    /// Analyses the edits since the last call, and says what they changed. The first call reports every function.
    pub fn changes(&mut self) -> Result<Changes, EngineError> {
        let revision = self.advance()?;
        Ok(self.describe(&revision))
    }

    /// A way for other threads to cancel a revision, and to read the last finished one meanwhile.
    pub fn handle(&self) -> Handle {
        self.handle.clone()
    }

    /// Every function as of the last finished revision, in the order of the files.
    pub fn functions(&self) -> Vec<FunctionReport> {
        self.handle.functions()
    }

    /// Every error and warning as of the last finished revision, in the order of the files.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        self.handle.diagnostics()
    }

    /// Whether a timeout left functions without an operator, and their claims unknown.
    pub(crate) fn has_unchecked(&self) -> bool {
        self.problems.values().flatten().any(|problem| problem.code == Code::Unchecked)
    }

    /// Why the cache could not be written, if that has happened.
    pub(crate) fn cache_trouble(&self) -> Option<String> {
        self.engine.shared.memo.trouble()
    }

    /// Whether a file had this text at the last revision.
    pub(crate) fn has_text(&self, path: &str, text: &str) -> bool {
        self.project.file(path).is_some_and(|file| file.problems.is_empty() && file.source.text == text)
    }

    pub(crate) fn engine(&self) -> &Engine {
        &self.engine
    }

    pub(crate) fn options(&self) -> &Options {
        &self.options
    }

    pub(crate) fn project(&self) -> &Project {
        &self.project
    }

    pub(crate) fn findings(&self, name: &str) -> Option<Findings> {
        Some(self.handle.read().get(name)?.1)
    }

    /// A function's part of the operator, over all metrics, unless it has errors.
    pub(crate) fn operator(&self, name: &Name) -> Option<Operator> {
        self.compiled.get(name)?.unpack::<Compiled>().operator.ok()
    }

    /// The metric of each input of a function.
    pub(crate) fn input_metrics(&self, function: &Name) -> Vec<Metric> {
        let Some(Definition::Function(Some(signature))) = self.project.value(function) else { return Vec::new() };
        let of_type = |ty: &Name| {
            let declared = self.project.models().get(ty).map(|model| model.metrics.clone());
            declared.or_else(|| Some(TypeModel::flat(ty)?.metrics)).unwrap_or_else(|| vec![Metric::integer()])
        };
        signature.parameters.iter().flat_map(of_type).collect()
    }

    /// Each function that compiles, in the order of the files, with its operator over the primary metrics.
    pub(crate) fn shown_operators(&self) -> impl Iterator<Item = (Name, Operator)> {
        let shown =
            |name: &Name| Some((name.clone(), self.operator(name)?.shown(&|callee| self.input_metrics(callee))));
        self.project.functions().filter_map(move |site| shown(site.name()))
    }
}
