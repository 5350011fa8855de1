//! Recurrences, abstract runs, counters, probabilities and metrics with choices, each on a small program.

pub mod common;

use common::{Output, impadt, impadt_on};
use serde_json::{Value, json};

const LIST: &str = "type List = { Nil | Cons(int, List) }
    metric len(xs: List) -> int { match xs { Nil => return 0 | Cons(_, rest) => return 1 + len(rest) } }\n";

/// The appendix's random walk, and the same as a loop.
const WALK: &str = "
    def f(x: int) -> int {
      if flip(1/10) then { skip } else { if flip(1/2) then { x = f(x - 1) } else { x = f(x + 1) } }
      return x
    }
    def looping(x: int) -> int { while not flip(1/10) { if flip(1/2) { x = x - 1 } else { x = x + 1 } } return x }";

const COMPOSITIONS: [&str; 3] = ["best", "monadic", "transfer"];

fn on(program: &str, arguments: &[&str]) -> Output {
    impadt_on("f.imp", program, &[arguments, &["--no-cache"]].concat())
}

fn run(program: &str, arguments: &[&str]) -> Value {
    let output = on(program, &[&["run", "--format", "json"], arguments].concat());
    assert_eq!(output.status, 0, "{}", output.stderr);
    output.json()
}

/// The interval of the first result under each composition.
fn results(program: &str, sizes: &str) -> Value {
    let ends = |bounds: Value| json!([bounds["result"][0]["lower"], bounds["result"][0]["upper"]]);
    COMPOSITIONS.map(|how| ends(run(program, &["--sizes", sizes, "--compose", how]))).to_vec().into()
}

#[track_caller]
fn assert_refused(output: Output, message: &str) {
    assert!(output.status == 2 && output.stderr.contains(message), "{}: {}", output.status, output.stderr);
}

#[test]
fn the_best_bracketing_is_tighter_than_transfer_functions() {
    let program = "
        def f(x: int) -> int { let y = top; assume(-1 <= y <= 1); return y }
        def g(y: int) -> int { if y < 0 { return -1 } return 1 }
        def h(z: int) -> int { return z * z }
        def main(x: int) -> int { return h(g(f(x))) }
        def g_after_f(x: int) -> int { return g(f(x)) }
        def other_bracketing(x: int) -> int { return h(g_after_f(x)) }";
    assert_eq!(results(program, "main(0)"), json!([[1, 1], [1, 1], [0, 1]]));
    assert_eq!(results(program, "other_bracketing(0)"), json!([[0, 1], [0, 1], [0, 1]]));
}

#[test]
fn only_the_best_abstraction_relates_the_fields_of_a_match() {
    let program = "type Pair = { Both(int, int) }
        metric far(p: Pair) -> int { match p { Both(a, b) => return max(abs(a), abs(b)) } }
        def norm(p: Pair) -> int { match p { Both(a, b) => return abs(a) + abs(b) } }";
    assert_eq!(results(program, "norm(3)"), json!([[3, 6], [0, 6], [0, 6]]));
}

#[test]
fn an_element_is_unbounded_and_an_infeasible_size_has_no_value() {
    let program =
        format!("{LIST} def head(xs: List) -> int {{ match xs {{ Nil => return 0 | Cons(x, _) => return x }} }}");
    assert_eq!(results(&program, "head(1)"), json!([["-inf", "+inf"]; 3].to_vec()));
    assert_eq!(results(&program, "head(-1)"), json!([["+inf", "-inf"]; 3].to_vec()));
    assert_refused(on(&program, &["run", "--sizes", "head(1)"]), "no finite range was found for `x` in `head`");
    let drawn = json!({"outcomes": [{"result": [4], "cost": 0}, {"result": [5], "cost": 0}], "complete": false});
    assert_eq!(run(&program, &["--sizes", "head(1)", "--range", "4..5"]), drawn);
}

#[test]
fn a_program_over_integers_has_exactly_its_own_outcomes() {
    let bodies = [
        "let a = top; let b = top; assume(0 <= a <= n and a + b = n); tick(a * b); return a - b",
        "let a = top; assume(2 * a = n or 3 * a = n); return a",
        "let a = top; assume(bits(a) = 2); if a < n - 1 { return 1 } return 0",
        "let a = top; assume(-2 <= a <= 2); if n <= 0 { return a } let b = f(n - 2); assume(a != b); return a + b % 2",
        "let a = top; assume(n - 3 < a and a < 2); return 7",
        "while n > 0 and top > 0 { tick(-n); n = n - 1 } return n",
        "if n > 0 { let a = top; assume(abs(a) <= 1); return 6 / a + f(n - 3) } return n",
    ];
    for (body, size) in bodies.iter().flat_map(|body| [0, 3, 4].map(|size| (body, size))) {
        let (program, call) = (format!("def f(n: int) -> int {{ {body} }}"), format!("f({size})"));
        let concrete = run(&program, &["--call", &call, "--all", "--range", "-5..5"]);
        let returned = concrete["outcomes"].as_array().unwrap().iter().filter(|outcome| outcome["result"].is_string());
        let as_sizes = |it: &Value| json!({"result": [it["result"].as_str().unwrap().parse::<i64>().unwrap()], "cost": it["cost"]});
        let mut expected: Vec<Value> = returned.map(as_sizes).collect();
        expected.dedup();
        assert_eq!(
            run(&program, &["--sizes", &call]),
            json!({"outcomes": expected, "complete": true}),
            "{call}: {body}"
        );
    }
}

#[test]
fn a_cycle_is_iterated_to_its_least_fixpoint() {
    let program = "def f(n: int) -> int { if top > 0 { return n } return min(f(n) + 1, 3) }
        def spin(n: int) -> int { return spin(n) }";
    let outcomes = run(program, &["--sizes", "f(1)", "--cost", "ticks"])["outcomes"].clone();
    assert_eq!(outcomes, json!([1, 2, 3].map(|size| json!({"result": [size], "cost": 0}))));
    assert_eq!(on(program, &["run", "--sizes", "spin(1)"]).text(), "no outcome\n");
}

#[test]
fn an_endless_or_huge_evaluation_stops_at_a_stated_limit() {
    let program = "def up(n: int) -> int { if n < 0 { return n } return up(n + 1) }
        def dearer(n: int) -> int { if top > 0 { return n } return dearer(n) }
        def squares(n: int) -> int { if n < 0 { return n } return squares(n * n) }
        def wide(n: int) -> int { let a = top; assume(0 <= a <= n); return a % 7 }";
    for effect in ["powerset", "interval"] {
        let stopped = |sizes| on(program, &["run", "--sizes", sizes, "--effect", effect, "--fuel", "20000"]);
        for sizes in ["up(0)", "dearer(0)", "wide(100000000000000000000)"] {
            assert_refused(stopped(sizes), "it passed the limit of 20000 units of work");
        }
        assert_refused(stopped("squares(2)"), "a number grew past the limit of 16384 bits");
    }
    assert_refused(on(program, &["run", "--sizes", "up(0)"]), "the limit of 200000 distinct calls");
    assert_refused(on(program, &["run", "--sizes", "dearer(0)", "--timeout", "0.5"]), "it ran past --timeout");
}

#[test]
fn a_deep_recursion_needs_no_stack() {
    let program = format!(
        "{LIST} def copy(xs: List) -> List {{ match xs {{ Nil => return Nil | Cons(x, r) => return Cons(x, copy(r)) }} }}"
    );
    let outcome = json!({"result": [30000], "cost": 30000, "calls": 30000, "ticks": 0, "arith": 0, "allocs": 30000});
    assert_eq!(run(&program, &["--sizes", "copy(30000)", "--resources"])["outcomes"], json!([outcome]));
}

#[test]
fn bad_sizes_and_flags_are_explained() {
    let refusals: [(&[&str], &str); 9] = [
        (&["run", "--sizes", "f(1, 2)"], "--sizes gives 2 sizes, but the abstract call is `f(x)`"),
        (&["run", "--sizes", "loopin(1)"], "did you mean `looping`?"),
        (&["run", "--sizes", "f(Nil)"], "expected an integer"),
        (&["run", "--sizes", "f(1"], "--sizes:1:"),
        (&["run", "--call", "f(1)", "--effect", "interval"], "--effect interval needs --sizes"),
        (&["run", "--sizes", "f(1)", "--effect", "distribution"], "needs --unfoldings"),
        (&["emit", "--to", "chc", "--compose", "best"], "need --to recurrences"),
        (&["probability", "--of", "f", "--at-most", "2^|x|"], "expected `c * q^|linear|`"),
        (&["probability", "--of", "f", "--at-most", "(1/2)^|y|"], "`y` is not a size of `f`, which has `x`, `result`"),
    ];
    refusals.into_iter().for_each(|(arguments, message)| assert_refused(on(WALK, arguments), message));
}

#[test]
fn steps_index_runs_and_recurrences() {
    for call in ["f(0)", "looping(0)"] {
        let expected = "result: -3; cost: 3\nresult: -1; cost: 3\nresult: 1; cost: 3\nresult: 3; cost: 3\n";
        for subject in ["--sizes", "--call"] {
            assert_eq!(on(WALK, &["run", subject, call, "--steps", "3"]).text(), expected);
        }
        let bounds = run(WALK, &["--sizes", call, "--steps", "40", "--effect", "interval"]);
        assert_eq!(bounds["result"], json!([{"lower": -40, "upper": 40}]));
    }
    let text = on(WALK, &["emit", "--to", "recurrences", "--steps"]).text();
    assert!(text.contains("f.result.ub(x, #steps) =\n  | -inf  unless #steps >= 0\n  | x  if #steps = 0\n"), "{text}");
    assert!(text.contains("| f.result.ub(x + 1, #steps - 1)  if #steps >= 1"), "{text}");
}

#[test]
fn the_subdistribution_is_exact() {
    // No step, or two that cancel: 1/10 + 2 (9/20)^2 / 10.
    let expected = run(WALK, &["--sizes", "f(0)", "--unfoldings", "3"]);
    assert_eq!(expected["outcomes"][2], json!({"result": [0], "probability": "281/2000"}));
    assert_eq!((&expected["probability"], &expected["weighted_cost"]), (&json!("271/1000"), &json!("63/250")));
    let program = format!(
        "{WALK} def branching(n: int) -> int {{ if flip(2/3) {{ return n }} tick(n); let a = branching(n + 1);
           if a > 2 {{ assume(flip(1/2)); return a }} return a + branching(n) }}"
    );
    for call in ["f(0)", "looping(0)", "branching(1)"] {
        let [by_sizes, by_values] =
            ["--sizes", "--call"].map(|subject| on(&program, &["run", subject, call, "--unfoldings", "4"]).text());
        assert_eq!(by_sizes, by_values);
    }
}

#[test]
fn a_free_choice_has_no_distribution() {
    let program = "def f(n: int) -> int { if top > 0 { return 1 } return f(n) }";
    for subject in ["--sizes", "--call"] {
        assert_refused(on(program, &["run", subject, "f(0)", "--unfoldings", "1"]), "no one distribution");
    }
}

#[test]
fn the_weighted_operator_is_the_appendixs() {
    let expected =
        "f(x)(result) =\n    1/10 * [result = x]\n  + 9/20 * f(x - 1)(result)\n  + 9/20 * f(x + 1)(result)\n";
    assert!(on(WALK, &["emit", "--to", "weighted"]).text().starts_with(expected));
}

fn is_proved(program: &str, function: &str, claim: &str) -> bool {
    let output = on(program, &["probability", "--of", function, "--at-most", claim, "--format", "json"]);
    assert_eq!(output.status, i32::from(output.json()["verdict"] != "proved"));
    output.status == 0
}

#[test]
fn only_a_postfixpoint_bounds_a_probability() {
    for function in ["f", "looping"] {
        assert!(is_proved(WALK, function, "(1/4)(2/3)^|x−r|"));
        assert!(!is_proved(WALK, function, "(1/10) * (2/3)^|x - result|"));
        assert!(!is_proved(WALK, function, "(249/1000) * (2/3)^|x - result|"));
        assert!(!is_proved(WALK, function, "(1/2)^|x - result|"));
        assert!(!is_proved(WALK, function, "(2/3)^|result|"));
    }
    let geometric = "def f(n: int) -> int { if flip(1/2) { return 0 } return 1 + f(n) }";
    assert!(is_proved(geometric, "f", "(1/2)^|result|"));
    assert!(!is_proved(geometric, "f", "(1/3) * (1/2)^|result|"));
}

/// Each of these returns 0 with probability 1, for some way of making its choices.
#[test]
fn a_probability_allows_for_choices_and_for_results_that_merge() {
    let coin = "def coin(n: int) -> int { if flip(1/2) { return 0 } return 1 }\n";
    assert!(is_proved(coin, "coin", "(1/2) * 1^|result|"));
    for body in [
        "return coin(n) / 2",
        "let a = coin(n); let b = top; assume(-1 <= b <= 0); return a + b",
        "let a = coin(n); if a = 1 { return a - 1 } return a",
    ] {
        assert!(!is_proved(&format!("{coin} def f(n: int) -> int {{ {body} }}"), "f", "(1/2) * 1^|result|"), "{body}");
    }
}

#[test]
fn a_metric_may_over_approximate_with_choices() {
    let program = format!(
        "{LIST} metric distinct(xs: List) -> int {{
           match xs {{ Nil => return 0 | Cons(_, rest) => {{
             let n = top; assume(max(1, distinct(rest)) <= n <= distinct(rest) + 1); return n }} }}
         }}
         def push(x: int, xs: List) -> List {{ return Cons(x, xs) }}"
    );
    assert!(on(&program, &["emit", "--to", "relations"]).text().contains("len >= distinct"));
    let outcomes = json!([{"result": [4, 2], "cost": 0}, {"result": [4, 3], "cost": 0}]);
    assert_eq!(run(&program, &["--sizes", "push(0, 3, 2)"])["outcomes"], outcomes);
    assert_eq!(run(&program, &["--sizes", "push(0, 2, 3)"])["outcomes"], json!([]));
}

#[test]
fn a_metric_must_give_every_value_a_size() {
    let checked = |arm: &str| {
        let metric =
            format!("metric m(xs: List) -> int {{ match xs {{ Nil => return 0 | Cons(x, rest) => {{ {arm} }} }} }}");
        on(&format!("{LIST}{metric}"), &["emit", "--to", "relations"])
    };
    for partial in [
        "assume(x >= 0); return x + m(rest)",
        "let h = top; assume(2 * h = x); return h",
        "assume(m(rest) < 3); return m(rest) + 1",
        "let n = top; assume(1 <= n <= len(rest)); return n",
        "if x = 7 { assume(false) } return 1",
    ] {
        assert_refused(checked(partial), "error[partial-metric]: `m` may have no value on `Cons`");
    }
    for total in [
        "assume(m(rest) >= 0); return m(rest) + 1",
        "let h = top; assume(2 * h <= x <= 2 * h + 1); return h",
        "let a = top; let b = top; assume(0 <= a <= len(rest) and a + b = x); return a",
        "let n = top; if x > 0 { assume(1 <= n <= x) } else { assume(n = 0 or n = x) } return n",
    ] {
        assert_eq!(checked(total).stderr, "", "{total}");
    }
}

#[test]
fn awkward_names_stay_names_in_every_form() {
    let emit = |arguments: &[&str]| {
        impadt(&[&["emit", "tests/exports/awkward.imp", "--no-cache", "--to"], arguments].concat())
    };
    assert_eq!(on(&emit(&["program", "--steps"]).text(), &["emit", "--to", "relations"]).status, 0);
    for how in COMPOSITIONS {
        let json = emit(&["recurrences", "--compose", how, "--format", "json"]).json();
        assert_eq!((&json["procedures"][2]["name"], &json["composition"]), (&json!("Größe#loop1"), &json!(how)));
        let latex = emit(&["recurrences", "--compose", how, "--format", "latex"]).text();
        assert_eq!(latex.matches('{').count(), latex.matches('}').count());
        assert!(!latex.contains('%') && latex.matches('#').count() == latex.matches("\\#").count(), "{latex}");
    }
    let equations = emit(&["cofloco"]);
    assert!(
        equations.stderr.contains("clauses relaxed")
            && equations.stdout.contains("% relaxed: a variable stands for a value of `log2`")
    );
}

#[test]
fn cost_equations_cover_the_peak_before_a_refund() {
    let equations = on("def f() -> int { tick(5); tick(-4); return 0 }", &["emit", "--to", "cofloco"]).text();
    assert!(
        equations.contains(
            "% relaxed: a negative tick counts as 0\neq('f'(Result), Paid1 + 5, [], [0 = Result, 0 = Paid1])."
        ),
        "{equations}"
    );
}

#[test]
fn a_callee_with_errors_is_not_free_in_cost_equations() {
    let program = "def broken(n: int) -> int { return nope } def user(n: int) -> int { return broken(n) }";
    let equations = on(program, &["emit", "--to", "cofloco"]).stdout;
    assert!(equations.contains("eq('broken'(Any1, Any2), 1, ['broken'(Any1, Any2)], [])."), "{equations}");
    assert!(equations.contains("eq('broken'(Any1, Any2), 0, [], [])."), "{equations}");
}
