//! The arguments of `cargo impadt`, where the command is `analyze` and the project is the package around, by default.

use std::env;
use std::ffi::OsString;

use clap::error::ErrorKind;
use clap::{ArgMatches, Command};

use crate::front::rust::compiler::MANIFEST;

const ABOUT: &str = "Proves how much each function of a Cargo package can cost";
const AFTER_HELP: &str = "\
With no command it runs `analyze`, as in `cargo impadt --workspace --format json`.
Each command takes cargo's -p, --workspace, --features, --all-features, --no-default-features, --manifest-path,
--locked and --offline. `cargo impadt help COMMAND` lists all its flags.";
const PATHS_HELP: &str = "A Cargo.toml or its folder, or .rs files [default: the package around the working folder]";
/// They make no sense for Rust, or for a command of cargo's.
const HIDDEN: [&str; 3] = ["run", "probability", "completions"];

/// Reads this process's arguments by the grammar of `impadt`. Bad usage ends the process.
pub fn parse(impadt: Command) -> ArgMatches {
    let mut words = env::args_os().skip(1).peekable();
    // Cargo passes the command's own name first.
    words.next_if_eq("impadt");
    let is_for_the_whole = |word: &OsString| {
        ["-h", "--help", "-V", "--version"].iter().any(|flag| word == flag)
            // A word that is no path is taken for a command, so that a typo gets a suggestion.
            || impadt.find_subcommand(word).is_some()
            || word.to_str().is_some_and(|word| word.chars().all(char::is_alphabetic) && !std::path::Path::new(word).exists())
    };
    let default = (!words.peek().is_some_and(is_for_the_whole)).then(|| OsString::from("analyze"));
    let working = env::current_dir().unwrap_or_default();
    let manifest = working.ancestors().map(|folder| folder.join(MANIFEST)).find(|manifest| manifest.is_file());
    let manifest = manifest.map(|path| Box::leak(path.into_boxed_path()).as_os_str());
    let adapt = |command: Command| {
        let is_hidden = HIDDEN.contains(&command.get_name());
        command.hide(is_hidden).mut_args(|argument| match argument.get_id().as_str() {
            "paths" => argument.help(PATHS_HELP).default_values(manifest).hide_default_value(true),
            "exclude" => argument.hide(true),
            _ => argument,
        })
    };
    let mut cargo = impadt.name("cargo-impadt").bin_name("cargo impadt").about(ABOUT).after_help(AFTER_HELP);
    cargo = cargo.override_usage("cargo impadt [COMMAND] [OPTIONS]").mut_subcommands(adapt);
    let matches = cargo.clone().get_matches_from([OsString::new()].into_iter().chain(default).chain(words));
    let lacks_project = |(_, given): (&str, &ArgMatches)| {
        let is_unset = |id: &str| given.try_contains_id(id).is_ok_and(|is_set| !is_set);
        is_unset("paths") && is_unset("manifest_path") && !matches!(given.try_get_one("list"), Ok(Some(true)))
    };
    if matches.subcommand().is_some_and(|given| given.0 != "completions" && lacks_project(given)) {
        let message = format!("there is no {MANIFEST} in {} or any folder above it\n", working.display());
        clap::Error::raw(ErrorKind::Io, message).exit();
    }
    matches
}
