//! Each format of `check`, on a file whose name is full of their special characters.

use std::fs;
use std::process::Stdio;

use serde_json::Value;

use crate::common::{IMPADT, Output, Scratch, expect};
use crate::project::{AWKWARD, QUADRATIC, percent_decoded, regressed};

fn check(project: &Scratch, format: &str) -> Output {
    let output = project.impadt(&format!("check --baseline baseline.json --format {format}"));
    assert_eq!(output.status, 1, "{}", output.stderr);
    output
}

fn results(sarif: &Output) -> Vec<Value> {
    sarif.json()["runs"][0]["results"].as_array().unwrap().clone()
}

fn uri(location: &Value) -> &str {
    location["physicalLocation"]["artifactLocation"]["uri"].as_str().unwrap()
}

#[test]
fn text_and_json_keep_the_name() {
    let project = regressed();
    let text = check(&project, "text").stdout;
    assert!(text.contains(&format!("\n{}:1: error[higher-class]", AWKWARD.replace('\n', "\\n"))), "{text}");
    assert!(!text.contains("\n::"));
    assert_eq!(check(&project, "json").json()["regressions"][0]["file"], AWKWARD);
}

#[test]
fn an_annotation_decodes_to_the_name_as_the_runner_decodes_it() {
    let output = check(&regressed(), "github").stdout;
    let commands: Vec<&str> = output.lines().filter(|line| line.starts_with("::")).collect();
    assert_eq!((commands.len(), output.lines().count()), (3, 4));
    let [own, caller] = [0, 1].map(|at| commands[at].strip_prefix("::error ").unwrap().split_once("::").unwrap());
    let properties: Vec<String> = own.0.split(',').map(percent_decoded).collect();
    assert_eq!(properties, [&format!("file={AWKWARD}"), "line=1", "title=impadt (higher-class)"]);
    assert!(percent_decoded(caller.1).contains(&format!("`total` was edited ({}:1)", AWKWARD.replace('\n', "\\n"))));
}

#[test]
fn markdown_holds_no_markup_from_the_name() {
    let output = check(&regressed(), "markdown").stdout;
    let name = output.split("<code>").nth(1).unwrap().split("</code>").next().unwrap();
    assert!(!name.contains(['<', '>', '`', '*', '|', '[', '\n']) && !output.contains("<script"), "{name}");
    let mut decoded = name.replace("&lt;", "<").replace("&gt;", ">");
    (0..128).for_each(|code: u8| decoded = decoded.replace(&format!("&#{code};"), &char::from(code).to_string()));
    assert_eq!(decoded, format!("{}:1", AWKWARD.replace('\n', "\\n")));
}

#[test]
fn a_long_summary_fits_in_a_comment_and_keeps_the_cause() {
    let project = Scratch::project("total.imp");
    let callers: String =
        (0..400).map(|at| format!("def caller{at}(xs: List) -> int {{ return total(xs) }}\n")).collect();
    project.write("callers.imp", callers).save_baseline().write("total.imp", QUADRATIC);
    let summary = check(&project, "markdown");
    expect(&summary, 1, &["403 regressions", "### Failures\n\n- **higher-class**: `total` grew", "not shown"]);
    assert!(summary.stdout.len() < 65_536);

    let mut unread = project.command(IMPADT);
    unread.args(["check", "--baseline", "baseline.json", "--format", "json"]).stdout(Stdio::piped());
    let mut child = unread.spawn().unwrap();
    drop(child.stdout.take());
    assert_eq!(child.wait().unwrap().code(), Some(1), "a closed pipe must not turn a failure into a pass");
}

#[test]
fn sarif_names_files_from_the_repository_and_follows_a_move() {
    let project = regressed();
    let before = results(&check(&project, "sarif"));
    let name = uri(&before[0]["locations"][0]);
    assert!(name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"%.-_".contains(&byte)));
    assert_eq!([percent_decoded(name), percent_decoded(uri(&before[1]["relatedLocations"][0]))], [AWKWARD; 2]);
    assert!(before[1]["message"]["text"].as_str().unwrap().contains(r"\[x\](y){{0}}"));

    fs::remove_file(project.path(AWKWARD)).unwrap();
    project.write("lib/total.imp", format!("\n\n{QUADRATIC}")).write(".git", "");
    let (root, elsewhere) = (project.path(""), Scratch::empty());
    for (folder, path) in [(project.path("lib"), "..".into()), (root.clone(), root.clone()), (elsewhere.path(""), root)]
    {
        let mut command = project.command(IMPADT);
        command.current_dir(folder).args(["check", "--format=sarif", "--baseline"]).arg(project.path("baseline.json"));
        let after = results(&Output::of(command.arg(path)));
        assert_eq!(uri(&after[0]["locations"][0]), "lib/total.imp");
        assert_eq!(after[0]["partialFingerprints"], before[0]["partialFingerprints"]);
        assert_ne!(after[0]["partialFingerprints"], after[1]["partialFingerprints"]);
    }
}

#[test]
fn an_error_in_the_sources_shows_in_every_format() {
    let project = Scratch::empty();
    project.write("a.imp", "def f() -> int { return missing }");
    for format in ["text", "json", "sarif", "github", "markdown"] {
        expect(&project.impadt(&format!("check --format {format}")), 2, &["unknown-name", "`missing`", "a.imp"]);
    }
}

#[test]
fn sarif_has_whole_regions_resolved_links_and_a_link_to_the_cause() {
    let project = Scratch::project("real/total.imp");
    project.save_baseline().write("real/total.imp", QUADRATIC).write(".git", "");
    std::os::unix::fs::symlink("real", project.path("alias")).unwrap();
    let found = results(&project.impadt("check alias invoice.imp list.imp --baseline baseline.json --format sarif"));
    assert_eq!(uri(&found[0]["locations"][0]), "real/total.imp");
    let region = &found[0]["locations"][0]["physicalLocation"]["region"];
    assert_eq!(*region, serde_json::json!({"startLine": 1, "startColumn": 1, "endLine": 1, "endColumn": 10}));
    let link = format!("[real/total.imp:1]({})", found[1]["relatedLocations"][0]["id"]);
    assert!(found[1]["message"]["text"].as_str().unwrap().contains(&link), "{}", found[1]);
    assert!(found[1]["partialFingerprints"]["impadtSubject/v1"].is_string());
}

#[test]
fn no_format_lets_a_claim_or_a_name_steer_the_terminal() {
    let source = "def f() -> int ensures cost /* \u{1b}[31m\u{7} */ <= 0 { tick(1) return 0 }";
    let project =
        Scratch::new(&[("a\u{1b}[2J.imp", source), ("b\u{1b}.imp", "def g() -> int { /* \u{1b} */ return x }")]);
    let checks = ["text", "json", "sarif", "github", "markdown"].map(|format| format!("check --format {format}"));
    for command in checks.iter().map(String::as_str).chain(["analyze", "explain --function f", "query --goal claim"]) {
        let Output { stdout, stderr, .. } = project.impadt(command);
        assert!(!stdout.is_empty() && !(stdout + &stderr).contains(['\u{1b}', '\u{7}']), "{command}");
    }
}
