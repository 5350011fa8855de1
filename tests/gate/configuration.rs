//! `impadt.toml`, the flags that override it, and shell completions.

use std::fs;

use crate::common::{IMPADT, Output, Scratch, expect};
use crate::project::LINEAR;

const PAGE: &str = include_str!("../../docs/reference/configuration.md");

fn block(language: &str) -> &'static str {
    PAGE.split(&format!("```{language}\n")).nth(1).unwrap().split("```").next().unwrap()
}

#[test]
fn the_documented_file_applies_from_any_folder() {
    let project = Scratch::project("total.imp");
    project.write("impadt.toml", block("toml").replace("calls+ticks", "allocs"));
    project.write("vendor/bad.imp", "?").write("experiments/bad.imp", "?").write("lib/experiments/good.imp", "");
    let (inner, outer) = (project.path("lib"), Scratch::empty());
    for (folder, path) in [(project.path(""), ".".into()), (inner, "..".into()), (outer.path(""), project.path(""))] {
        let analysis =
            Output::of(project.command(IMPADT).current_dir(&folder).args(["analyze", "--format=json"]).arg(path));
        expect(&analysis, 0, &[r#""cost_model":"allocs""#, r#""parsed_files":4"#]);
        assert_eq!(folder.join(".impadt_cache").exists(), folder == project.path(""));
    }
}

#[test]
fn flags_override_the_file() {
    let project = Scratch::project("total.imp");
    let file =
        "cost = 'calls'\nexclude = ['bad.imp']\ncache-dir = 'kept'\n[gate]\nthreshold = 99.5\nallow = ['invoice']";
    project.write("impadt.toml", file).write("bad.imp", "?").save_baseline();
    assert!(project.path("kept/CACHEDIR.TAG").exists());
    project.write(
        "total.imp",
        LINEAR.replace("x + total(rest)", "same(x) + total(rest)") + "def same(x: int) -> int { return x }",
    );
    let check = |flags: &str| project.impadt(format!("check --baseline baseline.json {flags}").trim());
    expect(
        &check(""),
        1,
        &["from 1 to 2 (+100%), past the threshold of 99.5%", "(allowed)", "2 regressions, 1 tolerated"],
    );
    expect(&check("--threshold 100%"), 0, &["warning[higher-constant]", "0 regressions, 3 tolerated"]);
    expect(&check("--allow total --allow subtotal"), 1, &["error[higher-constant]: `invoice`", "1 regression,"]);
    expect(&check("--cost ticks"), 2, &["this run counts `ticks`"]);
    expect(&check("--exclude other.imp"), 2, &["bad.imp:1"]);
    expect(&project.impadt("analyze --no-config --exclude bad.* --format json"), 0, &["calls+ticks"]);
    project.write("other.toml", "cost = 'arith'");
    expect(&project.impadt("analyze list.imp --config other.toml --format json"), 0, &[r#""cost_model":"arith""#]);
}

#[test]
fn a_file_outside_the_repository_does_not_apply() {
    let around = Scratch::empty();
    around.write("impadt.toml", "cost = 'allocs'").write("checkout/a.imp", "");
    expect(&around.impadt("analyze checkout --format json"), 0, &["allocs"]);
    fs::create_dir(around.path("checkout/.git")).unwrap();
    expect(&around.impadt("analyze checkout --format json"), 0, &["calls+ticks"]);
}

#[test]
fn the_file_reads_the_same_however_it_was_saved() {
    let (project, text) = (Scratch::project("total.imp"), "\u{feff}# größe\r\n\u{a0}cost\u{a0}=\t\"allocs\"");
    let legacy = b"# gr\xf6\xdfe\rcost = 'allocs'\r".to_vec();
    for form in [text.into(), text.encode_utf16().flat_map(u16::to_be_bytes).collect(), legacy] {
        expect(&project.write("impadt.toml", form).impadt("analyze --format json"), 0, &[r#""cost_model":"allocs""#]);
    }
}

#[test]
fn a_mistake_is_located_and_explained() {
    let project = Scratch::project("total.imp");
    let documented = project.write("impadt.toml", "[gate]\ntreshold = 25").impadt("check");
    assert_eq!((documented.status, documented.stderr.trim_end()), (2, block("text").trim_end()));
    for (text, parts) in [
        ("cost_model = 'ticks'", ["impadt.toml:1:1", "did you mean `cost`?"]),
        ("threshold = 5", ["unknown key `threshold`", "belongs under `[gate]`"]),
        ("[gate]\nexclude = []", ["impadt.toml:2:1", "belongs above the first table"]),
        ("[lint]", ["unknown key `lint`", "the keys here are `cost`, `exclude`"]),
        ("cost = 'tiks'", ["impadt.toml:1:8", "did you mean `ticks`?"]),
        ("exclude = 'vendor'\ngate = 1", ["expected a list of strings", "expected a table"]),
        ("exclude = ['[z-a]']", ["impadt.toml:1:11", "[z-a]"]),
        ("gate.threshold = -1", ["impadt.toml:1:18", "expected a percentage"]),
        ("cost = “ticks”", ["impadt.toml:1:8", "this is not TOML"]),
        (&format!("allow = {}", "[".repeat(100_000)), ["impadt.toml:1:", "this is not TOML"]),
    ] {
        expect(&project.write("impadt.toml", text).impadt("analyze"), 2, &parts);
    }
}

#[test]
fn completions_know_the_commands_flags_and_values() {
    let scratch = Scratch::empty();
    for shell in ["zsh", "fish", "powershell", "elvish"] {
        assert!(PAGE.contains(&format!("impadt completions {shell} >")));
        expect(&scratch.impadt(&format!("completions {shell}")), 0, &["report", "baseline", "cache-dir"]);
    }
    scratch.write("script", scratch.impadt("completions bash").text());
    let script = r#"source ./script; COMP_WORDS=(impadt "$@"); COMP_CWORD=$#
        _impadt impadt "${COMP_WORDS[$#]}" "${COMP_WORDS[$# - 1]}"; echo "${COMPREPLY[*]}""#;
    for (typed, completed) in [("rep", "report\n"), ("check --bas", "--baseline\n"), ("check --format s", "sarif\n")] {
        assert_eq!(
            Output::of(scratch.command("bash").args(["-c", script, "bash"]).args(typed.split(' '))).text(),
            completed
        );
    }
}
