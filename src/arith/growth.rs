//! How fast a term grows when its variables are at most n in magnitude.

use std::cmp::Ordering;
use std::fmt;

use super::{Atom, Int, Operation, Term, Variable};

/// What a variable may do as n grows.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Extent {
    Fixed,
    /// From 0 up to n.
    Natural,
    /// From -n up to n.
    Signed,
}

/// An upper estimate of growth: an exponential times a power of n times a power of log n. Faster is greater.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Growth {
    pub exponential: Option<Exponential>,
    pub degree: u32,
    pub logarithms: u32,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Exponential {
    /// This constant to the power n.
    Base(Int),
    /// Two to a power that grows like this.
    Exponent(Box<Growth>),
}

impl Ord for Exponential {
    /// Two to a power that grows more slowly than n is below every constant to the power n.
    fn cmp(&self, other: &Exponential) -> Ordering {
        match (self, other) {
            (Exponential::Base(first), Exponential::Base(second)) => first.cmp(second),
            (Exponential::Exponent(first), Exponential::Exponent(second)) => first.cmp(second),
            (Exponential::Exponent(bits), Exponential::Base(_)) => (**bits).cmp(&LINEAR).then(Ordering::Greater),
            (Exponential::Base(_), Exponential::Exponent(_)) => other.cmp(self).reverse(),
        }
    }
}

impl PartialOrd for Exponential {
    fn partial_cmp(&self, other: &Exponential) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

const LINEAR: Growth = Growth { exponential: None, degree: 1, logarithms: 0 };

impl Growth {
    /// How the term grows upward. What can only lower it does not count.
    pub fn of(term: &Term, extent: &dyn Fn(Variable) -> Extent) -> Growth {
        let raises = |(monomial, value): &&(super::Monomial<Atom>, super::Rational)| {
            value.signum() > 0 || !monomial.atoms().iter().all(|atom| is_natural(atom, extent))
        };
        let of_summand = |(monomial, value): &(super::Monomial<Atom>, super::Rational)| match monomial.atoms() {
            [Atom::Apply(least)] if least.operation == Operation::Min && value.signum() > 0 => {
                least.arguments.iter().map(|argument| Growth::of(argument, extent)).min().unwrap_or_default()
            }
            atoms => atoms.iter().map(|atom| Growth::of_atom(atom, extent)).fold(Growth::default(), Growth::times),
        };
        term.summands().iter().filter(raises).map(of_summand).max().unwrap_or_default()
    }

    fn of_magnitude(term: &Term, extent: &dyn Fn(Variable) -> Extent) -> Growth {
        Growth::of(term, extent).max(Growth::of(&-term, extent))
    }

    fn of_atom(atom: &Atom, extent: &dyn Fn(Variable) -> Extent) -> Growth {
        let applied = match atom {
            Atom::Variable(variable) => {
                return if extent(*variable) == Extent::Fixed { Growth::default() } else { LINEAR };
            }
            Atom::Apply(applied) => applied,
        };
        let magnitude = |position: usize| Growth::of_magnitude(&applied.arguments[position], extent);
        let upward = || applied.arguments.iter().map(|argument| Growth::of(argument, extent));
        match applied.operation {
            Operation::Max if is_natural(atom, extent) => upward().max().unwrap_or_default(),
            Operation::Min if is_natural(atom, extent) => upward().min().unwrap_or_default(),
            Operation::Bits => magnitude(0).logarithm(),
            Operation::Log2 => Growth::of(&applied.arguments[0], extent).logarithm(),
            Operation::Divide => magnitude(0),
            Operation::Modulo if applied.arguments[1].degree() == 0 && !applied.arguments[1].is_zero() => {
                Growth::default()
            }
            Operation::Power => Growth::of_power(&applied.arguments[0], &applied.arguments[1], extent),
            _ => (0..applied.arguments.len()).map(magnitude).max().unwrap_or_default(),
        }
    }

    fn of_power(base: &Term, exponent: &Term, extent: &dyn Fn(Variable) -> Extent) -> Growth {
        let (of_base, of_exponent) = (Growth::of_magnitude(base, extent), Growth::of(exponent, extent));
        let fixed = exponent
            .as_integer()
            .and_then(|value| u32::try_from(value.to_i64()?).ok())
            .filter(|times| *times <= 1 << 16);
        if let Some(times) = fixed {
            return (0..times).fold(Growth::default(), |power, _| power.times(of_base.clone()));
        }
        let is_flat = |growth: &Growth| *growth == Growth::default();
        let constant = base.as_integer().map(|base| base.abs());
        if is_flat(&of_base) && is_flat(&of_exponent) || constant.as_ref().is_some_and(|base| base.bits() == 1) {
            return Growth::default();
        }
        let step = constant.zip(slope(exponent, extent)).and_then(|(base, slope)| base.power(&slope, 64));
        let bits = if is_flat(&of_base) { of_exponent } else { of_exponent.times(of_base.logarithm()) };
        Growth {
            exponential: Some(step.map_or(Exponential::Exponent(Box::new(bits)), Exponential::Base)),
            ..Growth::default()
        }
    }

    fn logarithm(self) -> Growth {
        match self.exponential {
            Some(Exponential::Base(_)) => LINEAR,
            Some(Exponential::Exponent(bits)) => *bits,
            None => Growth { logarithms: u32::from(self != Growth::default()), ..Growth::default() },
        }
    }

    pub fn times(self, other: Growth) -> Growth {
        let exponential = match (self.exponential, other.exponential) {
            (Some(Exponential::Base(first)), Some(Exponential::Base(second))) => {
                Some(Exponential::Base(&first * &second))
            }
            (Some(Exponential::Base(_)), Some(Exponential::Exponent(bits)))
            | (Some(Exponential::Exponent(bits)), Some(Exponential::Base(_))) => {
                Some(Exponential::Exponent(Box::new(LINEAR.max(*bits))))
            }
            (first, second) => first.max(second),
        };
        Growth {
            exponential,
            degree: self.degree.saturating_add(other.degree),
            logarithms: self.logarithms.saturating_add(other.logarithms),
        }
    }

    /// The least degree of a polynomial that grows at least as fast.
    pub fn polynomial_degree(&self) -> Option<u32> {
        self.exponential.is_none().then(|| self.degree.saturating_add(u32::from(self.logarithms > 0)))
    }

    fn factors(&self) -> String {
        let power = |base: &str, exponent: u32, rest: &str| match exponent {
            0 => None,
            1 => Some(format!("{base}{rest}")),
            _ => Some(format!("{base}^{exponent}{rest}")),
        };
        let exponential = self.exponential.as_ref().map(|exponential| match exponential {
            Exponential::Base(base) => format!("{base}^n"),
            Exponential::Exponent(bits) => format!("2^{bits}"),
        });
        let factors: Vec<String> = [power("n", self.degree, ""), power("log", self.logarithms, " n"), exponential]
            .into_iter()
            .flatten()
            .collect();
        if factors.is_empty() { "1".to_owned() } else { factors.join(" ") }
    }
}

/// A constant k such that the term is at most k * n plus a constant.
fn slope(term: &Term, extent: &dyn Fn(Variable) -> Extent) -> Option<Int> {
    term.summands().iter().try_fold(Int::ZERO, |sum, (monomial, value)| {
        let of_atom = match monomial.atoms() {
            [] => Int::ZERO,
            [atom] if value.signum() < 0 && is_natural(atom, extent) => Int::ZERO,
            [Atom::Variable(variable)] => Int::from(i64::from(extent(*variable) != Extent::Fixed)),
            [Atom::Apply(applied)] if applied.operation == Operation::Max && value.signum() > 0 => applied
                .arguments
                .iter()
                .map(|argument| slope(argument, extent))
                .collect::<Option<Vec<Int>>>()?
                .into_iter()
                .max()?,
            _ => return None,
        };
        Some(&sum + &(&of_atom * &value.as_integer()?.abs()))
    })
}

impl Term {
    /// Whether it is a sum of products of natural numbers.
    pub fn is_plainly_natural(&self, extent: &dyn Fn(Variable) -> Extent) -> bool {
        self.summands()
            .iter()
            .all(|(monomial, value)| value.signum() > 0 && monomial.atoms().iter().all(|atom| is_natural(atom, extent)))
    }
}

fn is_natural(atom: &Atom, extent: &dyn Fn(Variable) -> Extent) -> bool {
    let is_natural_term = |term: &Term| term.is_plainly_natural(extent);
    match atom {
        Atom::Variable(variable) => extent(*variable) == Extent::Natural,
        Atom::Apply(applied) => match applied.operation {
            Operation::Bits | Operation::Log2 => true,
            Operation::Max => applied.arguments.iter().any(is_natural_term),
            Operation::Power => is_natural_term(&applied.arguments[0]),
            _ => applied.arguments.iter().all(is_natural_term),
        },
    }
}

/// `O(1)`, `O(n log n)`, `O(n^2)`, `O(2^n)` and so on.
impl fmt::Display for Growth {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "O({})", self.factors())
    }
}
