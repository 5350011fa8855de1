//! Tells from the named paths whether the project is Rust, and of which kind.

use std::path::{Component, Path, PathBuf};

use super::package::Package;
use super::selection::Selection;
use super::{DEFAULT_EDITION, Error, Processes};
use crate::front::files::{Exclusions, discover, unreadable};

pub const MANIFEST: &str = "Cargo.toml";

pub enum Input {
    /// Each is the root of a crate.
    Files {
        paths: Vec<PathBuf>,
        edition: u16,
    },
    Package(Box<Package>),
}

enum Kind {
    File,
    Manifest(PathBuf),
    Other,
}

fn kind_of(path: &Path) -> Result<Kind, String> {
    if path.is_dir() {
        let manifest = path.join(MANIFEST);
        let holds_sources = || {
            let base = path.canonicalize().map_err(|error| unreadable(path, error))?;
            let found = discover(&[path.to_owned()], &Exclusions { base, patterns: vec!["/target/".to_owned()] })?;
            Ok::<_, String>(!found.is_empty())
        };
        return Ok(if manifest.is_file() && !holds_sources()? { Kind::Manifest(manifest) } else { Kind::Other });
    }
    let kind = match path.extension() {
        _ if path.ends_with(MANIFEST) => Kind::Manifest(path.to_owned()),
        Some(extension) if extension.eq_ignore_ascii_case("rs") => Kind::File,
        _ => return Ok(Kind::Other),
    };
    // The compiler would wait for the writer of a pipe.
    match path.metadata() {
        Ok(found) if found.is_file() => Ok(kind),
        Ok(_) => Err(unreadable(path, "it is not a regular file")),
        Err(error) => Err(unreadable(path, error)),
    }
}

impl Input {
    /// `None` if the paths are not Rust.
    pub fn recognise(
        paths: &[PathBuf],
        edition: Option<u16>,
        selection: &Selection,
        processes: impl FnOnce() -> Result<Processes, String>,
    ) -> Result<Option<Input>, Error> {
        let (mut files, mut manifests, mut others) = (Vec::new(), Vec::new(), Vec::new());
        for path in paths {
            match kind_of(path)? {
                Kind::File => add_once(&mut files, path),
                Kind::Manifest(manifest) => add_once(&mut manifests, &manifest),
                Kind::Other => others.push(path),
            }
        }
        let refuse = |message: String| Err(Error::Message(message));
        if let Some((rust, other)) = files.iter().chain(&manifests).next().zip(others.first()) {
            other.metadata().map_err(|error| unreadable(other, error))?;
            let (rust, other) = (rust.display(), other.display());
            return refuse(format!("{rust} is Rust, and {other} is not; analyse them in separate runs"));
        }
        match (&files[..], &manifests[..]) {
            (_, []) if *selection != Selection::default() => {
                refuse(format!("cargo's flags need a {MANIFEST}; name one, or use `cargo impadt`"))
            }
            ([], _) if edition.is_some() => refuse("--edition is only for a .rs file that is named".to_owned()),
            ([], []) => Ok(None),
            (_, []) => Ok(Some(Input::Files { paths: files, edition: edition.unwrap_or(DEFAULT_EDITION) })),
            ([], [manifest]) => {
                let manifest = std::path::absolute(manifest).map_err(|error| unreadable(manifest, error))?;
                // Cargo takes its configuration and toolchain from where it runs, whatever --manifest-path says.
                let folder = if selection.manifest_path.is_some() { ".".into() } else { manifest.with_file_name("") };
                let package = Package::locate(manifest, folder, selection.clone(), &processes()?)?;
                Ok(Some(Input::Package(Box::new(package))))
            }
            _ => refuse(format!("name one {MANIFEST} and nothing else; -p and --workspace choose among its packages")),
        }
    }

    /// The folder for all that the analysis of a Cargo project writes.
    pub fn own_folder(&self) -> Option<&Path> {
        match self {
            Input::Files { .. } => None,
            Input::Package(package) => Some(&package.own_folder),
        }
    }
}

fn add_once(known: &mut Vec<PathBuf>, path: &Path) {
    if !known.iter().any(|other| other.canonicalize().ok() == path.canonicalize().ok()) {
        known.push(path.components().filter(|part| *part != Component::CurDir).collect());
    }
}
