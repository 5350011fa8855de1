//! Which files make up a project.

use std::collections::VecDeque;
use std::ffi::OsStr;
use std::fs::DirEntry;
use std::io;
use std::path::{Component, Path, PathBuf};
use std::rc::Rc;

use ignore::gitignore::{Gitignore, GitignoreBuilder};
use rustc_hash::FxHashSet;

use super::git::repository_root;
use super::text::{read_text, unreadable};
use crate::front::FrontEnd;

/// What a walk found.
#[derive(Default)]
pub struct Listing {
    /// Each source file by the path that users see and by its real path, sorted.
    pub files: Vec<(PathBuf, PathBuf)>,
    /// The real paths of the folders in which a change may alter the listing.
    pub folders: Vec<PathBuf>,
    /// The links in those folders.
    pub links: Vec<PathBuf>,
}

/// Patterns, as in a `.gitignore` file, for what is no part of the project.
#[derive(Clone, Default)]
pub struct Exclusions {
    /// The real path of the folder at which the patterns are anchored.
    pub base: PathBuf,
    pub patterns: Vec<String>,
}

/// The files named in `paths` and the sources under the folders there, sorted, each once.
/// Hidden names, and what `.gitignore` files or the `exclude` patterns match, are left out of folders.
pub fn discover(paths: &[PathBuf], exclude: &Exclusions) -> Result<Vec<PathBuf>, String> {
    Ok(list(paths, exclude)?.files.into_iter().map(|(shown, _)| shown).collect())
}

/// Like [`discover`], with what a watcher needs to know.
pub fn list(paths: &[PathBuf], exclude: &Exclusions) -> Result<Listing, String> {
    list_named(paths, exclude, is_source_name)
}

/// The same, where the files to find in folders are those whose name `is_wanted`.
pub fn list_named(paths: &[PathBuf], exclude: &Exclusions, is_wanted: fn(&OsStr) -> bool) -> Result<Listing, String> {
    let working = Path::new(".").canonicalize().unwrap_or_default();
    let mut walk =
        Walk { listing: Listing::default(), entrances: VecDeque::new(), seen: FxHashSet::default(), is_wanted };
    let excluded = Rc::new(excluded(exclude)?);
    for path in paths {
        let real = path.canonicalize().map_err(|error| unreadable(path, error))?;
        let shown = path.components().filter(|part| *part != Component::CurDir).collect();
        let ignored = walk.ignored_above(&real, &working);
        walk.entrances.push_back(Place { shown, route: real.clone(), real, excluded: excluded.clone(), ignored });
    }
    // Links join the end of the queue, so a file is known by a route without links where it has one.
    while let Some(place) = walk.entrances.pop_front() {
        let is_folder = place.real.is_dir();
        walk.visit(place, is_folder)?;
    }
    walk.listing.files.sort();
    Ok(walk.listing)
}

/// Whether a file of this name, found in a folder, is a source file.
pub fn is_source_name(name: &OsStr) -> bool {
    !is_hidden(name) && FrontEnd::knowing(Path::new(name)).is_some_and(|front| front.is_found_in_folders)
}

/// The name under which a file is analysed. A byte that is not UTF-8 keeps its value, so two files never share one.
pub fn label(path: &Path) -> String {
    let chunks = path.as_os_str().as_encoded_bytes().utf8_chunks();
    let shown = |chunk: std::str::Utf8Chunk| {
        chunk.invalid().iter().fold(chunk.valid().to_owned(), |text, byte| format!("{text}\u{fffd}{byte:02x}"))
    };
    chunks.map(shown).collect()
}

fn is_hidden(name: &OsStr) -> bool {
    name.as_encoded_bytes().starts_with(b".")
}

/// Whether something was removed since its folder was listed.
fn has_vanished(error: &io::Error) -> bool {
    matches!(error.kind(), io::ErrorKind::NotFound | io::ErrorKind::NotADirectory)
}

fn excluded(Exclusions { base, patterns }: &Exclusions) -> Result<Gitignore, String> {
    let mut builder = GitignoreBuilder::new(base);
    for pattern in patterns {
        builder.add_line(None, pattern).map_err(|error| format!("cannot exclude `{pattern}`: {error}"))?;
    }
    builder.build().map_err(|error| error.to_string())
}

/// A folder's `.gitignore`. As in git, a line that is no pattern matches nothing.
fn gitignore(folder: &Path) -> Option<Rc<Gitignore>> {
    let mut builder = GitignoreBuilder::new(folder);
    for line in read_text(&folder.join(".gitignore")).ok()?.lines() {
        builder.add_line(None, line).ok();
    }
    builder.build().ok().map(Rc::new)
}

struct Place {
    shown: PathBuf,
    /// The absolute path with links left in, which is what patterns speak of.
    route: PathBuf,
    real: PathBuf,
    excluded: Rc<Gitignore>,
    /// The `.gitignore` files in force, outermost first.
    ignored: Vec<Rc<Gitignore>>,
}

impl Place {
    fn child(&self, name: &OsStr) -> Place {
        let (shown, route, real) = (self.shown.join(name), self.route.join(name), self.real.join(name));
        Place { shown, route, real, excluded: self.excluded.clone(), ignored: self.ignored.clone() }
    }

    fn is_left_out(&self, is_folder: bool) -> bool {
        let patterns = std::iter::once(&self.excluded).chain(self.ignored.iter().rev());
        let mut verdicts = patterns.map(|patterns| patterns.matched(&self.route, is_folder));
        verdicts.find(|verdict| !verdict.is_none()).is_some_and(|verdict| verdict.is_ignore())
    }
}

struct Walk {
    listing: Listing,
    entrances: VecDeque<Place>,
    /// Real paths. Each is visited once, which ends every loop of links.
    seen: FxHashSet<PathBuf>,
    is_wanted: fn(&OsStr) -> bool,
}

impl Walk {
    /// The `.gitignore` files above a folder: up to its repository's root, or else up to the working folder.
    fn ignored_above(&mut self, folder: &Path, working: &Path) -> Vec<Rc<Gitignore>> {
        let repository = repository_root(folder);
        let top = repository.unwrap_or(if folder.starts_with(working) { working } else { folder });
        let mut above: Vec<&Path> = folder.ancestors().skip(1).take_while(|above| above.starts_with(top)).collect();
        above.reverse();
        self.listing.folders.extend(above.iter().map(|above| above.to_path_buf()));
        above.into_iter().filter_map(gitignore).collect()
    }

    fn visit(&mut self, mut place: Place, is_folder: bool) -> Result<(), String> {
        if !self.seen.insert(place.real.clone()) {
            return Ok(());
        }
        if !is_folder {
            self.listing.files.push((place.shown, place.real));
            return Ok(());
        }
        let described = |entry: io::Result<DirEntry>| entry.and_then(|it| Ok((it.file_name(), it.file_type()?)));
        let entries = place.real.read_dir().and_then(|entries| {
            entries.map(described).filter(|entry| !entry.as_ref().is_err_and(has_vanished)).collect()
        });
        let mut entries: Vec<_> = match entries {
            Ok(entries) => entries,
            Err(error) if has_vanished(&error) => return Ok(()),
            Err(error) => return Err(unreadable(&place.route, error)),
        };
        entries.retain(|(name, _)| !is_hidden(name));
        entries.sort_by(|first, second| first.0.cmp(&second.0));
        self.listing.folders.push(place.real.clone());
        place.ignored.extend(gitignore(&place.route));
        for (name, mut kind) in entries {
            let (mut child, is_link) = (place.child(&name), kind.is_symlink());
            if is_link {
                self.listing.links.push(child.real.clone());
                if let (Ok(real), Ok(target)) = (child.real.canonicalize(), child.real.metadata()) {
                    (child.real, kind) = (real, target.file_type());
                }
            }
            // A broken link or a pipe with a source's name is listed, so that reading it gives an error.
            if !(kind.is_dir() || (self.is_wanted)(&name)) || child.is_left_out(kind.is_dir()) {
                continue;
            }
            if is_link {
                self.entrances.push_back(child);
            } else {
                self.visit(child, kind.is_dir())?;
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn project(files: &[(&str, &str)]) -> tempfile::TempDir {
        let folder = tempfile::tempdir().unwrap();
        for (name, text) in files {
            let path = folder.path().join(name);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, text).unwrap();
        }
        folder
    }

    fn found(root: &Path, paths: &[&str], exclude: &[&str]) -> Vec<String> {
        let paths: Vec<PathBuf> = paths.iter().map(|path| root.join(path)).collect();
        let patterns = exclude.iter().map(|pattern| pattern.to_string()).collect();
        let exclude = Exclusions { base: root.canonicalize().unwrap(), patterns };
        let files = discover(&paths, &exclude).unwrap();
        files.iter().map(|file| file.strip_prefix(root).unwrap().display().to_string()).collect()
    }

    #[test]
    fn folders_give_their_sources_and_named_files_count_once() {
        let root = project(&[("b.imp", ""), ("a b/c.imp", ""), (".#b.imp", ""), ("b.imp~", ""), ("x.ari", "")]);
        let paths = [".", "b.imp", "a b/../b.imp", "x.ari", "a b"];
        assert_eq!(found(root.path(), &paths, &[]), ["a b/c.imp", "b.imp", "x.ari"]);
        assert!(discover(&[root.path().join("gone")], &Exclusions::default()).unwrap_err().contains("gone"));
    }

    #[test]
    fn patterns_leave_files_out_unless_they_are_named() {
        let root = project(&[
            (".gitignore", "\u{feff}gen/\r\n*_old.imp\r\n"),
            ("gen/a.imp", ""),
            ("a_old.imp", ""),
            ("src/.gitignore", "!b_old.imp"),
            ("src/b_old.imp", ""),
            ("src/c_old.imp", ""),
            ("src/d.imp", ""),
        ]);
        assert_eq!(found(root.path(), &["."], &[]), ["src/b_old.imp", "src/d.imp"]);
        assert_eq!(found(root.path(), &[".", "a_old.imp"], &["/src"]), ["a_old.imp"]);
        std::fs::create_dir(root.path().join(".git")).unwrap();
        assert_eq!(found(root.path(), &["src"], &[]), ["src/b_old.imp", "src/d.imp"]);
    }

    #[test]
    #[cfg(unix)]
    fn links_are_followed_and_loops_end() {
        let (root, outside) = (project(&[("src/a.imp", "")]), project(&[("b.imp", "")]));
        let link = |target: &Path, name: &str| std::os::unix::fs::symlink(target, root.path().join(name)).unwrap();
        link(Path::new(".."), "src/up");
        link(Path::new("src/a.imp"), "alias.imp");
        link(Path::new("self.imp"), "self.imp");
        link(outside.path(), "library");
        assert_eq!(found(root.path(), &["."], &[]), ["library/b.imp", "self.imp", "src/a.imp"]);
    }
}
