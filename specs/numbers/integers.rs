//! The methods of integers and characters of whose results something is known.

use super::operators::{add, divide, multiply, negate, remainder, subtract};
use super::{natural, signed, width};
use crate::model::*;

/// int::pow
fn raise<T>(base: T, exponent: u32) -> T {
    let base = signed(base);
    if !is_signed::<T>() || base >= 0 { view(power(natural(base), exponent)) } else { any() }
}

/// int::{abs, unsigned_abs}
fn magnitude<T, R>(number: T) -> R {
    let number = signed(number);
    view(larger(number, -number))
}

/// int::abs_diff
fn distance<T, R>(left: T, right: T) -> R {
    magnitude(signed(left) - signed(right))
}

/// int::signum
fn sign<T>(number: T) -> T {
    view(larger(-1, smaller(1, signed(number))))
}

/// int::is_positive
fn is_positive<T>(number: T) -> bool {
    signed(number) > 0
}

/// int::is_negative
fn is_negative<T>(number: T) -> bool {
    signed(number) < 0
}

/// int::rem_euclid
fn residue<T>(number: T, modulus: T) -> T {
    if is_signed::<T>() { view(up_to(magnitude::<T, usize>(modulus) - 1)) } else { remainder(number, modulus) }
}

/// int::div_euclid
fn divide_down<T: Copy>(number: T, divisor: T) -> T {
    if !is_signed::<T>() || signed(number) >= 0 { divide(number, divisor) } else { any() }
}

/// int::div_ceil
#[allow(clippy::manual_div_ceil)]
fn divide_up<T: Copy + Integer>(number: T, divisor: T) -> T {
    view((natural(number) + (natural(divisor) - 1)) / natural(divisor))
}

/// int::next_multiple_of
fn next_multiple<T>(number: T, factor: T) -> T {
    view(natural(number) + up_to(natural(factor) - 1))
}

/// int::is_multiple_of
fn is_multiple<T>(number: T, factor: T) -> bool {
    let (number, factor) = (natural(number), natural(factor));
    if factor > 0 { number % factor == 0 } else { number == 0 }
}

/// int::midpoint
fn midpoint<T>(left: T, right: T) -> T {
    divide(add::<T, T, T>(left, right), view::<u8, T>(2))
}

/// int::ilog2
fn logarithm<T>(number: T) -> u32 {
    let number = signed(number);
    assume(number > 0);
    view(log2(natural(number) + 1) - 1)
}

/// int::ilog10
fn decimal_logarithm<T>(number: T) -> u32 {
    view(up_to(natural(logarithm(number)) / 3))
}

/// int::ilog
fn logarithm_to<T>(number: T, _: T) -> u32 {
    view(up_to(natural(logarithm(number))))
}

/// int::checked_ilog2
fn checked_logarithm<T: Copy>(number: T) -> Option<u32> {
    if is_positive(number) { Some(logarithm(number)) } else { None }
}

/// int::checked_ilog10
fn checked_decimal_logarithm<T: Copy>(number: T) -> Option<u32> {
    if is_positive(number) { Some(decimal_logarithm(number)) } else { None }
}

/// int::isqrt
fn root<T>(number: T) -> T {
    let number = signed(number);
    assume(number >= 0);
    let root = up_to(natural(number));
    assume(root * root <= natural(number));
    view(root)
}

/// int::is_power_of_two
fn is_power<T>(number: T) -> bool {
    is_positive(number) & any::<bool>()
}

/// int::next_power_of_two
fn next_power<T>(number: T) -> T {
    let number = natural(number);
    let power = 1 + up_to(2 * number);
    assume(power >= number);
    view(power)
}

/// int::{count_ones, count_zeros, leading_zeros, leading_ones, trailing_zeros, trailing_ones}
fn count_bits<T>(_: T) -> u32 {
    view(up_to(natural(bits::<T>())))
}

// Where the exact operation panics, its path ends and `None` remains.
macro_rules! checked {
    ($($key:literal $name:ident $operation:ident($($operand:ident: $ty:ty),*);)*) => {$(
        #[doc = $key]
        fn $name<T: Integer>($($operand: $ty),*) -> Option<T> {
            if any() { Some($operation($($operand),*)) } else { None }
        }
    )*};
}

/// int::checked_sub
fn checked_subtract<T: Copy>(left: T, right: T) -> Option<T> {
    let fits = if is_signed::<T>() { any() } else { natural(left) >= natural(right) };
    if fits { Some(subtract(left, right)) } else { None }
}

checked! {
    "int::checked_add" checked_add add(left: T, right: T);
    "int::checked_mul" checked_multiply multiply(left: T, right: T);
    "int::checked_div" checked_divide divide(left: T, right: T);
    "int::checked_rem" checked_remainder remainder(left: T, right: T);
    "int::checked_rem_euclid" checked_residue residue(left: T, right: T);
    "int::checked_pow" checked_raise raise(base: T, exponent: u32);
    "int::checked_abs" checked_magnitude magnitude(number: T);
    "int::checked_next_power_of_two" checked_next_power next_power(number: T);
}

/// int::checked_neg
fn checked_negate<T: Signed>(number: T) -> Option<T> {
    if any() { Some(negate(number)) } else { None }
}

/// int::checked_add_signed
fn checked_offset<T, S>(number: T, offset: S) -> Option<T> {
    let sum = signed(number) + signed(offset);
    if (sum >= 0) & any::<bool>() { Some(view(sum)) } else { None }
}

/// int::saturating_add
fn saturating_add<T>(left: T, right: T) -> T {
    if is_signed::<T>() { any() } else { view(natural(left) + up_to(natural(right))) }
}

/// int::saturating_sub
fn saturating_subtract<T>(left: T, right: T) -> T {
    if is_signed::<T>() { any() } else { view(larger(0, signed(left) - signed(right))) }
}

/// int::saturating_mul
fn saturating_multiply<T>(left: T, right: T) -> T {
    if is_signed::<T>() { any() } else { view(up_to(natural(left) * natural(right))) }
}

/// int::saturating_pow
fn saturating_raise<T>(base: T, exponent: u32) -> T {
    if is_signed::<T>() { any() } else { view(up_to(power(natural(base), exponent))) }
}

/// int::wrapping_add
fn wrapping_add<T>(left: T, right: T) -> T {
    if is_signed::<T>() { any() } else { view(up_to(natural(left) + natural(right))) }
}

/// int::wrapping_sub
fn wrapping_subtract<T: Copy>(left: T, right: T) -> T {
    if !is_signed::<T>() && natural(left) >= natural(right) { subtract(left, right) } else { any() }
}

/// int::from_str_radix
fn read_digits<R>(text: &str, _: u32) -> R {
    cost(len(text));
    any()
}

/// char::to_digit
fn digit(_: char, radix: u32) -> Option<u32> {
    if any() { Some(view(up_to(natural(radix) - 1))) } else { None }
}

/// char::len_utf8
fn bytes_of(letter: char) -> usize {
    width(letter)
}

/// char::len_utf16
fn units_of(_: char) -> usize {
    1 + up_to(1)
}
