//! The runs of rustc on one crate, and their flags.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader};
use std::path::Path;
use std::process::{Command, Output};
use std::thread::{Builder, Scope, ScopedJoinHandle, scope};

use serde::{Deserialize, Serialize};

use super::processes::complaint;
use super::{Error, Processes, Toolchain};
use crate::base::limits::no_thread;
use crate::base::record::Digest;
use crate::front::files::unreadable;

/// The build that the bounds are about.
const BUILD: &[&str] = &["-Copt-level=0", "-Cdebug-assertions=off", "-Coverflow-checks=on"];
const MIR: &[&str] = &[
    "--emit=mir",
    "-Zno-codegen",
    "-Zmir-opt-level=0",
    "-Zmir-include-spans=on",
    "-Ztrim-diagnostic-paths=no",
    "-Zspan-free-formats",
];
const EXPANDED: &[&str] = &["-Zunpretty=expanded"];
/// Without it, `--emit=mir` fails in a crate that depends on this one.
pub const DEPENDENCY: &[&str] = &["-Zalways-encode-mir"];
/// All that decides what a run gives.
pub const FLAGS: [&[&str]; 4] = [BUILD, MIR, EXPANDED, DEPENDENCY];

pub struct Invocation<'a> {
    pub rustc: &'a Path,
    /// The crate's name.
    pub name: &'a str,
    /// What every run is given.
    pub arguments: Vec<OsString>,
    /// What makes a run write files, which only one run at a time may do.
    pub writing: Vec<OsString>,
    /// The folder to run in and the variables to set, if they are not this process's.
    pub surroundings: Option<(&'a Path, &'a [(OsString, OsString)])>,
    pub processes: &'a Processes,
}

#[derive(Serialize, Deserialize)]
pub struct Texts {
    pub toolchain: Toolchain,
    pub mir: String,
    pub expanded: String,
    pub digest: Digest,
}

/// Starts a job beside the caller's own, and gives what waits for it.
pub fn beside<'scope, T: Send + 'scope>(
    scope: &'scope Scope<'scope, '_>,
    job: impl FnOnce() -> T + Send + 'scope,
) -> Result<impl FnOnce() -> T, String> {
    let thread: ScopedJoinHandle<T> = Builder::new().spawn_scoped(scope, job).map_err(no_thread)?;
    Ok(|| thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
}

impl Invocation<'_> {
    /// Compiles a crate that is analysed. `mir_file` is where rustc puts the MIR, given the arguments.
    pub fn texts(&self, mir_file: &Path) -> Result<Texts, Error> {
        let attempt = |allows_features: bool| -> Result<Output, String> {
            scope(|scope| {
                let expanded = beside(scope, || self.run(&[BUILD, EXPANDED], &[], allows_features))?;
                let mir = self.run(&[BUILD, MIR], &self.writing, allows_features)?;
                Ok(if mir.status.success() { expanded()? } else { mir })
            })
        };
        let (first, toolchain) = scope(|scope| {
            let toolchain = beside(scope, || Toolchain::ask(self.rustc, self.processes))?;
            Ok::<_, Error>((attempt(false)?, toolchain()?))
        })?;
        let output = if !first.status.success() && toolchain.allows_features() { attempt(true)? } else { first };
        let expanded = text_of(self.accept(output, BUILD)?.stdout);
        let mir = File::open(mir_file).and_then(|file| abridged(BufReader::with_capacity(1 << 16, file)));
        let mir = text_of(mir.map_err(|error| unreadable(mir_file, error))?);
        fs::remove_file(mir_file).ok();
        let digest = Digest::of(&[&mir, &expanded].map(|text| Digest::of_bytes(text.as_bytes())));
        Ok(Texts { toolchain, mir, expanded, digest })
    }

    /// Compiles a crate that the analysed ones only depend on.
    pub fn check(&self) -> Result<(), Error> {
        let mut output = self.run(&[], &self.writing, false)?;
        if !output.status.success() && Toolchain::ask(self.rustc, self.processes)?.allows_features() {
            output = self.run(&[], &self.writing, true)?;
        }
        self.accept(output, &[]).map(drop)
    }

    fn command(&self) -> Command {
        let mut command = Command::new(self.rustc);
        command.args(&self.arguments);
        if let Some((folder, variables)) = self.surroundings {
            command.current_dir(folder).envs(variables.iter().cloned());
        }
        if !self.arguments.iter().any(|argument| argument.as_encoded_bytes().starts_with(b"--cap-lints")) {
            command.arg("--cap-lints=allow");
        }
        command
    }

    fn run(&self, flags: &[&[&str]], writing: &[OsString], allows_features: bool) -> Result<Output, String> {
        let mut command = self.command();
        // With unstable flags, a compiler that crashed would leave a report among the sources.
        command.args(writing).args(flags.concat()).env("RUSTC_BOOTSTRAP", self.name).env("RUSTC_ICE", "0");
        self.processes.run(command.args((!allows_features).then_some("-Zallow-features=")))
    }

    /// The unstable flags lengthen every path in a message, so an ordinary run is asked for the errors.
    fn accept(&self, output: Output, build: &[&str]) -> Result<Output, Error> {
        if output.status.success() {
            return Ok(output);
        }
        let mut ordinary = self.command();
        let writing = self.writing.iter().filter(|flag| !flag.as_encoded_bytes().starts_with(b"-Z"));
        let ordinary = self.processes.run(ordinary.args(writing).args(build).arg("--emit=metadata"))?;
        Err(Error::Refused(complaint("rustc", if ordinary.status.success() { &output } else { &ordinary })))
    }
}

/// Without the lines that are never read. They are half of the MIR, which is written and read again on each run.
fn abridged(mut mir: impl BufRead) -> io::Result<Vec<u8>> {
    let (mut kept, mut line, mut is_unwinding) = (Vec::new(), Vec::new(), false);
    while mir.read_until(b'\n', &mut line)? > 0 {
        let text = line.trim_ascii_start();
        is_unwinding &= !text.starts_with(b"}");
        if text.len() == line.len() {
            kept.extend_from_slice(text);
        } else if !(is_unwinding || text.is_empty() || text.starts_with(b"//") || text.starts_with(b"StorageLive(")) {
            kept.push(b' ');
            kept.extend_from_slice(text);
            is_unwinding = text.starts_with(b"bb") && text.trim_ascii_end().ends_with(b" (cleanup): {");
        }
        line.clear();
    }
    Ok(kept)
}

fn text_of(bytes: Vec<u8>) -> String {
    String::from_utf8(bytes).unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into_owned())
}
