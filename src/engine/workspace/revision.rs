//! Runs one revision: the edits first, and then what earlier ones left unfinished. Other threads may cancel it.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, PoisonError, RwLock, RwLockReadGuard};
use std::time::{Duration, Instant};

use differential_dataflow::consolidation::consolidate;

use super::reports::Reports;
use super::{EngineError, FunctionReport, Revision, Stats, Workspace};
use crate::base::diagnostic::{Code, Diagnostic, Problem};
use crate::base::limits::with_large_stack;
use crate::base::name::Name;
use crate::engine::dataflow::{Row, Table, Update};
use crate::engine::project::{File, Project};
use crate::facts::NodeId;
use crate::front::rust::TranslatedFile;
use crate::proof::Decision;
use crate::search::Progress;

/// What other threads may do while a [`Workspace`] is busy.
#[derive(Clone)]
pub struct Handle {
    is_cancelled: Arc<AtomicBool>,
    finished: Arc<RwLock<Reports>>,
}

impl Handle {
    pub(super) fn new(is_cancelled: Arc<AtomicBool>, workers: usize) -> Handle {
        Handle { is_cancelled, finished: Arc::new(Reports { workers, ..Reports::default() }.into()) }
    }

    /// Ends the revision that is running, if one is. Unless its work was done already, [`Workspace::changes`] then fails
    /// with an error that [is cancelled](EngineError::is_cancelled). Its edits and its finished work are kept.
    pub fn cancel(&self) {
        self.is_cancelled.store(true, Ordering::Relaxed);
    }

    pub(crate) fn resume(&self) {
        self.is_cancelled.store(false, Ordering::Relaxed);
    }

    pub(crate) fn is_cancelled(&self) -> bool {
        self.is_cancelled.load(Ordering::Relaxed)
    }

    /// As [`Workspace::functions`].
    pub fn functions(&self) -> Vec<FunctionReport> {
        self.read().all()
    }

    /// As [`Workspace::diagnostics`].
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        self.read().diagnostics.clone()
    }

    pub(super) fn read(&self) -> RwLockReadGuard<'_, Reports> {
        self.finished.read().unwrap_or_else(PoisonError::into_inner)
    }
}

/// What has become of a file.
pub(super) enum Edit {
    Removed,
    /// Its text, or why it cannot be read.
    Read(Result<String, String>),
    Translated(TranslatedFile),
}

/// The first fields of packed findings, and of a packed operator.
type FindingsHead = (Progress, Vec<Problem<NodeId>>, Vec<Decision>);
type CompiledHead = (Name, Vec<Problem<NodeId>>);

impl Workspace {
    pub(crate) fn advance(&mut self) -> Result<Revision, EngineError> {
        self.handle.resume();
        // A group that takes all the time that it is given must not keep edits, or the groups after it, from their turn.
        self.advance_partly(self.options.timeout, &[Progress::Unstarted, Progress::Interrupted])
    }

    /// Analyses the edits, and then these kinds of unfinished work. A cancellation holds until [`Handle::resume`].
    pub(crate) fn advance_partly(
        &mut self,
        time: Option<Duration>,
        kinds: &[Progress],
    ) -> Result<Revision, EngineError> {
        let (started, shared) = (Instant::now(), self.engine.shared.clone());
        let counts = || [&shared.compiled, &shared.solved].map(|count| count.load(Ordering::Relaxed));
        let (before, counted_from) = (counts(), self.options.started.take().unwrap_or(started));
        shared.set_deadline(time.and_then(|time| counted_from.checked_add(time)));
        let (project, edits, options) = (&mut self.project, std::mem::take(&mut self.edits), &self.options);
        let (parsed_files, updates) =
            with_large_stack(|| (apply(project, edits), project.take_updates(options.cost, options.solves)))
                .map_err(EngineError::failed)?;
        self.step(updates)?;
        for progress in kinds {
            let left = self.unfinished.iter().filter(|(_, own)| *own == progress && !shared.is_over(Duration::ZERO));
            let updates = self.project.retry(left.map(|(key, _)| key.clone()).collect());
            if !updates.is_empty() {
                self.step(updates)?;
            }
        }
        if shared.is_cancelled.load(Ordering::Relaxed) && !self.unfinished.is_empty() {
            return Err(EngineError(None));
        }
        let [compiled, solved] = std::array::from_fn(|position| counts()[position] - before[position]);
        let mut revision = self.publish(Stats { parsed_files, compiled, solved, elapsed_ms: 0.0 });
        revision.stats.set_elapsed(started.elapsed());
        Ok(revision)
    }

    /// Whether any work of this kind is left.
    pub(crate) fn has_left(&self, progress: Progress) -> bool {
        self.unfinished.values().any(|own| *own == progress)
    }

    /// Runs the dataflow once, and notes what it leaves unfinished.
    fn step(&mut self, inputs: Vec<Update>) -> Result<(), EngineError> {
        let mut outputs = self.engine.advance(inputs.clone()).map_err(EngineError::failed)?;
        outputs.sort_by_key(|(_, difference)| *difference);
        for (Row { table, name, record }, difference) in &outputs {
            let is_unread = || record.unpack::<CompiledHead>().1.iter().any(|problem| problem.code == Code::Unchecked);
            let (retry, progress) = match table {
                Table::Compiled => {
                    (Table::Recompile, if is_unread() { Progress::Unstarted } else { Progress::Finished })
                }
                _ => (Table::Resolve, record.unpack()),
            };
            match progress {
                Progress::Finished => {}
                _ if *difference < 0 => drop(self.unfinished.remove(&(retry, name.clone()))),
                _ => drop(self.unfinished.insert((retry, name.clone()), progress)),
            }
        }
        let is_first = self.pending.is_empty();
        self.pending.extend(inputs.into_iter().chain(outputs));
        if !is_first {
            consolidate(&mut self.pending);
        }
        Ok(())
    }

    fn publish(&mut self, stats: Stats) -> Revision {
        let (mut updates, reparsed) = (std::mem::take(&mut self.pending), std::mem::take(&mut self.project.reparsed));
        updates.retain(|(row, _)| !matches!(row.table, Table::Recompile | Table::Resolve));
        updates.sort_by_key(|(_, difference)| *difference);
        let mut reports = self.handle.finished.write().unwrap_or_else(PoisonError::into_inner);
        let solved = updates.iter().filter(|(row, _)| row.table == Table::Findings).map(|(row, _)| &row.name);
        let listings = Vec::from_iter(solved.chain(&reparsed).map(|name| (name, reports.lists(name))));
        for (Row { table, name, record }, difference) in &updates {
            let comes = *difference > 0;
            let problems = match table {
                Table::Compiled if comes => {
                    self.compiled.insert(name.clone(), record.clone());
                    record.unpack::<CompiledHead>().1
                }
                Table::Findings if comes => {
                    let (_, problems, decisions): FindingsHead = record.unpack();
                    self.claimants.extend((!decisions.is_empty()).then(|| name.clone()));
                    reports
                        .functions
                        .extend(self.project.site(name).map(|site| (name.clone(), (site.clone(), record.clone()))));
                    problems
                }
                Table::Compiled => {
                    self.compiled.remove(name);
                    Vec::new()
                }
                Table::Findings => {
                    self.claimants.remove(name);
                    reports.functions.remove(name);
                    Vec::new()
                }
                _ => continue,
            };
            match problems.is_empty() {
                true => self.problems.remove(&(name.clone(), *table)),
                false => self.problems.insert((name.clone(), *table), problems),
            };
        }
        for (name, site) in reparsed.iter().filter_map(|name| Some((name, self.project.site(name)?))) {
            reports.functions.entry(name.clone()).and_modify(|(known, _)| *known = site.clone());
        }
        let all = self.problems.iter().flat_map(|((name, _), problems)| problems.iter().map(move |it| (name, it)));
        // One warning stands for all the functions that a timeout left unread.
        let mut is_told = false;
        let told = all.filter(|(_, it)| it.code != Code::Unchecked || !std::mem::replace(&mut is_told, true));
        reports.diagnostics = self.project.diagnostics(told);
        self.revision += 1;
        let relisted = listings.into_iter().filter(|(name, was_listed)| reports.lists(name) != *was_listed);
        let relisted = relisted.map(|(name, _)| name.clone()).collect();
        Revision { stats, updates, reparsed, relisted }
    }
}

/// Applies edits to the project, and counts the files that had to be parsed.
fn apply(project: &mut Project, edits: BTreeMap<String, Edit>) -> usize {
    let mut parsed = 0;
    for (path, edit) in edits {
        match edit {
            Edit::Removed => project.remove_file(&path),
            Edit::Read(Err(message)) => project.set_file(File::refused(path, Code::Unreadable, message)),
            Edit::Read(Ok(text))
                if !text.is_empty() && project.file(&path).is_some_and(|file| file.source.text == text) => {}
            Edit::Read(Ok(text)) => {
                parsed += 1;
                project.set_file(File::parse(path, text));
            }
            Edit::Translated(TranslatedFile { text, facts, imp, .. }) => {
                parsed += 1;
                project.set_file(File::translated(path, text, facts, imp));
            }
        }
    }
    parsed
}
