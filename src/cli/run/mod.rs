//! `impadt run`: a call on values or on sizes, under a choice of effect.

mod concrete;
mod sizes;

use std::io::{self, Write};
use std::ops::RangeInclusive;
use std::time::Instant;

use clap::{ArgGroup, ValueEnum};
use serde_json::{Value as Json, json};

use super::analyze::write_json;
use super::options::{Common, Format};
use super::outcome::{Outcome, show};
use crate::arith::Int;
use crate::execute::effects::Mass;
use crate::execute::recurrences::Composition;

#[derive(clap::Args)]
#[command(group(ArgGroup::new("subject").required(true).args(["call", "sizes"])))]
pub struct Arguments {
    #[command(flatten)]
    common: Common,
    /// The call, such as 'sort(Cons(2, Nil))'. Its arguments cost nothing, and may hold calls
    #[arg(long, value_name = "CALL")]
    call: Option<String>,
    /// Run the abstract program instead, on each argument's metrics, such as 'diff(5, 8)'
    #[arg(long, value_name = "CALL")]
    sizes: Option<String>,
    /// What to make of the choices: list the outcomes, bound them, or weigh them
    #[arg(long)]
    effect: Option<Effect>,
    /// With --effect interval, how the steps of a clause are composed [default: best]
    #[arg(long, value_name = "HOW", conflicts_with_all = ["call", "unfoldings"])]
    compose: Option<Composition>,
    /// With --effect distribution, how deeply calls and rounds of loops may nest
    #[arg(long, value_name = "K", value_parser = clap::value_parser!(u64).range(1..), conflicts_with_all = ["all", "steps", "range", "resources"])]
    unfoldings: Option<u64>,
    /// Keep only the runs that return after exactly this many calls and rounds of loops
    #[arg(long, value_name = "K")]
    steps: Option<u32>,
    /// Decides the values of top and flip
    #[arg(long, value_name = "N", default_value_t = 0, conflicts_with_all = ["all", "sizes", "effect", "unfoldings", "steps"])]
    seed: u64,
    /// Stop a run after this many calls, loop iterations and allocations [default: 20000000, or 5000 with --all]. With --sizes, units of work [default: 10000000]
    #[arg(long, value_name = "N")]
    fuel: Option<u64>,
    /// List the outcome of every choice of top and flip
    #[arg(long)]
    all: bool,
    /// With --all, the integers that top ranges over; of another type it takes as many of the smallest values [default: -2..2].
    /// With --sizes, where to draw the integers that have no finite range from
    #[arg(long, value_name = "LOW..HIGH", value_parser = range, allow_hyphen_values = true)]
    range: Option<RangeInclusive<i64>>,
    /// Also print how much of each resource was spent
    #[arg(long)]
    resources: bool,
    /// How to print the outcome
    #[arg(long, default_value = "text")]
    format: Format,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Effect {
    /// Every outcome
    Powerset,
    /// The value of the recurrences
    Interval,
    /// The exact probability of each result
    Distribution,
}

fn range(text: &str) -> Result<RangeInclusive<i64>, String> {
    let ends = text.split_once("..").and_then(|(low, high)| Some(low.parse().ok()?..=high.parse().ok()?));
    let is_usable = |ends: &RangeInclusive<i64>| !ends.is_empty() && ends.end().abs_diff(*ends.start()) < 10_000;
    ends.filter(is_usable).ok_or_else(|| "expected a range of 1 to 10000 integers, such as -2..2".to_owned())
}

impl Arguments {
    /// `--compose` and `--unfoldings` each imply their effect.
    fn effect(&self) -> Result<Effect, String> {
        let implied = self.compose.map(|_| Effect::Interval).or(self.unfoldings.map(|_| Effect::Distribution));
        match (self.effect.or(implied).unwrap_or(Effect::Powerset), implied) {
            (Effect::Interval, _) if self.call.is_some() => Err("--effect interval needs --sizes"),
            (Effect::Distribution, None) => Err("--effect distribution needs --unfoldings"),
            (effect, Some(Effect::Interval)) if effect != Effect::Interval => Err("--compose needs --effect interval"),
            (effect, Some(other)) if effect != other => Err("--unfoldings needs --effect distribution"),
            (effect, _) => Ok(effect),
        }
        .map_err(str::to_owned)
    }

    /// Whether a concrete call is run in every way.
    fn is_exhaustive(&self) -> bool {
        self.all || self.steps.is_some() || self.effect.is_some() || self.unfoldings.is_some()
    }
}

pub fn run(arguments: Arguments, output: &mut dyn Write) -> Outcome {
    let deadline = arguments.common.timeout.and_then(|timeout| Instant::now().checked_add(timeout));
    arguments.effect()?;
    if arguments.range.is_some() && arguments.call.is_some() && !arguments.is_exhaustive() {
        return Err("--range needs --all, --steps or --sizes".to_owned().into());
    }
    let settings = arguments.common.settings()?;
    settings.refuse_rust("`run`", "the translation keeps sizes, and not values")?;
    let (workspace, _) = settings.without_bounds().analyse()?;
    let status = show(&workspace.diagnostics());
    match (&arguments.call, &arguments.sizes) {
        (Some(call), _) => concrete::run(call, &arguments, workspace, deadline, output)?,
        (None, sizes) => sizes::run(sizes.as_deref().unwrap_or_default(), &arguments, workspace, deadline, output)?,
    }
    Ok(status)
}

/// An integer of any length, as a JSON number.
fn number(value: &Int) -> Json {
    value.to_string().parse().unwrap_or_default()
}

/// Writes each result, given as JSON and as the parts of a line, with its probability.
fn write_distribution<'a>(
    rows: impl Iterator<Item = (Json, Vec<String>, &'a Mass)>,
    format: Format,
    output: &mut dyn Write,
) -> io::Result<()> {
    let (mut total, mut outcomes) = (Mass::NONE, Vec::new());
    for (result, mut parts, mass) in rows {
        total.add(mass);
        parts.push(format!("probability: {}", mass.probability));
        match format {
            Format::Text => writeln!(output, "{}", parts.join("; "))?,
            Format::Json => outcomes.push(json!({"result": result, "probability": mass.probability})),
        }
    }
    match format {
        Format::Text => writeln!(output, "total probability: {}\nweighted cost: {}", total.probability, total.cost),
        Format::Json => write_json(
            &json!({"outcomes": outcomes, "probability": total.probability, "weighted_cost": total.cost}),
            output,
        ),
    }
}
