//! The options that the commands share, and opening the project that they name.

mod configuration;

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use configuration::{Configuration, FILE_NAME};

use super::outcome::{Failure, tell};
use super::progress::{Progress, of_analysis};
use super::rust::Rust;
use super::{cluster, watchdog};
use crate::base::cost::CostModel;
use crate::engine::cache;
use crate::engine::workspace::{Options, Stats, Workspace};
use crate::front::files::{Exclusions, discover, label, list, read_text};
use crate::front::rust::compiler::{Input, MANIFEST, Processes, Selection};
use crate::front::{FrontEnd, cost_for};
use crate::gate::Policy;

#[derive(Args, Clone)]
pub struct Common {
    /// Files, and folders to search for .imp files; or .rs files, or a Cargo.toml or its folder [default: .]
    #[arg(value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    /// What counts as cost: a sum of calls, ticks and, in ImpADT, arith and allocs [default: calls+ticks]
    #[arg(long, value_name = "RESOURCES")]
    pub cost: Option<CostModel>,
    /// Threads that compile and solve [default: the number of cores]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=256))]
    pub workers: Option<u16>,
    /// Stop after this long, and report what is unfinished as such
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,
    /// Search as long for each function of a Cargo package as for those of a file, which is some 10 times as long
    #[arg(long)]
    pub thorough: bool,

    /// Neither read nor write the cache
    #[arg(long)]
    pub no_cache: bool,
    /// Where results persist between runs [default: .impadt_cache, beside impadt.toml or in the working folder; for a
    /// Cargo project, target/impadt/cache]
    #[arg(long, value_name = "DIR")]
    pub cache_dir: Option<PathBuf>,
    /// Leave out what this pattern matches, as in .gitignore; may be repeated
    #[arg(long, value_name = "PATTERN")]
    pub exclude: Vec<String>,
    /// Read this file instead of the nearest impadt.toml
    #[arg(long, value_name = "FILE")]
    pub config: Option<PathBuf>,
    /// Read no impadt.toml
    #[arg(long, conflicts_with = "config")]
    pub no_config: bool,
    /// The edition of the .rs files that are named [default: 2021]
    #[arg(long, value_name = "YEAR")]
    #[arg(value_parser = PossibleValuesParser::new(["2015", "2018", "2021", "2024"]).try_map(|year| year.parse::<u16>()))]
    pub edition: Option<u16>,
    #[command(flatten)]
    pub cargo: Selection,
    #[command(flatten)]
    pub cluster: cluster::Arguments,
    /// Whether a folder is ImpADT even with a manifest and no .imp file.
    #[arg(skip)]
    pub is_impadt: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    Text,
    Json,
}

fn seconds(text: &str) -> Result<Duration, String> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.ok_or_else(|| "expected a number of seconds, such as 10 or 0.5".to_owned())
}

/// The real path of the deepest folder that holds all of `paths`. One that does not exist is reported later.
fn common_folder(paths: &[PathBuf]) -> Option<PathBuf> {
    let real: Vec<PathBuf> = paths.iter().filter_map(|path| path.canonicalize().ok()).collect();
    let holds_all = |folder: &&Path| folder.is_dir() && real.iter().all(|path| path.starts_with(folder));
    real.first()?.ancestors().find(holds_all).map(Path::to_owned)
}

/// What the flags and `impadt.toml` come to, with the defaults filled in.
pub struct Settings {
    pub paths: Vec<PathBuf>,
    pub exclude: Exclusions,
    pub options: Options,
    pub policy: Policy,
    /// The real path of the folder that holds the project.
    pub folder: PathBuf,
    /// If the paths are Rust.
    pub rust: Option<Rust>,
    configuration: Option<PathBuf>,
}

impl Common {
    /// For a command that ends, all of which `--timeout` limits.
    pub fn settings(&self) -> Result<Settings, Failure> {
        self.timeout.map_or(Ok(()), watchdog::start)?;
        self.current_settings()
    }

    fn paths(&self) -> Vec<PathBuf> {
        match &self.cargo.manifest_path {
            Some(manifest) => vec![manifest.clone()],
            None if self.paths.is_empty() => vec![PathBuf::from(".")],
            None => self.paths.clone(),
        }
    }

    /// The configuration file that applies, if one does.
    pub fn configuration(&self) -> Option<PathBuf> {
        self.config.clone().or_else(|| configuration::find(&common_folder(&self.paths())?).filter(|_| !self.no_config))
    }

    /// Whether a file of this name could come to be the configuration.
    pub fn may_configure(&self, path: &Path) -> bool {
        !self.no_config && path.file_name() == self.config.as_deref().unwrap_or(Path::new(FILE_NAME)).file_name()
    }

    /// Reads the configuration as it is now.
    pub fn current_settings(&self) -> Result<Settings, Failure> {
        let (paths, configuration) = (self.paths(), self.configuration());
        let started = Instant::now();
        if self.cargo.manifest_path.as_ref().is_some_and(|path| !path.ends_with(MANIFEST)) {
            return Err(format!("--manifest-path must name a {MANIFEST}").into());
        }
        let working = Path::new(".").canonicalize().unwrap_or_default();
        let folder = common_folder(&paths).unwrap_or_else(|| working.clone());
        if self.config.is_none() && !self.no_config {
            configuration::misspelt(&folder).iter().for_each(|file| {
                tell(format!("warning: {} is not read, since its name is not {FILE_NAME}", file.display()));
            });
        }
        let file = configuration.as_ref().map(|file| Configuration::read(file.strip_prefix(&working).unwrap_or(file)));
        let Configuration { folder: home, cost, exclude, cache_dir, policy, trusted } =
            file.transpose()?.unwrap_or_default();
        let deadline = self.timeout.and_then(|timeout| started.checked_add(timeout));
        let recognise = || Input::recognise(&paths, self.edition, &self.cargo, || Processes::until(deadline));
        let input = if self.is_impadt { None } else { recognise()? };
        let default_cache = || match input.as_ref().and_then(Input::own_folder) {
            Some(folder) => folder.join("cache"),
            None => home.clone().unwrap_or_default().join(cache::FOLDER_NAME),
        };
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        let mut options = Options {
            cost: self.cost.or(cost_for(&self.paths)).or(cost).unwrap_or_default(),
            workers: self.workers.map_or(cores, usize::from),
            timeout: self.timeout,
            cache_dir: (!self.no_cache).then(|| self.cache_dir.clone().or(cache_dir).unwrap_or_else(default_cache)),
            started: Some(started),
            ..Options::default()
        };
        self.cluster.apply(&mut options)?;
        let rust = input.map(|input| Rust::new(input, trusted, deadline, self.thorough));
        if rust.is_some() && !self.exclude.is_empty() {
            return Err("--exclude is not for Rust, whose crates are analysed whole; -p chooses packages"
                .to_owned()
                .into());
        }
        let exclude = match home.filter(|_| self.exclude.is_empty()) {
            Some(base) => Exclusions { base, patterns: exclude },
            None if folder.starts_with(&working) => Exclusions { base: working, patterns: self.exclude.clone() },
            None => Exclusions { base: folder.clone(), patterns: self.exclude.clone() },
        };
        Ok(Settings { paths, exclude, options, policy, folder, rust, configuration })
    }
}

/// Runs a revision, and shows how far it has come.
pub fn advance(workspace: &mut Workspace) -> Result<Stats, Failure> {
    let _progress = Progress::show(of_analysis(&workspace.engine().shared));
    Ok(workspace.advance()?.stats)
}

impl Settings {
    /// For the commands that need the operator and no bounds.
    pub fn without_bounds(mut self) -> Settings {
        self.options.solves = false;
        self
    }

    pub fn with_proofs(mut self) -> Settings {
        self.options.keeps_proofs = true;
        self
    }

    /// For what makes no sense for Rust, with the reason.
    pub fn refuse_rust(&self, what: &str, reason: &str) -> Result<(), String> {
        self.rust.as_ref().map_or(Ok(()), |_| Err(format!("{what} makes no sense for Rust: {reason}")))
    }

    /// Refuses to write where a source is, or would be found. `--output *.imp` is an easy mistake.
    pub fn check_destination(&self, path: &Path) -> Result<(), String> {
        let is_named_so = |path: &Path| FrontEnd::knowing(path).is_some();
        let is_input = |real: PathBuf| {
            let is_same = |other: &PathBuf| other.canonicalize().is_ok_and(|other| other == real);
            is_named_so(&real)
                || [FILE_NAME, MANIFEST, "Cargo.lock"].iter().any(|name| real.ends_with(name))
                || real
                    .extension()
                    .is_some_and(|it| ["dl", "facts", "rs"].iter().any(|kind| it.eq_ignore_ascii_case(kind)))
                || self.configuration.as_ref().is_some_and(is_same)
                || list(&self.paths, &self.exclude).is_ok_and(|listing| listing.files.iter().any(|file| file.1 == real))
        };
        if is_named_so(path) || path.canonicalize().is_ok_and(is_input) {
            return Err(format!("cannot write {}: that names a source file; choose another name", path.display()));
        }
        Ok(())
    }

    /// The workspace lives until the process ends, since freeing a large one takes longer than writing its results.
    pub fn open(&self) -> Result<&'static mut Workspace, Failure> {
        Ok(Box::leak(Box::new(Workspace::open(self.options.clone())?)))
    }

    /// Reads the project and analyses it: a batch run is a workspace's first revision.
    pub fn analyse(&self) -> Result<(&'static mut Workspace, Stats), Failure> {
        let workspace = self.open()?;
        let stats = self.analyse_in(workspace)?;
        Ok((workspace, stats))
    }

    /// The same as the next revision of a workspace, whose other files are removed.
    pub fn analyse_in(&self, workspace: &mut Workspace) -> Result<Stats, Failure> {
        if let Some(rust) = &self.rust {
            rust.load(workspace)?;
        } else {
            let paths = discover(&self.paths, &self.exclude)?;
            workspace.remove_all_files();
            paths.iter().for_each(|path| workspace.set_read_file(label(path), read_text(path)));
        }
        workspace.count_from(self.options.started);
        let stats = advance(workspace)?;
        workspace.project().emptiness().inspect(|note| tell(note));
        workspace.cache_trouble().inspect(|trouble| tell(format!("warning: {trouble}")));
        Ok(stats)
    }
}
