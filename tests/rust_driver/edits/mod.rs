//! After any series of edits, a running `watch` and a cached `analyze` say what a first run would.

mod project;

use std::fs;

use fastrand::Rng;
use serde_json::json;

use self::project::{EDITS, Edit, Files, Project};
use crate::common::{Scratch, expect, seeds};
use crate::report::{Report, each};
use crate::support::run;
use crate::watcher::{Watcher, portable};

const ANALYSE: &str = "impadt analyze app";

/// Touches only the files that differ.
fn update(scratch: &Scratch, before: &Files, after: &Files) {
    for (name, content) in after.iter().filter(|(name, content)| before.get(*name) != Some(content)) {
        scratch.write(name, content);
    }
    for name in before.keys().filter(|name| !after.contains_key(*name)) {
        fs::remove_file(scratch.path(name)).unwrap();
    }
}

fn copy_of(files: &Files) -> Scratch {
    let scratch = Scratch::empty();
    update(&scratch, &Files::new(), files);
    scratch
}

/// Each function, and then the rest apart from `stats`.
fn comparable(report: &Report, scratch: &Scratch) -> Vec<String> {
    let mut rest = report.0.clone();
    (rest["functions"], rest["stats"]) = (json!(report.names()), json!(null));
    each(&report.0["functions"]).chain([&rest]).map(|part| portable(part, scratch)).collect()
}

/// Every kind of edit, in any order, and most often those that leave other functions' translations standing.
/// The build breaks somewhere, and stays broken for one more edit.
fn series(rng: &mut Rng) -> Vec<Edit> {
    let mut edits = [&EDITS[..], &[Edit::ChangeBody; 5]].concat();
    rng.shuffle(&mut edits);
    let at = rng.usize(..edits.len());
    edits.insert(at + 1, Edit::Mend);
    edits.insert(at, Edit::Break);
    edits
}

fn try_seed(seed: u64) {
    let mut rng = Rng::with_seed(seed);
    let mut project = Project::new(&mut rng);
    let mut files = project.files();
    let (watched, cached) = (copy_of(&files), copy_of(&files));
    let mut watcher = Watcher::start(&watched, "app");
    watcher.catch_up(&Report::of(&cached, ANALYSE), &cached);
    for edit in series(&mut rng) {
        project.apply(edit, &mut rng);
        let before = std::mem::replace(&mut files, project.files());
        println!("seed {seed}, after {edit:?}");
        for scratch in [&watched, &cached] {
            update(scratch, &before, &files);
        }
        if let Some(error) = project.error() {
            expect(&run(&cached, ANALYSE), 2, &[error]);
            if edit == Edit::Break {
                watcher.complains_of(error);
            }
            continue;
        }
        let copy = copy_of(&files);
        let fresh = Report::of(&copy, &format!("{ANALYSE} --no-cache"));
        let found = comparable(&Report::of(&cached, ANALYSE), &cached);
        for (found, wanted) in found.iter().zip(&comparable(&fresh, &copy)) {
            assert_eq!(found, wanted, "the cached run differs, on {files:#?}");
        }
        watcher.catch_up(&fresh, &copy);
    }
}

#[test]
fn answers_after_edits_are_those_of_a_fresh_run() {
    seeds(1).for_each(try_seed);
}
