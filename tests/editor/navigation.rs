//! Definitions, references and symbols.

use serde_json::{Value, json};

use crate::client::{Editor, list, string};
use crate::samples::lists;

const SHADOWS: &str = "def List(x: int, xs: List) -> int ensures result >= x - x {
  let x = (x) + 1;
  if 0 < x < (len(xs)) { x = List(x, Nil) }
  return x
}
";

/// Each place as `file:line:column text`, from 1.
fn places(editor: &Editor, found: &Value) -> Vec<String> {
    let place = |location: &Value| {
        let (name, start) = (string(&location["uri"]).replace(&editor.uri(""), ""), &location["range"]["start"]);
        let [line, column] = ["line", "character"].map(|part| start[part].as_u64().unwrap() + 1);
        format!("{name}:{line}:{column} {}", &editor.text(&name)[editor.span(&name, &location["range"])])
    };
    if found.is_object() { vec![place(found)] } else { list(found).iter().map(place).collect() }
}

#[test]
fn a_name_leads_to_its_own_definition() {
    let project = lists();
    let mut editor = Editor::start(&project.path(""));
    editor.open("s.imp", SHADOWS);
    for (at, expected) in [
        ("List) ->", "lists.imp:1:6 List"),
        ("List(x, Nil", "s.imp:1:5 List"),
        ("Nil", "lists.imp:1:15 Nil"),
        ("len", "lists.imp:2:8 len"),
        ("x) + 1", "s.imp:1:10 x"),
        ("x - x", "s.imp:1:10 x"),
        ("x = List", "s.imp:2:7 x"),
        ("result", ""),
        ("int,", ""),
        ("return", ""),
    ] {
        let found = editor.ask_at("s.imp", "definition", at);
        assert_eq!(places(&editor, &found).concat(), expected, "{at}");
    }
}

#[test]
fn references_respect_scopes_and_reach_files_that_are_not_open() {
    let project = lists();
    let mut editor = Editor::start(&project.path(""));
    editor.open("s.imp", SHADOWS);
    let found = editor.ask_at("s.imp", "references", "x = List");
    assert_eq!(places(&editor, &found), ["2:7", "3:10", "3:26", "3:35", "4:10"].map(|at| format!("s.imp:{at} x")));
    let found = editor.ask_at("s.imp", "references", "List) ->");
    assert_eq!(places(&editor, &found).len(), 10);
    let params = json!({"position": {"line": 0, "character": 8}, "context": {"includeDeclaration": false}});
    let found = editor.ask_of("tidy.imp", "references", params);
    assert_eq!(places(&editor, &found), ["main.imp:1:37 tidy", "tidy.imp:2:66 tidy"]);
}

#[test]
fn symbols_are_nested_or_flat_and_survive_an_error() {
    let project = lists();
    let nests = json!({"textDocument": {"documentSymbol": {"hierarchicalDocumentSymbolSupport": true}}});
    let (mut flat, mut nested) = (Editor::start(&project.path("")), Editor::with(&project.path(""), &[], nests));
    let names = |symbols: &Value| Vec::from_iter(list(symbols).iter().map(|symbol| string(&symbol["name"])));
    assert_eq!(names(&flat.ask_of("lists.imp", "documentSymbol", json!({}))), ["List", "Nil", "Cons", "len", "copy"]);
    nested.open_file("lists.imp");
    nested.replace("lists.imp", "return 0", "return +");
    let symbols = nested.ask_of("lists.imp", "documentSymbol", json!({}));
    assert_eq!([names(&symbols).join(" "), names(&symbols[0]["children"]).join(" ")], ["List len copy", "Nil Cons"]);
    assert_eq!((&symbols[2]["detail"], &symbols[2]["range"]["end"]["line"]), (&json!("(xs: List) -> List"), &json!(4)));
}
