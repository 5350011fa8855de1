//! Reads trees and blobs from a git repository, with commands that change nothing in it.

use std::io::{self, BufRead, BufReader, Read, Seek, Write};
use std::path::{Component, Path, PathBuf};
use std::process::{Command, Stdio};

pub struct Repository {
    /// The real path of its working tree.
    pub root: PathBuf,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    File,
    Link,
    Submodule,
}

pub struct Entry {
    pub mode: Mode,
    pub object: String,
    /// From the repository's root.
    pub path: PathBuf,
}

fn git(folder: &Path, arguments: &[&str]) -> Command {
    let mut command = Command::new("git");
    command.current_dir(folder).args(arguments).stdin(Stdio::null());
    // A hook has this alone, and git would then take any folder for the root.
    if std::env::var_os("GIT_WORK_TREE").is_none() {
        command.env_remove("GIT_DIR");
    }
    command
}

fn cannot_run(error: io::Error) -> String {
    format!("cannot run git: {error}")
}

/// The output, or the first line of what git has to say.
fn output_of(folder: &Path, arguments: &[&str]) -> Result<Vec<u8>, String> {
    let output = git(folder, arguments).output().map_err(cannot_run)?;
    let complaint = String::from_utf8_lossy(&output.stderr);
    let complaint = complaint.lines().next().unwrap_or_default().trim_start_matches("fatal: ").to_owned();
    if output.status.success() { Ok(output.stdout) } else { Err(complaint) }
}

pub fn path_of(bytes: &[u8]) -> PathBuf {
    #[cfg(unix)]
    return <std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(bytes).into();
    #[cfg(not(unix))]
    return String::from_utf8_lossy(bytes).into_owned().into();
}

/// The nearest folder at or above a path that holds a `.git`. It asks the disk alone, and so needs no git.
pub fn repository_root(path: &Path) -> Option<&Path> {
    path.ancestors().find(|folder| folder.join(".git").exists())
}

/// The name of the tree that is checked out around a folder, if one is.
pub fn head_tree(folder: &Path) -> Option<String> {
    let object = output_of(folder, &["rev-parse", "--verify", "--quiet", "HEAD^{tree}"]).ok()?;
    String::from_utf8(object).ok()
}

impl Repository {
    pub fn around(folder: &Path) -> Result<Repository, String> {
        let root = output_of(folder, &["rev-parse", "--show-toplevel"])?;
        let root = path_of(root.strip_suffix(b"\n").unwrap_or(&root));
        Ok(Repository { root: root.canonicalize().unwrap_or(root) })
    }

    /// The name of a revision's tree, if the repository has it.
    pub fn tree(&self, revision: &str) -> Option<String> {
        let resolve = |name: &str| {
            let object = output_of(&self.root, &["rev-parse", "--verify", "--quiet", "--end-of-options", name]).ok()?;
            Some(String::from_utf8(object).ok()?.trim().to_owned())
        };
        // In two steps, since a suffix would become part of a revision such as `:/text`.
        resolve(&format!("{}^{{commit}}^{{tree}}", resolve(revision)?))
    }

    /// Everything in a tree, at any depth, except for names that no checkout would write.
    pub fn entries(&self, tree: &str) -> Result<Vec<Entry>, String> {
        let listing = output_of(&self.root, &["ls-tree", "-r", "-z", "--full-tree", tree])?;
        let entry = |line: &[u8]| {
            let tab = line.iter().position(|byte| *byte == b'\t')?;
            let (mode, rest) = std::str::from_utf8(&line[..tab]).ok()?.split_once(' ')?;
            let mode = match mode {
                "120000" => Mode::Link,
                "160000" => Mode::Submodule,
                _ => Mode::File,
            };
            let entry = Entry { mode, object: rest.split_once(' ')?.1.to_owned(), path: path_of(&line[tab + 1..]) };
            entry.path.components().all(|part| matches!(part, Component::Normal(_))).then_some(entry)
        };
        Ok(listing.split(|byte| *byte == 0).filter_map(entry).collect())
    }

    /// Gives `receive` the content of each entry in turn.
    pub fn read(
        &self,
        entries: &[&Entry],
        mut receive: impl FnMut(&Entry, &mut dyn Read) -> io::Result<()>,
    ) -> Result<(), String> {
        // From a file, so that git never waits for input while we wait for its output.
        let requests = tempfile::tempfile().and_then(|mut file| {
            file.write_all(entries.iter().map(|entry| format!("{}\n", entry.object)).collect::<String>().as_bytes())?;
            file.rewind().map(|()| file)
        });
        let mut command = git(&self.root, &["cat-file", "--batch"]);
        let mut child =
            command.stdin(requests.map_err(cannot_run)?).stdout(Stdio::piped()).spawn().map_err(cannot_run)?;
        let mut blobs = BufReader::new(child.stdout.take().expect("its output is piped"));
        let mut next = |entry: &Entry| {
            let mut header = String::new();
            blobs.read_line(&mut header)?;
            let length = header.trim_end().rsplit(' ').next().and_then(|length| length.parse().ok());
            let mut content = blobs.by_ref().take(length.ok_or_else(|| io::Error::other("git does not have it"))?);
            receive(entry, &mut content)?;
            blobs.read_exact(&mut [0])
        };
        let failed = |entry: &Entry, error: io::Error| format!("{}: {error}", entry.path.display());
        let outcome = entries.iter().try_for_each(|entry| next(entry).map_err(|error| failed(entry, error)));
        drop(blobs);
        child.wait().map_err(cannot_run).and(outcome)
    }
}
