//! How fast a term grows when its variables are at most n in magnitude.

use std::cmp::Ordering;
use std::fmt;

use serde::{Deserialize, Serialize};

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

/// How a term grows upward and downward. Both come from one pass, which keeps the time linear in the nesting.
#[derive(Clone, Default)]
struct Reach {
    up: Growth,
    down: Growth,
}

impl Reach {
    fn of(term: &Term, extent: &dyn Fn(Variable) -> Extent) -> Reach {
        let mut whole = Reach::default();
        for (monomial, value) in term.summands() {
            let Reach { up, down } = match monomial.atoms() {
                [only] => Reach::of_atom(only, extent),
                atoms => {
                    let magnitudes = atoms.iter().map(|atom| Reach::of_atom(atom, extent).magnitude());
                    let is_natural = atoms.iter().all(|atom| is_natural(atom, extent));
                    Reach::within(magnitudes.fold(Growth::default(), Growth::times), is_natural)
                }
            };
            let (up, down) = if value.signum() > 0 { (up, down) } else { (down, up) };
            whole = Reach { up: whole.up.max(up), down: whole.down.max(down) };
        }
        whole
    }

    fn within(magnitude: Growth, is_natural: bool) -> Reach {
        Reach { down: if is_natural { Growth::default() } else { magnitude.clone() }, up: magnitude }
    }

    fn magnitude(&self) -> Growth {
        (&self.up).max(&self.down).clone()
    }

    fn of_atom(atom: &Atom, extent: &dyn Fn(Variable) -> Extent) -> Reach {
        let within = |magnitude: Growth| Reach::within(magnitude, is_natural(atom, extent));
        let applied = match atom {
            Atom::Variable(variable) if extent(*variable) == Extent::Fixed => return Reach::default(),
            Atom::Variable(_) => return within(LINEAR),
            Atom::Apply(applied) => applied,
        };
        let parts: Vec<Reach> = applied.arguments.iter().map(|argument| Reach::of(argument, extent)).collect();
        let (ups, downs) = (parts.iter().map(|part| part.up.clone()), parts.iter().map(|part| part.down.clone()));
        match applied.operation {
            Operation::Max => Reach { up: ups.max().unwrap_or_default(), down: downs.min().unwrap_or_default() },
            Operation::Min => Reach { up: ups.min().unwrap_or_default(), down: downs.max().unwrap_or_default() },
            Operation::Bits => within(parts[0].magnitude().logarithm()),
            Operation::Log2 => within(parts[0].up.clone().logarithm()),
            Operation::Divide => within(parts[0].magnitude()),
            Operation::Modulo if applied.arguments[1].degree() == 0 && !applied.arguments[1].is_zero() => {
                Reach::default()
            }
            Operation::Power => within(Growth::of_power(&applied.arguments, &parts, extent)),
            _ => within(parts.iter().map(Reach::magnitude).max().unwrap_or_default()),
        }
    }
}

/// An upper estimate of growth: an exponential times a power of n times a power of log n. Faster is greater.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Growth {
    pub exponential: Option<Exponential>,
    pub degree: u32,
    pub logarithms: u32,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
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
        Reach::of(term, extent).up
    }

    fn of_power(operands: &[Term], reaches: &[Reach], extent: &dyn Fn(Variable) -> Extent) -> Growth {
        let (base, exponent, of_base, of_exponent) =
            (&operands[0], &operands[1], reaches[0].magnitude(), reaches[1].up.clone());
        if let Some(power) = exponent.as_integer().and_then(|times| of_base.raised(&times)) {
            return power;
        }
        let is_flat = |growth: &Growth| *growth == Growth::default();
        let constant = base.as_integer().map(|base| base.abs());
        if is_flat(&of_base) && is_flat(&of_exponent) || constant.as_ref().is_some_and(|base| base.bits() == 1) {
            return Growth::default();
        }
        if let Some(power) = constant.as_ref().and_then(|base| Growth::of_power_of_logarithm(base, exponent, extent)) {
            return power;
        }
        let step = constant.zip(slope(exponent, extent)).and_then(|(base, slope)| base.power(&slope, 64));
        let bits = if is_flat(&of_base) { of_exponent } else { of_exponent.times(of_base.logarithm()) };
        Growth {
            exponential: Some(step.map_or(Exponential::Exponent(Box::new(bits)), Exponential::Base)),
            ..Growth::default()
        }
    }

    /// With b at most 2^k, b^(c log2(x) + d) is at most a constant times x^(k c).
    fn of_power_of_logarithm(base: &Int, exponent: &Term, extent: &dyn Fn(Variable) -> Extent) -> Option<Growth> {
        let mut varying = exponent.summands().iter().filter(|(monomial, _)| monomial.degree() > 0);
        let (Some((monomial, factor)), None) = (varying.next(), varying.next()) else { return None };
        let [Atom::Apply(applied)] = monomial.atoms() else { return None };
        let is_plain = matches!(applied.operation, Operation::Log2 | Operation::Bits)
            && applied.arguments[0].atoms().all(|atom| atom.application().is_none());
        let times = factor.as_integer()? * &Int::from((base - &Int::ONE).bits() as i64);
        is_plain.then(|| Reach::of(&applied.arguments[0], extent).magnitude().raised(&times))?
    }

    fn raised(&self, times: &Int) -> Option<Growth> {
        let times = u32::try_from(times.to_i64()?).ok()?;
        if self.exponential.is_some() {
            return (times <= 1 << 10)
                .then(|| (0..times).fold(Growth::default(), |power, _| power.times(self.clone())));
        }
        Some(Growth {
            exponential: None,
            degree: self.degree.checked_mul(times)?,
            logarithms: self.logarithms.checked_mul(times)?,
        })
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
        let factors = [power("n", self.degree, ""), power("log", self.logarithms, " n"), exponential];
        let factors: Vec<String> = factors.into_iter().flatten().collect();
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
            [Atom::Apply(applied)] if applied.operation == Operation::Max && value.signum() > 0 => {
                applied.arguments.iter().try_fold(Int::ZERO, |most, it| Some(most.max(slope(it, extent)?)))?
            }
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
