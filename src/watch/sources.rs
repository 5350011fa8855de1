//! The project's files as last read, and which of them now differ on disk.

use std::collections::BTreeSet;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use rustc_hash::{FxHashMap, FxHashSet};

use super::Notice;
use super::hints::Bearing;
use crate::base::record::Digest;
use crate::engine::workspace::Workspace;
use crate::front::files::{Exclusions, Listing, label, list_named, read_text};

#[derive(Clone)]
pub struct Edit {
    pub label: String,
    pub real: PathBuf,
    /// Or why it cannot be read. `None` if the file is gone.
    pub text: Option<Result<String, String>>,
}

impl Edit {
    pub fn apply(self, workspace: &mut Workspace) {
        match self.text {
            Some(text) => workspace.set_read_file(self.label, text),
            None => workspace.remove_file(self.label),
        }
    }
}

/// The coarsest clock of a file system. A file written this shortly before it was read may change again unseen.
const CLOCK_GRAIN: Duration = Duration::from_secs(2);

/// What a file held when it was last read.
#[derive(Default)]
pub struct Seen {
    digest: Option<Digest>,
    /// Its metadata then, and whether no later write can have the same.
    stamp: Option<Stamp>,
    is_settled: bool,
}

#[derive(PartialEq)]
struct Stamp {
    length: u64,
    modified: SystemTime,
    /// The inode and when it changed, which a program that restores the time of modification cannot set.
    identity: (u64, SystemTime),
}

impl Stamp {
    fn of(path: &Path) -> Option<Stamp> {
        let metadata = path.metadata().ok()?;
        let modified = metadata.modified().ok()?;
        #[cfg(unix)]
        let identity = {
            use std::os::unix::fs::MetadataExt;
            let changed = Duration::new(metadata.ctime().try_into().ok()?, metadata.ctime_nsec().try_into().ok()?);
            (metadata.ino(), SystemTime::UNIX_EPOCH.checked_add(changed)?)
        };
        #[cfg(not(unix))]
        let identity = (0, modified);
        Some(Stamp { length: metadata.len(), modified, identity })
    }

    fn is_settled(&self) -> bool {
        self.identity.1.elapsed().is_ok_and(|age| age > CLOCK_GRAIN)
    }
}

impl Seen {
    /// What reading the file gives, if that differs from last time.
    pub fn reread(&mut self, path: &Path) -> Option<Result<String, String>> {
        let stamp = Stamp::of(path);
        if self.is_settled && stamp == self.stamp {
            return None;
        }
        let is_settled = stamp.as_ref().is_some_and(Stamp::is_settled);
        let read = read_text(path);
        let digest = Some(Digest::of(&read));
        (self.stamp, self.is_settled) = (stamp, is_settled && read.is_ok());
        (std::mem::replace(&mut self.digest, digest) != digest).then_some(read)
    }
}

pub struct Sources {
    pub paths: Vec<PathBuf>,
    pub exclusions: Exclusions,
    /// Which files in a folder are sources, by name.
    is_source: fn(&OsStr) -> bool,
    /// The working folder, if a path starts from it.
    home: Option<PathBuf>,
    listing: Listing,
    /// By real path: the path that users see, and what it held.
    files: FxHashMap<PathBuf, (PathBuf, Seen)>,
    /// Why the last listing was incomplete, so that it is said once.
    trouble: Option<String>,
}

impl Sources {
    /// At the start, a missing path is an error. Later it is only empty.
    pub fn open(paths: Vec<PathBuf>, exclusions: Exclusions, is_source: fn(&OsStr) -> bool) -> Result<Sources, String> {
        let listing = list_named(&paths, &exclusions, is_source)?;
        let home = std::env::current_dir().ok().filter(|_| paths.iter().any(|path| path.is_relative()));
        Ok(Sources { paths, exclusions, is_source, home, listing, files: FxHashMap::default(), trouble: None })
    }

    /// A process stays in a folder that was removed, and would never see a new one of the same name.
    pub fn follow_working_folder(&self) {
        self.home.iter().for_each(|home| drop(std::env::set_current_dir(home)));
    }

    fn lost_home(&self) -> Option<&PathBuf> {
        self.home.as_ref().filter(|home| !home.exists())
    }

    pub fn relist(&mut self, notice: &Notice) {
        let (present, missing): (Vec<PathBuf>, Vec<PathBuf>) = self
            .paths
            .iter()
            .cloned()
            .partition(|path| path.exists() && (path.is_absolute() || self.lost_home().is_none()));
        let listed = list_named(&present, &self.exclusions, self.is_source).map(|listing| self.listing = listing);
        let gone = self.lost_home().or(missing.first());
        let trouble = listed.err().or_else(|| Some(format!("{} is gone; waiting for it", gone?.display())));
        if let Some(trouble) = trouble.as_ref().filter(|_| trouble != self.trouble) {
            notice(format!("warning: {trouble}"));
        }
        self.trouble = trouble;
    }

    /// The folders whose events matter. Those above the given paths show when these come back or are replaced.
    pub fn folders(&self) -> impl Iterator<Item = PathBuf> {
        let of_files: FxHashSet<&Path> = self.listing.files.iter().filter_map(|(_, real)| real.parent()).collect();
        let above = self.paths.iter().filter_map(|path| folder_of(path));
        let above =
            above.chain(self.lost_home().and_then(|home| Some(home.ancestors().find(|it| it.exists())?.to_owned())));
        self.listing.folders.iter().cloned().chain(of_files.into_iter().map(Path::to_path_buf)).chain(above)
    }

    pub fn bearing(&self, path: &Path) -> Bearing {
        let name = path.file_name().unwrap_or_default();
        let is_given = || self.paths.iter().any(|given| given.file_name() == Some(name));
        let may_hold_sources = || !name.as_encoded_bytes().starts_with(b".") && path.is_dir();
        let is_link = || self.listing.links.iter().any(|link| link == path);
        if self.files.contains_key(path) {
            Bearing::Content
        } else if name == ".gitignore" || (self.is_source)(name) || is_given() || may_hold_sources() || is_link() {
            Bearing::Listing
        } else {
            Bearing::None
        }
    }

    pub fn has(&self, real: &Path) -> bool {
        self.files.contains_key(real)
    }

    /// Whether a build script has this file's name in its text.
    pub fn is_named_by_build_script(&self, file: &Path) -> bool {
        let name = file.file_name().unwrap_or_default().to_string_lossy();
        let mut scripts = self.files.keys().filter(|real| real.ends_with("build.rs"));
        scripts.any(|script| read_text(script).is_ok_and(|text| text.contains(&*name)))
    }

    /// Whether a file was written since it was last read, even if with the same content.
    pub fn were_written(&self) -> bool {
        self.files.values().any(|(shown, seen)| Stamp::of(shown) != seen.stamp)
    }

    /// Reads known files again. `None` if one of them is no longer a plain file, which changes the listing.
    pub fn reread(&mut self, suspects: &BTreeSet<PathBuf>) -> Option<Vec<Edit>> {
        let known: Vec<&PathBuf> = suspects.iter().filter(|real| self.files.contains_key(*real)).collect();
        known.iter().all(|real| real.symlink_metadata().is_ok_and(|found| found.is_file())).then(|| {
            let edited = |real: &PathBuf| self.files.get_mut(real).and_then(|(shown, seen)| edit(shown, real, seen));
            known.into_iter().filter_map(edited).collect()
        })
    }

    /// Brings every file into line with the last listing.
    pub fn reread_all(&mut self) -> Vec<Edit> {
        let (mut old, mut edits) = (std::mem::take(&mut self.files), Vec::new());
        for (shown, real) in &self.listing.files {
            let is_same = old.get(real).is_some_and(|(known, _)| known == shown);
            let mut seen = is_same.then(|| old.remove(real)).flatten().map(|(_, seen)| seen).unwrap_or_default();
            edits.extend(edit(shown, real, &mut seen));
            self.files.insert(real.clone(), (shown.clone(), seen));
        }
        // Removals go first, since a link may have kept its label and changed its target.
        old.into_iter().map(|(real, (shown, _))| Edit { label: label(&shown), real, text: None }).chain(edits).collect()
    }
}

fn edit(shown: &Path, real: &Path, seen: &mut Seen) -> Option<Edit> {
    let read = seen.reread(shown)?;
    let has_vanished = read.is_err() && shown.symlink_metadata().is_err();
    Some(Edit { label: label(shown), real: real.to_owned(), text: (!has_vanished).then_some(read) })
}

/// The real path of the folder that holds a path, which itself need not exist.
pub fn folder_of(path: &Path) -> Option<PathBuf> {
    path.file_name()?;
    Path::new(".").join(path).parent()?.canonicalize().ok()
}
