//! Hints, lenses and hover in ImpADT, while the text is typed and while a function is slow.

use serde_json::{Value, json};

use crate::client::{Editor, list, string};
use crate::common::Scratch;
use crate::samples::{LINEAR, QUADRATIC, SPIN, TIDY, WORSE, lists};

#[test]
fn hints_and_lenses_follow_the_unsaved_text() {
    let project = lists();
    let mut editor = Editor::start(&project.path(""));
    editor.open("tidy.imp", &format!("{TIDY}{SPIN}"));
    assert_eq!(editor.labels("tidy.imp"), [LINEAR, "no bound"]);
    editor.replace("tidy.imp", WORSE[0], WORSE[1]);
    assert_eq!(editor.labels("main.imp"), [QUADRATIC]);
    let lenses = list(&editor.ask_of("tidy.imp", "codeLens", json!({})));
    let shown = |lens: &Value| (string(&lens["command"]["title"]), editor.span("tidy.imp", &lens["range"]));
    assert_eq!(lenses.iter().map(shown).next(), Some((QUADRATIC.to_owned(), 4..8)));
    let range = json!({"start": {"line": 2, "character": 0}, "end": {"line": 4, "character": 0}});
    assert_eq!(list(&editor.ask_of("tidy.imp", "inlayHint", json!({"range": range}))).len(), 1);
    editor.close("tidy.imp");
    assert_eq!(editor.labels("main.imp"), [LINEAR]);
}

#[test]
fn hover_has_what_analyze_prints_of_a_function_or_a_callee() {
    let project = lists();
    let markdown = json!({"textDocument": {"hover": {"contentFormat": ["markdown"]}}});
    let (mut plain, mut rich) = (Editor::start(&project.path("")), Editor::with(&project.path(""), &[], markdown));
    let (own, printed) = (plain.hover("tidy.imp", "tidy(xs"), project.impadt("analyze").text());
    assert!(own.contains("because `tidy` calls itself  [tidy.imp:2]") && printed.ends_with(&own), "{own}");
    assert_eq!(plain.hover("main.imp", "tidy("), own);
    assert_eq!(rich.hover("main.imp", "tidy("), format!("```text\n{own}```"));
    assert_eq!([plain.hover("main.imp", "xs) }"), plain.hover("tidy.imp", "Cons")], ["", ""]);
    rich.open("```.imp", SPIN);
    assert!(rich.hover("```.imp", "spin").starts_with("````text\nspin(n): no bound  [```.imp:1]\n  why: "));
}

#[test]
fn positions_are_right_in_each_encoding_with_any_line_ending() {
    let project = Scratch::new(&[("a dir/ä #1.imp", "\u{feff}/* 😀 */ def größe() -> int { return 1 }\r\n")]);
    for encoding in ["utf-8", "utf-16"] {
        let capabilities = json!({"general": {"positionEncodings": ["other", encoding]}});
        let (mut editor, name) = (Editor::with(&project.path("a dir"), &[], capabilities), "new file.imp");
        editor.open(name, "// 😀\r\n/* ≤😀 */ def f(n: int) -> int { return /* 😀 */ größe() + m }\r\n");
        let position = editor.hints(name)[0]["position"].clone();
        assert!(editor.text(name)[..editor.offset(name, &position)].ends_with("-> int"));
        let error = editor.await_codes(name, &["unknown-name"]).remove(0);
        assert_eq!(&editor.text(name)[editor.span(name, &error["range"])], "m");
        let found = editor.ask_at(name, "definition", "größe");
        assert_eq!(found["uri"], editor.uri("ä #1.imp"));
        assert_eq!(found["range"]["start"]["character"], if encoding == "utf-8" { 15 } else { 13 });
        editor.replace(name, "+ m", "+ n");
        editor.await_codes(name, &[]);
        editor.open("old.imp", "// a comment\rdef g() -> int { return 0 }\r");
        assert_eq!(editor.hints("old.imp")[0]["position"], json!({"line": 1, "character": 14}));
    }
}

/// Each function has a search that takes all the work that it may. Together they take minutes.
fn slow_functions() -> String {
    let slow = |number: usize| {
        format!(
            "def slow{number}(a: int, b: int, c: int, d: int, e: int) -> int {{
               while a + b > c * d {{
                 while c < e * a {{ if top > 0 {{ c = c + b; d = d - e }} else {{ e = e - c; b = b + {number} }} tick(a * b) }}
                 while d > b {{ if d % 2 = 0 {{ d = d / 2; a = a + e }} else {{ d = 3 * d + 1; b = b - a }} }}
                 a = a - d
               }}
               return a
             }}\n"
        )
    };
    (1..400).map(slow).collect()
}

#[test]
fn slow_work_holds_up_no_error_and_no_other_answer_and_an_edit_cancels_it() {
    let project = lists();
    let capabilities =
        json!({"workspace": {"inlayHint": {"refreshSupport": true}}, "window": {"workDoneProgress": true}});
    let mut editor = Editor::with(&project.path(""), &["--workers", "1"], capabilities);
    editor.await_labels("main.imp", &[LINEAR]);
    let caller = "def caller() -> int ensures cost <= 1 { return slow399(1, 2, 3, 4, 5) }\n";
    editor.open("slow.imp", &format!("{caller}def bad() -> int {{ return Nil }}\n{}", slow_functions()));
    editor.await_codes("slow.imp", &["type-mismatch"]);
    assert_eq!(editor.labels("slow.imp")[0], "analysing…");
    assert_eq!(editor.hover("slow.imp", "caller"), "caller is still being analysed\n");
    assert_eq!(editor.ask_at("slow.imp", "codeAction", "caller"), json!([]));
    assert_eq!(editor.ask_at("slow.imp", "definition", "slow399")["uri"], editor.uri("slow.imp"));
    editor.open_file("tidy.imp");
    editor.replace("tidy.imp", WORSE[0], WORSE[1]);
    editor.await_labels("main.imp", &[QUADRATIC]);
    assert_eq!(editor.labels("slow.imp")[0], "analysing…");

    editor.edit("slow.imp", &[(0..editor.text("slow.imp").len(), SPIN)]);
    editor.next(|message| message["method"] == "workspace/inlayHint/refresh");
    editor.await_labels("slow.imp", &["no bound"]);
    let steps = editor.received.iter().filter(|message| message["method"] == "$/progress");
    assert_eq!(steps.map(|step| string(&step["params"]["value"]["kind"])).next_back().unwrap(), "end");
}

#[test]
fn a_waiting_request_ends_with_a_cancellation_or_an_edit() {
    let project = lists();
    let mut editor = Editor::start(&project.path(""));
    editor.open("slow.imp", &slow_functions());
    let [cancelled, outdated] = [(); 2].map(|()| editor.request_hints("slow.imp"));
    editor.notify("$/cancelRequest", json!({"id": cancelled}));
    assert_eq!(editor.response(&cancelled)["error"]["code"], -32800);
    editor.replace("slow.imp", "def", " def");
    assert_eq!(editor.response(&outdated)["error"]["code"], -32801);
}

#[test]
fn what_a_timeout_cuts_short_is_shown_as_such() {
    let project = lists();
    let mut editor = Editor::with(&project.path(""), &["--timeout", "0.3"], json!({}));
    editor.open("slow.imp", &slow_functions());
    editor.await_labels("slow.imp", &["no bound"; 399]);
    assert!(editor.hover("slow.imp", "slow399").contains("why: timed out"));
}
