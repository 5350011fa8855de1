//! Small projects, and what the binaries say of them.

use std::env;
use std::path::Path;
use std::process::Command;

use crate::common::{IMPADT, Output, Scratch, expect};

pub const SUM: &str = "pub fn sum(v: &[u32]) -> u32 { let mut s = 0; for x in v { s += x } s }\n";
pub const QUADRATIC_SUM: &str =
    "pub fn sum(v: &[u32]) -> u32 { let mut s = 0; for _ in v { for x in v { s += x } } s }\n";
pub const BROKEN: &str = "pub fn wrong() -> Vec<u8> { 1 }\n";

pub fn manifest(name: &str, rest: &str) -> String {
    format!("[package]\nname = \"{name}\"\nversion = \"0.1.0\"\nedition = \"2021\"\n{rest}\n")
}

pub fn package(library: &str) -> Scratch {
    Scratch::new(&[("Cargo.toml", &manifest("demo", "")), ("src/lib.rs", library)])
}

/// Writes a package into the folder of its name.
pub fn add_library(scratch: &Scratch, name: &str, rest_of_manifest: &str, library: &str) {
    scratch.write(&format!("{name}/Cargo.toml"), manifest(name, rest_of_manifest));
    scratch.write(&format!("{name}/src/lib.rs"), library);
}

/// A command whose words spaces separate. The binaries under test are on its path, and the project has its own target.
pub fn command(scratch: &Scratch, line: &str) -> Command {
    let mut words = line.split(' ');
    let mut command = scratch.command(words.next().unwrap());
    let (own, path) = (Path::new(IMPADT).parent().unwrap(), env::var_os("PATH").unwrap());
    command.args(words).env_remove("CARGO_TARGET_DIR").env_remove("CARGO_BUILD_TARGET_DIR");
    // Cargo would otherwise prefer an installed `cargo-impadt`.
    command.env("CARGO_HOME", scratch.path(".cargo-home"));
    command.env("PATH", env::join_paths([own.to_owned()].into_iter().chain(env::split_paths(&path))).unwrap());
    command
}

pub fn run(scratch: &Scratch, line: &str) -> Output {
    Output::of(&mut command(scratch, line))
}

/// One member of each function in the JSON of a run that has succeeded, by its JSON pointer, sorted.
#[track_caller]
pub fn listed(output: &Output, pointer: &str) -> Vec<String> {
    expect(output, 0, &[]);
    let of = |function: &serde_json::Value| function.pointer(pointer).unwrap().as_str().unwrap().to_owned();
    let mut all: Vec<String> = output.json()["functions"].as_array().unwrap().iter().map(of).collect();
    all.sort();
    all
}

#[track_caller]
pub fn names(scratch: &Scratch, line: &str) -> Vec<String> {
    listed(&run(scratch, &format!("{line} --format json")), "/name")
}

#[cfg(unix)]
pub fn write_script(scratch: &Scratch, name: &str, body: &str) {
    // A file that this process had open for writing might be busy, since other tests fork.
    Output::of(
        scratch.shell(&format!("printf '#!/bin/sh\\n%s\\n' \"$BODY\" > {name}; chmod +x {name}")).env("BODY", body),
    )
    .text();
}
