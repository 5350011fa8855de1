//! The gate on a workspace, which lies in a folder of its repository.

use serde_json::Value;

use crate::common::{Output, Scratch, commit, expect};
use crate::report::{each, located, text};
use crate::support::{add_library, command};

const HISTORY_FILE: &str = "rust/store/src/history.rs";
const REPLAY_FILE: &str = "rust/app/src/lib.rs";

const HISTORY: &str = "pub struct History {
    pub events: Vec<u32>,
}

impl History {
    pub fn record(&mut self, event: u32) {
        if self.events.len() > 100 {
            self.events.pop();
        }
        self.events.push(event);
    }
}
";

const REPLAY: &str = "use store::History;

pub fn replay(history: &mut History, events: &[u32]) {
    for event in events {
        history.record(*event);
    }
}

pub fn count(history: &History) -> usize {
    history.events.len()
}
";

/// A repository on a branch that starts at `main`.
fn repository() -> Scratch {
    let scratch = Scratch::new(&[
        (".gitignore", "target\n.cargo-home"),
        ("Cargo.toml", "[workspace]\nmembers = [\"app\", \"store\"]\nresolver = \"2\""),
        ("store/src/history.rs", HISTORY),
    ]);
    add_library(&scratch, "store", "", "mod history;\npub use history::History;");
    add_library(&scratch, "app", "[dependencies]\nstore.path = \"../store\"", REPLAY);
    Output::of(&mut scratch.shell("mkdir rust; mv Cargo.toml app store rust")).text();
    commit(&scratch);
    Output::of(&mut scratch.shell("git branch -M main; git checkout -qb change")).text();
    scratch
}

fn check(scratch: &Scratch, folder: &str, flags: &str) -> Output {
    let line = format!("cargo impadt check --against main --workspace {flags}");
    Output::of(command(scratch, line.trim_end()).current_dir(scratch.path(folder)))
}

#[test]
fn a_removal_in_one_member_fails_its_caller_in_another() {
    let scratch = repository();
    commit(scratch.write(HISTORY_FILE, HISTORY.replace("pop()", "remove(0)")));
    let parts = [
        "app/src/lib.rs:3: error[higher-class]: `app::replay` grew from O(len(events)) to ",
        "cause: it was not edited, but it calls `store::history::History::record`",
        "calls `Vec::remove` (store/src/history.rs:8)",
        "2 regressions",
    ];
    expect(&check(&scratch, "rust", ""), 1, &parts);
    expect_json(&check(&scratch, "rust", "--format json").json());
    expect_annotations(&check(&scratch, "rust/app", "--format github"));
    expect_sarif(&check(&scratch, "rust/app", "--format sarif").json());
    let allowed = check(&scratch, "rust", "--allow app::replay --allow store::history::History::record");
    expect(&allowed, 0, &["warning[higher-class]"]);
    assert_eq!(Output::of(&mut scratch.shell("git diff main --name-only")).text().trim(), HISTORY_FILE);
}

fn expect_json(review: &Value) {
    let replay = each(&review["regressions"]).find(|change| change["function"] == "app::replay").unwrap();
    assert_eq!([&replay["kind"], &replay["before_class"], &replay["after_class"]], ["higher-class", "O(n)", "O(n^2)"]);
    let because = located(&replay["because"]);
    let wanted = [
        "app/src/lib.rs:4: `app::replay` loops: `for event in events`",
        "app/src/lib.rs:5: `app::replay` calls `store::history::History::record`",
        "store/src/history.rs:8: `store::history::History::record` calls `Vec::remove`",
    ];
    let is_wanted = because.iter().zip(wanted).all(|(line, start)| line.starts_with(start));
    assert!(is_wanted && because.len() == wanted.len(), "{because:#?}");
}

fn expect_annotations(output: &Output) {
    expect(output, 1, &[&format!("{REPLAY_FILE}:5"), &format!("{HISTORY_FILE}:8")]);
    let annotations = output.stdout.lines().filter(|line| line.starts_with("::"));
    let mut places = Vec::from_iter(annotations.map(|line| Vec::from_iter(line.split(',').take(2)).join(",")));
    places.sort();
    let wanted = [
        format!("::error file={REPLAY_FILE},line=3"),
        format!("::error file={HISTORY_FILE},line=6"),
        format!("::warning file={HISTORY_FILE},line=8"),
    ];
    assert_eq!(places, wanted, "{}", output.stdout);
}

fn expect_sarif(log: &Value) {
    let place = |location: &Value| {
        let physical = &location["physicalLocation"];
        format!("{}:{}", text(&physical["artifactLocation"]["uri"]), physical["region"]["startLine"])
    };
    let results = &log["runs"][0]["results"];
    assert_eq!(each(results).count(), 2, "{results:#}");
    let (replay, history) = (|line| format!("{REPLAY_FILE}:{line}"), |line| format!("{HISTORY_FILE}:{line}"));
    for (own, related) in [(replay(3), vec![replay(4), replay(5), history(8)]), (history(6), vec![history(8)])] {
        let result = each(results).find(|result| place(&result["locations"][0]) == own);
        let result = result.unwrap_or_else(|| panic!("nothing at {own} in {results:#}"));
        assert_eq!([&result["ruleId"], &result["level"]], ["higher-class", "error"]);
        let found = Vec::from_iter(each(&result["relatedLocations"]).map(place));
        assert!(related.iter().all(|place| found.contains(place)), "{result:#}");
    }
}

#[test]
fn a_harmless_rewrite_passes() {
    let scratch = repository();
    let looped = "for event in events {\n        history.record(*event);\n    }";
    let rewritten = REPLAY.replace(looped, "for &item in items.iter() { history.record(item) }");
    scratch.write(REPLAY_FILE, format!("// Replays.\n{}", rewritten.replace("events: &", "items: &")));
    commit(scratch.write(HISTORY_FILE, HISTORY.replace("pop()", "swap_remove(0)")));
    expect(&check(&scratch, "rust", ""), 0, &["passed"]);
    let annotated = check(&scratch, "rust", "--format github").text();
    assert!(!annotated.contains("::error") && !annotated.contains("higher-class"), "{annotated}");
}
