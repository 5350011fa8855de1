//! Polynomials with exact coefficients, over any kind of atom.

use std::cmp::Ordering;
use std::ops::{Add, Mul, Neg, Sub};

use serde::{Deserialize, Deserializer, Serialize};
use smallvec::SmallVec;

use super::{Int, Rational};

/// A product of atoms, sorted, with repeats for powers. Monomials are ordered by degree first.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize)]
pub struct Monomial<A>(SmallVec<[A; 2]>);

impl<A: Ord + Clone> Monomial<A> {
    pub fn one() -> Self {
        Monomial(SmallVec::new())
    }

    pub fn atoms(&self) -> &[A] {
        &self.0
    }

    pub fn degree(&self) -> usize {
        self.0.len()
    }

    pub fn times(&self, other: &Self) -> Self {
        self.0.iter().chain(&other.0).cloned().collect()
    }

    /// This monomial with one occurrence of `atom` taken out, if it has one.
    pub fn without(&self, atom: &A) -> Option<Self> {
        let position = self.0.iter().position(|factor| factor == atom)?;
        let mut rest = self.clone();
        rest.0.remove(position);
        Some(rest)
    }
}

impl<A: Ord> FromIterator<A> for Monomial<A> {
    fn from_iter<I: IntoIterator<Item = A>>(atoms: I) -> Self {
        let mut atoms: SmallVec<[A; 2]> = atoms.into_iter().collect();
        atoms.sort_unstable();
        Monomial(atoms)
    }
}

impl<A: Ord> Ord for Monomial<A> {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.len().cmp(&other.0.len()).then_with(|| self.0.cmp(&other.0))
    }
}

impl<A: Ord> PartialOrd for Monomial<A> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// A sum of distinct monomials in ascending order, none with the coefficient zero.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize)]
pub struct Polynomial<A>(Vec<(Monomial<A>, Rational)>);

impl<A: Ord + Clone> Polynomial<A> {
    pub fn zero() -> Self {
        Polynomial(Vec::new())
    }

    pub fn constant(value: impl Into<Rational>) -> Self {
        let value = value.into();
        if value.is_zero() { Self::zero() } else { Polynomial(vec![(Monomial::one(), value)]) }
    }

    pub fn atom(atom: A) -> Self {
        Self::monomial([atom].into_iter().collect())
    }

    pub fn monomial(monomial: Monomial<A>) -> Self {
        Polynomial(vec![(monomial, Rational::ONE)])
    }

    pub fn summands(&self) -> &[(Monomial<A>, Rational)] {
        &self.0
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub fn degree(&self) -> usize {
        self.0.last().map_or(0, |(monomial, _)| monomial.degree())
    }

    pub fn constant_part(&self) -> Rational {
        self.0.first().filter(|(monomial, _)| monomial.degree() == 0).map_or(Rational::ZERO, |(_, value)| value.clone())
    }

    pub fn as_constant(&self) -> Option<Rational> {
        (self.degree() == 0).then(|| self.constant_part())
    }

    pub fn as_integer(&self) -> Option<Int> {
        self.as_constant()?.as_integer().cloned()
    }

    pub fn as_atom(&self) -> Option<&A> {
        match self.summands() {
            [(monomial, coefficient)] if monomial.degree() == 1 && coefficient.is_one() => monomial.atoms().first(),
            _ => None,
        }
    }

    /// The atoms of each monomial in turn, with repeats.
    pub fn atoms(&self) -> impl Iterator<Item = &A> {
        self.0.iter().flat_map(|(monomial, _)| monomial.atoms())
    }

    /// The coefficient of `atom`, if it occurs alone and in no product.
    pub fn linear_coefficient(&self, atom: &A) -> Option<&Rational> {
        let mut holders = self.0.iter().filter(|(monomial, _)| monomial.atoms().contains(atom));
        let (monomial, coefficient) = holders.next()?;
        (monomial.degree() == 1 && holders.next().is_none()).then_some(coefficient)
    }

    /// What `atom` equals where this polynomial is zero, if it occurs linearly.
    pub fn solved_for(&self, atom: &A) -> Option<Self> {
        let factor = &Rational::from(-1) / self.linear_coefficient(atom)?;
        let others = self.0.iter().filter(|(monomial, _)| !monomial.atoms().contains(atom));
        Some(Polynomial(others.map(|(monomial, value)| (monomial.clone(), value * &factor)).collect()))
    }

    pub fn scaled(&self, factor: &Rational) -> Self {
        if factor.is_zero() {
            return Self::zero();
        }
        Polynomial(self.0.iter().map(|(monomial, value)| (monomial.clone(), value * factor)).collect())
    }

    pub fn plus(&self, constant: i64) -> Self {
        self + &Self::constant(constant)
    }

    /// `self + factor * other`, by one merge.
    pub fn plus_scaled(&self, factor: &Rational, other: &Self) -> Self {
        let mut sum = Vec::with_capacity(self.0.len() + other.0.len());
        let mut own = self.0.iter().peekable();
        for (monomial, value) in &other.0 {
            while let Some(smaller) = own.next_if(|(candidate, _)| candidate < monomial) {
                sum.push(smaller.clone());
            }
            let mut value = value * factor;
            if let Some((_, same)) = own.next_if(|(candidate, _)| candidate == monomial) {
                value = &value + same;
            }
            if !value.is_zero() {
                sum.push((monomial.clone(), value));
            }
        }
        sum.extend(own.cloned());
        Polynomial(sum)
    }

    /// Replaces every atom by a polynomial.
    pub fn expand<B: Ord + Clone>(&self, mut image: impl FnMut(&A) -> Polynomial<B>) -> Polynomial<B> {
        let mut summands = Vec::with_capacity(self.0.len() + 2);
        for (monomial, coefficient) in &self.0 {
            match monomial.atoms().iter().map(&mut image).reduce(|product, factor| &product * &factor) {
                Some(product) => {
                    summands.extend(product.0.into_iter().map(|(part, value)| (part, &value * coefficient)))
                }
                None => summands.push((Monomial::one(), coefficient.clone())),
            }
        }
        Self::normalised(summands)
    }

    /// Replaces one atom, where it is a factor, by a polynomial.
    pub fn replace(&self, atom: &A, value: &Self) -> Self {
        if let Some(coefficient) = self.linear_coefficient(atom) {
            return self.plus_scaled(coefficient, &(value - &Self::atom(atom.clone())));
        }
        self.expand(|factor| if factor == atom { value.clone() } else { Self::atom(factor.clone()) })
    }

    fn normalised<B: Ord>(mut summands: Vec<(Monomial<B>, Rational)>) -> Polynomial<B> {
        summands.sort_unstable_by(|left, right| left.0.cmp(&right.0));
        summands.dedup_by(|later, earlier| {
            let same = later.0 == earlier.0;
            if same {
                earlier.1 = &earlier.1 + &later.1;
            }
            same
        });
        summands.retain(|(_, value)| !value.is_zero());
        Polynomial(summands)
    }

    /// The least positive integer that makes every coefficient an integer.
    pub fn denominator(&self) -> Int {
        self.0.iter().fold(Int::ONE, |multiple, (_, value)| {
            if value.denominator().is_one() { multiple } else { multiple.lcm(value.denominator()) }
        })
    }

    pub fn is_integral(&self) -> bool {
        self.0.iter().all(|(_, value)| value.denominator().is_one())
    }

    /// The positive multiple whose non-constant coefficients are coprime integers.
    pub fn primitive(&self) -> Self {
        let varying = self.0.iter().filter(|(monomial, _)| monomial.degree() > 0);
        let (divisor, multiple) = varying.fold((Int::ZERO, Int::ONE), |(divisor, multiple), (_, value)| {
            (divisor.gcd(value.numerator()), multiple.lcm(value.denominator()))
        });
        if divisor.is_zero() || divisor == multiple {
            self.clone()
        } else {
            self.scaled(&Rational::new(multiple, divisor))
        }
    }

    /// An integral polynomial that is non-negative at exactly the same integer points.
    pub fn tightened(&self) -> Self {
        let mut primitive = self.primitive();
        if let Some((monomial, value)) = primitive.0.first_mut()
            && monomial.degree() == 0
        {
            *value = value.floor().into();
            if value.is_zero() {
                primitive.0.remove(0);
            }
        }
        primitive
    }

    /// For an integral polynomial, the one that is non-negative exactly where this one is not.
    pub fn complement(&self) -> Self {
        Self::constant(-1).plus_scaled(&Rational::from(-1), self)
    }
}

impl<A: Ord + Clone> FromIterator<(Monomial<A>, Rational)> for Polynomial<A> {
    fn from_iter<I: IntoIterator<Item = (Monomial<A>, Rational)>>(summands: I) -> Self {
        Self::normalised(summands.into_iter().collect())
    }
}

impl<A: Ord + Clone> std::iter::Sum for Polynomial<A> {
    fn sum<I: Iterator<Item = Self>>(parts: I) -> Self {
        parts.flat_map(|part| part.0).collect()
    }
}

impl<A: Ord + Clone> Add for &Polynomial<A> {
    type Output = Polynomial<A>;
    fn add(self, other: Self) -> Polynomial<A> {
        self.plus_scaled(&Rational::ONE, other)
    }
}

impl<A: Ord + Clone> Sub for &Polynomial<A> {
    type Output = Polynomial<A>;
    fn sub(self, other: Self) -> Polynomial<A> {
        self.plus_scaled(&Rational::from(-1), other)
    }
}

impl<A: Ord + Clone> Neg for &Polynomial<A> {
    type Output = Polynomial<A>;
    fn neg(self) -> Polynomial<A> {
        self.scaled(&Rational::from(-1))
    }
}

impl<A: Ord + Clone> Mul for &Polynomial<A> {
    type Output = Polynomial<A>;
    fn mul(self, other: Self) -> Polynomial<A> {
        let pairs = self.0.iter().flat_map(|left| other.0.iter().map(move |right| (left, right)));
        pairs.map(|(left, right)| (left.0.times(&right.0), &left.1 * &right.1)).collect()
    }
}

impl<A: Ord> Ord for Polynomial<A> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.iter().rev().cmp(other.0.iter().rev())
    }
}

impl<A: Ord> PartialOrd for Polynomial<A> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// Reading restores the invariants, so that an edited file cannot break them.
impl<'de, A: Ord + Clone + Deserialize<'de>> Deserialize<'de> for Polynomial<A> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let summands = Vec::<(SmallVec<[A; 2]>, Rational)>::deserialize(deserializer)?;
        Ok(summands.into_iter().map(|(atoms, value)| (atoms.into_iter().collect(), value)).collect())
    }
}
