//! The thread that follows a project on disk. It reads ImpADT, and compiles Rust.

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
            match edits.unwrap_or_default() {
                edits if !self.root.is_rust() && (!edits.is_empty() || answered == 0) => (self.tell)(News::Read(edits)),
                // A save may mend what is not watched, such as a network that was down.
                edits if self.root.is_rust() && (!edits.is_empty() || is_asked && may_mend) => {
                    let troubles = self.compile(&mut observer).err();
                    may_mend = troubles.iter().flatten().any(|trouble| trouble.place.is_none());
                    troubles.map(News::Trouble).into_iter().for_each(&*self.tell);
                }
                _ => {}
            }
            if is_asked {
                (self.tell)(News::Looked(asked));
                answered = asked;
            }
        }
    }

    /// The settings are read anew, since the edit may have changed the members of the workspace.
    fn compile(&self, observer: &mut Observer) -> Loaded<()> {
        (self.tell)(News::Compiling);
        let _turn = COMPILER.lock().unwrap_or_else(PoisonError::into_inner);
        let Setup { sources, translate, .. } = self.loader.setup(&self.root)?;
        observer.follow(sources, None);
        let files = translate.filter(|_| self.is_wanted()).map(|translate| translate()).transpose()?;
        (self.tell)(News::Translated(files.unwrap_or_default()));
        Ok(())
    }
}
