//! The integers with two infinities, and intervals of them.

use std::fmt;

use crate::arith::{Int, Operation};
use crate::base::limits::CONSTANT_BITS;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Side {
    Lower,
    Upper,
}

impl Side {
    pub const BOTH: [Side; 2] = [Side::Lower, Side::Upper];

    pub fn opposite(self) -> Side {
        Side::BOTH[1 - self as usize]
    }

    /// The one of two values that lies further out on this side.
    pub fn outer<T: Ord>(self, first: T, second: T) -> T {
        if self == Side::Lower { first.min(second) } else { first.max(second) }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Extended {
    Least,
    Finite(Int),
    Greatest,
}

impl Extended {
    pub fn infinite(side: Side) -> Extended {
        if side == Side::Lower { Extended::Least } else { Extended::Greatest }
    }

    pub fn finite(&self) -> Option<&Int> {
        if let Extended::Finite(value) = self { Some(value) } else { None }
    }

    /// Whether it is within the limit on the length of numbers.
    pub fn is_modest(&self) -> bool {
        self.finite().is_none_or(|value| value.bits() <= CONSTANT_BITS)
    }

    pub fn signum(&self) -> i64 {
        match self {
            Extended::Least => -1,
            Extended::Finite(value) => value.signum(),
            Extended::Greatest => 1,
        }
    }

    /// Only ends on one side of intervals that are not empty are added, so the two infinities never meet.
    pub fn plus(self, other: Extended) -> Extended {
        match (self, other) {
            (Extended::Finite(left), Extended::Finite(right)) => Extended::Finite(&left + &right),
            (Extended::Finite(_), infinite) | (infinite, _) => infinite,
        }
    }

    /// Zero times an infinity is zero, since an infinite end stands for integers.
    pub fn times(self, other: Extended) -> Extended {
        match (self.finite().zip(other.finite()), self.signum() * other.signum()) {
            (Some((left, right)), _) => Extended::Finite(left * right),
            (None, 0) => Extended::Finite(Int::ZERO),
            (None, sign) => Extended::infinite(if sign < 0 { Side::Lower } else { Side::Upper }),
        }
    }

    /// An operation, extended by its limits. A divisor is a constant other than 0, and a base is at least 1 unless the
    /// exponent is a positive constant. `None` for a power that is too large.
    pub fn apply(operation: &Operation, arguments: &[Extended]) -> Option<Extended> {
        if let Some(finite) = arguments.iter().map(|it| it.finite().cloned()).collect::<Option<Vec<Int>>>() {
            return operation.evaluate(&finite, CONSTANT_BITS).map(Extended::Finite);
        }
        let one = Extended::Finite(Int::ONE);
        Some(match (operation, arguments) {
            (Operation::Divide, [dividend, divisor]) => dividend.clone().times(divisor.clone()),
            (Operation::Log2, [Extended::Least]) => Extended::Finite(Int::ZERO),
            (Operation::Power, [base, exponent]) if *base == one || exponent.signum() <= 0 => one,
            (Operation::Power, [Extended::Least, Extended::Finite(exponent)])
                if exponent.floor_mod(&2.into()).is_one() =>
            {
                Extended::Least
            }
            _ => Extended::Greatest,
        })
    }
}

impl fmt::Display for Extended {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Extended::Least => formatter.write_str("-inf"),
            Extended::Finite(value) => value.fmt(formatter),
            Extended::Greatest => formatter.write_str("+inf"),
        }
    }
}

/// The lower end and the upper.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Interval(pub [Extended; 2]);

impl Interval {
    pub const ALL: Interval = Interval([Extended::Least, Extended::Greatest]);
    pub const EMPTY: Interval = Interval([Extended::Greatest, Extended::Least]);

    pub fn point(value: Int) -> Interval {
        Interval([Extended::Finite(value.clone()), Extended::Finite(value)])
    }

    pub fn as_point(&self) -> Option<&Int> {
        self.0[0].finite().filter(|_| self.0[0] == self.0[1])
    }

    pub fn is_empty(&self) -> bool {
        let [lower, upper] = &self.0;
        lower > upper || *lower == Extended::Greatest || *upper == Extended::Least
    }

    /// The number of integers within, if it is finite.
    pub fn count(&self) -> Option<Int> {
        Some((&(self.0[1].finite()? - self.0[0].finite()?) + &Int::ONE).max(Int::ZERO))
    }

    /// The least interval that holds both.
    pub fn hull(&self, other: &Interval) -> Interval {
        Interval(Side::BOTH.map(|side| side.outer(&self.0[side as usize], &other.0[side as usize]).clone()))
    }
}
