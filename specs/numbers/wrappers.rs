//! `Wrapping`, `NonZero`, `Duration` and `Instant`.

use std::fmt;

use super::operators::{divide, remainder};
use super::{natural, signed};
use crate::model::*;

/// num::Wrapping
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Wrapping<T>(T);

/// num::NonZero
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct NonZero<T> {
    inner: T,
}

/// time::Duration
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Duration {
    _state: char,
}

/// time::Instant
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Instant {
    _state: char,
}

macro_rules! aliases {
    ($($key:literal $name:ident $integer:ty),*) => { $(#[doc = $key] type $name = NonZero<$integer>;)* };
}

aliases!("num::NonZeroU8" NonZeroU8 u8, "num::NonZeroU16" NonZeroU16 u16, "num::NonZeroU32" NonZeroU32 u32);
aliases!("num::NonZeroU64" NonZeroU64 u64, "num::NonZeroUsize" NonZeroUsize usize);
aliases!("num::NonZeroI32" NonZeroI32 i32, "num::NonZeroI64" NonZeroI64 i64);

/// NonZero::new
fn non_zero<T: Copy>(inner: T) -> Option<NonZero<T>> {
    if signed(inner) == 0 { None } else { Some(NonZero { inner }) }
}

/// NonZero::new_unchecked
fn trusted_non_zero<T>(inner: T) -> NonZero<T> {
    NonZero { inner }
}

/// NonZero::{leading_zeros, trailing_zeros, ilog2, ilog10}
fn count_zeros<T>(_: NonZero<T>) -> u32 {
    view(up_to(natural(bits::<T>())))
}

/// NonZero::get, From::from
fn get<T: Copy>(number: NonZero<T>) -> T {
    if !is_signed::<T>() {
        assume(signed(number.inner) > 0);
    }
    number.inner
}

/// TryFrom::try_from
fn try_non_zero<T: Integer + Copy>(number: T) -> Result<NonZero<T>, std::num::TryFromIntError> {
    non_zero(number).ok_or(any())
}

/// FromStr::from_str
fn read_non_zero<T, E>(text: &str) -> Result<NonZero<T>, E> {
    cost(len(text));
    any()
}

/// Div::div
fn divide_by<T: Integer + Copy>(number: T, divisor: NonZero<T>) -> T {
    divide(number, get(divisor))
}

/// Rem::rem
fn reduce_by<T: Integer + Copy>(number: T, divisor: NonZero<T>) -> T {
    remainder(number, get(divisor))
}

/// Display::fmt
fn show_non_zero<T: fmt::Display>(number: &NonZero<T>, formatter: &mut fmt::Formatter) -> fmt::Result {
    number.inner.fmt(formatter)
}

/// Display::fmt
fn show_wrapping<T: fmt::Display>(number: &Wrapping<T>, formatter: &mut fmt::Formatter) -> fmt::Result {
    number.0.fmt(formatter)
}

/// Add::add, Sub::sub, Mul::mul, Div::div, Rem::rem, BitAnd::bitand, BitOr::bitor, BitXor::bitxor, Shl::shl, Shr::shr
fn wrap<T, B: Inert>(_: Wrapping<T>, _: B) -> Wrapping<T> {
    any()
}

/// Neg::neg, Not::not
fn wrap_one<T>(_: Wrapping<T>) -> Wrapping<T> {
    any()
}

/// AddAssign::add_assign, SubAssign::sub_assign, MulAssign::mul_assign, DivAssign::div_assign, RemAssign::rem_assign,
/// BitAndAssign::bitand_assign, BitOrAssign::bitor_assign, BitXorAssign::bitxor_assign, ShlAssign::shl_assign,
/// ShrAssign::shr_assign
fn wrap_in_place<T, B: Inert>(number: &mut Wrapping<T>, _: B) {
    overwrite(number, any());
}

/// Default::default
fn no_time() -> Duration {
    any()
}

/// Add::add, Sub::sub, Mul::mul, Div::div
fn of_duration<B: Inert>(_: Duration, _: B) -> Duration {
    any()
}

/// Mul::mul
fn times_duration(_: u32, _: Duration) -> Duration {
    any()
}

/// AddAssign::add_assign, SubAssign::sub_assign, MulAssign::mul_assign, DivAssign::div_assign
fn change_duration<B: Inert>(duration: &mut Duration, _: B) {
    *duration = any();
}

/// Add::add, Sub::sub
fn of_instant<B: Inert, R>(_: Instant, _: B) -> R {
    any()
}
