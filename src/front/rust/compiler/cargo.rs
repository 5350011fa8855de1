//! Runs `cargo check` through the wrapper, and gathers what that kept of each crate.

use std::env;
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde::Deserialize;

use super::dependencies::{Build, Unit, key};
use super::kept::{kept_recipe, kept_texts};
use super::package::Package;
use super::processes::complaint;
use super::{Compilation, Error, Processes, toolchain, wrapper};
use crate::front::rust::Standing;

/// A message of cargo's about a crate that it has compiled, or found fresh.
#[derive(Deserialize)]
struct Artifact {
    package_id: String,
    target: Target,
    profile: Profile,
    filenames: Vec<PathBuf>,
}

#[derive(Deserialize, PartialEq, Eq, PartialOrd, Ord)]
struct Target {
    name: String,
    kind: Vec<String>,
    edition: String,
}

#[derive(Deserialize)]
struct Profile {
    debug_assertions: bool,
}

impl Artifact {
    fn is(&self, kind: &str) -> bool {
        self.target.kind.iter().any(|own| own == kind)
    }

    /// Its metadata, if it is a library or a binary that was only checked, and not built to run during the build.
    fn checked_file(&self) -> Option<&Path> {
        let [file] = &self.filenames[..] else { return None };
        let is_metadata = file.extension().is_some_and(|extension| extension == "rmeta");
        (is_metadata && !self.is("proc-macro") && !self.is("custom-build")).then_some(file)
    }
}

pub fn compile(package: &Package, build_folder: &Path, processes: &Processes) -> Result<Compilation, Error> {
    let members = &package.layout.members;
    let is_foreign = |specification: &&String| !members.iter().any(|member| member.is_named_by(specification));
    if let Some(foreign) = package.selection.packages.iter().find(is_foreign) {
        return Err(format!("`{foreign}` names no member of the workspace, and only members are analysed").into());
    }
    let mut artifacts = check(package, build_folder, processes)?;
    artifacts.retain(|artifact| artifact.checked_file().is_some());
    // A member that a procedural macro uses is checked a second time, maybe with other features. Only that copy has
    // debug assertions.
    artifacts.sort_by(|left, right| {
        let [left, right] =
            [left, right].map(|it| (it.is("bin"), &it.target, &it.package_id, it.profile.debug_assertions));
        left.cmp(&right)
    });
    artifacts.dedup_by(|later, first| (&later.package_id, &later.target) == (&first.package_id, &first.target));
    let damaged = |why: String| format!("{why}; remove {}, and try again", build_folder.display());
    let (mut units, mut printed) = (Vec::new(), Vec::new());
    for artifact in &artifacts {
        let (Some(file), Target { name, edition, .. }) = (artifact.checked_file(), &artifact.target) else { continue };
        let standing = match members.iter().find(|member| member.id == artifact.package_id) {
            Some(member) if package.is_selected(member) => Standing::Listed,
            Some(_) => Standing::Member,
            None => Standing::Dependency,
        };
        if standing != Standing::Dependency {
            printed.push((key(file), kept_texts(file).map_err(damaged)?));
        }
        units.push(Unit {
            name: name.replace('-', "_"),
            edition: edition.parse().map_err(|_| format!("`{name}` has the unknown edition `{edition}`"))?,
            is_library: !artifact.is("bin"),
            standing,
            metadata_file: file.to_owned(),
            recipe: kept_recipe(file).map_err(damaged)?,
        });
    }
    let (build, toolchain) = (Build::new(units), printed.first().map(|(_, texts)| texts.toolchain.clone()));
    let crates = printed.into_iter().map(|(key, texts)| build.crate_text(&key, texts)).collect();
    Ok(Compilation { crates, toolchain, build })
}

fn check(package: &Package, build_folder: &Path, processes: &Processes) -> Result<Vec<Artifact>, Error> {
    let mut command = Command::new(toolchain::program("CARGO", "cargo"));
    command.current_dir(&package.folder).args(["check", "--message-format=json-render-diagnostics"]);
    command.arg("--manifest-path").arg(&package.manifest).arg("--target-dir").arg(build_folder);
    command.args(package.selection.flags());
    if package.layout.build_directory.is_some() {
        command.env("CARGO_BUILD_BUILD_DIR", build_folder);
    }
    // A dependency's macros may expand to code that needs the dependency to be compiled as its user is.
    command.env("CARGO_PROFILE_DEV_DEBUG_ASSERTIONS", "false");
    command.env("CARGO_PROFILE_DEV_BUILD_OVERRIDE_DEBUG_ASSERTIONS", "true");
    // A relative path would be sought from the folder in which cargo runs.
    env::var_os("RUSTC").inspect(|_| _ = command.env("RUSTC", toolchain::default_rustc()));
    wrapper::install(&mut command)?;
    let shows_progress = io::stderr().is_terminal();
    let command =
        if shows_progress { command.stderr(Stdio::inherit()) } else { command.args(["--quiet", "--color=never"]) };
    let output = processes.run(command)?;
    if !output.status.success() {
        return Err(Error::Refused(if shows_progress { String::new() } else { complaint("cargo", &output) }));
    }
    // Cargo has other messages, and a procedural macro may print anything among them.
    let lines = output.stdout.split(|byte| *byte == b'\n');
    let artifacts = lines.filter(|line| line.starts_with(br#"{"reason":"compiler-artifact""#));
    let artifacts = artifacts.map(serde_json::from_slice).collect::<Result<_, _>>();
    Ok(artifacts.map_err(|error| format!("cannot read what `cargo check` printed: {error}"))?)
}
