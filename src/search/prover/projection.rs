//! Takes the variables that a goal does not multiply out of the facts, so that far fewer products are needed.

use std::collections::BTreeSet;

use super::{Branch, Products, variables_of};
use crate::arith::{Atom, Monomial, Term, Variable, eliminate};
use crate::proof::Lemma;

impl Branch<'_> {
    /// [`Products::around`], after projection.
    pub fn products(&mut self, wanted: &BTreeSet<Monomial<Atom>>, aside: &[usize]) -> Option<Products> {
        let degree = wanted.iter().map(Monomial::degree).max().unwrap_or(0);
        let mut aside = aside.to_vec();
        if degree > 2 || degree == 2 && self.sequent.facts().len() > 12 {
            aside.extend(self.project(wanted, &aside));
        }
        Products::around(&self.sequent, wanted, &aside, self.budget)
    }

    /// Adds what the linear facts say of the multiplied variables, and gives the positions of the facts that this replaces.
    fn project(&mut self, wanted: &BTreeSet<Monomial<Atom>>, aside: &[usize]) -> Vec<usize> {
        let usable = || self.sequent.facts().iter().enumerate().filter(|(position, _)| !aside.contains(position));
        let multiplied = wanted.iter().filter(|monomial| monomial.degree() > 1).cloned().map(Term::monomial);
        let nonlinear = usable().map(|(_, fact)| fact).filter(|fact| fact.degree() > 1).cloned();
        let kept: BTreeSet<Variable> = multiplied.chain(nonlinear).flat_map(|term| term.variables()).collect();
        let linear: Vec<(usize, Term)> =
            usable().filter(|(_, fact)| fact.degree() == 1).map(|(position, fact)| (position, fact.clone())).collect();
        let mut facts = Vec::from_iter(linear.iter().map(|(_, fact)| fact.clone()).collect::<BTreeSet<Term>>());
        // Each round removes a variable, so this ends.
        while self.budget.spend(30 * facts.len()).is_some()
            && let Some(variable) = cheapest(&facts, &kept)
        {
            eliminate(&mut facts, &Atom::Variable(variable));
            facts.retain(|fact| fact.degree() > 0);
        }
        let replaced = linear.iter().filter(|(_, fact)| !facts.contains(fact)).map(|(position, _)| *position).collect();
        for fact in facts.into_iter().filter(|fact| linear.iter().all(|(_, known)| known != fact)) {
            self.apply(Lemma::Keep(fact));
        }
        replaced
    }
}

/// The variable whose elimination adds the fewest facts, unless that is more than a couple.
fn cheapest(facts: &[Term], kept: &BTreeSet<Variable>) -> Option<Variable> {
    let candidates: BTreeSet<Variable> = facts.iter().flat_map(variables_of).filter(|it| !kept.contains(it)).collect();
    let added = |variable: Variable| {
        let signs = || facts.iter().filter_map(move |fact| fact.linear_coefficient(&Atom::Variable(variable)));
        let [above, below] = [1, -1].map(|sign| signs().filter(|value| value.signum() == sign).count() as i64);
        (above * below - above - below, variable)
    };
    candidates.into_iter().map(added).min().filter(|(added, _)| *added <= 2).map(|(_, variable)| variable)
}
