//! The powerset effect: every outcome of the abstract program. A coin is a free choice.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::budget::{Budget, Halted};
use super::system::System;
use super::table::{Table, least_fixpoint};
use super::walk::{Effect, Point, Walker};
use crate::arith::{Int, Rational};
use crate::facts::NodeId;

type Outcomes = BTreeSet<Vec<Int>>;

struct Powerset<'a> {
    table: &'a mut Table<Point, Outcomes>,
    found: Outcomes,
}

impl Effect for Powerset<'_> {
    type Run = ();

    fn flip(&mut self, (): (), _: NodeId, _: bool, _: &Rational) -> Halted<Option<()>> {
        Ok(Some(()))
    }

    fn call(&mut self, (): (), call: Point) -> Halted<Vec<(Vec<Int>, ())>> {
        Ok(self.table.value(call).iter().map(|outcome| (outcome.clone(), ())).collect())
    }

    fn finish(&mut self, (): (), outcome: Vec<Int>) -> Halted<()> {
        self.found.insert(outcome);
        Ok(())
    }
}

/// The outputs and then the counters, of each run of a call that returns.
pub fn outcomes(system: &System, call: Point, budget: &mut Budget) -> Halted<Rc<Outcomes>> {
    let mut walker = Walker::new(system);
    least_fixpoint(call, budget, |call, table, budget| {
        let mut effect = Powerset { table, found: Outcomes::new() };
        walker.unfold(call, (), &mut effect, budget).map(|()| effect.found)
    })
}
