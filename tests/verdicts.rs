//! No verdict, reason or explanation misleads.

pub mod common;

use common::{Output, expect, impadt_on};

const TYPES: &str = "type List = { Nil | Cons(int, List) }
metric len(xs: List) -> int { match xs { Nil => return 0 | Cons(_, r) => return 1 + len(r) } }
metric empty(xs: List) -> int { match xs { Nil => return 1 | Cons(_, r) => return 0 } }
metric room(xs: List) -> int { match xs { Nil => return 5 | Cons(_, r) => return max(0, room(r) - 1) } }
metric marks(xs: List) -> int { match xs { Nil => return 0 | Cons(x, r) => if x > 0 { return 1 + marks(r) } return marks(r) } }
type Table = { End | Row(List, Table) }
metric rows(t: Table) -> int { match t { End => return 0 | Row(_, r) => return 1 + rows(r) } }
metric widest(t: Table) -> int { match t { End => return 0 | Row(c, r) => return max(len(c), widest(r)) } }
type Either = { Left(List) | Right(List) }
metric left(e: Either) -> int { match e { Left(xs) => return len(xs) | Right(_) => return 0 } }
metric right(e: Either) -> int { match e { Left(_) => return 0 | Right(xs) => return len(xs) } }
";

fn on(program: &str, arguments: &[&str]) -> Output {
    impadt_on("f.imp", &format!("{program}\n{TYPES}"), &[arguments, &["--no-cache"]].concat())
}

fn verdicts(program: &str) -> Vec<String> {
    let checked = on(program, &["check", "--format", "json"]).json();
    checked["claims"].as_array().unwrap().iter().map(|claim| claim["verdict"].as_str().unwrap().to_owned()).collect()
}

#[test]
fn a_size_counts_from_two_only_if_it_can_grow_beside_the_others() {
    let cases = [
        ("true", "len(a)", "len(a) * len(b)", "proved"),
        ("len(a) <= len(b)", "len(b)", "len(a) * len(b)", "proved"),
        ("true", "rows(t)", "rows(t) * widest(t)", "proved"),
        ("true", "len(a)", "len(a) * marks(a)", "proved"),
        ("true", "len(a)", "len(a) * empty(a)", "unknown"),
        ("true", "len(a)", "len(a) * empty(b)", "unknown"),
        ("true", "len(a)", "len(a) * room(a)", "unknown"),
        ("true", "left(e)", "left(e) * right(e)", "unknown"),
        ("len(b) = 0", "len(a)", "len(a) * len(b)", "unknown"),
        ("empty(b) = 1", "len(a)", "len(a) * len(b)", "unknown"),
        ("len(a) * len(b) = 0", "len(a)", "len(a) * len(b)", "unknown"),
        ("len(b) = 0 or n <= 0", "max(0, n)", "n * len(b)", "unknown"),
    ];
    let function = |(at, (requires, amount, rate, _)): (usize, &(&str, &str, &str, &str))| {
        let signature = format!("def f{at}(a: List, b: List, t: Table, e: Either, n: int) -> int");
        format!("{signature} requires {requires} ensures cost <= O({rate}) {{ tick({amount}) return 0 }}\n")
    };
    assert_eq!(verdicts(&cases.iter().enumerate().map(function).collect::<String>()), cases.map(|case| case.3));
}

#[test]
fn a_claim_is_not_refuted_where_it_has_no_value() {
    let claiming = |claim: &str| {
        verdicts(&format!("def f(n: int) -> int requires 0 <= n <= 5 ensures {claim} {{ tick(1) return 1 }}"))
    };
    for claim in ["cost <= 10 / n and result > 0", "result > 0 and cost <= 1 + 7 % n", "result <= 5 / n"] {
        assert_ne!(claiming(claim), ["refuted"], "{claim}");
    }
    assert_eq!(claiming("cost <= 2 / n and result > 0"), ["refuted"]);
}

#[test]
fn a_resource_that_is_not_charged_is_zero_and_one_that_is_has_a_floor() {
    let program = "def spin(n: int) -> int ensures allocs = 0 ensures ticks = 0 { while n > 0 { n = n - 1 } return 0 }
        def copy(xs: List) -> List ensures allocs = len(xs) ensures ticks = 0 ensures allocs = 0 {
          match xs { Nil => return Nil | Cons(x, r) => return Cons(x, copy(r)) } }";
    assert_eq!(verdicts(program), ["proved", "proved", "proved", "proved", "refuted"]);
}

#[test]
fn a_requires_that_no_input_meets_gets_a_warning() {
    let under =
        |requires: &str| on(&format!("def f(n: int, xs: List) -> int requires {requires} {{ return 0 }}"), &["check"]);
    for requires in ["n < 0 and n > 0", "n > 3 requires n < 2", "len(xs) < 0", "n * n < 0", "2 * n = 1", "false"] {
        expect(&under(requires), 0, &["warning[impossible-requires]: no input meets the requires of `f`"]);
    }
    for requires in ["n = 99999", "len(xs) = n * n", "n < 0 or n > 0"] {
        assert_eq!(under(requires).stderr, "", "{requires}");
    }
}

#[test]
fn a_recursion_in_a_counting_loop_is_not_blamed_on_the_loop() {
    let orders = "def f(n: int) -> int { let i = 0 while i < n { let _ = f(n - 1) i = i + 1 } return 0 }";
    expect(&on(orders, &["analyze"]), 0, &["limits the recursive calls of `f`"]);
    let endless = "def f(n: int) -> int { while n > 0 { n = n + 1 } return 0 }";
    expect(&on(endless, &["analyze"]), 0, &["limits the rounds of the loop"]);
}

#[test]
fn a_loop_that_lands_on_its_end_has_a_bound_and_one_that_steps_over_it_has_none() {
    let bound = |start: &str, end: &str, step: &str| {
        let body = format!("let k = {start} while k != {end} {{ k = k {step} }} return k");
        let analysis =
            on(&format!("def f(n: int) -> int requires n >= 0 {{ {body} }}"), &["analyze", "--format", "json"]);
        analysis.json()["functions"][0]["cost"]["upper"].as_str().map(str::to_owned)
    };
    assert_eq!(bound("0", "12", "+ 4").unwrap(), "3");
    assert_eq!(bound("1001", "1", "- 10").unwrap(), "100");
    assert_eq!(bound("0", "3 * n", "+ 3").unwrap(), "n");
    assert_eq!([bound("0", "13", "+ 4"), bound("16", "12", "+ 4"), bound("0", "n", "+ 2")], [None, None, None]);
}

#[test]
fn explain_shows_a_rate_as_it_was_written() {
    let program = "def f(a: List) -> int ensures cost <= O(len(a) * (len(a) + 1)) { tick(len(a)) return 0 }";
    let text = on(program, &["explain", "--function", "f"]).text();
    assert!(text.contains("f: cost <= O(len(a) * (len(a) + 1))") && !text.contains("1099511627776"), "{text}");
}

#[test]
fn a_function_that_never_returns_says_so() {
    let program = "def spin() -> int { while true { skip } } def stop() -> int { assume false }
        def caller() -> int { return spin() } def fine() -> int { return 0 }";
    expect(&on(program, &["analyze"]), 0, &["spin(): no bound, never returns", "fine(): O(1), ends  ["]);
    let analysis = on(program, &["analyze", "--format", "json"]).json();
    let flags: Vec<bool> =
        analysis["functions"].as_array().unwrap().iter().map(|it| it["never_returns"] == true).collect();
    assert_eq!(flags, [true, true, true, false]);
}

#[test]
fn the_competitions_answer_counts_steps_under_any_cost_model() {
    let problem = "(format TRS) (fun s 1) (fun z 0) (fun f 1) (rule (f (s x)) (f x)) (rule (f z) z)";
    for cost in ["allocs", "arith", "ticks"] {
        let output = impadt_on("p.ari", problem, &["analyze", "--format", "termcomp", "--cost", cost]);
        expect(&output, 0, &["innermost"]);
        assert!(output.stdout.starts_with("WORST_CASE(?, O(n^1))\n"), "{cost}: {}", output.stdout);
    }
}
