//! `query` and `emit --to facts` on a small project.

use serde_json::{Value, json};

use crate::common::{LISTS, Scratch};

const PROGRAM: &str = "def main(xs: List) -> List { return copies(copy(xs)) }
def copies(xs: List) -> List {
  match xs { Nil => return Nil | Cons(x, rest) => return Cons(x, copy(copies(rest))) }
}
def even(n: int) -> int { if n <= 0 { return 1 } return odd(n - 1) }
def odd(n: int) -> int { while n > 5 { n = n - 2 } if n <= 0 { return 0 } return even(n - 1) }
type Unused = { Nothing }
";

fn project() -> Scratch {
    Scratch::new(&[("lists.imp", LISTS), ("main.imp", PROGRAM)])
}

#[test]
fn relations_of_the_source_and_the_operator() {
    let project = project();
    for (goal, rows) in [
        ("function", "copies, copy, even, main, odd"),
        ("calls('main', F)", "copies, copy"),
        ("position('copy', File, Line, Column)", "lists.imp 3 5"),
        ("parameter('odd', I, Name, Type), returns('copy', Result)", "1 n int List"),
        ("call_site('copies', F, Line, Column)", "copies 3 71, copy 3 66"),
        ("constructs('copy', C, Line, _), matches('copy', C, Line, _)", "Cons 4, Nil 4"),
        ("type(T), constructor(C, T), !field(C, _, _)", "List Nil, Unused Nothing"),
        ("metric('List', M, Origin), feasible('List', Condition)", "len declared len(x) >= 0"),
        ("constructor_relation(C, 'len', Size)", "Cons len(x2) + 1, Nil 0"),
        ("deconstructor_relation('Cons', Condition)", "len(x) = len(x2) + 1, len(x2) >= 0"),
        ("procedure('odd', P, 'loop', Line)", "odd#loop1 6"),
        ("clause('copy', N, _), Calls = count : clause_call('copy', N, _, _, _)", "1 0, 2 1"),
        ("guard('even', N, 'source', G), clause_result('even', N, M, '1')", "1 n <= 0 result"),
        ("recursive_group(F, 'even')", "even, odd"),
    ] {
        assert_eq!(project.ask(goal, &[]), rows, "{goal}");
    }
}

#[test]
fn a_source_error_is_a_row_and_an_exit_status() {
    let project = Scratch::new(&[("a.imp", "def f() -> int { return g() }")]);
    let (status, rows, errors) = project.run(&["query", "--format=tsv", "--goal=diagnostic(F, L, C, S, Code, _)"]);
    assert_eq!((status, rows.as_str()), (2, "a.imp\t1\t25\terror\tunknown-name\n"));
    assert!(errors.contains("a.imp:1:25"), "{errors}");
}

#[test]
fn the_three_formats() {
    let project = Scratch::new(&[("r.dl", r#"p("a\tb \"c\"", 5). p("é", 100)."#)]);
    let printed = |goal, format| project.run(&["query", "--rules", "r.dl", "--goal", goal, "--format", format]).1;
    assert_eq!(printed("p(S, N)", "tsv"), "a\\tb \"c\"\t5\né\t100\n");
    assert_eq!(
        printed("p(S, N)", "table"),
        "S           N\n--------  ---\na\\tb \"c\"    5\né         100\n(2 rows)\n"
    );
    assert_eq!((printed("p(_, 5)", "table").as_str(), printed("p(_, 6)", "table").as_str()), ("yes\n", "no\n"));
    let answers: Value = serde_json::from_str(&printed("p(S, N)", "json")).unwrap();
    assert_eq!(answers, json!({"schema": 1, "columns": ["S", "N"], "rows": [["a\tb \"c\"", 5], ["é", 100]]}));
}

#[test]
fn rules_and_facts_in_any_encoding() {
    let project = project();
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>();
    project.write("r.dl", utf16("\u{feff}.input owner\r\nowns(Team, G) :- owner(F, Team), calls(F, G).\r\n"));
    project.write("my facts/owner.facts", b"even\tgr\xfcn\r\n");
    assert_eq!(project.ask("owns", &["--rules", "r.dl", "--rules", "./r.dl", "--facts", "my facts"]), "grün odd");
    let (.., notes) = project.run(&["query", "--goal", "owns", "--rules", "r.dl", "--facts", "my facts"]);
    assert_eq!(notes, "note: my facts/owner.facts:1 is not UTF-8, and was read as Windows-1252\n");
    let (status, rows, errors) = project.run(&["query", "--goal", "owns", "--rules", "r.dl"]);
    assert!(
        status == 2 && rows.is_empty() && errors.contains("r.dl:1:8") && errors.contains("owner.facts"),
        "{errors}"
    );
}

#[test]
fn a_mistake_is_located_and_a_long_query_times_out() {
    let project = project();
    let (status, _, errors) = project.run(&["query", "--goal", "function(F), call(F, _)"]);
    assert!(status == 2 && errors.contains("--goal:1:14") && errors.contains("did you mean `calls`?"), "{errors}");
    project.write("r.dl", "n(0). n(X + 1) :- n(X), X < 3000.");
    let goal = "n(X), n(Y), n(Z), X + Y + Z < 0";
    let (status, rows, errors) = project.run(&["query", "--rules", "r.dl", "--goal", goal, "--timeout", "1"]);
    assert!(status == 2 && rows.is_empty() && errors.contains("--timeout"), "{errors}");
}

#[test]
fn stock_queries() {
    let project = project();
    assert_eq!(project.ask("recursive", &["--rules", "reach"]), "copies, copy, even, odd");
    assert_eq!(project.ask("impact", &["--rules", "reach"]), "copies 1, copy 2, even 1, main 0, odd 1");
    assert_eq!(
        project.ask("uncalled(F, File, Line), unbuilt(C, _)", &["--rules", "unused"]),
        "main main.imp 1 Nothing"
    );
}

#[test]
fn every_listed_relation_is_documented_and_survives_export() {
    let project = project();
    let listed: Value = serde_json::from_str(&project.run(&["query", "--list", "--format", "json"]).1).unwrap();
    let manual = include_str!("../../docs/reference/queries.md");
    assert_eq!(project.run(&["emit", "--to", "facts", "--output", "out"]).0, 0);
    project.write("out/all.dl", project.run(&["emit", "--to", "facts"]).1);
    for relation in listed["relations"].as_array().unwrap() {
        let name = relation["name"].as_str().unwrap();
        assert!(manual.contains(&format!("`{name}(")), "docs/reference/queries.md lacks {name}");
        let direct = project.ask(name, &[]);
        assert_eq!(project.ask(name, &["out", "--rules", "out/declarations.dl", "--facts", "out"]), direct, "{name}");
        assert_eq!(project.ask(name, &["out", "--rules", "out/all.dl"]), direct, "{name}");
    }
}

#[test]
fn exported_facts_read_back_as_the_same_text() {
    let project = Scratch::empty();
    for (at, name) in ["a\tb", "a\\tb", "\"a\"", " a\nb\u{1b}"].iter().enumerate() {
        project.write(&format!("{name}.imp"), format!("def f{at}() -> int {{ return 0 }}"));
    }
    assert_eq!(project.run(&["emit", "--to", "facts", "--output", "out"]).0, 0);
    project.write("out/all.dl", project.run(&["emit", "--to", "facts"]).1);
    let direct = project.ask("position", &[]);
    assert_eq!(project.ask("position", &["out", "--rules", "out/declarations.dl", "--facts", "out"]), direct);
    assert_eq!(project.ask("position", &["out", "--rules", "out/all.dl"]), direct);
}
