//! Past each limit in `docs/reference/limits.md` the refusal is clear, and within a cap on memory. So is a failure of the analyser.

use serde_json::{Value, json};

use crate::common::{Output, Scratch, expect};

/// Kilobytes of writable memory, most of which is stack that is never touched.
const CAP: usize = 1 << 20;

const LIST: &str = "type List = { Nil | Cons(int, List) }\n";

fn function(body: &str) -> String {
    format!("def f(n: int) -> int {{ {body} }}\n")
}

fn each(count: usize, part: impl Fn(usize) -> String) -> String {
    (0..count).map(part).collect()
}

fn capped(source: &str, arguments: &str) -> Output {
    let project = Scratch::new(&[("a.imp", source), ("b.imp", "def other() -> int { tick(7) return 0 }")]);
    Output::of(&mut project.shell(&format!("ulimit -d {CAP}; exec impadt {arguments} --no-cache --workers 1")))
}

/// The rest of the project is still analysed, and the message stays short.
#[track_caller]
fn assert_refused(source: &str, message: &str) {
    let output = capped(source, "analyze");
    expect(&output, 2, &["error[limit]", message, "--> a.imp:", "other(): O(1)", "cost = 7"]);
    assert!(output.stderr.len() < 2_000, "{}", output.stderr);
}

#[track_caller]
fn cost(source: &str) -> Value {
    let output = capped(source, "analyze --format json");
    assert_eq!(output.status, 0, "{}", output.stdout);
    output.json()["functions"][0]["cost"].take()
}

#[test]
fn file_size() {
    let project = Scratch::empty();
    std::fs::File::create(project.path("a.imp")).unwrap().set_len(1 << 32).unwrap();
    expect(&project.impadt("analyze"), 2, &["a.imp", "larger than the limit of 64 MiB"]);
}

#[test]
fn nesting() {
    let nested = |open: &str, close: &str, depth| format!("tick({}1{})", open.repeat(depth), close.repeat(depth));
    for (open, close, within) in [("(", ")", "1"), ("1 + ", "", "991"), ("-", "", "1"), ("abs(", ")", "1")] {
        assert_refused(&function(&nested(open, close, 200_000)), "nested more than 1000 levels deep");
        assert_eq!(cost(&function(&(nested(open, close, 990) + " return 0")))["upper"], within);
    }
    assert_refused(&function(&"if n > 0 {".repeat(20_000)), "nested more than 1000 levels deep");
}

#[test]
fn constants() {
    assert_refused(&function(&format!("return {}", "9".repeat(200_000))), "more than 4915 digits");
    let squarings = format!("let x = 3 {} return x", "x = x * x ".repeat(60));
    for body in ["return 9^9^9^9", "let a = 9 a = 9^a a = 9^a a = 9^a return a", &squarings] {
        assert_refused(&function(body), "a constant here has more than 16384 bits");
    }
    assert_refused("def f() -> int ensures result <= 9^9^9^9 { return 0 }", "more than 16384 bits");
}

#[test]
fn the_class_of_a_deeply_nested_bound() {
    assert_eq!(cost(&function(&format!("{} tick(n) return 0", "n = max(10 - n, -3) ".repeat(30))))["class"], "O(1)");
}

#[test]
fn a_run_meets_the_limit_on_integers() {
    let squarings =
        function("let x = 3 while n > 0 { x = x * x n = n - 1 } return 0") + "def g(n: int) -> int { return n^n^n^n }";
    for call in ["g(9)", "f(60)"] {
        expect(&capped(&squarings, &format!("run --call '{call}' --fuel 2000")), 2, &["stopped: "]);
    }
}

#[test]
fn expression_growth() {
    for step in ["n = n * n ", "n = n * n + 1 ", "n = (n + 1)^12 "] {
        assert_refused(&function(&format!("{} tick(n) return n", step.repeat(60))), "a degree above 256");
    }
    assert_eq!(cost(&function(&format!("{} tick(n) return 0", "n = n * n ".repeat(6))))["class"], "O(n^64)");
    let (parameters, product) = (each(40, |at| format!("a{at}: int ")), each(40, |at| format!("(a{at} + 1) * ")));
    assert_refused(&format!("def f({parameters}) -> int ensures cost <= {product} 1 {{ return 0 }}"), "2000 parts");
    let arm = format!("let n = m(rest) {} return n", "n = n * n + x ".repeat(60));
    let metric = format!("metric m(xs: List) -> int {{ match xs {{ Nil => return 2 | Cons(x, rest) => {arm} }} }}");
    assert_refused(&format!("{LIST}{metric}"), "the value of this metric has more than 2000 parts");
}

#[test]
fn paths() {
    let condition = "(g() > 0 or g() < 0) and ".repeat(40);
    let source = function(&format!("if {condition} true {{ tick(1) }} return 0")) + "def g() -> int { return top }";
    assert_refused(&source, "more than 4096 paths");
    assert_eq!(cost(&function(&format!("{} return 0", "if top > 0 { tick(1) } ".repeat(100))))["upper"], "100");
}

#[test]
fn types() {
    let declared = |count| format!("type T = {{ End {} }}\n", each(count, |at| format!("| C{at}(int, T) ")));
    let arms = each(500, |at| format!("| C{at}(_, rest) => return f(rest) "));
    let walk = format!("def f(t: T) -> int {{ match t {{ End => return 0 {arms} }} }}");
    assert_eq!(cost(&(declared(500) + &walk))["upper"], "size(t)");
    assert_refused(&declared(2_000), "a type has at most 2000 constructors");
    assert_refused(&format!("type T = {{ Wide({}) }}", "int, ".repeat(251)), "a constructor has at most 250 fields");
    let metrics = each(65, |at| format!("metric m{at}(t: T) -> int {{ return {at} }}\n"));
    assert_refused(&format!("type T = {{ Only }}\n{metrics}"), "64 metrics");
}

#[test]
fn a_recursive_group_of_a_thousand_functions() {
    let member =
        |at| format!("def f{at}(n: int) -> int {{ if n <= 0 {{ return 0 }} return f{}(n - 1) }}\n", (at + 1) % 1_000);
    let cost = cost(&each(1_000, member));
    assert!(cost["class"] == "O(n)" || cost["reason"] == "limit reached", "{cost}");
}

#[test]
fn arithmetic_never_wraps() {
    let source =
        function("tick(9223372036854775807) tick(4294967296 * 4294967296 + 1) return -9223372036854775808 / -1");
    assert_eq!(cost(&source)["upper"], (3_i128 << 63).to_string());
    assert_eq!(
        capped(&source, "run --call 'f(0)'").text(),
        format!("result: {}\ncost: {}\n", 1_i128 << 63, 3_i128 << 63)
    );
    expect(&capped(&source, "query --goal 'X = 9223372036854775807 + 1'"), 2, &["beyond 64 bits"]);
}

#[test]
#[cfg(debug_assertions)]
fn a_panic_is_an_internal_error_of_one_function() {
    let source = function("return 0") + "def caller() -> int { return f(1) }\ndef other() -> int { tick(7) return 0 }";
    for stage in ["compile f", "solve f"] {
        let project = Scratch::new(&[("a.imp", &source)]);
        let failing = |command| Output::of(project.invocation(&[command, "--format=json"]).env("IMPADT_PANIC", stage));
        let uppers =
            |output: &Output| json!([0, 1, 2].map(|at| output.json()["functions"][at]["cost"]["upper"].take()));
        for output in ["analyze", "check"].map(failing) {
            let found = output.json()["diagnostics"].take();
            assert_eq!((output.status, uppers(&output)), (3, json!([null, null, "7"])));
            assert_eq!(json!([found[0]["code"], found[0]["line"], found[1]]), json!(["internal", 1, null]));
        }
        // The failure was not cached.
        assert_eq!(uppers(&project.impadt("analyze --format=json")), json!(["0", "1", "7"]));
    }
}

#[test]
fn a_flood_of_errors_is_cut_short() {
    let output = capped(&"def f( ".repeat(200_000), "analyze --format json");
    let diagnostics = output.json()["diagnostics"].take();
    assert!(output.status == 2 && diagnostics.as_array().unwrap().len() <= 101);
    assert!(diagnostics.as_array().unwrap().iter().any(|found| found["code"] == "omitted"));
}

#[test]
fn low_memory_gives_a_result_or_a_plain_error() {
    let project = Scratch::new(&[("a.imp", &function("return 1"))]);
    for megabytes in (50..900).step_by(50) {
        let script = format!("ulimit -v {megabytes}000; exec impadt analyze --no-cache --workers 3");
        let Output { status, stderr, .. } = Output::of(&mut project.shell(&script));
        assert!(status == 0 || status == 2 && stderr.starts_with("error: out of memory"), "{megabytes}: {stderr}");
    }
}

#[test]
fn a_timeout_ends_a_wait_for_input_too() {
    let project = Scratch::new(&[("a.imp", &function("return 1"))]);
    let output = Output::of(&mut project.shell("mkfifo never; impadt check --baseline never --timeout 0.1"));
    expect(&output, 2, &["timed out"]);
}
