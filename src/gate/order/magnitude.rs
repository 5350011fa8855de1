//! Sizes of terms up to a constant factor, where every parameter grows, and the linear program that compares them.

use std::collections::{BTreeMap, BTreeSet};

use crate::arith::{Int, Monomial, Polynomial, Rational, Variable};
use crate::base::budget::Budget;
use crate::search::{Answer, Cone};

/// A parameter, and how many times its logarithm is taken.
pub type Scale = (Variable, u8);

/// The logarithm of a product, so `n^2 * 2^m` is `2 * log(n) + m`.
pub type Exponent = Polynomial<Scale>;

/// It grows, and more slowly than any other scale.
const SLOWEST: Scale = (Variable::MAX, 0);
/// A product of scales that outgrows another is this many times as large, sooner or later. Any number is sound.
const FAR: i64 = 1 << 40;
/// Ways to pick the greatest product on the right of each fact. Facts past them are not used.
const MOST_PICKS: usize = 32;

/// The greatest of some products; of none, zero.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Magnitude(pub BTreeSet<Exponent>);

/// The first magnitude is at most a constant times the second.
pub type Fact = [Magnitude; 2];

/// For some parameters, the power of n as which they may grow to make a comparison fail.
pub type Weights = BTreeMap<Variable, Int>;

impl Magnitude {
    pub fn one() -> Magnitude {
        Magnitude::of(Exponent::zero())
    }

    pub fn of(exponent: Exponent) -> Magnitude {
        Magnitude([exponent].into())
    }

    pub fn single(&self) -> Option<&Exponent> {
        self.0.first().filter(|_| self.0.len() == 1)
    }

    pub fn plus(&self, other: &Magnitude) -> Magnitude {
        let mut sum = &self.0 | &other.0;
        if sum.iter().any(|exponent| !exponent.is_zero() && only_rises(exponent)) {
            sum.remove(&Exponent::zero());
        }
        Magnitude(sum)
    }

    pub fn times(&self, other: &Magnitude) -> Magnitude {
        Magnitude(self.0.iter().flat_map(|own| other.0.iter().map(move |theirs| own + theirs)).collect())
    }

    pub fn raised(&self, power: &Rational) -> Magnitude {
        Magnitude(self.0.iter().map(|exponent| exponent.scaled(power)).collect())
    }

    /// At least the logarithm (1), or at most it (-1).
    pub fn logarithm(&self, side: i64) -> Magnitude {
        let is_usable = |it: &&Exponent| side > 0 || only_rises(it);
        let rising = self.0.iter().filter(is_usable).flat_map(Exponent::summands).filter(|(_, it)| it.signum() > 0);
        let deeper = |(parameter, logarithms): &Scale| Exponent::atom((*parameter, logarithms.saturating_add(1)));
        Magnitude(rising.map(|(scales, _)| scales.atoms().iter().map(deeper).sum()).collect())
    }

    /// Whether its ratio to `other` falls to zero.
    pub fn is_negligible_beside(&self, other: &Magnitude, budget: &Budget) -> bool {
        self.times(&Magnitude::of(Exponent::atom(SLOWEST))).within(other, &[], budget).is_ok()
    }

    /// Whether it is at most a constant times `other`, wherever the facts hold.
    pub fn within(&self, other: &Magnitude, facts: &[Fact], budget: &Budget) -> Result<(), Weights> {
        let picks = picks(facts);
        let mut products = self.0.iter().filter(|product| !other.0.contains(product));
        products.try_for_each(|product| picks.iter().try_for_each(|known| is_covered(product, other, known, budget)))
    }
}

fn only_rises(exponent: &Exponent) -> bool {
    exponent.summands().iter().all(|(_, factor)| factor.signum() > 0)
}

/// Whether no growing parameters meet all the facts.
pub fn are_contradictory(facts: &[Fact], budget: &Budget) -> bool {
    !facts.is_empty() && Magnitude::of(Exponent::atom(SLOWEST)).within(&Magnitude::one(), facts, budget).is_ok()
}

/// Lists of exponents that are bounded below, one list of which applies wherever the facts hold.
fn picks(facts: &[Fact]) -> Vec<Vec<Exponent>> {
    facts.iter().fold(vec![Vec::new()], |picks, [low, high]| {
        if picks.len() * high.0.len() > MOST_PICKS {
            return picks;
        }
        let extended = |known: &Vec<Exponent>, greatest: &Exponent| {
            known.iter().cloned().chain(low.0.iter().map(|product| greatest - product)).collect()
        };
        picks.iter().flat_map(|known| high.0.iter().map(|greatest| extended(known, greatest))).collect()
    })
}

/// A product is at most the greatest of some others if it is at most a weighted geometric mean of them. So its exponent
/// must be a convex combination of theirs, less any exponents that are bounded below.
fn is_covered(product: &Exponent, sum: &Magnitude, known: &[Exponent], budget: &Budget) -> Result<(), Weights> {
    let all = sum.0.iter().chain(known).chain([product]).flat_map(Exponent::summands);
    let scales: Vec<&Monomial<Scale>> = all.map(|(scales, _)| scales).collect::<BTreeSet<_>>().into_iter().collect();
    budget.spend(10 * scales.len() * (scales.len() + sum.0.len())).ok_or_else(Weights::new)?;
    let column = |exponent: &Exponent, share: i64| {
        let whole = exponent.denominator();
        let entry = |(scale, factor): &(Monomial<Scale>, Rational)| {
            (scales.partition_point(|it| *it < scale) as u32, (factor * &whole.clone().into()).floor())
        };
        let share = (share != 0).then(|| (scales.len() as u32, whole.clone()));
        exponent.summands().iter().map(entry).chain(share).collect()
    };
    let mut cone = Cone::default();
    (0..=scales.len()).for_each(|_| cone.add_dimension());
    sum.0.iter().for_each(|exponent| cone.add_column(column(exponent, 1)));
    known.iter().for_each(|exponent| cone.add_column(column(&-exponent, 0)));
    for fast in &scales {
        let spent = -&Exponent::monomial((*fast).clone());
        cone.add_column(column(&spent, 0));
        for slow in scales.iter().filter(|slow| outgrows(fast, slow)) {
            cone.add_column(column(&spent.plus_scaled(&FAR.into(), &Exponent::monomial((*slow).clone())), 0));
        }
    }
    let weight = |(position, value): &(u32, Int)| match scales.get(*position as usize)?.atoms() {
        [(parameter, 1)] => Some((*parameter, -value)),
        _ => None,
    };
    match cone.solve(&column(product, 1), budget) {
        Some(Answer::Inside(_)) => Ok(()),
        Some(Answer::Outside(functional)) => Err(functional.iter().filter_map(weight).collect()),
        None => Err(Weights::new()),
    }
}

/// Whether the ratio of two products of scales grows without end, however fast each parameter grows.
fn outgrows(fast: &Monomial<Scale>, slow: &Monomial<Scale>) -> bool {
    let mut surplus: BTreeMap<Scale, i64> = BTreeMap::new();
    for (scales, sign) in [(fast, 1), (slow, -1)] {
        scales.atoms().iter().for_each(|scale| *surplus.entry(*scale).or_default() += sign);
    }
    // Of each parameter, the scale with the fewest logarithms decides.
    let mut decisive: Vec<(Scale, i64)> = surplus.into_iter().filter(|(_, count)| *count != 0).collect();
    decisive.dedup_by_key(|((parameter, _), _)| *parameter);
    decisive.retain(|(scale, _)| *scale != SLOWEST);
    !decisive.is_empty() && decisive.iter().all(|(_, count)| *count > 0)
}

/// The binary logarithm, to 12 places. It adds over prime factors, so `6^n` is exactly `2^n * 3^n`.
pub fn binary_logarithm(number: &Int) -> Option<Rational> {
    let (mut rest, mut primes) = (number.to_i64().filter(|number| *number > 0)?, Vec::new());
    for prime in 2..1_000 {
        while rest % prime == 0 {
            primes.push(prime);
            rest /= prime;
        }
    }
    let rounded = primes.into_iter().chain([rest]).map(|prime| ((prime as f64).log2() * FAR as f64).round() as i64);
    Some(Rational::new(rounded.sum::<i64>().into(), FAR.into()))
}
