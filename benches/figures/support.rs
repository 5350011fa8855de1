//! What the benchmarks share: synthetic projects, timing the binary, and reporting a figure against its target.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use tempfile::TempDir;

pub fn shared(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared").join(path)
}

pub fn impadt() -> Command {
    Command::new(env!("CARGO_BIN_EXE_impadt"))
}

/// A synthetic project of this many functions. `flags` go to `make-project`.
pub fn project(functions: usize, flags: &[&str]) -> TempDir {
    let folder = TempDir::new().expect("a temporary folder");
    let mut command = Command::new("python3");
    command.arg(shared("tools/make-project")).arg(folder.path()).arg(functions.to_string()).args(flags);
    assert!(command.status().expect("python3 runs").success());
    folder
}

/// The wall-clock seconds of a whole process, which must exit with 0 or 1.
pub fn seconds(command: &mut Command) -> f64 {
    let started = Instant::now();
    let status = command.stdout(Stdio::null()).status().expect("the command starts");
    assert!(matches!(status.code(), Some(0 | 1)), "{command:?} failed");
    started.elapsed().as_secs_f64()
}

/// A field of a Linux process's status, such as `VmRSS` or `VmHWM`, in megabytes.
pub fn megabytes(process: u32, field: &str) -> Option<f64> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let line = status.lines().find(|line| line.starts_with(field))?;
    Some(line.split_whitespace().nth(1)?.parse::<f64>().ok()? / 1024.0)
}

/// The seconds and the peak megabytes of a whole process.
pub fn seconds_and_megabytes(command: &mut Command) -> (f64, f64) {
    let started = Instant::now();
    let mut child = command.stdout(Stdio::null()).spawn().expect("the command starts");
    let mut peak: f64 = 0.0;
    while child.try_wait().expect("the process can be polled").is_none() {
        peak = peak.max(megabytes(child.id(), "VmHWM").unwrap_or(0.0));
        std::thread::sleep(Duration::from_millis(2));
    }
    assert!(child.wait().expect("the process has ended").success(), "{command:?} failed");
    (started.elapsed().as_secs_f64(), peak)
}

pub fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

pub fn at_most(what: &str, figure: f64, target: f64) {
    println!("{what}: {figure:.4} (target: at most {target}){}", if figure <= target { "" } else { "  MISSED" });
}

pub fn at_least(what: &str, figure: f64, target: f64) {
    println!("{what}: {figure:.4} (target: at least {target}){}", if figure >= target { "" } else { "  MISSED" });
}
