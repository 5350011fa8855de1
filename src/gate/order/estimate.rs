//! How large a term becomes, and of which sign, in a region whose parameters are each fixed or growing.

use std::collections::BTreeMap;

use super::magnitude::{Exponent, Magnitude, binary_logarithm};
use super::region::Region;
use crate::arith::{Application, Atom, Monomial, Operation, Rational, Term, Variable};
use crate::base::budget::Budget;

/// What stands in the way of an estimate.
pub enum Obstacle {
    /// The sign of this term over fixed parameters is not known.
    Sign(Term),
    /// A rate of growth depends on the value of this fixed parameter.
    Value(Variable),
    Unsupported,
}

/// Each statement holds, up to constant factors, once the growing parameters are large enough.
pub struct Estimate {
    /// The term is at most `above`, and at least minus `below`.
    pub above: Magnitude,
    pub below: Magnitude,
    /// Its sign, and a magnitude that it reaches; 0 and nothing where neither its positive nor its negative part leads.
    pub sign: i64,
    pub reached: Magnitude,
}

/// Bounds on a factor that is not negative.
#[derive(Clone, Default)]
struct Range {
    floor: Magnitude,
    ceiling: Magnitude,
}

impl Range {
    fn exactly(magnitude: Magnitude) -> Range {
        Range { floor: magnitude.clone(), ceiling: magnitude }
    }

    fn with(&self, other: &Range, combine: fn(&Magnitude, &Magnitude) -> Magnitude) -> Range {
        Range { floor: combine(&self.floor, &other.floor), ceiling: combine(&self.ceiling, &other.ceiling) }
    }
}

impl Estimate {
    /// A magnitude that the term reaches above zero.
    pub fn floor(&self) -> Magnitude {
        if self.sign > 0 { self.reached.clone() } else { Magnitude::default() }
    }

    /// The range of `max(0, term)`.
    fn positive_part(&self) -> Range {
        Range { floor: self.floor(), ceiling: self.above.clone() }
    }
}

pub struct Estimator<'a> {
    pub region: &'a Region,
    pub budget: &'a Budget,
}

impl Estimator<'_> {
    pub fn estimate(&self, term: &Term) -> Result<Estimate, Obstacle> {
        let [mut rising, mut falling] = [Range::default(), Range::default()];
        let (growing, fixed) = self.by_growing_part(term);
        for (monomial, coefficient) in growing {
            let side = match self.region.sign(&coefficient, self.budget).ok_or(Obstacle::Sign(coefficient))? {
                0 => continue,
                1 => &mut rising,
                _ => &mut falling,
            };
            let mut product = Range::exactly(Magnitude::one());
            for atom in monomial.atoms() {
                product = product.with(&self.factor(atom)?, Magnitude::times);
                self.budget.spend(40 * product.ceiling.0.len()).ok_or(Obstacle::Unsupported)?;
            }
            *side = side.with(&product, Magnitude::plus);
        }
        let offset = if fixed.is_zero() { Magnitude::default() } else { Magnitude::one() };
        let leads = |own: &Range, other: &Range| {
            !own.floor.0.is_empty() && other.ceiling.plus(&offset).is_negligible_beside(&own.floor, self.budget)
        };
        let (above, below) = (rising.ceiling.plus(&offset), falling.ceiling.plus(&offset));
        Ok(if leads(&rising, &falling) {
            Estimate { above: rising.ceiling, below: Magnitude::default(), sign: 1, reached: rising.floor }
        } else if leads(&falling, &rising) {
            Estimate { above: Magnitude::default(), below: falling.ceiling, sign: -1, reached: falling.floor }
        } else {
            Estimate { above, below, sign: 0, reached: Magnitude::default() }
        })
    }

    /// Each product of growing factors with its coefficient, and what is left.
    fn by_growing_part(&self, term: &Term) -> (BTreeMap<Monomial<Atom>, Term>, Term) {
        let mut parts: BTreeMap<Monomial<Atom>, Term> = BTreeMap::new();
        for (monomial, factor) in term.summands() {
            let grows = |atom: &Atom| self.region.grows(&Term::atom(atom.clone()));
            let (growing, fixed): (Vec<Atom>, Vec<Atom>) = monomial.atoms().iter().cloned().partition(grows);
            let coefficient = parts.entry(growing.into_iter().collect()).or_insert_with(Term::zero);
            *coefficient = coefficient.plus_scaled(factor, &Term::monomial(fixed.into_iter().collect()));
        }
        let fixed = parts.remove(&Monomial::one()).unwrap_or_else(Term::zero);
        (parts, fixed)
    }

    fn factor(&self, atom: &Atom) -> Result<Range, Obstacle> {
        let Application { operation, arguments } = match atom {
            Atom::Variable(parameter) => return Ok(Range::exactly(Magnitude::of(Exponent::atom((*parameter, 1))))),
            Atom::Apply(applied) => &**applied,
        };
        let logarithm = |floor: &Magnitude, ceiling: &Magnitude| {
            let bounded = if ceiling.0.is_empty() { Magnitude::default() } else { Magnitude::one() };
            Range { floor: floor.logarithm(-1), ceiling: ceiling.logarithm(1).plus(&bounded) }
        };
        match (operation, &arguments[..]) {
            (Operation::Log2, [argument]) => {
                let Range { floor, ceiling } = self.estimate(argument)?.positive_part();
                Ok(logarithm(&floor, &ceiling))
            }
            (Operation::Bits, [argument]) => {
                let Estimate { above, below, reached, .. } = self.estimate(argument)?;
                Ok(logarithm(&reached, &above.plus(&below)).with(&Range::exactly(Magnitude::one()), Magnitude::plus))
            }
            (Operation::Power, [base, exponent]) => self.power(base, exponent),
            (Operation::Divide, [dividend, divisor]) => {
                let (dividend, divisor) = (self.natural(dividend)?, self.positive(divisor)?);
                let inverse = |it: &Magnitude| it.single().map(|exponent| Magnitude::of(-exponent));
                let least = divisor.floor.0.last().map(|exponent| Magnitude::of(-exponent));
                // Rounding down takes nothing from a quotient that grows.
                let stays = divisor.ceiling.is_negligible_beside(&dividend.floor, self.budget);
                Ok(Range {
                    floor: dividend.floor.times(&inverse(&divisor.ceiling).filter(|_| stays).unwrap_or_default()),
                    ceiling: dividend.ceiling.times(&least.unwrap_or_else(Magnitude::one)),
                })
            }
            (Operation::Modulo, [_, divisor]) => Ok(Range { floor: Magnitude::default(), ..self.positive(divisor)? }),
            _ => Err(Obstacle::Unsupported),
        }
    }

    /// The range of a term that is sooner or later at least 1.
    fn positive(&self, term: &Term) -> Result<Range, Obstacle> {
        Some(self.natural(term)?).filter(|range| !range.floor.0.is_empty()).ok_or(Obstacle::Unsupported)
    }

    /// The range of a term that is sooner or later not negative.
    fn natural(&self, term: &Term) -> Result<Range, Obstacle> {
        if self.region.grows(term) {
            let estimate = self.estimate(term)?;
            return estimate.below.0.is_empty().then(|| estimate.positive_part()).ok_or(Obstacle::Unsupported);
        }
        match self.region.sign(term, self.budget).ok_or_else(|| Obstacle::Sign(term.clone()))? {
            1 => Ok(Range::exactly(Magnitude::one())),
            0 => Ok(Range::default()),
            _ => Err(Obstacle::Unsupported),
        }
    }

    /// What a term over fixed parameters comes to, if a rate of growth needs it.
    fn value(&self, term: &Term) -> Result<Rational, Obstacle> {
        let unknown = || term.variables().first().map_or(Obstacle::Unsupported, |first| Obstacle::Value(*first));
        term.as_constant().ok_or_else(unknown)
    }

    fn power(&self, base: &Term, exponent: &Term) -> Result<Range, Obstacle> {
        if !self.region.grows(exponent) {
            let (times, Range { floor, ceiling }) = (self.value(exponent)?, self.natural(base)?);
            let raised = Range { floor: floor.raised(&times), ceiling: ceiling.raised(&times) };
            return Ok(if times.signum() > 0 { raised } else { Range::exactly(Magnitude::one()) });
        }
        let sign = self.estimate(exponent)?.sign;
        if sign < 0 {
            return Ok(Range::exactly(Magnitude::one()));
        }
        let range = if self.region.grows(base) {
            self.growing_power(base, exponent)?
        } else {
            let base = self.value(base)?.as_integer().and_then(binary_logarithm).ok_or(Obstacle::Unsupported)?;
            self.power_of_two(&exponent.scaled(&base))?
        };
        // A power is 1 where its exponent is not positive.
        Ok(if sign > 0 { range } else { range.with(&Range::exactly(Magnitude::one()), Magnitude::plus) })
    }

    fn power_of_two(&self, exponent: &Term) -> Result<Range, Obstacle> {
        let mut product = Range::exactly(Magnitude::one());
        for (monomial, coefficient) in self.by_growing_part(exponent).0 {
            let times = self.value(&coefficient)?;
            let factor = match monomial.atoms() {
                [Atom::Apply(applied)]
                    if matches!(applied.operation, Operation::Log2 | Operation::Bits) && times.signum() > 0 =>
                {
                    let Range { floor, ceiling } = self.positive(&applied.arguments[0])?;
                    Range { floor: floor.raised(&times), ceiling: ceiling.raised(&times) }
                }
                _ => Range::exactly(Magnitude::of(as_scales(&monomial)?.scaled(&times))),
            };
            product = product.with(&factor, Magnitude::times);
        }
        Ok(product)
    }

    /// A constant factor of the base, or summand of the exponent, counts here. Halving and doubling the exponent cover it.
    fn growing_power(&self, base: &Term, exponent: &Term) -> Result<Range, Obstacle> {
        let Range { floor, ceiling } = self.positive(base)?;
        let grows = Magnitude::one().is_negligible_beside(&floor, self.budget);
        let logarithm = floor.single().filter(|_| floor == ceiling && grows).ok_or(Obstacle::Unsupported)?;
        let mut whole = Exponent::zero();
        for (monomial, coefficient) in self.by_growing_part(exponent).0 {
            let times = Some(self.value(&coefficient)?).filter(|times| times.signum() > 0);
            whole = whole.plus_scaled(&times.ok_or(Obstacle::Unsupported)?, &(&as_scales(&monomial)? * logarithm));
        }
        let (whole, two) = (Magnitude::of(whole), Rational::from(2));
        Ok(Range { floor: whole.raised(&(&Rational::ONE / &two)), ceiling: whole.raised(&two) })
    }
}

/// A product of parameters, as it stands in an exponent.
fn as_scales(monomial: &Monomial<Atom>) -> Result<Exponent, Obstacle> {
    let scale = |atom: &Atom| match atom {
        Atom::Variable(parameter) => Ok((*parameter, 0)),
        Atom::Apply(_) => Err(Obstacle::Unsupported),
    };
    monomial.atoms().iter().map(scale).collect::<Result<_, _>>().map(Exponent::monomial)
}
