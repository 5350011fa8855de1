//! The actions that write contracts in ImpADT. `check` must prove what they write.

use serde_json::json;

use crate::client::{Editor, assert_proved, list};
use crate::common::{Scratch, expect, seeds};
use crate::generator::{Program, Recipe};
use crate::samples::{SPIN, TIDY, WORSE, lists};

#[test]
fn the_bound_and_the_growth_become_claims_and_follow_an_edit() {
    let project = lists();
    let mut editor = Editor::start(&project.path(""));
    editor.open("tidy.imp", &TIDY.replace("List {", "List // why\n{").replace('\n', "\r\n"));
    editor.act("tidy.imp", "tidy", "Add `ensures cost <= O(");
    editor.act("tidy.imp", "match", "Add `ensures cost <= len");
    let claimed = "-> List // why\r\n  ensures cost <= O(len(xs))\r\n  ensures cost <= len(xs)\r\n{\r\n";
    assert!(editor.text("tidy.imp").contains(claimed), "{}", editor.text("tidy.imp"));
    assert_eq!(editor.ask_at("tidy.imp", "codeAction", "tidy"), json!([]));

    editor.replace("tidy.imp", WORSE[0], WORSE[1]);
    editor.await_codes("tidy.imp", &["claim-unknown", "claim-refuted"]);
    editor.act("tidy.imp", "cost <= O", "Replace `ensures cost <= O(len(xs))` by");
    editor.act("tidy.imp", "cost <= O", "Replace `ensures cost <= len(xs)` by");
    editor.await_codes("tidy.imp", &[]);
    editor.save("tidy.imp");
    expect(&project.impadt("check"), 0, &["2 of 2 claims proved"]);
}

#[test]
fn a_suggested_requires_gives_a_bound() {
    let project = Scratch::empty();
    let mut editor = Editor::start(&project.path(""));
    editor.open(
        "spin.imp",
        &SPIN.replace("int {", "int ensures result = 0 {").replace(" n", " cost").replace("(n", "(cost"),
    );
    editor.act("spin.imp", "spin", "Add `requires cost >= 0`");
    assert_eq!(editor.labels("spin.imp"), ["O(cost)"]);
    editor.act("spin.imp", "spin", "Add `ensures calls + ticks <= cost`");
    editor.act("spin.imp", "spin", "Add `ensures calls + ticks <= O(cost)`");
    assert!(editor.text("spin.imp").contains("-> int\n  requires cost >= 0 ensures result = 0\n  ensures calls"));
    editor.save("spin.imp");
    expect(&project.impadt("check"), 0, &["3 of 3 claims proved"]);
}

#[test]
fn an_editor_gets_the_kinds_and_the_form_of_edit_that_it_asks_for() {
    let project = lists();
    let capabilities = json!({"workspace": {"workspaceEdit": {"documentChanges": true}}});
    let mut editor = Editor::with(&project.path(""), &[], capabilities);
    editor.open("tidy.imp", &format!("{SPIN}{TIDY}"));
    let range = json!({"start": {"line": 0, "character": 0}, "end": {"line": 9, "character": 0}});
    for (kind, count) in [("source", 0), ("refact", 0), ("quickfix", 1), ("refactor", 2)] {
        let params = json!({"range": range, "context": {"diagnostics": [], "only": [kind]}});
        let actions = list(&editor.ask_of("tidy.imp", "codeAction", params));
        assert_eq!(actions.len(), count, "{kind}");
        assert!(actions.iter().all(|action| action["edit"]["documentChanges"][0]["textDocument"]["version"] == 1));
    }
}

#[test]
fn every_claim_that_is_written_for_a_generated_program_is_proved() {
    let mut written = 0;
    for seed in seeds(6) {
        let project = Scratch::empty();
        let mut editor = Editor::start(&project.path(""));
        editor.open("main.imp", &Program::new(Recipe::from_seed(seed)).text());
        let claims = editor.claim_all("main.imp");
        editor.save("main.imp");
        written += assert_proved(&claims, &project.impadt("check --format json").json(), seed);
    }
    assert!(written >= 10, "{written}");
}
