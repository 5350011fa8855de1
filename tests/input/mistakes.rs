//! The mistakes of a first day each get a message that says what to do.

use crate::common::{Scratch, expect};

const MAIN: &str = "def down(n: int) -> int { while n > 0 { n = n - 1 } return 0 }\n";

#[test]
fn a_gate_on_an_empty_project_does_not_pass() {
    let project = Scratch::new(&[("src/a.imp", MAIN), ("other/notes.txt", "")]);
    project.write("old.json", project.impadt("analyze src --format json").text());
    expect(&project.impadt("check other --baseline old.json"), 2, &["the project is empty; check the paths"]);
    expect(&project.impadt("check src --baseline old.json --allow dwon"), 0, &["did you mean `down`?"]);
}

#[test]
fn a_query_that_is_unlikely_to_be_meant_gets_a_note() {
    let project = Scratch::new(&[("a.imp", MAIN)]);
    expect(&project.impadt("query --goal calls(down,F)"), 0, &["`down` is a variable here"]);
    expect(&project.impadt("query --rules hot_calls --goal hot_call"), 0, &["start from `main`"]);
    expect(&project.impadt("query --rules hot_call --goal hot_call"), 2, &["the stock query `hot_calls`"]);
    expect(&project.impadt("query --goal hot_call"), 2, &["`--rules hot_calls` defines it"]);
}

#[test]
fn each_habit_from_rust_gets_one_error_with_a_hint() {
    let in_body = [
        ("n += 1", "`n = n + 1`"),
        ("for i in 0..n { }", "the one loop is `while`"),
        ("loop { }", "`while true`"),
        ("while n > 0 { break }", "there is no `break`"),
        ("while n > 0 { continue; }", "there is no `continue`"),
        ("tick(length(n))", "`metric`"),
        ("let mut k = 0", "leave out `mut`"),
        ("let k: bool = 1", "type Bool"),
        ("let k: usize = 1", "the one integer type"),
        ("let k: Vec<int> = 1", "no parameters"),
        ("tick(1_000)", "`1000`"),
        ("tick(max(1_000, n))", "`1000`"),
        ("tick(5u32)", "no suffix"),
        ("tick(0xff)", "decimal"),
        ("tick(2n)", "`2 * n`"),
        ("tick(xs.len())", "`len(xs)`"),
        ("tick(n as int)", "no casts"),
        ("if n > 0 && n < 9 { }", "`and`"),
        ("if n > 0 || n < 9 { }", "`or`"),
        ("if n > 0 { n + 1 }", "only by `return`"),
        ("if n > 0 { return; }", "takes a value"),
        ("let k = if n > 0 { 1 } else { 0 }", "are statements"),
        ("let k = List::Nil", "named alone"),
        ("let k = &xs", "no references"),
        ("panic!()", "no macros"),
        ("match xs { Nil => return 0, Cons(_, r) => return 1 }", "`|` between arms"),
        ("match xs { Nil => { return 0 }, Cons(_, r) => { return 1 } }", "`|` between arms"),
        ("match xs { Nil => n = 0\n Cons(_, r) => n = 1 }", "`|` between arms"),
        ("match xs { Nil => 0 | _ => 1 }", "only by `return`"),
    ];
    let items = [
        ("fn g() -> int { return 0 }", "`def`"),
        ("enum T { A, B }", "type List"),
        ("type T = { A, B }", "between constructors"),
        ("def g() { }", "`-> int`"),
        ("def g(n: int) -> int ensures cost <= O(n log n) { return 0 }", "`O(n * log2(n))`"),
        ("def g(n: int) -> int ensures cost = O(n) { return 0 }", "`ensures cost <= O(…)`"),
        ("def g(xs: List) -> int ensures cost <= O(n^2) { return 0 }", "`O(size(xs))`"),
        ("def g(xs: List) -> int ensures cost <= O(xs) { return 0 }", "`O(size(xs))`"),
    ];
    let function = |(body, hint)| (format!("def f(n: int, xs: List) -> int {{ {body} return 0 }}"), hint);
    for (text, hint) in in_body.map(function).into_iter().chain(items.map(|(text, hint)| (text.to_owned(), hint))) {
        let project = Scratch::new(&[("a.imp", &format!("type List = {{ Nil | Cons(int, List) }}\n{text}"))]);
        let found = project.impadt("analyze --format json").json()["diagnostics"].clone();
        assert!(found[0]["hint"].as_str().is_some_and(|it| it.contains(hint)) && found[1].is_null(), "{text}: {found}");
    }
}

#[test]
fn format_is_an_option_of_explain_emit_and_report_too() {
    let project = Scratch::new(&[("a.imp", MAIN)]);
    let explained = project.impadt("explain --function down --format json").json();
    assert_eq!(explained["function"]["cost"]["upper"], "max(0, n)");
    assert!(explained["proof"].as_str().unwrap().contains("By induction"));
    assert_eq!(project.impadt("emit --to relations --format json").text(), project.impadt("emit --to json").text());
    expect(&project.impadt("report --format html"), 0, &["Cost report"]);
}
