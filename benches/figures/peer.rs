//! `impadt check` beside Z3's Horn solver, on one true linear claim for each corpus program that returns.
//!
//! Z3 gets the clauses ready made, and need only cover the runs that return. `impadt` starts from the source.

use std::path::Path;
use std::process::Command;
use std::time::Instant;

use crate::corpus::{Program, programs};
use crate::support::{at_least, impadt, median};

const ROUNDS: usize = 3;
const Z3_SECONDS: u32 = 10;

/// A program, a condition on its inputs, and the claim. It is on cost wherever a linear bound on that exists.
const CLAIMS: [(&str, &str, &str); 30] = [
    ("any_split", "1 <= n", "result <= n"),
    ("append", "", "cost <= len(a)"),
    ("binary_counter", "0 <= n", "cost <= 2 * n + ones(c)"),
    ("binary_search", "lo <= hi", "cost + lo <= hi"),
    ("concat", "", "cost <= cells(m)"),
    ("count_up", "n <= 5000", "cost + n <= 5000"),
    ("distinct", "", "len(result) <= len(xs)"),
    ("doubling", "", "len(xs) + 1 <= cost"),
    ("fast_power", "0 <= n", "cost <= n"),
    ("gcd", "1 <= a and 1 <= b", "cost + 2 <= a + b"),
    ("hanoi", "0 <= n", "n <= cost"),
    ("insertion_sort", "", "len(result) <= len(xs)"),
    ("mccarthy", "n <= 101", "cost + 2 * n <= 202"),
    ("merge_sort", "", "len(result) <= len(xs)"),
    ("misses_zero", "0 <= n", "cost <= n"),
    ("pay_each", "", "cost <= owed(xs)"),
    ("peano_square", "", "value(n) <= cost"),
    ("products", "1 <= len(a)", "len(b) <= cost"),
    ("quicksort", "", "len(result) <= len(xs)"),
    ("reverse_naive", "", "len(result) <= len(xs)"),
    ("rose_tree", "", "cost <= forks(t)"),
    ("row_sums", "", "len(result) <= rows(m)"),
    ("search_tree_add", "", "cost <= height(t)"),
    ("selection_sort", "", "len(result) <= len(xs)"),
    ("sort_positives", "", "len(result) <= positives(xs)"),
    ("spends_then_fails", "", "cost <= len(xs)"),
    ("tree_copy", "", "cost <= 2 * nodes(t)"),
    ("tree_flatten", "", "len(result) <= nodes(t)"),
    ("triangle_loops", "0 <= n", "result <= n"),
    ("two_list_queue", "", "cost <= len(ops) + len(back)"),
];

/// A conjunction of inequalities between sums of products, in SMT-LIB.
fn prefix_form(text: &str) -> String {
    let split = [" and ", " <= ", " + ", " * "].into_iter().find(|operator| text.contains(operator));
    match split {
        Some(operator) => {
            format!(
                "({} {})",
                operator.trim(),
                text.split(operator).map(prefix_form).collect::<Vec<String>>().join(" ")
            )
        }
        None if text.is_empty() => "true".to_owned(),
        None if text.parse::<u64>().is_ok() => text.to_owned(),
        None => format!("|{text}|"),
    }
}

fn with_claim(program: &Program, condition: &str, claim: &str) -> String {
    let mut source = std::fs::read_to_string(&program.path).expect("the program can be read");
    let start = source.find(&format!("def {}(", program.function)).expect("the function is there");
    let claim = if condition.is_empty() { claim.to_owned() } else { format!("not ({condition}) or {claim}") };
    source.insert_str(start + source[start..].find('{').expect("it has a body"), &format!(" ensures {claim} "));
    source
}

/// The export, and a clause that has a solution only if the claim holds.
fn horn_problem(Program { path, function, cost, .. }: &Program, condition: &str, claim: &str) -> String {
    let export = impadt().arg("emit").arg(path).args(["--to", "smtlib", "--no-cache", "--cost", cost]).output();
    let export = String::from_utf8(export.expect("impadt starts").stdout).expect("the export is text");
    let heading = export.lines().find_map(|line| line.strip_prefix(&format!("; {function}("))?.strip_suffix(')'));
    let names: Vec<String> = heading.expect("the export names its arguments").split(", ").map(prefix_form).collect();
    let binders: String = names.iter().map(|name| format!("({name} Int)")).collect();
    // A name that SMT-LIB reserves gets a `!`.
    let predicate =
        if export.contains(&format!("(declare-fun {function} ")) { function.clone() } else { format!("{function}!") };
    let body = format!("({predicate} {}) {} (not {})", names.join(" "), prefix_form(condition), prefix_form(claim));
    export.replace("(check-sat)", &format!("(assert (forall ({binders}) (=> (and {body}) false)))\n(check-sat)"))
}

/// The seconds of a whole process, and whether it proved the claim. A failure is not repeated.
fn measure(command: &mut Command, input: &Path, proves: fn(&str) -> bool) -> (f64, bool) {
    command.arg(input);
    let mut once = || {
        let started = Instant::now();
        let output = command.output().expect("the command starts");
        (started.elapsed().as_secs_f64(), proves(&String::from_utf8_lossy(&output.stdout)))
    };
    match once() {
        (first, true) => (median((1..ROUNDS).map(|_| once().0).chain([first])), true),
        failure => failure,
    }
}

pub fn run() {
    let (folder, corpus) = (tempfile::tempdir().expect("a temporary folder"), programs());
    let written = |name: &str, text: String| {
        std::fs::write(folder.path().join(name), text).expect("the file can be written");
        folder.path().join(name)
    };
    let rows = CLAIMS.map(|(name, condition, claim)| {
        let program = corpus.iter().find(|program| program.name == name).expect("the corpus has the program");
        let ours = measure(
            impadt().args(["check", "--no-cache", "--cost", &program.cost]),
            &written("claim.imp", with_claim(program, condition, claim)),
            |text| text.lines().last().is_some_and(|verdict| verdict.starts_with("passed")),
        );
        let theirs = measure(
            Command::new("z3").arg(format!("-T:{Z3_SECONDS}")),
            &written("claim.smt2", horn_problem(program, condition, claim)),
            |text| {
                assert!(["sat", "timeout", "unknown"].contains(&text.trim()), "Z3 says: {text}");
                text.trim() == "sat"
            },
        );
        let cell = |(time, is_proved): (f64, bool)| {
            format!("{:8.1} ms {:8}", 1e3 * time, if is_proved { "proved" } else { "UNPROVED" })
        };
        println!("{name:18} impadt {}  z3 {}  {claim}", cell(ours), cell(theirs));
        [ours, theirs]
    });
    for (side, tool) in ["impadt", "z3"].into_iter().enumerate() {
        let (proved, total) =
            (rows.iter().filter(|row| row[side].1).count(), rows.iter().map(|row| row[side].0).sum::<f64>());
        println!("{tool} proves {proved} of {} claims, in {total:.2} s in all", rows.len());
    }
    let both = || rows.iter().filter(|[ours, theirs]| ours.1 && theirs.1);
    let total = |side: usize| both().map(|row| row[side].0).sum::<f64>();
    println!("z3 is stopped after {Z3_SECONDS} s; the ratios are over the {} claims that both prove", both().count());
    at_least("z3 over impadt, median", median(both().map(|[ours, theirs]| theirs.0 / ours.0)), 10.0);
    at_least("z3 over impadt, in all", total(1) / total(0), 10.0);
}
