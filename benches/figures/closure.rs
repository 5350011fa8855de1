//! Transitive closure by `impadt query`, beside the same two rules compiled by Crepe.

use std::collections::BTreeSet;
use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;
use std::time::Instant;

use crepe::crepe;

use crate::support::{at_most, impadt, median, project};

const RULES: &str = "path(X, Y) :- calls(X, Y).\npath(X, Z) :- path(X, Y), calls(Y, Z).\n";

crepe! {
    @input
    struct Calls(u32, u32);

    @output
    struct Reaches(u32, u32);

    Reaches(x, y) <- Calls(x, y);
    Reaches(x, z) <- Reaches(x, y), Calls(y, z);
}

/// Does the job of the query: reads the calls, closes them, and writes the sorted rows.
/// Gives the seconds of the whole job and of Crepe's part.
fn by_crepe(calls: &Path, answers: &Path) -> (f64, f64) {
    let (started, text) = (Instant::now(), std::fs::read_to_string(calls).expect("the calls are there"));
    let names: Vec<&str> = text.split_whitespace().collect::<BTreeSet<&str>>().into_iter().collect();
    let number = |name| names.binary_search(&name).expect("every name is listed") as u32;
    let mut program = Crepe::new();
    program.extend(
        text.lines().filter_map(|line| line.split_once('\t')).map(|(from, to)| Calls(number(from), number(to))),
    );
    let before = Instant::now();
    let (closure,) = program.run();
    let inner = before.elapsed().as_secs_f64();
    let mut rows: Vec<(u32, u32)> = closure.into_iter().map(|Reaches(from, to)| (from, to)).collect();
    rows.sort_unstable();
    let mut output = BufWriter::new(File::create(answers).expect("a file for the answers"));
    for (from, to) in rows {
        let parts = [names[from as usize], "\t", names[to as usize], "\n"];
        parts.iter().try_for_each(|part| output.write_all(part.as_bytes())).expect("the answers can be written");
    }
    drop(output);
    (started.elapsed().as_secs_f64(), inner)
}

/// The seconds of a whole `impadt query` process on one worker, as Crepe has one thread.
fn by_query(folder: &Path, arguments: &[&str], answers: &str) -> f64 {
    let mut command = impadt();
    command.current_dir(folder).args(["query", "--no-cache", "--workers", "1", "--format", "tsv"]).args(arguments);
    let (answers, started) = (File::create(folder.join(answers)).expect("a file for the answers"), Instant::now());
    assert!(command.stdout(answers).status().expect("the command starts").success());
    started.elapsed().as_secs_f64()
}

fn compare(functions: usize, flags: &[&str]) {
    let project = project(functions, flags);
    let path = |name: &str| project.path().join(name);
    by_query(project.path(), &["--goal", "calls"], "calls.facts");
    std::fs::write(path("closure.dl"), format!(".input calls\n{RULES}")).expect("the rules can be written");
    std::fs::write(path("empty.imp"), "").expect("a file can be written");
    let (from_sources, from_facts) = (["--rules", "closure.dl", "--goal", "path"], ["empty.imp", "--facts", "."]);
    let rounds: Vec<[f64; 3]> = (0..3)
        .map(|_| {
            let (whole, inner) = by_crepe(&path("calls.facts"), &path("crepe.tsv"));
            [whole, inner, by_query(project.path(), &[&from_sources[..], &from_facts].concat(), "query.tsv")]
        })
        .collect();
    let [crepe, inner, query] = [0, 1, 2].map(|part| median(rounds.iter().map(|round| round[part])));
    let parsed = by_query(project.path(), &from_sources, "sources.tsv");
    let expected = std::fs::read_to_string(path("crepe.tsv")).expect("Crepe's answers");
    for answers in ["query.tsv", "sources.tsv"] {
        assert!(std::fs::read_to_string(path(answers)).is_ok_and(|found| found == expected), "{answers} differs");
    }
    println!(
        "{functions} functions {flags:?}, {} rows: Crepe {crepe:.2} s ({inner:.2} s in its rules); \
         query {query:.2} s from the same facts, {parsed:.2} s from the sources",
        expected.lines().count()
    );
    at_most("query / Crepe", query / crepe, 3.0);
}

pub fn run() {
    compare(100_000, &[]);
    compare(3_000, &["--chain"]);
}
