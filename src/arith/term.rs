//! Terms of the extended arithmetic: polynomials over variables and `max`, `bits` and the like.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Formula, Int, Polynomial, Rational};
use crate::base::limits::{CONSTANT_BITS, EXPANDED_POWER};

/// An integer variable, numbered within the clause or statement that holds it.
pub type Variable = u32;

pub type Term = Polynomial<Atom>;

/// A factor of a monomial. Every atom takes integer values.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Atom {
    Variable(Variable),
    Apply(Arc<Application>),
}

/// An operation on terms with integer coefficients.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Application {
    pub operation: Operation,
    pub arguments: Vec<Term>,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Operation {
    /// Of two or more arguments, as is `Min`.
    Max,
    Min,
    /// Rounds toward minus infinity. In terms, `a / 0` is 0; programs stop before they get there.
    Divide,
    /// `a - b * (a / b)`.
    Modulo,
    Power,
    Bits,
    Log2,
    /// The first argument where the formula holds, and the second elsewhere.
    IfElse(Formula),
}

impl Operation {
    pub fn accepts(&self, arguments: usize) -> bool {
        match self {
            Operation::Max | Operation::Min => arguments >= 2,
            Operation::Bits | Operation::Log2 => arguments == 1,
            _ => arguments == 2,
        }
    }

    /// The value on integers; `None` for a power past `most_bits`, and for an undecided `IfElse`.
    pub fn evaluate(&self, arguments: &[Int], most_bits: usize) -> Option<Int> {
        match (self, arguments) {
            (Operation::Max, _) => arguments.iter().max().cloned(),
            (Operation::Min, _) => arguments.iter().min().cloned(),
            (Operation::Divide, [_, divisor]) if divisor.is_zero() => Some(Int::ZERO),
            (Operation::Divide, [dividend, divisor]) => Some(dividend.floor_div(divisor)),
            (Operation::Modulo, [dividend, divisor]) if divisor.is_zero() => Some(dividend.clone()),
            (Operation::Modulo, [dividend, divisor]) => Some(dividend.floor_mod(divisor)),
            (Operation::Power, [base, exponent]) => base.power(exponent, most_bits),
            (Operation::Bits, [value]) => Some(Int::from(value.bits() as i64)),
            (Operation::Log2, [value]) => Some(Int::from(value.log2() as i64)),
            _ => None,
        }
    }
}

impl Atom {
    pub fn application(&self) -> Option<&Application> {
        match self {
            Atom::Apply(application) => Some(application),
            Atom::Variable(_) => None,
        }
    }

    /// The `x` of `max(0, x)`.
    pub fn clipped(&self) -> Option<&Term> {
        let applied = self.application().filter(|applied| applied.operation == Operation::Max)?;
        if let [zero, inner] = &applied.arguments[..] { zero.is_zero().then_some(inner) } else { None }
    }
}

/// The substitution that replaces the variables of a map, and keeps the others.
pub fn replacing(images: &BTreeMap<Variable, Term>) -> impl Fn(Variable) -> Term {
    |variable| images.get(&variable).cloned().unwrap_or_else(|| Term::variable(variable))
}

impl Term {
    pub fn variable(variable: Variable) -> Term {
        Term::atom(Atom::Variable(variable))
    }

    pub fn as_variable(&self) -> Option<Variable> {
        match self.as_atom()? {
            Atom::Variable(variable) => Some(*variable),
            Atom::Apply(_) => None,
        }
    }

    pub fn as_application(&self) -> Option<&Application> {
        self.as_atom()?.application()
    }

    /// Applies an operation, and simplifies by identities that hold for all integers.
    pub fn apply(operation: Operation, mut arguments: Vec<Term>) -> Term {
        let constants: Option<Vec<Int>> = arguments.iter().map(Term::as_integer).collect();
        if let Some(value) = constants.and_then(|constants| operation.evaluate(&constants, CONSTANT_BITS)) {
            return Term::constant(value);
        }
        let second = arguments.get(1).and_then(Term::as_integer).and_then(|value| value.to_i64());
        match (&operation, second) {
            (Operation::Max | Operation::Min, _) => {
                arguments = undominated(&operation, arguments);
                if arguments.len() == 1 {
                    return arguments.remove(0);
                }
            }
            (Operation::Divide, Some(1)) | (Operation::IfElse(Formula::True), _) => return arguments.remove(0),
            (Operation::IfElse(Formula::False), _) => return arguments.remove(1),
            (Operation::IfElse(_), _) if arguments[0] == arguments[1] => return arguments.remove(0),
            (Operation::Modulo, Some(1)) => return Term::zero(),
            (Operation::Power, Some(exponent)) if is_expandable(&arguments[0], exponent) => {
                return (0..exponent).fold(Term::constant(1), |power, _| &power * &arguments[0]);
            }
            (Operation::Bits, _) if arguments[0].summands().last().is_some_and(|(_, value)| value.signum() < 0) => {
                arguments[0] = -&arguments[0];
            }
            _ => {}
        }
        Term::atom(Atom::Apply(Arc::new(Application { operation, arguments })))
    }

    pub fn maximum(&self, other: &Term) -> Term {
        Term::apply(Operation::Max, vec![self.clone(), other.clone()])
    }

    /// `max(0, self)`.
    pub fn positive_part(&self) -> Term {
        self.maximum(&Term::zero())
    }

    /// A term with integer coefficients that equals the floor of this one.
    pub fn floored(&self) -> Term {
        let denominator = self.denominator();
        Term::apply(Operation::Divide, vec![self.scaled(&denominator.clone().into()), Term::constant(denominator)])
    }

    pub fn log2(&self) -> Term {
        Term::apply(Operation::Log2, vec![self.clone()])
    }

    /// Without its constant.
    pub fn varying(&self) -> Term {
        self - &Term::constant(self.constant_part())
    }

    /// The least positive factor that gives all the terms integer coefficients.
    pub fn common_denominator<'a>(terms: impl IntoIterator<Item = &'a Term>) -> Rational {
        terms.into_iter().fold(Int::ONE, |scale, term| scale.lcm(&term.denominator())).into()
    }

    pub fn bits(&self) -> Term {
        Term::apply(Operation::Bits, vec![self.clone()])
    }

    pub fn modulo(&self, modulus: i64) -> Term {
        Term::apply(Operation::Modulo, vec![self.clone(), Term::constant(modulus)])
    }

    /// Replaces every variable, at any depth, by a term with integer coefficients.
    pub fn substitute(&self, image: &dyn Fn(Variable) -> Term) -> Term {
        self.expand(|atom| match atom {
            Atom::Variable(variable) => image(*variable),
            Atom::Apply(application) => {
                let operation = match &application.operation {
                    Operation::IfElse(condition) => Operation::IfElse(condition.substitute(image)),
                    other => other.clone(),
                };
                Term::apply(operation, application.arguments.iter().map(|term| term.substitute(image)).collect())
            }
        })
    }

    /// Replaces variable `i` by `values[i]`.
    pub fn at(&self, values: &[Term]) -> Term {
        self.substitute(&|variable| values[variable as usize].clone())
    }

    /// Calls `visitor` on every atom at any depth, arguments before their application.
    pub fn visit(&self, visitor: &mut dyn FnMut(&Atom)) {
        for atom in self.atoms() {
            if let Atom::Apply(application) = atom {
                if let Operation::IfElse(condition) = &application.operation {
                    condition.visit(visitor);
                }
                application.arguments.iter().for_each(|argument| argument.visit(visitor));
            }
            visitor(atom);
        }
    }

    pub fn variables(&self) -> BTreeSet<Variable> {
        let mut found = BTreeSet::new();
        self.visit(&mut |atom| {
            if let Atom::Variable(variable) = atom {
                found.insert(*variable);
            }
        });
        found
    }

    /// Whether some variable passes `test`.
    pub fn mentions(&self, test: impl Fn(Variable) -> bool) -> bool {
        let mut found = false;
        self.visit(&mut |atom| found |= matches!(atom, Atom::Variable(variable) if test(*variable)));
        found
    }

    /// Whether some operation passes `test`.
    pub fn applies(&self, test: impl Fn(&Operation) -> bool) -> bool {
        let mut found = false;
        self.visit(&mut |atom| found |= atom.application().is_some_and(|applied| test(&applied.operation)));
        found
    }

    /// Whether the term is a linear function of variables alone.
    pub fn is_affine(&self) -> bool {
        self.degree() <= 1 && self.atoms().all(|atom| atom.application().is_none())
    }

    /// The number of atoms written out, at any depth.
    pub fn weight(&self) -> usize {
        let mut count = 0;
        self.visit(&mut |_| count += 1);
        count
    }

    /// An upper estimate of the atoms that [`Term::substitute`] would write, so that a huge result can be refused unbuilt.
    pub fn expansion(&self, image: &dyn Fn(Variable) -> Term) -> f64 {
        let of_monomial = |atoms: &[Atom]| {
            let (mut summands, mut weight) = (1.0, 0.0);
            for atom in atoms {
                match atom {
                    Atom::Variable(variable) => {
                        let value = image(*variable);
                        summands *= value.summands().len().max(1) as f64;
                        weight += value.weight().max(1) as f64 / value.summands().len().max(1) as f64;
                    }
                    Atom::Apply(application) => {
                        weight += 1.0 + application.arguments.iter().map(|term| term.expansion(image)).sum::<f64>();
                        if let Operation::IfElse(condition) = &application.operation {
                            condition.each_term(&mut |term| weight += term.expansion(image));
                        }
                    }
                }
            }
            summands * weight
        };
        self.summands().iter().map(|(monomial, _)| of_monomial(monomial.atoms())).sum()
    }

    /// Whether a coefficient passes [`CONSTANT_BITS`].
    pub fn has_huge_constant(&self) -> bool {
        self.summands().iter().any(|(_, value)| value.numerator().bits() > CONSTANT_BITS)
    }

    /// The value at a point; `None` where a variable has none, or a power is too large.
    pub fn evaluate(&self, point: &dyn Fn(Variable) -> Option<Int>) -> Option<Rational> {
        let mut sum = Rational::ZERO;
        for (monomial, coefficient) in self.summands() {
            let mut product = Int::ONE;
            for atom in monomial.atoms() {
                let value = match atom {
                    Atom::Variable(variable) => point(*variable)?,
                    Atom::Apply(application) => application.evaluate(point)?,
                };
                product = &product * &value;
            }
            sum = &sum + &(coefficient * &product.into());
        }
        Some(sum)
    }
}

impl Application {
    /// Whether it is `max(x, -x)`, which is written `abs(x)`.
    pub fn is_absolute(&self) -> bool {
        self.operation == Operation::Max && matches!(&self.arguments[..], [first, second] if (first + second).is_zero())
    }

    /// Whether its value is always that of one of its arguments.
    pub fn is_piecewise(&self) -> bool {
        matches!(self.operation, Operation::Max | Operation::Min | Operation::IfElse(_))
    }

    fn evaluate(&self, point: &dyn Fn(Variable) -> Option<Int>) -> Option<Int> {
        let value = |argument: &Term| Some(argument.evaluate(point)?.floor());
        if let Operation::IfElse(condition) = &self.operation {
            return value(&self.arguments[usize::from(!condition.evaluate(point)?)]);
        }
        self.operation.evaluate(&self.arguments.iter().map(value).collect::<Option<Vec<Int>>>()?, CONSTANT_BITS)
    }
}

/// The arguments of a `max` or `min`: flattened, sorted, and without those that a constant separates from a better one.
fn undominated(operation: &Operation, arguments: Vec<Term>) -> Vec<Term> {
    let better = if *operation == Operation::Max { 1 } else { -1 };
    let flattened = arguments.into_iter().flat_map(|argument| match argument.as_application() {
        Some(inner) if inner.operation == *operation => inner.arguments.clone(),
        _ => vec![argument],
    });
    let mut kept: Vec<Term> = Vec::new();
    for argument in flattened {
        let rival = kept.iter_mut().find_map(|rival| Some(((&argument - rival).as_constant()?, rival)));
        match rival {
            Some((lead, rival)) if lead.signum() == better => *rival = argument,
            Some(_) => {}
            None => kept.push(argument),
        }
    }
    // A logarithm is never negative, and `bits` is at least 1.
    let floor = |argument: &Term| match argument.as_application()?.operation {
        Operation::Log2 => Some(Rational::ZERO),
        Operation::Bits => Some(Rational::ONE),
        _ => None,
    };
    if let Some(floor) = kept.iter().filter_map(floor).max().filter(|_| better == 1) {
        kept.retain(|argument| argument.as_constant().is_none_or(|constant| constant > floor));
    }
    kept.sort();
    kept
}

/// Whether a power stays small when it is multiplied out.
fn is_expandable(base: &Term, exponent: i64) -> bool {
    let is_small = base.weight() <= 8 && !base.has_huge_constant();
    exponent <= 1 || is_small && exponent <= if base.summands().len() <= 3 { EXPANDED_POWER } else { 4 }
}
