//! What `watch` prints, and how it ends.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use crate::common::{LISTS, Scratch};
use crate::support::{Watched, exit_status, function, printed_for, read_until};

#[test]
fn errors_are_told_when_they_come_and_go() {
    let project = Scratch::new(&[("a.imp", &function("a", 1, &[]))]);
    let mut process = project.start(&["watch"]);
    read_until(&process.stdout, "[revision 0");
    printed_for(&project, &process, "a.imp", &function("a", 1, &["gone"]));
    printed_for(&project, &process, "a.imp", &format!("\n\n{}", function("a", 1, &["gone"])));
    assert_eq!(printed_for(&project, &process, "a.imp", ""), "a: removed");
    process.signal("INT");
    let (status, _, errors) = process.finish();
    assert_eq!(
        (status, errors.matches("error[").count(), errors.matches("mended: a.imp").count()),
        (0, 1, 1),
        "{errors}"
    );
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    let project = Scratch::new(&[("a.imp", &function("a", 1, &[]))]);
    let mut child =
        project.invocation(&["watch", "--format=json"]).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    BufReader::new(child.stdout.take().unwrap()).read_line(&mut String::new()).unwrap();
    project.write("a.imp", function("a", 2, &[]));
    assert_eq!(exit_status(&mut child), Some(0));
    assert_eq!(child.wait_with_output().unwrap().stderr, b"");
}

#[test]
fn a_standing_query_follows_sources_rules_and_facts() {
    let rules = ".input root\nlive(F) :- root(F).\nlive(G) :- live(F), calls(F, G).";
    let sources = function("a", 1, &["b"]) + &function("c", 1, &["b"]);
    let project =
        Scratch::new(&[("r.dl", rules), ("root.facts", "a"), ("a.imp", &sources), ("b.imp", &function("b", 1, &[]))]);
    let process = project.start(&["watch", "--rules", "r.dl", "--goal", "live(F)"]);
    assert!(read_until(&process.stdout, "[revision 0").starts_with("+\ta\n+\tb\n["));
    assert_eq!(printed_for(&project, &process, "b.imp", &function("b", 1, &["c"])), "+\tc");
    // The cycle of b and c must not keep itself alive.
    assert_eq!(printed_for(&project, &process, "a.imp", &sources.replacen("b(n)", "n", 1)), "-\tb\n-\tc");
    assert_eq!(printed_for(&project, &process, "root.facts", "c"), "!\n+\tb\n+\tc");
    assert_eq!(printed_for(&project, &process, "r.dl", "live(1)"), "");
    read_until(&process.stderr, "r.dl:1:8");
    assert_eq!(printed_for(&project, &process, "r.dl", "live(1)."), "!\n+\t1");
}

#[test]
fn standing_relations_agree_with_fresh_ones_under_random_edits() {
    let goal = "call_site(F, X, _, _); constructs(F, X, _, _); guard(F, _, _, X); recursive_group(F, X); \
        constructor_relation(F, X, _); result_bound(F, _, 'upper', X); diagnostic(F, _, _, _, X, _)";
    let project = Scratch::new(&[("lists.imp", LISTS)]);
    let (mut watched, mut rng) = (Watched::with_goal(&project, ".", goal, &[]), fastrand::Rng::with_seed(4));
    let names = ["a", "b", "c", "d"];
    for _ in 0..25 {
        let (name, callees) = (rng.choice(names).unwrap(), [rng.choice(names).unwrap()]);
        let (file, text) = match rng.u8(..8) {
            0 => ("lists", LISTS.replace("len", rng.choice(["len", "length"]).unwrap())),
            1 => (name, format!("type T{name} = {{ {name}(int) }}")),
            2 => (name, format!("def {name}(xs: List) -> List {{ return copy(Cons(1, xs)) }}")),
            3 => (rng.choice(names).unwrap(), function(name, 1, &[])),
            _ => (name, function(name, rng.usize(..3), &callees)),
        };
        project.write(&format!("{file}.imp"), text);
        watched.agrees();
    }
}
