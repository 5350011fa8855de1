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
fn habits_from_other_languages_get_a_hint() {
    for (body, hint) in [("n += 1", "`n = n + 1`"), ("for i in n { }", "`while`"), ("tick(length(n))", "`metric`")] {
        let project = Scratch::new(&[("a.imp", &format!("def f(n: int) -> int {{ {body} return 0 }}"))]);
        expect(&project.impadt("analyze"), 2, &[hint]);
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
