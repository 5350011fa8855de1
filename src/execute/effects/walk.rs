//! One unfolding of the abstract operator at a point, written once over the effect.

use rustc_hash::FxHashMap;

use super::budget::{Budget, Halted, too_large};
use super::interval::Interval;
use super::plan::{Plan, Stage};
use super::search::Search;
use super::system::System;
use crate::arith::{Formula, Int, Rational, Term, Variable};
use crate::facts::NodeId;

/// A relation's position in its system, and its arguments.
pub type Point = (usize, Vec<Int>);

/// What becomes of coins, calls and outcomes. An outcome is the outputs, and then the total of each counter.
pub trait Effect {
    /// What is carried along one run.
    type Run: Clone;

    /// `None` if the run cannot go on with this outcome.
    fn flip(
        &mut self,
        run: Self::Run,
        node: NodeId,
        outcome: bool,
        probability: &Rational,
    ) -> Halted<Option<Self::Run>>;
    /// Each outcome of a call, with the run that goes on from it.
    fn call(&mut self, run: Self::Run, call: Point) -> Halted<Vec<(Vec<Int>, Self::Run)>>;
    fn finish(&mut self, run: Self::Run, outcome: Vec<Int>) -> Halted<()>;
}

pub struct Walker<'a> {
    system: &'a System,
    /// By relation, plan and stage.
    searches: FxHashMap<[usize; 3], Search>,
    outcomes: Vec<Vec<Option<Vec<Term>>>>,
}

fn value(term: &Term, values: &[Int], budget: &mut Budget) -> Halted<Int> {
    let value = term.evaluate(&|variable| Some(values[variable as usize].clone())).ok_or_else(too_large)?.floor();
    budget.keep(&value).map(|()| value)
}

fn holds(formula: &Formula, values: &[Int]) -> Halted<bool> {
    formula.evaluate(&|variable| Some(values[variable as usize].clone())).ok_or_else(too_large)
}

pub fn assigned<T: Clone>(values: &[T], variables: impl IntoIterator<Item = Variable>, new: Vec<T>) -> Vec<T> {
    let mut values = values.to_vec();
    variables.into_iter().zip(new).for_each(|(variable, value)| values[variable as usize] = value);
    values
}

impl<'a> Walker<'a> {
    pub fn new(system: &'a System) -> Walker<'a> {
        let outcomes =
            system.relations.iter().map(|it| it.plans.iter().map(|plan| plan.outcome(system.counters)).collect());
        Walker { system, searches: FxHashMap::default(), outcomes: outcomes.collect() }
    }

    /// Follows every plan that returns, in every way.
    pub fn unfold<E: Effect>(&mut self, call: &Point, run: E::Run, effect: &mut E, budget: &mut Budget) -> Halted<()> {
        let (relation, arguments) = (&self.system.relations[call.0], &call.1);
        if !holds(&relation.domain, arguments)? {
            return Ok(());
        }
        for (position, plan) in relation.plans.iter().enumerate().filter(|(_, plan)| plan.outputs.is_some()) {
            let mut values = arguments.clone();
            values.resize(plan.variables.len(), Int::ZERO);
            self.follow(plan, [call.0, position, 0], values, run.clone(), effect, budget)?;
        }
        Ok(())
    }

    fn follow<E: Effect>(
        &mut self,
        plan: &Plan,
        mut place: [usize; 3],
        mut values: Vec<Int>,
        mut run: E::Run,
        effect: &mut E,
        budget: &mut Budget,
    ) -> Halted<()> {
        while let Some(stage) = plan.stages.get(place[2]) {
            place[2] += 1;
            match stage {
                Stage::Test(formula) if !holds(formula, &values)? => return Ok(()),
                Stage::Test(_) | Stage::Charge(_) => {}
                Stage::Define(variable, term) => values[*variable as usize] = value(term, &values, budget)?,
                Stage::Flip { node, outcome, probability } => match effect.flip(run, *node, *outcome, probability)? {
                    Some(next) => run = next,
                    None => return Ok(()),
                },
                Stage::Choose(choice) => {
                    let name = &self.system.relations[place[0]].name;
                    let search =
                        self.searches.entry(place).or_insert_with(|| Search::new(choice, &plan.variables, name));
                    let mut intervals: Vec<Interval> = values.iter().cloned().map(Interval::point).collect();
                    choice.variables.iter().for_each(|variable| intervals[*variable as usize] = Interval::ALL);
                    return search.solutions(intervals, budget)?.into_iter().try_for_each(|solution| {
                        let values = assigned(&values, choice.variables.iter().copied(), solution);
                        self.follow(plan, place, values, run.clone(), effect, budget)
                    });
                }
                Stage::Call(call) => {
                    let arguments =
                        call.arguments.iter().map(|term| value(term, &values, budget)).collect::<Halted<_>>()?;
                    let outcomes = effect.call(run, (self.system.position(&call.callee)?, arguments))?;
                    budget.spend(1 + outcomes.len() as u64)?;
                    return outcomes.into_iter().try_for_each(|(outcome, run)| {
                        let values = assigned(&values, call.results.start..call.costs.end, outcome);
                        self.follow(plan, place, values, run, effect, budget)
                    });
                }
            }
        }
        let terms = self.outcomes[place[0]][place[1]].iter().flatten();
        budget.spend(terms.clone().count() as u64)?;
        effect.finish(run, terms.map(|term| value(term, &values, budget)).collect::<Halted<_>>()?)
    }
}
