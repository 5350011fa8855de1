//! Each feature and each error of the query language, by a small example.

use super::super::dataflow::plan::Node;
use super::{answer, answer_with, compiled};

const GRAPH: &str = r#"e("a", "b"). e("b", "c"). e("c", "b"). e("B", "é"). n(X) :- e(X, _); e(_, X).
    path(X, Y) :- e(X, Y). path(X, Z) :- path(X, Y), e(Y, Z)."#;

#[test]
fn a_goal_gives_its_variables_sorted() {
    assert_eq!(answer("path(X, Y)", GRAPH), "B é, a b, a c, b b, b c, c b, c c");
    assert_eq!(answer("path", GRAPH), answer("?- path(X, Y).", GRAPH));
    assert_eq!(answer("path('a', Y)", GRAPH), "b, c");
    assert_eq!(answer("path(X, X), e(_from, X), X != \"c\"", GRAPH), "b");
    assert_eq!(answer(r#"path("a", "c")"#, GRAPH), "()");
    assert_eq!(answer(r#"path("c", "a")"#, GRAPH), "");
    assert_eq!(answer("p(X)", "p(10). p(9). p(-5000000000). p(5000000000)."), "-5000000000, 9, 10, 5000000000");
}

#[test]
fn negation_and_aggregates() {
    assert_eq!(answer("n(X), !path(_, X)", GRAPH), "B, a");
    assert_eq!(answer("n(X), N = count : path(X, _)", GRAPH), "B 1, a 2, b 2, c 2, é 0");
    assert_eq!(answer("N = count : { path(_, _) }", GRAPH), "7");
    assert_eq!(answer("n(X), N = max strlen(Y) : { e(X, Y) }, X < \"b\"", GRAPH), "B 1, a 1");
    assert_eq!(answer("M = max N : { n(X), N = count : e(_, X) }", GRAPH), "2");
    assert_eq!(answer("p(_, X), R = count : { p(_, Y), Y > X }", "p(1, 5). p(2, 5). p(3, 4)."), "4 2, 5 0");
    assert_eq!(answer("S = sum X : p(_, X), M = min X : p(X, _)", "p(1, 5). p(2, 5)."), "10 1");
}

#[test]
fn arithmetic_is_souffles_but_never_wraps() {
    assert_eq!(answer("A = -7 / 2, B = -7 % 2, C = -2^2, D = 2^3^2, E = 1 - 2 - 3 * 0x10", ""), "-3 -1 -4 512 -49");
    assert_eq!(answer("A = max(1, 3, 2), B = (-1)^9000000001, C = -9223372036854775808 % -1", ""), "3 -1 0");
    assert_eq!(answer("p(X), Y = 6 / X", "p(0). p(2)."), "2 3");
    assert_eq!(answer("p(X), p(X + 1)", "p(0). p(1). p(3)."), "0");
    assert_eq!(answer("p(X)", "p(1).\np(X * 2) :- p(X)."), "limit rules.dl:2:1");
    assert_eq!(answer("S = sum X : p(X)", "p(9223372036854775807). p(1)."), "limit --goal:1:1");
    assert_eq!(answer("p(X), Y = X * X, !q(X)", "p(3). p(9000000000). q(9000000000)."), "3 9");
    assert_eq!(answer("X = 9223372036854775808", ""), "syntax --goal:1:5");
}

#[test]
fn functions_on_symbols() {
    let goal = r#"e(X, Y), e(Y, "c"), Z = cat(X, "→", Y, to_string(1)), contains("→", Z), !contains("c", Z)"#;
    assert_eq!(answer(goal, GRAPH), "a b a→b1");
    assert_eq!(answer(r#"X = to_number(substr("é12", 1, 5)), Y = "a\tb""#, ""), r"12 a\tb");
    assert_eq!(answer("p(X)", "p(\"a\").\np(cat(X, X)) :- p(X)."), "limit rules.dl:2:1");
}

#[test]
fn souffles_declarations_are_accepted() {
    let rules = ".type Id <: number .type Any = Id | number .decl p, q(x: Any) brie .output p(IO=stdout)
        p(1), q(2). /* a comment */ p(x) :- q(x), (x < 1; (x + 1) > 2, true). // another";
    assert_eq!(answer("p", rules), "1, 2");
    assert_eq!(answer("calls", ".decl calls(a: symbol, b: symbol) .input calls"), "");
    assert_eq!(answer("calls(X)", "calls(1)."), "1");
}

#[test]
fn rules_as_people_type_them() {
    assert_eq!(answer("p(X, Y)", "q(−1).\r\np(X,\u{a0}“a”) :– q(X),\tX ≤ 0."), "-1 a");
}

#[test]
fn errors_are_located() {
    for (rules, error) in [
        ("p(X) :- cals(X, _).", "unknown-name rules.dl:1:9"),
        ("p(X) :- calls(X).", "arity rules.dl:1:9"),
        ("p(1). p(1, 2).", "arity rules.dl:1:7"),
        ("p(X) :- calls(X, 1).", "type-mismatch rules.dl:1:18"),
        ("p(X + 1) :- calls(X, _).", "type-mismatch rules.dl:1:3"),
        (".decl calls(a: number)", "type-mismatch rules.dl:1:7"),
        (".decl p(a: float)", "unknown-name rules.dl:1:12"),
        (".type A = B .type B = A .decl p(a: A)", "unknown-name rules.dl:1:11"),
        (".decl p() .decl p()", "duplicate rules.dl:1:17"),
        ("/* é */ p(X) :- calls(Y, _).", "unbound-variable rules.dl:1:11"),
        ("p(X) :- calls(X, _), !calls(X, Y).", "unbound-variable rules.dl:1:32"),
        ("p(X) :- calls(X, _), Y < 3.", "unbound-variable rules.dl:1:22"),
        ("p(_).", "unbound-variable rules.dl:1:3"),
        ("p(X) :- 1 = count : calls(X, _).", "unbound-variable rules.dl:1:13"),
        ("p(X) :- calls(X, _), !q(X).\nq(X) :- p(X).", "unstratified rules.dl:1:23"),
        ("p(N) :- N = count : p(_).", "unstratified rules.dl:1:21"),
        ("p(X) :- calls(X, _)", "syntax rules.dl:1:20"),
        ("p(\"a).", "syntax rules.dl:1:3"),
        ("p(1.5).", "syntax rules.dl:1:3"),
        (".comp C {}", "unsupported rules.dl:1:2"),
    ] {
        assert_eq!(answer("p(X)", rules), error, "{rules}");
    }
}

#[test]
fn huge_rules_are_refused() {
    let nested = |inner: &str| format!("{}{inner}{}", "(".repeat(200_000), ")".repeat(200_000));
    let goals = [
        format!("X = {}", nested("1")),
        nested("X = 1"),
        format!("X = 1{}", " + 1".repeat(200_000)),
        format!("X = {}1", "- ".repeat(200_000)),
        format!("X = {}1", "count : { Y = ".repeat(200_000)),
        format!("X = 1{}", ", (X = 1; X = 2)".repeat(60)),
    ];
    for goal in goals {
        assert!(answer(&goal, "").starts_with("limit --goal:1:"), "{goal:.40}");
    }
}

#[test]
fn runaway_rules_meet_a_limit() {
    assert_eq!(answer("n(999)", "n(0). n(X + 1) :- n(X), X < 1000."), "()");
    assert_eq!(answer("n(X)", "n(0).\nn(X + 1) :- n(X)."), "limit rules.dl:2:1");
    assert_eq!(answer("n(X)", "n(1).\nn(X + Y) :- n(X), n(Y)."), "limit rules.dl:2:1");
}

#[test]
fn facts_as_people_save_them() {
    let rules = ".decl size(name: symbol, bytes: number) .input size";
    for facts in ["a b\t-1\nc\t20\n", "name\tbytes\r\n\r\n\"a b\"\t−1\t\r\n\t\r\n c\u{a0}\t+20.0"] {
        assert_eq!(answer_with("size", rules, facts), "a b -1, c 20");
    }
    assert_eq!(answer_with("size", rules, "a\t1\né\t1,000"), "type-mismatch size.facts:2:3");
    assert_eq!(answer_with("size", rules, "a\t1\nb,2"), "arity size.facts:2:1");
    let undeclared = ".input size(delimiter=\",\", headers=true)";
    assert_eq!(answer_with("size(N, S)", undeclared, "x,y\n10,10\n9,9\n9,a"), "9 9, 9 a, 10 10");
}

#[test]
fn rules_share_arrangements_across_strata() {
    let rules = "e(1, 2). p(X, Y) :- e(X, Y). p(X, Z) :- p(X, Y), e(Y, Z). q(X, Z) :- p(X, Y), e(Y, Z).";
    let plan = compiled("q", rules, "", &[]).unwrap().plan;
    let count = |kind: fn(&&Node) -> bool| plan.nodes.iter().filter(kind).count();
    assert_eq!(
        (count(|node| matches!(node, Node::Join(..))), count(|node| matches!(node, Node::Arrange { .. }))),
        (2, 3)
    );
}

#[test]
fn quotes_enclose_delimiters_and_lines_and_never_swallow_a_row() {
    let read = |options: &str, facts: &str| {
        answer_with("o", &format!(".decl o(a: symbol, b: symbol) .input o({options})"), facts)
    };
    assert_eq!(read("delimiter=','", "f,\"x, \"\"y\"\"\"\r\n\"g\",\"1\n2\"\r\n"), r#"f x, "y", g 1\n2"#);
    assert_eq!(read("delimiter='→ '", "f→ \"x→ y\"\n\"g\"→ z"), "f x→ y, g z");
    assert_eq!(read("", "f\t\"open\ng\t5\"\nh\t\"a\" b\n"), r#"f "open, g 5", h "a" b"#);
    assert_eq!(read("rfc4180=true", "f,\"open\ng,5\"\n"), r"f open\ng,5");
    assert_eq!(read("rfc4180=true", "f,1\ng,\"open\nh,2"), "syntax o.facts:2:1");
}

#[test]
fn a_header_is_left_out_or_kept_as_told_and_a_guess_is_noted() {
    for (options, facts, rows, note) in [
        ("", "a\tb\nx\ty", "x y", "is left out"),
        ("headers=false", "a\tb\nx\ty", "a b, x y", ""),
        ("", "B\tA\nx\ty", "B A, x y", "looks like a header"),
        ("headers=true", "b\ta\nx\ty", "x y", "another order"),
        ("headers=true", "f\t1\nx\ty", "x y", "looks like data"),
        ("headers=true", "from\tto\nx\ty", "x y", ""),
        ("", "x\ty\n\t\n", "x y", "o.facts:2: a row of empty fields"),
    ] {
        let rules = format!(".decl o(a: symbol, b: symbol) .input o({options})");
        assert_eq!(answer_with("o", &rules, facts), rows);
        let notes = super::compiled("o", &rules, facts, &[]).unwrap().remarks.concat();
        assert!(notes.contains(note) && notes.is_empty() == note.is_empty(), "{options} {facts}: {notes}");
    }
}

#[test]
fn pragmas_and_plans_change_no_answer() {
    let rules =
        r#".pragma "legacy" .pragma "jobs" "2" p(1). p(X + 1) :- p(X), p(_), X < 3. .plan 0:(2, 1), 1:(1, 2) q(1)."#;
    assert_eq!(answer("p", rules), "1, 2, 3");
    assert_eq!(answer("p", "p(1). .plan 0"), "syntax rules.dl:1:14");
}

#[test]
fn match_tests_a_whole_symbol() {
    let rules = r#"s("sort"). s("resort"). s("a.b"). s("(")."#;
    assert_eq!(answer(r#"s(X), match("so.*|a", X)"#, rules), "sort");
    assert_eq!(answer(r#"s(X), !match(".*sort", X), match("a\\.b|\(", X)"#, rules), "(, a.b");
    assert_eq!(answer(r#"s(P), match(P, "a-b")"#, rules), "a.b");
    assert_eq!(answer(r#"N = count : { s(X), match(".*t", X) }"#, rules), "2");
    assert_eq!(answer(r#"s(X), match("a)|(b", X)"#, rules), "syntax --goal:1:13");
    assert_eq!(answer("match(X, Y)", "match(1, 2)."), "1 2");
}

#[test]
fn range_gives_what_a_loop_gives() {
    let rules = "n(range(-3, 4)). r(A, B, S, X) :- n(A), n(B), n(S), X = range(A, B, S).";
    let mut expected = Vec::new();
    for (start, end, step) in (0..343).map(|case| (case / 49 - 3, case / 7 % 7 - 3, case % 7 - 3)) {
        let goes_on = |value: &i64| if step == 0 { start != end } else { (end - value) * step > 0 };
        let values = std::iter::successors(Some(start), |value| (step != 0).then_some(value + step));
        let mut values: Vec<i64> = values.take_while(goes_on).collect();
        values.sort();
        expected.extend(values.iter().map(|value| format!("{start} {end} {step} {value}")));
    }
    assert_eq!(answer("r", rules), expected.join(", "));
    assert_eq!(answer("X = range(3, 0), Y = 10 * range(0, 2), !n(X + Y)", rules), "1 10, 2 10, 3 10");
    assert_eq!(answer("n(X), X = range(2, 9), S = sum Y : { Y = range(0, X + 1) }", rules), "2 3, 3 6");
    assert_eq!(answer("p", "p(3). p(range(0, X)) :- p(X)."), "0, 1, 2, 3");
    assert_eq!(answer("X = range(0, 9223372036854775807)", ""), "limit --goal:1:1");
}

#[test]
fn different_symbols_print_differently() {
    assert_eq!(answer("p", r#"p("a\tb"). p("a\\tb"). p("\u{1b}")."#), r"\u{1b}, a\tb, a\\tb");
}
