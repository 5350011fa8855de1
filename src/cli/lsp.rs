//! `impadt lsp`, and the settings of each project that it serves.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use regex_lite::Regex;

use super::check::analyse_revision;
use super::options::{Common, Settings};
use super::outcome::{Failure, Outcome, Status};
use super::rust::Rust;
use crate::engine::workspace::Workspace;
use crate::front::files::{RevisionCopy, unreadable};
use crate::front::rust::compiler::{Input, Selection, sources};
use crate::gate::Baseline;
use crate::lsp::{Loader, Root, Setup, Trouble, serve, shortened};

#[derive(clap::Args)]
#[command(mut_arg("paths", |it| it.help("The folders to serve [default: those that the editor has open]")))]
#[command(mut_arg("timeout", |it| it.help("Give up on what one edit leaves unfinished after this long")))]
pub struct Arguments {
    #[command(flatten)]
    common: Common,
    /// Some editors pass it to every server
    #[arg(long, hide = true)]
    stdio: bool,
}

/// Only a compiler with a deadline is ended along with this process.
const LONGEST_BUILD: Duration = Duration::from_secs(24 * 60 * 60);

pub fn run(Arguments { mut common, .. }: Arguments, output: &mut dyn Write) -> Outcome {
    if common.cluster.is_set() {
        return Err("--hosts is not for `lsp`, since other machines cannot be cancelled".to_owned().into());
    }
    let named = common.cargo.manifest_path.take().map_or_else(|| std::mem::take(&mut common.paths), |it| vec![it]);
    let folder = |path: &PathBuf| {
        let real = path.canonicalize().map_err(|error| unreadable(path, error))?;
        Ok::<_, String>(if real.is_dir() { real } else { real.with_file_name("") })
    };
    let folders = named.iter().map(folder).collect::<Result<_, _>>()?;
    let is_orderly = serve(io::stdin(), output, Arc::new(Flags(common)), folders);
    RevisionCopy::remove_all();
    Ok(if is_orderly? { Status::Done } else { Status::Found })
}

/// They hold for every project that they make sense for.
struct Flags(Common);

impl Flags {
    fn of(&self, root: &Root) -> Common {
        let mut common = Common { paths: vec![shortened(root.path())], is_impadt: !root.is_rust(), ..self.0.clone() };
        if root.is_rust() {
            common.exclude.clear();
        }
        if root.is_package() {
            common.edition = None;
        } else {
            common.cargo = Selection::default();
        }
        // A file that is opened alone should leave nothing beside it.
        common.no_cache |= !root.is_package() && !matches!(root, Root::Folder(_)) && common.cache_dir.is_none();
        common
    }

    fn settings(&self, root: &Root) -> Result<Settings, Failure> {
        let mut settings = self.of(root).current_settings()?;
        if self.0.cache_dir.is_none() {
            settings.options.cache_dir = settings.options.cache_dir.map(|default| settings.folder.join(default));
        }
        if let Some(Rust { input: Input::Package(package), .. }) = &settings.rust {
            // A `check` of the whole workspace puts the crate's name into a function's.
            let allowed = &mut settings.policy.allow;
            for name in package.selected_crates() {
                let prefix = Regex::new(&format!(r"(^|[^\w:]){}::", regex_lite::escape(&name)));
                let prefix = prefix.expect("it is a valid pattern");
                allowed.extend(Vec::from_iter(
                    allowed.iter().map(|function| prefix.replace_all(function, "$1").into_owned()),
                ));
            }
        }
        if let Some(rust) = &mut settings.rust {
            Rust::check_cost(settings.options.cost)?;
            rust.deadline = Some(Instant::now() + LONGEST_BUILD);
        }
        Ok(settings)
    }
}

impl Loader for Flags {
    fn configuration(&self, root: &Root) -> Option<PathBuf> {
        self.of(root).configuration()
    }

    fn may_configure(&self, path: &Path) -> bool {
        self.0.may_configure(path)
    }

    fn setup(&self, root: &Root) -> Result<Setup, Vec<Trouble>> {
        let Settings { paths, exclude, options, policy, rust, .. } =
            self.settings(root).map_err(|failure| troubles(failure, root))?;
        let sources = match (&rust, root) {
            (Some(rust), _) => sources(&rust.input),
            (None, Root::Document(_)) => (Vec::new(), exclude),
            (None, _) => (paths, exclude),
        };
        let (own, root) = (options.clone(), root.clone());
        let translate =
            |rust: Rust| Box::new(move || rust.files(&own).map_err(|failure| troubles(failure, &root))) as _;
        Ok(Setup { options, policy, sources, translate: rust.map(translate) })
    }

    fn head(&self, root: &Root) -> Result<Baseline, Vec<Trouble>> {
        let analyse = || {
            let mut settings = self.settings(root)?;
            // The other cores are for the text that is being typed.
            settings.options.workers = 1;
            Ok(analyse_revision("HEAD", &settings, &mut Workspace::open(settings.options.clone())?)?.0)
        };
        analyse().map_err(|failure| troubles(failure, root))
    }
}

fn troubles(failure: Failure, root: &Root) -> Vec<Trouble> {
    match failure {
        Failure::Located(diagnostics) => Vec::from_iter(diagnostics.into_iter().map(|it| Trouble {
            code: it.code,
            message: it.hint.iter().fold(it.message, |message, hint| format!("{message}\nhelp: {hint}")),
            place: Some((it.file.into(), (it.line as u32, it.column as u32))),
        })),
        Failure::Compiler(said) => vec![first_error(&said, root)],
        Failure::Message(message) => Trouble::unplaced(message),
        Failure::Output(error) => Trouble::unplaced(error.to_string()),
        Failure::Panic => Trouble::unplaced("the analyser failed; this is a bug in impadt".to_owned()),
    }
}

/// rust-analyzer shows them all. One is enough to say why the bounds stand still.
fn first_error(said: &str, root: &Root) -> Trouble {
    let located = Regex::new(r"(?m)^error(?:\[\w+\])?: (.*)\n(?:.+\n)*? *--> (.*):(\d+):(\d+)$");
    let found = located.expect("it is a valid pattern").captures(said);
    // Cargo's paths start from the workspace's root, and rustc's from the working folder.
    let place = found.as_ref().and_then(|found| {
        let starts = root.path().ancestors().skip(1).filter(|_| root.is_package()).chain([Path::new("")]);
        let file = starts.map(|start| start.join(&found[2])).find(|file| file.is_file())?;
        Some((shortened(&file), (found[3].parse().ok()?, found[4].parse().ok()?)))
    });
    let words = found.as_ref().filter(|_| place.is_some()).map_or(said.trim(), |found| &found[1]);
    let how = if root.is_package() { "" } else { " as a crate of its own, for want of a Cargo.toml" };
    Trouble { code: "not-compiled", message: format!("no new bounds until this compiles{how}: {words:.2000}"), place }
}
