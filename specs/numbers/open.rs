//! What takes a fixed time and may give anything, and the errors that hold nothing of interest.

use std::fmt;

use crate::formatting::{Formatter, emit};
use crate::model::*;

/// int::{max_value, min_value}, Instant::now
fn nullary<R>() -> R {
    any()
}

/// int::{swap_bytes, reverse_bits, to_be, to_le, from_be, from_le, wrapping_neg, wrapping_abs, saturating_abs,
/// saturating_neg, overflowing_neg, cast_signed, cast_unsigned, to_be_bytes, to_le_bytes, to_ne_bytes, from_be_bytes,
/// from_le_bytes, from_ne_bytes}
/// int::{is_ascii, is_ascii_alphabetic, is_ascii_alphanumeric, is_ascii_control, is_ascii_digit, is_ascii_graphic,
/// is_ascii_hexdigit, is_ascii_lowercase, is_ascii_punctuation, is_ascii_uppercase, is_ascii_whitespace,
/// to_ascii_lowercase, to_ascii_uppercase}
/// char::{is_ascii, is_ascii_alphabetic, is_ascii_alphanumeric, is_ascii_control, is_ascii_digit, is_ascii_graphic,
/// is_ascii_hexdigit, is_ascii_lowercase, is_ascii_punctuation, is_ascii_uppercase, is_ascii_whitespace,
/// to_ascii_lowercase, to_ascii_uppercase, is_alphabetic, is_alphanumeric, is_control, is_lowercase, is_numeric,
/// is_uppercase, is_whitespace, from_u32}
/// float::{abs, signum, floor, ceil, round, round_ties_even, trunc, fract, recip, sqrt, cbrt, exp, exp2, exp_m1, ln,
/// ln_1p, log2, log10, sin, cos, tan, asin, acos, atan, sinh, cosh, tanh, asinh, acosh, atanh, sin_cos, to_degrees,
/// to_radians, is_nan, is_finite, is_infinite, is_normal, is_sign_positive, is_sign_negative, to_bits, from_bits,
/// to_be_bytes, to_le_bytes, to_ne_bytes, from_be_bytes, from_le_bytes, from_ne_bytes}
/// Duration::{from_secs, from_millis, from_micros, from_nanos, from_secs_f32, from_secs_f64, as_secs, as_millis,
/// as_micros, as_nanos, as_secs_f32, as_secs_f64, subsec_millis, subsec_micros, subsec_nanos, is_zero}
/// Instant::elapsed, ParseIntError::kind, Utf8Error::{valid_up_to, error_len}
fn unary<T, R>(_: T) -> R {
    any()
}

/// int::{rotate_left, rotate_right, wrapping_mul, wrapping_div, wrapping_rem, wrapping_pow, wrapping_shl, wrapping_shr,
/// wrapping_add_signed, saturating_add_signed, saturating_div, overflowing_add, overflowing_sub, overflowing_mul,
/// overflowing_pow, overflowing_shl, overflowing_shr, checked_shl, checked_shr, eq_ignore_ascii_case}
/// char::{is_digit, from_digit, eq_ignore_ascii_case}
/// float::{powi, powf, log, hypot, atan2, min, max, copysign, rem_euclid, div_euclid, midpoint}
/// Duration::{new, checked_add, checked_sub, checked_mul, checked_div, saturating_add, saturating_sub, saturating_mul,
/// mul_f32, mul_f64}
/// Instant::{duration_since, saturating_duration_since}
fn binary<A, B, R>(_: A, _: B) -> R {
    any()
}

/// float::{mul_add, clamp}
fn ternary<T>(_: T, _: T, _: T) -> T {
    any()
}

/// int::{make_ascii_lowercase, make_ascii_uppercase}, char::{make_ascii_lowercase, make_ascii_uppercase}
fn change<T>(value: &mut T) {
    overwrite(value, any());
}

// No message of theirs is longer.
const LONGEST_MESSAGE: usize = 100;

macro_rules! errors {
    ($($key:literal $name:ident)*) => {$(
        #[doc = $key]
        #[derive(Clone, Debug, PartialEq, Eq)]
        struct $name {
            _state: char,
        }

        impl fmt::Display for $name {
            fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
                emit(view::<_, &mut Formatter>(formatter), LONGEST_MESSAGE)
            }
        }
    )*};
}

errors!("num::ParseIntError" ParseIntError "num::ParseFloatError" ParseFloatError);
errors!("num::TryFromIntError" TryFromIntError "str::ParseBoolError" ParseBoolError "str::Utf8Error" Utf8Error);
errors!("char::ParseCharError" ParseCharError "char::CharTryFromError" CharTryFromError);
errors!("char::TryFromCharError" TryFromCharError);
errors!("cell::BorrowError" BorrowError "cell::BorrowMutError" BorrowMutError);

/// num::IntErrorKind
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum IntErrorKind {
    Empty,
    InvalidDigit,
    PosOverflow,
    NegOverflow,
    Zero,
}
