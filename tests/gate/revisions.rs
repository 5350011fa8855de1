//! `check --against`, and a baseline from a pipe.

use crate::common::{Output, Scratch, expect};
use crate::project::{LINEAR, QUADRATIC};

fn sh(project: &Scratch, script: &str) -> Output {
    Output::of(&mut project.shell(script))
}

fn committed() -> Scratch {
    let project = Scratch::project("lib/total.imp");
    sh(&project, "git init -q -b main; git add -A; git commit -qm start").text();
    project
}

#[test]
fn a_revision_gives_what_its_saved_baseline_gives_and_nothing_is_touched() {
    let (project, elsewhere) = (committed(), Scratch::empty());
    let saved = elsewhere.write("old.json", project.impadt("analyze --format json").text()).path("old.json");
    project.write("lib/total.imp", QUADRATIC).write("staged.imp", "def staged() -> int { return 0 }");
    sh(&project, "git add staged.imp").text();
    let state = || sh(&project, "find . -type f ! -path './.impadt_cache/*' | sort | xargs cksum").text();
    let (before, against) = (state(), project.impadt("check --against main"));
    expect(&against, 1, &["`total` grew from O(len(xs)) to O(len(xs)^2)", "`staged` is new"]);
    assert_eq!(against.stdout, project.impadt(&format!("check --baseline {}", saved.display())).stdout);
    assert_eq!(state(), before);
    assert_eq!(project.impadt("check --against main --format json").json()["stats"]["solved"], 0);
}

#[test]
fn a_revision_is_read_with_todays_paths_and_exclusions() {
    let project = committed();
    project.write("old/copy.imp", LINEAR).write("lib/alone/a.imp", "def alone(n: int) -> int { return n }");
    sh(&project, "git add -A; git commit -qm more").text();
    project.write("impadt.toml", "exclude = ['old']");
    assert_eq!(project.impadt("check --against HEAD").stderr, "");
    project.write("lib/alone/a.imp", "def alone(n: int) -> int { tick(abs(n)) return n }");
    for script in ["cd lib/alone; impadt check --against HEAD", "impadt check lib/alone/a.imp --against HEAD"] {
        let output = sh(&project, script);
        expect(&output, 1, &["`alone` grew", "1 regression"]);
        assert!(!output.stdout.contains("removed"), "{}", output.stdout);
    }
    expect(&project.impadt("check lib/alone --against HEAD~1"), 0, &["has no sources at these paths", "1 new"]);
}

#[test]
fn a_revision_that_cannot_be_read_is_an_error() {
    expect(&Scratch::project("total.imp").impadt("check --against main"), 2, &["needs a git repository"]);
    let project = committed();
    expect(&project.impadt("check --against mian"), 2, &["git has no commit `mian`", "shallow"]);
    expect(&project.impadt("check --against=--output=x"), 2, &["git has no commit"]);
    expect(&project.impadt("check --against main --baseline b.json"), 2, &["cannot be used with"]);
    assert!(!project.path("x").exists());
}

#[test]
fn a_baseline_may_come_through_a_pipe() {
    let project = Scratch::project("total.imp");
    project.save_baseline().write("total.imp", QUADRATIC);
    for script in ["cat baseline.json | impadt check --baseline -", "impadt check --baseline <(cat baseline.json)"] {
        expect(&sh(&project, script), 1, &["3 regressions"]);
    }
    expect(&sh(&project, "true | impadt check --baseline /dev/stdin"), 2, &["the baseline is empty"]);
    expect(&project.impadt("check --baseline old.json"), 2, &["analyze --format json", "--against"]);
}
