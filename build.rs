//! Compiles the specs of the standard library to MIR, and computes the analyser's identity, which the cache mixes into every entry, and the peers of a cluster compare.
//!
//! A version number is too coarse, since many builds share one. A hash of the binary is too fine, since a pipeline
//! that rebuilds the same sources should keep its cache. So it is a hash of the sources, the compiler and the target.

use std::ffi::OsString;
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

fn variable(name: &str) -> OsString {
    env::var_os(name).expect("cargo sets it for build scripts")
}

/// The specs are read as a user's crate is, so they are compiled with the same flags, less the spans.
fn compile_specs(out: &Path) -> io::Result<()> {
    let flags = "-Zno-codegen -Zmir-opt-level=0 -Zmir-include-spans=off -Ztrim-diagnostic-paths=no -Zspan-free-formats \
                 -Cdebug-assertions=off -Coverflow-checks=on --emit=mir=-";
    for (name, flags) in [("specs.mir", flags), ("specs.rs", "-Zunpretty=expanded")] {
        let mut rustc = Command::new(variable("RUSTC"));
        rustc.args(["specs/lib.rs", "--edition=2024", "--crate-type=lib", "--crate-name=specs", "--cap-lints=allow"]);
        let output = rustc.args(flags.split_whitespace()).env("RUSTC_BOOTSTRAP", "specs").output()?;
        if !output.status.success() {
            return Err(io::Error::other(String::from_utf8_lossy(&output.stderr)));
        }
        let text = String::from_utf8_lossy(&output.stdout);
        let lines = text.lines().filter(|line| !line.trim_start().starts_with("StorageLive("));
        fs::write(out.join(name), lines.flat_map(|line| [line, "\n"]).collect::<String>())?;
    }
    Ok(())
}

fn main() -> io::Result<()> {
    let mut hasher = DefaultHasher::new();
    for input in
        ["src", "rules", "specs", "Cargo.toml", "Cargo.lock"].into_iter().filter(|input| Path::new(input).exists())
    {
        println!("cargo::rerun-if-changed={input}");
        absorb(Path::new(input), &mut hasher)?;
    }
    let out = PathBuf::from(variable("OUT_DIR"));
    compile_specs(&out)?;
    (Command::new(variable("RUSTC")).arg("--version").output()?.stdout, variable("TARGET")).hash(&mut hasher);
    fs::write(out.join("identity"), format!("{:016x}", hasher.finish()))
}
