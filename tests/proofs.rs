//! Saved proofs, explanations, obligations, verdicts on claims and expected cost, each on a small program.

pub mod common;

use common::{Output, Scratch, expect, impadt, impadt_on};
use serde_json::{Value, json};

const SOURCES: &str = include_str!("proofs/version1.imp");
const LIST: &str = "type List = { Nil | Cons(int, List) }
    metric len(xs: List) -> int { match xs { Nil => return 0 | Cons(_, rest) => return 1 + len(rest) } }\n";

fn on(program: &str, arguments: &[&str]) -> Output {
    impadt_on("f.imp", program, &[arguments, &["--no-cache"]].concat())
}

/// The text of the saved proofs, and the analysis that was printed beside them.
fn saved(program: &str) -> (String, Value) {
    let file = tempfile::NamedTempFile::new().unwrap();
    let analysis = on(program, &["analyze", "--format", "json", "--proofs", file.path().to_str().unwrap()]).json();
    (std::fs::read_to_string(file).unwrap(), analysis)
}

fn verify(program: &str, proofs: &str, flags: &[&str]) -> Output {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, proofs).unwrap();
    on(program, &[&["verify", "--proofs", file.path().to_str().unwrap()], flags].concat())
}

#[test]
fn verify_prints_the_bounds_that_analyze_printed() {
    let (proofs, mut analysis) = saved(SOURCES);
    for function in analysis["functions"].as_array_mut().unwrap() {
        (function["cost"]["reason"], function["reason_line"]) = (Value::Null, Value::Null);
    }
    let verified = verify(SOURCES, &proofs, &["--format", "json"]);
    assert_eq!((verified.status, &verified.json()["functions"]), (0, &analysis["functions"]));
    let moved = format!("// A comment and a new layout change no proof.\n{}", SOURCES.replace("\n  ", " "));
    assert!(verify(&moved, &proofs, &[]).text().ends_with("verified 5 of 5 functions; cost is calls+ticks\n"));
}

/// If this fails, the clauses or the checker have changed what a saved proof means, and the format needs a new version.
#[test]
fn the_proofs_of_format_1_still_verify() {
    let text = impadt(&["verify", "tests/proofs/version1.imp", "--proofs", "tests/proofs/version1.json"]).text();
    for bound in
        ["cost = (len(xs)^2 + 3 * len(xs)) / 2", "cost <= n  if n >= 0", "expected cost <= ", "verified 5 of 5"]
    {
        assert!(text.contains(bound), "{bound} is not in {text}");
    }
}

#[test]
fn a_lowered_bound_does_not_verify() {
    let program = "def pay(n: int) -> int requires n >= 0 { if n = 0 { return 0 } tick(76) return pay(n - 1) }";
    let (proofs, analysis) = saved(program);
    assert_eq!(analysis["functions"][0]["cost"]["upper"], "77 * n");
    let in_text = proofs.replace("\"upper\":\"77 * n\"", "\"upper\":\"76 * n\"");
    expect(&verify(program, &in_text, &[]), 1, &["the bounds stated for `pay` are not those that the moves prove"]);
    let everywhere = verify(program, &in_text.replace("\"77\"", "\"76\""), &[]);
    expect(&everywhere, 1, &["the derivation for clause 2 of `pay` does not hold"]);
    assert_eq!(everywhere.stdout, "verified 0 of 1 functions; cost is calls+ticks\n");
}

#[test]
fn changed_sources_are_named() {
    let (proofs, _) = saved(SOURCES);
    let dearer = verify(&SOURCES.replace("return 1 + walk(rest)", "{ tick(1) return 1 + walk(rest) }"), &proofs, &[]);
    expect(&dearer, 1, &["`walk` is not verified: `walk` has changed since the proof was saved"]);
    expect(&dearer, 1, &["`suffixes` is not verified: `walk` has changed"]);
    assert!(dearer.stdout.contains("verified 3 of 5") && !dearer.stdout.contains("len(xs)"), "{}", dearer.stdout);
    let renamed = verify(&SOURCES.replace("down", "sink"), &proofs, &[]);
    expect(&renamed, 1, &["the sources have no function `down`"]);
    expect(&renamed, 1, &["`sink` is not verified: the file has no proof of it"]);
    expect(&verify(&SOURCES.replace("1 + len(rest)", "len(rest)"), &proofs, &[]), 1, &["a type, a metric"]);
    expect(&verify(&SOURCES.replace("n / 2", "n / Nil"), &proofs, &[]), 2, &["`halve` has changed"]);
    expect(
        &verify(SOURCES, &proofs, &["--cost", "ticks"]),
        2,
        &["has proofs about calls+ticks, and --cost asks for ticks"],
    );
}

#[test]
fn a_file_that_holds_no_proofs_is_refused() {
    let (proofs, analysis) = saved(SOURCES);
    let deep = format!("{{\"impadt_proofs\":1,\"groups\":{}{}}}", "[".repeat(200_000), "]".repeat(200_000));
    for (text, message) in [
        ("", "is not a file of proofs"),
        (&analysis.to_string(), "is not a file of proofs"),
        (&proofs[..proofs.len() / 2], "is damaged: EOF while parsing"),
        (&proofs.replace("\"impadt_proofs\":1", "\"impadt_proofs\":7"), "has version 7 of the format"),
        (&proofs.replace("calls+ticks", "joules"), "is damaged: `joules` is not one of the resources"),
        (&proofs.replacen("\"-1\"", "\"1/0\"", 1), "is damaged: a fraction has the denominator 0"),
        (&deep, "nests more than"),
    ] {
        expect(&verify(SOURCES, text, &[]), 2, &[message]);
    }
    expect(&on(SOURCES, &["verify", "--proofs", "missing.json"]), 2, &["cannot read missing.json"]);
    expect(&on(SOURCES, &["analyze", "--proofs", "f.imp"]), 2, &["that names a source file"]);
    expect(&on(SOURCES, &["analyze", "--proofs", "no/such/folder.json"]), 2, &["cannot write no/such/folder.json"]);
}

#[test]
fn proofs_are_the_same_whatever_the_workers_and_the_cache() {
    let folder = Scratch::new(&[("f.imp", SOURCES)]);
    folder.impadt("analyze").text();
    let texts = [1, 3].map(|workers| {
        folder.impadt(&format!("analyze --proofs proofs.json --workers {workers}")).text();
        std::fs::read_to_string(folder.path("proofs.json")).unwrap()
    });
    assert_eq!(texts, [saved(SOURCES).0, texts[0].clone()]);
}

#[test]
fn explain_shows_clauses_invariants_and_proof() {
    let text = on(SOURCES, &["explain", "--function", "suffixes", "--derivations"]).text();
    for part in [
        "suffixes(xs): O(len(xs)^2), ends",
        "call walk(len(rest)) -> (r1) at cost c1",
        "Known of the callees\n  walk, on return: result = len(xs)",
        "suffixes, at every moment: 2 * cost <= len(xs)^2 + 3 * len(xs)",
        "clause 2 of suffixes, in the call of walk: ",
        "is negative, yet no factor is",
    ] {
        assert!(text.contains(part), "{part} is not in {text}");
    }
    assert!(on(SOURCES, &["explain", "--function", "down"]).text().contains("why: "));
    assert!(on(SOURCES, &["explain", "--function", "retry"]).text().contains("retry, on average over its coins"));
    expect(&on(SOURCES, &["explain", "--function", "sufixes"]), 2, &["did you mean `suffixes`?"]);
    expect(&on(SOURCES, &["explain", "--function", "len"]), 2, &["only a `def` has bounds"]);
}

#[test]
fn each_derivation_has_its_query() {
    let (script, (proofs, _)) = (on(SOURCES, &["emit", "--to", "obligations"]).text(), saved(SOURCES));
    let proofs: Value = serde_json::from_str(&proofs).unwrap();
    let moves = proofs["groups"].as_array().unwrap().iter().flat_map(|group| group["moves"].as_array().unwrap());
    let derivations: usize = moves.filter_map(|step| step["prove"]["derivations"].as_array()).map(Vec::len).sum();
    assert_eq!(script.matches("(check-sat)").count(), derivations);
    assert!(derivations > 20 && script.contains("(define-fun-rec $"), "{script}");
}

/// The verdict, the counterexample and the reason of each claim.
fn verdicts(program: &str) -> Vec<[String; 3]> {
    let checked = on(program, &["check", "--format", "json"]).json();
    let fields =
        |claim: &Value| ["verdict", "counterexample", "reason"].map(|key| claim[key].as_str().unwrap_or("").to_owned());
    checked["claims"].as_array().unwrap().iter().map(fields).collect()
}

#[track_caller]
fn assert_refuted(program: &str, call: &str, reason: &str) {
    let [verdict, found, why] = &verdicts(program)[0];
    assert!(verdict == "refuted" && found == call && why.contains(reason), "{verdict} by {found}: {why}");
}

#[test]
fn a_false_claim_is_refuted_by_a_small_call() {
    let take = "def take(n: int, xs: List) -> List requires n >= 0 ensures len(result) = n {
        if n = 0 { return Nil } match xs { Nil => return Nil | Cons(x, rest) => return Cons(x, take(n - 1, rest)) } }";
    assert_refuted(&format!("{LIST}{take}"), "take(1, Nil)", "returns `Nil` at cost 0");
    assert_refuted(
        "def f(n: int) -> int requires n > 9000 ensures result != 9001 { return n }",
        "f(9001)",
        "returns `9001`",
    );
    assert_refuted(
        "def f(n: int) -> int ensures allocs + ticks < 3 { tick(n) return 0 }",
        "f(3)",
        "cost 3, ticks 3, allocs 0",
    );
    let opaque = "def g(n: int) -> int { return n } def f(n: int) -> int ensures result = g(n) { return abs(n) }";
    assert_refuted(opaque, "f(-1)", "returns `1`");
}

#[test]
fn a_ceiling_on_cost_is_refuted_by_runs_that_never_return() {
    for claim in ["cost <= abs(n)", "cost = n", "n > 5 or cost <= abs(n) and result = 0"] {
        let down = format!("def down(n: int) -> int ensures {claim} {{ if n = 0 {{ return 0 }} return down(n - 1) }}");
        assert_refuted(&down, "down(-1)", "has not returned");
    }
    assert_refuted("def f() -> int ensures cost <= 1 { tick(2) assume(false) return 0 }", "f()", "an `assume` failed");
    assert_refuted("def f() -> int ensures cost <= 1 { tick(2) tick(-2) return 0 }", "f()", "reaches cost 2");
    assert_refuted("def f() -> int ensures cost <= 9000 { return f() }", "f()", "has not returned");
    let on_return = "def f() -> int ensures cost >= 1 ensures result = 7 { return f() }";
    assert!(verdicts(on_return).iter().all(|[verdict, ..]| verdict == "proved"));
}

#[test]
fn run_reproduces_a_counterexample() {
    let program = "def f(n: int) -> int ensures result != -3 { let x = top return x }";
    let [_, call, reason] = &verdicts(program)[0];
    let seed = reason.split_once("--seed ").map_or("0", |(_, rest)| rest.split('`').next().unwrap());
    assert_eq!(on(program, &["run", "--call", call, "--seed", seed]).text(), "result: -3\ncost: 0\n");
    let program =
        "def g(n: int) -> int requires n >= 0 { return n }\ndef f(n: int) -> int { return g(abs(n)) + g(4711 - n) }";
    let [proved, refuted] = &verdicts(program)[..] else { panic!("there are two calls") };
    assert_eq!((&*proved[0], refuted), ("proved", &["refuted", "f(4712)", "the run calls `g(-1)`"].map(str::to_owned)));
    expect(
        &on(program, &["run", "--call", "f(4712)"]),
        0,
        &["the call `g(-1)` at f.imp:2 does not meet the `requires`"],
    );
}

#[test]
fn a_true_claim_without_a_proof_is_unknown_and_names_its_clause() {
    let fermat =
        "def f(a: int, b: int, c: int) -> int requires a > 0 and b > 0 ensures result != 0 { return a^3 + b^3 - c^3 }";
    assert_eq!(verdicts(fermat), [["unknown", "", "no proof was found for clause 1 of `f`"].map(str::to_owned)]);
}

#[test]
fn claims_that_lean_on_each_other_prove_nothing_false() {
    let mutual = "def f(n: int) -> int ensures result >= 0 { if n <= 0 { return 0 } return g(n - 1) }
        def g(n: int) -> int ensures result >= 0 { if n = 40 { return -1 } return f(n) }";
    assert!(verdicts(mutual).iter().all(|[verdict, ..]| verdict == "refuted"));
    let unmet = "def g(n: int) -> int requires n >= 0 ensures result >= 0 { return n }
        def f(n: int) -> int ensures result >= 0 { return g(n) }";
    assert_eq!(
        verdicts(unmet).iter().map(|[verdict, ..]| &**verdict).collect::<Vec<_>>(),
        ["proved", "refuted", "refuted"]
    );
}

#[test]
fn an_opaque_requires_is_a_claim_in_a_group_with_private_functions() {
    let program = "def sign(n: int) -> int { return n } def g(n: int) -> int requires sign(n) > 0 { return n }
        private def inner(n: int) -> int { return n } def f(n: int) -> int { return g(inner(n)) }";
    assert_refuted(program, "f(0)", "calls `g(0)`");
}

#[test]
fn a_call_in_a_private_function_is_refuted_only_by_way_of_its_callers() {
    let with = |argument: &str| {
        format!(
            "def g(n: int) -> int requires n != 0 {{ return n }} private def inner(n: int) -> int {{ return g(n) }}
             def f(a: int, b: int, c: int) -> int requires a > 0 and b > 0 {{ return inner({argument}) }}"
        )
    };
    assert_refuted(&with("a + b - c"), "f(1, 1, 2)", "calls `g(0)`");
    assert_eq!(verdicts(&with("a^3 + b^3 - c^3"))[0][0], "unknown");
}

#[test]
fn a_growth_claim_is_not_proved_of_a_faster_rate() {
    let claimed = |rate: &str, amount: &str| {
        let function =
            format!("def f(a: List, b: List) -> int ensures cost <= O({rate}) {{ tick({amount}) return 0 }}");
        verdicts(&format!("{LIST}{function}"))[0][0].clone()
    };
    assert_eq!(claimed("len(a) * len(b)", "3 * len(a) * len(b) + len(a) + 7"), "proved");
    assert_eq!(claimed("2^len(a)", "5 * 2^len(a) + 1"), "proved");
    assert_eq!(claimed("2^(len(a)^2)", "2^(len(a)^2 + len(a))"), "unknown");
    assert_eq!(claimed("len(a)^2 - len(b)", "len(a)^2 + len(a) - len(b)"), "unknown");
}

fn cost(program: &str, model: &str) -> Value {
    let analysis = on(program, &["analyze", "--cost", model, "--format", "json"]).json();
    analysis["functions"].as_array().unwrap().last().unwrap()["cost"].clone()
}

#[test]
fn a_class_is_that_of_the_fastest_part() {
    let program = format!("{LIST}def f(xs: List) -> int {{ tick(2^len(xs) + 2^log2(len(xs))) return 0 }}");
    assert_eq!(cost(&program, "ticks")["class"], "O(2^n)");
}

#[test]
fn a_printed_bound_avoids_the_builtins_that_the_project_redefines() {
    let with = |names: &[&str]| {
        let shadows: String =
            names.iter().map(|name| format!("def {name}(a: int, b: int) -> int {{ return 0 }}\n")).collect();
        format!(
            "{shadows}def f(n: int) -> int {{ let i = n while i > 0 {{ i = i - 1 }} while n > 1 {{ n = n / 2 }} return 0 }}"
        )
    };
    for names in [&["max"][..], &["max", "min"], &["log2"], &["bits", "abs"]] {
        let upper = cost(&with(names), "calls")["upper"].as_str().unwrap().to_owned();
        let program = format!("{}\ndef bound(n: int) -> int {{ return {upper} }}", with(names));
        for input in [-5, 0, 1, 16] {
            let run = |function: &str| {
                on(&program, &["run", "--call", &format!("{function}({input})"), "--format", "json"]).json()
            };
            let (spent, bound) =
                (run("f")["cost"].as_i64().unwrap(), run("bound")["result"].as_str().unwrap().parse().unwrap());
            assert!(
                (spent..=2 * spent + 2).contains(&bound),
                "{upper} is {bound} at {input}, where the cost is {spent}"
            );
        }
    }
}

#[test]
fn expected_cost_has_exact_constants() {
    let walk =
        "if flip(1/10) then { skip } else { if flip(1/2) then { n = f(n - 1, m) } else { n = f(n + 1, m) } } return n";
    for (requires, body, expected) in [
        ("true", walk, json!("9")),
        ("true", "while not flip(2/5) { } return 0", json!("3 / 2")),
        ("n >= 0", "while n > 0 { if flip(3/4) { n = n - 1 } else { n = n + 1 } } return 0", json!("2 * n")),
        (
            "0 <= n <= m",
            "while 0 < n < m { if flip(1/2) { n = n - 1 } else { n = n + 1 } } return 0",
            json!("n * m - n^2"),
        ),
        ("true", "if flip(2/3) { return 0 } return f(n, m) + f(n, m)", json!("2")),
        // Each of these has no finite expected cost.
        ("n >= 0", "while n > 0 { if flip(1/2) { n = n - 1 } else { n = n + 1 } } return 0", Value::Null),
        ("true", "if flip(1/2) { return 0 } return f(n, m) + f(n, m)", Value::Null),
        ("true", "while top > 0 or flip(1/2) { } return 0", Value::Null),
        ("true", "if flip(1/2) { return 0 } while n != 0 { n = n - 1 } return 0", Value::Null),
        ("true", "while true { } if flip(1/2) { return 0 } return 1", Value::Null),
    ] {
        let program = format!("def f(n: int, m: int) -> int requires {requires} {{ {body} }}");
        assert_eq!(cost(&program, "calls")["expected"], expected, "{body}");
    }
}

#[test]
fn expected_cost_takes_free_choices_and_refunds_at_their_worst() {
    let expected = |body: &str| cost(&format!("def f() -> int {{ {body} return 0 }}"), "ticks")["expected"].clone();
    assert_eq!(expected("if flip(1/2) { if top > 0 { tick(8) } else { tick(2) } }"), "4");
    assert_eq!(expected("if top > 0 { if flip(1/2) { tick(8) } } else if flip(3/4) { tick(8) }"), "6");
    assert_eq!(expected("if flip(1/4) { tick(8) tick(-8) }"), "2");
    assert_eq!(expected("if flip(1/4) { tick(8) assume(false) }"), "2");
}

#[test]
fn the_weighted_cost_of_ever_more_unfoldings_rises_to_the_expected_cost() {
    let program =
        "def f(x: int) -> int { if flip(1/10) { return x } if flip(1/2) { return f(x - 1) } return f(x + 1) }";
    assert_eq!(cost(program, "calls")["expected"], "9");
    let weighted = on(program, &["run", "--sizes", "f(0)", "--unfoldings", "45", "--format", "json"]).json();
    let (above, below) = weighted["weighted_cost"].as_str().unwrap().split_once('/').unwrap();
    assert!((8.5..9.0).contains(&(above.parse::<f64>().unwrap() / below.parse::<f64>().unwrap())));
}

#[test]
fn a_run_on_which_a_claim_has_no_value_does_not_refute_it() {
    let found = verdicts(
        "type Flag = { On | Off }
         def f(n: int) -> Flag ensures cost + size(result) <= 0 { tick(1) assume(false) return On }
         def g(n: int) -> int requires n = 0 ensures cost < max(0, 1 / n) { return 1 / n }",
    );
    assert!(found.len() == 2 && found.iter().all(|[verdict, ..]| verdict != "refuted"), "{found:?}");
}
