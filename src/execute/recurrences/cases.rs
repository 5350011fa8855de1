//! A recurrence as separate equations, one for each bound function and one for the guard, each by cases.

use super::{Piece, Qualifier, Recurrence};
use crate::arith::Formula;
use crate::compile::metrics::is_unsatisfiable;
use crate::execute::effects::interval::{Bound, Let, Side};

/// Cases spent on showing that merged conditions leave nothing out.
const MOST_CASES: usize = 8;

/// A measure by position, and one of its ends; `None` is the guard.
pub type Subject = Option<(usize, Side)>;

pub struct Case<'a> {
    /// The position of the piece that it comes from.
    pub piece: usize,
    /// Over the inputs, if it differs from the piece's first test.
    pub merged: Option<Formula>,
    pub lets: Vec<&'a Let>,
    /// `None` in the guard, whose value is "true".
    pub value: Option<&'a Bound>,
}

impl Piece {
    /// The test that it starts with, and the other qualifiers.
    pub fn condition(&self) -> (&Formula, &[Qualifier]) {
        match &self.qualifiers[..] {
            [Qualifier::Test(condition), others @ ..] => (condition, others),
            all => (&Formula::True, all),
        }
    }

    /// Whether it can give more than one value, so that its bound is a `sup` or an `inf`.
    pub fn is_ranging(&self) -> bool {
        self.qualifiers.iter().any(|it| matches!(it, Qualifier::Choose(_) | Qualifier::Hull(_) | Qualifier::Each(_)))
    }

    fn lets_for(&self, value: &Bound) -> Vec<&Let> {
        let mut needed: Vec<&Let> = Vec::new();
        for binding in self.shared.iter().rev() {
            let mut readers = needed.iter().flat_map(|later| &later.ends).chain([value]);
            if readers.any(|reader| reader.reads(binding.variable)) {
                needed.insert(0, binding);
            }
        }
        needed
    }
}

impl Recurrence {
    pub fn subjects(&self) -> impl Iterator<Item = Subject> + use<> {
        let with_lower = self.measures.len() - if self.has_lower_costs { 0 } else { self.counters };
        let ends = (0..self.measures.len()).flat_map(|measure| [(measure, Side::Lower), (measure, Side::Upper)]);
        let told = ends.filter(move |(measure, side)| *measure < with_lower || *side == Side::Upper);
        [None].into_iter().chain(told.map(Some))
    }

    /// Pieces that only test their inputs, and give the same value, are one case.
    pub fn cases(&self, subject: Subject) -> Vec<Case<'_>> {
        let mut cases: Vec<Case> = Vec::with_capacity(self.pieces.len());
        let is_plain = |case: &Case| self.pieces[case.piece].condition().1.is_empty() && case.lets.is_empty();
        for (position, piece) in self.pieces.iter().enumerate() {
            let value = subject.map(|(measure, side)| &piece.bounds[measure][side as usize]);
            let lets = value.map(|value| piece.lets_for(value)).unwrap_or_default();
            let case = Case { piece: position, merged: None, lets, value };
            match cases.last_mut().filter(|last| last.value == value && is_plain(last) && is_plain(&case)) {
                Some(last) => {
                    let earlier = last.merged.as_ref().unwrap_or(self.pieces[last.piece].condition().0);
                    last.merged = Some(self.either(earlier, piece.condition().0));
                }
                None => cases.push(case),
            }
        }
        cases
    }

    fn either(&self, first: &Formula, second: &Formula) -> Formula {
        let common = Formula::all(first.conjuncts().iter().filter(|part| second.conjuncts().contains(part)).cloned());
        let rest = |whole: &Formula| {
            Formula::all(whole.conjuncts().iter().filter(|it| !common.conjuncts().contains(it)).cloned())
        };
        let differing = Formula::any([rest(first), rest(second)]);
        let is_covered = differing.disjuncts().len() <= MOST_CASES
            && is_unsatisfiable(&Formula::all([self.domain.clone(), common.clone(), differing.negated()]), MOST_CASES);
        if is_covered { common } else { Formula::all([common, differing]) }
    }
}
