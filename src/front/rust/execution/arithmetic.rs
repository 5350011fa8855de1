//! Operators and casts on integers. An overflow is a panic, so a result is the mathematical one. No upper limit of a
//! type is ever stated.

use std::rc::Rc;

use super::{Machine, Typed};
use crate::arith::{Comparison, Formula, Int, Operation, Term};
use crate::facts::Range;
use crate::front::rust::program::Form;
use crate::front::rust::types::{Integer, Type};
use crate::front::rust::values::{Layout, State, Value, equality, truth};

fn applied(operation: Operation, left: &Term, right: &Term) -> Term {
    Term::apply(operation, vec![left.clone(), right.clone()])
}

/// As for a shift, which panics at the width of its type.
fn power_of_two(exponent: &Term) -> Option<Term> {
    let is_small = exponent.as_integer().is_none_or(|it| it.to_i64().is_some_and(|it| (0..128).contains(&it)));
    is_small.then(|| applied(Operation::Power, &Term::constant(2), exponent))
}

fn comparison(name: &str, left: &Term, right: &Term, range: Range) -> Option<Formula> {
    let order = match name {
        "Eq" => return Some(equality(left, right, range)),
        "Ne" => return Some(equality(left, right, range).negated()),
        "Lt" => Comparison::Less,
        "Le" => Comparison::AtMost,
        "Gt" => Comparison::Greater,
        "Ge" => Comparison::AtLeast,
        _ => return None,
    };
    Some(Formula::compare(left, order, right))
}

impl Machine<'_, '_> {
    pub(super) fn operation(&mut self, state: &mut State, name: &str, operands: &[Typed], ty: &Type) -> Value {
        let number = |(value, _): &Typed| {
            if let Value::Number(term, range) = value { Some((term.clone(), *range)) } else { None }
        };
        let numbers = Vec::from_iter(operands.iter().map(number));
        let form = self.program.shape(ty).form.clone();
        let found = match (name, &numbers[..], ty.integer()) {
            ("PtrMetadata", [_], _) => Some(self.length(state, &operands[0])),
            (_, [Some((left, _)), Some((right, _))], _) if name.ends_with("WithOverflow") => {
                self.checked(state, name, left, right, ty)
            }
            (_, [Some((left, range)), Some((right, other))], None) if form == Form::Number(Range::Flag) => match name {
                "BitAnd" => Some(Formula::all([truth(left), truth(right)])),
                "BitOr" => Some(Formula::any([truth(left), truth(right)])),
                _ => comparison(name, left, right, *range.min(other)),
            }
            .filter(|condition| condition.weight() < 64)
            .map(|condition| Value::flag(self.decide(state, &condition).map_or(condition, Formula::from))),
            ("Not", [Some((flag, _))], None) => Some(Value::flag(truth(flag).negated())),
            ("Neg", [Some((term, _))], Some(_)) => Some(Value::Number(-term, Range::Signed)),
            (_, [left, right], Some(integer)) if let Form::Number(range) = form => {
                let [left, right] = [(left, range), (right, Range::Signed)]
                    .map(|(it, range)| it.clone().map_or_else(|| self.choose(state, range), |it| it.0));
                self.integer_operation(state, name, &left, &right, integer)
                    .map(|term| Value::Number(self.computed(state, term, range), range))
            }
            _ => None,
        };
        found.unwrap_or_else(|| self.fresh(state, ty, Layout::FOLDED))
    }

    /// The result, and whether there is a panic. Only falling below zero is told.
    fn checked(&mut self, state: &mut State, name: &str, left: &Term, right: &Term, ty: &Type) -> Option<Value> {
        let is_signed = ty.argument(0).integer()?.is_signed();
        let (term, panics) = match &name[..3] {
            "Add" => (left + right, Formula::False),
            "Sub" if is_signed => (left - right, Formula::False),
            "Sub" => (left - right, Formula::compare(left, Comparison::Less, right)),
            _ => (left * right, Formula::False),
        };
        let range = if is_signed { Range::Signed } else { Range::Natural };
        // A variable is natural only once the check has passed.
        let is_tame = !term.has_huge_constant();
        let term = self.computed(state, term, if panics == Formula::False { range } else { Range::Signed });
        is_tame.then(|| Value::Record(ty.clone(), Rc::new([Value::Number(term, range), Value::flag(panics)])))
    }

    fn integer_operation(
        &mut self,
        state: &State,
        name: &str,
        left: &Term,
        right: &Term,
        integer: Integer,
    ) -> Option<Term> {
        let is_natural = |term: &Term| !integer.is_signed() || self.graph.is_natural(term);
        let are_natural = is_natural(left) && is_natural(right);
        let is_mask =
            |term: &Term| term.as_integer().is_some_and(|it| it.signum() > 0 && (&it + &Int::ONE).bits() > it.bits());
        Some(match name {
            "Div" | "Rem" => self.division(state, name == "Div", left, right, integer),
            "Shr" if right.degree() == 0 => applied(Operation::Divide, left, &power_of_two(right)?),
            "Shr" if is_natural(left) => self.at_most(state, Range::Natural, std::slice::from_ref(left)),
            "Shl" => {
                let product = left * &power_of_two(right)?;
                match product.as_integer() {
                    Some(value) => Term::constant(integer.wrap(&value)),
                    None if !integer.is_signed() && left.plus(-1).is_zero() => product,
                    // Bits may be lost, with no panic.
                    None if is_natural(left) => self.at_most(
                        state,
                        if integer.is_signed() { Range::Signed } else { Range::Natural },
                        &[product],
                    ),
                    None => return None,
                }
            }
            "BitAnd" if is_mask(right) => applied(Operation::Modulo, left, &right.plus(1)),
            "BitAnd" if is_natural(left) || is_natural(right) => {
                let limits = Vec::from_iter([left, right].into_iter().filter(|term| is_natural(term)).cloned());
                self.at_most(state, Range::Natural, &limits)
            }
            "BitOr" | "BitXor" if are_natural => self.at_most(state, Range::Natural, &[left + right]),
            _ => return None,
        })
    }

    /// Rust rounds toward zero, and terms toward minus infinity.
    fn division(&mut self, state: &State, is_quotient: bool, left: &Term, right: &Term, integer: Integer) -> Term {
        // The divisor is not 0, but a bound may be read where it is.
        let floored = |left: &Term| match is_quotient {
            true => applied(Operation::Divide, left, &right.maximum(&Term::constant(1))),
            false => applied(Operation::Modulo, left, right),
        };
        let is_positive = Formula::non_negative(&right.plus(-1));
        let (condition, otherwise) = match self.decide(state, &Formula::non_negative(left)) {
            _ if !integer.is_signed() => return floored(left),
            Some(true) if is_positive == Formula::True => return floored(left),
            _ if is_positive == Formula::True => (Formula::non_negative(left), -&floored(&-left)),
            _ => (Formula::all([Formula::non_negative(left), is_positive]), self.choose(state, Range::Signed)),
        };
        let term = Term::apply(Operation::IfElse(condition), vec![floored(left), otherwise]);
        if term.degree() == 0 { term } else { Term::variable(self.define(state, term, Range::Signed)) }
    }

    pub(super) fn integer_cast(&mut self, state: &mut State, (value, from): Typed, to: &Type) -> Value {
        let (Value::Number(term, own), Form::Number(range)) = (value, self.program.shape(to).form.clone()) else {
            return self.fresh(state, to, Layout::FOLDED);
        };
        // A `char` is as wide as this, and only a `u8` is cast to one.
        let [source, target] = [&from, to].map(|ty| ty.integer().unwrap_or(Integer { name: "u21", bits: 21 }));
        let is_natural = own != Range::Signed || self.decide(state, &Formula::non_negative(&term)) == Some(true);
        let is_wide = target.bits >= source.bits - u32::from(source.is_signed()) + u32::from(target.is_signed());
        let term = match term.as_integer() {
            Some(value) => Term::constant(target.wrap(&value)),
            None if own == Range::Flag => Term::variable(self.define(state, term, own)),
            None if target.holds_all_of(source) || is_natural && is_wide => term,
            None if is_natural => self.at_most(state, range, &[term]),
            None => {
                let (kept, any) = (
                    if is_wide { term.clone() } else { self.at_most(state, range, &[term.positive_part()]) },
                    self.choose(state, range),
                );
                Term::variable(self.define(
                    state,
                    Term::apply(Operation::IfElse(Formula::non_negative(&term)), vec![kept, any]),
                    range,
                ))
            }
        };
        Value::Number(term, range)
    }
}
