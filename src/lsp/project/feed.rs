//! The thread that follows a project on disk. It reads ImpADT, and compiles Rust.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use super::news::{News, Teller, spawn};
use crate::base::cost::CostModel;
use crate::engine::workspace::Workspace;
use crate::front::files::Exclusions;
use crate::front::rust::TranslatedFile;
use crate::lsp::loader::{Loaded, Loader, Root, Setup, Trouble};
use crate::watch::{Configuration, Configurator, Method, Observer, Waker};

/// How long an idle feed may outlive its project.
const GLANCE: Duration = Duration::from_secs(1);
/// The time between two tries to open a project whose settings have errors.
const RETRY: Duration = Duration::from_secs(2);

/// The packages of a workspace share a build folder, which one must not rebuild while another reads it.
static COMPILER: Mutex<()> = Mutex::new(());

#[derive(Default)]
struct Signals {
    looks: AtomicU64,
    /// The real paths of the documents that were saved since the last look.
    saved: Mutex<Vec<PathBuf>>,
    is_dropped: AtomicBool,
    waker: OnceLock<Waker>,
}

/// Dropping it ends the thread.
pub struct Feed(Arc<Signals>);

impl Feed {
    pub fn start(root: Root, loader: Arc<dyn Loader>, tell: &Teller) -> Feed {
        let signals = Arc::new(Signals { looks: 1.into(), ..Signals::default() });
        let own = signals.clone();
        spawn(tell, move |tell| Follower { root, loader, tell: tell.clone(), signals: own }.run());
        Feed(signals)
    }

    /// Asks for a look at every file, which [`News::Looked`] answers.
    pub fn look(&self) {
        self.0.looks.fetch_add(1, SeqCst);
        self.0.waker.get().into_iter().for_each(Waker::wake);
    }

    pub fn note_save(&self, real: &Path) {
        self.0.saved.lock().unwrap_or_else(PoisonError::into_inner).push(real.to_owned());
        self.look();
    }

    /// How many were asked for, counting the first.
    pub fn looks(&self) -> u64 {
        self.0.looks.load(SeqCst)
    }
}

impl Drop for Feed {
    fn drop(&mut self) {
        self.0.is_dropped.store(true, SeqCst);
    }
}

#[derive(Clone)]
struct Follower {
    root: Root,
    loader: Arc<dyn Loader>,
    tell: Teller,
    signals: Arc<Signals>,
}

/// Any setting may have changed, so the project starts afresh.
impl Configurator for Follower {
    fn locate(&self) -> Option<PathBuf> {
        self.loader.configuration(&self.root)
    }

    fn may_read(&self, path: &Path) -> bool {
        self.loader.may_configure(path)
    }

    fn load(&mut self) -> Option<(CostModel, Exclusions)> {
        (self.tell)(News::Reconfigured);
        None
    }
}

impl Follower {
    fn is_wanted(&self) -> bool {
        !self.signals.is_dropped.load(SeqCst)
    }

    fn looks(&self) -> u64 {
        self.signals.looks.load(SeqCst)
    }

    fn run(&self) -> Result<(), String> {
        while self.is_wanted() {
            let (asked, started) = (self.looks(), Instant::now());
            match self.open() {
                Ok(observer) => self.follow(observer),
                Err(troubles) => [News::Trouble(troubles), News::Looked(asked)].into_iter().for_each(&*self.tell),
            }
            while self.is_wanted() && self.looks() == asked && started.elapsed() < RETRY {
                std::thread::sleep(RETRY / 40);
            }
        }
        Ok(())
    }

    fn open(&self) -> Loaded<Observer> {
        // The file is noted before it is read, so that an edit in between is not missed.
        let configuration = Configuration::new(Box::new(self.clone()));
        let (Setup { options, policy, sources, .. }, tell) = (self.loader.setup(&self.root)?, self.tell.clone());
        let (method, remark) = (Method::Events { most_watches: usize::MAX }, Rc::new(move |it| tell(News::Remark(it))));
        let observer = Observer::open(sources, self.root.is_rust(), configuration, method, remark);
        let observer = observer.map_err(Trouble::unplaced)?;
        let workspace = Workspace::open(options).map_err(|error| Trouble::unplaced(error.to_string()))?;
        (self.tell)(News::Opened(Box::new(workspace), policy));
        Ok(observer)
    }

    fn follow(&self, mut observer: Observer) {
        self.signals.waker.set(observer.waker()).ok();
        let (mut answered, mut may_mend) = (0, true);
        while self.is_wanted() {
            let asked = self.looks();
            let is_asked = asked > answered;
            let edits = if is_asked { Some(observer.sweep(None)) } else { observer.look(GLANCE, None).map(|it| it.0) };
            let edits = edits.unwrap_or_default();
            if self.root.is_rust() {
                if self.takes_unwatched_save(&observer) || !edits.is_empty() || is_asked && may_mend {
                    may_mend = self.compile(&mut observer);
                }
            } else if !edits.is_empty() || answered == 0 {
                (self.tell)(News::Read(edits));
            }
            if is_asked {
                (self.tell)(News::Looked(asked));
                answered = asked;
            }
        }
    }

    /// Only the compiler knows whether it reads such a file.
    fn takes_unwatched_save(&self, observer: &Observer) -> bool {
        let saved = std::mem::take(&mut *self.signals.saved.lock().unwrap_or_else(PoisonError::into_inner));
        saved.iter().any(|real| !observer.watches(real))
    }

    /// True if it failed for a reason outside the sources, such as a network that was down.
    fn compile(&self, observer: &mut Observer) -> bool {
        (self.tell)(News::Compiling);
        let outcome = loop {
            let outcome = observer.undisturbed(None, |observer| self.translate(observer));
            if !self.takes_unwatched_save(observer) {
                break outcome;
            }
        };
        let may_mend = outcome.as_ref().is_err_and(|troubles| troubles.iter().any(|trouble| trouble.place.is_none()));
        (self.tell)(outcome.map_or_else(News::Trouble, News::Translated));
        may_mend
    }

    /// The settings are read anew, since the edit may have changed the members of the workspace.
    fn translate(&self, observer: &mut Observer) -> Loaded<BTreeMap<String, TranslatedFile>> {
        let _turn = COMPILER.lock().unwrap_or_else(PoisonError::into_inner);
        let Setup { sources, translate, .. } = self.loader.setup(&self.root)?;
        observer.follow(sources, None);
        translate.filter(|_| self.is_wanted()).map_or_else(|| Ok(BTreeMap::new()), |translate| translate())
    }
}
