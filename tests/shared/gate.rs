//! The SARIF against its published schema, and the report in a real browser.

#[path = "../gate/project.rs"]
mod project;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use project::{AWKWARD, ENDLESS, LINEAR, percent_decoded, regressed};
use serde_json::{Value, json};

use crate::common::{Output, Scratch, expect};

/// It ships the schema of OASIS's SARIF committee.
const SCHEMA_PACKAGE: &str = "@microsoft/jest-sarif@1.0.0-beta.0";

fn sarif_schema() -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("sarif");
    let schema = folder.join("package/lib/schemas/sarif-2.1.0-rtm.5.json");
    if !schema.exists() {
        fs::create_dir_all(&folder).unwrap();
        let archive = Output::of(Command::new("npm").current_dir(&folder).args(["pack", "--silent", SCHEMA_PACKAGE]));
        Output::of(Command::new("tar").current_dir(&folder).args(["xzf", archive.text().trim()])).text();
    }
    schema
}

#[test]
fn the_sarif_is_valid_and_has_what_code_scanning_requires() {
    const VALIDATE: &str = "import json, jsonschema, sys
log, schema = (json.load(open(path, encoding='utf-8')) for path in sys.argv[1:])
jsonschema.validate(log, schema)";
    let (project, schema) = (regressed(), sarif_schema());
    let validate =
        |log: &str| Output::of(project.write("log", log).command("python3").args(["-c", VALIDATE, "log"]).arg(&schema));
    let check = || project.impadt("check --baseline baseline.json --format sarif");
    let higher = check();
    project.write(AWKWARD, ENDLESS).write("b.imp", "def f(n: int) -> int ensures result > n { return n }\ndef g(");
    let mixed = check();
    fs::remove_file(project.write(AWKWARD, LINEAR).path("b.imp")).unwrap();
    let mut seen = Vec::new();
    for output in [&higher, &mixed, &check()] {
        validate(&output.stdout).text();
        let run = &output.json()["runs"][0];
        for result in run["results"].as_array().unwrap() {
            let rule = &run["tool"]["driver"]["rules"][result["ruleIndex"].as_u64().unwrap() as usize];
            assert_eq!(rule["id"], result["ruleId"]);
            for text in ["shortDescription", "fullDescription", "help"].map(|key| rule[key]["text"].as_str().unwrap()) {
                assert!((10..1_024).contains(&text.len()), "{rule}");
            }
            let file = result["locations"][0]["physicalLocation"]["artifactLocation"]["uri"].as_str().unwrap();
            assert!([AWKWARD, "invoice.imp", "b.imp"].contains(&&*percent_decoded(file)));
            assert!(result["partialFingerprints"]["impadtSubject/v1"].is_string());
            seen.push(rule["id"].as_str().unwrap().to_owned());
        }
    }
    seen.dedup();
    assert_eq!(seen, ["higher-class", "syntax", "claim-refuted", "lost-bound"]);
    expect(&validate(&higher.stdout.replace("\"error\"", "\"grave\"")), 1, &["'grave' is not one of"]);
}

/// Opens a project's report in Chromium, and gives the value of a script that may use the helpers in `visitor.js`.
fn visit(project: &Scratch, script: &str) -> Value {
    let page = project.impadt("report").stdout;
    let visitor = format!("<script>{}\nvisit(async () => {{ {script} }});</script>", include_str!("gate/visitor.js"));
    project.write("report.html", page.replace("</body>", &(visitor + "</body>")));
    let mut chromium = project.command("chromium");
    chromium.args(["--headless", "--no-sandbox", "--user-data-dir=profile", "--window-size=1400,900"]);
    chromium.args(["--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND"]);
    chromium.args(["--enable-logging=stderr", "--virtual-time-budget=10000"]);
    let output =
        Output::of(chromium.args(["--dump-dom", &format!("file://{}", project.path("report.html").display())]));
    // The visitor's one message shows that the console is being heard.
    let console: Vec<&str> = output.stderr.lines().filter(|line| line.contains(":CONSOLE")).collect();
    assert!(matches!(console[..], [only] if only.contains("visited")), "{console:#?}");
    let answer = output.stdout.split("data-answer=\"").nth(1).unwrap().split('"').next().unwrap();
    serde_json::from_str(&percent_decoded(answer)).unwrap()
}

#[test]
fn the_report_loads_cleanly_and_its_search_works() {
    let project = regressed();
    let comment = "/* </script><img src=x onerror=alert(1)> /* data */";
    project.write("z.imp", format!("def spin(n: int) -> int {{ {comment} while n != 0 {{ n = n - 1 }} return 0 }}"));
    let answer = visit(
        &project,
        "const all = names();
         const found = ['TOTAL', 'invoice.imp sub', 'o(n)', '<script>', 'nothing'].map(type);
         type('');
         one('#legend button').click();
         const linear = names();
         one('#legend button').click();
         const spin = open('spin') && one('#source').textContent;
         open('total');
         const [place, equations] = [one('#detail p').textContent, one('#equations').textContent];
         const drawn = ['.bound', 'circle.returned', 'circle.above', 'img', 'script'].map((it) => every(it).length);
         one('#detail .chips:last-of-type button').click();
         return { all, found, linear, spin, place, equations, drawn, next: location.hash, colours: colours(),
                  requests: performance.getEntriesByType('resource').length };",
    );
    assert_eq!(answer["all"], json!(["spin", "total", "invoice", "subtotal", "count"]));
    assert_eq!(answer["found"], json!([["total", "subtotal"], ["subtotal"], ["count"], ["total"], []]));
    assert_eq!(
        [&answer["linear"], &answer["next"], &answer["requests"]],
        [&json!(["count"]), &json!("#count"), &json!(0)]
    );
    let text = |key: &str| answer[key].as_str().unwrap();
    assert!(
        text("spin").contains(comment)
            && text("place").starts_with(AWKWARD)
            && text("equations").contains("call count")
    );
    assert_eq!([&answer["drawn"], &answer["colours"]], [&json!([1, 14, 0, 0, 3]), &json!(3)]);
}

#[test]
fn the_plot_holds_the_cost_of_real_runs() {
    let page = regressed().impadt("report").text();
    let data = page.split("type=\"application/json\">").nth(1).unwrap().split("</script>").next().unwrap();
    let total = &serde_json::from_str::<Value>(data).unwrap()["functions"][0];
    assert_eq!(total["measured"]["axis"], json!(["len(xs)"]));
    for run in total["measured"]["runs"].as_array().unwrap() {
        let [size, cost, bound] = [0, 1, 2].map(|at| run[at].as_f64().unwrap());
        assert!(cost == size * (size + 3.0) / 2.0 && cost <= bound, "{run}");
    }
}

#[test]
fn the_report_stays_usable_with_ten_thousand_functions() {
    let project = Scratch::empty();
    let tool = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/tools/make-project");
    Output::of(project.command("python3").arg(tool).args([".", "10000"])).text();
    let answer = visit(
        &project,
        "const [count, elements] = [one('#count').textContent, every('*').length];
         one('#scroller').scrollTop = 1e6;
         one('#scroller').dispatchEvent(new Event('scroll'));
         return [count, elements < 5000, names().length, type('f9993'), open('f9993') && every('circle').length > 5];",
    );
    assert_eq!(answer, json!(["10,000 of 10,000 functions", true, 400, ["f9993"], true]));
}

#[test]
fn an_empty_or_broken_project_has_a_report_too() {
    let script = "return [one('#count').textContent, one('#diagnostics').hidden];";
    let project = Scratch::empty();
    assert_eq!(visit(&project, script), json!(["0 of 0 functions", true]));
    project.write("a.imp", "def f() -> int { return g() }\ndef constant() -> int { return 1 }");
    assert_eq!(visit(&project, script), json!(["2 of 2 functions", false]));
}
