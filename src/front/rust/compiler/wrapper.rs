//! This executable in the place of rustc, as cargo starts it.
//!
//! Cargo runs `RUSTC_WRAPPER rustc …` for every crate, and `RUSTC_WRAPPER RUSTC_WORKSPACE_WRAPPER rustc …` for a member
//! of the workspace. Both are this executable. What it keeps of a member lies beside that crate's metadata, and so is
//! fresh whenever cargo finds the crate fresh.

use std::ffi::{OsStr, OsString};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};
use std::{env, fs};

use serde::{Deserialize, Serialize};
use serde_json::json;

use super::invocation::{DEPENDENCY, Invocation, Texts};
use super::processes::complaint;
use super::{Error, Processes};
use crate::front::files::{unreadable, write_whole};

/// The version of [`Kept`], and of how a run is changed. Raise it with either, so that nothing older is read.
pub const FORMAT: u32 = 1;
/// It holds this executable's path while it serves as the wrapper.
const VARIABLE: &str = "IMPADT_RUSTC_WRAPPER";
/// Cargo sets it for a crate of its own, and not for a build script that tries out the compiler.
const CRATE_NAME: &str = "CARGO_CRATE_NAME";
const EXTENSION: &str = "impadt";

#[derive(Serialize, Deserialize)]
pub struct Kept {
    pub base: PathBuf,
    pub root: PathBuf,
    pub texts: Texts,
}

impl Kept {
    pub fn read(metadata_file: &Path) -> Result<Kept, String> {
        let path = metadata_file.with_extension(EXTENSION);
        let bytes = fs::read(&path).map_err(|error| unreadable(&path, error))?;
        postcard::from_bytes(&bytes).map_err(|_| unreadable(&path, "it is damaged"))
    }
}

pub fn install(cargo: &mut Command) -> Result<(), String> {
    let own = env::current_exe().map_err(|error| format!("cannot find impadt's own executable: {error}"))?;
    cargo.envs([VARIABLE, "RUSTC_WRAPPER", "RUSTC_WORKSPACE_WRAPPER"].map(|name| (name, &own))).env_remove(CRATE_NAME);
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
        match rest.next_if(|value| argument == "-C" && begins(value, "incremental=")) {
            Some(value) => writing.extend([argument, value]),
            None if begins(&argument, "--emit=") => writing.push(argument),
            // Asked for the MIR of what could be linked, older compilers want the object code of its dependencies.
            None if is_member && argument == "--crate-type" => drop(rest.next()),
            None => arguments.push(argument),
        }
    }
    arguments.extend(is_member.then(|| "--crate-type=lib".into()));
    writing.extend(DEPENDENCY.iter().map(OsString::from));
    let invocation = Invocation { rustc, name, arguments, writing, processes };
    if !is_member {
        return invocation.check();
    }
    let unfamiliar = || format!("cargo runs the compiler on `{name}` in a way that impadt does not know");
    let folder = Path::new(values(given, "--out-dir").next().ok_or_else(unfamiliar)?);
    let suffix = values(given, "-C").find_map(|value| value.to_str()?.strip_prefix("extra-filename="));
    let stem = format!("{name}{}", suffix.unwrap_or_default());
    // The root is the first argument that is neither a flag nor the crate's name.
    let root = given.iter().find(|argument| !begins(argument, "-") && *argument != name).ok_or_else(unfamiliar)?;
    let base = env::current_dir().map_err(|error| error.to_string())?;
    let kept = Kept { base, root: root.into(), texts: invocation.texts(&folder.join(format!("{stem}.mir")))? };
    let bytes = postcard::to_stdvec(&kept).map_err(|error| format!("cannot keep the MIR of `{name}`: {error}"))?;
    Ok(write_whole(&folder.join(format!("lib{stem}.{EXTENSION}")), |file| file.write_all(&bytes))?)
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
