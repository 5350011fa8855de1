//! The library's way in: a project whose analysis stays current as its files change.

mod claims;
mod proofs;
mod refutation;
mod reports;
mod touched;

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

pub use claims::{ClaimReport, Verdict};
pub use proofs::Verification;
pub use reports::{Changes, FunctionReport, Stats};
use rustc_hash::FxHashMap;

use crate::base::cost::CostModel;
use crate::base::diagnostic::{Code, Diagnostic, Problem};
use crate::base::limits::with_large_stack;
use crate::base::name::Name;
use crate::base::record::Record;
use crate::compile::operator::{Compiled, Operator};
use crate::engine::cluster::{Cluster, Topology};
use crate::engine::dataflow::memo::Memo;
use crate::engine::dataflow::{Engine, Shared, Table, Update};
use crate::engine::project::{File, Project};
use crate::facts::NodeId;
use crate::proof::printing::Findings;

/// How a [`Workspace`] analyses. Start from [`Options::default`] and set the fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// What counts as cost.
    pub cost: CostModel,
    /// The number of threads that compile and solve. It changes no result.
    pub workers: usize,
    /// How long one revision may take. What is unfinished then is reported as such.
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

/// The workers could not start, or have stopped. Errors in the sources are [`Diagnostic`]s instead.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct EngineError(pub(crate) String);

impl std::fmt::Display for EngineError {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str(&self.0)
    }
}

impl std::error::Error for EngineError {}

/// A set of ImpADT files in one namespace, and what is known of their functions.
///
/// Edits are collected until [`Workspace::changes`] analyses them as one revision.
pub struct Workspace {
    options: Options,
    project: Project,
    engine: Engine,
    /// The edits of the coming revision: each file's text, why it cannot be read, or `None` if it is gone.
    edits: BTreeMap<String, Option<Result<String, String>>>,
    outputs: FxHashMap<(Table, Name), Record>,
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
            engine: Engine::start(&options.topology(), shared).map_err(EngineError)?,
            options,
            project: Project::default(),
            edits: BTreeMap::new(),
            outputs: FxHashMap::default(),
            problems: BTreeMap::new(),
            claimants: BTreeSet::new(),
            revision: 0,
        })
    }

    /// Adds or replaces a file. The path is only a label; nothing is read from disk.
    pub fn set_file(&mut self, path: impl Into<String>, text: impl Into<String>) {
        self.edits.insert(path.into(), Some(Ok(text.into())));
    }

    /// Removes a file, if it is there.
    pub fn remove_file(&mut self, path: impl Into<String>) {
        self.edits.insert(path.into(), None);
    }

    /// Sets a file to what reading it gave. A failure becomes a diagnostic.
    pub(crate) fn set_read_file(&mut self, path: String, read: Result<String, String>) {
        self.edits.insert(path, Some(read));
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
        let (stats, updates) = self.advance()?;
        Ok(self.describe(&updates, stats))
    }

    /// Runs one revision, and gives every row that it changed, of the input tables and the output tables.
    pub(crate) fn advance(&mut self) -> Result<(Stats, Vec<Update>), EngineError> {
        let (started, shared) = (Instant::now(), self.engine.shared.clone());
        let counts = || [&shared.compiled, &shared.solved].map(|count| count.load(Ordering::Relaxed));
        let before = counts();
        let counted_from = self.options.started.take().unwrap_or(started);
        shared.set_deadline(self.options.timeout.and_then(|timeout| counted_from.checked_add(timeout)));
        let (project, edits, options) = (&mut self.project, std::mem::take(&mut self.edits), &self.options);
        let (parsed_files, mut updates) =
            with_large_stack(|| (apply(project, edits), project.take_updates(options.cost, options.solves)))
                .map_err(EngineError)?;
        let outputs = self.engine.advance(updates.clone()).map_err(EngineError)?;
        self.absorb(&outputs);
        updates.extend(outputs);
        self.revision += 1;
        let [compiled, solved] = std::array::from_fn(|position| counts()[position] - before[position]);
        let mut stats = Stats { parsed_files, compiled, solved, elapsed_ms: 0.0 };
        stats.set_elapsed(started.elapsed());
        Ok((stats, updates))
    }

    fn absorb(&mut self, updates: &[Update]) {
        for (row, _) in updates.iter().filter(|(_, difference)| *difference < 0) {
            self.outputs.remove(&(row.table, row.name.clone()));
            self.problems.remove(&(row.name.clone(), row.table));
            if row.table == Table::Findings {
                self.claimants.remove(&row.name);
            }
        }
        for (row, _) in updates.iter().filter(|(_, difference)| *difference > 0) {
            self.outputs.insert((row.table, row.name.clone()), row.record.clone());
            let problems = match row.table {
                // A packed struct starts with its first fields, so the operator need not be unpacked.
                Table::Compiled => row.record.unpack::<(Name, Vec<Problem<NodeId>>)>().1,
                Table::Findings => {
                    let findings: Findings = row.record.unpack();
                    self.claimants.extend((!findings.decisions.is_empty()).then(|| row.name.clone()));
                    findings.problems
                }
                _ => Vec::new(),
            };
            if !problems.is_empty() {
                self.problems.insert((row.name.clone(), row.table), problems);
            }
        }
    }

    /// Every error and warning as of the last revision, in the order of the files.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        let all = self.problems.iter().flat_map(|((name, _), problems)| problems.iter().map(move |it| (name, it)));
        // One warning stands for all the functions that a timeout left unread.
        let mut is_told = false;
        self.project
            .diagnostics(all.filter(|(_, it)| it.code != Code::Unchecked || !std::mem::replace(&mut is_told, true)))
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

    pub(crate) fn output(&self, table: Table, name: &Name) -> Option<&Record> {
        self.outputs.get(&(table, name.clone()))
    }

    pub(crate) fn findings(&self, name: &Name) -> Option<Findings> {
        self.output(Table::Findings, name).map(Record::unpack)
    }

    /// A function's part of the operator, over all metrics, unless it has errors.
    pub(crate) fn operator(&self, name: &Name) -> Option<Operator> {
        self.output(Table::Compiled, name)?.unpack::<Compiled>().operator.ok()
    }

    /// The metric of each input of a function.
    pub(crate) fn input_metrics(&self, function: &Name) -> Vec<crate::compile::metrics::Metric> {
        use crate::compile::typing::{Definition, Scope};
        let Some(Definition::Function(Some(signature))) = self.project.value(function) else { return Vec::new() };
        let of_type = |ty: &Name| {
            self.project
                .models()
                .get(ty)
                .map_or(vec![crate::compile::metrics::Metric::integer()], |model| model.metrics.clone())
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

impl Stats {
    /// The work of two revisions together.
    pub(crate) fn plus(mut self, other: &Stats) -> Stats {
        self.parsed_files += other.parsed_files;
        self.compiled += other.compiled;
        self.solved += other.solved;
        self.set_elapsed(Duration::from_secs_f64((self.elapsed_ms + other.elapsed_ms) / 1e3));
        self
    }

    pub(crate) fn set_elapsed(&mut self, elapsed: Duration) {
        self.elapsed_ms = (elapsed.as_secs_f64() * 1e5).round() / 100.0;
    }
}

/// Applies edits to the project, and counts the files that had to be parsed.
fn apply(project: &mut Project, edits: BTreeMap<String, Option<Result<String, String>>>) -> usize {
    let mut parsed = 0;
    for (path, edit) in edits {
        match edit {
            None => project.remove_file(&path),
            Some(Err(message)) => project.set_file(File::refused(path, Code::Unreadable, message)),
            Some(Ok(text)) if !text.is_empty() && project.file(&path).is_some_and(|file| file.source.text == text) => {}
            Some(Ok(text)) => {
                parsed += 1;
                project.set_file(File::parse(path, text));
            }
        }
    }
    parsed
}
