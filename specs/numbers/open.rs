//! What takes a fixed time and may give anything, and the errors that hold nothing of interest.

use std::fmt;

use crate::formatting::{Formatter, emit};
use crate::model::*;

/// int::{max_value, min_value}, Instant::now, SystemTime::now, Error::last_os_error, TypeId::of, any::type_name,
/// hint::spin_loop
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
/// is_uppercase, is_whitespace, from_u32, from_u32_unchecked}
/// float::{abs, signum, floor, ceil, round, round_ties_even, trunc, fract, recip, sqrt, cbrt, exp, exp2, exp_m1, ln,
/// ln_1p, log2, log10, sin, cos, tan, asin, acos, atan, sinh, cosh, tanh, asinh, acosh, atanh, sin_cos, to_degrees,
/// to_radians, is_nan, is_finite, is_infinite, is_normal, is_sign_positive, is_sign_negative, to_bits, from_bits,
/// to_be_bytes, to_le_bytes, to_ne_bytes, from_be_bytes, from_le_bytes, from_ne_bytes}
/// int::{overflowing_abs, checked_isqrt}, NonZero::count_ones, float::{classify, is_subnormal, next_up, next_down}
/// Duration::{from_secs, from_millis, from_micros, from_nanos, from_secs_f32, from_secs_f64, as_secs, as_millis,
/// as_micros, as_nanos, as_secs_f32, as_secs_f64, subsec_millis, subsec_micros, subsec_nanos, is_zero}
/// Instant::elapsed, ParseIntError::kind, Utf8Error::{valid_up_to, error_len}, SystemTime::elapsed,
/// SystemTimeError::duration, Error::from_raw_os_error, path::is_separator, Arguments::as_str, atomic::fence
/// Metadata::{len, is_dir, is_file, is_symlink, file_type, modified, accessed, created}
/// FileType::{is_dir, is_file, is_symlink}
/// Ipv4Addr::{octets, to_bits, from_bits, is_unspecified, is_loopback, is_private, is_link_local, is_multicast,
/// is_broadcast, to_ipv6_mapped}
/// Ipv6Addr::{octets, segments, to_bits, from_bits, is_unspecified, is_loopback, is_multicast, to_ipv4, to_ipv4_mapped}
fn unary<T, R>(_: T) -> R {
    any()
}

/// int::{rotate_left, rotate_right, wrapping_mul, wrapping_div, wrapping_rem, wrapping_pow, wrapping_shl, wrapping_shr,
/// wrapping_add_signed, saturating_add_signed, saturating_div, overflowing_add, overflowing_sub, overflowing_mul,
/// overflowing_pow, overflowing_shl, overflowing_shr, checked_shl, checked_shr, eq_ignore_ascii_case}
/// int::{checked_div_euclid, checked_next_multiple_of, checked_ilog, checked_add_unsigned, checked_sub_unsigned,
/// wrapping_div_euclid, wrapping_rem_euclid, wrapping_add_unsigned, wrapping_sub_unsigned, saturating_add_unsigned,
/// saturating_sub_unsigned, overflowing_div, overflowing_rem, overflowing_add_signed, unbounded_shl, unbounded_shr}
/// char::{is_digit, from_digit, eq_ignore_ascii_case}
/// float::{powi, powf, log, hypot, atan2, min, max, copysign, rem_euclid, div_euclid, midpoint}
/// Duration::{new, checked_add, checked_sub, checked_mul, checked_div, saturating_add, saturating_sub, saturating_mul,
/// mul_f32, mul_f64, div_f32, div_f64, abs_diff}
/// Instant::{duration_since, saturating_duration_since, checked_duration_since, checked_add, checked_sub}
/// SystemTime::{duration_since, checked_add, checked_sub}
fn binary<A, B, R>(left: A, right: B) -> R {
    // The type of a constant such as `UNIX_EPOCH` is not known, so its drop would be refused.
    forget((left, right));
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
errors!("time::SystemTimeError" SystemTimeError "path::StripPrefixError" StripPrefixError);
errors!("collections::TryReserveError" TryReserveError "alloc::LayoutError" LayoutError);
errors!("string::FromUtf16Error" FromUtf16Error "net::AddrParseError" AddrParseError);

/// any::TypeId
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct TypeId {
    _state: char,
}

/// num::IntErrorKind
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum IntErrorKind {
    Empty,
    InvalidDigit,
    PosOverflow,
    NegOverflow,
    Zero,
}

/// num::FpCategory
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum FpCategory {
    Nan,
    Infinite,
    Zero,
    Subnormal,
    Normal,
}
