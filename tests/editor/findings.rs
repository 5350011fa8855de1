//! Diagnostics: errors, claims, growth since `HEAD`, and `max-class`.

use serde_json::{Value, json};

use crate::client::{Editor, string};
use crate::common::commit;
use crate::samples::{QUADRATIC, SPIN, TIDY, WORSE, lists};

#[test]
fn an_error_is_published_before_the_hints_and_goes_when_it_is_mended() {
    let project = lists();
    let mut editor = Editor::start(&project.path(""));
    editor.open("tidy.imp", &TIDY.replace("def tidy", "def tidi"));
    editor.hints("tidy.imp");
    assert_eq!(
        editor.diagnostics("main.imp")[0]["message"],
        "there is no function or constructor `tidy`\nhelp: did you mean `tidi`?"
    );
    editor.replace("tidy.imp", "tidi", "tidy");
    editor.hints("tidy.imp");
    assert_eq!([editor.diagnostics("main.imp"), editor.diagnostics("tidy.imp")].concat(), [Value::Null; 0]);
}

#[test]
fn a_claim_that_an_edit_elsewhere_breaks_has_a_counterexample_that_runs() {
    let project = lists();
    project.write("main.imp", "def main(xs: List) -> List ensures cost <= len(xs) + 1 { return tidy(xs) }");
    let mut editor = Editor::start(&project.path(""));
    editor.open_file("tidy.imp");
    editor.replace("tidy.imp", WORSE[0], WORSE[1]);
    let found = editor.await_codes("main.imp", &["claim-refuted"]).remove(0);
    assert_eq!(&editor.text("main.imp")[editor.span("main.imp", &found["range"])], "cost <= len(xs) + 1");
    editor.save("tidy.imp");
    let call = string(&project.impadt("check --format json").json()["claims"][0]["counterexample"]);
    assert!(string(&found["message"]).contains(&format!("counterexample: `{call}`")), "{found}");
    editor.replace("tidy.imp", WORSE[1], WORSE[0]);
    editor.await_codes("main.imp", &[]);
}

#[test]
fn growth_since_head_is_a_warning_until_it_is_committed() {
    let project = lists();
    commit(&project);
    let mut editor = Editor::start(&project.path(""));
    editor.open_file("tidy.imp");
    editor.replace("tidy.imp", WORSE[0], WORSE[1]);
    let found = editor.await_codes("main.imp", &["higher-class"]).remove(0);
    assert!(string(&found["message"]).starts_with(&format!("`main` grew from O(len(xs)) to {QUADRATIC}")), "{found}");
    assert_eq!((&found["severity"], editor.span("main.imp", &found["range"])), (&json!(2), 4..8));
    assert_eq!(found["relatedInformation"][1]["location"]["uri"], editor.uri("tidy.imp"));

    editor.edit("tidy.imp", &[(0..0, "\n\n")]);
    while editor.diagnostics("main.imp")[0]["relatedInformation"][1]["location"]["range"]["start"]["line"] != 3 {
        editor.receive();
    }

    editor.replace("tidy.imp", WORSE[1], "tidy(xs)");
    editor.await_codes("main.imp", &["lost-bound"]);
    editor.replace("tidy.imp", "tidy(xs)", "tidy(");
    editor.await_codes("tidy.imp", &["syntax"]);
    editor.await_codes("main.imp", &[]);
    editor.replace("tidy.imp", "x, tidy(", &format!("x, {}", WORSE[1]));
    editor.await_codes("tidy.imp", &["higher-class"]);
    editor.save("tidy.imp");
    commit(&project);
    editor.await_codes("tidy.imp", &[]);
    editor.replace("tidy.imp", WORSE[1], "copy(tidy(xs))");
    editor.await_codes("tidy.imp", &["lost-bound"]);
}

#[test]
fn max_class_follows_the_configuration() {
    let project = lists();
    project.write("tidy.imp", TIDY.replace(WORSE[0], WORSE[1]) + SPIN);
    project.write("impadt.toml", "[gate]\nmax-clas = 'O(n)'\n");
    let mut editor = Editor::start(&project.path(""));
    assert!(string(&editor.await_codes("impadt.toml", &["configuration"])[0]["message"]).contains("`max-class`?"));
    assert_eq!(editor.hints("tidy.imp"), [Value::Null; 0]);
    project.write("impadt.toml", "[gate]\nmax-class = 'O(n)'\n");
    assert_eq!(editor.await_codes("tidy.imp", &["max-class"])[0]["severity"], 2);
    editor.await_codes("impadt.toml", &[]);
    commit(&project);
    // The gate spares it now.
    while editor.await_codes("tidy.imp", &["max-class"])[0]["severity"] != 3 {
        editor.receive();
    }
    project.write("impadt.toml", "cost = 'ticks'\n");
    editor.await_labels("main.imp", &["O(1)"]);
    editor.await_codes("tidy.imp", &[]);
}
