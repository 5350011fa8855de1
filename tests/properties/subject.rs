//! A generated program with its analysis, and the means to run it and to evaluate what is printed about it.

use std::collections::BTreeMap;

use fastrand::Rng;

use super::generator::{Program, Recipe};
use super::{analysed, kernels};
use crate::Severity;
use crate::base::cost::CostModel;
use crate::base::name::Name;
use crate::engine::workspace::{FunctionReport, Options, Workspace};
use crate::execute::interpret::{Interpreter, Style, Value};

const MODELS: [&str; 7] =
    ["calls+ticks", "ticks", "calls", "calls+ticks", "calls+arith", "ticks+allocs", "calls+ticks+arith+allocs"];
/// Fuel for one run, and for a contract or a bound.
pub const FUEL: u64 = 600;
pub const SIDE_FUEL: u64 = 20_000;

pub struct Subject {
    pub seed: u64,
    pub items: Vec<String>,
    pub cost: CostModel,
    pub workspace: Workspace,
}

/// The first line of a public function.
pub struct Heading<'a> {
    pub name: Name,
    /// As written, with their types.
    pub parameters: &'a str,
    pub result: &'a str,
}

impl Subject {
    /// Two seeds in three give a program in a familiar shape, and the third one of arbitrary statements.
    pub fn generate(seed: u64) -> Subject {
        let is_arbitrary = seed % 3 == 2;
        Subject::of(seed, if is_arbitrary { Program::new(Recipe::from_seed(seed)).items } else { kernels::items(seed) })
    }

    pub fn of(seed: u64, items: Vec<String>) -> Subject {
        let cost = MODELS[seed as usize % MODELS.len()].parse().unwrap();
        let workspace = analysed(&items.join("\n"), Options { cost, keeps_proofs: true, ..Options::default() });
        let subject = Subject { seed, items, cost, workspace };
        let errors = subject.workspace.diagnostics().into_iter().filter(|it| it.severity == Severity::Error);
        errors.for_each(|error| subject.fail(&error.render(false)));
        subject
    }

    #[track_caller]
    pub fn fail(&self, what: &str) {
        panic!("seed {}, cost {}: {what}\n{}", self.seed, self.cost, self.items.join("\n"));
    }

    pub fn functions(&self) -> Vec<(Heading<'_>, FunctionReport)> {
        let report = |heading: &Heading| self.workspace.report(&heading.name);
        let headings = self.items.iter().filter_map(|item| Heading::of(item));
        headings.filter_map(|heading| report(&heading).map(|report| (heading, report))).collect()
    }

    /// Inputs that meet the function's `requires`: the smallest ones, and random ones of several sizes.
    pub fn inputs(&self, interpreter: &Interpreter, heading: &Heading) -> Vec<Vec<Value>> {
        let types: Vec<Name> = heading.typed().map(|(_, ty)| ty.into()).collect();
        let (universe, rng) = (interpreter.universe(), &mut Rng::with_seed(self.seed));
        let mut inputs = universe.smallest_tuples(&types, 8);
        for largest in [2, 3, 5, 8, 14].into_iter().flat_map(|size| [size; 5]) {
            let style = Style::random(rng);
            inputs.extend(
                types.iter().map(|ty| universe.random(ty, rng.usize(..=largest), style, rng)).collect::<Option<_>>(),
            );
        }
        inputs.retain(|arguments| interpreter.meets_requires(&heading.name, arguments, SIDE_FUEL) == Some(true));
        inputs
    }
}

impl Heading<'_> {
    pub fn of(item: &str) -> Option<Heading<'_>> {
        let (name, rest) = item.strip_prefix("def ")?.split_once('(')?;
        let (parameters, rest) = rest.split_once(") -> ")?;
        Some(Heading { name: name.into(), parameters, result: rest.split_whitespace().next()? })
    }

    pub fn typed(&self) -> impl Iterator<Item = (&str, &str)> {
        self.parameters.split(", ").filter_map(|parameter| parameter.split_once(": "))
    }
}

/// How often each thing was seen, so that a test can show that it bites.
#[derive(Default)]
pub struct Tally(BTreeMap<&'static str, usize>);

impl Tally {
    pub fn note(&mut self, what: &'static str, holds: bool) {
        *self.0.entry(what).or_default() += usize::from(holds);
    }

    pub fn of(&self, what: &str) -> usize {
        self.0.get(what).copied().unwrap_or(0)
    }

    pub fn print(&self) {
        self.0.iter().for_each(|(what, count)| println!("{count:>8} {what}"));
    }
}
