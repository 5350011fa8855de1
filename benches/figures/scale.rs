//! How the time and memory of a cold run grow with the project, and fall with a second worker.

use std::path::Path;

use crate::support::{at_least, at_most, impadt, median, project, seconds_and_megabytes};

const ROUNDS: usize = 3;

/// The seconds and the peak megabytes of each round.
type Rounds = Vec<(f64, f64)>;

/// The runs take turns, so that a change in the machine's load falls on all of them.
fn measure<const COUNT: usize>(command: &[&str], runs: [(&Path, &str); COUNT]) -> [Rounds; COUNT] {
    let mut rounds = runs.map(|_| Rounds::new());
    for (rounds_of, (folder, workers)) in (0..ROUNDS).flat_map(|_| runs.into_iter().enumerate()) {
        let flags = ["--no-cache", "--workers", workers];
        rounds[rounds_of].push(seconds_and_megabytes(impadt().args(command).arg(folder).args(flags)));
    }
    rounds
}

fn medians(what: &str, rounds: &Rounds) -> (f64, f64) {
    let (seconds, megabytes) = (median(rounds.iter().map(|it| it.0)), median(rounds.iter().map(|it| it.1)));
    println!("  {what}: {seconds:.2} s, {megabytes:.0} MB");
    (seconds, megabytes)
}

pub fn run() {
    let (small_project, large_project) = (project(10_000, &[]), project(100_000, &[]));
    let (small, large) = (small_project.path(), large_project.path());

    println!("emit --to relations, two workers");
    let [few, many] = measure(&["emit", "--to", "relations"], [(small, "2"), (large, "2")]);
    let (few, many) = (medians("10,000 functions", &few), medians("100,000 functions", &many));
    at_most("time, 100,000 / 10,000", many.0 / few.0, 12.0);
    at_most("memory, 100,000 / 10,000", many.1 / few.1, 12.0);

    println!("analyze");
    let [alone, few, many] = measure(&["analyze"], [(small, "1"), (small, "2"), (large, "2")]);
    let alone = medians("10,000 functions, one worker", &alone);
    let few = medians("10,000 functions, two workers", &few);
    let many = medians("100,000 functions, two workers", &many);
    at_most("seconds at 10,000", few.0, 5.0);
    at_least("one worker / two", alone.0 / few.0, 1.5);
    at_most("time, 100,000 / 10,000", many.0 / few.0, 12.0);
    at_most("megabytes at 100,000", many.1, 1500.0);
}
