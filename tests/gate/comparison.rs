//! Ordinary edits, from the source to the verdict: the definition of a higher class, renamings, and `max-class`.

use crate::common::{Output, Scratch, expect};
use crate::project::{ENDLESS, QUADRATIC};

const TYPES: &str = "type List = { Nil | Cons(int, List) }
type Tree = { Leaf | Node(Tree, int, Tree) }
metric len(xs: List) -> int { match xs { Nil => return 0 | Cons(_, r) => return 1 + len(r) } }
metric nodes(t: Tree) -> int { match t { Leaf => return 0 | Node(l, _, r) => return 1 + nodes(l) + nodes(r) } }
metric height(t: Tree) -> int { match t { Leaf => return 0 | Node(l, _, r) => return 1 + max(height(l), height(r)) } }
def walk(xs: List) -> int { match xs { Nil => return 0 | Cons(_, r) => return 1 + walk(r) } }
def fork(n: int) -> int { if n <= 0 { return 0 } return fork(n - 1) + fork(n - 1) }
";

fn edited(before: &str, after: &str) -> Output {
    let project = Scratch::new(&[("a.imp", before)]);
    project.save_baseline().write("a.imp", after).impadt("check --baseline baseline.json")
}

fn ticking(parameters: &str, amount: &str) -> String {
    format!("{TYPES} def f({parameters}) -> int {{ tick({amount}) return 0 }}")
}

#[test]
fn mending_an_exponential_walk_is_an_improvement_and_undoing_it_a_regression() {
    let walk = |node: &str| {
        format!("{TYPES} def top_of(t: Tree) -> int {{ match t {{ Leaf => return 0 | Node(l, x, r) => {node} }} }}")
    };
    let twice = walk("if top_of(l) > top_of(r) { return top_of(l) } return max(x, top_of(r))");
    let once = walk("return max(x, top_of(l), top_of(r))");
    expect(&edited(&twice, &once), 0, &["note[improved]: `top_of` fell"]);
    expect(&edited(&once, &twice), 1, &["error[higher-class]: `top_of` grew"]);
}

#[test]
fn a_steeper_exponent_and_a_cross_term_are_regressions() {
    let forking = |depth: &str| format!("{TYPES} def f(n: int) -> int {{ return fork({depth}) }}");
    expect(&edited(&forking("n / 3"), &forking("n / 2")), 1, &["error[higher-class]: `f` grew"]);
    expect(&edited(&forking("n"), &forking("n / 2")), 0, &["note[improved]"]);
    expect(&edited(&forking("n"), &forking("n + 1")), 0, &["0 regressions"]);
    let lists = |amount: &str| ticking("a: List, b: List", amount);
    expect(&edited(&lists("len(a)^4 + len(b)"), &lists("len(a)^4 + len(a) * len(b)")), 1, &["higher-class"]);
    expect(&edited(&lists("len(a)^2 + len(b)^2"), &lists("len(a)^2 + len(a) * len(b) + len(b)^2")), 0, &[]);
    expect(&edited(&lists("len(a) * len(b)"), &lists("len(a) + len(b)")), 0, &["warning[higher-class]", "but grew"]);
}

#[test]
fn parameters_are_matched_by_type_and_use() {
    let before = ticking("a: List, t: Tree, b: List", "len(a)^2 + len(b) + nodes(t)");
    let after = |amount: &str| ticking("root: Tree, short: List, long: List", amount);
    expect(&edited(&before, &after("len(long)^2 + len(short) + nodes(root)")), 0, &["0 regressions"]);
    expect(&edited(&before, &after("len(long) + len(short) + nodes(root)^2")), 1, &["`f` grew"]);
}

#[test]
fn metrics_are_matched_by_definition() {
    let before = ticking("t: Tree", "height(t)");
    let swapped = |text: &str| text.replace("height", "#").replace("nodes", "height").replace('#', "nodes");
    expect(&edited(&before, &before.replace("height", "levels")), 0, &["0 regressions"]);
    expect(&edited(&before, &swapped(&before)), 0, &["0 regressions"]);
    let same_text = swapped(&ticking("t: Tree", "nodes(t)"));
    expect(&edited(&before, &same_text), 1, &["`f` grew"]);
}

#[test]
fn a_helper_that_becomes_private_is_guarded_through_its_callers() {
    let public = format!("{TYPES} def f(a: List) -> int {{ return walk(a) }}");
    let private = public.replace("def walk", "private def walk");
    for (before, after) in [(&public, &private), (&private, &public)] {
        let output = edited(before, after);
        expect(&output, 0, &["0 regressions"]);
        assert_eq!(output.stdout.lines().count(), 1, "{}", output.stdout);
    }
    expect(
        &edited(&public, &private.replace("1 + walk(r)", "walk(r) + walk(r)")),
        1,
        &["`f` grew", "`walk` was edited"],
    );
}

#[test]
fn a_comparison_that_cannot_be_decided_says_so_and_fails() {
    let project = Scratch::new(&[("a.imp", &ticking("a: List", "len(a)^3"))]);
    let saved = r#"{"schema": 1, "cost_model": "calls+ticks",
        "functions": [{"name": "f", "cost": {"upper": "len(a)^3 * (len(a) % log2(len(a)))^len(a)"}}]}"#;
    let output = project.write("baseline.json", saved).impadt("check --baseline baseline.json");
    expect(&output, 1, &["error[undecided]: `f` may have grown"]);
}

#[test]
fn max_class_fails_what_grows_faster_and_spares_what_already_did() {
    let project = Scratch::project("total.imp");
    expect(&project.impadt("check --max-class O(n)"), 0, &["passed"]);
    project.save_baseline().write("total.imp", QUADRATIC).write("impadt.toml", "[gate]\nmax-class = 'O(n log n)'");
    expect(
        &project.impadt("check"),
        1,
        &["error[max-class]: `total` is O(len(xs)^2), past the `max-class` of O(n log n)"],
    );
    expect(&project.impadt("check --max-class O(n^2)"), 0, &["passed"]);
    expect(&project.impadt("check --allow total --allow subtotal --allow invoice"), 0, &["(allowed)"]);
    expect(&project.save_baseline().impadt("check --baseline baseline.json"), 0, &["0 regressions"]);
    project.write("new.imp", "def fresh(xs: List) -> int { return total(xs) }");
    expect(&project.impadt("check --baseline baseline.json"), 1, &["error[max-class]: `fresh`", "1 regression"]);
    expect(&project.write("total.imp", ENDLESS).impadt("check"), 0, &["warning[max-class]: `total` has no bound"]);
    expect(&project.impadt("check --max-class quadratic"), 2, &["expected a class in n"]);
    expect(&project.write("impadt.toml", "gate.max-class = 'O(m)'").impadt("check"), 2, &["impadt.toml:1:"]);
}
