//! What `watch` and `query` say of real bounds and claims, and of a function on which the analyser fails.

use crate::common::{LISTS, Scratch};
use crate::support::{Process, function, printed_for, read_until};

const MAIN: &str = "def main(xs: List) -> List ensures cost <= O(len(xs)) { return tidy(xs) }";
const LINEAR: &str = "def tidy(xs: List) -> List {
  match xs { Nil => return Nil | Cons(x, rest) => return Cons(x, tidy(rest)) }
}";

fn quadratic() -> String {
    LINEAR.replace("tidy(rest)", "copy(tidy(rest))")
}

fn project(tidy: &str) -> Scratch {
    Scratch::new(&[("lists.imp", LISTS), ("main.imp", MAIN), ("tidy.imp", tidy)])
}

#[test]
fn an_edit_shows_its_bound_its_callers_and_the_claims_that_break_or_mend() {
    let project = project(LINEAR);
    let process = project.start(&["watch"]);
    assert!(read_until(&process.stdout, "[revision 0").contains("main(xs): O(len(xs)), ends"));
    let worse = printed_for(&project, &process, "tidy.imp", &quadratic());
    assert!(worse.starts_with("tidy: O(len(xs)) → O(len(xs)^2)\n"), "{worse}");
    let documented = include_str!("../../docs/guides/watch.md").contains(&format!("```text\n{worse}\n[revision 1"));
    assert!(documented, "docs/guides/watch.md should show:\n{worse}");
    assert_eq!(printed_for(&project, &process, "tidy.imp", &format!("// Tidies.\n{}", quadratic())), "");
    let better = printed_for(&project, &process, "tidy.imp", LINEAR);
    assert!(
        better.contains("main: O(len(xs)^2) → O(len(xs))  (calls tidy)") && better.contains("claim mended: main"),
        "{better}"
    );
    let lost = printed_for(&project, &process, "tidy.imp", &LINEAR.replace("tidy(rest)", "tidy(xs)"));
    assert!(lost.starts_with("tidy: O(len(xs)) → no bound\n  why: "), "{lost}");
}

#[test]
fn a_standing_query_follows_the_bounds() {
    let project = project(LINEAR);
    let process = project.start(&["watch", "--rules", "hot_calls", "--goal", "hot_call"]);
    assert!(read_until(&process.stdout, "[revision 0").starts_with('['));
    assert_eq!(printed_for(&project, &process, "tidy.imp", &quadratic()), "+\tmain\ttidy\tO(n^2)\tmain.imp\t1");
    assert_eq!(printed_for(&project, &process, "tidy.imp", LINEAR), "-\tmain\ttidy\tO(n^2)\tmain.imp\t1");
}

#[test]
fn relations_of_bounds_and_claims() {
    let project = project(&quadratic());
    let spin = "def spin(n: int) -> int { while n != 0 { n = n - 1 } return 0 }\n";
    project.write("spin.imp", spin.to_owned() + &function("outer", 1, &["spin"]));
    for (goal, rows) in [
        ("degree(F, D)", "copy 1, main 2, tidy 2"),
        ("bound('copy', Upper, Class), lower_bound('copy', Lower)", "len(xs) O(n) len(xs)"),
        ("result_bound('tidy', M, Side, B)", "len(result) lower len(xs), len(result) upper len(xs)"),
        ("no_bound(F, _), !ends(F)", "outer, spin"),
        ("conditional_bound('spin', If, Upper, _)", "n >= 0 n"),
        ("claim(F, Text, _Verdict, Line), _Verdict != 'proved'", "main cost <= O(len(xs)) 1"),
    ] {
        assert_eq!(project.ask(goal, &[]), rows, "{goal}");
    }
    assert_eq!(project.ask("blocker(F, Blocked, _)", &["--rules", "blockers"]), "spin 1");
}

#[test]
#[cfg(debug_assertions)]
fn watch_lives_on_after_a_panic_in_one_function() {
    for stage in ["compile", "solve"] {
        let project = project(LINEAR);
        let mut process = Process::of(project.invocation(&["watch"]).env("IMPADT_PANIC", format!("{stage} doomed")));
        read_until(&process.stdout, "[revision 0");
        let failed = printed_for(&project, &process, "new.imp", &function("doomed", 1, &[]));
        assert_eq!(failed, "doomed: new, no bound\n  why: the analyser failed on it");
        read_until(&process.stderr, "error[internal]");
        assert!(
            printed_for(&project, &process, "tidy.imp", &quadratic()).starts_with("tidy: O(len(xs)) → O(len(xs)^2)")
        );
        assert_eq!(printed_for(&project, &process, "new.imp", "// Gone."), "doomed: removed");
        process.signal("INT");
        assert_eq!(process.finish().0, 0);
    }
}
