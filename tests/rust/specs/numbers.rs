//! Integers, floats, characters, time, and conversions between numbers.

use std::num::{IntErrorKind, NonZeroUsize, Wrapping};
use std::time::{Duration, Instant};

fn tick(_: usize) {}

// It costs nothing if the specs and the real library both keep to the limit.
fn at_most(value: usize, limit: usize) {
    tick(value.saturating_sub(limit));
}

// There is a bound only if the specs imply each claim, and it holds only if the real library bears it out.
macro_rules! claim {
    ($($holds:expr),*) => { $(if !$holds { loop { tick(1) } })* };
}

// The specs must leave this open.
fn doubt(holds: bool) {
    if !holds {
        tick(1);
    }
}

// bounded
pub fn operators(a: usize, b: usize) {
    claim!(&a + &b == a + b, &a * b == a * b, (a + b) - &b == a);
    claim!(&a / 3 == a / 3, &a % 3 == a % 3, &a >> 2 == a / 4);
    at_most(&a & b, a);
    at_most(&a | b, a + b);
    at_most(&a ^ b, a + b);
    at_most(&a << 2, 4 * a);
}

// bound: 0
pub fn signed_operators(a: i32, b: i32, flag: bool) {
    claim!(&a + &b == a + b, &a - b == a - b, -&a == -a, &-7 / 2 == -3, &-7 % 2 == -1, &-7 >> 1 == -4);
    claim!(!&false);
    let _ = (!&a, &flag & flag, &flag | flag, &flag ^ flag);
}

// bounded
pub fn lost_bits(a: u8) {
    tick((&a << 4) as usize);
}

// bounded
pub fn lost_bits_from_below(a: u8) {
    tick(16 * a as usize - (&a << 4) as usize);
}

// bound: 0
pub fn assignments(a: usize, b: usize, mut flag: bool) {
    let mut c = a;
    c += &b;
    c *= &6;
    c -= &b;
    c /= &1;
    claim!(c == 6 * a + 5 * b);
    c %= &7;
    c &= &a;
    c |= &1;
    c ^= &1;
    c <<= &2;
    c >>= &1;
    at_most(c, 16);
    flag &= &true;
    flag |= &false;
    flag ^= &true;
}

// bounded
pub fn magnitudes(a: i32, b: i32) {
    claim!((-5i32).unsigned_abs() == 5, 3u8.abs_diff(8) == 5);
    tick((a.abs() - a.max(-a)) as usize);
    tick((a.max(-a) - a.abs()).max(0) as usize);
    claim!((-4i32).signum() == -1, a.is_positive() == (a > 0), a.is_negative() == (a < 0));
    tick((a.signum() - 1).max(0) as usize);
}

// bounded
pub fn distance(a: i32, b: i32) {
    tick(a.abs_diff(b) as usize);
}

// bound: 0
pub fn divisions(a: usize, b: i32) {
    claim!(a.rem_euclid(5) == a % 5, b.rem_euclid(-5) >= 0, a.div_euclid(5) == a / 5);
    at_most(b.rem_euclid(-5) as usize, 4);
    claim!(a.div_ceil(4) == (a + 3) / 4, a.next_multiple_of(4) >= a);
    at_most(a.next_multiple_of(4), a + 3);
    claim!(12u8.is_multiple_of(4), !13u8.is_multiple_of(4), 0u8.is_multiple_of(0), !1u8.is_multiple_of(0));
    claim!(3u8.midpoint(8) == 5, (-7i32).midpoint(0) == -3);
}

// bound: 0
pub fn powers() {
    claim!(3u32.pow(4) == 81, 0u32.pow(0) == 1, 2i32.pow(3) == 8);
    claim!(1u32.ilog2() == 0, 7u32.ilog2() == 2, 8i32.ilog2() == 3, !0u8.is_power_of_two());
    claim!(0u8.checked_ilog2().is_none(), 9u8.checked_ilog2() == Some(3), 0u8.checked_ilog10().is_none());
}

// bounded
pub fn square(a: usize) {
    tick(a.pow(2));
}

// bounded
pub fn exponential(a: u8) {
    tick(2usize.pow(a as u32));
}

// growth: O(log2(a))
pub fn logarithm(a: usize) {
    tick(a.ilog2() as usize);
}

// bounded
pub fn decimal_logarithm(a: usize) {
    tick(a.ilog10() as usize);
}

// bounded
pub fn other_logarithm(a: usize, base: usize) {
    tick(a.ilog(base) as usize);
}

// bounded
pub fn root(a: usize) {
    tick(a.isqrt());
}

// bound: 0
pub fn next_power(a: usize) {
    let power = a.next_power_of_two();
    claim!(power >= a, power >= 1);
    at_most(power, 2 * a + 1);
}

// bound: 0
pub fn counted_bits(a: u8) {
    at_most(a.count_ones() as usize, 8);
    at_most(a.count_zeros() as usize, 8);
    at_most(a.leading_zeros() as usize, 8);
    at_most(a.leading_ones() as usize, 8);
    at_most(a.trailing_zeros() as usize, 8);
    at_most(a.trailing_ones() as usize, 8);
}

// bound: 0
pub fn checked(a: u8, b: u8, c: i8) {
    claim!(a.checked_add(b).is_none_or(|it| it - b == a), a.checked_mul(2).is_none_or(|it| it - a == a));
    claim!(a.checked_sub(b).is_some() == (a >= b), c.checked_sub(1).is_none_or(|it| it + 1 == c));
    claim!(a.checked_div(0).is_none(), a.checked_rem(0).is_none(), c.checked_rem_euclid(0).is_none());
    claim!(2u8.checked_pow(3).is_none_or(|it| it == 8), a.checked_next_power_of_two().is_none_or(|it| it >= a));
    claim!((-3i8).checked_abs().is_none_or(|it| it == 3), c.checked_neg().is_none_or(|it| it + c == 0));
    claim!(a.checked_add_signed(-1).is_none_or(|it| it + 1 == a));
}

// bound: 1
pub fn overflow(a: u8, b: u8) {
    doubt(a.checked_add(b).is_some());
}

// bounded
pub fn saturating(a: u8, b: u8) {
    let (wide_a, wide_b) = (a as usize, b as usize);
    claim!(a.saturating_add(b) >= a);
    at_most(a.saturating_add(b) as usize, wide_a + wide_b);
    at_most(wide_a, wide_b + a.saturating_sub(b) as usize);
    at_most(a.saturating_mul(3) as usize, 3 * wide_a);
    at_most(3u8.saturating_pow(6) as usize, 729);
    claim!((a < b || a.wrapping_sub(b) == a - b));
    at_most(a.wrapping_add(b) as usize, wide_a + wide_b);
}

// bound: 2
pub fn wrapped(a: u8, b: u8) {
    doubt(a.wrapping_add(b) >= a);
    doubt(a.wrapping_sub(b) <= a);
}

// bound: 0
pub fn letters(letter: char) {
    claim!('a'.len_utf8() == 1);
    at_most(letter.to_digit(16).unwrap_or(0) as usize, 15);
    at_most(1, letter.len_utf8());
    at_most(letter.len_utf8(), 4);
    at_most(letter.len_utf16(), 2);
}

// bound: 0
pub fn open_integers(a: i32, b: u32) {
    let _ = (a.swap_bytes(), a.reverse_bits(), a.to_be());
    let _ = (a.to_le(), a.wrapping_neg(), a.wrapping_abs());
    let _ = (a.saturating_abs(), a.saturating_neg(), a.overflowing_neg());
    let _ = a.cast_unsigned();
    let _ = (i32::max_value(), i32::min_value(), i32::from_be(a), i32::from_le(a), b.cast_signed());
    let _ = (i32::from_be_bytes(a.to_be_bytes()), i32::from_le_bytes(a.to_le_bytes()));
    claim!(i32::from_ne_bytes(a.to_ne_bytes()).to_be_bytes().len() == 4);
    let _ = (b.rotate_left(3), b.rotate_right(3), b.wrapping_mul(3));
    let _ = (b.wrapping_div(3), b.wrapping_rem(3), b.wrapping_pow(3));
    let _ = (b.wrapping_shl(3), b.wrapping_shr(3), b.saturating_div(3));
    let _ = (b.overflowing_add(3), b.overflowing_sub(3), b.overflowing_mul(3));
    let _ = (b.overflowing_pow(3), b.overflowing_shl(3), b.overflowing_shr(3));
    let _ = (b.checked_shl(3), b.checked_shr(3));
    let _ = (b.wrapping_add_signed(a), b.saturating_add_signed(a));
}

// bound: 0
pub fn open_letters(mut byte: u8, mut letter: char) {
    let _ = (byte.is_ascii(), byte.is_ascii_alphabetic(), byte.is_ascii_alphanumeric());
    let _ = (byte.is_ascii_control(), byte.is_ascii_digit(), byte.is_ascii_graphic());
    let _ = (byte.is_ascii_hexdigit(), byte.is_ascii_lowercase(), byte.is_ascii_punctuation());
    let _ = (byte.is_ascii_uppercase(), byte.is_ascii_whitespace(), byte.to_ascii_lowercase());
    let _ = byte.to_ascii_uppercase();
    let _ = (letter.is_ascii(), letter.is_ascii_alphabetic(), letter.is_ascii_alphanumeric());
    let _ = (letter.is_ascii_control(), letter.is_ascii_digit(), letter.is_ascii_graphic());
    let _ = (letter.is_ascii_hexdigit(), letter.is_ascii_lowercase(), letter.is_ascii_punctuation());
    let _ = (letter.is_ascii_uppercase(), letter.is_ascii_whitespace(), letter.to_ascii_lowercase());
    let _ = (letter.to_ascii_uppercase(), letter.is_alphabetic(), letter.is_alphanumeric());
    let _ = (letter.is_control(), letter.is_lowercase(), letter.is_numeric());
    let _ = (letter.is_uppercase(), letter.is_whitespace());
    let _ = (char::from_u32(7), char::from_digit(7, 10), letter.is_digit(10));
    let _ = (byte.eq_ignore_ascii_case(&7), letter.eq_ignore_ascii_case(&'a'));
    byte.make_ascii_lowercase();
    byte.make_ascii_uppercase();
    letter.make_ascii_lowercase();
    letter.make_ascii_uppercase();
}

// bound: 1
pub fn changed_case() {
    let mut byte = b'A';
    byte.make_ascii_lowercase();
    doubt(byte == b'A');
}

// bound: 0
pub fn floats(mut x: f64, y: f64) {
    let _ = (x.abs(), x.signum(), x.floor());
    let _ = (x.ceil(), x.round(), x.round_ties_even());
    let _ = (x.trunc(), x.fract(), x.recip());
    let _ = (x.sqrt(), x.cbrt(), x.exp());
    let _ = (x.exp2(), x.exp_m1(), x.ln());
    let _ = (x.ln_1p(), x.log2(), x.log10());
    let _ = (x.sin(), x.cos(), x.tan());
    let _ = (x.asin(), x.acos(), x.atan());
    let _ = (x.sinh(), x.cosh(), x.tanh());
    let _ = (x.asinh(), x.acosh(), x.atanh());
    let _ = (x.sin_cos(), x.to_degrees(), x.to_radians());
    let _ = (x.is_nan(), x.is_finite(), x.is_infinite());
    let _ = (x.is_normal(), x.is_sign_positive(), x.is_sign_negative());
    let _ = (x.powf(y), x.log(y), x.hypot(y));
    let _ = (x.atan2(y), x.min(y), x.max(y));
    let _ = (x.copysign(y), x.rem_euclid(y), x.div_euclid(y));
    let _ = x.midpoint(y);
    let _ =
        (x.powi(2), x.mul_add(y, y), x.clamp(0.0, 1.0), f64::from_bits(x.to_bits()), f64::from(1u8), f64::default());
    let _ =
        (f64::from_be_bytes(x.to_be_bytes()), f64::from_le_bytes(x.to_le_bytes()), f64::from_ne_bytes(x.to_ne_bytes()));
    let _ = (&x + y, &x - y, &x * y, &x / y, &x % y, -&x);
    x += &y;
    x -= &y;
    x *= &y;
    x /= &y;
    x %= &y;
}

// bound: 1
pub fn wrapping(mut a: Wrapping<u8>, b: Wrapping<u8>) {
    doubt((a + b).0 >= a.0);
    let _ = (a - b, a * b, a / Wrapping(2), a % Wrapping(2), a & b, a | b, a ^ b, a << 1, a >> 1, -a, !a);
    a += b;
    a -= b;
    a *= b;
    a /= 2;
    a %= 7;
    a &= b;
    a |= b;
    a ^= b;
    a <<= 1;
    a >>= 1;
}

// bound: 0
pub fn non_zero(a: usize) {
    claim!(NonZeroUsize::new(a + 1).unwrap().get() == a + 1, NonZeroUsize::new(0).map_or(1, usize::from) == 1);
}

// bound: 0
pub fn time(a: u32) {
    let mut span =
        Duration::new(1, a) + Duration::from_secs(1) * 2 - Duration::from_millis(1) / 2 + Duration::default();
    span += Duration::from_micros(1);
    span -= Duration::from_nanos(1);
    span *= 2;
    span /= 2;
    let _ = (Duration::from_secs_f32(1.0), Duration::from_secs_f64(1.0), span.mul_f32(1.0), span.mul_f64(1.0));
    let _ = (span.as_secs(), span.as_millis(), span.as_micros());
    let _ = (span.as_nanos(), span.as_secs_f32(), span.as_secs_f64());
    let _ = (span.subsec_millis(), span.subsec_micros(), span.subsec_nanos());
    let _ = span.is_zero();
    let _ = (span.checked_add(span), span.checked_sub(span), span.saturating_add(span));
    let _ = span.saturating_sub(span);
    let _ = (span.checked_mul(a), span.checked_div(a), span.saturating_mul(a));
    let start = Instant::now();
    let _ =
        (start.elapsed(), start.duration_since(start), start.saturating_duration_since(start), start + span - start);
}

// bound: 0
pub fn converted(a: u8, b: i32, flag: bool) {
    claim!(usize::from(a) == a as usize, u32::from(char::from(a)) == a as u32);
    at_most(usize::from(flag), 1);
    let wide: i64 = b.into();
    let narrow: Result<u8, _> = b.try_into();
    claim!(wide == b as i64, narrow.ok().is_none_or(|it| it as i32 == b), usize::try_from(a).is_ok());
    claim!(u8::try_from(-1).is_err(), i32::from(b) == b);
    let _ = char::try_from(7u32);
}

// bound: 1
pub fn too_large(a: u32) {
    doubt(u8::try_from(a).is_ok());
}

// bound: 1
pub fn read(text: &str) {
    doubt(u8::from_str_radix(text, 16).is_err_and(|error| *error.kind() == IntErrorKind::Empty));
}

// bounded
pub fn by_non_zero(n: u8, divisor: u8, text: &str) {
    if let Ok(divisor) = std::num::NonZero::<u8>::try_from(divisor) {
        tick(usize::from(n / divisor) + usize::from(n % divisor) + divisor.ilog2() as usize);
    }
    let _ = (text.parse::<std::num::NonZeroU8>(), 2 * std::time::Duration::from_secs(1));
}

// bound: 1
pub fn classified() {
    if let std::num::FpCategory::Zero = 0.0_f64.classify() {
        tick(1);
    }
}
