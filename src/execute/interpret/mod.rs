//! Runs programs concretely, on a machine with an explicit stack, and counts what they spend.
//!
//! The machine is written once, over an effect: every `top` and `flip` is put to a [`Choices`].

mod audit;
mod choices;
mod code;
mod enumeration;
mod machine;
mod meter;
mod outcome;
mod random;
#[cfg(test)]
pub mod tests;
mod universe;
mod value;
mod written;

use std::cell::RefCell;
use std::rc::Rc;
use std::time::Instant;

pub use audit::{Audit, Breach, call_text};
pub use choices::{Choices, Exhaustive, Seeded, Undecided};
use code::Routine;
use machine::Machine;
pub use meter::{Meter, Totals};
pub use outcome::{Cut, Place, Stop};
pub use random::Style;
use rustc_hash::FxHashMap;
pub use universe::Universe;
pub use value::Value;
pub use written::WrittenCall;

use crate::arith::Int;
use crate::base::cost::{CostModel, Resource};
use crate::base::name::Name;
use crate::compile::typing::Scope;
use crate::facts::Item;

/// The interpreter's view of a project.
pub trait Program: Scope {
    /// The facts of a function or metric.
    fn function(&self, name: &str) -> Option<Item>;
}

/// Is told of each call of a function and each return, the outermost included, but not of what metrics do.
pub trait Observer {
    /// `spent` includes the charge for this call.
    fn enter(&mut self, function: &Name, arguments: &[Value], spent: &Totals);
    fn leave(&mut self, result: &Value, spent: &Totals);
    /// The fields of a matched value, or the value of a `top`. Under an observer, no `top` is deferred.
    fn uncover(&mut self, _values: &[Value]) {}
    /// A loop is about to test its condition.
    fn test_loop(&mut self) {}
}

/// What a run draws on. Runs that share one also share its fuel.
pub struct Environment<'a> {
    /// One unit goes for each call (of a metric too), loop iteration and allocation, and each 512 bits of arithmetic.
    pub fuel: u64,
    pub deadline: Option<Instant>,
    pub choices: &'a mut dyn Choices,
    pub observer: Option<&'a mut dyn Observer>,
    pub audit: Option<&'a mut Audit>,
}

impl<'a> Environment<'a> {
    pub fn new(fuel: u64, choices: &'a mut dyn Choices) -> Environment<'a> {
        Environment { fuel, deadline: None, choices, observer: None, audit: None }
    }
}

/// A call, how it ended, and what it had spent by then.
#[derive(Clone, Debug)]
pub struct Run {
    pub function: Name,
    pub arguments: Vec<Value>,
    pub outcome: Result<Value, Stop>,
    pub meter: Meter,
}

/// Runs the functions of one program, each of which it checks and compiles when it is first called.
///
/// Compiling recurses over a function's nesting, and so needs [`crate::base::limits::with_large_stack`]. Running does not.
pub struct Interpreter<'p> {
    program: &'p dyn Program,
    universe: Universe<'p>,
    routines: RefCell<FxHashMap<Name, Option<Rc<Routine>>>>,
}

impl<'p> Interpreter<'p> {
    pub fn new(program: &'p dyn Program) -> Interpreter<'p> {
        Interpreter { program, universe: Universe::new(program), routines: RefCell::default() }
    }

    /// The values of the program's types.
    pub fn universe(&self) -> &Universe<'p> {
        &self.universe
    }

    /// Runs a function or metric. No `requires` stops it; an [`Audit`] notes the calls within that miss theirs.
    pub fn call(&self, function: &Name, arguments: &[Value], environment: &mut Environment) -> Run {
        let mut machine = Machine::new(self, environment);
        let outcome = machine.call(function, arguments);
        Run { function: function.clone(), arguments: arguments.to_vec(), outcome, meter: machine.meter }
    }

    /// Whether the arguments meet every `requires`; `None` if that takes a choice or more than `fuel`, or is cut off.
    pub fn meets_requires(&self, function: &Name, arguments: &[Value], mut fuel: u64) -> Option<bool> {
        self.test_requires(function, arguments, &mut fuel)
    }

    /// Likewise, and leaves the fuel that it did not burn.
    pub fn test_requires(&self, function: &Name, arguments: &[Value], fuel: &mut u64) -> Option<bool> {
        let routine = self.routine(function).ok()?;
        for start in &routine.requires {
            if !self.condition(&routine, *start, arguments.iter().cloned().map(Some).collect(), fuel)? {
                return Some(false);
            }
        }
        Some(true)
    }

    /// Whether the `ensures` at position `claim` holds of a run, at the moment when it had spent `moment`: its
    /// [`Meter::totals`], or [`Meter::at_peak`] to refute an upper bound. `model` is what `cost` stands for.
    ///
    /// `None` for a growth rate, for a claim that reads the result of a run without one, and as for `requires`.
    pub fn meets_ensures(
        &self,
        run: &Run,
        claim: usize,
        moment: &Totals,
        model: CostModel,
        mut fuel: u64,
    ) -> Option<bool> {
        let routine = self.routine(&run.function).ok()?;
        let start = (*routine.ensures.get(claim)?)?;
        let mut variables: Vec<Option<Value>> = run.arguments.iter().cloned().map(Some).collect();
        variables.push(run.outcome.clone().ok());
        let models = [model].into_iter().chain(Resource::ALL.map(CostModel::only));
        variables.extend(models.map(|model| Some(Value::Int(moment.cost(model)))));
        self.condition(&routine, start, variables, &mut fuel)
    }

    /// A declared metric of a value; `None` if that takes a choice or more than `fuel`.
    pub fn measure(&self, metric: &Name, value: &Value, fuel: u64) -> Option<Int> {
        let run = self.call(metric, std::slice::from_ref(value), &mut Environment::new(fuel, &mut Undecided));
        run.outcome.ok()?.as_int().cloned()
    }

    fn condition(
        &self,
        routine: &Rc<Routine>,
        start: usize,
        variables: Vec<Option<Value>>,
        fuel: &mut u64,
    ) -> Option<bool> {
        let mut choices = Undecided;
        let mut environment = Environment::new(*fuel, &mut choices);
        let value = Machine::new(self, &mut environment).evaluate(routine, start, variables);
        *fuel = environment.fuel;
        Some(value.ok()?.is_true())
    }

    fn routine(&self, name: &Name) -> Result<Rc<Routine>, Stop> {
        let mut routines = self.routines.borrow_mut();
        let found = routines.get(name).cloned().unwrap_or_else(|| {
            let compiled = self.program.function(name).and_then(|item| Routine::of_function(&item, self.program));
            routines.entry(name.clone()).or_insert(compiled.map(Rc::new)).clone()
        });
        let is_translated = || self.program.function(name).is_some_and(|item| item.is_translated());
        found.ok_or_else(|| if is_translated() { Stop::Translated(name.clone()) } else { Stop::Broken(name.clone()) })
    }
}
