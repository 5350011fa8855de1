//! A bound's growth in its own variables, such as `len(a) * len(b)`: a rate r with `bound <= c * (max(0, r) + 1)`.
//!
//! That is what a claim `cost <= O(r)` says, in which some sizes count from 2. The bound is first covered by a sum of
//! products of natural factors. Then each product is dropped that a multiple of another one, plus a constant, exceeds.

use std::collections::BTreeSet;

use super::{Application, Atom, Extent, Monomial, Operation, Rational, Term, Variable};

/// What is known of a variable from below.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Floor {
    None,
    Zero,
    One,
    /// It is natural, and either at least 2 or raised by 2 in the rate.
    Two,
}

/// A rate in which these sizes count from 2.
///
/// In an exponent, a remainder or a difference, adding 2 could raise the rate by more than a constant factor.
pub fn raised(rate: &Term, sizes: &BTreeSet<Variable>) -> Term {
    if rate.summands().iter().any(|(monomial, value)| monomial.degree() > 0 && value.signum() < 0) {
        return rate.clone();
    }
    rate.expand(|atom| match atom {
        Atom::Variable(size) if sizes.contains(size) => Term::variable(*size).plus(2),
        Atom::Apply(applied)
            if matches!(applied.operation, Operation::Max | Operation::Min | Operation::Bits | Operation::Log2) =>
        {
            let arguments = applied.arguments.iter().map(|argument| raised(argument, sizes));
            Term::apply(applied.operation.clone(), arguments.collect())
        }
        other => Term::atom(other.clone()),
    })
}

pub struct Rates<'a>(pub &'a dyn Fn(Variable) -> Floor);

/// Sums of products of natural factors, with coefficients of 1. Multiples of them are above a term and its negation.
type Cover = [Term; 2];

fn unweighted(sum: &Term) -> Term {
    sum.summands().iter().map(|(product, _)| (product.clone(), Rational::ONE)).collect()
}

fn total(parts: impl IntoIterator<Item = Term>) -> Term {
    unweighted(&parts.into_iter().sum())
}

fn arguments_of<'a>(factor: &'a Atom, operation: &Operation) -> &'a [Term] {
    factor.application().filter(|applied| applied.operation == *operation).map_or(&[], |applied| &applied.arguments)
}

/// Where a factor is positive, it equals this.
fn unclipped(factor: &Atom) -> Term {
    factor.clipped().cloned().unwrap_or_else(|| Term::atom(factor.clone()))
}

/// The base, if it is at least 2, and the exponent of a power of a constant.
fn exponential(factor: &Atom) -> Option<(Rational, &Term)> {
    let [base, exponent] = arguments_of(factor, &Operation::Power) else { return None };
    Some((base.as_constant().filter(|base| *base > Rational::ONE)?, exponent))
}

/// Whether the first factor is at most the second.
fn is_at_most(first: &Atom, second: &Atom) -> bool {
    let is_magnitude =
        second.application().is_some_and(|it| it.is_absolute() && it.arguments.contains(&unclipped(first)));
    let is_lower_power =
        exponential(first).zip(exponential(second)).is_some_and(|(low, high)| low.0 <= high.0 && low.1 == high.1);
    first == second
        || is_magnitude
        || is_lower_power
        || arguments_of(first, &Operation::Min).contains(&Term::atom(second.clone()))
}

/// Whether every power of the first factor is at most a multiple of the second.
fn is_negligible(first: &Atom, second: &Atom) -> bool {
    match (arguments_of(first, &Operation::Log2), exponential(second)) {
        ([argument], Some((_, exponent))) => argument == exponent,
        ([argument], None) => {
            *argument == unclipped(second) || argument.as_atom().is_some_and(|inner| is_at_most(inner, second))
        }
        (_, power) => power.is_some_and(|(_, exponent)| unclipped(first) == *exponent),
    }
}

impl Rates<'_> {
    pub fn of(&self, bound: &Term) -> Term {
        let products = self.leading(bound);
        // `O(…)` takes the positive part of the whole, and a square needs none.
        let bare = |same: &[Atom]| {
            let is_square = same.len().is_multiple_of(2);
            let inner = match same[0].application() {
                Some(applied) if is_square && applied.is_absolute() => applied.arguments[1].clone(),
                _ => unclipped(&same[0]),
            };
            let is_bare = inner.as_variable().is_some() && (is_square || products.summands().len() == 1);
            let factor = if is_bare { inner } else { Term::atom(same[0].clone()) };
            same.iter().fold(Term::constant(1), |power, _| &power * &factor)
        };
        let written = |product: &Monomial<Atom>| {
            product.atoms().chunk_by(PartialEq::eq).fold(Term::constant(1), |all, same| &all * &bare(same))
        };
        match products.as_atom() {
            _ if products.is_zero() => Term::constant(1),
            Some(only) => unclipped(only),
            None => total(products.summands().iter().map(|(product, _)| written(product))),
        }
    }

    /// The sum of the products that make up the rate. It is zero for a bounded term.
    pub fn leading(&self, bound: &Term) -> Term {
        self.reduced(&self.cover(bound)[0])
    }

    fn reduced(&self, sum: &Term) -> Term {
        let mut kept: Vec<&Monomial<Atom>> = Vec::new();
        for (product, _) in sum.summands().iter().filter(|(product, _)| product.degree() > 0) {
            if !kept.iter().any(|other| self.is_within(product, other)) {
                kept.retain(|other| !self.is_within(other, product));
                kept.push(product);
            }
        }
        kept.into_iter().cloned().map(Term::monomial).sum()
    }

    /// Whether `lesser <= c * (greater + 1)`.
    fn is_within(&self, lesser: &Monomial<Atom>, greater: &Monomial<Atom>) -> bool {
        let (mut spare, mut unmatched): (Vec<&Atom>, Vec<&Atom>) = (greater.atoms().iter().collect(), Vec::new());
        for factor in lesser.atoms() {
            match spare.iter().position(|other| is_at_most(factor, other)) {
                Some(position) => drop(spare.remove(position)),
                None => unmatched.push(factor),
            }
        }
        unmatched.iter().all(|factor| spare.iter().any(|other| is_negligible(factor, other)))
            && spare.iter().all(|other| self.keeps_positive(other, lesser))
    }

    /// Whether a factor is 0 only where a product is below some constant.
    fn keeps_positive(&self, factor: &Atom, product: &Monomial<Atom>) -> bool {
        if let [argument] = arguments_of(factor, &Operation::Log2) {
            let is_part = |part: &Term| {
                part == argument
                    || part
                        .as_atom()
                        .is_some_and(|atom| self.is_natural(argument) && argument.linear_coefficient(atom).is_some())
            };
            let is_tied = |own: &Atom| is_part(&unclipped(own)) || is_part(&Term::atom(own.clone())) || own == factor;
            let is_large = |atom: &Atom| {
                matches!(atom, Atom::Variable(size) if self.0(*size) == Floor::Two)
                    && is_part(&Term::atom(atom.clone()))
            };
            return product.atoms().contains(factor)
                || product.atoms().iter().all(is_tied)
                || argument.atoms().any(is_large);
        }
        matches!(factor, Atom::Variable(size) if self.0(*size) >= Floor::One)
            || exponential(factor).is_some()
            || product.atoms().iter().any(|own| is_at_most(own, factor) || is_negligible(own, factor))
    }

    fn is_natural(&self, sum: &Term) -> bool {
        sum.is_integral()
            && sum.is_plainly_natural(&|size| if self.0(size) > Floor::None { Extent::Natural } else { Extent::Signed })
    }

    fn cover(&self, term: &Term) -> Cover {
        let is_linear = |product: &Monomial<Atom>| matches!(product.atoms(), [Atom::Variable(_)]);
        let linear: Term = term.summands().iter().filter(|(product, _)| is_linear(product)).cloned().collect();
        let (rest, mut sides) = (term - &linear, [Term::zero(), Term::zero()]);
        // A difference such as `end - start` is kept whole, unless it comes from multiplying out.
        let is_whole = !rest.mentions(|size| linear.mentions(|own| own == size));
        if is_whole {
            sides = [self.positive_part(&linear), self.positive_part(&-&linear)];
        }
        for (product, coefficient) in if is_whole { &rest } else { term }.summands() {
            let start = [Term::constant(1), Term::zero()];
            let mut own = product.atoms().chunk_by(PartialEq::eq).fold(start, |[up, down], same| {
                let [high, low] = self.cover_power(&same[0], same.len());
                [total([&up * &high, &down * &low]), total([&up * &low, &down * &high])]
            });
            own.rotate_left(usize::from(coefficient.signum() < 0));
            sides = [0, 1].map(|side| total([sides[side].clone(), own[side].clone()]));
        }
        sides
    }

    /// Covers `max(0, linear)`, for a sum of variables.
    fn positive_part(&self, linear: &Term) -> Term {
        let floor =
            |product: &Monomial<Atom>| Term::monomial(product.clone()).as_variable().map_or(Floor::None, self.0);
        let kept =
            linear.summands().iter().filter(|(product, value)| value.signum() > 0 || floor(product) < Floor::Two);
        let kept: Term = kept.cloned().collect::<Term>().primitive();
        match kept {
            _ if self.is_natural(&-&kept) => Term::zero(),
            _ if self.is_natural(&kept) => unweighted(&kept),
            _ => kept.positive_part(),
        }
    }

    fn cover_power(&self, atom: &Atom, exponent: usize) -> Cover {
        let raised = |base: &Term| (0..exponent).fold(Term::constant(1), |power, _| unweighted(&(&power * base)));
        let [up, down] = match atom {
            Atom::Variable(size) => [1, -1].map(|sign| self.positive_part(&Term::variable(*size).scaled(&sign.into()))),
            Atom::Apply(applied) => self.cover_application(applied, Term::atom(atom.clone())),
        };
        match exponent % 2 {
            0 => [raised(&magnitude([up, down])), Term::zero()],
            _ => [raised(&up), raised(&down)],
        }
    }

    fn cover_application(&self, applied: &Application, whole: Term) -> Cover {
        let (arguments, one) = (&applied.arguments, Term::constant(1));
        let parts: Vec<Cover> = arguments.iter().map(|argument| self.cover(argument)).collect();
        let side = |side: usize| parts.iter().map(move |part| part[side].clone());
        let sign = arguments.get(1).and_then(Term::as_constant).map(|constant| constant.signum());
        let both = |magnitude: Term| [magnitude.clone(), magnitude];
        match (&applied.operation, sign) {
            (Operation::Max, _) if applied.is_absolute() => [magnitude(parts[0].clone()), Term::zero()],
            (Operation::Max, _) => [total(side(0)), self.least(side(1))],
            (Operation::Min, _) => [self.least(side(0)), total(side(1))],
            (Operation::IfElse(_), _) => [total(side(0)), total(side(1))],
            (Operation::Log2, _) => [self.logarithm(&parts[0][0]), Term::zero()],
            (Operation::Bits, _) => [total([self.logarithm(&magnitude(parts[0].clone())), one]), Term::zero()],
            // Rounding down takes a small negative number to -1, which is within a multiple of it.
            (Operation::Divide, _) if parts[1][1].is_zero() => parts[0].clone(),
            (Operation::Divide, _) => both(magnitude(parts[0].clone())),
            (Operation::Modulo, Some(1)) => [one, Term::zero()],
            (Operation::Modulo, _) => both(total(parts.iter().cloned().map(magnitude))),
            (Operation::Power, _) if arguments[0].as_constant().is_some_and(|base| base.signum() > 0) => {
                let exponent = arguments[1].as_atom().map_or_else(|| arguments[1].clone(), unclipped);
                [
                    unweighted(&Term::apply(Operation::Power, vec![arguments[0].clone(), exponent.varying()])),
                    Term::zero(),
                ]
            }
            (Operation::Power, _) if parts[0][1].is_zero() => [whole, Term::zero()],
            (Operation::Power, _) => both(whole.maximum(&-&whole)),
        }
    }

    /// Covers the least of some covered terms.
    fn least(&self, covers: impl Iterator<Item = Term>) -> Term {
        let covers: Vec<Term> = covers.collect();
        let rates: Vec<Term> = covers.iter().map(|cover| self.reduced(cover)).collect();
        let is_exact = rates == covers || covers.iter().any(Term::is_zero);
        let least = if rates.iter().any(Term::is_zero) { Term::zero() } else { Term::apply(Operation::Min, rates) };
        total([least, Term::constant(i64::from(!is_exact))])
    }

    /// Covers the logarithm of a covered term. With the 1, it also covers that of a multiple.
    fn logarithm(&self, cover: &Term) -> Term {
        let of_factor = |factor: &Atom| {
            exponential(factor)
                .map_or_else(|| unclipped(factor).log2(), |(_, exponent)| self.cover(exponent)[0].clone())
        };
        let rate = self.reduced(cover);
        let varying = match rate.summands() {
            [(product, _)] => total(product.atoms().iter().map(of_factor)),
            _ => rate.log2(),
        };
        total([varying, Term::constant(1)])
    }
}

/// Covers the absolute value. `max(0, x) + max(0, -x)` is written `abs(x)`.
fn magnitude([up, down]: Cover) -> Term {
    let sum = total([up, down]);
    let joined = |(product, _): &(Monomial<Atom>, Rational)| match product.atoms() {
        [only]
            if let Some(inner) = only.clipped().filter(|inner| {
                (-*inner).positive_part().as_atom().is_some_and(|it| sum.linear_coefficient(it).is_some())
            }) =>
        {
            inner.maximum(&-inner)
        }
        _ => Term::monomial(product.clone()),
    };
    total(sum.summands().iter().map(joined))
}

#[cfg(test)]
mod tests;
