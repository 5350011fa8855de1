//! How long the whole process takes to analyse each program of the corpus, with no cache.

use std::path::PathBuf;

use crate::support::{at_most, impadt, median, seconds, shared};

const ROUNDS: usize = 7;

/// A row of the corpus's table.
pub struct Program {
    pub name: String,
    pub path: PathBuf,
    pub function: String,
    pub cost: String,
}

pub fn programs() -> Vec<Program> {
    let table = std::fs::read_to_string(shared("corpus/expected.tsv")).expect("the corpus has its table");
    let program = |line: &str| {
        let [file, function, cost, _] = line.split('\t').collect::<Vec<&str>>()[..] else {
            panic!("a bad row: {line}")
        };
        let (name, path) = (file.trim_end_matches(".imp").to_owned(), shared("corpus").join(file));
        Program { name, path, function: function.to_owned(), cost: cost.to_owned() }
    };
    table.lines().skip(1).map(program).collect()
}

pub fn run() {
    let milliseconds = |Program { path, cost, .. }: &Program| {
        let once = |_| seconds(impadt().arg("analyze").arg(path).args(["--no-cache", "--cost", cost]));
        1e3 * median((0..ROUNDS).map(once))
    };
    let mut times: Vec<(f64, String)> = programs().into_iter().map(|it| (milliseconds(&it), it.name)).collect();
    times.sort_by(|first, second| second.0.total_cmp(&first.0));
    times.iter().take(5).for_each(|(time, name)| println!("{name}: {time:.1} ms"));
    at_most(&format!("median of {} programs, in ms", times.len()), median(times.iter().map(|(time, _)| *time)), 25.0);
    at_most("slowest program, in ms", times[0].0, 1000.0);
}
