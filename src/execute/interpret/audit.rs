//! Finds the calls of a run that do not meet their callee's `requires`.

use super::{Interpreter, Place, Value};
use crate::base::name::Name;

/// A call whose arguments do not meet the callee's `requires`.
pub struct Breach {
    pub place: Place,
    pub callee: Name,
    pub arguments: Vec<Value>,
}

/// Watches the calls of one run. It changes nothing of the run, and has fuel of its own.
pub struct Audit {
    /// Once it is spent, no more calls are looked at.
    pub fuel: u64,
    /// The first at each place, in the order in which they happened.
    pub breaches: Vec<Breach>,
}

impl Audit {
    pub fn new(fuel: u64) -> Audit {
        Audit { fuel, breaches: Vec::new() }
    }

    pub(super) fn inspect(&mut self, interpreter: &Interpreter, place: Place, callee: &Name, arguments: &[Value]) {
        if self.fuel == 0 || self.breaches.iter().any(|breach| breach.place == place) {
            return;
        }
        self.fuel -= 1;
        if interpreter.test_requires(callee, arguments, &mut self.fuel) == Some(false) {
            self.breaches.push(Breach { place, callee: callee.clone(), arguments: arguments.to_vec() });
        }
    }
}

/// A call as `run --call` takes it. Each argument stops with `…` once it passes `most` bytes.
pub fn call_text(function: &Name, arguments: &[Value], most: usize) -> String {
    format!("{function}({})", arguments.iter().map(|value| value.abridged(most)).collect::<Vec<String>>().join(", "))
}
