//! No run of a generated program passes what is printed of it, and each saved proof verifies.
//!
//! A bound is tested as a user reads it: its text is pasted into a function, which the interpreter runs.

use std::fs;
use std::path::Path;

use super::operator::AlwaysOne;
use super::subject::{FUEL, Heading, SIDE_FUEL, Subject, Tally};
use super::{analysed, seeds};
use crate::arith::{Int, Rational};
use crate::base::name::Name;
use crate::engine::workspace::{FunctionReport, Options};
use crate::execute::effects::Weighed;
use crate::execute::interpret::tests::SingleFile;
use crate::execute::interpret::{Environment, Exhaustive, Interpreter, Run, Seeded, Stop, Value, call_text};
use crate::proof::saved::ProofFile;

/// Fuel after which a run that is proved to end is counted as suspect.
const PATIENCE: u64 = 100_000;
/// The expected cost is compared with the runs up to this depth, and with at most this many of them.
const UNFOLDINGS: u64 = 9;
const WEIGHED_RUNS: usize = 200;

/// An expression or condition over a function's parameters and `result`, as a program of its own.
struct Probe {
    program: SingleFile,
    takes_result: bool,
}

impl Probe {
    fn new(subject: &Subject, heading: &Heading, text: &str, body: String) -> Probe {
        let takes_result = text.contains("result");
        let result = if takes_result { format!(", result: {}", heading.result) } else { String::new() };
        let is_needed =
            |item: &&String| Heading::of(item).is_none_or(|other| text.contains(&format!("{}(", other.name)));
        let items: Vec<&str> = subject.items.iter().filter(is_needed).map(String::as_str).collect();
        let source = format!("{}\ndef probe({}{result}) -> int {{ {body} }}", items.join("\n"), heading.parameters);
        Probe { program: SingleFile::new(&source), takes_result }
    }

    fn term(subject: &Subject, heading: &Heading, text: &str) -> Probe {
        Probe::new(subject, heading, text, format!("return {text}"))
    }

    /// `None` where it divides by zero, or is too large.
    fn at(&self, arguments: &[Value], result: Option<&Value>) -> Option<Int> {
        let values: Vec<Value> = arguments.iter().chain(result.filter(|_| self.takes_result)).cloned().collect();
        let (interpreter, mut choices) = (Interpreter::new(&self.program), AlwaysOne);
        match interpreter.call(&Name::from("probe"), &values, &mut Environment::new(SIDE_FUEL, &mut choices)).outcome {
            Err(Stop::Broken(_)) => panic!("a printed bound is no well-typed expression"),
            outcome => outcome.ok()?.as_int().cloned(),
        }
    }
}

struct Trial<'a> {
    subject: &'a Subject,
    interpreter: &'a Interpreter<'a>,
    heading: &'a Heading<'a>,
    report: &'a FunctionReport,
    runs: Vec<Run>,
}

impl Trial<'_> {
    fn probe(&self, text: &str) -> Probe {
        Probe::term(self.subject, self.heading, text)
    }

    fn insist(&self, holds: bool, run: &Run, what: std::fmt::Arguments) {
        if !holds {
            let call = call_text(&run.function, &run.arguments, 400);
            self.subject.fail(&format!("{call} gives {:?}, and breaks {what}", run.outcome));
        }
    }

    fn upper_bounds(&self, tally: &mut Tally) {
        let plain = self.report.cost.upper.iter().map(|upper| ("true", upper));
        for (condition, upper) in plain.chain(self.report.cost.conditional.iter().map(|it| (&*it.condition, &it.upper)))
        {
            let test = format!("if {condition} {{ return 1 }} return 0");
            let (applies, bound) = (Probe::new(self.subject, self.heading, condition, test), self.probe(upper));
            let mut is_reached = false;
            for run in self.runs.iter().filter(|run| applies.at(&run.arguments, None) == Some(Int::ONE)) {
                let (peak, Some(limit)) = (run.meter.peak(self.subject.cost), bound.at(&run.arguments, None)) else {
                    continue;
                };
                self.insist(peak <= limit, run, format_args!("cost <= {upper} if {condition}: {peak} > {limit}"));
                is_reached |= peak == limit && peak.signum() > 0;
                tally.note("runs against an upper bound", true);
                tally.note("runs against an upper bound, that did not return", run.outcome.is_err());
            }
            tally.note("upper bounds that a run reached", is_reached);
        }
    }

    fn bounds_on_return(&self, tally: &mut Tally) {
        let results = self.report.result.iter().map(|it| (Some(&*it.measure), &it.lower, &it.upper));
        for (measure, lower, upper) in results.chain([(None, &self.report.cost.lower, &None)]) {
            let measured = measure.map(|measure| self.probe(measure));
            for (text, side) in
                [(lower, -1), (upper, 1)].into_iter().filter_map(|(text, side)| Some((text.as_ref()?, side)))
            {
                let bound = self.probe(text);
                for (run, result) in self.runs.iter().filter_map(|run| Some((run, run.outcome.as_ref().ok()?))) {
                    let spent = || Some(run.meter.cost(self.subject.cost));
                    let value =
                        measured.as_ref().map_or_else(spent, |measure| measure.at(&run.arguments, Some(result)));
                    let Some((value, limit)) = value.zip(bound.at(&run.arguments, None)) else { continue };
                    let (holds, measure) = ((&limit - &value).signum() * side >= 0, measure.unwrap_or("cost"));
                    self.insist(holds, run, format_args!("the bound {text} = {limit} on {measure} = {value}"));
                    tally.note("runs against a lower bound or a bound on the result", true);
                }
            }
        }
    }

    /// No run can show that another never ends, so this only counts.
    fn ending(&self, tally: &mut Tally) {
        let Some(run) = self.runs.first().filter(|_| self.report.ends) else { return };
        let unfinished = self.runs.iter().take(8).find(|run| run.outcome == Err(Stop::OutOfFuel)).unwrap_or(run);
        let mut choices = Seeded::new(0);
        let longer =
            self.interpreter.call(&run.function, &unfinished.arguments, &mut Environment::new(PATIENCE, &mut choices));
        let is_suspect = longer.outcome == Err(Stop::OutOfFuel);
        if is_suspect {
            println!("seed {}: {} is long", self.subject.seed, call_text(&run.function, &unfinished.arguments, 200));
        }
        tally.note("functions proved to end", true);
        tally.note("functions proved to end, with a long run on a small input", is_suspect);
    }

    /// Runs that are cut short count with what they had spent, so the sum is below the expected cost.
    fn expected_cost(&self, tally: &mut Tally) {
        let Some(text) = &self.report.cost.expected else { return };
        let exact = text.rsplit_once(" / ").and_then(|(above, below)| Some((above, below.parse::<Int>().ok()?)));
        let (above, below) = exact.unwrap_or((text, Int::ONE));
        let bound = self.probe(above);
        for run in self.runs.iter().step_by(5) {
            let (mut choices, mut sum) = (Exhaustive::new(0..=0, 1), Rational::ZERO);
            for _ in 0..WEIGHED_RUNS {
                let mut weighed = Weighed::new(&mut choices, UNFOLDINGS);
                let one =
                    self.interpreter.call(&run.function, &run.arguments, &mut Environment::new(FUEL, &mut weighed));
                sum = &sum + &(&weighed.probability * &one.meter.peak(self.subject.cost).into());
                if !choices.advance() {
                    break;
                }
            }
            let Some(limit) = bound.at(&run.arguments, None).map(|above| Rational::new(above, below.clone())) else {
                continue;
            };
            self.insist(sum <= limit, run, format_args!("expected cost <= {text}: {sum} > {limit}"));
        }
        tally.note("functions with a bound on expected cost", true);
    }
}

/// The proofs go through their saved form, and are checked against a workspace that has searched for nothing.
pub fn verify_saved_proofs(subject: &Subject) {
    let mut saved = Vec::new();
    subject.workspace.proof_file().write(&mut saved).unwrap();
    let file = crate::base::limits::with_large_stack(|| ProofFile::parse(std::str::from_utf8(&saved).unwrap()))
        .unwrap()
        .unwrap();
    let options = Options { cost: subject.cost, solves: false, ..Options::default() };
    let verification = analysed(&subject.items.join("\n"), options).verify(&file);
    let without_reason = |mut report: FunctionReport| {
        (report.cost.reason, report.reason_line) = (None, None);
        report
    };
    let [verified, printed] = [verification.verified, subject.workspace.functions()]
        .map(|reports| reports.into_iter().map(without_reason).collect::<Vec<FunctionReport>>());
    if verified != printed {
        subject.fail(&format!("the saved proofs do not verify: {:?}", verification.failed));
    }
}

fn hold_against_runs(subject: &Subject, tally: &mut Tally) {
    let (interpreter, functions) = (Interpreter::new(subject.workspace.project()), subject.functions());
    for (heading, report) in &functions {
        let run = |(seed, arguments): (u64, Vec<Value>)| {
            interpreter.call(&heading.name, &arguments, &mut Environment::new(FUEL, &mut Seeded::new(seed)))
        };
        let runs: Vec<Run> = (0..).zip(subject.inputs(&interpreter, heading)).map(run).collect();
        let trial = Trial { subject, interpreter: &interpreter, heading, report, runs };
        trial.upper_bounds(tally);
        trial.bounds_on_return(tally);
        trial.ending(tally);
        trial.expected_cost(tally);
        let procedures = subject.workspace.operator(&heading.name).map_or(Vec::new(), |it| it.procedures);
        let repeats = procedures.iter().any(|procedure| {
            procedure.clauses.iter().flat_map(|clause| clause.calls()).any(|call| call.callee == procedure.name)
        });
        let grows = report.cost.class.as_ref().is_some_and(|class| class != "O(1)");
        if report.cost.because.is_empty() == report.cost.growth.as_ref().is_some_and(|growth| growth != "O(1)") {
            subject
                .fail(&format!("`{}` is {:?} because of {:?}", heading.name, report.cost.growth, report.cost.because));
        }
        tally.note("functions", true);
        tally.note("functions with a bound", report.cost.upper.is_some());
        tally.note("functions with a bound under a condition", !report.cost.conditional.is_empty());
        tally.note("functions that loop or recurse", repeats);
        tally.note("functions that loop or recurse, with a bound that grows", repeats && grows);
    }
    verify_saved_proofs(subject);
    tally.note("programs", true);
    tally.note("programs with a bound on every function", functions.iter().all(|(_, it)| it.cost.upper.is_some()));
}

/// The items of a file, or of all the files in a folder. Each starts in the first column.
fn items_at(path: &Path) -> Vec<String> {
    if let Ok(entries) = fs::read_dir(path) {
        return entries.flat_map(|entry| items_at(&entry.unwrap().path())).collect();
    }
    let mut items = vec![String::new()];
    for line in fs::read_to_string(path).unwrap_or_default().split_inclusive('\n') {
        items.extend(
            ["def ", "private ", "type ", "metric "].iter().any(|word| line.starts_with(word)).then(String::new),
        );
        items.last_mut().unwrap().push_str(line);
    }
    items
}

#[test]
fn no_run_of_an_example_passes_a_printed_bound() {
    let mut tally = Tally::default();
    for folder in ["inputs", "tests/programs"] {
        for entry in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)).unwrap() {
            // The interpreter runs no Rust.
            let Some(path) = Some(entry.unwrap().path()).filter(|path| path.extension().is_none_or(|it| it != "rs"))
            else {
                continue;
            };
            hold_against_runs(&Subject::of(0, items_at(&path)), &mut tally);
        }
    }
    tally.print();
    assert!(tally.of("upper bounds that a run reached") >= 50);
}

#[test]
fn no_run_passes_a_printed_bound() {
    let mut tally = Tally::default();
    for subject in seeds(24).map(Subject::generate) {
        hold_against_runs(&subject, &mut tally);
    }
    tally.print();
    let (repeating, bounded) = (
        tally.of("functions that loop or recurse"),
        tally.of("functions that loop or recurse, with a bound that grows"),
    );
    assert!(repeating < 30 || 3 * bounded >= repeating, "too few recursions and loops have a bound");
    assert!(
        tally.of("functions proved to end, with a long run on a small input") * 50
            <= tally.of("functions proved to end")
    );
}
