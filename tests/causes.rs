//! What a bound says of itself: its growth, the lines behind that, its assumptions, and the tactics that found it.

pub mod common;

use common::{Output, Scratch, expect, impadt_on};
use serde_json::{Value, json};

const PROGRAM: &str = "type List = { Nil | Cons(int, List) }
metric len(xs: List) -> int { match xs { Nil => return 0 | Cons(_, rest) => return 1 + len(rest) } }
def count(xs: List) -> int { match xs { Nil => return 0 | Cons(_, rest) => return 1 + count(rest) } }
def pairs(a: List, b: List) -> int {
  let total = count(a)
  let i = 0
  while i < 5 { i = i + 1 }
  while i < len(a) {
    total = total + count(Cons(1, Nil))
    total = total + count(b)
    i = i + 1
  }
  return total
}
def late(n: int) -> int requires n >= 0 {
  let i = 0
  while i < n { if top > 0 { return i } i = i + 1 }
  tick(n * n)
  return 0
}
private def sink(n: int) -> int { if n <= 0 { return 0 } return sink(n - 1) }
def both(n: int, xs: List) -> int {
  return sink(n) +
    count(xs)
}
def constant() -> int { return count(Cons(1, Nil)) }
def linear(n: int) -> int { while n > 0 { n = n - 1 } return 0 }
def doubled(n: int) -> int {
  let k = 1 while n > 0 { k = k * 2 n = n - 1 }
  return linear(k) }
def leaves(n: int, xs: List) -> int {
  if n <= 0 { return count(xs) }
  return leaves(n - 1, xs) + leaves(n - 1, xs) }
def dead(n: int, xs: List) -> int requires n >= 0 {
  if n < 0 { return pairs(xs, xs) }
  return count(xs) }
";
const REWRITING: &str = include_str!("released/f627474/rewriting/problem.ari");
const TRANSITIONS: &str = include_str!("released/f627474/transitions/problem.ari");

fn function(output: &Output, name: &str) -> Value {
    output.json()["functions"].as_array().unwrap().iter().find(|function| function["name"] == name).unwrap().clone()
}

fn lines(function: &Value) -> Vec<u64> {
    function["cost"]["because"].as_array().unwrap().iter().map(|cause| cause["line"].as_u64().unwrap()).collect()
}

#[test]
fn the_causes_are_those_of_the_leading_terms_outermost_first() {
    let analysis = impadt_on("f.imp", PROGRAM, &["analyze", "--format", "json"]);
    for (name, growth, because) in [
        ("count", "O(len(xs))", &[3][..]),
        ("pairs", "O(len(a) * len(b))", &[8, 10, 3]),
        ("late", "O(n^2)", &[18]),
        ("both", "O(len(xs) + max(0, n))", &[23, 21, 24, 3]),
        ("constant", "O(1)", &[]),
        ("doubled", "O(2^n)", &[30, 27]),
        ("leaves", "O(len(xs) * 2^n)", &[33, 32, 3]),
        ("dead", "O(len(xs))", &[36, 3]),
    ] {
        let function = function(&analysis, name);
        assert_eq!((function["cost"]["growth"].as_str(), &lines(&function)[..]), (Some(growth), because), "{name}");
        assert_eq!(function["cost"]["assumes"], json!([]));
    }
}

#[test]
fn text_queries_and_the_gate_show_them() {
    let project = Scratch::new(&[("f.imp", &PROGRAM.replace("count(b)", "1"))]);
    project.write("baseline.json", project.impadt("analyze --format json").text()).write("f.imp", PROGRAM);
    let (growth, call) = ("O(len(a) * len(b))", "`pairs` calls `count`, which is O(len(xs))");
    expect(&project.impadt("analyze"), 0, &[growth, "because `pairs` loops: `while i < len(a)`  [f.imp:8]", call]);
    let grew = format!("`pairs` grew from O(len(a)) to {growth}");
    expect(&project.impadt("check --baseline baseline.json"), 1, &[&grew, &format!("because: {call} (f.imp:10)")]);
    expect(&project.impadt("check --baseline baseline.json --format sarif"), 1, &[&grew, "\"startLine\":10"]);
    let query = |goal: &str| project.impadt(&format!("query --format tsv --goal {goal}")).text();
    assert_eq!(query("growth(\"pairs\",G)"), format!("{growth}\n"));
    assert_eq!(query("because(\"pairs\",Index,_,Line,_)"), "1\t8\n2\t10\n");
    assert_eq!(query("costly_call(\"both\",Callee)"), "count\nsink\n");
}

#[test]
fn a_problem_is_reported_in_its_own_lines_and_names() {
    let analysis = impadt_on("p.ari", REWRITING, &["analyze", "--format", "json"]);
    let times = function(&analysis, "times");
    assert_eq!((&times["display_name"], &times["line"], lines(&times)), (&json!("*"), &json!(5), vec![6, 6, 4]));
    assert_eq!(times["cost"]["because"][0]["text"], "`*` calls itself");
    let start = function(&impadt_on("p.ari", TRANSITIONS, &["analyze", "--format", "json"]), "start");
    assert_eq!((&start["line"], lines(&start)), (&json!(5), vec![7, 8]));
    let endless = impadt_on("p.ari", &REWRITING.replace("(s (+ x y))", "(+ (s x) y)"), &["analyze"]);
    expect(&endless, 0, &["the recursive calls of `+`", "(line 4)", "it calls `+`, which has no bound (line 6)"]);
    expect(&impadt_on("p.ari", REWRITING, &["explain", "--function", "*"]), 0, &["[p.ari:5]"]);
    expect(&impadt_on("p.ari", REWRITING, &["check", "--max-class", "O(n)"]), 1, &["error[max-class]: `*`"]);
    expect(&impadt_on("p.ari", REWRITING, &["query", "--goal", r#"display_name(F, "*")"#]), 0, &["times"]);
    let project = Scratch::new(&[("p.ari", REWRITING), ("f.imp", "def f(n: Nat) -> Nat { return times(n) }")]);
    expect(&project.impadt("analyze p.ari f.imp"), 2, &["`*` takes 2 values"]);
}

#[test]
fn an_assumption_passes_to_callers() {
    let caller = "def twice(n: Nat) -> Nat { return plus(n, n) } def apart() -> int { return 0 }";
    let project = Scratch::new(&[("p.ari", REWRITING), ("f.imp", caller)]);
    let assumers = project.impadt("query p.ari f.imp --format tsv --goal assumes(F,_)").text();
    assert_eq!(assumers, "plus\ntimes\ntwice\n");
    expect(&project.impadt("analyze p.ari f.imp"), 0, &["assumes: rewriting is innermost"]);
}

#[test]
fn explain_names_the_tactic_and_a_flag_prints_the_work_of_each() {
    let explained = |name: &str| impadt_on("f.imp", PROGRAM, &["explain", "--function", name]);
    expect(&explained("count"), 0, &["found by the tactic cost/templates", "what is printed:  [presentation]"]);
    expect(&explained("linear"), 0, &["cost/substitution\n  the bound of linear#loop1 by cost/templates"]);
    let strided = "def f() -> int { let i = 0 while i != 9 { i = i + 3 } return i }";
    expect(&impadt_on("f.imp", strided, &["explain", "--function", "f"]), 0, &["found by the tactic strides/"]);
    let usage = |workers: &str| {
        impadt_on("f.imp", PROGRAM, &["analyze", "--tactics", "--format", "json", "--workers", workers]).json()["tactics"].clone()
    };
    let tactics = usage("1");
    let templates = tactics.as_array().unwrap().iter().find(|it| it["tactic"] == "templates").unwrap();
    assert!(templates["work"].as_u64() > Some(0) && tactics == usage("2"), "{tactics}");
}

#[test]
fn a_cap_that_is_reached_is_named() {
    let each = |form: &dyn Fn(usize) -> String, joint: &str| (0..30).map(form).collect::<Vec<String>>().join(joint);
    let (parameters, arguments) =
        (each(&|at| format!("x{at}: int"), ", "), each(&|at| format!("x{at} - {}", at / 29), ", "));
    let wide = format!(
        "def f({parameters}) -> int {{ assume({}) return f({arguments}) }}",
        each(&|at| format!("x{at} > 0"), " and ")
    );
    expect(&impadt_on("f.imp", &wide, &["analyze", "--tactics"]), 0, &["more terms to try", "blocks in one template"]);
    expect(&impadt_on("f.imp", &wide, &["explain", "--function", "f"]), 0, &["blocks in one template"]);
}

#[test]
fn a_size_that_a_field_caps_does_not_count_from_two() {
    let program = "type Bit = { Off | On } type List = { Nil | Cons(Bit, List) }
        metric value(b: Bit) -> int { match b { Off => return 0 | On => return 1 } }
        metric len(xs: List) -> int { match xs { Nil => return 0 | Cons(_, rest) => return 1 + len(rest) } }
        metric head(xs: List) -> int { match xs { Nil => return 0 | Cons(b, _) => return value(b) } }
        def pay(xs: List) -> int ensures cost <= O(head(xs) * len(xs)) { tick(len(xs)) return 0 }";
    expect(&impadt_on("f.imp", program, &["check"]), 1, &["0 of 1 claim proved"]);
}
