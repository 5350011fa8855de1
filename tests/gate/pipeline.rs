//! Replays the workflow in `docs/ci.md` on a small git history, with a folder standing in for GitHub's cache.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use crate::common::{Output, Scratch, expect};
use crate::project::{ENDLESS, LINEAR, QUADRATIC};

const PAGE: &str = include_str!("../../docs/ci.md");

/// A step's keys, those under `with` included. The lines of a `run: |` are its value.
type Step = BTreeMap<&'static str, String>;

fn steps() -> Vec<Step> {
    let workflow = PAGE.split("```yaml\n").nth(1).unwrap().split("```").next().unwrap();
    let parse = |text: &'static str| {
        let (keys, script) = text.split_once("run: |\n").map_or((text, None), |(keys, script)| (keys, Some(script)));
        let pairs = keys.lines().filter_map(|line| line.trim().split_once(": "));
        pairs.chain(script.map(|script| ("run", script))).map(|(key, value)| (key, value.to_owned())).collect()
    };
    workflow.split("\n      - ").skip(1).map(parse).collect()
}

struct Host {
    repository: Scratch,
    store: Scratch,
    /// The keys in the store, oldest first.
    keys: Vec<String>,
}

struct Job {
    check: Output,
    summary: String,
    made_baseline: bool,
    had_cache: bool,
    checkout: Scratch,
}

impl Host {
    fn git(&self, script: &str) -> String {
        Output::of(&mut self.repository.shell(script)).text().trim().to_owned()
    }

    /// GitHub checks a pull request out as its merge into the main branch.
    fn pull_request(&mut self, files: &[(&str, &str)]) -> Job {
        self.git("git checkout -q --detach main");
        for (name, text) in files {
            self.repository.write(name, text);
        }
        self.git("git add -A; git commit -qm change; git branch -f change; git checkout -q --detach main");
        self.git("git merge -q --no-ff -m merge change");
        self.run("pull_request")
    }

    fn run(&mut self, event: &str) -> Job {
        let (checkout, temporary) = (Scratch::empty(), Scratch::empty());
        let paths = ["", "output", "summary"].map(|name| temporary.path(name));
        let (origin, store) = (self.repository.path(""), self.store.path(""));
        let names = ["RUNNER_TEMP", "GITHUB_OUTPUT", "GITHUB_STEP_SUMMARY", "ORIGIN", "STORE"];
        let variables: Vec<(&str, &Path)> =
            names.into_iter().zip(paths.iter().chain([&origin, &store]).map(|it| &**it)).collect();
        let run = |script: &str| Output::of(checkout.shell(script).envs(variables.iter().copied()));
        let mut context: BTreeMap<String, String> = [
            ("github.sha", &*self.git("git rev-parse HEAD")),
            ("github.event_name == 'push' && 'HEAD' || 'HEAD^1'", if event == "push" { "HEAD" } else { "HEAD^1" }),
            ("vars.IMPADT_REV", "0"),
            ("steps.impadt.outputs.cache-hit", "true"),
        ]
        .map(|(name, value)| (name.to_owned(), value.to_owned()))
        .into();
        let (mut to_save, mut last, mut had_cache) = (Vec::new(), None, false);
        for step in steps() {
            let field = |key: &str| step.get(key).map(|text| expanded(text, &context));
            let output = |name: &str| format!("steps.{}.outputs.{name}", step.get("id").map_or("", |id| id));
            let skipping = step.get("if").and_then(|condition| condition.strip_suffix(" != 'true'"));
            if skipping.is_some_and(|name| context[name] == "true") || field("id").as_deref() == Some("impadt") {
                continue;
            }
            match step.get("uses").map(|action| action.split('@').next().unwrap()) {
                Some("actions/checkout") => {
                    let depth = &step["fetch-depth"];
                    run(&format!(
                        "git init -q; git fetch -q --depth {depth} \"$ORIGIN\" HEAD; git checkout -q FETCH_HEAD"
                    ))
                    .text();
                }
                Some("actions/cache") => {
                    let (key, path, prefix) = (field("key").unwrap(), &step["path"], field("restore-keys"));
                    let is_hit = self.keys.contains(&key);
                    let fallback = prefix.and_then(|prefix| self.keys.iter().rfind(|key| key.starts_with(&prefix)));
                    if let Some(found) = is_hit.then_some(&key).or(fallback) {
                        run(&format!("cp -R \"$STORE/{found}\" {path}")).text();
                        had_cache |= path == ".impadt_cache";
                    }
                    to_save.extend((!is_hit).then(|| (key, path.clone())));
                    context.insert(output("cache-hit"), is_hit.to_string());
                }
                Some(_) => assert!(checkout.path(&step["sarif_file"]).metadata().unwrap().len() > 0),
                None => {
                    last.replace(run(&field("run").unwrap())).map(Output::text);
                    let outputs = fs::read_to_string(&paths[1]).unwrap_or_default();
                    let pairs = outputs.lines().filter_map(|line| line.split_once('='));
                    context.extend(pairs.map(|(name, value)| (output(name), value.to_owned())));
                }
            }
        }
        let check = last.unwrap();
        for (key, path) in to_save.into_iter().filter(|_| check.status == 0) {
            run(&format!("cp -R {path} \"$STORE/{key}\"")).text();
            self.keys.push(key);
        }
        assert_eq!(run("git status --porcelain .impadt_cache").text(), "");
        let summary = fs::read_to_string(&paths[2]).unwrap();
        Job { check, summary, made_baseline: temporary.path("base").exists(), had_cache, checkout }
    }
}

/// An expression that the test does not know fails it, so the page cannot drift from what is replayed.
fn expanded(text: &str, context: &BTreeMap<String, String>) -> String {
    let mut parts = text.split("${{ ");
    let start = parts.next().unwrap().to_owned();
    parts.map(|part| part.split_once(" }}").unwrap()).fold(start, |done, (name, rest)| done + &context[name] + rest)
}

#[test]
fn the_documented_workflow_passes_an_innocent_change_and_fails_the_others() {
    let mut host = Host { repository: Scratch::project("total.imp"), store: Scratch::empty(), keys: Vec::new() };
    host.git("git init -q -b main; git add -A; git commit -qm start");
    let push = host.run("push");
    expect(&push.check, 0, &["passed: 1 of 1 claim proved, 0 regressions"]);
    assert!(push.made_baseline && !push.had_cache);

    let moved = format!("// Moved, and renamed.\n\n{}", LINEAR.replace("xs", "prices"));
    let innocent = host.pull_request(&[("total.imp", "def zero() -> int { return 0 }"), ("sums/total.imp", &moved)]);
    expect(&innocent.check, 0, &["::notice file=total.imp,line=1,", "`zero` is new", "0 regressions, 1 new\n"]);
    assert!(innocent.summary.starts_with("## Cost check passed") && innocent.had_cache && !innocent.made_baseline);

    let regression = host.pull_request(&[("total.imp", QUADRATIC)]);
    let traced = "it was not edited, but it calls `total` through `subtotal`, and `total` was edited";
    let annotation = "::error file=invoice.imp,line=1,title=impadt (higher-class)::`invoice` grew from O(n) to O(n^2)";
    expect(&regression.check, 1, &[annotation, traced, "(total.imp:1)", "3 regressions"]);
    assert!(regression.summary.starts_with("## Cost check failed") && regression.summary.contains(traced));
    let printed = regression.checkout.impadt("check --baseline baseline.json").stdout;
    assert!(PAGE.contains(&format!("```text\n{printed}```")), "docs/ci.md should show:\n{printed}");

    host.keys.clear();
    let lost = host.pull_request(&[("total.imp", ENDLESS)]);
    expect(
        &lost.check,
        1,
        &["::error file=total.imp,line=1,title=impadt (lost-bound)::`total` lost its bound", traced],
    );
    assert!(lost.made_baseline);
}
