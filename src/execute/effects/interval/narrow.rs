//! Narrows intervals by a constraint, without losing a point that meets it.

use std::collections::BTreeMap;

use super::{Bound, Condition, Encloser, Side};
use crate::arith::{Atom, Formula, Operation, Term, Variable};

/// A constraint with more atoms than this is only tested, since narrowing is quadratic in it.
const MOST_WEIGHT: usize = 64;

/// Bounds that every solution keeps to.
type Limits = BTreeMap<(Variable, Side), Bound>;

fn tighten(limits: &mut Limits, end: (Variable, Side), bound: Bound) {
    let tightest = Bound::extreme(end.1.opposite(), limits.remove(&end).into_iter().chain([bound]));
    if tightest != Bound::Infinite(end.1) {
        limits.insert(end, tightest);
    }
}

impl Encloser {
    /// A condition that holds if some point of the intervals meets the formula.
    pub fn possibility(&mut self, formula: &Formula) -> Condition {
        match formula {
            Formula::True => Condition::TRUE,
            Formula::False => Condition::FALSE,
            Formula::And(parts) | Formula::Or(parts) => {
                Condition::connect(parts.iter().map(|part| self.possibility(part)), matches!(formula, Formula::And(_)))
            }
            Formula::NonNegative(term) | Formula::Zero(term) => {
                let falling: Term = term.summands().iter().filter(|(_, factor)| factor.signum() < 0).cloned().collect();
                let ([larger_lower, larger_upper], [smaller_lower, smaller_upper]) =
                    (self.ends(&(term - &falling)), self.ends(&-&falling));
                let converse =
                    matches!(formula, Formula::Zero(_)).then(|| Condition::at_most(larger_lower, smaller_upper));
                Condition::connect([Condition::at_most(smaller_lower, larger_upper)].into_iter().chain(converse), true)
            }
        }
    }

    /// Adds a `let` for each variable that the formula narrows.
    pub fn narrow(&mut self, formula: &Formula) {
        let mut limits = if formula.weight() <= MOST_WEIGHT { self.limits(formula) } else { Limits::new() };
        while let Some(&(variable, _)) = limits.keys().next() {
            let ends = Side::BOTH.map(|side| {
                Bound::extreme(
                    side.opposite(),
                    limits.remove(&(variable, side)).into_iter().chain([self.end(variable, side)]),
                )
            });
            self.bind(variable, ends);
        }
    }

    fn limits(&mut self, formula: &Formula) -> Limits {
        let mut limits = Limits::new();
        match formula {
            Formula::True | Formula::False => {}
            Formula::NonNegative(term) => self.limit(term, Side::Lower, Bound::constant(0), &mut limits),
            Formula::Zero(term) => {
                Side::BOTH.into_iter().for_each(|side| self.limit(term, side, Bound::constant(0), &mut limits))
            }
            Formula::And(parts) => {
                parts
                    .iter()
                    .flat_map(|part| self.limits(part))
                    .for_each(|(end, bound)| tighten(&mut limits, end, bound));
            }
            Formula::Or(parts) => {
                let cases: Vec<(Condition, Limits)> =
                    parts.iter().map(|part| (self.possibility(part), self.limits(part))).collect();
                for &(variable, side) in cases.iter().flat_map(|(_, found)| found.keys()) {
                    let of_case = |(possible, found): &(Condition, Limits)| {
                        let bound = found.get(&(variable, side)).cloned().unwrap_or_else(|| self.end(variable, side));
                        if *possible == Condition::TRUE {
                            bound
                        } else {
                            Bound::When(possible.clone().into(), bound.into(), side.opposite())
                        }
                    };
                    limits.entry((variable, side)).or_insert_with(|| Bound::extreme(side, cases.iter().map(of_case)));
                }
                limits.retain(|(_, side), bound| *bound != Bound::Infinite(*side));
            }
        }
        limits
    }

    /// Derives what follows if the term does not pass `bound` on this side.
    fn limit(&mut self, term: &Term, side: Side, bound: Bound, limits: &mut Limits) {
        for (monomial, coefficient) in term.summands() {
            let part = Term::monomial(monomial.clone());
            if self.is_exact(&part) {
                continue;
            }
            let [lower, upper] = self.ends(&term.plus_scaled(&-coefficient, &part));
            let rest = if side == Side::Upper { lower } else { upper };
            let room = Bound::sum([bound.clone(), rest.negated()]);
            let (side, room) = if coefficient.signum() > 0 { (side, room) } else { (side.opposite(), room.negated()) };
            let divisor = Term::constant(coefficient.abs());
            // A lower bound is rounded up.
            let rounding = Bound::Exact(if side == Side::Lower { divisor.plus(-1) } else { Term::zero() });
            let room = match room {
                Bound::Infinite(_) => continue,
                _ if coefficient.abs().is_one() => room,
                _ => Bound::apply(Operation::Divide, vec![Bound::sum([room, rounding]), Bound::Exact(divisor)]),
            };
            match monomial.atoms() {
                [atom] => self.limit_atom(atom, side, room, limits),
                // An integer is no further from 0 than its square.
                [first, second] if first == second && side == Side::Upper => {
                    self.limit_atom(first, Side::Lower, room.clone().negated(), limits);
                    self.limit_atom(first, Side::Upper, room, limits);
                }
                _ => {}
            }
        }
    }

    fn limit_atom(&mut self, atom: &Atom, side: Side, bound: Bound, limits: &mut Limits) {
        let applied = match atom {
            Atom::Variable(variable) => return tighten(limits, (*variable, side), bound),
            Atom::Apply(applied) => applied,
        };
        let arguments = &applied.arguments;
        let constant = |position: usize| arguments[position].as_integer().filter(|value| value.signum() > 0);
        let two_to = |exponent: Bound| Bound::apply(Operation::Power, vec![Bound::constant(2), exponent]);
        match (&applied.operation, side) {
            (Operation::Max, Side::Upper) | (Operation::Min, Side::Lower) => {
                arguments.iter().for_each(|argument| self.limit(argument, side, bound.clone(), limits));
            }
            (Operation::Bits, Side::Upper) => {
                let farthest = Bound::sum([two_to(bound), Bound::constant(-1)]);
                self.limit(&arguments[0], Side::Lower, farthest.clone().negated(), limits);
                self.limit(&arguments[0], Side::Upper, farthest, limits);
            }
            (Operation::Log2, Side::Upper) => self.limit(&arguments[0], side, two_to(bound), limits),
            (Operation::Divide, _) if let Some(divisor) = constant(1) => {
                let slack = if side == Side::Upper { arguments[1].plus(-1) } else { Term::zero() };
                self.limit(&arguments[0], side, Bound::sum([bound.scaled(&divisor), Bound::Exact(slack)]), limits);
            }
            (Operation::Power, Side::Upper) if constant(0).is_some_and(|base| !base.is_one()) => {
                self.limit(&arguments[1], side, Bound::apply(Operation::Log2, vec![bound]), limits);
            }
            _ => {}
        }
    }
}
