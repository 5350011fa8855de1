//! How long a Rust file takes to analyse, against what the compiler alone takes to write its MIR.

use std::process::Command;

use tempfile::TempDir;

use crate::support::{at_most, impadt, median, seconds, shared};

const ROUNDS: usize = 7;

pub fn run() {
    let table = std::fs::read_to_string(shared("rust/corpus/expected.tsv")).expect("the corpus has its table");
    let scratch = TempDir::new().expect("a temporary folder");
    let measure = |file: &str| {
        let path = shared("rust/corpus").join(file);
        let once = |_| {
            let mut rustc = Command::new("rustc");
            rustc.args(["--edition=2021", "--crate-type=lib", "-Awarnings", "--emit=metadata,mir", "--out-dir"]);
            [
                seconds(rustc.arg(scratch.path()).arg(&path)),
                seconds(impadt().arg("analyze").arg(&path).arg("--no-cache")),
            ]
        };
        let times = Vec::from_iter((0..ROUNDS).map(once));
        let [compiling, analysing] = [0, 1].map(|side| median(times.iter().map(|pair| pair[side])));
        (analysing / compiling, analysing, file.to_owned())
    };
    let mut all = Vec::from_iter(table.lines().skip(1).filter_map(|row| row.split('\t').next()).map(measure));
    all.sort_by(|first, second| second.0.total_cmp(&first.0));
    all.iter().take(3).for_each(|(ratio, time, file)| println!("{file}: {:.0} ms, {ratio:.2} times rustc", 1e3 * time));
    println!("median time: {:.0} ms", 1e3 * median(all.iter().map(|row| row.1)));
    at_most(&format!("median of {} files, against rustc", all.len()), median(all.iter().map(|row| row.0)), 3.0);
}
