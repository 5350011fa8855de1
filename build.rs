//! Computes the analyser's identity, which the cache mixes into every entry, and the peers of a cluster compare.
//!
//! A version number is too coarse, since many builds share one. A hash of the binary is too fine, since a pipeline
//! that rebuilds the same sources should keep its cache. So it is a hash of the sources, the compiler and the target.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs, io};

fn absorb(path: &Path, hasher: &mut DefaultHasher) -> io::Result<()> {
    path.hash(hasher);
    if path.is_file() {
        fs::read(path)?.hash(hasher);
        return Ok(());
    }
    let mut names = fs::read_dir(path)?.map(|entry| Ok(entry?.file_name())).collect::<io::Result<Vec<_>>>()?;
    // Editors keep their lock and swap files under hidden names.
    names.retain(|name| !name.as_encoded_bytes().starts_with(b"."));
    names.sort();
    names.iter().try_for_each(|name| absorb(&path.join(name), hasher))
}

fn main() -> io::Result<()> {
    let mut hasher = DefaultHasher::new();
    for input in ["src", "rules", "Cargo.toml", "Cargo.lock"].into_iter().filter(|input| Path::new(input).exists()) {
        println!("cargo::rerun-if-changed={input}");
        absorb(Path::new(input), &mut hasher)?;
    }
    let variable = |name: &str| env::var_os(name).expect("cargo sets it for build scripts");
    (Command::new(variable("RUSTC")).arg("--version").output()?.stdout, variable("TARGET")).hash(&mut hasher);
    fs::write(PathBuf::from(variable("OUT_DIR")).join("identity"), format!("{:016x}", hasher.finish()))
}
