//! A whole Cargo package against `cargo check`, from cold and after one edit, and how memory grows with the package.
//!
//! `IMPADT_BENCH_FUNCTIONS=300` makes the generated packages smaller.

mod generator;
#[path = "../../tests/common/published.rs"]
mod published;

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use serde_json::Value;
use tempfile::TempDir;

use crate::support::{at_least, at_most, impadt, median, seconds_and_megabytes};
use generator::{Leaf, write_package};

const SEED: u64 = 1;
const FUNCTIONS: usize = 1_200;
const EDITS: usize = 5;
const COLD_CHECKS: usize = 3;
const PUBLISHED: (&str, &str) = ("syn", "2.0.119");
const PUBLISHED_LEAVES: [(&str, &str); 3] =
    [("src/ident.rs", "fn xid_ok("), ("src/lit.rs", "fn next_chr("), ("src/buffer.rs", "fn same_scope(")];

pub fn run() {
    let asked = std::env::var("IMPADT_BENCH_FUNCTIONS").ok();
    let functions = asked.map_or(FUNCTIONS, |number| number.parse().expect("a number of functions"));
    generated(functions);
    published();
}

fn generated(functions: usize) {
    let (small, large) = (temporary(), temporary());
    let leaves = write_package(small.path(), functions, SEED);
    let spread = Vec::from_iter(leaves.iter().step_by((leaves.len() / EDITS).max(1)).take(EDITS));
    println!("a generated package");
    let (_, few) = compare(small.path(), &spread);

    write_package(large.path(), 10 * functions, SEED);
    let (time, many) = seconds_and_megabytes(&mut analyze(large.path(), &temporary()));
    println!("  ten times the functions, cold: {time:.2} s, {many:.0} MB");
    at_most("memory, ten times the functions", many / few, 10.0);
}

fn published() {
    let (name, version) = PUBLISHED;
    let copy = match published::copy_of(name, version) {
        Ok(copy) => copy,
        Err(why) => return println!("{name}@{version} is SKIPPED: {why}"),
    };
    // Neither side's time may include a download.
    if !cargo(copy.path(), "fetch").status().expect("cargo starts").success() {
        return println!("{name}@{version} is SKIPPED: cannot fetch its dependencies");
    }
    println!("{name}@{version}");
    let leaves = PUBLISHED_LEAVES.map(|(file, signature)| Leaf { file: file.into(), signature: signature.into() });
    let (functions, _) = compare(copy.path(), &leaves.each_ref());
    at_least("functions", functions as f64, 1000.0);
}

/// Gives the number of functions, and the peak megabytes of the cold run without those of the compiler.
fn compare(package: &Path, leaves: &[&Leaf]) -> (usize, f64) {
    let (ours, theirs) = (temporary(), [(); COLD_CHECKS].map(|()| temporary()));
    let checking = median(theirs.iter().map(|target| timed(&mut check(package, target)).0));
    let (analysing, megabytes) = seconds_and_megabytes(&mut analyze(package, &ours));
    let (unchanged, report) = reported(package, &ours);
    let functions = report["functions"].as_array().expect("the report lists functions");
    let bounded = functions.iter().filter(|function| !function["cost"]["upper"].is_null()).count();
    println!("  {} functions, {bounded} with a bound", functions.len());
    println!("  cold: {analysing:.2} s, {megabytes:.0} MB; cargo check {checking:.2} s");
    println!("  unchanged: {unchanged:.2} s, {} solved", report["stats"]["solved"]);

    let after_edit = |leaf: &&Leaf| {
        add_loop(package, leaf);
        let checking = timed(&mut check(package, &theirs[0])).0;
        let (analysing, report) = reported(package, &ours);
        let solved = report["stats"]["solved"].as_f64().expect("the report counts what was solved");
        assert!(solved > 0.0, "the edit of `{}` was not noticed", leaf.signature);
        println!("  `{}` edited: {analysing:.2} s, {solved} solved; cargo check {checking:.2} s", leaf.signature);
        [analysing / checking, solved]
    };
    let edits = Vec::from_iter(leaves.iter().map(after_edit));
    let [ratio, solved] = [0, 1].map(|column| median(edits.iter().map(|edit| edit[column])));
    at_most("cold, against cargo check", analysing / checking, 10.0);
    at_most("one edit, against cargo check, median", ratio, 4.0);
    println!("solved after one edit, median: {solved}");
    (functions.len(), megabytes)
}

/// It changes the function's cost, and so its callers', and moves every line below it.
fn add_loop(package: &Path, Leaf { file, signature }: &Leaf) {
    let path = package.join(file);
    let mut text = fs::read_to_string(&path).expect("the file exists");
    let start = text.find(signature).expect("the function exists");
    let body = start + text[start..].find('{').expect("it has a body") + 1;
    text.insert_str(body, "\n    for round in 0..3_u32 {\n        assert!(round < 100);\n    }");
    fs::write(path, text).expect("the edit is written");
}

fn temporary() -> TempDir {
    TempDir::new().expect("a temporary folder")
}

fn cargo(package: &Path, subcommand: &str) -> Command {
    let mut command = Command::new("cargo");
    command.current_dir(package).args([subcommand, "--quiet"]);
    command
}

fn check(package: &Path, target: &TempDir) -> Command {
    building_in(cargo(package, "check"), target)
}

fn analyze(package: &Path, target: &TempDir) -> Command {
    let mut command = impadt();
    command.current_dir(package).args(["analyze", ".", "--format", "json"]);
    building_in(command, target)
}

/// With cargo's own defaults, whatever the benchmark was built with.
fn building_in(mut command: Command, target: &TempDir) -> Command {
    command.env("CARGO_TARGET_DIR", target.path()).env_remove("CARGO_INCREMENTAL").env_remove("RUSTC_WRAPPER");
    command
}

/// The seconds and the output of a process, which must succeed.
fn timed(command: &mut Command) -> (f64, Vec<u8>) {
    let started = Instant::now();
    let output = command.stdin(Stdio::null()).output().expect("the command starts");
    assert!(output.status.success(), "{command:?} failed: {}", String::from_utf8_lossy(&output.stderr));
    (started.elapsed().as_secs_f64(), output.stdout)
}

fn reported(package: &Path, target: &TempDir) -> (f64, Value) {
    let (time, output) = timed(&mut analyze(package, target));
    (time, serde_json::from_slice(&output).expect("the report is JSON"))
}
