//! Finds every solution of a choice: narrows the intervals of its variables, and tries each value of the narrowest.

use super::budget::{Budget, Halted, too_large};
use super::interval::{Encloser, Extended, Interval, Let};
use super::plan::Choice;
use crate::arith::{Formula, Int, Variable};
use crate::base::name::Name;
use crate::compile::operator::Size;

/// Rounds of narrowing between two branchings. They may creep on for ever, and branching is complete without them.
const MOST_ROUNDS: usize = 8;
/// What keeping a solution takes from the budget.
const SOLUTION: u64 = 3;

pub struct Search {
    variables: Vec<(Variable, String)>,
    condition: Formula,
    narrowings: Vec<Let>,
    /// The plan's variables, and then those that the narrowings add.
    slots: usize,
}

impl Search {
    pub fn new(choice: &Choice, names: &[Size], procedure: &Name) -> Search {
        let mut encloser =
            Encloser::new((0..names.len() as Variable).map(|it| choice.variables.contains(&it)).collect());
        choice.constraints.iter().for_each(|(_, constraint)| encloser.narrow(constraint));
        let variables = choice
            .variables
            .iter()
            .map(|variable| (*variable, format!("`{}` in `{procedure}`", names[*variable as usize].label())))
            .collect();
        Search {
            variables,
            condition: choice.condition(),
            narrowings: encloser.lets,
            slots: encloser.is_interval.len(),
        }
    }

    /// The values of the choice's variables in each solution. They start in the given intervals, and the others that
    /// the constraints mention are points.
    pub fn solutions(&self, mut intervals: Vec<Interval>, budget: &mut Budget) -> Halted<Vec<Vec<Int>>> {
        intervals.resize(self.slots.max(intervals.len()), Interval::ALL);
        let mut found = Vec::new();
        self.branch(intervals, budget, &mut found)?;
        Ok(found)
    }

    /// Each level fixes a variable, so the depth is at most their number.
    fn branch(&self, mut intervals: Vec<Interval>, budget: &mut Budget, found: &mut Vec<Vec<Int>>) -> Halted<()> {
        let is_open = |intervals: &[Interval], variable: Variable| intervals[variable as usize].as_point().is_none();
        if self.variables.iter().any(|(variable, _)| is_open(&intervals, *variable))
            && !self.narrow(&mut intervals, budget)?
        {
            return Ok(());
        }
        let open = self.variables.iter().filter(|(variable, _)| is_open(&intervals, *variable));
        let counted =
            open.map(|named| (intervals[named.0 as usize].count().map_or(Extended::Greatest, Extended::Finite), named));
        let Some((_, (variable, label))) = counted.min() else {
            let point = |variable: Variable| intervals[variable as usize].as_point().cloned();
            if self.condition.evaluate(&point).ok_or_else(too_large)? {
                budget.spend(SOLUTION)?;
                found.push(self.variables.iter().filter_map(|(variable, _)| point(*variable)).collect());
            }
            return Ok(());
        };
        for value in values(&intervals[*variable as usize], label, budget)? {
            let mut fixed = intervals.clone();
            fixed[*variable as usize] = Interval::point(value);
            self.branch(fixed, budget, found)?;
        }
        Ok(())
    }

    /// False if there is no solution.
    fn narrow(&self, intervals: &mut [Interval], budget: &mut Budget) -> Halted<bool> {
        for _ in 0..MOST_ROUNDS {
            budget.spend(1 + self.narrowings.len() as u64 / 4)?;
            let mut has_changed = false;
            for narrowing in &self.narrowings {
                let slot = narrowing.variable as usize;
                let is_chosen = self.variables.iter().any(|(variable, _)| *variable == narrowing.variable);
                // An end that is too large to write out narrows nothing.
                let end = |side: usize| {
                    let end = narrowing.ends[side].evaluate(intervals).filter(Extended::is_modest);
                    end.unwrap_or_else(|| if is_chosen { &intervals[slot] } else { &Interval::ALL }.0[side].clone())
                };
                let narrowed = Interval([end(0), end(1)]);
                if narrowed.is_empty() {
                    return Ok(false);
                }
                has_changed |= is_chosen && narrowed != intervals[slot];
                intervals[slot] = narrowed;
            }
            if !has_changed {
                break;
            }
        }
        Ok(true)
    }
}

/// The integers of an interval, paid for in advance.
fn values(interval: &Interval, label: &str, budget: &mut Budget) -> Halted<impl Iterator<Item = Int> + use<>> {
    let mut interval = interval.clone();
    if let (None, Some(range)) = (interval.count(), &budget.range) {
        let [lower, upper] = interval.0;
        let [first, last] = [range.start(), range.end()].map(|end| Extended::Finite((*end).into()));
        (interval, budget.has_drawn) = (Interval([lower.max(first), upper.min(last)]), true);
    }
    let Some((first, count)) = interval.0[0].finite().cloned().zip(interval.count()) else {
        return Err(format!(
            "no finite range was found for {label}; draw it from one with --range LOW..HIGH, \
             or bound it with --effect interval --compose transfer"
        ));
    };
    let count = count.to_i64().unwrap_or(i64::MAX);
    budget.spend(count as u64)?;
    Ok((0..count).map(move |offset| &first + &offset.into()))
}
