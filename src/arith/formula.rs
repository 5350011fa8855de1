//! Quantifier-free formulas over terms, kept in negation normal form.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use super::{Atom, Int, Operation, Rational, Term, Variable};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Comparison {
    Less,
    AtMost,
    Equal,
    Unequal,
    AtLeast,
    Greater,
}

impl Comparison {
    pub fn holds(self, order: std::cmp::Ordering) -> bool {
        match self {
            Comparison::Less => order.is_lt(),
            Comparison::AtMost => order.is_le(),
            Comparison::Equal => order.is_eq(),
            Comparison::Unequal => order.is_ne(),
            Comparison::AtLeast => order.is_ge(),
            Comparison::Greater => order.is_gt(),
        }
    }
}

/// A condition on integer variables. The constructors below give its terms integer coefficients.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Formula {
    True,
    False,
    NonNegative(Term),
    Zero(Term),
    And(Vec<Formula>),
    Or(Vec<Formula>),
}

impl From<bool> for Formula {
    fn from(holds: bool) -> Formula {
        if holds { Formula::True } else { Formula::False }
    }
}

impl Formula {
    pub fn non_negative(term: &Term) -> Formula {
        let term = term.tightened();
        match term.as_constant() {
            Some(value) => (value.signum() >= 0).into(),
            None => Formula::NonNegative(term),
        }
    }

    pub fn zero(term: &Term) -> Formula {
        let term = term.primitive();
        match term.summands().iter().find(|(monomial, _)| monomial.degree() > 0) {
            None => term.is_zero().into(),
            Some(_) if !term.is_integral() => Formula::False,
            Some((_, first)) if first.signum() < 0 => Formula::Zero(-&term),
            Some(_) => Formula::Zero(term),
        }
    }

    pub fn at_most(smaller: &Term, larger: &Term) -> Formula {
        Formula::non_negative(&(larger - smaller))
    }

    pub fn equal(left: &Term, right: &Term) -> Formula {
        Formula::zero(&(left - right))
    }

    /// Compares two terms with integer coefficients.
    pub fn compare(left: &Term, comparison: Comparison, right: &Term) -> Formula {
        match comparison {
            Comparison::Less => Formula::at_most(&left.plus(1), right),
            Comparison::AtMost => Formula::at_most(left, right),
            Comparison::Equal => Formula::equal(left, right),
            Comparison::Unequal => Formula::equal(left, right).negated(),
            Comparison::AtLeast => Formula::at_most(right, left),
            Comparison::Greater => Formula::at_most(&right.plus(1), left),
        }
    }

    pub fn all(parts: impl IntoIterator<Item = Formula>) -> Formula {
        Formula::connect(parts, true)
    }

    pub fn any(parts: impl IntoIterator<Item = Formula>) -> Formula {
        Formula::connect(parts, false)
    }

    fn connect(parts: impl IntoIterator<Item = Formula>, conjoin: bool) -> Formula {
        let mut kept: Vec<Formula> = Vec::new();
        let mut keep = |part: Formula| {
            // Looking back a fixed distance keeps long formulas linear to build.
            if !kept.iter().rev().take(64).any(|earlier| *earlier == part) {
                kept.push(part);
            }
        };
        for part in parts {
            match (part, conjoin) {
                (Formula::True, true) | (Formula::False, false) => {}
                (Formula::True | Formula::False, _) => return (!conjoin).into(),
                (Formula::And(inner), true) | (Formula::Or(inner), false) => inner.into_iter().for_each(&mut keep),
                (other, _) => keep(other),
            }
        }
        match kept.len() {
            0 => conjoin.into(),
            1 => kept.remove(0),
            _ if conjoin => Formula::And(kept),
            _ => Formula::Or(kept),
        }
    }

    pub fn implies(&self, conclusion: Formula) -> Formula {
        Formula::any([self.negated(), conclusion])
    }

    pub fn negated(&self) -> Formula {
        let negative = |term: &Term| Formula::non_negative(&term.tightened().complement());
        match self {
            Formula::True => Formula::False,
            Formula::False => Formula::True,
            Formula::NonNegative(term) => negative(term),
            Formula::Zero(term) => Formula::any([negative(term), negative(&-term)]),
            Formula::And(parts) => Formula::any(parts.iter().map(Formula::negated)),
            Formula::Or(parts) => Formula::all(parts.iter().map(Formula::negated)),
        }
    }

    /// The formulas whose conjunction this is.
    pub fn conjuncts(&self) -> &[Formula] {
        match self {
            Formula::True => &[],
            Formula::And(parts) => parts,
            other => std::slice::from_ref(other),
        }
    }

    /// The formulas whose disjunction this is.
    pub fn disjuncts(&self) -> &[Formula] {
        match self {
            Formula::False => &[],
            Formula::Or(parts) => parts,
            other => std::slice::from_ref(other),
        }
    }

    /// The terms that this formula plainly makes non-negative: an equation gives two, a disjunction none.
    pub fn inequalities(&self) -> Vec<Term> {
        let sides = |part: &Formula| match part {
            Formula::NonNegative(term) => vec![term.clone()],
            Formula::Zero(term) => vec![term.clone(), -term],
            _ => Vec::new(),
        };
        self.conjuncts().iter().flat_map(sides).collect()
    }

    /// Rebuilds the formula with each comparison replaced.
    pub fn map_literals(&self, image: &mut dyn FnMut(&Formula) -> Formula) -> Formula {
        match self {
            Formula::True | Formula::False => self.clone(),
            Formula::And(parts) => Formula::all(parts.iter().map(|part| part.map_literals(image))),
            Formula::Or(parts) => Formula::any(parts.iter().map(|part| part.map_literals(image))),
            literal => image(literal),
        }
    }

    /// Rebuilds the formula with the term of each comparison replaced.
    pub fn map_terms(&self, image: &mut dyn FnMut(&Term) -> Term) -> Formula {
        self.map_literals(&mut |literal| match literal {
            Formula::NonNegative(term) => Formula::non_negative(&image(term)),
            Formula::Zero(term) => Formula::zero(&image(term)),
            other => other.clone(),
        })
    }

    pub fn substitute(&self, image: &dyn Fn(Variable) -> Term) -> Formula {
        self.map_terms(&mut |term| term.substitute(image))
    }

    /// Replaces variable `i` by `values[i]`.
    pub fn at(&self, values: &[Term]) -> Formula {
        self.substitute(&|variable| values[variable as usize].clone())
    }

    /// An equivalent formula in which `x <= p / k` reads `k * x <= p`, and `x >= p / k` likewise.
    pub fn without_outer_division(&self) -> Formula {
        self.map_literals(&mut |literal| {
            let cleared = |term: &Term| Formula::non_negative(&clear_division(term).unwrap_or_else(|| term.clone()));
            let sides = literal.inequalities();
            if sides.iter().any(|side| clear_division(side).is_some()) {
                Formula::all(sides.iter().map(cleared))
            } else {
                literal.clone()
            }
        })
    }

    /// Calls `visitor` on the term of every comparison.
    pub fn each_term(&self, visitor: &mut dyn FnMut(&Term)) {
        match self {
            Formula::True | Formula::False => {}
            Formula::NonNegative(term) | Formula::Zero(term) => visitor(term),
            Formula::And(parts) | Formula::Or(parts) => parts.iter().for_each(|part| part.each_term(visitor)),
        }
    }

    pub fn visit(&self, visitor: &mut dyn FnMut(&Atom)) {
        self.each_term(&mut |term| term.visit(visitor));
    }

    pub fn variables(&self) -> BTreeSet<Variable> {
        let mut found = BTreeSet::new();
        self.each_term(&mut |term| found.extend(term.variables()));
        found
    }

    pub fn mentions(&self, test: impl Fn(Variable) -> bool) -> bool {
        let mut found = false;
        self.each_term(&mut |term| found = found || term.mentions(&test));
        found
    }

    pub fn applies(&self, test: impl Fn(&Operation) -> bool) -> bool {
        let mut found = false;
        self.each_term(&mut |term| found = found || term.applies(&test));
        found
    }

    pub fn weight(&self) -> usize {
        let mut count = 0;
        self.visit(&mut |_| count += 1);
        count
    }

    /// The truth at a point; `None` where it depends on a term that has no value there.
    pub fn evaluate(&self, point: &dyn Fn(Variable) -> Option<Int>) -> Option<bool> {
        let decide = |parts: &[Formula], decisive: bool| {
            let mut known = true;
            for part in parts {
                match part.evaluate(point) {
                    Some(truth) if truth == decisive => return Some(decisive),
                    other => known &= other.is_some(),
                }
            }
            known.then_some(!decisive)
        };
        match self {
            Formula::True => Some(true),
            Formula::False => Some(false),
            Formula::NonNegative(term) => Some(term.evaluate(point)?.signum() >= 0),
            Formula::Zero(term) => Some(term.evaluate(point)?.is_zero()),
            Formula::And(parts) => decide(parts, false),
            Formula::Or(parts) => decide(parts, true),
        }
    }
}

/// With `q = p / k` and `k > 0`: `q + r >= 0` iff `p + k*r >= 0`, and `r - q >= 0` iff `k*r + k - 1 - p >= 0`.
fn clear_division(term: &Term) -> Option<Term> {
    term.atoms().find_map(|atom| {
        let quotient = atom.application().filter(|applied| applied.operation == Operation::Divide)?;
        let divisor = quotient.arguments[1].as_constant().filter(|divisor| divisor.signum() > 0)?;
        let sign = term.linear_coefficient(atom).filter(|coefficient| coefficient.abs().is_one())?;
        let rest = term.replace(atom, &Term::zero()).scaled(&divisor);
        let slack = if sign.signum() < 0 { &divisor - &Rational::ONE } else { Rational::ZERO };
        Some(&rest.plus_scaled(sign, &quotient.arguments[0]) + &Term::constant(slack))
    })
}
