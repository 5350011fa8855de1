//! Recurrences, abstract runs and abstract programs, against the paper's example and the corpus.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use crate::common::{Output, impadt, impadt_on};

fn on_diff(arguments: &[&str]) -> Output {
    impadt(&[arguments, &["../shared/paper/diff", "--cost", "calls+arith", "--no-cache"]].concat())
}

/// In a fixed order, since sizes are drawn from one seed.
fn corpus() -> BTreeSet<String> {
    let files = std::fs::read_dir("../shared/corpus").unwrap().map(|entry| entry.unwrap().path().display().to_string());
    files.filter(|path| path.ends_with(".imp")).collect()
}

/// The equation of "Second Operator Abstraction", with `n2` written as `n - n1 - 1`.
#[test]
fn the_upper_cost_of_eval_is_the_papers_equation() {
    let text = on_diff(&["emit", "--to", "recurrences"]).text();
    let equation: Vec<&str> = text.lines().skip_while(|line| !line.starts_with("eval.cost.ub")).take(5).collect();
    let short = [("nb(e)", "n"), ("lmax(e)", "l"), ("nb(e1)", "n1"), ("lmax(e1)", "l1"), ("lmax(e2)", "l2")];
    let equation = short.iter().fold(equation.join("\n"), |text, (long, short)| text.replace(long, short));
    let [first, second] = ["(n1, l1, x)", "(n - n1 - 1, l2, x)"];
    let [left, right] = [first, second].map(|at| format!("max(bits(eval.result.lb{at}), bits(eval.result.ub{at}))"));
    let expected = [
        "eval.cost.ub(n, l, x) =".to_owned(),
        "  | -inf  unless n >= 1 and l >= 0 and n % 2 = 1".to_owned(),
        "  | 0  if n = 1".to_owned(),
        format!("  | sup eval.cost.ub{first} + eval.cost.ub{second} + max({left} * {right}, {left} + {right}) + 2"),
        format!(
            "      over l1, l2 with l = max(l1, l2) and l1 >= 0 and l2 >= 0; \
             n1 with n1 >= 1 and n >= n1 + 2 and n1 % 2 = 1 and (n - n1 - 1) % 2 = 1; \
             eval.returns{first}; eval.returns{second}"
        ),
    ];
    assert_eq!(equation, expected.join("\n"));
}

#[test]
fn the_upper_cost_of_eval_has_the_papers_values() {
    for (sizes, upper) in [("eval(4, 1, 1)", json!("-inf")), ("eval(3, 1, 1)", json!(4)), ("eval(3, 8, 0)", json!(66))]
    {
        let bounds = on_diff(&["run", "--sizes", sizes, "--effect", "interval", "--format", "json"]).json();
        assert_eq!(bounds["cost"]["upper"], upper, "{sizes}");
    }
}

#[test]
fn the_abstract_runs_of_diff_have_the_tight_sizes() {
    let outcomes = |sizes: &str| on_diff(&["run", "--sizes", sizes, "--format", "json"]).json()["outcomes"].clone();
    for (nodes, largest) in [(1, 1), (3, 7), (5, 15), (7, 25)] {
        let outcomes = outcomes(&format!("diff({nodes}, 2)"));
        let sizes: BTreeSet<i64> =
            outcomes.as_array().unwrap().iter().map(|it| it["result"][0].as_i64().unwrap()).collect();
        assert_eq!((sizes.first(), sizes.last()), (Some(&nodes), Some(&largest)));
        assert!(outcomes.as_array().unwrap().iter().all(|outcome| outcome["cost"] == nodes - 1));
    }
    assert_eq!(outcomes("diff(4, 2)"), json!([]));
}

/// The integers of each outcome that returns, unless a limit ended the list.
fn returned(output: &Output) -> Option<BTreeSet<Vec<String>>> {
    let integers = |outcome: &Value| {
        let result = outcome["result"].to_string();
        let words = result.split(|character: char| !character.is_alphanumeric() && character != '-');
        let sizes = words.filter(|word| word.starts_with(|first: char| !first.is_alphabetic()));
        sizes.map(str::to_owned).chain([outcome["cost"].to_string()]).collect()
    };
    let list = (output.status == 0).then(|| output.json())?;
    Some(list["outcomes"].as_array()?.iter().filter(|outcome| !outcome["result"].is_null()).map(integers).collect())
}

/// The interpreter knows nothing of sizes: it tries every value of each `top` in the emitted program.
#[test]
fn each_abstract_program_is_accepted_and_runs_as_its_sizes_do() {
    let (rng, mut compared, mut tried) = (&mut fastrand::Rng::with_seed(1), 0, 0);
    for path in corpus().iter().map(String::as_str).chain(["../shared/paper/diff/"]) {
        let program = impadt(&["emit", path, "--to", "program", "--no-cache"]).text();
        let checked = impadt_on("sizes.imp", &program, &["emit", "--to", "relations", "--cost", "ticks", "--no-cache"]);
        assert_eq!((checked.status, &*checked.stderr), (0, ""), "{path}:\n{program}");
        let mut has_outcome = false;
        let heads = program.lines().filter_map(|line| line.strip_prefix("def ")?.split_once(')')?.0.split_once('('));
        for (function, parameters) in heads.filter(|(name, _)| !name.contains("_loop") && !name.contains("_join")) {
            for largest in [0, 1, 2, 3, 3] {
                let size =
                    |(position, _)| if position == 0 { largest } else { rng.i64(0..=largest.min(2)) }.to_string();
                let call = format!(
                    "{function}({})",
                    parameters.matches(':').enumerate().map(size).collect::<Vec<_>>().join(", ")
                );
                let common = ["run", "--range", "-3..4", "--format", "json", "--timeout", "2", "--no-cache"];
                let by_sizes = returned(&impadt(&[&common[..], &[path, "--sizes", &call, "--fuel", "50000"]].concat()));
                let flags = [&common[..], &["--call", &call, "--all", "--fuel", "10000", "--cost", "ticks"]].concat();
                let by_values = by_sizes.as_ref().and_then(|_| returned(&impadt_on("sizes.imp", &program, &flags)));
                tried += 1;
                if let Some(by_values) = by_values {
                    assert_eq!(by_sizes.as_ref(), Some(&by_values), "{call} of {path}:\n{program}");
                    (compared, has_outcome) = (compared + 1, has_outcome || !by_values.is_empty());
                }
            }
        }
        assert!(has_outcome || path.ends_with("never_returns.imp"), "nothing was compared for {path}");
    }
    println!("{compared} of {tried} calls were compared");
    assert!(10 * compared >= 9 * tried);
}

/// Reads cost equations back as a program: each equation is a branch that chooses its variables and assumes its constraints.
fn program_of_equations(equations: &str) -> String {
    let arguments = |atom: &str| -> Vec<String> {
        let list = atom.split_once('(').map_or("", |(_, list)| list.trim_end_matches(')'));
        list.split(", ").filter(|part| !part.is_empty()).map(str::to_owned).collect()
    };
    let name = |atom: &str| format!("eq_{}", atom.split('\'').nth(1).unwrap().replace('#', "_"));
    let mut program = String::new();
    for relation in equations.split("\ninput_output_vars(").skip(1) {
        let head = relation.split_once(", [").unwrap().0;
        let parameters: Vec<String> = arguments(head).iter().enumerate().map(|(at, _)| format!("p{at}: int")).collect();
        program += &format!("def {}({}) -> int {{\n", name(head), parameters.join(", "));
        for equation in relation.lines().filter_map(|line| line.strip_prefix("eq(")?.strip_suffix("]).")) {
            let [start, calls, constraints] = equation.split(", [").collect::<Vec<_>>()[..] else {
                panic!("{equation}")
            };
            let (head, cost) = start.rsplit_once(", ").unwrap();
            let words = equation.split('\'').step_by(2).flat_map(|part| part.split(|it: char| !it.is_alphanumeric()));
            let variables: BTreeSet<&str> = words.filter(|word| word.starts_with(char::is_uppercase)).collect();
            program += "if top > 0 {\n";
            program.extend(variables.iter().map(|variable| format!("let {variable}: int = top\n")));
            program.extend(
                arguments(head).iter().enumerate().map(|(at, variable)| format!("assume({variable} = p{at})\n")),
            );
            program.extend(
                constraints
                    .split(", ")
                    .filter(|it| !it.is_empty())
                    .map(|it| format!("assume({})\n", it.replace("=<", "<="))),
            );
            for call in calls.trim_end_matches(']').split_inclusive("), ").filter(|call| !call.is_empty()) {
                program += &format!("let _ = {}({})\n", name(call), arguments(call.trim_end_matches(", ")).join(", "));
            }
            program += &format!("tick({cost}) return 0 }}\n");
        }
        program += "assume(false) return 0 }\n";
    }
    program
}

#[test]
fn cost_equations_are_linear_and_allow_the_abstract_runs() {
    for path in corpus() {
        let equations = impadt(&["emit", &path, "--to", "cofloco", "--cost", "calls+ticks+arith", "--no-cache"]).text();
        for line in equations.lines().filter(|line| !line.is_empty() && !line.starts_with('%')) {
            let is_scaling = |(at, _)| {
                line[..at].split(|it: char| !it.is_alphanumeric()).next_back().unwrap().parse::<u64>().is_ok()
            };
            assert!(
                line.match_indices(" * ").all(is_scaling)
                    && !line.contains(['^', '/', '%', '>'])
                    && !line.contains("<="),
                "{line}"
            );
        }
        let read_back =
            impadt_on("f.imp", &program_of_equations(&equations), &["emit", "--to", "relations", "--no-cache"]);
        assert_eq!(read_back.status, 0, "{path}: {}", read_back.stderr);
    }
    // Quicksort needs no relaxing, so the equations allow exactly its costs.
    let quicksort = "../shared/corpus/quicksort.imp";
    let program = program_of_equations(&impadt(&["emit", quicksort, "--to", "cofloco", "--no-cache"]).text());
    let costs = |output: Output| {
        returned(&output).unwrap().into_iter().map(|mut outcome| outcome.pop()).collect::<BTreeSet<_>>()
    };
    let flags =
        ["run", "--sizes", "eq_sort(3, 3)", "--range", "0..3", "--cost", "ticks", "--format", "json", "--no-cache"];
    let expected = costs(impadt(&["run", quicksort, "--sizes", "sort(3)", "--format", "json", "--no-cache"]));
    assert_eq!(costs(impadt_on("f.imp", &program, &flags)), expected);
}
