//! A project's sources as a git revision has them.
//!
//! What a walk may look at is copied to a temporary folder, under its full path, so that the same walk and the same
//! patterns choose the files there.

use std::collections::BTreeSet;
use std::ffi::OsStr;
use std::fs::{self, File};
use std::io;
use std::path::{Component, Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError, Weak};

use tempfile::TempDir;

use super::git::{Entry, Mode, Repository, path_of};
use super::{Exclusions, discover, is_source_name, label, read_text};

pub struct Revision {
    /// Each file's label, which is the one that it has today, and its text or why it cannot be read.
    pub files: Vec<(String, Result<String, String>)>,
    /// The submodules among the paths whose sources this clone does not have for that revision.
    pub missing: Vec<PathBuf>,
}

/// Files of a revision in a temporary folder, each under its full path.
pub struct RevisionCopy {
    _temporary: Arc<TempDir>,
    /// The real path of that folder.
    folder: PathBuf,
    /// The real paths that the user named.
    named: Vec<PathBuf>,
    /// Which other files are copied, by name.
    is_wanted: fn(&OsStr) -> bool,
    /// Each link, and where it leads in the copy.
    links: Vec<(PathBuf, PathBuf)>,
    /// As in [`Revision::missing`].
    pub missing: Vec<PathBuf>,
}

static COPIES: Mutex<Vec<Weak<TempDir>>> = Mutex::new(Vec::new());

fn failed(revision: &str, why: impl std::fmt::Display) -> String {
    format!("cannot read revision `{revision}`: {why}")
}

/// `folder` is the real folder that holds all of `paths`.
pub fn read_revision(name: &str, folder: &Path, paths: &[PathBuf], exclude: &Exclusions) -> Result<Revision, String> {
    let real: Vec<PathBuf> = paths.iter().map(|path| path.canonicalize().unwrap_or_else(|_| path.clone())).collect();
    let copy = RevisionCopy::make(name, folder, &real, |file| is_source_name(file) || file == ".gitignore")?;
    let starts: Vec<(&PathBuf, PathBuf)> = paths.iter().zip(real.iter().map(|path| copy.place(path))).collect();
    let present: Vec<PathBuf> = starts.iter().map(|(_, start)| start.clone()).filter(|start| start.exists()).collect();
    let exclude = Exclusions { base: copy.place(&exclude.base), patterns: exclude.patterns.clone() };
    let read = |file: PathBuf| {
        let shown = starts.iter().find_map(|(given, start)| Some(given.join(file.strip_prefix(start).ok()?)));
        let shown: PathBuf =
            shown.iter().flat_map(|it| it.components()).filter(|it| *it != Component::CurDir).collect();
        (label(&shown), read_text(&file))
    };
    let files = discover(&present, &exclude).map_err(|why| failed(name, why))?.into_iter().map(read).collect();
    Ok(Revision { files, missing: copy.missing })
}

impl RevisionCopy {
    /// Copies from the repository around `folder`.
    pub fn make(name: &str, folder: &Path, named: &[PathBuf], is_wanted: fn(&OsStr) -> bool) -> Result<Self, String> {
        let repository =
            Repository::around(folder).map_err(|why| format!("--against needs a git repository: {why}"))?;
        let tree = repository.tree(name).ok_or_else(|| {
            format!(
                "git has no commit `{name}` here; in a shallow clone, fetch it first, as `fetch-depth` does on GitHub"
            )
        })?;
        let temporary = Arc::new(tempfile::tempdir().map_err(|error| failed(name, error))?);
        let mut copies = COPIES.lock().unwrap_or_else(PoisonError::into_inner);
        copies.retain(|copy| copy.strong_count() > 0);
        copies.push(Arc::downgrade(&temporary));
        drop(copies);
        let folder = temporary.path().canonicalize().map_err(|error| failed(name, error))?;
        let (named, links, missing) = (named.to_vec(), Vec::new(), Vec::new());
        let mut copy = RevisionCopy { _temporary: temporary, folder, named, is_wanted, links, missing };
        copy.add(&repository, &tree, &repository.root).map_err(|why| failed(name, why))?;
        copy.make_links().map_err(|error| failed(name, error))?;
        Ok(copy)
    }

    /// For a process that ends while other threads still hold copies.
    pub fn remove_all() {
        let copies = COPIES.lock().unwrap_or_else(PoisonError::into_inner);
        copies.iter().filter_map(Weak::upgrade).for_each(|copy| drop(fs::remove_dir_all(copy.path())));
    }

    /// The path that a file of the copy stands for. Any other path stands for itself.
    pub fn original(&self, place: &Path) -> PathBuf {
        let root = self.named.first().and_then(|named| named.ancestors().last()).unwrap_or(Path::new("/"));
        place.strip_prefix(&self.folder).map_or_else(|_| place.to_owned(), |inner| root.join(inner))
    }

    /// Where the copy has the file of this real path.
    pub fn place(&self, real: &Path) -> PathBuf {
        self.folder.join(real.components().filter(|part| matches!(part, Component::Normal(_))).collect::<PathBuf>())
    }

    fn create(&self, real: &Path) -> io::Result<File> {
        let place = self.place(real);
        fs::create_dir_all(place.parent().unwrap_or(&self.folder))?;
        File::create(place)
    }

    /// `outermost` is the root of the repository that holds any submodules.
    fn add(&mut self, repository: &Repository, tree: &str, outermost: &Path) -> Result<(), String> {
        let (entries, root) = (repository.entries(tree)?, &repository.root);
        let of = |mode: Mode| entries.iter().filter(move |entry| entry.mode == mode);
        // It tells the walk where the `.gitignore` files start.
        self.create(&root.join(".git")).map_err(|error| error.to_string())?;
        let mut wanted: BTreeSet<PathBuf> = self.named.iter().cloned().collect();
        repository.read(&of(Mode::Link).collect::<Vec<&Entry>>(), |entry, content| {
            let (link, mut target) = (root.join(&entry.path), Vec::new());
            content.read_to_end(&mut target)?;
            let target = without_dots(&link.with_file_name("").join(path_of(&target)));
            let leads_to = if target.starts_with(outermost) { self.place(&target) } else { target.clone() };
            self.links.push((self.place(&link), leads_to));
            wanted.insert(target);
            Ok(())
        })?;
        let is_read = |entry: &&Entry| {
            let name = entry.path.file_name().unwrap_or_default();
            (self.is_wanted)(name) || wanted.contains(&root.join(&entry.path))
        };
        repository.read(&of(Mode::File).filter(is_read).collect::<Vec<&Entry>>(), |entry, content| {
            io::copy(content, &mut self.create(&root.join(&entry.path))?).map(drop)
        })?;
        for entry in of(Mode::Submodule) {
            let inner = Repository { root: root.join(&entry.path) };
            match inner.root.join(".git").exists().then(|| inner.tree(&entry.object)).flatten() {
                Some(tree) => self.add(&inner, &tree, outermost)?,
                None if self.named.iter().any(|path| inner.root.starts_with(path)) => {
                    self.missing.push(entry.path.clone())
                }
                None => {}
            }
        }
        Ok(())
    }

    /// Links come after every file and folder, so that nothing is written through one.
    fn make_links(&self) -> io::Result<()> {
        self.links.iter().try_for_each(|(link, _)| fs::create_dir_all(link.parent().unwrap_or(&self.folder)))?;
        #[cfg(unix)]
        self.links.iter().try_for_each(|(link, target)| std::os::unix::fs::symlink(target, link))?;
        Ok(())
    }
}

fn without_dots(path: &Path) -> PathBuf {
    path.components().fold(PathBuf::new(), |mut plain, part| {
        if part == Component::ParentDir {
            _ = plain.pop()
        } else {
            plain.push(part)
        }
        plain
    })
}
