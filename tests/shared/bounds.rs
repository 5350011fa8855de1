//! Bounds and proofs against the paper, the corpus and Z3.

use std::collections::BTreeMap;
use std::fs::read_to_string;

use serde_json::Value;

use crate::common::{Output, impadt, impadt_on};
use crate::compilation::tool;

/// The paper's M.
const LENGTH: &str = "max(lmax(e), bits(x))";

/// Each corpus program's path, function and cost model.
fn corpus() -> Vec<[String; 3]> {
    let table = read_to_string("../shared/corpus/expected.tsv").unwrap();
    let row = |line: &str| {
        let cells: Vec<&str> = line.split('\t').collect();
        [format!("../shared/corpus/{}", cells[0]), cells[1].to_owned(), cells[2].to_owned()]
    };
    let rows: Vec<[String; 3]> = table.lines().skip(1).map(row).collect();
    assert!(rows.len() >= 31);
    rows
}

fn on(program: &str, command: &str, cost: &str) -> Output {
    impadt_on("f.imp", program, &[command, "--cost", cost, "--format", "json", "--no-cache"])
}

fn named<'a>(list: &'a Value, key: &str, name: &str) -> &'a Value {
    list.as_array().unwrap().iter().find(|entry| entry[key] == name).unwrap_or_else(|| panic!("no {name} in {list}"))
}

fn diff() -> String {
    ["program", "metrics"].map(|file| read_to_string(format!("../shared/paper/diff/{file}.imp")).unwrap()).join("\n")
}

/// Whether a printed bound is at most another, at every feasible size of a range. The interpreter evaluates both.
fn is_at_most(bound: &Value, limit: &str) -> bool {
    let Some(bound) = bound.as_str() else { return false };
    let [bound, limit] = [bound, limit].map(|text| text.replace("nb(e)", "n").replace("lmax(e)", "l"));
    let program = format!(
        "def excesses() -> int {{
           let count = 0 let n = 1
           while n < 200 {{ let l = 0
             while l < 70 {{ let x = -3
               while x < 2^70 {{ if {bound} > {limit} {{ count = count + 1 }} x = max(x + 1, x * x * x) }}
               l = 2 * l + 1 }}
             n = n + 2 + 2 * (n / 8) }}
           return count }}"
    );
    impadt_on("f.imp", &program, &["run", "--call", "excesses()", "--format", "json", "--no-cache"]).json()["result"]
        == "0"
}

#[test]
fn diff_has_the_tight_bounds_and_the_others_no_worse_than_the_papers() {
    let analysis = on(&diff(), "analyze", "calls+arith").json();
    let function = |name: &str| named(&analysis["functions"], "name", name);
    let size = |measure: &str| &named(&function("diff")["result"], "measure", measure)["upper"];
    let limits = [
        (&function("diff")["cost"]["upper"], "nb(e) - 1".to_owned()),
        (size("nb(result)"), "(nb(e)^2 + 8 * nb(e) - 5) / 4".to_owned()),
        (size("lmax(result)"), "max(1, lmax(e))".to_owned()),
        (&function("eval")["cost"]["upper"], format!("nb(e)^2 * {LENGTH}^2")),
        (&function("diffeval")["cost"]["upper"], format!("2 * nb(e) + nb(e)^4 * {LENGTH}^2")),
    ];
    let missed: Vec<_> = limits.iter().filter(|(bound, limit)| !is_at_most(bound, limit)).collect();
    assert!(missed.is_empty(), "{missed:#?}");
    assert!(!is_at_most(limits[0].0, "nb(e) - 2"));
}

#[test]
fn each_of_the_papers_bounds_is_proved_as_a_claim() {
    let claims = [
        ("diff", "cost <= 2 * nb(e) ensures nb(result) <= nb(e)^2 ensures lmax(result) <= max(1, lmax(e))"),
        ("eval", "result <= 2^(nb(e) * M) ensures cost <= nb(e)^2 * M^2"),
        ("diffeval", "result <= 2^(nb(e)^2 * M) ensures cost <= 2 * nb(e) + nb(e)^4 * M^2"),
    ];
    let mut program = diff();
    for (function, text) in claims {
        let start = program.find(&format!("def {function}(")).unwrap();
        program.insert_str(
            start + program[start..].find('{').unwrap(),
            &format!("ensures {} ", text.replace('M', LENGTH)),
        );
    }
    let checked = on(&program, "check", "calls+arith");
    let verdicts = checked.json()["claims"].as_array().unwrap().clone();
    let open: Vec<&Value> = verdicts.iter().filter(|claim| claim["verdict"] != "proved").collect();
    assert!(verdicts.len() == 7 && open.is_empty() && checked.status == 0, "{open:#?}");
}

#[test]
fn the_parity_example_is_refuted_as_printed_and_proved_as_meant() {
    let claim = |added: u8| {
        let program = format!(
            "def f(x: int) -> int ensures result % 2 = x % 2 {{ if x < 0 {{ return x }} return 3 * f(x - 1) + {added} }}"
        );
        on(&program, "check", "calls").json()["claims"][0].clone()
    };
    assert_eq!((&claim(2)["verdict"], &claim(2)["counterexample"]), (&"refuted".into(), &"f(0)".into()));
    assert_eq!(claim(1)["verdict"], "proved");
}

/// Each metric of the corpus starts a line, and ends with the line that closes its braces.
fn without_metrics(program: &str) -> String {
    let mut open = 0;
    let is_kept = |line: &&str| {
        let is_metric = open > 0 || line.starts_with("metric ");
        if is_metric {
            open = open + line.matches('{').count() - line.matches('}').count();
        }
        !is_metric
    };
    program.lines().filter(is_kept).collect::<Vec<&str>>().join("\n")
}

#[test]
fn five_programs_keep_their_class_without_their_metrics() {
    let classes = [
        ("insertion_sort", "O(n^2)"),
        ("quicksort", "O(n^2)"),
        ("merge_sort", "O(n log n)"),
        ("tree_copy", "O(n)"),
        ("concat", "O(n)"),
    ];
    let found = classes.map(|(name, _)| {
        let [path, function, cost] =
            corpus().into_iter().find(|row| row[0].ends_with(&format!("/{name}.imp"))).unwrap();
        let (whole, bare) = (read_to_string(&path).unwrap(), without_metrics(&read_to_string(path).unwrap()));
        assert!(whole.contains("\nmetric ") && !bare.contains("\nmetric "));
        let class = |program: &str| {
            let analysis = on(program, "analyze", &cost).json();
            assert_eq!(analysis["diagnostics"], serde_json::json!([]));
            named(&analysis["functions"], "name", &function)["cost"]["class"].as_str().unwrap_or("none").to_owned()
        };
        (name, [class(&whole), class(&bare)])
    });
    assert_eq!(found, classes.map(|(name, class)| (name, [class; 2].map(str::to_owned))));
}

#[test]
fn the_saved_proofs_of_the_corpus_and_the_paper_verify() {
    let paper = ["../shared/paper/diff", "", "calls+arith"].map(str::to_owned);
    for [path, _, cost] in corpus().into_iter().chain([paper]) {
        let file = tempfile::NamedTempFile::new().unwrap();
        let common = [&path, "--proofs", file.path().to_str().unwrap(), "--cost", &cost, "--no-cache"];
        let [printed, verified] =
            ["analyze", "verify"].map(|command| impadt(&[&[command], &common[..]].concat()).text());
        let bounds: String = printed.split_inclusive('\n').filter(|line| !line.starts_with("  why: ")).collect();
        assert!(verified.starts_with(&bounds), "{verified}");
    }
}

/// How many queries got each answer. A query that needs an induction on `log2` or a power stays `unknown`.
fn z3_answers(script: &str) -> BTreeMap<String, usize> {
    let (output, mut answers) = (tool(&["z3", "-t:1000"], script), BTreeMap::new());
    output.stdout.lines().for_each(|answer| *answers.entry(answer.to_owned()).or_default() += 1);
    assert_eq!(answers.values().sum::<usize>(), script.matches("(check-sat)").count(), "{answers:?}");
    answers
}

#[test]
fn z3_finds_no_counterexample_to_the_obligations_of_the_corpus() {
    let (mut all, mut confirmed) = (0, 0);
    for [path, _, cost] in corpus() {
        let answers =
            z3_answers(&impadt(&["emit", &path, "--to", "obligations", "--cost", &cost, "--no-cache"]).text());
        assert!(answers.keys().all(|answer| answer == "unsat" || answer == "unknown"), "{path}: {answers:?}");
        (all, confirmed) = (all + answers.values().sum::<usize>(), confirmed + answers.get("unsat").unwrap_or(&0));
    }
    println!("Z3 confirms {confirmed} of {all} obligations, and refutes none");
    assert!(10 * confirmed >= 9 * all);
}

#[test]
fn z3_would_find_a_counterexample_to_a_lowered_bound() {
    let program = "def pay(n: int) -> int requires n >= 0 { if n = 0 { return 0 } tick(76) return pay(n - 1) }";
    let script = impadt_on("f.imp", program, &["emit", "--to", "obligations", "--no-cache"]).text();
    assert_eq!(z3_answers(&script).into_keys().collect::<Vec<String>>(), ["unsat"]);
    assert!(z3_answers(&script.replace("(not (>= (* 77 n)", "(not (>= (* 76 n)")).contains_key("sat"));
}
