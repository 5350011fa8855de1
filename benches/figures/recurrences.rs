//! How much longer `emit --to recurrences` takes than `emit --to relations`, on 10,000 functions.

use crate::support::{at_most, impadt, median, project, seconds};

const FUNCTIONS: usize = 10_000;
const ROUNDS: usize = 7;

pub fn run() {
    let folder = project(FUNCTIONS, &[]);
    let emit = |form: &str, workers: &str| {
        seconds(impadt().arg("emit").arg(folder.path()).args(["--no-cache", "--to", form, "--workers", workers]))
    };
    for workers in ["1", "2"] {
        // The two alternate, so that a change in the machine's load falls on both.
        let rounds: Vec<[f64; 2]> =
            (0..ROUNDS).map(|_| ["relations", "recurrences"].map(|form| emit(form, workers))).collect();
        let [relations, recurrences] = [0, 1].map(|form| median(rounds.iter().map(|round| round[form])));
        println!("--workers {workers}: relations {relations:.3} s, recurrences {recurrences:.3} s");
        at_most("recurrences over relations", median(rounds.iter().map(|round| round[1] / round[0])), 2.0);
    }
}
