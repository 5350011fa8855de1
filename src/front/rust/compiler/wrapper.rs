//! This executable in the place of rustc, as cargo starts it.
//!
//! Cargo runs `RUSTC_WRAPPER rustc …` for every crate, and `RUSTC_WRAPPER RUSTC_WORKSPACE_WRAPPER rustc …` for a member
//! of the workspace. Both are this executable. It prints a member at once, and of any crate it keeps the recipe.

use std::ffi::{OsStr, OsString};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};
use std::sync::LazyLock;
use std::{env, fs};

use serde_json::json;

use super::dependencies::key;
use super::invocation::{DEPENDENCY, Invocation};
use super::kept::{Recipe, keep_recipe, keep_texts};
use super::processes::complaint;
use super::{Error, Processes};

/// It holds this executable's path while it serves as the wrapper.
const VARIABLE: &str = "IMPADT_RUSTC_WRAPPER";
/// Cargo sets it for a crate of its own, and not for a build script that tries out the compiler.
const CRATE_NAME: &str = "CARGO_CRATE_NAME";

pub fn install(cargo: &mut Command) -> Result<(), String> {
    // Once an upgrade has replaced the file, the system no longer gives its path.
    static OWN: LazyLock<io::Result<PathBuf>> = LazyLock::new(env::current_exe);
    let own = OWN.as_ref().map_err(|error| format!("cannot find impadt's own executable: {error}"))?;
    cargo.envs([VARIABLE, "RUSTC_WRAPPER", "RUSTC_WORKSPACE_WRAPPER"].map(|name| (name, own))).env_remove(CRATE_NAME);
    Ok(())
}

/// Does the whole work of this process, if cargo has started it as the wrapper.
pub fn wrap_if_asked() -> Option<ExitCode> {
    let (own, mut arguments) = (env::var_os(VARIABLE)?, env::args_os().skip(1).peekable());
    let is_member = arguments.next_if_eq(&own).is_some();
    let (rustc, arguments) = (PathBuf::from(arguments.next()?), arguments.collect::<Vec<OsString>>());
    let outcome = match checked_crate(&arguments) {
        Some(name) => check(&rustc, &name, &arguments, is_member).map(|()| ExitCode::SUCCESS),
        None => match Command::new(&rustc).args(&arguments).status() {
            Ok(status) => Ok(ExitCode::from(status.code().and_then(|code| code.try_into().ok()).unwrap_or(1))),
            Err(error) => Err(format!("cannot run `{}`: {error}", rustc.display()).into()),
        },
    };
    Some(outcome.unwrap_or_else(|error| {
        let _ = match error {
            Error::Refused(said) => write!(io::stderr(), "{said}"),
            // In the form of the compiler's own errors, or cargo would add the whole command line.
            Error::Message(message) => {
                let rendered = format!("error: {message}\n");
                writeln!(
                    io::stderr(),
                    "{}",
                    json!({"level": "error", "message": message, "rendered": rendered, "children": []})
                )
            }
        };
        ExitCode::FAILURE
    }))
}

/// What follows each use of a flag.
fn values<'a>(arguments: &'a [OsString], flag: &'a str) -> impl Iterator<Item = &'a OsStr> {
    arguments.windows(2).filter(move |pair| pair[0] == flag).map(|pair| &*pair[1])
}

/// The crate's name, if this run checks a library or a binary. What is built to run during the build is linked instead.
fn checked_crate(arguments: &[OsString]) -> Option<String> {
    let name = env::var(CRATE_NAME).ok()?;
    let is_checked = values(arguments, "--crate-name").any(|given| *given == *name)
        && arguments.iter().any(|argument| argument == "--emit=dep-info,metadata")
        && values(arguments, "--crate-type").all(|kind| kind != "proc-macro");
    is_checked.then_some(name)
}

fn check(rustc: &Path, name: &str, given: &[OsString], is_member: bool) -> Result<(), Error> {
    let processes = &Processes::default();
    values(given, "--target").try_for_each(|target| require_wide_pointers(rustc, target, processes))?;
    let (mut arguments, mut writing, mut rest) = (Vec::new(), Vec::new(), given.iter().cloned().peekable());
    let begins = |argument: &OsString, start: &str| argument.as_encoded_bytes().starts_with(start.as_bytes());
    while let Some(argument) = rest.next() {
        match rest.next_if(|value| argument == "-C" && begins(value, "incremental=") || argument == "--out-dir") {
            Some(value) => writing.extend([argument, value]),
            None if begins(&argument, "--emit=") => writing.push(argument),
            // Asked for the MIR of what could be linked, older compilers want the object code of its dependencies.
            None if argument == "--crate-type" => drop(rest.next()),
            None => arguments.push(argument),
        }
    }
    arguments.push("--crate-type=lib".into());
    writing.extend(DEPENDENCY.iter().map(OsString::from));
    let unfamiliar = || format!("cargo runs the compiler on `{name}` in a way that impadt does not know");
    let folder = Path::new(values(given, "--out-dir").next().ok_or_else(unfamiliar)?);
    let suffix = values(given, "-C").find_map(|value| value.to_str()?.strip_prefix("extra-filename="));
    let stem = format!("{name}{}", suffix.unwrap_or_default());
    // The root is the first argument that is neither a flag nor the crate's name.
    let root = given.iter().find(|argument| !begins(argument, "-") && *argument != name).ok_or_else(unfamiliar)?;

    let invocation = Invocation { rustc, name, arguments, writing, surroundings: None, processes };
    let texts = match is_member {
        true => Some(invocation.texts(&folder.join(format!("{stem}.mir")))?),
        false => invocation.check().map(|()| None)?,
    };
    let recipe = Recipe {
        rustc: rustc.to_owned(),
        arguments: invocation.arguments,
        variables: variables_read(&folder.join(format!("{stem}.d"))),
        base: env::current_dir().map_err(|error| error.to_string())?,
        root: root.into(),
        externs: values(given, "--extern").filter_map(named_crate).collect(),
    };
    let metadata_file = folder.join(format!("lib{stem}.rmeta"));
    keep_recipe(&metadata_file, &recipe)?;
    Ok(texts.iter().try_for_each(|texts| keep_texts(&metadata_file, texts))?)
}

/// The name and the key in `--extern priv:name=path`.
fn named_crate(value: &OsStr) -> Option<(String, String)> {
    let value = value.to_string_lossy();
    let (name, path) = value.split_once('=')?;
    Some((name.rsplit(':').next()?.to_owned(), key(Path::new(path))))
}

/// What cargo tells every crate of itself, and what the compiler's list of inputs says that `env!` has read.
fn variables_read(inputs_file: &Path) -> Vec<(OsString, OsString)> {
    let inputs = fs::read_to_string(inputs_file).unwrap_or_default();
    let read = Vec::from_iter(inputs.lines().filter_map(|line| line.strip_prefix("# env-dep:")?.split('=').next()));
    let is_kept = |name: &str| {
        let is_cargos = ["CARGO_PKG_", "CARGO_MANIFEST_", CRATE_NAME, "OUT_DIR"].iter().any(|it| name.starts_with(it));
        is_cargos || read.contains(&name)
    };
    env::vars_os().filter(|(name, _)| name.to_str().is_some_and(is_kept)).collect()
}

/// The translation takes `usize` for `u64`.
fn require_wide_pointers(rustc: &Path, target: &OsStr, processes: &Processes) -> Result<(), Error> {
    let output = processes.run(Command::new(rustc).args(["--print=cfg", "--target"]).arg(target))?;
    if !output.status.success() {
        return Err(Error::Refused(complaint("rustc", &output)));
    }
    if String::from_utf8_lossy(&output.stdout).lines().any(|line| line == r#"target_pointer_width="64""#) {
        return Ok(());
    }
    let advice = "choose another with CARGO_BUILD_TARGET";
    Err(format!("impadt needs a target with 64-bit pointers, and `{}` is not one; {advice}", target.display()).into())
}
