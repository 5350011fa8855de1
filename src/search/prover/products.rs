//! The cone spanned by products of facts (Handelman): a polynomial inside it is not negative where the facts hold.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::variables_of;
use crate::arith::{Atom, Int, Monomial, Operation, Rational, Term, Variable};
use crate::base::budget::{Budget, Cap};
use crate::proof::{Combination, Sequent};
use crate::search::linear::{Answer, Cone, Sparse};

type Factors = SmallVec<[u32; 4]>;

/// With more products than this, each may have only one fact that relates several variables.
const MOST_FREE_PRODUCTS: usize = 700;
const PRODUCTS: Cap = Cap(6_000, "products of facts in one case");
/// With more facts than this, it pays to find the redundant ones before multiplying.
const FEW_FACTS: usize = 7;

/// Each monomial is a dimension, with 1 the first.
#[derive(Clone)]
pub struct Products {
    dimensions: FxHashMap<Monomial<Atom>, u32>,
    factors: Vec<Factors>,
    cone: Cone,
}

pub enum Membership {
    Inside(Combination),
    /// A value for each monomial that makes no product negative, and the goal negative.
    Outside(Vec<Int>),
}

impl Products {
    /// The cone of the constant 1 alone.
    pub fn new() -> Products {
        let mut products = Products { dimensions: FxHashMap::default(), factors: Vec::new(), cone: Cone::default() };
        products.add(Factors::new(), &Term::constant(1));
        products
    }

    pub fn add(&mut self, factors: Factors, product: &Term) {
        let column = self.vector(product);
        self.cone.add_column(column);
        self.factors.push(factors);
    }

    /// The vector of a term with integer coefficients.
    pub fn vector(&mut self, term: &Term) -> Sparse {
        let mut entry = |(monomial, value): &(Monomial<Atom>, Rational)| {
            let known = self.dimensions.get(monomial).copied();
            let dimension = known.unwrap_or_else(|| {
                self.cone.add_dimension();
                self.dimensions.insert(monomial.clone(), self.dimensions.len() as u32);
                self.dimensions.len() as u32 - 1
            });
            (dimension, value.numerator().clone())
        };
        term.summands().iter().map(&mut entry).collect()
    }

    pub fn dimensions(&self) -> usize {
        self.dimensions.len()
    }

    pub fn test(&mut self, goal: &Term, budget: &Budget) -> Option<Membership> {
        let scale: Rational = goal.denominator().into();
        let vector = if scale.is_one() { self.vector(goal) } else { self.vector(&goal.scaled(&scale)) };
        let mut membership = self.test_vector(&vector, budget)?;
        if let Membership::Inside(combination) = &mut membership {
            combination.0.iter_mut().for_each(|(factor, _)| *factor = &*factor / &scale);
        }
        Some(membership)
    }

    pub fn test_vector(&mut self, goal: &Sparse, budget: &Budget) -> Option<Membership> {
        Some(match self.cone.solve(goal, budget)? {
            Answer::Inside(parts) => Membership::Inside(Combination(
                parts.into_iter().map(|(column, factor)| (factor, self.factors[column].clone())).collect(),
            )),
            Answer::Outside(functional) => {
                let mut values = vec![Int::ZERO; self.dimensions.len()];
                functional.into_iter().for_each(|(dimension, value)| values[dimension as usize] = value);
                Membership::Outside(values)
            }
        })
    }

    /// A term under the values of [`Membership::Outside`].
    pub fn evaluate(&self, values: &[Int], term: &Term) -> Rational {
        let value = |monomial: &Monomial<Atom>| values.get(*self.dimensions.get(monomial)? as usize).cloned();
        let parts = term.summands().iter().filter_map(|(monomial, factor)| Some(factor * &value(monomial)?.into()));
        parts.fold(Rational::ZERO, |sum, part| &sum + &part)
    }

    /// Every fact alone, and the products that can cancel the wanted monomials or those of other such products.
    /// The facts at `aside` are not multiplied.
    pub fn around(
        sequent: &Sequent,
        wanted: &BTreeSet<Monomial<Atom>>,
        aside: &[usize],
        budget: &Budget,
    ) -> Option<Products> {
        let (facts, mut products) = (sequent.facts(), Products::new());
        let varying = || (0..).zip(facts).filter(|(_, fact)| fact.degree() > 0);
        varying().for_each(|(position, fact)| products.add([position].into_iter().collect(), fact));
        budget.spend(20 * facts.len())?;
        let plain =
            varying().filter(|(position, _)| !aside.contains(&(*position as usize))).map(|(position, _)| position);
        let sources = Sources::new(sequent, plain.collect(), wanted, budget)?;
        let mut found = sources.closure(sequent, wanted, false, budget)?;
        if found.len() > MOST_FREE_PRODUCTS {
            found = sources.closure(sequent, wanted, true, budget)?;
        }
        // The simplex takes the first column that helps, and short ones keep its basis sparse.
        found.sort_by_key(|(_, product)| product.summands().len());
        found.into_iter().for_each(|(factors, product)| products.add(factors, &product));
        Some(products)
    }
}

fn products_in(term: &Term) -> impl Iterator<Item = &Monomial<Atom>> {
    term.summands().iter().map(|(monomial, _)| monomial).filter(|monomial| monomial.degree() > 1)
}

/// For each variable, the facts that may stand for it in a product.
struct Sources {
    facts: BTreeMap<Variable, Vec<u32>>,
    /// The facts that bound one variable by a constant.
    simple: FxHashSet<u32>,
}

impl Sources {
    fn new(
        sequent: &Sequent,
        mut usable: Vec<u32>,
        wanted: &BTreeSet<Monomial<Atom>>,
        budget: &Budget,
    ) -> Option<Sources> {
        let fact = |position: &u32| &sequent.facts()[*position as usize];
        // A logarithm is part of what bounds the subject, even where it is not multiplied.
        let is_logarithm = |variable: Variable| {
            Sequent::symbol_position(variable)
                .is_some_and(|it| sequent.symbols()[it].meaning.operation == Operation::Log2)
        };
        let subject = |term: &Term| {
            variables_of(term)
                .filter(|variable| term.linear_coefficient(&Atom::Variable(*variable)).is_some())
                .max_by_key(|variable| (!is_logarithm(*variable), *variable))
        };
        // A fact such as `r <= a * b` speaks of `r`. Only `r` brings it in, and only `r` brings in other facts on `r`.
        let nonlinear: Vec<u32> = usable.extract_if(.., |position| fact(position).degree() > 1).collect();
        let subjects: Vec<(u32, Variable)> =
            nonlinear.iter().filter_map(|it| Some((*it, subject(fact(it))?))).collect();
        let multiplied = wanted.iter().filter(|monomial| monomial.degree() > 1);
        let multiplied = multiplied.chain(nonlinear.iter().flat_map(|position| products_in(fact(position))));
        let needed: BTreeSet<&Atom> = multiplied.flat_map(Monomial::atoms).collect();
        if needed.is_empty() {
            return Some(Sources { facts: BTreeMap::new(), simple: FxHashSet::default() });
        }
        // What has one sign in all facts cannot cancel. Each round drops a fact, so this ends.
        loop {
            let summands = usable.iter().flat_map(|position| fact(position).summands());
            let signs: FxHashSet<(&Atom, i64)> =
                summands.filter_map(|(monomial, value)| Some((monomial.atoms().first()?, value.signum()))).collect();
            let cancels =
                |atom: &Atom| needed.contains(atom) || signs.contains(&(atom, 1)) && signs.contains(&(atom, -1));
            if usable.extract_if(.., |position| !fact(position).atoms().all(cancels)).count() == 0 {
                break;
            }
        }
        let is_weaker = |position: &u32, other: &u32| {
            let lead = || (fact(position) - fact(other)).as_constant();
            fact(other).summands().last() == fact(position).summands().last()
                && lead().is_some_and(|lead| (lead.signum(), position) > (0, other))
        };
        let all = usable.clone();
        budget.spend(all.len() * all.len())?;
        usable.retain(|position| !all.iter().any(|other| is_weaker(position, other)));
        let is_simple = |position: &u32| fact(position).atoms().count() == 1;
        for candidate in usable.clone().into_iter().filter(|position| !is_simple(position)) {
            let is_sum = |position: &u32| fact(position).summands().iter().all(|(_, value)| value.signum() > 0);
            if usable.len() > FEW_FACTS || is_sum(&candidate) {
                let mut others = Products::new();
                usable.iter().filter(|it| **it != candidate).for_each(|other| others.add(Factors::new(), fact(other)));
                budget.spend(20 * usable.len())?;
                let is_implied = matches!(others.test(fact(&candidate), budget)?, Membership::Inside(_));
                usable.retain(|other| !is_implied || *other != candidate);
            }
        }
        let mut sources: BTreeMap<Variable, Vec<u32>> = BTreeMap::new();
        for position in &usable {
            let is_subject = |variable: &Variable| subjects.iter().any(|(_, subject)| subject == variable);
            let has_subject = variables_of(fact(position)).any(|variable| is_subject(&variable));
            variables_of(fact(position))
                .filter(|variable| !has_subject || is_subject(variable))
                .for_each(|variable| sources.entry(variable).or_default().push(*position));
        }
        subjects.iter().for_each(|(position, subject)| sources.entry(*subject).or_default().push(*position));
        Some(Sources { facts: sources, simple: usable.into_iter().filter(is_simple).collect() })
    }

    /// Stops past the limit on products, so it ends.
    fn closure(
        &self,
        sequent: &Sequent,
        wanted: &BTreeSet<Monomial<Atom>>,
        is_sparse: bool,
        budget: &Budget,
    ) -> Option<Vec<(Factors, Term)>> {
        let mut rows: Vec<Monomial<Atom>> = wanted.iter().rev().cloned().collect();
        rows.extend(sequent.facts().iter().flat_map(products_in).filter(|it| !wanted.contains(*it)).cloned());
        let mut seen_rows: FxHashSet<Monomial<Atom>> = rows.iter().cloned().collect();
        let (mut seen, mut found, mut next) = (FxHashSet::default(), Vec::new(), 0);
        while next < rows.len()
            && if is_sparse { budget.allows(PRODUCTS, found.len()) } else { found.len() <= MOST_FREE_PRODUCTS }
        {
            let ways = self.cancelling(&rows[next], is_sparse, budget)?;
            next += 1;
            for factors in ways.into_iter().filter(|factors| factors.len() > 1 && seen.insert(factors.clone())) {
                let Some(product) = sequent.product(&factors) else { continue };
                budget.spend(12 * factors.len() * product.summands().len())?;
                rows.extend(products_in(&product).filter(|it| seen_rows.insert((*it).clone())).cloned());
                found.push((factors, product));
            }
        }
        Some(found)
    }

    /// The ways to pick a fact for each factor of a monomial.
    fn cancelling(&self, row: &Monomial<Atom>, is_sparse: bool, budget: &Budget) -> Option<Vec<Factors>> {
        let mut partial: Vec<(Factors, Option<u32>)> = vec![(Factors::new(), None)];
        for atom in row.atoms() {
            let Atom::Variable(variable) = atom else { continue };
            let options = self.facts.get(variable).map_or(&[][..], Vec::as_slice);
            let is_restricted = is_sparse && options.iter().any(|option| self.simple.contains(option));
            let mut longer = Vec::new();
            for ((factors, relation), option) in
                partial.iter().flat_map(|start| options.iter().map(move |option| (start, *option)))
            {
                let counts = is_restricted && !self.simple.contains(&option);
                if !counts || relation.is_none_or(|relation| relation == option) {
                    let mut factors = factors.clone();
                    factors.insert(factors.partition_point(|factor| *factor < option), option);
                    longer.push((factors, if counts { Some(option) } else { *relation }));
                }
            }
            budget.spend(3 * longer.len())?;
            longer.sort_unstable();
            longer.dedup();
            partial = budget.first(PRODUCTS, longer).collect();
        }
        Some(partial.into_iter().map(|(factors, _)| factors).collect())
    }
}
