//! The leading constant of a bound, when some of its variables are very large and the others merely large.
//!
//! Each variable is replaced by one of two scales, N ≫ M ≫ 1. Then `max`, `min` and rounding can be decided, which
//! leaves a sum of products of N, M, their logarithms and constants to their power. Its first term leads.

use crate::arith::{Atom, Extent, Growth, Int, Operation, Rational, Term, Variable};
use crate::base::limits::CONSTANT_BITS;

/// The two scales, as the variables of a simplified term.
pub const VERY_LARGE: Variable = 0;
pub const LARGE: Variable = 1;

const MOST_SUMMANDS: usize = 10_000;

pub struct Leading {
    /// How the term grows in N, and then in M.
    pub order: [Growth; 2],
    pub constant: Rational,
}

impl Leading {
    /// `scale` gives each variable as plus or minus one of the scales. `None` for forms such as `n^n` or `n / m`.
    pub fn of(term: &Term, scale: &dyn Fn(Variable) -> Term) -> Option<Leading> {
        simplified(term, scale).map(|term| Leading::of_simplified(&term))
    }

    fn of_simplified(term: &Term) -> Leading {
        let summands = term.summands().iter().map(|(monomial, constant)| {
            let product = Term::monomial(monomial.clone());
            let growth = |scale: Variable| {
                Growth::of(&product, &|variable| if variable == scale { Extent::Natural } else { Extent::Fixed })
            };
            ([VERY_LARGE, LARGE].map(growth), constant)
        });
        let summands: Vec<([Growth; 2], &Rational)> = summands.collect();
        let order = summands.iter().map(|(order, _)| order).max().cloned().unwrap_or_default();
        let alike = summands.iter().filter(|(own, _)| *own == order);
        Leading { constant: alike.fold(Rational::ZERO, |sum, (_, constant)| &sum + constant), order }
    }
}

fn simplified(term: &Term, scale: &dyn Fn(Variable) -> Term) -> Option<Term> {
    term.summands().iter().try_fold(Term::zero(), |sum, (monomial, coefficient)| {
        let product = monomial.atoms().iter().try_fold(Term::constant(1), |product, atom| {
            Some(&product * &simplified_atom(atom, scale)?).filter(|product| product.summands().len() <= MOST_SUMMANDS)
        })?;
        Some(sum.plus_scaled(coefficient, &product))
    })
}

fn simplified_atom(atom: &Atom, scale: &dyn Fn(Variable) -> Term) -> Option<Term> {
    let applied = match atom {
        Atom::Variable(variable) => return Some(scale(*variable)),
        Atom::Apply(applied) => applied,
    };
    let arguments = applied.arguments.iter().map(|part| simplified(part, scale)).collect::<Option<Vec<Term>>>()?;
    if let Some(constants) = arguments.iter().map(Term::as_integer).collect::<Option<Vec<Int>>>() {
        return applied.operation.evaluate(&constants, CONSTANT_BITS).map(Term::constant);
    }
    let sign = |term: &Term| Leading::of_simplified(term).constant.signum();
    let eventually = |left: &Term, right: &Term| sign(&(left - right)).cmp(&0);
    match applied.operation {
        Operation::Max => arguments.into_iter().max_by(eventually),
        Operation::Min => arguments.into_iter().min_by(eventually),
        Operation::Divide => {
            let divisor = arguments[1].as_constant().filter(|divisor| !divisor.is_zero())?;
            Some(arguments[0].scaled(&(&Rational::ONE / &divisor)))
        }
        Operation::Modulo => Some(Term::constant(arguments[1].as_integer()?).plus(-1)),
        Operation::Log2 if sign(&arguments[0]) <= 0 => Some(Term::zero()),
        Operation::Log2 | Operation::Bits => logarithm(&arguments[0]),
        Operation::Power if sign(&arguments[1]) <= 0 => Some(Term::constant(1)),
        Operation::Power => power(&arguments[0].as_integer().filter(|base| base.signum() > 0)?, &arguments[1]),
        Operation::IfElse(_) => None,
    }
}

/// The logarithm of about N^a M^b is about a log N + b log M.
fn logarithm(term: &Term) -> Option<Term> {
    let parts = [VERY_LARGE, LARGE].into_iter().zip(Leading::of_simplified(term).order).map(|(scale, growth)| {
        let is_polynomial = growth.exponential.is_none() && (growth.degree > 0 || growth.logarithms == 0);
        let logarithm = Term::variable(scale).log2();
        is_polynomial.then(|| logarithm.scaled(&i64::from(growth.degree).into()))
    });
    parts.sum()
}

/// k^(a N + b M + c) is (k^a)^N (k^b)^M k^c.
fn power(base: &Int, exponent: &Term) -> Option<Term> {
    exponent.summands().iter().try_fold(Term::constant(1), |product, (monomial, slope)| {
        let step = base.power(&slope.as_integer()?.abs(), 64)?;
        let factor = match monomial.atoms() {
            [] if slope.signum() < 0 => Term::constant(Rational::new(Int::ONE, step)),
            [] => Term::constant(step),
            [Atom::Variable(scale)] if slope.signum() > 0 => {
                Term::apply(Operation::Power, vec![Term::constant(step), Term::variable(*scale)])
            }
            _ => return None,
        };
        Some(&product * &factor)
    })
}
