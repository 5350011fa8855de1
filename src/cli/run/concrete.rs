//! `impadt run --call`: one concrete run of a call, or every outcome of one that makes choices.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};
use std::time::Instant;

use serde_json::{Value as Json, json};

use super::super::analyze::write_json;
use super::super::outcome::{Failure, tell};
use super::{Arguments, Format, number, write_distribution};
use crate::arith::Int;
use crate::base::cost::{CostModel, Resource};
use crate::base::diagnostic::{Code, Problem, SourceText, Span};
use crate::base::name::nearest;
use crate::engine::project::Project;
use crate::engine::workspace::Workspace;
use crate::execute::effects::{Counted, Mass, Weighed};
use crate::execute::interpret::{
    Audit, Choices, Environment, Exhaustive, Interpreter, Place, Run, Seeded, Stop, WrittenCall, call_text,
};

const FUEL: u64 = 20_000_000;
/// For testing the `requires` of the calls within a run.
const AUDIT_FUEL: u64 = 1_000_000;
/// With `--all`, a run that does not end must leave some fuel for the others.
const FUEL_OF_EACH: u64 = 5_000;
const MOST_RUNS: usize = 1_000_000;
/// Bytes of results. Sharing can make a value exponentially longer to write than to compute.
const MOST_WRITTEN: usize = 64 << 20;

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

pub fn run(
    text: &str,
    arguments: &Arguments,
    workspace: &Workspace,
    deadline: Option<Instant>,
    output: &mut dyn Write,
) -> Result<(), Failure> {
    let project = workspace.project();
    let interpreter = Interpreter::new(project);
    let call = interpreter.read_call(text).map_err(|problem| bad_call(text, problem, project))?;
    let runner = Runner { arguments, project, interpreter, call, model: workspace.options().cost, deadline };
    let unfinished = match arguments.unfoldings {
        Some(unfoldings) => runner.distribution(unfoldings, output)?,
        None if arguments.is_exhaustive() => runner.every_run(output)?,
        None => runner.one_run(output)?,
    };
    output.flush()?;
    unfinished.map_or(Ok(()), |message| Err(message.into()))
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

/// What keeps a run from being a result. One that the program itself cuts off is a result, and one that
/// the effect declines is not wanted.
fn shortfall(run: &Run) -> Option<String> {
    match run.outcome.as_ref().err()? {
        Stop::CutOff(..) | Stop::Declined => None,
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
        let (mut choices, mut audit) = (Seeded::new(self.arguments.seed), Audit::new(AUDIT_FUEL));
        let plain = Environment::new(self.arguments.fuel.unwrap_or(FUEL), &mut choices);
        let mut environment = Environment { deadline: self.deadline, audit: Some(&mut audit), ..plain };
        let run = self.interpreter.evaluate(&self.call, &mut environment);
        if self.interpreter.meets_requires(&run.function, &run.arguments, FUEL) == Some(false) {
            tell(format!(
                "warning: the arguments do not meet the `requires` of `{}`, so its bounds do not apply",
                run.function
            ));
        }
        for breach in &audit.breaches {
            let (call, place) = (call_text(&breach.callee, &breach.arguments, 80), self.at(&breach.place));
            tell(format!("warning: the call `{call}`{place} does not meet the `requires` of `{}`", breach.callee));
        }
        let ending = self.ending(&run);
        match self.arguments.format {
            Format::Json => write_json(&ending.json(), output)?,
            Format::Text => writeln!(output, "{}", ending.parts().join("\n"))?,
        }
        Ok(shortfall(&run).or_else(|| (ending.written() > MOST_WRITTEN).then(too_long)))
    }

    /// Gives `visit` each sequence of choices in turn, for it to say how much fuel it burnt and how many bytes it kept.
    /// Says which limit ended the sequences, if one did.
    fn enumerate(&self, mut visit: impl FnMut(&mut dyn Choices) -> (u64, usize)) -> Option<String> {
        let range = self.arguments.range.clone().unwrap_or(-2..=2);
        let mut choices = Exhaustive::new(range.clone(), range.count());
        let (mut burnt, mut written, mut runs) = (0, 0, 0);
        loop {
            let (fuel, bytes) = visit(&mut choices);
            (burnt, written, runs) = (burnt + fuel, written + bytes, runs + 1);
            if !choices.advance() && written <= MOST_WRITTEN {
                return None;
            }
            let is_late = self.deadline.is_some_and(|deadline| Instant::now() > deadline);
            if is_late
                || written > MOST_WRITTEN
                || runs == MOST_RUNS
                || burnt > FUEL.max(self.arguments.fuel.unwrap_or(0))
            {
                let limit = if is_late { "--timeout" } else { "the limit on runs, fuel or output" };
                let smaller = if self.arguments.unfoldings.is_some() {
                    "fewer --unfoldings, or --sizes"
                } else {
                    "a smaller call or --range"
                };
                return Some(format!("{limit} ended the list after {runs} runs; try {smaller}"));
            }
        }
    }

    /// Writes nothing unless every probability is exact.
    fn distribution(&self, unfoldings: u64, output: &mut dyn Write) -> io::Result<Option<String>> {
        let (mut masses, mut unfinished) = (BTreeMap::new(), None);
        let limit = self.enumerate(|choices| {
            let mut weighed = Weighed::new(choices, unfoldings);
            let (run, fuel) = self.start(FUEL, &mut weighed);
            let (ending, Weighed { probability, met_top, .. }) = (self.ending(&run), weighed);
            let written = ending.written();
            match ending.result {
                Ok(result) => {
                    let cost = &probability * &ending.cost.into();
                    masses.entry(result).or_insert(Mass::NONE).add(&Mass { probability, cost });
                }
                Err(_) if met_top => {
                    unfinished = Some("a run reads a `top`, so the call has no one distribution".to_owned())
                }
                Err(_) => unfinished = unfinished.take().or_else(|| shortfall(&run)),
            }
            (fuel, written)
        });
        if unfinished.is_none() && limit.is_none() {
            let rows =
                masses.iter().map(|((_, result), mass)| (json!(result), vec![format!("result: {result}")], mass));
            write_distribution(rows, self.arguments.format, output)?;
        }
        Ok(unfinished.or(limit))
    }

    fn every_run(&self, output: &mut dyn Write) -> io::Result<Option<String>> {
        let (mut endings, mut unfinished) = (BTreeSet::new(), None);
        let limit = self.enumerate(|choices| {
            let ((run, fuel), is_wanted) = match self.arguments.steps {
                None => (self.start(FUEL_OF_EACH, choices), true),
                Some(steps) => {
                    let mut counted = Counted { inner: choices, steps_to_go: steps.into() };
                    let (run, fuel) = self.start(FUEL, &mut counted);
                    let is_wanted = run.outcome.is_ok() && counted.steps_to_go == 0;
                    ((run, fuel), is_wanted)
                }
            };
            unfinished = unfinished.take().or_else(|| shortfall(&run));
            let ending = is_wanted.then(|| self.ending(&run));
            let written = ending.as_ref().map_or(0, Ending::written);
            endings.extend(ending);
            (fuel, written)
        });
        let unfinished = limit.or(unfinished);
        match self.arguments.format {
            Format::Json => {
                let outcomes: Json = endings.iter().map(Ending::json).collect();
                write_json(&json!({"outcomes": outcomes, "complete": unfinished.is_none()}), output)?;
            }
            Format::Text if endings.is_empty() => writeln!(output, "no outcome")?,
            Format::Text => endings.iter().try_for_each(|ending| writeln!(output, "{}", ending.parts().join("; ")))?,
        }
        Ok(unfinished)
    }

    fn at(&self, Place { function, node }: &Place) -> String {
        let site = self.project.site(function);
        site.map_or_else(String::new, |site| {
            format!(" at {}:{}", site.file.source.path.escape_debug(), site.line(*node))
        })
    }

    fn ending(&self, Run { outcome, meter, .. }: &Run) -> Ending {
        let result = match outcome {
            Ok(value) => Ok((value.as_int().cloned(), value.abridged(MOST_WRITTEN))),
            Err(stop @ (Stop::CutOff(_, place) | Stop::IntegerLimit(place))) => {
                Err(format!("{stop}{}", self.at(place)))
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
        let figures = self.figures().map(|(name, amount)| (name, number(amount)));
        let stopped = self.result.as_ref().err().map(|why| ("stopped", json!(why)));
        [result].into_iter().chain(figures).chain(stopped).collect()
    }
}
