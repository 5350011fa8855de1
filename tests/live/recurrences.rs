//! Recurrences are a relation like any other, so a standing query keeps them current.

use crate::common::Scratch;
use crate::support::{Watched, function};

#[test]
fn recurrences_follow_edits_of_a_function_and_of_a_metric() {
    let list = |weight: u32| {
        format!(
            "type List = {{ Nil | Cons(int, List) }}
             metric len(xs: List) -> int {{ match xs {{ Nil => return 0 | Cons(_, rest) => return {weight} + len(rest) }} }}"
        )
    };
    let push = "def push(xs: List) -> List { return Cons(0, xs) }";
    let project = Scratch::new(&[("list.imp", &list(1)), ("push.imp", push), ("a.imp", &function("a", 1, &[]))]);
    let mut watched = Watched::with_goal(&project, ".", "recurrence(F, P, Measure, Side, Equation)", &[]);
    for (file, text) in [("list.imp", list(5)), ("a.imp", function("a", 7, &[]))] {
        project.write(file, text);
        watched.agrees();
    }
    let equation = project.ask(r#"recurrence("push", _, "result.len", "upper", Equation)"#, &[]);
    assert!(
        equation.contains("push.result.len.ub(len(xs)) = -inf  unless len(xs) >= 0")
            && equation.contains("| len(xs) + 5")
    );
}
