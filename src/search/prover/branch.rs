//! One case of a proof in progress: the checker's sequent, the inferences that led to it, and its linear cone.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::{Membership, Products};
use crate::arith::{Formula, Int, Rational, Term};
use crate::base::budget::Budget;
use crate::proof::{Combination, Inference, Lemma, Sequent};

#[derive(Clone)]
pub struct Branch<'a> {
    pub sequent: Sequent,
    /// Since the last split.
    pub inferences: Vec<Inference>,
    pub budget: &'a Budget,
    pub(super) applied: FxHashSet<Lemma>,
    linear: Products,
    /// The rewrites and the facts that the linear cone has seen.
    synchronised: (usize, usize),
}

impl<'a> Branch<'a> {
    pub fn new(sequent: Sequent, budget: &'a Budget) -> Self {
        budget.spend(100 + 40 * sequent.facts().len());
        Branch {
            sequent,
            inferences: Vec::new(),
            budget,
            applied: FxHashSet::default(),
            linear: Products::new(),
            synchronised: (0, 0),
        }
    }

    pub fn assuming(hypotheses: &[Formula], budget: &'a Budget) -> Self {
        Branch::new(Sequent::assuming(hypotheses), budget)
    }

    pub fn case(&self, choice: usize, case: usize) -> Option<Branch<'a>> {
        self.budget.spend(100 + 30 * self.sequent.facts().len())?;
        let sequent = self.sequent.case(choice, case)?;
        let is_current = sequent.rewrites() == self.synchronised.0;
        let (linear, synchronised) = if is_current {
            (self.linear.clone(), self.synchronised)
        } else {
            (Products::new(), (sequent.rewrites(), 0))
        };
        Some(Branch {
            sequent,
            inferences: Vec::new(),
            budget: self.budget,
            applied: self.applied.clone(),
            linear,
            synchronised,
        })
    }

    /// The cone of the facts, with each monomial read as a variable.
    pub fn linear(&mut self) -> &mut Products {
        if self.synchronised.0 != self.sequent.rewrites() {
            (self.linear, self.synchronised) = (Products::new(), (self.sequent.rewrites(), 0));
        }
        let fresh = (0..).zip(self.sequent.facts()).skip(self.synchronised.1).filter(|(_, fact)| fact.degree() > 0);
        for (position, fact) in fresh {
            self.budget.spend(12);
            self.linear.add([position].into_iter().collect(), fact);
        }
        self.synchronised.1 = self.sequent.facts().len();
        &mut self.linear
    }

    /// A combination that shows a flat term is not negative. The checker rounds, so a little less is enough.
    pub fn shows(&mut self, term: &Term) -> Option<Combination> {
        if let Some(constant) = term.as_constant() {
            return (constant.signum() >= 0).then(|| Combination(vec![(constant.floor().into(), Default::default())]));
        }
        self.budget.spend(0)?;
        let (goal, budget) = (&term.tightened() + &Term::constant(Rational::new(63.into(), 64.into())), self.budget);
        let mut membership = self.linear().test(&goal, budget)?;
        if term.degree() > 1 && matches!(membership, Membership::Outside(_)) {
            let wanted: BTreeSet<_> = goal.summands().iter().map(|(monomial, _)| monomial.clone()).collect();
            membership = Products::around(&self.sequent, &wanted, &[], budget)?.test(&goal, budget)?;
        }
        if let Membership::Inside(combination) = membership { Some(combination) } else { None }
    }

    /// Whether the facts plainly imply a flat formula.
    pub fn implies(&mut self, formula: &Formula) -> bool {
        match formula {
            Formula::Or(parts) => parts.iter().any(|part| self.implies(part)),
            Formula::And(parts) => parts.iter().all(|part| self.implies(part)),
            Formula::False => false,
            literal => literal.inequalities().iter().all(|side| self.shows(side).is_some()),
        }
    }

    /// The least integer, down to `floor`, that linear reasoning puts above a flat term with integer coefficients.
    pub fn ceiling(&mut self, term: &Term, floor: &Int) -> Option<Int> {
        let (mut limit, budget) = (floor.clone(), self.budget);
        // Each round moves to a vertex where the term is higher, so this ends.
        loop {
            let goal = &Term::constant(&Rational::from(limit.clone()) + &Rational::new(63.into(), 64.into())) - term;
            let Membership::Outside(values) = self.linear().test(&goal, budget)? else { return Some(limit) };
            let scale = Some(Rational::from(values[0].clone())).filter(|scale| scale.signum() > 0)?;
            limit = (&self.linear.evaluate(&values, term) / &scale).floor().max(&limit + &Int::ONE);
        }
    }

    /// Uses a lemma, if it is new and its premises can be shown.
    pub fn apply(&mut self, lemma: Lemma) -> bool {
        if self.applied.contains(&lemma) || self.sequent.is_absurd() {
            return false;
        }
        self.budget.spend(60);
        let Some((premises, _)) = lemma.instance(&self.sequent) else { return false };
        let Some(combinations) = premises.iter().map(|premise| self.shows(premise)).collect() else { return false };
        self.record(Inference(lemma, combinations))
    }

    pub fn record(&mut self, inference: Inference) -> bool {
        let is_accepted = self.sequent.infer(&inference).is_some();
        if is_accepted {
            self.applied.insert(inference.0.clone());
            self.inferences.push(inference);
        }
        is_accepted
    }

    /// Values that meet the facts, read linearly; `None` if the branch is refuted, which is then recorded.
    /// With the budget spent, the values are empty.
    pub fn model(&mut self) -> Option<Vec<Int>> {
        if self.sequent.is_absurd() {
            return None;
        }
        let budget = self.budget;
        match self.linear().test(&Term::constant(-1), budget) {
            Some(Membership::Inside(combination)) => {
                (!self.record(Inference(Lemma::Absurd, vec![combination]))).then(Vec::new)
            }
            Some(Membership::Outside(values)) => Some(values),
            None => Some(Vec::new()),
        }
    }

    pub fn holds_at(&self, values: &[Int], formula: &Formula) -> bool {
        match formula {
            Formula::Or(parts) => parts.iter().any(|part| self.holds_at(values, part)),
            Formula::And(parts) => parts.iter().all(|part| self.holds_at(values, part)),
            Formula::NonNegative(term) => self.linear.evaluate(values, term).signum() >= 0,
            Formula::Zero(term) => self.linear.evaluate(values, term).is_zero(),
            other => *other == Formula::True,
        }
    }
}
