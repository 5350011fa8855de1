//! Every file in `programs/` and `specs/` is a test. `IMPADT_ONLY` keeps those whose path holds its text.

use std::fs;
use std::path::{Path, PathBuf};

use crate::analysis::analyse;
use crate::common::ROOT;
use crate::common::seeds;
use crate::oracle;
use crate::runner::Runner;

fn files() -> Vec<PathBuf> {
    let only = std::env::var("IMPADT_ONLY").unwrap_or_default();
    let folders = ["programs", "specs"].map(|folder| fs::read_dir(Path::new(ROOT).join("tests/rust").join(folder)));
    let mut files: Vec<PathBuf> = folders.into_iter().flatten().flatten().map(|entry| entry.unwrap().path()).collect();
    files.retain(|file| file.extension().is_some_and(|it| it == "rs") && name(file).contains(&only));
    files.sort();
    files
}

fn name(file: &Path) -> String {
    file.strip_prefix(ROOT).unwrap().display().to_string()
}

fn failures(runner: &Runner, file: &Path) -> Result<Vec<String>, String> {
    let (text, costs) = (fs::read_to_string(file).unwrap(), analyse(file)?);
    for seed in seeds(1) {
        let failures = oracle::failures(runner, &text, &costs, seed)?;
        if !failures.is_empty() {
            return Ok(failures);
        }
    }
    Ok(Vec::new())
}

#[test]
fn bounds_are_as_expected_and_hold() {
    let (runner, files) = (Runner::new(), files());
    assert!(!files.is_empty(), "no file matches IMPADT_ONLY");
    let mut lines = Vec::new();
    for file in files {
        let failures = failures(&runner, &file).unwrap_or_else(|error| vec![error]);
        lines.extend(failures.iter().map(|failure| format!("{}: {failure}", name(&file))));
    }
    assert!(lines.is_empty(), "{} failures:\n{}", lines.len(), lines.join("\n"));
}
