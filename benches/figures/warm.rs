//! A pipeline's `check` with a restored cache, against one with none.

use std::fs;

use tempfile::TempDir;

use crate::support::{at_most, impadt, median, project, seconds};

const FUNCTIONS: usize = 10_000;
/// Each round edits another function, whose `tick` is one more than its number. All are called by others.
const EDITED: [usize; 5] = [0, 11, 103, 1_004, 5_007];

pub fn run() {
    let (sources, scratch) = (project(FUNCTIONS, &[]), TempDir::new().expect("a temporary folder"));
    let baseline = scratch.path().join("baseline.json");
    let analysis = impadt().arg("analyze").arg(sources.path()).args(["--no-cache", "--format", "json"]).output();
    fs::write(&baseline, analysis.expect("the command starts").stdout).expect("the baseline is written");
    let check = || {
        let mut command = impadt();
        command.current_dir(&scratch).arg("check").arg(sources.path()).arg("--baseline").arg(&baseline);
        command
    };
    let rounds = EDITED.map(|function| {
        let cache = format!("--cache-dir=cache{function}");
        let (uncached, cold) = (seconds(check().arg("--no-cache")), seconds(check().arg(&cache)));
        let file = sources.path().join(format!("part{}/file{}.imp", function / 2_500, function / 50));
        let text = fs::read_to_string(&file).expect("make-project wrote it");
        let edited = text.replace(&format!("tick({});", function + 1), &format!("tick({});", function + 2));
        assert_ne!(edited, text);
        fs::write(&file, edited).expect("the edit is written");
        let warm = seconds(check().arg(&cache));
        fs::write(&file, text).expect("the edit is undone");
        println!("f{function}: no cache {uncached:.3} s, empty cache {cold:.3} s, warm after its edit {warm:.3} s");
        [cold / uncached, warm / cold]
    });
    let files = fs::read_dir(scratch.path().join("cache0")).expect("the cache exists").flatten();
    let bytes: u64 = files.filter_map(|file| file.metadata().ok()).map(|metadata| metadata.len()).sum();
    println!("cache of {FUNCTIONS} functions: {:.1} MB", bytes as f64 / 1e6);
    println!("empty cache / no cache, median: {:.3}", median(rounds.map(|[writing, _]| writing)));
    at_most("warm / cold, median", median(rounds.map(|[_, warm]| warm)), 0.2);
}
