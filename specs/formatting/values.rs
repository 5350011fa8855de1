//! How numbers, texts and references are shown. Padding is counted where the width is given.

use std::fmt::{self, Formatter};

use crate::model::*;
use crate::numbers::natural;

// The least `f64` has 324 digits after the point.
const LONGEST_FLOAT: usize = 330;

fn emit(formatter: &mut Formatter, bytes: usize) -> fmt::Result {
    super::emit(view(formatter), bytes)
}

/// Display::fmt, first::Debug::fmt
fn decimal<T: Integer>(_: &T, formatter: &mut Formatter) -> fmt::Result {
    emit(formatter, natural(bits::<T>()) / 3 + 3)
}

// There may be a sign and a prefix.
/// Binary::fmt, Octal::fmt, LowerHex::fmt, UpperHex::fmt
fn in_radix<T: Integer>(_: &T, formatter: &mut Formatter) -> fmt::Result {
    emit(formatter, natural(bits::<T>()) + 3)
}

/// Display::fmt, first::Debug::fmt, LowerExp::fmt, UpperExp::fmt
fn float<T: Float>(_: &T, formatter: &mut Formatter) -> fmt::Result {
    emit(formatter, LONGEST_FLOAT)
}

/// Display::fmt
fn letter(_: &char, formatter: &mut Formatter) -> fmt::Result {
    emit(formatter, 4)
}

/// Display::fmt
fn flag(_: &bool, formatter: &mut Formatter) -> fmt::Result {
    emit(formatter, 5)
}

// As in `'\u{10ffff}'`.
/// first::Debug::fmt
fn quoted_letter<T: Number>(_: &T, formatter: &mut Formatter) -> fmt::Result {
    emit(formatter, 12)
}

/// Display::fmt
fn text<T: Text + Collection + ?Sized>(text: &T, formatter: &mut Formatter) -> fmt::Result {
    super::write_text(view(formatter), all(text))
}

// One byte may become `\u{7f}`.
/// first::Debug::fmt
fn quoted_text<T: Text + ?Sized>(text: &T, formatter: &mut Formatter) -> fmt::Result {
    cost(len(text));
    emit(formatter, 6 * len(text) + 2)
}

/// first::Debug::fmt
fn plain<T: Printed + ?Sized>(value: &T, formatter: &mut Formatter) -> fmt::Result {
    cost(comparing(value));
    emit(formatter, any())
}

macro_rules! forwarded {
    ($($key:literal $name:ident $of_trait:ident)*) => {$(
        mod $name {
            use std::fmt::{Formatter, Result, $of_trait};

            #[doc = $key]
            fn shared<T: $of_trait + ?Sized>(value: &&T, formatter: &mut Formatter) -> Result {
                T::fmt(value, formatter)
            }

            #[doc = $key]
            fn mutable<T: $of_trait + ?Sized>(value: &&mut T, formatter: &mut Formatter) -> Result {
                T::fmt(value, formatter)
            }

            #[doc = $key]
            fn boxed<T: $of_trait + ?Sized>(value: &Box<T>, formatter: &mut Formatter) -> Result {
                T::fmt(value, formatter)
            }
        }
    )*};
}

forwarded!("Display::fmt" display Display "Debug::fmt" debug Debug);
