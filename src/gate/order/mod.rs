//! Decides whether one term is at most a constant times another, plus a constant, over all feasible sizes.
//!
//! If it is not, some sequence of feasible sizes makes their ratio grow without end, and along a subsequence each size
//! stays fixed or grows. So the sizes are split into [`region`]s by what grows, until in each both terms have an
//! [`estimate`], whose [`magnitude`]s a linear program compares. A region where that fails suggests a [`witness`].

mod constants;
mod estimate;
mod magnitude;
mod region;
mod search;
#[cfg(test)]
mod tests;
mod witness;

use std::collections::BTreeSet;
use std::time::Instant;

pub use constants::least;
use region::Region;
use search::{Search, proves};
pub use witness::Witness;

use crate::arith::{Extent, Formula, Rational, Term, Variable, is_contradictory};
use crate::base::budget::{Budget, Cap};

/// The work of one comparison, which is about a second's. Most take a thousandth of it.
const WORK: usize = 20_000_000;

/// The sizes that an input may have.
#[derive(Clone, Default)]
pub struct Feasible {
    pub constraints: Vec<Formula>,
    /// Pairs whose first is at most a constant times the second, plus a constant.
    pub ceilings: Vec<[Term; 2]>,
}

pub enum Order {
    Within,
    Beyond(Witness),
    Undecided,
}

/// How `lesser` stands to `greater`. Both answers other than [`Order::Undecided`] are proved.
pub fn compare(lesser: &Term, greater: &Term, feasible: &Feasible, deadline: Option<Instant>) -> Order {
    let (feasible, count) = feasible.around(lesser, greater);
    let whole = Region::new(lesser.clone(), greater.clone(), feasible, count);
    let extent = |variable: Variable| whole.extent(variable);
    if is_plain_multiple(lesser, greater, &extent) {
        return Order::Within;
    }
    let budget = Budget::new(WORK, deadline, None);
    // Summands that are settled alone save splitting the sizes of a wide bound in every combination.
    let is_settled = |summand: &Term| {
        summand.is_plainly_natural(&extent)
            && budget.within(Cap(WORK / 20, "units of work on one summand"), || {
                proves(Region { lesser: summand.clone(), ..whole.clone() }, &budget)
            })
    };
    let summands = lesser.summands().iter().map(|summand| Term::from_iter([summand.clone()]));
    let rest: Term = budget.within(Cap(WORK / 2, "units of work on all summands"), || {
        summands.filter(|summand| !is_settled(summand)).sum()
    });
    let (mut search, mut order) = (Search::new(Region { lesser: rest, ..whole.clone() }, &budget), Order::Within);
    for failure in search.by_ref() {
        if let Some(witness) = Witness::find(&whole, &failure, &budget) {
            return Order::Beyond(witness);
        } else if failure.is_final {
            order = Order::Undecided;
        }
    }
    if search.is_complete() { order } else { Order::Undecided }
}

/// This covers forms that have no estimate, such as `n^k`, where both terms hold them.
fn is_plain_multiple(lesser: &Term, greater: &Term, extent: &dyn Fn(Variable) -> Extent) -> bool {
    let leading = |term: &Term| term.summands().last().map_or(Rational::ONE, |(_, factor)| factor.abs());
    [Rational::ONE, &leading(lesser) / &leading(greater), Rational::from(i64::MAX)].iter().any(|factor| {
        let slack = &greater.scaled(factor) - lesser;
        (&slack - &Term::constant(slack.constant_part())).is_plainly_natural(extent)
    })
}

impl Feasible {
    /// What bears on the variables of two terms, and a number above every variable.
    fn around(&self, first: &Term, second: &Term) -> (Feasible, usize) {
        let constraints: Vec<&Formula> = self.constraints.iter().flat_map(Formula::conjuncts).collect();
        let mut reached: BTreeSet<Variable> = &first.variables() | &second.variables();
        let is_named = |pair: &&[Term; 2]| pair.iter().all(|side| side.variables().is_subset(&reached));
        let ceilings = self.ceilings.iter().filter(is_named).cloned().collect();
        let groups: Vec<BTreeSet<Variable>> = constraints.iter().map(|part| part.variables()).collect();
        while let Some(group) = groups.iter().find(|it| !it.is_disjoint(&reached) && !it.is_subset(&reached)) {
            reached.extend(group);
        }
        let bearing = constraints.into_iter().zip(&groups).filter(|(_, group)| group.is_subset(&reached));
        let constraints = bearing.map(|(constraint, _)| constraint.clone()).collect();
        (Feasible { constraints, ceilings }, reached.last().map_or(0, |last| *last as usize + 1))
    }

    /// Whether linear reasoning shows that a term is never negative.
    pub fn keeps_natural(&self, term: &Term) -> bool {
        is_contradictory(self.constraints.iter().chain([&Formula::non_negative(term).negated()]))
    }
}
