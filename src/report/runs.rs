//! Runs each function on drawn inputs of growing size, and works out its bound at the same inputs.
//!
//! Inputs are seeded by the function's name and work is counted in fuel, so every machine gives the same plot.

use std::time::Instant;

use fastrand::Rng;
use serde::Serialize;

use crate::arith::{Int, Rational};
use crate::base::cost::CostModel;
use crate::base::limits::spawn_large;
use crate::base::name::Name;
use crate::base::record::Digest;
use crate::compile::operator::Measure;
use crate::compile::typing::{Definition, Scope};
use crate::engine::project::{Kind, Project};
use crate::engine::workspace::{FunctionReport, Handle, Workspace};
use crate::execute::interpret::{Environment, Interpreter, Seeded, Stop, Style, Value};
use crate::facts::Builtin;

const SIZES: [usize; 14] = [0, 1, 2, 3, 4, 6, 8, 10, 12, 16, 20, 24, 28, 32];
/// The functions share this fuel evenly, within these limits for each.
const PROJECT_FUEL: u64 = 20_000_000;
const FUNCTION_FUEL: [u64; 2] = [1_000, 200_000];
/// Likewise for the runs at each size.
const PROJECT_RUNS: usize = 10_000;
const FUNCTION_RUNS: [usize; 2] = [1, 8];
/// Inputs drawn for one run, in search of some that meet the `requires`.
const DRAWS: usize = 12;
/// For one metric or `requires`.
const SIDE_FUEL: u64 = 10_000;

#[derive(Default, Serialize)]
pub struct Measured {
    /// The sizes whose largest is a run's place on the horizontal axis.
    axis: Vec<String>,
    runs: Vec<Point>,
}

/// A run's size, its highest cost, the bound at its input, and how it ended. An array, to keep the page small.
#[derive(PartialEq, Serialize)]
struct Point(f64, f64, Option<f64>, Ending);

#[derive(PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
enum Ending {
    Returned,
    /// By an `assume` or for want of fuel. The bound covers what it had spent by then.
    Stopped,
    /// It cost more than the bound, which would be a bug in the analyser.
    Above,
}

/// One result for each report, in order.
pub fn measure(workspace: &Workspace, reports: &[FunctionReport], deadline: Option<Instant>) -> Vec<Measured> {
    let (project, options) = (workspace.project(), workspace.options());
    let (count, cost, bounds) = (reports.len().max(1), options.cost, workspace.handle());
    let of_share = |share: &[FunctionReport]| -> Vec<Measured> {
        let bench = Bench {
            project,
            bounds: &bounds,
            interpreter: Interpreter::new(project),
            cost,
            fuel: (PROJECT_FUEL / count as u64).clamp(FUNCTION_FUEL[0], FUNCTION_FUEL[1]),
            runs: (PROJECT_RUNS / count).clamp(FUNCTION_RUNS[0], FUNCTION_RUNS[1]),
        };
        let has_time = || deadline.is_none_or(|deadline| Instant::now() < deadline);
        share.iter().map(|report| has_time().then(|| bench.measure(report)).flatten().unwrap_or_default()).collect()
    };
    std::thread::scope(|scope| {
        let shares = reports.chunks(count.div_ceil(options.workers.max(1)));
        let threads: Vec<_> = shares.map(|share| (share, spawn_large(scope, || of_share(share)))).collect();
        // Where memory allows no further thread, this one does the work.
        let joined =
            threads.into_iter().map(|(share, thread)| thread.map_or_else(|_| Ok(of_share(share)), |it| it.join()));
        joined.flat_map(|share| share.unwrap_or_else(|panic| std::panic::resume_unwind(panic))).collect()
    })
}

struct Bench<'a> {
    project: &'a Project,
    bounds: &'a Handle,
    interpreter: Interpreter<'a>,
    cost: CostModel,
    fuel: u64,
    runs: usize,
}

impl Bench<'_> {
    /// `None` for a function with an error, a translated one, and a private one, whose bound rests on how it is called.
    fn measure(&self, report: &FunctionReport) -> Option<Measured> {
        let name = self
            .project
            .site(&report.name)
            .filter(|site| site.item().kind == Kind::Public && !site.is_translated())?
            .name();
        let Definition::Function(Some(signature)) = self.project.value(name)? else { return None };
        let bound = self.bounds.bound(name).ok();
        let axis = match &bound {
            Some(bound) if !bound.measures.is_empty() => bound.measures.clone(),
            _ => report.parameters.iter().zip(&signature.parameters).map(plain_measure).collect(),
        };
        let mut rng = Rng::with_seed(u128::from_le_bytes(Digest::of(name).0) as u64);
        let (mut fuel, mut runs) = (self.fuel, Vec::new());
        for size in SIZES.into_iter().flat_map(|size| std::iter::repeat_n(size, self.runs)) {
            let Some(arguments) = self.draw(name, &signature.parameters, size, &mut rng) else { continue };
            let size_of = |measure: &Measure| {
                self.size(measure, &arguments[report.parameters.iter().position(|it| **it == *measure.parameter)?])
            };
            let Some(sizes) = axis.iter().map(size_of).collect::<Option<Vec<Int>>>() else { continue };
            // One run that never ends must leave fuel for the others.
            let (allowed, mut choices) = (fuel.min(self.fuel / 4), Seeded::new(rng.u64(..)));
            let mut environment = Environment::new(allowed, &mut choices);
            let run = self.interpreter.call(name, &arguments, &mut environment);
            fuel -= allowed - environment.fuel.min(allowed);
            let spent = run.meter.peak(self.cost);
            let limit =
                bound.as_ref().and_then(|it| it.term.evaluate(&|variable| sizes.get(variable as usize).cloned()));
            let ending = match run.outcome {
                Err(Stop::Broken(_) | Stop::Translated(_)) => return None,
                _ if limit.as_ref().is_some_and(|limit| *limit < Rational::from(spent.clone())) => Ending::Above,
                Ok(_) => Ending::Returned,
                Err(_) => Ending::Stopped,
            };
            let largest = sizes.iter().map(Int::abs).max().unwrap_or(Int::ZERO);
            let point = Point(largest.to_f64(), spent.to_f64(), limit.map(|limit| limit.floor().to_f64()), ending);
            if point.0.is_finite() && point.1.is_finite() && !runs.contains(&point) {
                runs.push(point);
            }
            if fuel == 0 {
                break;
            }
        }
        Some(Measured { axis: axis.iter().map(Measure::to_string).collect(), runs })
    }

    fn draw(&self, function: &Name, types: &[Name], size: usize, rng: &mut Rng) -> Option<Vec<Value>> {
        (0..DRAWS).find_map(|attempt| {
            let style = Style::random(rng);
            // Equal sizes come first, as they tend to be the worst case. A `requires` may want them unequal.
            let mut value = |ty: &Name| {
                let size = if attempt < DRAWS / 3 { size } else { rng.usize(..=size) };
                self.interpreter.universe().random(ty, size, style, rng)
            };
            let arguments = types.iter().map(&mut value).collect::<Option<Vec<Value>>>()?;
            self.interpreter.meets_requires(function, &arguments, SIDE_FUEL)?.then_some(arguments)
        })
    }

    fn size(&self, Measure { metric, .. }: &Measure, value: &Value) -> Option<Int> {
        if metric.is_empty() {
            return value.as_int().cloned();
        }
        if self.project.site(metric).is_some_and(|site| site.item().kind == Kind::Metric) {
            let (arguments, mut choices) = (std::slice::from_ref(value), Seeded::new(0));
            let run = self.interpreter.call(metric, arguments, &mut Environment::new(SIDE_FUEL, &mut choices));
            return run.outcome.ok()?.as_int().cloned();
        }
        match Builtin::named(metric)? {
            Builtin::Size => Some(value.size()),
            Builtin::Depth => Some(value.depth().into()),
            _ => None,
        }
    }
}

/// The size by which a parameter is plotted when no bound names one.
fn plain_measure((parameter, ty): (&String, &Name)) -> Measure {
    Measure { parameter: Name::from(&**parameter), metric: if ty.is_int() { Name::default() } else { "size".into() } }
}
