//! Holds the reported costs of a source against its comments, and against compiled runs.

use std::ops::Range;

use crate::analysis::{Cost, Costs};
use crate::bound::evaluate;
use crate::driver::{SILENT_TICK, driver};
use crate::runner::{Run, Runner};
use crate::source::{Expectation, Function, Source};

const RUNS_OF_A_FUNCTION: u64 = 300;

/// All that is wrong, a function at a time. The seed decides the inputs.
pub fn failures(runner: &Runner, text: &str, costs: &Costs, seed: u64) -> Result<Vec<String>, String> {
    if !text.contains(SILENT_TICK) {
        return Err(format!("it lacks `{SILENT_TICK}`"));
    }
    let source = Source::read(text)?;
    runner.compile(&driver(text, &source))?;
    let first = seed.wrapping_mul(RUNS_OF_A_FUNCTION) % (1 << 63);
    let (mut failures, mut position) = (Vec::new(), 0);
    for function in &source.functions {
        let found = match costs.get(&function.name) {
            Some(cost) => {
                let passed = check_runs(runner, function, position, cost, first..first + RUNS_OF_A_FUNCTION);
                [passed.err(), check_expectation(function, cost).err()]
            }
            None => [(function.name != "tick").then(|| "it is not in the report".to_owned()), None],
        };
        failures.extend(found.into_iter().flatten().map(|failure| format!("`{}`: {failure}", function.name)));
        position += usize::from(function.is_callable);
    }
    Ok(failures)
}

fn check_expectation(function: &Function, cost: &Cost) -> Result<(), String> {
    let Some(expectation) = &function.expectation else { return Ok(()) };
    let (is_met, wanted) = match expectation {
        Expectation::Growth(wanted) => (matches!(cost, Cost::Bounded { growth, .. } if growth == wanted), &**wanted),
        Expectation::Bound(wanted) => (matches!(cost, Cost::Bounded { upper, .. } if upper == wanted), &**wanted),
        Expectation::Bounded => (matches!(cost, Cost::Bounded { .. }), "a bound"),
        Expectation::NoBound => (matches!(cost, Cost::Unbounded { .. }), "no bound"),
    };
    match cost {
        _ if is_met => Ok(()),
        Cost::Bounded { upper, growth } => Err(format!("expected {wanted}, found {growth}: {upper}")),
        Cost::Unbounded { reason } => Err(format!("expected {wanted}, found no bound: {reason}")),
    }
}

fn check_runs(
    runner: &Runner,
    function: &Function,
    position: usize,
    cost: &Cost,
    seeds: Range<u64>,
) -> Result<(), String> {
    let (Cost::Bounded { upper, .. }, true) = (cost, function.is_callable) else { return Ok(()) };
    let mut runs = runner.runs(position, seeds)?;
    let should_tick = matches!(&function.expectation, Some(Expectation::Growth(growth)) if growth != "O(1)");
    if should_tick && runs.iter().all(|run| run.ticks == 0) {
        return Err("no run ticks, so its bound is not tested".to_owned());
    }
    // The shortest input is the easiest to follow.
    runs.sort_by_key(|run| run.input.len());
    runs.iter().try_for_each(|run| check_run(upper, run).map_err(|why| format!("`{upper}` {why}, on {}", run.input)))
}

fn check_run(upper: &str, run: &Run) -> Result<(), String> {
    match evaluate(upper, &run.atoms)? {
        Some(allowed) if run.ticks > allowed => Err(format!("is WRONG: it allows {allowed} ticks of {}", run.ticks)),
        _ => Ok(()),
    }
}
