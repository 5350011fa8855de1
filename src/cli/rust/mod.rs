//! Brings a Rust project into a workspace: compiles it, translates it, and labels its files.

mod labels;
mod probe;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering::Relaxed;
use std::time::Instant;

use self::labels::labelled;
use super::outcome::{Failure, tell};
use super::progress::Progress;
use crate::base::cost::{CostModel, Resource};
use crate::engine::cache::IDENTITY;
use crate::engine::workspace::{Options, Workspace};
use crate::front::rust::compiler::{Compilation, Error, Input, Processes, compile, compile_revision};
use crate::front::rust::{Request, Store, Thorough, TranslatedFile, translate};

pub struct Rust {
    pub input: Input,
    /// As in [`Request::trusted`].
    pub trusted: Vec<(String, String)>,
    /// When the compiler is stopped.
    pub deadline: Option<Instant>,
    pub thorough: Thorough,
}

impl Rust {
    pub fn new(input: Input, trusted: Vec<(String, String)>, deadline: Option<Instant>, is_thorough: bool) -> Rust {
        let mut rust = Rust { input, trusted, deadline, thorough: Thorough::All };
        if rust.is_package() && !is_thorough {
            rust.thorough = Thorough::Only(Default::default());
        }
        rust
    }

    pub fn is_package(&self) -> bool {
        matches!(self.input, Input::Package(_))
    }

    pub fn check_cost(cost: CostModel) -> Result<(), String> {
        match [Resource::Arith, Resource::Allocs].into_iter().find(|resource| cost.counts(*resource)) {
            Some(resource) => Err(format!(
                "the resource `{}` makes no sense for Rust: count `calls`, `ticks` or both",
                resource.name()
            )),
            None => Ok(()),
        }
    }

    /// Puts the project in the place of the workspace's files. A failure leaves them as they were.
    pub fn load(&self, workspace: &mut Workspace) -> Result<(), Failure> {
        self.files(workspace.options()).map(|files| workspace.set_translated(files))
    }

    /// The project's files as translated, by their labels.
    pub fn files(&self, options: &Options) -> Result<BTreeMap<String, TranslatedFile>, Failure> {
        Rust::check_cost(options.cost)?;
        let processes = Processes::until(self.deadline)?;
        self.translate(compile(&self.input, &processes)?, options, &processes).map(labelled)
    }

    /// Loads a git revision of the repository around `folder`, whose files get today's labels. It gives their
    /// number, and the submodules that git does not have.
    pub fn load_revision(
        &self,
        name: &str,
        folder: &Path,
        workspace: &mut Workspace,
    ) -> Result<(usize, Vec<PathBuf>), Failure> {
        Rust::check_cost(workspace.options().cost)?;
        let processes = Processes::until(self.deadline)?;
        let (compilation, copy) = compile_revision(&self.input, name, folder, &processes).inspect_err(|error| {
            if matches!(error, Error::Refused(_)) {
                tell(format!("error: the revision `{name}` does not compile, so there is nothing to compare with"));
            }
        })?;
        let mut files = self.translate(compilation, workspace.options(), &processes)?;
        files.iter_mut().for_each(|file| file.path = copy.original(&file.path));
        let count = files.len();
        workspace.set_translated(labelled(files));
        Ok((count, copy.missing))
    }

    fn translate(
        &self,
        Compilation { crates, toolchain, build }: Compilation,
        options: &Options,
        processes: &Processes,
    ) -> Result<Vec<TranslatedFile>, Failure> {
        let Some(toolchain) = toolchain else { return Ok(Vec::new()) };
        if !toolchain.is_tested() {
            probe::require_pass(&toolchain, options, processes)?;
        }
        let (cost, trusted, thorough) = (options.cost, self.trusted.clone(), self.thorough.clone());
        let request = Request { cost, trusted, thorough, ..Request::default() };
        let count = request.progress.clone();
        let _progress = Progress::show(move || format!("translating: {} functions", count.load(Relaxed)));
        let folder = self.input.own_folder().filter(|_| options.cache_dir.is_some());
        let store = folder.map(|folder| Store::open(folder.join("translation"), IDENTITY));
        let files = translate(crates, &request, &|keys| build.read(keys, processes), store.as_ref())?;
        store.into_iter().for_each(Store::save);
        Ok(files)
    }
}
