//! Translated functions, written as `front/flat.rs` describes.

use super::*;

fn analysed(source: &str) -> Workspace {
    let mut workspace = Workspace::open(Options::default()).unwrap();
    workspace.set_file("a.flat", source);
    assert_eq!(workspace.changes().unwrap().diagnostics, []);
    workspace
}

/// Each function's growth, or why it has none.
fn outcomes(source: &str) -> Vec<String> {
    analysed(source).functions().into_iter().filter_map(|it| it.cost.growth.or(it.cost.reason)).collect()
}

const SEARCH: &str = "
def Grid__find(self__rows: len, self__rows_2: maxlen, unused: num) -> flag_nat {
  let found: flag = 0  let at: nat = 0  let i: nat = 0  let sum = 0
  while true {
    if i >= self__rows { found = 0  at = 0  assume(break) }
    let row = (top: len)  assume(row <= self__rows_2)
    i = i + 1  sum = sum + unused
    if top > 0 { assume(continue) }
    tick(row)
    if top > 0 { found = 1  at = i  assume(break) }
  }
  return tuple(found, at)
}";

#[test]
fn a_loop_takes_only_what_it_needs_and_has_only_an_upper_cost() {
    let workspace = analysed(SEARCH);
    let the_loop = &workspace.operator(&"Grid::find".into()).unwrap().procedures[1];
    let labels = [&the_loop.inputs, &the_loop.outputs].map(|all| Vec::from_iter(all.iter().map(|size| size.label())));
    assert_eq!(labels, [vec!["len(self.rows)", "maxlen(self.rows)", "i"], vec!["found'", "at'"]]);
    let FunctionReport { cost, ends, parameters, .. } = workspace.functions().remove(0);
    assert_eq!(cost.growth.unwrap(), "O(len(self.rows) * maxlen(self.rows))");
    assert_eq!((cost.lower, ends, parameters), (None, false, vec!["self".to_owned(), "unused".to_owned()]));
    assert_eq!((cost.because[1].line, &*cost.because[1].text), (9, "`Grid::find` calls `Vec::remove`"));
}

#[test]
fn results_and_jumps_carry_sizes() {
    let caller = "
        def f(rows: len, widest: nat) -> unit { let r = Grid__find(rows, 0, 0)  tick(part1(r) * widest)  return tuple() }
        def g(n: nat, m: nat) -> unit {
          let k: nat = n
          if true { if n < m { assume(leave) }  k = m }
          tick(k)  return tuple() }
        def max(n: num) -> nat { tick(n * n)  return 0 }";
    assert_eq!(outcomes(&(SEARCH.to_owned() + caller))[1..], ["O(len(rows) * widest + len(rows))", "O(m)", "O(n^2)"]);
}

#[test]
fn reasons_speak_of_the_source() {
    let source = "
        def a(n: hiddenlen) -> unit { tick(n)  return tuple() }
        def b() -> unit { let _7 = (top: nat)  tick(_7)  return tuple() }
        def c() -> unit { while true { }  return tuple() }
        def d() -> unit { assume(unknown)  return tuple() }";
    let expected = [
        "its cost depends on a part of the inputs that no size names",
        "the cost of an operation depends on a number that the analysis does not follow",
        "nothing was found that limits the rounds of the loop",
        "it calls through a pointer",
    ];
    assert_eq!(outcomes(source), expected);
}

#[test]
fn a_claim_is_proved_or_unknown() {
    let workspace = analysed(
        "def f(v: len) -> len_flag ensures cost <= O(v) ensures part0(result) > v ensures cost >= v ensures cost < v
         { tick(v)  return tuple(v + 1, 0) }
         def g() -> nat ensures result >= 0 {
           assume(unknown)  return tuple(top) }",
    );
    let verdicts: Vec<Verdict> = workspace.claims().iter().map(|claim| claim.verdict).collect();
    assert_eq!(verdicts, [Verdict::Proved, Verdict::Proved, Verdict::Unknown, Verdict::Unknown, Verdict::Unknown]);
    assert_eq!(workspace.functions()[1].reason_line, Some(4));
}

#[test]
fn a_hidden_copy_is_told_of_as_its_original() {
    let original = "def sum(v: len) -> unit { return tuple() }";
    let mut workspace = analysed(&format!(
        "{original} def sum_copy(v: len) -> unit ensures cost <= v {{ tick(v)  return tuple() }}
         def f(v: len) -> unit {{ return sum_copy(v) }}"
    ));
    let [_, caller] = &workspace.functions()[..] else { panic!("the copy is listed") };
    assert_eq!((&caller.calls, workspace.claims()), (&vec!["sum".to_owned()], Vec::new()));
    assert_eq!(caller.cost.because[1].text, "`sum` calls `Vec::remove`");
    workspace.set_file("a.flat", original);
    assert_eq!(workspace.changes().unwrap().removed, ["f"]);
}
