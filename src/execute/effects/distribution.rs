//! The subdistribution effect: the exact probability of each result, after so many unfoldings.

use std::collections::BTreeMap;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::budget::{Budget, Halted};
use super::system::System;
use super::table::{Table, least_fixpoint};
use super::walk::{Effect, Point, Walker};
use crate::arith::{Int, Rational};
use crate::compile::operator::Role;
use crate::facts::NodeId;

/// The weight of some runs.
#[derive(Clone, PartialEq)]
pub struct Mass {
    pub probability: Rational,
    /// The sum over the runs of probability times cost.
    pub cost: Rational,
}

impl Mass {
    pub const NONE: Mass = Mass { probability: Rational::ZERO, cost: Rational::ZERO };

    pub fn add(&mut self, other: &Mass) {
        *self = Mass { probability: &self.probability + &other.probability, cost: &self.cost + &other.cost };
    }

    /// Of each run of these followed by each run of the others.
    fn then(&self, next: &Mass) -> Mass {
        let cost = &(&self.cost * &next.probability) + &(&self.probability * &next.cost);
        Mass { probability: &self.probability * &next.probability, cost }
    }
}

type Distribution = BTreeMap<Vec<Int>, Mass>;

/// What a run does next.
#[derive(PartialEq)]
enum Event {
    Flip(NodeId),
    Call(Point),
    Finish(Vec<Int>),
}

struct Weighted<'a> {
    system: &'a System,
    table: &'a mut Table<(Point, u64), Distribution>,
    current: usize,
    unfoldings: u64,
    /// A history is what the coins and the calls have given so far, numbered from 0 for none.
    histories: FxHashMap<(usize, usize), usize>,
    /// If chance is the only choice, a history decides what comes next.
    events: FxHashMap<usize, Event>,
    found: Distribution,
}

impl Weighted<'_> {
    /// Whether this is the first plan to reach the event.
    fn record(&mut self, history: usize, event: Event) -> Halted<bool> {
        match self.events.get(&history) {
            None => Ok(self.events.insert(history, event).is_none()),
            Some(known) if *known == event => Ok(false),
            Some(_) => Err(format!(
                "sizes and coins do not decide what `{}` does, so it has no one distribution; try --call with values",
                self.system.relations[self.current].name
            )),
        }
    }

    fn after(&mut self, history: usize, answer: usize) -> usize {
        let next = self.histories.len() + 1;
        *self.histories.entry((history, answer)).or_insert(next)
    }
}

impl Effect for Weighted<'_> {
    type Run = (usize, Mass);

    fn flip(
        &mut self,
        (history, mass): Self::Run,
        node: NodeId,
        outcome: bool,
        probability: &Rational,
    ) -> Halted<Option<Self::Run>> {
        self.record(history, Event::Flip(node))?;
        let coin = Mass { probability: probability.clone(), cost: Rational::ZERO };
        Ok((!probability.is_zero()).then(|| (self.after(history, usize::from(outcome)), mass.then(&coin))))
    }

    fn call(&mut self, (history, mass): Self::Run, call: Point) -> Halted<Vec<(Vec<Int>, Self::Run)>> {
        self.record(history, Event::Call(call.clone()))?;
        let [caller, callee] = [self.current, call.0].map(|position| &self.system.relations[position]);
        let unfolds = match callee.role {
            Role::Function => true,
            // Entering a loop is free. Only another round goes back in the text.
            Role::Loop => callee.node <= caller.node,
            Role::Join => false,
        };
        let Some(left) = self.unfoldings.checked_sub(u64::from(unfolds)).filter(|left| *left > 0) else {
            return Ok(Vec::new());
        };
        let results = self.table.value((call, left));
        // The callee's cost travels in its mass, so its counters are 0 here.
        let outcome = |(answer, (result, weight)): (usize, (&Vec<Int>, &Mass))| {
            (result.clone(), (self.after(history, answer), mass.then(weight)))
        };
        Ok(results.iter().enumerate().map(outcome).collect())
    }

    fn finish(&mut self, (history, mass): Self::Run, mut outcome: Vec<Int>) -> Halted<()> {
        if self.record(history, Event::Finish(outcome.clone()))? {
            let counters = outcome.split_off(outcome.len() - self.system.counters);
            let charged = Mass { probability: Rational::ONE, cost: counters[0].clone().into() };
            self.found.entry(outcome).or_insert(Mass::NONE).add(&mass.then(&charged));
        }
        Ok(())
    }
}

/// The mass of each result of a call, over the runs that return within this many nested calls and rounds of loops.
pub fn distribution(system: &System, call: Point, unfoldings: u64, budget: &mut Budget) -> Halted<Rc<Distribution>> {
    let mut walker = Walker::new(system);
    least_fixpoint((call, unfoldings), budget, |(call, unfoldings), table, budget| {
        let (histories, events, found) = Default::default();
        let mut effect = Weighted { system, table, current: call.0, unfoldings: *unfoldings, histories, events, found };
        if *unfoldings > 0 {
            walker.unfold(call, (0, Mass { probability: Rational::ONE, cost: Rational::ZERO }), &mut effect, budget)?;
        }
        // Adding fractions takes a greatest common divisor, which is far more work than keeping them.
        let lengths = effect.found.values().map(|mass| 1 + mass.probability.denominator().bits() as u64 / 16);
        budget.spend(lengths.sum())?;
        effect.found.values().try_for_each(|mass| budget.keep(mass.probability.denominator()))?;
        Ok(effect.found)
    })
}
