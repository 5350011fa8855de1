//! The comparison on made-up bounds, so that these tests do not depend on what the solver finds.

use std::time::{Duration, Instant};

use fastrand::Rng;
use serde_json::{Value, json};

use super::judge::Kind;
use super::*;
use crate::arith::Int;
use crate::base::cost::CostModel;
use crate::engine::workspace::{FunctionReport, Options, Workspace};

const SOURCE: &str = "
type List = { Nil | Cons(int, List) }
type Tree = { Leaf | Node(Tree, Tree) }
metric len(xs: List) -> int { match xs { Nil => return 0 | Cons(_, rest) => return 1 + len(rest) } }
metric nodes(t: Tree) -> int { match t { Leaf => return 0 | Node(l, r) => return 1 + nodes(l) + nodes(r) } }
metric height(t: Tree) -> int { match t { Leaf => return 0 | Node(l, r) => return 1 + max(height(l), height(r)) } }
def f(xs: List, ys: List, t: Tree, n: int, i: int, k: int, j: int) -> int
  requires i >= 0 requires 0 <= k <= 9 requires 0 <= j <= 1000 { return 0 }
";
const PARAMETERS: [&str; 7] = ["xs", "ys", "t", "n", "i", "k", "j"];

struct Gate {
    workspace: Workspace,
    policy: Policy,
}

impl Gate {
    fn on(source: &str) -> Gate {
        Gate::on_file("a.imp", source)
    }

    fn on_file(path: &str, source: &str) -> Gate {
        let mut workspace = Workspace::open(Options::default()).unwrap();
        workspace.set_file(path, source);
        assert_eq!(workspace.changes().unwrap().diagnostics, []);
        Gate { workspace, policy: Policy::default() }
    }

    fn changes(&self, saved: Value, now: &[FunctionReport]) -> Vec<Change> {
        let text = json!({ "schema": 1, "cost_model": "ticks + calls", "functions": saved }).to_string();
        let baseline = Baseline::parse("b.json".to_owned(), &text, CostModel::default()).unwrap();
        let made_up = |now: &FunctionReport| {
            Ok(bound::parse(now.cost.upper.as_ref().unwrap(), self.workspace.project()).unwrap())
        };
        compare(Some(&baseline), now, &made_up, &self.workspace, &self.policy).unwrap()
    }

    fn renamed(&self, parameters: Value, before: &str, after: &str) -> Option<Change> {
        let mut now = self.workspace.functions();
        // Without a growth, the message shows the sizes along which the bounds part.
        (now[0].cost.upper, now[0].cost.growth) = (Some(after.to_owned()), None);
        self.changes(json!([{ "name": "f", "parameters": parameters, "cost": { "upper": before } }]), &now).pop()
    }

    fn change(&self, before: &str, after: &str) -> Option<Change> {
        self.renamed(json!(PARAMETERS), before, after)
    }
}

fn said(change: Option<Change>) -> String {
    change.map_or("same".to_owned(), |change| change.message.replace("`f` ", "").replace("its leading constant ", ""))
}

#[test]
fn the_sizes_of_a_translated_function_are_paths() {
    let source = "def f(self__rows: sumlen, self__rows_2: maxlen, range__0: nat) -> unit { return tuple() }";
    let gate = Gate::on_file("a.flat", source);
    let kind = |parameters, before, after| gate.renamed(parameters, before, after).map(|change| change.kind);
    let same = || json!(["self", "range"]);
    assert_eq!(kind(same(), "range.0", "range.0^2"), Some(Kind::HigherClass));
    assert_eq!(kind(same(), "maxlen(self.rows)", "sumlen(self.rows)"), Some(Kind::HigherClass));
    assert_eq!(kind(same(), "sumlen(self.rows)", "maxlen(self.rows)"), Some(Kind::Improved));
    assert_eq!(kind(same(), "len(self.rows)", "sumlen(self.rows)"), Some(Kind::HigherClass));
    assert_eq!(kind(same(), "sumlen(self.lines)", "sumlen(self.rows)"), None);
    assert_eq!(kind(json!(["self", "top"]), "top.0 + 1", "range.0"), None);
}

#[test]
fn bounds_are_compared_variable_by_variable() {
    let gate = Gate::on(SOURCE);
    let cases = [
        ("len(xs)", "(len(xs)^2 - len(xs)) / 2", "grew from O(n) to O(n^2)"),
        ("len(xs)", "len(xs) * log2(len(xs))", "grew from O(n) to O(n log n)"),
        ("len(xs) + len(ys)", "len(xs) * len(ys)", "grew from O(n) to O(n^2)"),
        ("len(xs)^2 + len(ys)", "len(xs)^2 + len(ys)^2", "grew from O(n) to O(n^2) in `len(ys)`"),
        ("len(xs)^2", "len(xs) * len(ys)", "grew from O(1) to O(n) in `len(ys)`"),
        ("min(len(xs), len(ys))", "len(xs)", "grew from O(1) to O(n) in `len(xs)`"),
        ("i^3 + len(xs) + len(ys)", "i^3 + len(xs) * len(ys)", "grew from O(n) to O(n^2) in `len(xs)` and `len(ys)`"),
        ("2^max(0, n)", "3^max(0, n)", "grew from O(2^n) to O(3^n)"),
        (
            "height(t)",
            "nodes(t)",
            "grew from O(log n) to O(n) where `height(t)` is log2(n) and `nodes(t)` is n + log2(n)",
        ),
        (
            "nodes(t)",
            "height(t)",
            "fell from O(n) to O(log n) where `nodes(t)` is n + log2(n) and `height(t)` is log2(n)",
        ),
        ("len(xs)^2 + len(ys)^2", "len(xs) * len(ys)", "fell from O(n^2) to O(n) in `len(xs)`"),
        ("size(xs)", "len(xs)", "same"),
        ("len(xs)", "len(xs) + 1000", "same"),
        ("len(xs)", "len(xs) - i", "fell from O(n) to O(1) where `len(xs)` is n and `i` is n"),
        ("max(0, n - 1)", "max(0, n) + 1", "same"),
        ("9", "k", "same"),
        ("len(xs) * len(ys) + len(xs)", "len(xs) * len(ys) + 50 * len(xs)", "same"),
        ("len(xs) * log2(len(xs))", "len(xs) * bits(len(xs) + 1) + 9999 * len(xs)", "same"),
        ("(len(xs)^2 - len(xs)) / 2", "len(xs)^2", "raised from 1/2 to 1 (+100%)"),
        ("len(xs)^2 + len(ys)", "len(xs)^2 + 3 * len(ys)", "raised from 1 to 3 in `len(ys)` (+200%)"),
        ("max(len(xs), len(ys))", "len(xs) + len(ys)", "raised from 1 to 2 (+100%)"),
        ("abs(n)", "max(n, -2 * n)", "raised from 1 to 2 (+100%)"),
        ("2^max(0, n - 1)", "2^max(0, n) - 1", "raised from 1/2 to 1 (+100%)"),
        ("0", "1", "raised from 0 to 1"),
        ("min(len(xs), len(ys)) * len(xs)", "len(xs)^2", "grew from O(n) to O(n^2) in `len(xs)`"),
        ("2^log2(i)", "i^5", "grew from O(n) to O(n^5)"),
        ("max(0, n)", "abs(n)", "grew from O(1) to O(n) where `n` is negative"),
        ("0", "j", "raised from 0 to 1000"),
        ("4 * i", "i / 2 + 7", "lowered from 4 to 1/2"),
    ];
    let wrong = cases.iter().filter_map(|(before, after, expected)| {
        Some(said(gate.change(before, after)))
            .filter(|it| it != expected)
            .map(|it| format!("{before} to {after}: {it}"))
    });
    assert_eq!(wrong.collect::<Vec<String>>(), [""; 0]);
}

#[test]
fn a_constant_fails_only_past_the_threshold() {
    let mut gate = Gate::on(SOURCE);
    assert!(!gate.change("10 * i", "99 * i").unwrap().fails);
    gate.policy.threshold = Some("10%".parse().unwrap());
    assert!(!gate.change("10 * i", "11 * i").unwrap().fails);
    assert!(gate.change("1000 * i", "1101 * i").unwrap().fails);
    assert!(gate.change("0", "1").unwrap().fails);
    gate.policy.allow = vec!["f".to_owned()];
    assert!(!gate.change("i", "i^2").unwrap().fails);
    assert!(["-1", "nan", "inf", "much", ""].iter().all(|text| text.parse::<Threshold>().is_err()));
}

#[test]
fn a_new_name_neither_fails_nor_hides_a_regression() {
    let gate = Gate::on(SOURCE);
    for (parameters, before) in [
        (json!(["a", "b", "t", "n", "i", "k", "j"]), "len(a)^2 + len(b)"),
        (json!(["ys", "xs", "t", "n", "i", "k", "j"]), "len(xs)^2 + len(ys)"),
        (json!(["ys", "xs", "t", "n", "i", "k", "j"]), "len(ys)^2 + len(xs)"),
        (json!(["b", "a"]), "len(a)^2 + len(b)"),
        (json!(PARAMETERS), "length(xs)^2 + length(ys)"),
        (Value::Null, "len(b) + len(a)^2"),
    ] {
        assert_eq!(said(gate.renamed(parameters.clone(), before, "len(xs)^2 + len(ys)")), "same", "{before}");
        assert!(gate.renamed(parameters, before, "len(xs)^2 + len(ys)^2").unwrap().fails, "{before}");
    }
    // Two that are renamed at once may have traded places. One that keeps its name has not.
    assert_eq!(said(gate.renamed(json!(["a", "b", "t", "n", "i", "k", "j"]), "len(a)", "len(ys)")), "same");
    assert!(gate.renamed(json!(["a", "ys", "t", "n", "i", "k", "j"]), "len(a)", "len(ys)").unwrap().fails);
}

/// The oracle evaluates both bounds at huge sizes: a class is higher where their ratio keeps rising. Each size stays
/// small, or grows at a pace of its own.
#[test]
fn the_verdict_on_classes_agrees_with_evaluation() {
    const FACTORS: [&str; 6] = ["len(xs)", "len(ys)", "max(0, n)", "log2(len(xs))", "max(len(xs), len(ys))", "3"];
    let (gate, mut rng) = (Gate::on(SOURCE), Rng::with_seed(5));
    let mut draw = || {
        let mut product = || format!("{} * {}", FACTORS[rng.usize(..6)], FACTORS[rng.usize(..6)]);
        format!("{} + {} + {}", product(), product(), product())
    };
    let [near, far] = [100, 1_000].map(|bits: i64| {
        let huge = |times: i64| Int::from(2).power(&(times * bits).into(), 9_000).unwrap();
        [Int::ZERO, Int::from(2), bits.into(), (bits * bits).into(), huge(1), huge(2), huge(3)]
    });
    let mut higher = 0;
    for (before, after) in (0..150).map(|_| (draw(), draw())) {
        let bounds = [&before, &after].map(|text| bound::parse(text, gate.workspace.project()).unwrap());
        let ratio = |family: usize, paces: &[Int]| {
            let [before, after] = bounds.each_ref().map(|bound| {
                let size = |variable: u32| {
                    let parameter = &*bound.measures[variable as usize].parameter;
                    let position = ["xs", "ys", "n"].iter().position(|it| *it == parameter)?;
                    Some(paces[family / paces.len().pow(position as u32) % paces.len()].clone())
                };
                bound.term.plus(1).evaluate(&size).unwrap()
            });
            &after / &before
        };
        let rises = (0..near.len().pow(3)).any(|family| ratio(family, &far) > &ratio(family, &near) * &3.into());
        let kind = gate.change(&before, &after).map(|change| change.kind);
        assert_eq!(kind == Some(Kind::HigherClass), rises, "{before} to {after}");
        higher += usize::from(rises);
    }
    assert!((20..130).contains(&higher), "{higher}");
}

#[test]
fn a_regression_is_traced_to_the_edit() {
    let gate = Gate::on(
        "def outer(n: int) -> int { return harmless(n) + middle(n) }
         def middle(n: int) -> int { return leaf(n) + middle(n) }
         def consumer(n: int) -> int { return harmless(producer(n)) }
         def alone(n: int) -> int { return n }
         def leaf(n: int) -> int { return n }
         def harmless(n: int) -> int { return n }
         def producer(n: int) -> int { return n }",
    );
    let mut now = gate.workspace.functions();
    now.iter_mut().for_each(|function| function.cost.upper = Some("n".to_owned()));
    let mut saved = serde_json::to_value(&now).unwrap();
    now[..5].iter_mut().for_each(|function| function.cost.upper = Some("n^2".to_owned()));
    (4..7).for_each(|edited| saved[edited]["digest"] = json!("other"));
    saved[6]["result"] = json!([{ "measure": "result", "lower": "0", "upper": "1" }]);
    let causes = |saved: &Value| -> Vec<String> {
        let changes = gate.changes(saved.clone(), &now).into_iter();
        changes.map(|change| change.cause.map(|cause| cause.message).unwrap_or_default()).collect()
    };
    assert_eq!(
        causes(&saved),
        [
            "it was not edited, but it calls `leaf` through `middle`, and `leaf` was edited",
            "it was not edited, but it calls `leaf`, and `leaf` was edited",
            "it was not edited, but it calls `producer`, and `producer` was edited",
            "neither it nor a callee was edited, so a type, a metric or the analyser has changed",
            "it was edited",
        ]
    );
    (0..7).for_each(|function| saved[function]["digest"] = Value::Null);
    assert_eq!(causes(&saved)[0], "it calls `leaf` through `middle`, and the bounds of `leaf` changed");
}

#[test]
fn text_that_is_no_bound_is_refused_quickly() {
    let gate = Gate::on(SOURCE);
    let product: Vec<String> = (0..60).map(|factor| format!("(a{factor} + b{factor})")).collect();
    let squares = format!("{}n + i + len(xs){}", "(".repeat(40), ")^2".repeat(40));
    for text in ["", "len(", "n < 1", "true", "len(tail(xs))", "max(n)  + 1 +", &product.join(" * ")] {
        assert!(bound::parse(text, gate.workspace.project()).is_err(), "{text}");
    }
    for text in ["9^9^9^9", "n / 0", "n^n^n", "n % i", "2^(n * 99999999)", "log2(log2(n))", &squares] {
        assert_eq!(gate.change(text, "2^(2^(2^(2^n))) + 2^(2^i)").map(|change| change.function).as_deref(), Some("f"));
        assert_eq!(said(gate.change(text, &format!("{text} + 0"))), "same");
    }
}

#[test]
fn functions_left_unread_long_past_the_deadline_get_one_warning_and_fail_the_check() {
    let started = Some(Instant::now() - Duration::from_secs(5));
    let mut workspace =
        Workspace::open(Options { timeout: Some(Duration::ZERO), started, ..Options::default() }).unwrap();
    workspace.set_file("a.imp", "def f() -> int ensures cost < 0 { return 0 } def g() -> int { return f() }");
    let changes = workspace.changes().unwrap();
    assert!(
        changes.functions.iter().all(|function| workspace.handle().bound(&function.name).unwrap_err().is_timeout())
    );
    assert_eq!((changes.functions.len(), changes.stats.compiled, changes.diagnostics.len()), (2, 0, 1));
    assert!(Review { diagnostics: &changes.diagnostics, claims: &[], changes: None }.has_findings());
}
