//! The thread that owns a project's workspace. It publishes after a short first pass, and again as slow work ends.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;
use std::time::{Duration, Instant};

use rustc_hash::FxHashSet;

use super::inbox::{Inbox, Order};
use super::marks::{Mark, Marker};
use crate::base::diagnostic::{Code, Severity};
use crate::base::name::Name;
use crate::engine::project::{File, Site};
use crate::engine::workspace::{EngineError, Workspace};
use crate::gate::{Baseline, Kind, Policy};
use crate::search::Progress;

/// The longest that a search holds back the errors, or the next edit.
const FIRST_PASS: Duration = Duration::from_millis(100);
/// The same for the runs that refute claims.
const FIRST_MARKING: Duration = Duration::from_millis(30);

pub struct Publication {
    /// How many orders it takes account of.
    pub orders: u64,
    /// The files that were edited since the last one, by label. `None` for one that is gone.
    pub files: Vec<(String, Option<Arc<File>>)>,
    /// Of the whole project, by label.
    pub marks: BTreeMap<String, Vec<Mark>>,
    /// The functions that are still being worked on.
    pub unsettled: Arc<FxHashSet<Name>>,
}

struct Analyst<'a> {
    workspace: Workspace,
    policy: Policy,
    baseline: Option<Box<Baseline>>,
    inbox: &'a Inbox,
    publish: &'a dyn Fn(Publication),
    orders: u64,
    edited: BTreeSet<String>,
    unsettled: Arc<FxHashSet<Name>>,
    /// Those of functions. They stay as they are until a function is marked again.
    marks: BTreeMap<Name, Vec<Mark>>,
    unmarked: BTreeSet<Name>,
}

/// Works until it is told to stop. `warn` hears, once, why the cache cannot be written.
pub fn run(
    workspace: Workspace,
    policy: Policy,
    inbox: &Inbox,
    publish: &dyn Fn(Publication),
    warn: &dyn Fn(String),
) -> Result<(), EngineError> {
    let (edited, unsettled, marks, unmarked) = Default::default();
    let mut analyst =
        Analyst { workspace, policy, baseline: None, inbox, publish, orders: 0, edited, unsettled, marks, unmarked };
    let mut has_warned = false;
    while inbox.take().into_iter().all(|order| analyst.obeys(order)) {
        analyst.work().or_else(|error| if error.is_cancelled() { Ok(()) } else { Err(error) })?;
        let trouble = analyst.workspace.cache_trouble();
        trouble.filter(|_| !std::mem::replace(&mut has_warned, true)).into_iter().for_each(warn);
    }
    Ok(())
}

impl Analyst<'_> {
    /// False if the order is to stop.
    fn obeys(&mut self, order: Order) -> bool {
        self.orders += 1;
        match order {
            Order::Edit(edits) => {
                self.edited.extend(edits.iter().map(|edit| edit.label.clone()));
                edits.into_iter().for_each(|edit| edit.apply(&mut self.workspace));
            }
            Order::Replace(files) => {
                let old = self.workspace.project().files().map(|file| &file.source.path);
                self.edited.extend(old.chain(files.keys()).cloned());
                self.workspace.set_translated(files);
            }
            Order::Compare(baseline) => {
                self.baseline = baseline;
                self.unmarked.extend(self.workspace.project().functions().map(|site| site.name().clone()));
            }
            Order::Stop => return false,
        }
        true
    }

    /// The first pass is not cancelled, since the callers of whatever it cut short would be solved twice.
    fn work(&mut self) -> Result<(), EngineError> {
        let timeout = self.workspace.options().timeout;
        self.workspace.count_from(None);
        self.revise(timeout.map_or(FIRST_PASS, |timeout| timeout.min(FIRST_PASS)).into(), &[], false)?;
        for kind in [Progress::Unstarted, Progress::Interrupted] {
            if self.workspace.has_left(kind) && !self.inbox.handle.is_cancelled() {
                let is_last = kind == Progress::Interrupted;
                self.revise(timeout, &[kind], is_last)?;
            }
        }
        Ok(())
    }

    /// What the last try leaves unfinished has timed out, and is reported so.
    fn revise(&mut self, time: Option<Duration>, kinds: &[Progress], is_last: bool) -> Result<(), EngineError> {
        let mut revision = self.workspace.advance_partly(time, kinds)?;
        let is_last = is_last || !kinds.is_empty() && !self.workspace.has_left(Progress::Interrupted);
        // An edit moves every function of its file, which gives none of them a mark.
        let is_translated = |name: &Name| self.workspace.project().site(name).is_some_and(Site::is_translated);
        revision.reparsed.retain(|name| self.marks.contains_key(name) || is_translated(name));
        self.unmarked.extend(self.workspace.touched(&revision));
        let points_at_edit = |mark: &Mark| mark.related.iter().any(|(label, ..)| self.edited.contains(label));
        let pointing = self.marks.iter().filter(|(_, marks)| marks.iter().any(points_at_edit));
        self.unmarked.extend(pointing.map(|(name, _)| name.clone()));
        self.unsettled = if is_last { Arc::default() } else { self.workspace.unsettled().into() };
        // The comparison with `HEAD` may take as long as the analysis did, so the hints do not wait for it.
        let is_urgent = |name: &Name| self.baseline.is_none() || self.workspace.has_claims(name);
        let settled = self.unmarked.iter().filter(|name| !self.unsettled.contains(*name)).cloned();
        let (urgent, others): (Vec<Name>, Vec<Name>) = settled.partition(is_urgent);
        let mut left = self.mark(urgent, Some(Instant::now() + FIRST_MARKING));
        self.send();
        self.inbox.allow_interruption();
        left.extend(others);
        if !left.is_empty() && self.mark(left, None).is_empty() {
            self.send();
        }
        Ok(())
    }

    /// Gives the functions that the deadline or a cancellation has left.
    fn mark(&mut self, mut functions: Vec<Name>, deadline: Option<Instant>) -> Vec<Name> {
        let (workspace, shared) = (&self.workspace, &self.workspace.engine().shared);
        shared.set_deadline(deadline);
        let marker = Marker::new(workspace, self.baseline.as_deref(), &self.policy);
        while let Some(name) = functions.last() {
            let marks = workspace.project().site(name).map(|site| marker.marks(site)).unwrap_or_default();
            // A verdict that was cut short may differ from that of `check`.
            if shared.is_over(Duration::ZERO) {
                break;
            }
            self.unmarked.remove(name);
            self.marks.remove(name);
            self.marks.extend(functions.pop().filter(|_| !marks.is_empty()).map(|name| (name, marks)));
        }
        functions
    }

    fn send(&mut self) {
        let (project, mut marks) = (self.workspace.project(), BTreeMap::<String, Vec<Mark>>::new());
        let mut diagnostics = self.workspace.diagnostics();
        // What is unfinished is neither unread nor unproved yet.
        let is_provisional = |code: &str| [Code::Unchecked, Code::UnmetRequires].iter().any(|it| it.name() == code);
        diagnostics.retain(|diagnostic| self.unsettled.is_empty() || !is_provisional(diagnostic.code));
        let of_sources = diagnostics.iter().filter_map(|diagnostic| Mark::of_diagnostic(diagnostic, project));
        // Half-typed code would otherwise underline all its callers.
        let has_errors = diagnostics.iter().any(|diagnostic| diagnostic.severity == Severity::Error);
        let of_functions =
            self.marks.values().flatten().filter(|mark| !(has_errors && mark.code == Kind::LostBound.id()));
        for mark in of_sources.chain(of_functions.cloned()) {
            marks.entry(mark.file.source.path.clone()).or_default().push(mark);
        }
        let with_file = |label: String| (project.file(&label).cloned(), label);
        let files = std::mem::take(&mut self.edited).into_iter().map(with_file).map(|(file, label)| (label, file));
        let (orders, unsettled) = (self.orders, self.unsettled.clone());
        (self.publish)(Publication { orders, files: files.collect(), marks, unsettled });
    }
}
