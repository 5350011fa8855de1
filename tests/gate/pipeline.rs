//! Replays the workflow in `docs/guides/gate.md` on a small git history, with a folder standing in for GitHub's cache.

use std::collections::BTreeMap;
use std::fs;

use crate::common::{Output, Scratch, expect};
use crate::project::{ENDLESS, LINEAR, QUADRATIC};

const PAGE: &str = include_str!("../../docs/guides/gate.md");

/// A step's keys, those under `with` included. The lines of a `run: |` are its value.
type Step = BTreeMap<&'static str, String>;

/// The steps of the workflow itself (0), or the further ones that the page offers (1).
fn steps(block: usize) -> Vec<Step> {
    let text = PAGE.split("```yaml").nth(block + 1).unwrap().split("```").next().unwrap();
    let parse = |text: &'static str| {
        let (keys, script) = text.split_once("run: |\n").map_or((text, None), |(keys, script)| (keys, Some(script)));
        let pairs = keys.lines().filter_map(|line| line.trim().split_once(": "));
        pairs.chain(script.map(|script| ("run", script))).map(|(key, value)| (key, value.to_owned())).collect()
    };
    text.split("\n      - ").skip(1).map(parse).collect()
}

struct Host {
    repository: Scratch,
    /// The cache of the last job that passed, and a job's summary.
    store: Scratch,
    steps: Vec<Step>,
}

impl Host {
    fn new(steps: Vec<Step>) -> Host {
        Host::of(Scratch::project("total.imp"), steps)
    }

    fn of(repository: Scratch, steps: Vec<Step>) -> Host {
        let host = Host { repository, store: Scratch::empty(), steps };
        host.git("git init -q -b main; git add -A; git commit -qm start");
        host
    }

    fn git(&self, script: &str) {
        Output::of(&mut self.repository.shell(script)).text();
    }

    fn merge(&self) {
        self.git("git branch -f main HEAD");
    }

    /// GitHub checks a pull request out as its merge into the main branch. Gives the outcome of the last script.
    fn pull_request(&self, files: &[(&str, &str)]) -> (Output, Scratch) {
        self.git("git checkout -q --detach main");
        for (name, text) in files {
            self.repository.write(name, text);
        }
        self.git("git add -A; git commit -qm change; git branch -f change; git checkout -q --detach main");
        self.git("git merge -q --no-ff -m merge change");
        let (checkout, mut last) = (Scratch::empty(), None);
        let variables = [
            ("ORIGIN", self.repository.path("")),
            ("STORE", self.store.path("cache")),
            ("GITHUB_STEP_SUMMARY", self.store.write("summary", "").path("summary")),
        ];
        let run = |script: &str| Output::of(checkout.shell(script).envs(variables.clone()));
        for step in &self.steps {
            match step.get("uses").map(|action| action.split('@').next().unwrap()) {
                Some("actions/checkout") => {
                    let fetch = format!("git fetch -q --depth {} \"$ORIGIN\" HEAD", step["fetch-depth"]);
                    run(&format!("git init -q; {fetch}; git checkout -q FETCH_HEAD")).text();
                }
                Some("actions/cache") => {
                    _ = run(&format!("! test -d \"$STORE\" || cp -R \"$STORE\" {}", step["path"])).text()
                }
                Some(_) => assert!(checkout.path(&step["sarif_file"]).metadata().unwrap().len() > 0),
                None if step["run"].starts_with("cargo install") => {}
                None => _ = last.replace(run(&step["run"])).map(Output::text),
            }
        }
        let check = last.unwrap();
        if check.status == 0 && checkout.path(".impadt_cache").exists() {
            run("rm -rf \"$STORE\"; cp -R .impadt_cache \"$STORE\"").text();
        }
        assert_eq!(run("git status --porcelain --untracked-files=no; git status --porcelain .impadt_cache").text(), "");
        (check, checkout)
    }
}

const TRACED: &str = "it was not edited, but it calls `total` through `subtotal`, and `total` was edited";

#[test]
fn the_documented_workflow_passes_an_innocent_change_and_fails_the_others() {
    let host = Host::new(steps(0));
    let moved = format!("// Moved, and renamed.\n\n{}", LINEAR.replace("xs", "prices"));
    let (innocent, _) =
        host.pull_request(&[("total.imp", "def zero() -> int { return 0 }"), ("sums/total.imp", &moved)]);
    expect(&innocent, 0, &["::notice file=total.imp,line=1,", "`zero` is new", "0 regressions, 1 new\n"]);

    let (regression, checkout) = host.pull_request(&[("total.imp", QUADRATIC)]);
    let annotation = "::error file=invoice.imp,line=1,title=impadt (higher-class)::`invoice` grew from O(len(orders)) to O(len(orders)^2)";
    expect(&regression, 1, &[annotation, TRACED, "(total.imp:1)", "3 regressions"]);
    let printed = checkout.impadt("check --against HEAD^1").stdout;
    let lines: Vec<&str> = printed.lines().collect();
    let shown = format!("```text\n{}\n...\n{}\n```", lines[..12].join("\n"), lines[lines.len() - 1]);
    assert!(PAGE.contains(&shown), "docs/guides/gate.md should show:\n{shown}");

    let (lost, _) = host.pull_request(&[("total.imp", ENDLESS)]);
    expect(&lost, 1, &["::error file=total.imp,line=1,title=impadt (lost-bound)::`total` lost its bound", TRACED]);
}

#[test]
fn a_change_of_the_cost_model_and_a_mended_configuration_pass_and_hide_nothing() {
    let host = Host::new(steps(0));
    let (model, broken) = (("impadt.toml", "cost = 'calls+allocs'"), ("impadt.toml", "cost = calls"));
    expect(&host.pull_request(&[model, ("total.imp", QUADRATIC)]).0, 1, &["3 regressions"]);
    expect(&host.pull_request(&[model]).0, 0, &["0 regressions\n"]);
    host.merge();
    expect(&host.pull_request(&[broken]).0, 2, &["this is not TOML"]);
    host.merge();
    let mended = ("impadt.toml", "cost = 'calls'");
    expect(&host.pull_request(&[mended, ("total.imp", QUADRATIC)]).0, 1, &["3 regressions"]);
    expect(&host.pull_request(&[mended]).0, 0, &["0 regressions\n"]);
    host.merge();
    expect(&host.pull_request(&[("total.imp", "def total(")]).0, 2, &["syntax"]);
    host.merge();
    expect(&host.pull_request(&[("total.imp", LINEAR)]).0, 0, &["its sources had errors"]);
}

#[test]
fn the_further_steps_give_a_summary_and_a_file_for_code_scanning() {
    let mut all = steps(0);
    all.splice(all.len() - 1.., steps(1));
    let host = Host::new(all);
    expect(&host.pull_request(&[("notes.txt", "")]).0, 0, &["0 regressions"]);
    expect(&host.pull_request(&[("total.imp", QUADRATIC)]).0, 1, &["3 regressions"]);
    let summary = fs::read_to_string(host.store.path("summary")).unwrap();
    assert!(summary.starts_with("## Cost check failed") && summary.contains(TRACED), "{summary}");
}

#[test]
fn the_documented_workflow_names_the_line_in_a_cargo_workspace() {
    const RECORD: &str = "pub fn record(log: &mut Vec<u32>, event: u32) {\n    log.pop();\n    log.push(event);\n}";
    const REPLAY: &str = "pub fn replay(log: &mut Vec<u32>, events: &[u32]) {
        for event in events { store::record(log, *event) }
    }";
    let workspace = Scratch::new(&[
        ("Cargo.toml", "[workspace]\nmembers = ['app', 'store']\nresolver = '2'"),
        ("store/Cargo.toml", "[package]\nname = 'store'\nedition = '2021'"),
        ("store/src/lib.rs", RECORD),
        ("app/Cargo.toml", "[package]\nname = 'app'\nedition = '2021'\n[dependencies]\nstore.path = '../store'"),
        ("app/src/lib.rs", REPLAY),
    ]);
    let host = Host::of(workspace, steps(0));
    let with = |removal: &str| host.pull_request(&[("store/src/lib.rs", &RECORD.replace("pop()", removal))]).0;
    expect(&with("swap_remove(0)"), 0, &["0 regressions"]);
    let annotations = ["::error file=app/src/lib.rs,line=1,", "::warning file=store/src/lib.rs,line=2,"];
    expect(&with("remove(0)"), 1, &annotations);
}
