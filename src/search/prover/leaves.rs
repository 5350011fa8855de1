//! Splits hypotheses ahead of time into a few cases of plain facts, for goals whose coefficients are still unknown.

use std::collections::VecDeque;

use super::{Branch, Focus};
use crate::arith::{Formula, Operation};
use crate::base::budget::Cap;
use crate::proof::{Lemma, Rule, Symbol};

#[derive(Clone, Copy)]
pub struct Splitting {
    pub most_leaves: usize,
    /// Whether to split `max(0, x - 1)` even though `max(0, x)` is there to bound it.
    pub is_thorough: bool,
}

impl<'a> Branch<'a> {
    /// Saturated branches that together cover this one. What does not fit the limit stays unsplit, which only loses precision.
    /// There are none once the budget is spent, which the caller must check.
    pub fn leaves(self, focus: Focus, splitting: Splitting) -> Vec<Branch<'a>> {
        let (mut pending, mut leaves) = (VecDeque::from([(self, focus)]), Vec::new());
        // A split uses up a choice or a symbol's cases, so this ends.
        while let Some((mut branch, mut focus)) = pending.pop_front() {
            if branch.budget.is_spent() {
                return Vec::new();
            }
            if branch.model().is_none() {
                continue;
            }
            focus.refresh(&mut branch.sequent);
            let room = splitting.most_leaves.saturating_sub(leaves.len() + pending.len()).max(1);
            let cases = branch.split_choice(&focus, room).or_else(|| branch.split_symbol(&mut focus, room, splitting));
            match cases.filter(|_| !branch.budget.is_spent()) {
                Some(cases) => pending.extend(cases.into_iter().map(|case| (case, focus.clone()))),
                None => {
                    if room == 1 && branch.sequent.choices().iter().any(|choice| *choice != Formula::True) {
                        branch.budget.note(Cap(splitting.most_leaves, "cases of one clause"));
                    }
                    branch.saturate(&mut focus);
                    leaves.extend(branch.model().is_some().then_some(branch));
                }
            }
        }
        leaves
    }

    /// The live cases of the choice that has fewest, among those that bear on the goal.
    fn split_choice(&mut self, focus: &Focus, room: usize) -> Option<Vec<Branch<'a>>> {
        let choices = self.sequent.choices().to_vec();
        let reached = choices.iter().any(|choice| *choice != Formula::True).then(|| focus.reach(&self.sequent))?;
        let mut best: Option<(usize, Vec<usize>)> = None;
        for (position, choice) in
            choices.iter().enumerate().filter(|(_, choice)| choice.mentions(|variable| reached.contains(&variable)))
        {
            let alive: Vec<usize> =
                (0..choice.disjuncts().len()).filter(|case| !self.excludes(&choice.disjuncts()[*case])).collect();
            if alive.len() <= room
                && best.as_ref().is_none_or(|(_, fewest)| alive.len() < fewest.len())
                && (alive.len() <= 1 || !self.implies(choice))
            {
                best = Some((position, alive));
            }
        }
        best.map(|(choice, alive)| alive.into_iter().filter_map(|case| self.case(choice, case)).collect())
    }

    fn split_symbol(&mut self, focus: &mut Focus, room: usize, splitting: Splitting) -> Option<Vec<Branch<'a>>> {
        if self.sequent.symbols().is_empty() {
            return None;
        }
        self.resolve(focus);
        let sequent = &self.sequent;
        let is_shifted = |symbol: &Symbol| {
            let is_twin = |other: &Symbol| {
                let pairs = || symbol.meaning.arguments.iter().zip(&other.meaning.arguments);
                other.meaning.operation == Operation::Max
                    && other.meaning.arguments.len() == symbol.meaning.arguments.len()
                    && pairs().all(|(own, theirs)| (own - theirs).degree() == 0)
            };
            let is_in_goal = |other: &Symbol| focus.raised.contains(&other.value);
            symbol.meaning.operation == Operation::Max
                && sequent.symbols().iter().any(|other| is_in_goal(other) && is_twin(other))
        };
        let is_wanted = |position: &usize| {
            let symbol = &sequent.symbols()[*position];
            let is_isolated = |condition: &Formula| {
                let is_used = |variable| {
                    sequent.facts().iter().any(|fact| fact.mentions(|found| found == variable))
                    || sequent.symbols().iter().filter(|other| other.meaning.arguments.iter().any(|argument| argument.mentions(|found| found == variable)) || matches!(&other.meaning.operation, Operation::IfElse(own) if own.mentions(|found| found == variable))).count() > 1
                };
                !symbol.own_facts.is_empty() && !condition.mentions(is_used)
            };
            symbol.meaning.arguments.len() <= room
                && !self.applied.contains(&Lemma::About(*position, Rule::Cases))
                && !matches!(&symbol.meaning.operation, Operation::IfElse(condition) if is_isolated(condition))
                && focus.wants_cases(sequent, symbol)
                && (splitting.is_thorough || !is_shifted(symbol))
        };
        let wanted = focus.symbols(sequent).into_iter().filter(is_wanted);
        let position = wanted.min_by_key(|position| is_shifted(&sequent.symbols()[*position]))?;
        let choice = self.sequent.choices().len();
        self.apply(Lemma::About(position, Rule::Cases)).then_some(())?;
        match self.sequent.choices().get(choice) {
            Some(cases) => Some((0..cases.disjuncts().len()).filter_map(|case| self.case(choice, case)).collect()),
            None => Some(vec![self.clone()]),
        }
    }
}
