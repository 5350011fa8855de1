//! Fuzzes the parsers and the reader of baselines. Damaged input is accepted or gets a located error, and never a panic.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use fastrand::Rng;

use super::damage::damaged;
use super::generator::{Program, Recipe};
use super::{analysed, seeds};
use crate::base::cost::CostModel;
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::limits::with_large_stack;
use crate::engine::workspace::{Options, Workspace};
use crate::gate::{Baseline, Policy, compare};
use crate::query::{Failure, Inquiry};

const SORTING: &str =
    concat!(include_str!("../../inputs/sorting/list.imp"), include_str!("../../inputs/sorting/insertion_sort.imp"),);

const PROBLEMS: [&str; 2] = [
    "(format TRS) (fun |0| 0) (fun s 1) (fun nil 0) (fun cons 2) (fun + 2) (fun sum 1) ; adds up a list
     (rule (+ |0| y) y) (rule (+ (s x) y) (s (+ x y)) :cost 2)
     (rule (sum nil) |0|) (rule (sum (cons x xs)) (+ x (sum xs)) :cost 0)",
    "(format LCTRS) (theory Ints) (fun f (-> Int Int Int)) (fun g (-> Int Int Int)) (entrypoint f)
     (rule (f x y) (g (div x y) (- z)) :guard (exists ((w Int)) (not (distinct w (^ x 2) 1))))
     (rule (g x y) (g (- x 1) (ite (> y 0) (mod y 3) (abs y))) :guard (and (> x 0) (=> (= y 2) (<= (* x y) 9))))",
];

const RULES: &str = r#".type T <: symbol .decl e(a: T, n: number) .input e(IO=file, delimiter="\t", headers=true)
    e("é\n", -2). n(1). n(X + 1) :- n(X), X < 3. /* p */ .output p
    p(X, N), q(N) :- (e(X, _); calls(_, X), !e(X, 1)), N = sum M * 2 : { n(M), M < max(strlen(X), -1) }, X >= 'a'."#;
const FACTS: &str = "a\tn\n\"b c\"\t1\r\n\né\t-20\nd\t3.0\n";

/// Gives `read` damaged samples. It returns the diagnostics, and both some and none must be common.
fn fuzz(cases: u64, samples: &[impl AsRef<str>], mut read: impl FnMut(&str) -> Vec<Diagnostic>) {
    let is_sound = |found: &Diagnostic| found.code != Code::Internal.name() && found.to_string().contains(found.code);
    let mut is_accepted = |text: &str| {
        let outcome = catch_unwind(AssertUnwindSafe(|| Some(read(text)).filter(|all| all.iter().all(is_sound))));
        outcome.ok().flatten().unwrap_or_else(|| panic!("the analyser failed on:\n{text}")).is_empty()
    };
    assert!(samples.iter().any(|sample| is_accepted(sample.as_ref())));
    let case = |mut rng: Rng| damaged(samples[rng.usize(..samples.len())].as_ref(), &mut rng);
    let accepted = seeds(cases).filter(|seed| is_accepted(&case(Rng::with_seed(*seed)))).count() as u64;
    let cases = seeds(cases).count() as u64;
    assert!((cases / 30..cases).contains(&accepted), "{accepted} of {cases} were accepted");
}

/// Compiles each text in turn as a file of this name.
fn compiler(file: &str) -> impl FnMut(&str) -> Vec<Diagnostic> {
    let mut workspace = Workspace::open(Options { solves: false, ..Options::default() }).unwrap();
    move |text| {
        workspace.set_file(file, text);
        workspace.changes().unwrap().diagnostics
    }
}

#[test]
fn sources() {
    let generated = seeds(300).step_by(100).map(|seed| Program::new(Recipe::from_seed(seed)).items.join("\n"));
    let written = [SORTING, include_str!("../exports/awkward.imp")].map(str::to_owned);
    fuzz(300, &generated.chain(written).collect::<Vec<String>>(), compiler("a.imp"));
}

#[test]
fn problems() {
    fuzz(500, &PROBLEMS, compiler("a.ari"));
}

fn query_errors(goal: &str, rules: &str, facts: &str) -> Vec<Diagnostic> {
    let inquiry = Inquiry { goal: goal.to_owned(), rules: vec!["r.dl".into()], facts: None };
    match inquiry.compile(&mut |path: &Path| Ok(if path == "r.dl" { rules } else { facts }.to_owned())) {
        Ok(_) => Vec::new(),
        Err(Failure::Rules(diagnostic)) => vec![*diagnostic],
        Err(other) => panic!("{other}"),
    }
}

#[test]
fn rules_goals_and_facts() {
    with_large_stack(|| {
        fuzz(2_000, &[RULES], |rules| query_errors("p", rules, FACTS));
        fuzz(1_000, &[include_str!("../../rules/blockers.dl")], |rules| query_errors("blocker", rules, ""));
        fuzz(500, &["p(X, N), !calls(X, _), 2 < count : e(X, _); e(X, N)"], |goal| query_errors(goal, RULES, FACTS));
        fuzz(500, &[FACTS], |facts| query_errors("p", RULES, facts));
    })
    .unwrap();
}

#[test]
fn baselines() {
    with_large_stack(fuzz_baselines).unwrap();
}

fn fuzz_baselines() {
    let workspace = analysed(SORTING, Options::default());
    let functions = workspace.functions();
    let saved = |upper: &str| {
        let function = serde_json::json!({"name": "insert", "parameters": ["n", "xs"], "cost": {"upper": upper}});
        serde_json::json!({"schema": 1, "cost_model": "calls+ticks", "functions": [function]}).to_string()
    };
    let errors = |text: &str| {
        let baseline = Baseline::parse("b.json".to_owned(), text, CostModel::default());
        let changes = baseline.and_then(|baseline| {
            compare(
                Some(&baseline),
                &functions,
                &|it| workspace.handle().bound(&it.name),
                &workspace,
                &Policy::default(),
            )
        });
        Vec::from_iter(changes.err().map(|diagnostic| *diagnostic))
    };
    let whole = serde_json::json!({"schema": 1, "cost_model": "calls+ticks", "functions": functions});
    fuzz(1_000, &[whole.to_string(), saved("len(xs)")], errors);
    let bounds = ["(len(xs)^2 - 3 * len(xs)) / 2 + max(0, n) * log2(len(xs))", "2^len(xs) - 1 + min(bits(n), n % 7)^3"];
    fuzz(1_000, &bounds, |upper| errors(&saved(upper)));
}
