//! Baselines as a stored format, and the verdicts of `check`.

use serde_json::{Value, json};

use crate::common::{Scratch, expect, impadt_on};
use crate::project::{LINEAR, QUADRATIC};

const CHECK: &str = "check --baseline baseline.json";

/// Saved by impadt 0.1.0. It must open in every later release, so it is never saved again.
const SCHEMA_1: &str = include_str!("schema-1.json");

const MINIMAL: &str = r#"{"schema": 1, "cost_model": "calls+ticks", "later": {"field": [1e999]},
  "functions": [{"name": "total", "cost": {"upper": "len(items)", "later": 1}}]}"#;

#[test]
fn a_baseline_from_the_first_release_still_guards() {
    let project = Scratch::project("total.imp");
    expect(&project.write("baseline.json", SCHEMA_1).impadt(CHECK), 0, &["0 regressions"]);
    expect(&project.write("total.imp", QUADRATIC).impadt(CHECK), 1, &["3 regressions"]);
}

#[test]
fn a_minimal_baseline_reads_the_same_however_it_was_saved() {
    let project = Scratch::project("total.imp");
    expect(&project.write("baseline.json", MINIMAL).impadt(CHECK), 0, &["0 regressions, 3 new"]);
    let plain = project.write("total.imp", QUADRATIC).impadt(CHECK);
    expect(&plain, 1, &["`total` grew from O(len(items)) to O(len(xs)^2)"]);
    let marked = format!("\u{feff}{}", MINIMAL.replace('\n', "\r\n"));
    let from_powershell = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for form in [from_powershell, marked.into_bytes(), MINIMAL.replace(' ', "\u{a0}").into_bytes()] {
        assert_eq!(project.write("baseline.json", form).impadt(CHECK).stdout, plain.stdout);
    }
}

#[test]
fn a_baseline_that_cannot_be_compared_is_refused_with_the_reason() {
    let project = Scratch::project("total.imp");
    expect(&project.impadt(CHECK), 2, &["cannot read baseline.json"]);
    let twice = MINIMAL.replace("}}]", r#"}}, {"name": "total", "cost": {"upper": null}}]"#);
    for (text, reason) in [
        (MINIMAL.replace("calls+ticks", "ticks"), "counts `ticks` as cost and this run counts `calls+ticks`"),
        (MINIMAL.replace("\"schema\": 1", "\"schema\": 2"), "has schema 2, and this impadt reads schema 1"),
        (r#"{"schema": 7, "functions": {}}"#.to_owned(), "has schema 7"),
        (MINIMAL.replace("len(items)", "len(items"), "the saved bound of `total` cannot be read"),
        (MINIMAL.replace("upper", "uper"), "missing field `upper`"),
        (MINIMAL[..100].to_owned(), "it is cut short"),
        (twice, "lists `total` twice"),
        ("total(xs): O(n)".to_owned(), "this is not a saved analysis"),
        ("[".repeat(100_000), "this is not a saved analysis"),
        (String::new(), "the baseline is empty"),
    ] {
        let output = project.write("baseline.json", text).impadt(CHECK);
        expect(&output, 2, &[reason, "--> baseline.json:"]);
        assert_eq!(output.stdout, "");
    }
}

#[test]
fn json_adds_claims_regressions_and_other_changes_to_the_analysis() {
    let project = Scratch::project("total.imp");
    project.save_baseline().write("total.imp", QUADRATIC).write("invoice.imp", "def fresh() -> int { return 0 }");
    let (check, analysis) =
        (project.impadt(&format!("{CHECK} --format json")), project.impadt("analyze --format json"));
    let (status, check, analysis) = (check.status, check.json(), analysis.json());
    assert!(["schema", "cost_model", "functions", "diagnostics"].iter().all(|key| check[key] == analysis[key]));
    let pick = |list: &str, keys: &[&str]| -> Value {
        let row = |entry: &Value| keys.iter().map(|key| entry[key].clone()).collect::<Value>();
        check[list].as_array().unwrap().iter().map(row).collect()
    };
    assert_eq!(pick("claims", &["function", "text", "verdict"]), json!([["count", "cost <= len(xs)", "proved"]]));
    let after = &analysis["functions"][2]["cost"]["upper"];
    assert_eq!(
        (status, pick("regressions", &["function", "before", "after"])),
        (1, json!([["total", "len(xs)", after]]))
    );
    let others = json!([["fresh", "new"], ["invoice", "removed"], ["subtotal", "removed"]]);
    assert_eq!(pick("changes", &["function", "kind"]), others);
}

#[test]
fn an_improvement_is_listed_and_passes() {
    let project = Scratch::project("total.imp");
    project.write("total.imp", QUADRATIC).save_baseline().write("total.imp", LINEAR);
    expect(
        &project.impadt(CHECK),
        0,
        &["total.imp:1: note[improved]: `total` fell from O(len(xs)^2) to O(len(xs))", "3 improved"],
    );
}

#[test]
fn a_callee_that_only_returns_more_is_named_as_the_cause() {
    let project = Scratch::project("total.imp");
    let source = "def limit(n: int) -> int { return n }
        def spin(n: int) -> int requires n >= 0 { let left = limit(n) while left > 0 { left = left - 1 } return 0 }";
    project.write("spin.imp", source).save_baseline().write("spin.imp", source.replace("return n }", "return n * n }"));
    expect(&project.impadt(CHECK), 1, &["`spin` grew", "it calls `limit`, and `limit` was edited", "1 regression"]);
}

#[test]
fn a_timeout_is_told_apart_from_a_lost_bound() {
    let project = Scratch::project("total.imp");
    let hurried = project.save_baseline().impadt(&format!("{CHECK} --no-cache --timeout 0"));
    expect(&hurried, 1, &["error[timed-out]: `total` was not analysed within `--timeout`"]);
    assert!(!hurried.stdout.contains("lost"), "{}", hurried.stdout);
    project.write("baseline.json", project.impadt("analyze --format json --no-cache --timeout 0").text());
    expect(&project.impadt(CHECK), 0, &["warning: the baseline may lack bounds, since a timeout cut it short"]);
}

#[test]
fn claims_and_errors_set_the_exit_status() {
    expect(&Scratch::project("total.imp").impadt("check"), 0, &["proved: in `count`", "passed: 1 of 1 claim"]);
    let check =
        |claim: &str| impadt_on("a.imp", &format!("def f(n: int) -> int ensures {claim} {{ return n }}"), &["check"]);
    expect(&check("result >= 0"), 1, &["a.imp:1:30: error[claim-refuted]", "counterexample: `f(-", "1 refuted"]);
    expect(&check("n * n != 99999999999 * 99999999999"), 1, &["error[claim-", "failed: 0 of 1 claim proved"]);
    expect(&check("result >= m"), 2, &["error[unknown-name]", "failed: 1 error in the sources"]);
}
