//! The cache's folder: the names of its files, its markers, and writing a file all at once.
//!
//! The folder is the user's choice and may hold their files, so only names of the cache's own form are touched.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use crate::base::record::Digest;

/// The default name of the folder.
pub const NAME: &str = ".impadt_cache";

/// They keep the folder out of git and out of backups. The signature is fixed by the Cache Directory Tagging standard.
const MARKERS: [(&str, &str); 2] = [
    (".gitignore", "# Written by impadt.\n*\n"),
    ("CACHEDIR.TAG", "Signature: 8a477f597d28d172789f06886806bc55\n# The cache of impadt. It is safe to delete.\n"),
];
const PACK: &str = "pack";
const TEMPORARY: &str = "tmp";

pub struct Folder {
    pub path: PathBuf,
    identity: Digest,
}

/// A pack of any analyser, or the beginning of one.
pub struct Stored {
    pub path: PathBuf,
    pub is_temporary: bool,
    pub bytes: u64,
    pub modified: SystemTime,
}

/// The identity and the extension in a name of the form `IDENTITY-DIGEST.EXTENSION`.
fn parts(path: &Path) -> Option<(&str, &str)> {
    let (stem, extension) = path.file_name()?.to_str()?.split_once('.')?;
    let (identity, digest) = stem.split_once('-')?;
    let is_digest = |text: &str| text.len() == 32 && text.bytes().all(|digit| digit.is_ascii_hexdigit());
    (is_digest(identity) && is_digest(digest) && [PACK, TEMPORARY].contains(&extension))
        .then_some((identity, extension))
}

fn listing(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path())
}

fn holds_other_files(folder: &Path) -> bool {
    listing(folder).any(|path| parts(&path).is_none() && !MARKERS.iter().any(|(name, _)| path.ends_with(name)))
}

/// A file that stays costs only room.
pub fn remove(path: &Path) {
    let _ = fs::remove_file(path);
}

impl Folder {
    /// In a folder that serves another purpose, the cache takes a folder of its own. Its `.gitignore` would otherwise
    /// hide the user's files from git, and from the next analysis.
    pub fn at(path: &Path, identity: Digest) -> Folder {
        let is_foreign = holds_other_files(path) && !listing(path).any(|file| parts(&file).is_some());
        Folder { path: if is_foreign { path.join(NAME) } else { path.to_owned() }, identity }
    }

    /// Only regular files, since opening a pipe would wait.
    pub fn files(&self) -> Vec<Stored> {
        let describe = |path: PathBuf| {
            let is_temporary = parts(&path)?.1 == TEMPORARY;
            let metadata = path.metadata().ok().filter(fs::Metadata::is_file)?;
            Some(Stored { is_temporary, bytes: metadata.len(), modified: metadata.modified().ok()?, path })
        };
        listing(&self.path).filter_map(describe).collect()
    }

    pub fn own_packs(&self) -> impl Iterator<Item = PathBuf> {
        let identity = self.identity.to_string();
        self.files().into_iter().map(|file| file.path).filter(move |path| parts(path) == Some((&identity, PACK)))
    }

    /// Creates the folder and its markers where they are missing.
    pub fn prepare(&self) -> io::Result<()> {
        fs::create_dir_all(&self.path)?;
        for (name, text) in MARKERS {
            let marker = self.path.join(name);
            if !marker.exists() && !holds_other_files(&self.path) {
                self.write_at_once(&marker, |output| output.write_all(text.as_bytes()))?;
            }
        }
        Ok(())
    }

    pub fn pack_path(&self, digest: Digest) -> PathBuf {
        self.path.join(format!("{}-{digest}.{PACK}", self.identity))
    }

    /// Other runs see the whole file or none of it. There is no `fsync`, as the seals catch what a power cut tears.
    pub fn write_at_once(&self, path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<File> {
        let unique = Digest::of(&(std::process::id(), SystemTime::now(), fastrand::u64(..)));
        let temporary = self.pack_path(unique).with_extension(TEMPORARY);
        let mut output = BufWriter::with_capacity(1 << 18, File::create_new(&temporary)?);
        let written = write(&mut output).and_then(|()| Ok(output.into_inner()?));
        written.and_then(|file| fs::rename(&temporary, path).map(|()| file)).inspect_err(|_| remove(&temporary))
    }
}
