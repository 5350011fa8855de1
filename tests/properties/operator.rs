//! The operator is sound: each concrete call follows one of its function's clauses, and each value has feasible sizes.

use std::collections::BTreeMap;

use fastrand::Rng;

use super::generator::{Program, Recipe};
use super::witness::{Event, Search, Sizes};
use super::{analysed, seeds};
use crate::arith::{Int, Rational, Variable};
use crate::base::cost::CostModel;
use crate::base::name::Name;
use crate::compile::metrics::{Origin, TypeModel};
use crate::compile::operator::{Operator, Procedure, Step};
use crate::compile::typing::{Definition, Scope};
use crate::engine::workspace::{Options, Workspace};
use crate::execute::interpret::{Choices, Environment, Interpreter, Observer, Seeded, Stop, Totals, Universe, Value};
use crate::export::relations::operator_text;

/// Metrics that make choices are measured with every choice 1, which the generator allows.
pub struct AlwaysOne;

impl Choices for AlwaysOne {
    fn top(&mut self, _: &Name, _: &Universe) -> Option<Value> {
        Some(1.into())
    }

    fn flip(&mut self, _: &Rational) -> Option<bool> {
        None
    }
}

struct Measurer<'a> {
    workspace: &'a Workspace,
    interpreter: Interpreter<'a>,
    /// Whether to give the primary metrics alone.
    is_narrow: bool,
}

impl Measurer<'_> {
    fn model(&self, value: &Value) -> Option<&TypeModel> {
        let project = self.workspace.project();
        let Definition::Constructor { ty, .. } = project.value(value.constructor()?)? else { return None };
        Some(&project.models()[ty])
    }

    /// The sizes by the constructor relations. They must be feasible, and be what running each metric gives.
    fn all_sizes(&self, value: &Value) -> Vec<Int> {
        let Some(model) = self.model(value) else { return vec![value.as_int().unwrap().clone()] };
        let constructor = model.constructors.iter().find(|it| Some(&it.name) == value.constructor()).unwrap();
        let fields: Vec<Int> = value.fields().iter().flat_map(|field| self.all_sizes(field)).collect();
        let of_fields = |variable: Variable| Some(fields.get(variable as usize).cloned().unwrap_or(Int::ONE));
        let sizes: Vec<Int> = constructor.sizes.iter().map(|size| size.evaluate(&of_fields).unwrap().floor()).collect();
        let own = |variable: Variable| Some(sizes[variable as usize].clone());
        for (formula, point) in [&constructor.condition, &constructor.feasible, &constructor.parity]
            .map(|it| (it, &of_fields as &dyn Fn(_) -> _))
            .into_iter()
            .chain([&model.feasible, &model.parity].map(|it| (it, &own as _)))
        {
            assert_eq!(formula.evaluate(point), Some(true), "{value} is held infeasible by {formula:?}");
        }
        for (metric, size) in model.metrics.iter().zip(&sizes).filter(|(metric, _)| metric.origin == Origin::Declared) {
            let run = self.interpreter.call(
                &metric.name,
                std::slice::from_ref(value),
                &mut Environment::new(u64::MAX, &mut AlwaysOne),
            );
            assert_eq!(run.outcome, Ok(Value::Int(size.clone())), "{}({value})", metric.name);
        }
        assert_eq!(model.size.evaluate(&own), Some(value.size().into()), "size({value})");
        assert!(model.depth.iter().all(|it| it.evaluate(&own) == Some(value.depth().into())), "depth({value})");
        sizes
    }

    fn sizes(&self, value: &Value) -> Sizes {
        let integer = [crate::compile::metrics::Metric::integer()];
        let metrics = self.model(value).map_or(&integer[..], |model| &model.metrics).iter().zip(self.all_sizes(value));
        metrics.filter(|(it, _)| it.is_primary || !self.is_narrow).map(|(it, size)| (it.name.clone(), size)).collect()
    }

    fn flat(&self, values: &[Value]) -> Vec<Int> {
        values.iter().flat_map(|value| self.sizes(value)).map(|(_, size)| size).collect()
    }
}

/// A call as it happened.
struct Call {
    function: Name,
    arguments: Vec<Value>,
    cost_before: Int,
    events: Vec<Happening>,
    /// The result, unless it was cut off, and the cost.
    ending: Option<(Option<Value>, Int)>,
}

enum Happening {
    Value(Value),
    LoopTest,
    /// By its position among the finished calls.
    Call(usize),
}

struct Recorder {
    model: CostModel,
    open: Vec<Call>,
    finished: Vec<Call>,
}

impl Recorder {
    fn note(&mut self, happening: Happening) {
        self.open.last_mut().into_iter().next().map(|call| call.events.push(happening)).unwrap_or_default();
    }

    fn finish(&mut self, result: Option<&Value>, spent: &Totals) {
        let Some(call) = self.open.pop() else { return };
        let cost = &spent.cost(self.model) - &call.cost_before;
        self.note(Happening::Call(self.finished.len()));
        self.finished.push(Call { ending: Some((result.cloned(), cost)), ..call });
    }
}

impl Observer for Recorder {
    fn enter(&mut self, function: &Name, arguments: &[Value], spent: &Totals) {
        let (function, arguments, cost_before) = (function.clone(), arguments.to_vec(), spent.cost(self.model));
        self.open.push(Call { function, arguments, cost_before, events: Vec::new(), ending: None });
    }

    fn leave(&mut self, result: &Value, spent: &Totals) {
        self.finish(Some(result), spent);
    }

    fn uncover(&mut self, values: &[Value]) {
        values.iter().for_each(|value| self.note(Happening::Value(value.clone())));
    }

    fn test_loop(&mut self) {
        self.note(Happening::LoopTest);
    }
}

/// The calls of one run that returned, and the innermost one if the run was cut off.
fn calls_of(interpreter: &Interpreter, call: &str, model: CostModel, seed: u64) -> Vec<Call> {
    let (mut recorder, mut choices) = (Recorder { model, open: Vec::new(), finished: Vec::new() }, Seeded::new(seed));
    let mut environment = Environment { observer: Some(&mut recorder), ..Environment::new(60, &mut choices) };
    let run = interpreter.evaluate(&interpreter.read_call(call).unwrap(), &mut environment);
    if let Err(Stop::CutOff(..)) = run.outcome {
        recorder.finish(None, run.meter.totals());
    }
    recorder.finished
}

/// Whether some clause allows the call; `None` if its values or the search are too large.
fn is_allowed(measurer: &Measurer, procedures: &[Procedure], call: &Call, others: &[Call]) -> Option<bool> {
    // A narrowed clause may keep a forgotten size as a free variable, for which the search has no candidates.
    let mut variables = procedures.iter().flat_map(|it| &it.clauses).flat_map(|it| &it.variables);
    if measurer.is_narrow && variables.any(|variable| !variable.metric.is_primary) {
        return None;
    }
    let measured = |values: &[Value]| {
        let is_small = |value: &Value| value.size() <= 60.into() && value.as_int().is_none_or(|it| it.bits() < 200);
        values.iter().all(is_small).then(|| measurer.flat(values))
    };
    let event = |happening: &Happening| match happening {
        Happening::Value(value) => measured(std::slice::from_ref(value)).map(|_| Event::Value(measurer.sizes(value))),
        Happening::LoopTest => Some(Event::LoopTest),
        Happening::Call(position) => {
            let Call { function, arguments, ending, .. } = &others[*position];
            let (result, cost) = ending.clone()?;
            Some(Event::Call {
                callee: function.clone(),
                arguments: measured(arguments)?,
                results: measured(result.as_slice())?,
                cost,
            })
        }
    };
    let events: Vec<Event> = call.events.iter().map(event).collect::<Option<_>>()?;
    let (result, cost) = call.ending.clone()?;
    let outputs = if result.is_some() { Some(measured(result.as_slice())?) } else { None };
    Search::new(procedures, &events).allows(measured(&call.arguments)?, outputs, cost)
}

/// How many calls of a generated program were allowed, were not, and were left undecided, with `tamper` applied first.
fn tally(seed: u64, tamper: impl Fn(&mut Operator), on_violation: impl Fn(String)) -> BTreeMap<Option<bool>, usize> {
    let (program, rng) = (Program::new(Recipe::from_seed(seed)), &mut Rng::with_seed(seed));
    let cost: CostModel =
        ["calls+ticks", "ticks", "calls+arith", "calls+ticks+arith+allocs"][seed as usize % 4].parse().unwrap();
    let workspace = analysed(&program.text(), Options { cost, solves: false, ..Options::default() });
    assert!(
        workspace.diagnostics().iter().all(|it| it.severity != crate::Severity::Error),
        "{:?} in\n{}",
        workspace.diagnostics(),
        program.text()
    );
    let measurer = Measurer {
        workspace: &workspace,
        interpreter: Interpreter::new(workspace.project()),
        is_narrow: seed.is_multiple_of(3),
    };
    let operators = workspace.shown_operators().map(|(name, narrow)| {
        let mut operator = if measurer.is_narrow { narrow } else { workspace.operator(&name).unwrap() };
        tamper(&mut operator);
        (name, operator)
    });
    let (operators, mut tally): (BTreeMap<Name, Operator>, _) = (operators.collect(), BTreeMap::new());
    for start in (0..4).flat_map(|_| program.calls(rng)).collect::<Vec<String>>() {
        let calls = calls_of(&measurer.interpreter, &start, cost, rng.u64(..));
        for call in &calls {
            let verdict = is_allowed(&measurer, &operators[&call.function].procedures, call, &calls);
            if verdict == Some(false) {
                let Call { function, arguments, ending, .. } = call;
                let (clauses, text) = (operator_text(&operators[function]), program.text());
                on_violation(format!(
                    "seed {seed}, cost {cost}: {function}{arguments:?} = {ending:?} breaks\n{clauses}\n{text}"
                ));
            }
            *tally.entry(verdict).or_default() += 1;
        }
    }
    tally
}

#[test]
fn every_concrete_call_follows_a_clause() {
    let (mut allowed, mut undecided) = (0, 0);
    for tally in seeds(100).map(|seed| tally(seed, |_| {}, |violation| panic!("{violation}"))) {
        allowed += tally.get(&Some(true)).unwrap_or(&0);
        undecided += tally.get(&None).unwrap_or(&0);
    }
    println!("{allowed} calls were allowed, and {undecided} undecided");
    assert!(allowed > 20 * undecided);
}

#[test]
fn a_wrong_clause_would_be_noticed() {
    let tampers: [fn(&mut Step); 3] = [
        |step| {
            if let Step::Charge(amounts) = step {
                amounts[0] = amounts[0].plus(-1)
            }
        },
        |step| {
            if let Step::Guard(_, guard) = step {
                *guard = guard.substitute(&|it| crate::arith::Term::variable(it).plus(-1))
            }
        },
        |step| {
            if let Step::Call(call) = step {
                call.arguments.iter_mut().for_each(|it| *it = it.plus(1))
            }
        },
    ];
    for tamper in tampers {
        let everywhere = |operator: &mut Operator| {
            operator.procedures.iter_mut().flat_map(|it| &mut it.clauses).flat_map(|it| &mut it.steps).for_each(tamper);
        };
        let noticed = (0..12).filter(|seed| tally(*seed, everywhere, drop).contains_key(&Some(false))).count();
        assert!(noticed >= 8, "only {noticed} of 12 programs show it");
    }
}
