//! Unbounded integers that cost one machine operation while they fit in a word.

use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, Mul, Neg, Sub};
use std::str::FromStr;
use std::sync::Arc;

use dashu_base::{BitTest, Gcd, UnsignedAbs};
use dashu_int::IBig;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// An integer. `Big` never holds a value that fits in `Small`, so derived equality is right.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Int {
    Small(i64),
    Big(Arc<IBig>),
}

impl Int {
    pub const ZERO: Int = Int::Small(0);
    pub const ONE: Int = Int::Small(1);

    #[cold]
    fn through_big(&self, other: &Int, operation: impl FnOnce(IBig, IBig) -> IBig) -> Int {
        Int::from_big(operation(self.to_big(), other.to_big()))
    }

    fn from_big(value: IBig) -> Int {
        i64::try_from(&value).map_or_else(|_| Int::Big(Arc::new(value)), Int::Small)
    }

    fn to_big(&self) -> IBig {
        match self {
            Int::Small(value) => IBig::from(*value),
            Int::Big(value) => (**value).clone(),
        }
    }

    #[inline]
    pub fn to_i64(&self) -> Option<i64> {
        match self {
            Int::Small(value) => Some(*value),
            Int::Big(_) => None,
        }
    }

    /// The nearest float, for ranking and plotting only.
    pub fn to_f64(&self) -> f64 {
        match self {
            Int::Small(value) => *value as f64,
            Int::Big(value) => value.to_f64().value(),
        }
    }

    #[inline]
    pub fn signum(&self) -> i64 {
        match self {
            Int::Small(value) => value.signum(),
            Int::Big(value) if **value < IBig::ZERO => -1,
            Int::Big(_) => 1,
        }
    }

    #[inline]
    pub fn is_zero(&self) -> bool {
        matches!(self, Int::Small(0))
    }

    #[inline]
    pub fn is_one(&self) -> bool {
        matches!(self, Int::Small(1))
    }

    pub fn abs(&self) -> Int {
        if self.signum() < 0 { -self } else { self.clone() }
    }

    /// The quotient rounded toward minus infinity. The divisor is not zero.
    #[inline]
    pub fn floor_div(&self, divisor: &Int) -> Int {
        if let (Int::Small(a), Int::Small(b)) = (self, divisor)
            && *b > 0
        {
            return Int::Small(a.div_euclid(*b));
        }
        self.through_big(divisor, |a, b| {
            let (quotient, remainder) = (&a / &b, &a % &b);
            let rounded_up = remainder != IBig::ZERO && (remainder < IBig::ZERO) != (b < IBig::ZERO);
            if rounded_up { quotient - 1 } else { quotient }
        })
    }

    /// The remainder of [`Int::floor_div`], which has the divisor's sign.
    pub fn floor_mod(&self, divisor: &Int) -> Int {
        self - &(&self.floor_div(divisor) * divisor)
    }

    #[inline]
    pub fn gcd(&self, other: &Int) -> Int {
        if let (Int::Small(a), Int::Small(b)) = (self, other) {
            let (mut a, mut b) = (a.unsigned_abs(), b.unsigned_abs());
            while b > 1 {
                (a, b) = (b, a % b);
            }
            if let Ok(divisor) = i64::try_from(if b == 1 { 1 } else { a }) {
                return Int::Small(divisor);
            }
        }
        self.through_big(other, |a, b| a.gcd(b).into())
    }

    /// The greatest common divisor of some integers, or 1 if all are zero.
    #[inline]
    pub fn common_factor<'a>(values: impl IntoIterator<Item = &'a Int>) -> Int {
        let mut divisor = Int::ZERO;
        for value in values {
            divisor = divisor.gcd(value);
            if divisor.is_one() {
                break;
            }
        }
        if divisor.is_zero() { Int::ONE } else { divisor }
    }

    /// The least common multiple of two positive integers.
    pub fn lcm(&self, other: &Int) -> Int {
        &self.floor_div(&self.gcd(other)) * other
    }

    /// The language's `bits`: the length of `max(1, |self|)` in binary.
    pub fn bits(&self) -> usize {
        match self {
            Int::Small(value) => value.unsigned_abs().max(1).ilog2() as usize + 1,
            Int::Big(value) => (**value).clone().unsigned_abs().bit_len(),
        }
    }

    /// The language's `log2`: the ceiling of the logarithm of `max(1, self)`.
    pub fn log2(&self) -> usize {
        if *self <= Int::ONE { 0 } else { (self - &Int::ONE).bits() }
    }

    /// The language's `^`, or `None` if the result would have more than about `most_bits` bits.
    pub fn power(&self, exponent: &Int, most_bits: usize) -> Option<Int> {
        if exponent.signum() <= 0 {
            return Some(Int::ONE);
        }
        if self.bits() == 1 {
            let even = exponent.floor_mod(&Int::Small(2)).is_zero();
            return Some(if even { self.abs() } else { self.clone() });
        }
        let exponent = usize::try_from(exponent.to_i64()?).ok()?;
        ((self.bits() - 1).checked_mul(exponent)? <= most_bits).then(|| Int::from_big(self.to_big().pow(exponent)))
    }
}

macro_rules! checked_operator {
    ($operator:ident, $method:ident, $checked:ident) => {
        impl $operator for &Int {
            type Output = Int;
            #[inline]
            fn $method(self, other: &Int) -> Int {
                if let (Int::Small(a), Int::Small(b)) = (self, other)
                    && let Some(result) = a.$checked(*b)
                {
                    return Int::Small(result);
                }
                self.through_big(other, $operator::$method)
            }
        }
    };
}
checked_operator!(Add, add, checked_add);
checked_operator!(Sub, sub, checked_sub);
checked_operator!(Mul, mul, checked_mul);

impl Neg for &Int {
    type Output = Int;
    #[inline]
    fn neg(self) -> Int {
        &Int::ZERO - self
    }
}

impl Ord for Int {
    #[inline]
    fn cmp(&self, other: &Int) -> Ordering {
        match (self, other) {
            (Int::Small(a), Int::Small(b)) => a.cmp(b),
            _ => self.to_big().cmp(&other.to_big()),
        }
    }
}

impl PartialOrd for Int {
    fn partial_cmp(&self, other: &Int) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl From<i64> for Int {
    fn from(value: i64) -> Int {
        Int::Small(value)
    }
}

impl FromStr for Int {
    type Err = String;
    fn from_str(text: &str) -> Result<Int, String> {
        text.parse::<IBig>().map(Int::from_big).map_err(|_| format!("`{text}` is not an integer"))
    }
}

impl fmt::Display for Int {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Int::Small(value) => value.fmt(formatter),
            Int::Big(value) => value.fmt(formatter),
        }
    }
}

impl fmt::Debug for Int {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}

impl Serialize for Int {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if serializer.is_human_readable() {
            return serializer.collect_str(self);
        }
        self.to_i64().ok_or_else(|| self.to_string()).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Int {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Int, D::Error> {
        let stored = if deserializer.is_human_readable() {
            Err(String::deserialize(deserializer)?)
        } else {
            Result::<i64, String>::deserialize(deserializer)?
        };
        stored.map(Int::Small).or_else(|digits| digits.parse().map_err(serde::de::Error::custom))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_wide_arithmetic_at_the_edge_of_a_word() {
        let edges = [i64::MIN, i64::MIN + 1, -7, -2, -1, 0, 1, 2, 7, i64::MAX - 1, i64::MAX];
        for (a, b) in edges.iter().flat_map(|a| edges.map(|b| (*a, b))) {
            let (x, y, a, b) = (Int::from(a), Int::from(b), i128::from(a), i128::from(b));
            assert_eq!((&x + &y).to_string(), (a + b).to_string());
            assert_eq!((&x - &y).to_string(), (a - b).to_string());
            assert_eq!((&x * &y).to_string(), (a * b).to_string());
            if b != 0 {
                let floor = (a * b.signum()).div_euclid(b.abs());
                assert_eq!(x.floor_div(&y).to_string(), floor.to_string());
                assert_eq!(x.floor_mod(&y).to_string(), (a - floor * b).to_string());
                assert!(x.floor_mod(&x.gcd(&y)).is_zero() && y.floor_mod(&x.gcd(&y)).is_zero());
            }
        }
    }
}
