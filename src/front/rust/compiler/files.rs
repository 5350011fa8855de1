//! Compiles files on their own, each as a library.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use super::invocation::{Invocation, Texts};
use super::{Compilation, Error, Processes};
use crate::front::rust::{CrateText, Standing};

pub const DEFAULT_EDITION: u16 = 2021;

pub fn compile(paths: &[PathBuf], edition: u16, rustc: &Path, processes: &Processes) -> Result<Compilation, Error> {
    let base = std::env::current_dir().map_err(|error| format!("cannot find the working folder: {error}"))?;
    let scratch = tempfile::tempdir().map_err(|error| format!("cannot make a temporary folder: {error}"))?;
    let mut compilation = Compilation::default();
    for path in paths {
        let name = crate_name(path, |name| compilation.crates.iter().any(|other| other.name == name));
        // The compiler would take these for a flag, and for a file of flags.
        let is_ambiguous = matches!(path.as_os_str().as_encoded_bytes(), [b'-' | b'@', ..]);
        let root = if is_ambiguous { Path::new(".").join(path) } else { path.clone() };
        let flags = ["--crate-name", &name, "--crate-type=lib", &format!("--edition={edition}"), "--out-dir"];
        let arguments = flags.map(OsString::from).into_iter().chain([scratch.path().into(), root.clone().into()]);
        let invocation = Invocation {
            rustc,
            name: &name,
            arguments: arguments.collect(),
            writing: vec![],
            surroundings: None,
            processes,
        };
        let Texts { toolchain, mir, expanded, digest } =
            invocation.texts(&scratch.path().join(format!("{name}.mir")))?;
        let (key, others, base, standing) = (name.clone(), Default::default(), base.clone(), Standing::Listed);
        compilation.crates.push(CrateText {
            name,
            key,
            others,
            edition,
            is_library: true,
            standing,
            base,
            root,
            mir,
            expanded,
            digest,
        });
        compilation.toolchain = Some(toolchain);
    }
    Ok(compilation)
}

/// The file's name as an identifier that begins no other path.
fn crate_name(path: &Path, is_taken: impl Fn(&str) -> bool) -> String {
    const RESERVED: [&str; 8] = ["std", "core", "alloc", "crate", "self", "Self", "super", "_"];
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let plain = stem.replace(|letter: char| !letter.is_ascii_alphanumeric(), "_");
    let plain = if plain.starts_with(|first: char| !first.is_ascii_digit()) { plain } else { format!("_{plain}") };
    let (mut name, mut count) = (plain.clone(), 1);
    while RESERVED.contains(&&*name) || is_taken(&name) {
        count += 1;
        name = format!("{plain}_{count}");
    }
    name
}
