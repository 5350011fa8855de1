//! The facts about `max`, division, `bits`, `log2` and powers that proofs may use.
//!
//! Each is stated as premises, which are terms that must be shown not negative, and a conclusion.
//! The tests check every one against the operations' definitions on a range of integers.

use serde::{Deserialize, Serialize};

use super::Sequent;
use crate::arith::{Application, Formula, Int, Operation, Term};
use crate::base::limits::CONSTANT_BITS;

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Lemma {
    /// From `-1 >= 0`.
    Absurd,
    /// A term that is shown not negative becomes a fact.
    Keep(Term),
    /// A term is negative, or it is not.
    Either(Term),
    /// A rule about the symbol at this position.
    About(usize, Rule),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Rule {
    /// A `max`, `min` or conditional is one of its arguments; a remainder is one of few; `bits` of a sum is close to one of its parts.
    Cases,
    /// A `max` or `min` is its argument at this position.
    Attains(usize),
    /// A `max` is below what all its arguments are below, and a `min` above what they are above.
    Within(Term),
    /// What holds of a quotient, remainder or power when its operands are in the range with this number.
    Range(u8),
    /// The value is at most, or at least, its value on this constant.
    AtMost(Int),
    AtLeast(Int),
    /// The value is at least this many steps below that of the other symbol. A step halves a logarithm's
    /// argument, lowers an exponent by one, or lowers a dividend by its divisor. The number may be negative.
    Below(usize, i8),
    /// A power is its base times the other symbol.
    Follows(usize),
    /// `bits` of a sum or a product is at most the sum of `bits` of its parts.
    Parts,
    /// A number is smaller than two to the power of its `bits`; a logarithm is below its argument, and a power above.
    Magnitude,
}

type Instance = (Vec<Term>, Formula);

/// The most remainders that [`Rule::Cases`] lists.
const MOST_REMAINDERS: i64 = 16;

fn at_least_zero(terms: impl IntoIterator<Item = Term>) -> Formula {
    Formula::all(terms.into_iter().map(|term| Formula::non_negative(&term)))
}

impl Application {
    /// The value, if the arguments alone decide it. They may have fractions as coefficients, yet are integers.
    pub(super) fn simplified(&self) -> Option<Term> {
        let leads = |sign: i64| {
            let is_ahead =
                |best: &Term, other: &Term| (best - other).as_constant().is_some_and(|lead| lead.signum() * sign >= 0);
            self.arguments.iter().find(|best| self.arguments.iter().all(|other| is_ahead(best, other))).cloned()
        };
        match &self.operation {
            Operation::IfElse(Formula::True) => Some(self.arguments[0].clone()),
            Operation::IfElse(Formula::False) => Some(self.arguments[1].clone()),
            Operation::Max => leads(1),
            Operation::Min => leads(-1),
            operation => {
                let constants: Vec<Int> = self.arguments.iter().map(Term::as_integer).collect::<Option<_>>()?;
                operation.evaluate(&constants, CONSTANT_BITS).map(Term::constant)
            }
        }
    }
}

impl Lemma {
    /// `None` where the lemma does not apply.
    pub fn instance(&self, sequent: &Sequent) -> Option<Instance> {
        match self {
            Lemma::Absurd => Some((vec![Term::constant(-1)], Formula::False)),
            Lemma::Keep(term) => sequent.knows(term).then(|| (vec![term.clone()], Formula::non_negative(term))),
            Lemma::Either(term) => sequent.knows(term).then(|| {
                let holds = Formula::non_negative(term);
                (Vec::new(), Formula::any([holds.negated(), holds]))
            }),
            Lemma::About(_, Rule::Within(bound)) if !sequent.knows(bound) => None,
            Lemma::About(position, rule) => {
                let symbol = sequent.symbols().get(*position)?;
                let other = match rule {
                    Rule::Below(other, _) | Rule::Follows(other) => sequent.symbols().get(*other)?,
                    _ => symbol,
                };
                rule.instance((&symbol.meaning, &symbol.value), (&other.meaning, &other.value))
            }
        }
    }
}

/// An application, and the term that stands for its value.
pub(super) type Named<'a> = (&'a Application, &'a Term);

impl Rule {
    pub(super) fn instance(&self, (meaning, value): Named, other: Named) -> Option<Instance> {
        let (operation, arguments) = (&meaning.operation, &meaning.arguments[..]);
        let outward = |term: Term| if *operation == Operation::Max { term } else { -&term };
        Some(match (self, operation) {
            (Rule::Cases, _) => (Vec::new(), cases(meaning, value)?),
            (Rule::Attains(position), Operation::Max | Operation::Min) => {
                let best = arguments.get(*position)?;
                (
                    arguments.iter().filter(|other| *other != best).map(|other| outward(best - other)).collect(),
                    Formula::equal(value, best),
                )
            }
            (Rule::Within(bound), Operation::Max | Operation::Min) => (
                arguments.iter().map(|argument| outward(bound - argument)).collect(),
                at_least_zero([outward(bound - value)]),
            ),
            (Rule::Range(range), _) => in_range(meaning, value, *range)?,
            (Rule::AtMost(limit) | Rule::AtLeast(limit), _) => {
                let rises = |term: Term| if matches!(self, Rule::AtLeast(_)) { term } else { -&term };
                let (argument, mut at_limit) = (rising_argument(meaning)?, meaning.clone());
                *at_limit.arguments.last_mut()? = Term::constant(limit.clone());
                let mut premises = vec![rises(argument - &Term::constant(limit.clone()))];
                if *operation == Operation::Bits {
                    // `bits` rises with the magnitude.
                    premises.push(if matches!(self, Rule::AtLeast(_)) {
                        Term::constant(limit.clone())
                    } else {
                        argument + &Term::constant(limit.clone())
                    });
                }
                (premises, at_least_zero([rises(value - &at_limit.simplified()?)]))
            }
            (Rule::Below(_, steps), Operation::Divide) if other.0.operation == Operation::Divide => {
                let ([low, divisor], [high, same]) = (arguments, &other.0.arguments[..]) else { return None };
                let steps = i64::from(*steps);
                let gap = (high - low).plus_scaled(&(-steps).into(), divisor);
                (divisor == same)
                    .then(|| (vec![divisor.plus(-1), gap], at_least_zero([(other.1 - value).plus(-steps)])))?
            }
            (Rule::Below(_, steps), _) if *operation == other.0.operation => {
                below((meaning, value), other, i64::from(*steps))?
            }
            (Rule::Below(_, steps), Operation::Log2 | Operation::Bits) => {
                let ([low], [high]) = (arguments, &other.0.arguments[..]) else { return None };
                let premises = match (operation, &other.0.operation, steps) {
                    // A number of k bits is below 2^k, and a logarithm of k belongs to one that is at most 2^k.
                    (Operation::Log2, Operation::Bits, 0) => vec![(high - low).plus(1)],
                    (Operation::Bits, Operation::Log2, 0) => {
                        vec![(high - low).plus(-1), (high + low).plus(-1), high.plus(-2)]
                    }
                    (Operation::Bits, Operation::Log2, -1) => vec![high - low, high + low],
                    _ => return None,
                };
                (premises, at_least_zero([(other.1 - value).plus(-i64::from(*steps))]))
            }
            (Rule::Follows(_), Operation::Power)
                if other.0.operation == Operation::Power && other.0.arguments[0] == arguments[0] =>
            {
                let gap = (&arguments[1] - &other.0.arguments[1]).plus(-1);
                (vec![-&gap, gap, other.0.arguments[1].clone()], Formula::equal(value, &(&arguments[0] * other.1)))
            }
            (Rule::Parts, Operation::Bits) => {
                (Vec::new(), Formula::at_most(value, &parts(&arguments[0])?.iter().map(Term::bits).sum()))
            }
            (Rule::Magnitude, Operation::Bits) => {
                let limit = Term::apply(Operation::Power, vec![Term::constant(2), value.clone()]).plus(-1);
                (Vec::new(), at_least_zero([&limit - &arguments[0], &limit + &arguments[0]]))
            }
            (Rule::Magnitude, Operation::Log2) => {
                (vec![arguments[0].plus(-1)], at_least_zero([(&arguments[0] - value).plus(-1)]))
            }
            (Rule::Magnitude, Operation::Power) => {
                (vec![arguments[0].plus(-2)], at_least_zero([(value - &arguments[1]).plus(-1)]))
            }
            _ => return None,
        })
    }
}

/// The argument with which a logarithm, or a power of a positive constant, rises.
fn rising_argument(meaning: &Application) -> Option<&Term> {
    match (&meaning.operation, &meaning.arguments[..]) {
        (Operation::Bits | Operation::Log2, [argument]) => Some(argument),
        (Operation::Power, [base, exponent]) if base.as_integer()?.signum() > 0 => Some(exponent),
        _ => None,
    }
}

/// Two terms of which this is the sum or the product.
fn parts(term: &Term) -> Option<[Term; 2]> {
    match term.summands() {
        _ if !term.is_integral() => None,
        [(monomial, factor)] if monomial.degree() > 0 && !factor.is_one() => {
            Some([Term::constant(factor.clone()), Term::monomial(monomial.clone())])
        }
        [(monomial, _)] if monomial.degree() > 1 => {
            Some([Term::atom(monomial.atoms()[0].clone()), Term::monomial(monomial.without(&monomial.atoms()[0])?)])
        }
        [first, rest @ ..] if !rest.is_empty() => {
            Some([[first.clone()].into_iter().collect(), rest.iter().cloned().collect()])
        }
        _ => None,
    }
}

fn cases(meaning: &Application, value: &Term) -> Option<Formula> {
    let is = |term: &Term| Formula::equal(value, term);
    Some(match (&meaning.operation, &meaning.arguments[..]) {
        (Operation::Max | Operation::Min, all) => Formula::any(all.iter().map(is)),
        (Operation::IfElse(condition), [then, otherwise]) => Formula::any([
            Formula::all([condition.clone(), is(then)]),
            Formula::all([condition.negated(), is(otherwise)]),
        ]),
        (Operation::Divide, [dividend, divisor]) => {
            let count = divisor.as_integer()?.to_i64().filter(|count| (1..=MOST_REMAINDERS).contains(count))?;
            Formula::any((0..count).map(|remainder| Formula::equal(dividend, &(divisor * value).plus(remainder))))
        }
        (Operation::Bits, [sum]) if sum.summands().len() > 1 => {
            Formula::any(parts(sum)?.iter().map(|part| Formula::at_most(value, &part.bits().plus(1))))
        }
        _ => return None,
    })
}

fn in_range(meaning: &Application, value: &Term, range: u8) -> Option<Instance> {
    let [first, second] = &meaning.arguments[..] else { return None };
    let remainder = if meaning.operation == Operation::Divide { first - &(second * value) } else { value.clone() };
    let (premises, facts) = match (&meaning.operation, range) {
        (Operation::Divide | Operation::Modulo, 0) => {
            (vec![second.plus(-1)], vec![(second - &remainder).plus(-1), remainder])
        }
        (Operation::Divide | Operation::Modulo, 1) => {
            (vec![second.complement()], vec![(&remainder - second).plus(-1), -&remainder])
        }
        (Operation::Divide | Operation::Modulo, 2) => {
            (vec![first.clone(), second.plus(-1)], vec![first - value, value.clone()])
        }
        (Operation::Divide, 3) => (vec![first.clone(), second.plus(-2)], vec![&(first - value) - value]),
        (Operation::Divide, 4) => (vec![first.complement(), second.plus(-1)], vec![value.complement()]),
        (Operation::Modulo, 3) => (vec![first - second, second.plus(-1)], vec![&(first - second) - value]),
        (Operation::Power, 0) => (vec![first.clone()], vec![value.clone()]),
        (Operation::Power, 1) => (vec![first.plus(-1)], vec![value.plus(-1)]),
        (Operation::Power, 2) => return Some((vec![-second], Formula::equal(value, &Term::constant(1)))),
        _ => return None,
    };
    Some((premises, at_least_zero(facts)))
}

fn below((lower, small): Named, (upper, large): Named, steps: i64) -> Option<Instance> {
    let (low, high) = (rising_argument(lower)?, rising_argument(upper)?);
    let scale = |base: Int| base.power(&Int::from(steps.abs()), CONSTANT_BITS).map(Term::constant);
    let (doubled, apart) = (scale(Int::from(2))?, at_least_zero([(large - small).plus(-steps)]));
    Some(match (&lower.operation, steps.signum()) {
        (Operation::Log2, 0) => (vec![high - low], apart),
        // With high in (2^(k-1), 2^k], low <= ceil(high / 2) <= 2^(k-1).
        (Operation::Log2, 1) if steps == 1 => (vec![high.plus(-2), (high - &(&doubled * low)).plus(1)], apart),
        (Operation::Log2, -1) => (vec![&(&doubled * high) - low], apart),
        (Operation::Bits, 0) => (vec![high - low, high + low], apart),
        (Operation::Bits, 1) if steps == 1 => (vec![high.plus(-2), high - &(&doubled * low), low.clone()], apart),
        (Operation::Power, sign) if lower.arguments[0] == upper.arguments[0] => {
            let (factor, gap) = (scale(lower.arguments[0].as_integer()?)?, (high - low).plus(-steps));
            match sign {
                1 => (vec![gap, high.plus(-steps)], Formula::at_most(&(&factor * small), large)),
                _ => (vec![gap], Formula::at_most(small, &(&factor * large))),
            }
        }
        _ => return None,
    })
}

#[cfg(test)]
mod tests;
