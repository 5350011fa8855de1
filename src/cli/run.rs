//! `impadt run`: one concrete run of a call, or every outcome of one that makes choices.

use std::collections::BTreeSet;
use std::io::{self, Write};
use std::ops::RangeInclusive;
use std::time::Instant;

use clap::ValueEnum;
use serde_json::{Value as Json, json};

use super::analyze::write_json;
use super::options::Common;
use super::outcome::{Failure, Outcome, show, tell};
use crate::arith::Int;
use crate::cost::{CostModel, Resource};
use crate::diagnostic::{Code, Problem, SourceText, Span};
use crate::interpret::{Choices, Environment, Exhaustive, Interpreter, Place, Run, Seeded, Stop, WrittenCall};
use crate::name::nearest;
use crate::project::Project;

const FUEL: u64 = 20_000_000;
/// With `--all`, a run that does not end must leave some fuel for the others.
const FUEL_OF_EACH: u64 = 5_000;
const MOST_RUNS: usize = 1_000_000;
/// Bytes of results. Sharing can make a value exponentially longer to write than to compute.
const MOST_WRITTEN: usize = 64 << 20;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    common: Common,
    /// The call, such as 'sort(Cons(2, Nil))'. Its arguments cost nothing, and may hold calls
    #[arg(long, value_name = "CALL")]
    call: String,
    /// Decides the values of top and flip
    #[arg(long, value_name = "N", default_value_t = 0, conflicts_with = "all")]
    seed: u64,
    /// Stop a run after this many calls, loop iterations and allocations [default: 20000000, or 5000 with --all]
    #[arg(long, value_name = "N")]
    fuel: Option<u64>,
    /// List the outcome of every choice of top and flip
    #[arg(long)]
    all: bool,
    /// With --all, the integers that top ranges over; of another type it takes as many of the smallest values
    #[arg(long, value_name = "LOW..HIGH", default_value = "-2..2", value_parser = range, allow_hyphen_values = true, requires = "all")]
    range: RangeInclusive<i64>,
    /// Also print how much of each resource was spent
    #[arg(long)]
    resources: bool,
    /// How to print the outcome
    #[arg(long, default_value = "text")]
    format: Format,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Format {
    Text,
    Json,
}

fn range(text: &str) -> Result<RangeInclusive<i64>, String> {
    let ends = text.split_once("..").and_then(|(low, high)| Some(low.parse().ok()?..=high.parse().ok()?));
    let is_usable = |ends: &RangeInclusive<i64>| !ends.is_empty() && ends.end().abs_diff(*ends.start()) < 10_000;
    ends.filter(is_usable).ok_or_else(|| "expected a range of 1 to 10000 integers, such as -2..2".to_owned())
}

/// How one run ended. Endings sort by result, with integers in their own order.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Ending {
    result: Result<(Option<Int>, String), String>,
    cost: Int,
    peak: Int,
    resources: Vec<(&'static str, Int)>,
}

struct Runner<'a> {
    arguments: &'a Arguments,
    project: &'a Project,
    interpreter: Interpreter<'a>,
    call: WrittenCall,
    model: CostModel,
    deadline: Option<Instant>,
}

pub fn run(arguments: Arguments, output: &mut dyn Write) -> Outcome {
    let deadline = arguments.common.timeout.and_then(|timeout| Instant::now().checked_add(timeout));
    let (workspace, _) = arguments.common.settings()?.without_bounds().analyse()?;
    let (status, project) = (show(&workspace.diagnostics()), workspace.project());
    let interpreter = Interpreter::new(project);
    let call = interpreter.read_call(&arguments.call).map_err(|problem| bad_call(&arguments.call, problem, project))?;
    let runner =
        Runner { arguments: &arguments, project, interpreter, call, model: workspace.options().cost, deadline };
    let unfinished = if arguments.all { runner.every_run(output)? } else { runner.one_run(output)? };
    output.flush()?;
    unfinished.map_or(Ok(status), |message| Err(message.into()))
}

fn bad_call(call: &str, mut problem: Problem<Span>, project: &Project) -> Failure {
    if problem.code == Code::UnknownName {
        let wanted = call[problem.place.range()].split('(').next().unwrap_or_default().trim();
        let defined = project.files().flat_map(|file| &file.items).flat_map(|item| &item.defines);
        problem.hint =
            nearest(wanted, defined.map(|(_, name, _)| &**name)).map(|name| format!("did you mean `{name}`?"));
    }
    Failure::Located(vec![SourceText::new("--call".to_owned(), call.to_owned()).locate(problem)])
}

/// What keeps a run from being a result. One that the program itself cuts off is a result.
fn shortfall(run: &Run) -> Option<String> {
    match run.outcome.as_ref().err()? {
        Stop::CutOff(..) => None,
        Stop::OutOfFuel => {
            Some("a run was stopped because it ran out of fuel; if it does end, raise --fuel".to_owned())
        }
        other => Some(format!("a run was stopped because {other}")),
    }
}

impl Runner<'_> {
    /// The run, and the fuel that it burnt.
    fn start(&self, default_fuel: u64, choices: &mut dyn Choices) -> (Run, u64) {
        let fuel = self.arguments.fuel.unwrap_or(default_fuel);
        let mut environment = Environment { deadline: self.deadline, ..Environment::new(fuel, choices) };
        (self.interpreter.evaluate(&self.call, &mut environment), fuel - environment.fuel)
    }

    /// Writes the outcome, and says what is unfinished.
    fn one_run(&self, output: &mut dyn Write) -> io::Result<Option<String>> {
        let (run, _) = self.start(FUEL, &mut Seeded::new(self.arguments.seed));
        if self.interpreter.meets_requires(&run.function, &run.arguments, FUEL) == Some(false) {
            tell(format!(
                "warning: the arguments do not meet the `requires` of `{}`, so its bounds do not apply",
                run.function
            ));
        }
        let ending = self.ending(&run);
        match self.arguments.format {
            Format::Json => write_json(&ending.json(), output)?,
            Format::Text => writeln!(output, "{}", ending.parts().join("\n"))?,
        }
        Ok(shortfall(&run).or_else(|| (ending.written() > MOST_WRITTEN).then(too_long)))
    }

    fn every_run(&self, output: &mut dyn Write) -> io::Result<Option<String>> {
        let range = &self.arguments.range;
        let mut choices = Exhaustive::new(range.clone(), range.clone().count());
        let (mut endings, mut unfinished, mut burnt, mut written) = (BTreeSet::new(), None, 0, 0);
        for runs in 1.. {
            let (run, fuel) = self.start(FUEL_OF_EACH, &mut choices);
            let ending = self.ending(&run);
            (unfinished, burnt, written) =
                (unfinished.or_else(|| shortfall(&run)), burnt + fuel, written + ending.written());
            endings.insert(ending);
            if !choices.advance() && written <= MOST_WRITTEN {
                break;
            }
            let is_late = self.deadline.is_some_and(|deadline| Instant::now() > deadline);
            if is_late
                || written > MOST_WRITTEN
                || runs == MOST_RUNS
                || burnt > FUEL.max(self.arguments.fuel.unwrap_or(0))
            {
                let limit = if is_late { "--timeout" } else { "the limit on runs, fuel or output" };
                unfinished = Some(format!("{limit} ended the list after {runs} runs; try a smaller call or --range"));
                break;
            }
        }
        match self.arguments.format {
            Format::Json => {
                let outcomes: Json = endings.iter().map(Ending::json).collect();
                write_json(&json!({"outcomes": outcomes, "complete": unfinished.is_none()}), output)?;
            }
            Format::Text => endings.iter().try_for_each(|ending| writeln!(output, "{}", ending.parts().join("; ")))?,
        }
        Ok(unfinished)
    }

    fn ending(&self, Run { outcome, meter, .. }: &Run) -> Ending {
        let line = |Place { function, node }: &Place| {
            let site = self.project.site(function)?;
            Some(format!(" at {}:{}", site.file.source.path.escape_debug(), site.line(*node)))
        };
        let result = match outcome {
            Ok(value) => Ok((value.as_int().cloned(), value.abridged(MOST_WRITTEN))),
            Err(stop @ (Stop::CutOff(_, place) | Stop::IntegerLimit(place))) => {
                Err(format!("{stop}{}", line(place).unwrap_or_default()))
            }
            Err(stop) => Err(stop.to_string()),
        };
        let resources = Resource::ALL.into_iter().filter(|_| self.arguments.resources);
        let resources = resources.map(|resource| (resource.name(), meter.cost(CostModel::only(resource)))).collect();
        Ending { result, cost: meter.cost(self.model), peak: meter.peak(self.model), resources }
    }
}

fn too_long() -> String {
    format!("the result was cut short at {} MiB", MOST_WRITTEN >> 20)
}

impl Ending {
    fn written(&self) -> usize {
        self.result.as_ref().map_or(0, |(_, text)| text.len())
    }

    /// The peak is shown only where negative ticks made it differ.
    fn figures(&self) -> impl Iterator<Item = (&'static str, &Int)> {
        let peak = (self.peak != self.cost).then_some(("peak", &self.peak));
        [("cost", &self.cost)].into_iter().chain(peak).chain(self.resources.iter().map(|(name, spent)| (*name, spent)))
    }

    fn parts(&self) -> Vec<String> {
        let first =
            self.result.as_ref().map_or_else(|why| format!("stopped: {why}"), |(_, text)| format!("result: {text}"));
        [first].into_iter().chain(self.figures().map(|(name, amount)| format!("{name}: {amount}"))).collect()
    }

    fn json(&self) -> Json {
        let result = ("result", json!(self.result.as_ref().ok().map(|(_, text)| text)));
        let figures = self.figures().map(|(name, amount)| (name, amount.to_string().parse().unwrap_or_default()));
        [result]
            .into_iter()
            .chain(figures)
            .chain(self.result.as_ref().err().map(|why| ("stopped", json!(why))))
            .collect()
    }
}
