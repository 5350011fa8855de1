//! Finds values of the fixed parameters that meet their constraints, or shows that there are none.

use std::collections::BTreeMap;

use crate::arith::{Atom, Formula, Int, Operation, Term, Variable, is_contradictory, replacing};
use crate::base::budget::Budget;
use crate::compile::metrics::is_unsatisfiable;

/// Values tried for one parameter, from its least up.
const MOST_VALUES: usize = 6;
/// A term that may pass two to this power counts as unbounded.
const MOST_BITS: i64 = 256;

pub type Values = BTreeMap<Variable, Int>;

pub enum Solution {
    Found(Values),
    None,
    Unknown,
}

/// The least value that linear reasoning leaves to a term with integer coefficients.
pub fn least(constraints: &[Formula], term: &Term) -> Option<Int> {
    let is_above = |level: &Int| {
        is_contradictory(constraints.iter().chain([&Formula::at_most(term, &Term::constant(level.clone()))]))
    };
    let (two, far) = (Int::from(2), Int::from(2).power(&MOST_BITS.into(), 2 * MOST_BITS as usize)?);
    (is_above(&-&far) && !is_above(&far)).then_some(())?;
    let (mut low, mut high) = (Int::from(-1), Int::ONE);
    while !is_above(&low) {
        low = &low * &two;
        (low >= -&far).then_some(())?;
    }
    while is_above(&high) {
        high = &high * &two;
        (high <= far).then_some(())?;
    }
    while &high - &low > Int::ONE {
        let middle = (&low + &high).floor_div(&two);
        if is_above(&middle) { low = middle } else { high = middle }
    }
    Some(high)
}

pub fn solve(formula: &Formula, budget: &Budget) -> Solution {
    let Some(parameter) = formula.variables().first().copied() else {
        return match formula.evaluate(&|_| None) {
            Some(true) => Solution::Found(Values::new()),
            Some(false) => Solution::None,
            None => Solution::Unknown,
        };
    };
    if budget.spend(2_000 + 500 * formula.weight()).is_none() {
        return Solution::Unknown;
    } else if is_impossible(formula) {
        return Solution::None;
    }
    let mut is_exhausted = true;
    for sign in [1, -1] {
        let distance = Term::variable(parameter).scaled(&sign.into());
        let mut rest = Formula::all([formula.clone(), Formula::non_negative(&distance)]);
        for attempt in 0.. {
            if is_impossible(&rest) {
                break;
            }
            let Some(next) = least(rest.conjuncts(), &distance).filter(|_| attempt < MOST_VALUES) else {
                is_exhausted = false;
                break;
            };
            let value = &next * &sign.into();
            let image = |it: Variable| if it == parameter { Term::constant(value.clone()) } else { Term::variable(it) };
            match solve(&formula.substitute(&image), budget) {
                Solution::Found(values) => {
                    return Solution::Found(values.into_iter().chain([(parameter, value)]).collect());
                }
                Solution::None => {}
                Solution::Unknown => is_exhausted = false,
            }
            rest = Formula::all([rest, Formula::at_most(&Term::constant(next).plus(1), &distance)]);
        }
    }
    if is_exhausted { Solution::None } else { Solution::Unknown }
}

/// Each parameter is counted from its least value, or down from its greatest. A product that rises with those counts
/// is then at least its value at zero, which linear reasoning can use.
fn is_impossible(formula: &Formula) -> bool {
    if is_unsatisfiable(formula, 16) {
        return true;
    }
    let counted = |parameter: Variable| {
        let from = |direction: Term| least(formula.conjuncts(), &direction);
        let own = Term::variable(parameter);
        let rising = from(own.clone()).map(|floor| &own + &Term::constant(floor));
        Some((parameter, rising.or_else(|| from(-&own).map(|floor| -&(&own + &Term::constant(floor))))?))
    };
    let counts: BTreeMap<Variable, Term> = formula.variables().into_iter().filter_map(counted).collect();
    let shifted = formula.substitute(&replacing(&counts));
    let mut floors = Vec::new();
    shifted.each_term(&mut |term| {
        let products = term.summands().iter().map(|(monomial, _)| Term::monomial(monomial.clone()));
        for product in products.filter(|product| rises(product, &|parameter| counts.contains_key(&parameter))) {
            let at_zero = product.evaluate(&|_| Some(Int::ZERO));
            floors.extend(at_zero.map(|floor| Formula::at_most(&Term::constant(floor), &product)));
        }
    });
    is_unsatisfiable(&Formula::all(floors.into_iter().chain([shifted])), 16)
}

/// Whether a term is not negative, and never falls as its natural parameters rise.
fn rises(term: &Term, is_natural: &dyn Fn(Variable) -> bool) -> bool {
    let is_positive = |term: &Term| term.as_integer().is_some_and(|value| value.signum() > 0);
    let atom_rises = |atom: &Atom| match atom {
        Atom::Variable(parameter) => is_natural(*parameter),
        Atom::Apply(applied) => {
            applied.arguments.iter().all(|argument| rises(argument, is_natural))
                && match applied.operation {
                    Operation::Max | Operation::Min | Operation::Bits | Operation::Log2 => true,
                    Operation::Divide => is_positive(&applied.arguments[1]),
                    Operation::Power => applied.arguments[0].constant_part() >= 1.into(),
                    Operation::Modulo | Operation::IfElse(_) => false,
                }
        }
    };
    term.summands().iter().all(|(_, factor)| factor.signum() > 0) && term.atoms().all(atom_rises)
}
