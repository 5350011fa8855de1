//! One case of a clause as a linear relation between some tuples of terms, such as a call's and the head's.

use std::collections::BTreeMap;

use super::description::{Builder, Description, Vector, dot, normalised, unit};
use crate::arith::{Atom, Formula, Int, Monomial, Rational, Term};
use crate::base::budget::Budget;
use crate::search::prover::{Branch, Focus, Splitting, variables_of};

#[derive(Clone)]
pub struct Transfer {
    cone: Builder,
    /// For each tuple, a row for the constant and for each term, over the cone's coordinates.
    tuples: std::rc::Rc<Vec<Vec<Vector>>>,
}

const SPLITTING: Splitting = Splitting { most_leaves: 12, is_thorough: true };

impl Transfer {
    /// Cases that together cover the hypotheses. `None` if the budget is spent.
    pub fn cases(hypotheses: &[Formula], tuples: &[Vec<Term>], budget: &Budget) -> Option<Vec<Transfer>> {
        let mut branch = Branch::assuming(hypotheses, budget);
        let terms: Vec<Term> = tuples.iter().flatten().map(|term| branch.sequent.flatten(term)).collect();
        let focus = Focus { raised: terms.clone(), lowered: terms, doubts: Vec::new() };
        let leaves = branch.leaves(focus.clone(), SPLITTING).into_iter();
        let cases: Option<Vec<Transfer>> = leaves.map(|leaf| Transfer::new(leaf, focus.clone(), tuples)).collect();
        cases.filter(|_| !budget.is_spent())
    }

    fn new(mut leaf: Branch, mut focus: Focus, tuples: &[Vec<Term>]) -> Option<Transfer> {
        focus.refresh(&mut leaf.sequent);
        let reached = focus.reach(&leaf.sequent);
        let is_relevant =
            |fact: &&Term| fact.degree() == 1 && variables_of(fact).all(|variable| reached.contains(&variable));
        let mut facts: Vec<&Term> = leaf.sequent.facts().iter().filter(is_relevant).collect();
        facts.sort_by_key(|fact| fact.summands().len());
        let mut columns: BTreeMap<&Monomial<Atom>, usize> = BTreeMap::new();
        let summands = focus.raised.iter().chain(facts.iter().copied()).flat_map(Term::summands);
        for (monomial, _) in summands.filter(|(monomial, _)| monomial.degree() > 0) {
            let next = columns.len() + 1;
            columns.entry(monomial).or_insert(next);
        }
        let width = columns.len() + 1;
        let row = |term: &Term, scale: &Rational| {
            let mut row = vec![Int::ZERO; width];
            term.summands().iter().for_each(|(monomial, value)| {
                row[columns.get(monomial).copied().unwrap_or(0)] = (value * scale).floor()
            });
            row
        };
        let mut cone = Builder::new(width);
        cone.add(&unit(width, 0), false, leaf.budget)?;
        facts.iter().try_for_each(|fact| cone.add(&row(fact, &Rational::ONE), false, leaf.budget))?;
        let mut flat = focus.raised.iter();
        let rows = |tuple: &Vec<Term>| {
            let terms: Vec<&Term> = flat.by_ref().take(tuple.len()).collect();
            let scale = Term::common_denominator(terms.iter().copied());
            [&Term::constant(1)].into_iter().chain(terms).map(|term| row(term, &scale)).collect()
        };
        Some(Transfer { cone, tuples: tuples.iter().map(rows).collect::<Vec<Vec<Vector>>>().into() })
    }

    /// The relation where a tuple meets these constraints.
    pub fn given(&self, tuple: usize, constraints: &Description, budget: &Budget) -> Option<Transfer> {
        let rows = &self.tuples[tuple];
        let pulled_back = |constraint: &Vector| {
            let mut sum = vec![Int::ZERO; rows[0].len()];
            for (factor, row) in constraint.iter().zip(rows).filter(|(factor, _)| !factor.is_zero()) {
                sum.iter_mut().zip(row).for_each(|(total, value)| *total = &*total + &(factor * value));
            }
            sum
        };
        let mut restricted = self.clone();
        restricted.cone.add_all(&constraints.map(pulled_back), budget)?;
        Some(restricted)
    }

    /// The generators of the values that a tuple can take; `None` if there is none.
    pub fn image(self, tuple: usize) -> Option<Description> {
        let (rows, generators) = (&self.tuples[tuple], Some(self.cone.finish()).filter(Description::has_point)?);
        Some(generators.map(|generator| normalised(rows.iter().map(|row| dot(row, generator)).collect())))
    }
}
