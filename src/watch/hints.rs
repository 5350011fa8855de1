//! The system's file events, gathered into a suspicion of what has changed. Content decides, not they.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::{Duration, Instant};

use notify::event::{AccessKind, ModifyKind, RenameMode};
use notify::{Config, ErrorKind, Event, EventKind, EventKindMask, RecommendedWatcher, RecursiveMode, Watcher};

use super::Notice;

/// The silence that ends a burst of events, once every file in it has been written and closed.
const QUIET: Duration = Duration::from_millis(2);
/// The same while a file is still open or has just vanished, as in the middle of a save or a checkout.
const UNSETTLED_QUIET: Duration = Duration::from_millis(40);
/// A burst that never ends is cut into pieces of this length.
const LONGEST_BURST: Duration = Duration::from_secs(1);
/// The least time between two looks at every file: without events, and with them, in case some never come.
const POLL: Duration = Duration::from_millis(200);
const SAFETY_POLL: Duration = Duration::from_secs(5);

/// How changes are noticed.
#[derive(Clone, Copy)]
pub enum Method {
    /// By events, with a watch on each folder, unless there are more folders than this.
    Events {
        most_watches: usize,
    },
    Polling,
}

/// What an event at a path can mean for the project.
pub enum Bearing {
    None,
    /// The content of a known file.
    Content,
    /// Which files there are.
    Listing,
}

pub enum Suspicion {
    Files(BTreeSet<PathBuf>),
    Everything,
}

pub struct Hints {
    method: Method,
    notice: Notice,
    watcher: Option<RecommendedWatcher>,
    watched: BTreeSet<PathBuf>,
    /// Whether a watch may no longer be on the folder of its name.
    is_stale: bool,
    sender: Sender<notify::Result<Event>>,
    events: Receiver<notify::Result<Event>>,
    next_sweep: Instant,
}

/// Lets another thread end a wait, once any save that is under way has finished.
pub struct Waker(Sender<notify::Result<Event>>);

impl Waker {
    pub fn wake(&self) {
        self.0.send(Ok(Event::new(EventKind::Other))).ok();
    }
}

/// The events of one save, or one checkout.
#[derive(Default)]
struct Burst {
    files: BTreeSet<PathBuf>,
    unsettled: BTreeSet<PathBuf>,
    needs_sweep: bool,
}

impl Hints {
    pub fn new(method: Method, notice: Notice) -> Hints {
        let (sender, events) = channel();
        let (watched, next_sweep) = (BTreeSet::new(), Instant::now());
        Hints { method, notice, watcher: None, watched, is_stale: false, sender, events, next_sweep }
    }

    pub fn waker(&self) -> Waker {
        Waker(self.sender.clone())
    }

    /// Watches exactly these folders, each on its own, so that ignored ones use up no watch.
    /// Whether any watch is new.
    pub fn cover(&mut self, folders: BTreeSet<PathBuf>) -> bool {
        let Method::Events { most_watches } = self.method else { return false };
        if std::mem::take(&mut self.is_stale) || !self.watched.is_subset(&folders) {
            (self.watcher, self.watched) = (None, BTreeSet::new());
        }
        let before = self.watched.len();
        let outcome = if folders.len() > most_watches {
            Err(notify::Error::new(ErrorKind::MaxFilesWatch))
        } else {
            self.add(folders)
        };
        if let Err(error) = outcome {
            let cause = match error.kind {
                ErrorKind::MaxFilesWatch => "the watches have run out".to_owned(),
                _ => format!("cannot watch for events ({error})"),
            };
            (self.notice)(format!("note: {cause}; polling for changes instead"));
            (self.method, self.watcher, self.watched) = (Method::Polling, None, BTreeSet::new());
        }
        self.watched.len() > before
    }

    fn add(&mut self, folders: BTreeSet<PathBuf>) -> notify::Result<()> {
        // Reading a file makes none of these, so the watcher cannot wake itself.
        let kinds = Config::default().with_event_kinds(EventKindMask::CORE | EventKindMask::ACCESS_CLOSE);
        let watcher = match &mut self.watcher {
            Some(watcher) => watcher,
            None => self.watcher.insert(RecommendedWatcher::new(self.sender.clone(), kinds)?),
        };
        for folder in &folders - &self.watched {
            match watcher.watch(&folder, RecursiveMode::NonRecursive) {
                Ok(()) => drop(self.watched.insert(folder)),
                Err(error) if matches!(error.kind, ErrorKind::MaxFilesWatch) || folder.read_dir().is_ok() => {
                    return Err(error);
                }
                // Gone since it was listed, or above the project and closed to this user.
                Err(_) => {}
            }
        }
        Ok(())
    }

    /// Spaces the sweeps so that they take a small share of the time, however large the project.
    pub fn note_sweep(&mut self, took: Duration) {
        let least = if matches!(self.method, Method::Polling) { POLL } else { SAFETY_POLL };
        self.next_sweep = Instant::now() + least.max((took * 10).min(least * 10));
    }

    /// Waits for a burst of events or the next sweep. `None` if neither starts within `patience`.
    pub fn wait(&mut self, patience: Duration, bearing: &dyn Fn(&Path) -> Bearing) -> Option<Suspicion> {
        let (mut burst, mut until, mut cut) = (Burst::default(), self.next_sweep.min(Instant::now() + patience), None);
        while let Ok(event) = self.events.recv_timeout(until.saturating_duration_since(Instant::now())) {
            let now = Instant::now();
            if self.absorb(event, &mut burst, bearing) {
                let quiet = if burst.unsettled.is_empty() { QUIET } else { UNSETTLED_QUIET };
                until = (now + quiet).min(*cut.get_or_insert(now + LONGEST_BURST));
            }
            if now >= until {
                break;
            }
        }
        if burst.needs_sweep || Instant::now() >= self.next_sweep {
            return Some(Suspicion::Everything);
        }
        (!burst.files.is_empty()).then_some(Suspicion::Files(burst.files))
    }

    /// Whether the event bears on the project.
    fn absorb(&mut self, event: notify::Result<Event>, burst: &mut Burst, bearing: &dyn Fn(&Path) -> Bearing) -> bool {
        let Some(event) = event.ok().filter(|event| !event.need_rescan()) else {
            (self.notice)("note: some file events were lost; checking every file".to_owned());
            (burst.needs_sweep, self.is_stale) = (true, true);
            return true;
        };
        let is_finished = match event.kind {
            // From a `Waker`.
            EventKind::Other if event.paths.is_empty() => return true,
            // Both ends of a rename have been told of already.
            EventKind::Modify(ModifyKind::Name(RenameMode::Both)) if cfg!(target_os = "linux") => return false,
            EventKind::Access(AccessKind::Close(_)) | EventKind::Modify(ModifyKind::Name(RenameMode::To)) => Some(true),
            EventKind::Modify(ModifyKind::Metadata(_)) => None,
            _ => Some(false),
        };
        let mut bears = false;
        for path in event.paths {
            let is_watched = self.watched.contains(&path);
            match if is_watched { Bearing::Listing } else { bearing(&path) } {
                Bearing::None => continue,
                Bearing::Content => drop(burst.files.insert(path.clone())),
                Bearing::Listing => burst.needs_sweep = true,
            }
            (bears, self.is_stale) = (true, self.is_stale || is_watched && is_finished.is_some());
            match is_finished {
                Some(true) => drop(burst.unsettled.remove(&path)),
                Some(false) => drop(burst.unsettled.insert(path)),
                None => {}
            }
        }
        bears
    }
}
