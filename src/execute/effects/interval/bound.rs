//! Expressions for the ends of intervals, simplified as they are built.

use super::{Extended, Interval, Side};
use crate::arith::{Int, Operation, Term, Variable};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Bound {
    /// One end of a variable that stands for an interval.
    End(Variable, Side),
    Product(Vec<Bound>),
    Apply(Operation, Vec<Bound>),
    /// The least or the greatest.
    Extreme(Side, Vec<Bound>),
    Sum(Vec<Bound>),
    /// The bound where the condition holds, and this side's infinity elsewhere.
    When(Box<Condition>, Box<Bound>, Side),
    /// A term over the variables that stand for integers.
    Exact(Term),
    Infinite(Side),
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Condition {
    AtMost(Bound, Bound),
    All(Vec<Condition>),
    Any(Vec<Condition>),
}

/// Gives a variable an interval. What follows has no outcome if that is empty.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Let {
    pub variable: Variable,
    pub ends: [Bound; 2],
}

impl Bound {
    pub fn constant(value: i64) -> Bound {
        Bound::Exact(Term::constant(value))
    }

    pub fn as_integer(&self) -> Option<Int> {
        if let Bound::Exact(term) = self { term.as_integer() } else { None }
    }

    /// Of ends on one side.
    pub fn sum(parts: impl IntoIterator<Item = Bound>) -> Bound {
        let (mut exact, mut others) = (Term::zero(), Vec::new());
        let mut pending: Vec<Bound> = parts.into_iter().collect();
        while let Some(part) = pending.pop() {
            match part {
                Bound::Infinite(_) => return part,
                Bound::Exact(term) => exact = if exact.is_zero() { term } else { &exact + &term },
                Bound::Sum(inner) => pending.extend(inner),
                other => others.push(other),
            }
        }
        others.sort();
        if others.is_empty() || !exact.is_zero() {
            others.push(Bound::Exact(exact));
        }
        if others.len() == 1 { others.remove(0) } else { Bound::Sum(others) }
    }

    pub fn scaled(self, factor: &Int) -> Bound {
        let turned = |side: Side| if factor.signum() < 0 { side.opposite() } else { side };
        let each = |parts: Vec<Bound>| parts.into_iter().map(|part| part.scaled(factor));
        match self {
            _ if factor.is_one() => self,
            _ if factor.is_zero() => Bound::constant(0),
            Bound::Infinite(side) => Bound::Infinite(turned(side)),
            Bound::Exact(term) => Bound::Exact(term.scaled(&factor.clone().into())),
            Bound::Sum(parts) => Bound::sum(each(parts)),
            Bound::Extreme(side, parts) if factor.abs().is_one() => Bound::extreme(turned(side), each(parts)),
            Bound::Product(mut parts) if let Some(known) = parts[0].as_integer() => {
                parts.remove(0);
                (if parts.len() == 1 { parts.remove(0) } else { Bound::Product(parts) }).scaled(&(&known * factor))
            }
            other => Bound::Product(vec![Bound::Exact(Term::constant(factor.clone())), other]),
        }
    }

    pub fn negated(self) -> Bound {
        self.scaled(&Int::from(-1))
    }

    pub fn times(self, other: Bound) -> Bound {
        match (self, other) {
            (Bound::Exact(left), Bound::Exact(right)) => Bound::Exact(&left * &right),
            (constant, other) | (other, constant) if let Some(factor) = constant.as_integer() => other.scaled(&factor),
            (Bound::Infinite(left), Bound::Infinite(right)) => Bound::Infinite(Side::BOTH[usize::from(left == right)]),
            (left, right) => Bound::Product(vec![left, right]),
        }
    }

    pub fn extreme(side: Side, parts: impl IntoIterator<Item = Bound>) -> Bound {
        let (mut exact, mut others) = (Vec::new(), Vec::new());
        let mut pending: Vec<Bound> = parts.into_iter().collect();
        while let Some(part) = pending.pop() {
            match part {
                Bound::Infinite(which) if which == side => return part,
                Bound::Infinite(_) => {}
                Bound::Exact(term) => exact.push(term),
                Bound::Extreme(which, inner) if which == side => pending.extend(inner),
                other => others.push(other),
            }
        }
        others.sort();
        others.dedup();
        let operation = if side == Side::Lower { Operation::Min } else { Operation::Max };
        others
            .extend(if exact.len() > 1 { Some(Term::apply(operation, exact)) } else { exact.pop() }.map(Bound::Exact));
        match others.len() {
            0 => Bound::Infinite(side.opposite()),
            1 => others.remove(0),
            _ => Bound::Extreme(side, others),
        }
    }

    /// The outer of two ends on this side, with the summands that they share written once.
    pub fn joined(self, other: Bound, side: Side) -> Bound {
        let summands = |bound: Bound| {
            let mut parts = if let Bound::Sum(parts) = bound { parts } else { vec![bound] };
            let exact = parts.pop_if(|last| matches!(last, Bound::Exact(_)));
            (parts, if let Some(Bound::Exact(term)) = exact { term } else { Term::zero() })
        };
        let ((mut left, left_exact), (mut right, right_exact)) = (summands(self), summands(other));
        let mut take =
            |part: &mut Bound| right.iter().position(|other| other == part).map(|at| right.remove(at)).is_some();
        let shared: Vec<Bound> = left.extract_if(.., &mut take).collect();
        let common: Term =
            left_exact.summands().iter().filter(|it| right_exact.summands().contains(it)).cloned().collect();
        let rest =
            |parts: Vec<Bound>, exact: Term| Bound::sum(parts.into_iter().chain([Bound::Exact(&exact - &common)]));
        let differing = Bound::extreme(side, [rest(left, left_exact), rest(right, right_exact)]);
        Bound::sum(shared.into_iter().chain([differing, Bound::Exact(common)]))
    }

    /// An operation that [`Extended::apply`] takes.
    pub fn apply(operation: Operation, arguments: Vec<Bound>) -> Bound {
        let term = |argument: &Bound| if let Bound::Exact(term) = argument { Some(term.clone()) } else { None };
        if let Some(terms) = arguments.iter().map(term).collect() {
            return Bound::Exact(Term::apply(operation, terms));
        }
        let is_known = |argument: &Bound| matches!(argument, Bound::Infinite(_)) || argument.as_integer().is_some();
        let is_constant = arguments.iter().all(is_known);
        let applied = Bound::Apply(operation, arguments);
        match is_constant.then(|| applied.evaluate(&[])).flatten() {
            Some(Extended::Finite(value)) => Bound::Exact(Term::constant(value)),
            Some(infinite) => Bound::Infinite(Side::BOTH[usize::from(infinite.signum() > 0)]),
            None => applied,
        }
    }

    /// Whether it reads an end of the variable, outside any condition.
    pub fn reads(&self, variable: Variable) -> bool {
        match self {
            Bound::End(read, _) => *read == variable,
            Bound::Product(parts) | Bound::Apply(_, parts) | Bound::Extreme(_, parts) | Bound::Sum(parts) => {
                parts.iter().any(|part| part.reads(variable))
            }
            Bound::When(_, inner, _) => inner.reads(variable),
            Bound::Exact(_) | Bound::Infinite(_) => false,
        }
    }

    /// The number of nodes.
    pub fn weight(&self) -> usize {
        match self {
            Bound::Product(parts) | Bound::Apply(_, parts) | Bound::Extreme(_, parts) | Bound::Sum(parts) => {
                1 + parts.iter().map(Bound::weight).sum::<usize>()
            }
            Bound::When(_, inner, _) => 4 + inner.weight(),
            Bound::Exact(term) => term.weight().max(1),
            Bound::End(..) | Bound::Infinite(_) => 1,
        }
    }

    /// The value, where no interval is empty and the variables of exact terms are points. `None` if it is too large.
    pub fn evaluate(&self, intervals: &[Interval]) -> Option<Extended> {
        let fold = |parts: &[Bound], combine: &dyn Fn(Extended, Extended) -> Extended| {
            let mut values = parts.iter().map(|part| part.evaluate(intervals));
            let first = values.next()??;
            values.try_fold(first, |value, next| Some(combine(value, next?)))
        };
        match self {
            Bound::End(variable, side) => Some(intervals[*variable as usize].0[*side as usize].clone()),
            Bound::Product(parts) => fold(parts, &Extended::times),
            Bound::Apply(operation, parts) => Extended::apply(
                operation,
                &parts.iter().map(|part| part.evaluate(intervals)).collect::<Option<Vec<_>>>()?,
            ),
            Bound::Extreme(side, parts) => fold(parts, &|first, second| side.outer(first, second)),
            Bound::Sum(parts) => fold(parts, &Extended::plus),
            Bound::When(condition, inner, _) if condition.evaluate(intervals)? => inner.evaluate(intervals),
            Bound::When(_, _, side) | Bound::Infinite(side) => Some(Extended::infinite(*side)),
            Bound::Exact(term) => {
                let value = term.evaluate(&|variable| intervals[variable as usize].as_point().cloned())?;
                Some(Extended::Finite(value.floor()))
            }
        }
    }
}

impl Condition {
    pub const TRUE: Condition = Condition::All(Vec::new());
    pub const FALSE: Condition = Condition::Any(Vec::new());

    /// Compares a lower end with an upper end.
    pub fn at_most(lower: Bound, upper: Bound) -> Condition {
        match lower.as_integer().zip(upper.as_integer()) {
            Some((lower, upper)) if lower > upper => Condition::FALSE,
            None if lower != Bound::Infinite(Side::Lower) && upper != Bound::Infinite(Side::Upper) => {
                Condition::AtMost(lower, upper)
            }
            _ => Condition::TRUE,
        }
    }

    pub fn connect(parts: impl IntoIterator<Item = Condition>, conjoin: bool) -> Condition {
        let [neutral, decisive] =
            if conjoin { [Condition::TRUE, Condition::FALSE] } else { [Condition::FALSE, Condition::TRUE] };
        let mut parts: Vec<Condition> = parts.into_iter().filter(|part| *part != neutral).collect();
        match parts.len() {
            _ if parts.contains(&decisive) => decisive,
            1 => parts.remove(0),
            _ if conjoin => Condition::All(parts),
            _ => Condition::Any(parts),
        }
    }

    pub fn evaluate(&self, intervals: &[Interval]) -> Option<bool> {
        match self {
            Condition::AtMost(smaller, larger) => Some(smaller.evaluate(intervals)? <= larger.evaluate(intervals)?),
            Condition::All(parts) => parts.iter().try_fold(true, |all, part| Some(all && part.evaluate(intervals)?)),
            Condition::Any(parts) => parts.iter().try_fold(false, |any, part| Some(any || part.evaluate(intervals)?)),
        }
    }
}
