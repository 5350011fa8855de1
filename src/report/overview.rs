//! What a first look needs: the steepest functions, and the few causes behind most missing bounds.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use serde::Serialize;

use crate::arith::{Extent, Growth};
use crate::engine::workspace::{FunctionReport, Workspace};
use crate::facts::{Obstacle, Obstruction};

/// One kind of reason for missing bounds.
#[derive(Serialize)]
pub struct Cause {
    pub title: &'static str,
    pub remedy: &'static str,
    /// The functions that lack a bound for it.
    pub count: usize,
    /// Where it starts, the place that costs most functions their bound first.
    pub origins: Vec<Origin>,
}

#[derive(Serialize)]
pub struct Origin {
    pub function: String,
    pub file: String,
    pub line: usize,
    pub reason: String,
    pub count: usize,
}

fn wording(obstacle: Obstacle) -> (&'static str, &'static str) {
    match obstacle {
        Obstacle::NoSpec => (
            "a function of the standard library has no spec",
            "wrap the call in a function with `/// impadt: trusted cost <= …`",
        ),
        Obstacle::Unsafe => (
            "unsafe code may write through a pointer",
            "give the function that holds it `/// impadt: trusted cost <= …`",
        ),
        Obstacle::Concurrent => (
            "async code, threads and locks are not followed",
            "move the computation into a plain function, or give this one `/// impadt: trusted cost <= …`",
        ),
        Obstacle::Outside => (
            "the cost depends on input from outside",
            "read in one function, and pass the data to the one that works on it",
        ),
        Obstacle::Dynamic => (
            "it is not known which code a `dyn` or a function pointer runs",
            "make the trait `pub(crate)`, use a type parameter, or give the caller `/// impadt: trusted cost <= …`",
        ),
        Obstacle::Dependency => {
            ("a function of a dependency has no bound", "give it a contract under `[trusted]` in impadt.toml")
        }
        Obstacle::Unread => {
            ("impadt does not understand the code", "give the function `/// impadt: trusted cost <= …`")
        }
        Obstacle::Loop => (
            "nothing is known to limit a loop",
            "limit it by a length or a counter, take a slice in place of any iterator, or state a `trusted` cost",
        ),
        Obstacle::Recursion => (
            "nothing is known to limit a recursion",
            "pass it something that shrinks, such as a depth, or state a `trusted` cost",
        ),
        Obstacle::Amount => (
            "the cost depends on a number that no size of the inputs limits",
            "pass that number as a parameter, or limit the result that it comes from by a `trusted` contract",
        ),
        Obstacle::Condition => (
            "a bound holds only for some inputs",
            "add the condition as `/// impadt: requires …`, and test it before each call",
        ),
        Obstacle::Limit => {
            ("the search stopped at its limit", "try `--thorough` or a longer `--timeout`, or split the function")
        }
    }
}

/// The largest first.
pub fn causes(workspace: &Workspace, functions: &[FunctionReport]) -> Vec<Cause> {
    let mut found: BTreeMap<Obstacle, BTreeMap<Obstruction, (usize, &FunctionReport)>> = BTreeMap::new();
    for function in functions.iter().filter(|function| function.cost.upper.is_none()) {
        if let Some(obstruction) = workspace.obstruction(&function.name) {
            found.entry(obstruction.obstacle).or_default().entry(obstruction).or_insert((0, function)).0 += 1;
        }
    }
    let origin =
        |(Obstruction { function, reason, line, .. }, (count, first)): (Obstruction, (usize, &FunctionReport))| {
            let (function, file, line) = match workspace.project().site(&function) {
                Some(site) => (
                    function.to_string(),
                    site.file.source.path.clone(),
                    if line > 0 { line } else { site.line(site.node()) },
                ),
                None => (first.name.clone(), first.file.clone(), first.reason_line.unwrap_or(first.line)),
            };
            Origin { function, file, line, reason: reason.to_string(), count }
        };
    let mut causes = Vec::from_iter(found.into_iter().map(|(obstacle, places)| {
        let ((title, remedy), mut origins) = (wording(obstacle), Vec::from_iter(places.into_iter().map(origin)));
        origins.sort_by_key(|origin| Reverse(origin.count));
        Cause { title, remedy, count: origins.iter().map(|origin| origin.count).sum(), origins }
    }));
    causes.sort_by_key(|cause| Reverse(cause.count));
    causes
}

/// The functions whose bound grows, the steepest first.
pub fn growing<'a>(workspace: &Workspace, functions: &'a [FunctionReport]) -> Vec<&'a FunctionReport> {
    let growth = |function: &FunctionReport| {
        let rate = workspace.findings(&function.name)?.certificate.upper.as_ref()?.rate.clone();
        Some(Growth::of(&rate, &|_| Extent::Signed)).filter(|_| rate.degree() > 0)
    };
    let mut all = Vec::from_iter(functions.iter().filter_map(|function| Some((Reverse(growth(function)?), function))));
    all.sort_by(|left, right| left.0.cmp(&right.0));
    all.into_iter().map(|(_, function)| function).collect()
}
