//! Notices which of a project's files have changed on disk, and reads them.

use std::collections::BTreeSet;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::Notice;
use super::configuration::Configuration;
use super::hints::{Bearing, Hints, Method, Suspicion, Waker};
use super::sources::{Edit, Sources};
use super::standing::StandingQuery;
use crate::base::cost::CostModel;
use crate::front::files::{Exclusions, is_source_name};
use crate::front::rust::compiler::is_input_name;

pub struct Observer {
    sources: Sources,
    is_rust: bool,
    configuration: Configuration,
    hints: Hints,
    notice: Notice,
    /// What counts as cost, if the configuration has changed since this was last taken.
    pub reconfigured: Option<CostModel>,
}

impl Observer {
    /// The first sweep gives every file.
    pub fn open(
        (paths, exclusions): (Vec<PathBuf>, Exclusions),
        is_rust: bool,
        configuration: Configuration,
        method: Method,
        notice: Notice,
    ) -> Result<Observer, String> {
        let is_source: fn(&OsStr) -> bool = if is_rust { is_input_name } else { is_source_name };
        let (sources, hints) = (Sources::open(paths, exclusions, is_source)?, Hints::new(method, notice.clone()));
        Ok(Observer { sources, is_rust, configuration, hints, notice, reconfigured: None })
    }

    /// Looks at these paths from now on. Their files are noted as they are, so that no later edit is missed.
    pub fn follow(&mut self, sources: (Vec<PathBuf>, Exclusions), query: Option<&StandingQuery>) {
        (self.sources.paths, self.sources.exclusions) = sources;
        self.sweep(query);
    }

    /// Runs a compiler until no file has changed meanwhile, since it may have read any version of one that did.
    ///
    /// A build script may write a source in every build. So files that one names count as its output if they change in
    /// each of several builds, and never in the rests between those.
    pub fn undisturbed<T>(&mut self, query: Option<&StandingQuery>, mut compile: impl FnMut(&mut Observer) -> T) -> T {
        const REST: Duration = Duration::from_secs(1);
        const BUILDS: usize = 4;
        let (mut was_rewritten, mut suspects, mut builds) = (false, BTreeSet::new(), 0);
        loop {
            let outcome = compile(self);
            let is_written = self.sources.were_written();
            let edited = BTreeSet::from_iter(self.sweep(query).into_iter().map(|edit| edit.real));
            // An edit may have been undone again.
            was_rewritten = is_written && edited.is_empty() && !was_rewritten;
            if edited.is_empty() && !was_rewritten {
                return outcome;
            }
            builds = if edited == suspects { builds + 1 } else { 1 };
            suspects = edited;
            if let Some(first) = suspects.first().filter(|_| builds == BUILDS) {
                if suspects.iter().all(|file| self.sources.is_named_by_build_script(file)) {
                    return outcome;
                }
                let file = first.display();
                (self.notice)(format!(
                    "note: {file} changes in every build; if the build writes it, have git ignore it"
                ));
            }
            if builds > 1 {
                std::thread::sleep(REST);
                builds = if self.sweep(query).is_empty() { builds } else { 0 };
            }
        }
    }

    pub fn watches(&self, real: &Path) -> bool {
        self.sources.has(real)
    }

    pub fn waker(&self) -> Waker {
        self.hints.waker()
    }

    /// Reads what comes under suspicion within this time, if anything does. Also gives the moment when it did.
    pub fn look(&mut self, patience: Duration, query: Option<&StandingQuery>) -> Option<(Vec<Edit>, Instant)> {
        let (sources, configuration) = (&self.sources, &self.configuration);
        let is_input = |path: &Path| query.is_some_and(|query| query.reads(path));
        let bearing = |path: &Path| match sources.bearing(path) {
            _ if configuration.may_read(path) => Bearing::Listing,
            Bearing::None if is_input(path) => Bearing::Content,
            bearing => bearing,
        };
        let (suspicion, started) = (self.hints.wait(patience, &bearing)?, Instant::now());
        let of_files = if let Suspicion::Files(files) = suspicion { self.sources.reread(&files) } else { None };
        Some((of_files.unwrap_or_else(|| self.sweep(query)), started))
    }

    /// Lists the project anew, and reads what may have changed.
    pub fn sweep(&mut self, query: Option<&StandingQuery>) -> Vec<Edit> {
        /// A folder may gain files between being listed and being watched, so it is listed again. If folders
        /// keep coming, their events bring another sweep.
        const ATTEMPTS: usize = 3;
        let started = Instant::now();
        for _ in 0..ATTEMPTS {
            self.sources.follow_working_folder();
            if let Some((cost, exclusions)) = self.configuration.reread() {
                self.reconfigured = Some(cost);
                if !self.is_rust {
                    self.sources.exclusions = exclusions;
                }
            }
            self.sources.relist(&self.notice);
            let of_query = query.into_iter().flat_map(StandingQuery::folders).chain(self.configuration.folder());
            if !self.hints.cover(self.sources.folders().chain(of_query).collect()) {
                break;
            }
        }
        let edits = self.sources.reread_all();
        self.hints.note_sweep(started.elapsed());
        edits
    }
}
