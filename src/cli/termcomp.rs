//! `analyze --format termcomp`: the Termination Competition's answer, which is about steps.

use std::io::{self, Write};

use super::options::Settings;
use super::outcome::tell;
use crate::base::cost::{CostModel, Resource};
use crate::engine::workspace::Workspace;
use crate::front::cost_for;

/// A problem ticks once a step. A program's steps are its calls and ticks, and it may leave out either.
pub fn count_steps(settings: &mut Settings) {
    let asked = settings.options.cost;
    let steps = match cost_for(&settings.paths) {
        Some(steps) => steps,
        None if asked.counts(Resource::Arith) || asked.counts(Resource::Allocs) => CostModel::default(),
        None => asked,
    };
    if steps != asked {
        tell(format!("note: the competition's answer is about steps, so cost is `{steps}` here, and not `{asked}`"));
        settings.options.cost = steps;
    }
}

/// The answer on a line of its own, and then what it means.
pub fn write_answer(workspace: &Workspace, is_clean: bool, output: &mut dyn Write) -> io::Result<()> {
    match workspace.degree().filter(|_| is_clean) {
        None => writeln!(output, "MAYBE")?,
        Some(0) => writeln!(output, "WORST_CASE(?, O(1))")?,
        Some(degree) => writeln!(output, "WORST_CASE(?, O(n^{degree}))")?,
    }
    let cost = workspace.options().cost;
    writeln!(output, "\nSteps are counted as {cost}. Rewriting is innermost: arguments are evaluated before a call.\n")
}
