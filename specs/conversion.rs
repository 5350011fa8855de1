//! `From`, `Into`, their fallible forms, `ToOwned` and `Cow`.

use std::borrow::Borrow;
use std::convert::Infallible;
use std::error::Error;
use std::fmt;

use crate::memory::boxed;
use crate::model::*;
use crate::numbers::signed;

/// first::From::from
fn same<T>(value: T) -> T {
    value
}

/// Into::into
fn into<T, U: From<T>>(value: T) -> U {
    U::from(value)
}

/// TryInto::try_into
fn try_into<T, U: TryFrom<T, Error = E>, E>(value: T) -> Result<U, E> {
    U::try_from(value)
}

/// TryFrom::try_from
fn never_fails<T, U: From<T>>(value: T) -> Result<U, Infallible> {
    Ok(U::from(value))
}

/// From::from
fn widen<A: Number, B: Number>(number: A) -> B {
    view(number)
}

/// From::from
fn to_float<A: Inert, B: Float>(_: A) -> B {
    any()
}

/// TryFrom::try_from
fn narrow<A: Number, B: Integer, E>(number: A) -> Result<B, E> {
    let number = signed(number);
    if (is_signed::<B>() | (number >= 0)) & any::<bool>() { Ok(view(number)) } else { Err(any()) }
}

/// TryFrom::try_from
fn to_letter<E>(_: u32) -> Result<char, E> {
    any()
}

// A struct or an enum keeps its type behind the `dyn`, so its drop and its message can be followed.
macro_rules! boxed_errors {
    ($($name:ident $target:ty),*) => {$(
        mod $name {
            use super::*;

            /// From::from
            fn from_text<T: Text>(text: T) -> Box<$target> {
                cost(len(&text));
                view((all::<T, String>(&text),))
            }

            /// From::from
            fn from_cow(text: Cow<str>) -> Box<$target> {
                from_text(into_owned::<str, String>(text))
            }

            /// From::from
            fn from_declared<E: Declared + Error + Send + Sync + 'static>(error: E) -> Box<$target> {
                boxed::<E>(error)
            }

            /// From::from
            fn from_other<E>(error: E) -> Box<$target> {
                escape(error);
                any()
            }
        }
    )*};
}

boxed_errors!(local dyn Error, shared dyn Error + Send + Sync);

// A spec for any type would also take slices and `str`.
macro_rules! owned_by_cloning {
    ($($name:ident[$($generics:tt)*] $ty:ty;)*) => {$(
        /// ToOwned::to_owned
        fn $name<$($generics)*>(value: &$ty) -> $ty {
            Clone::clone(value)
        }
    )*};
}

owned_by_cloning! {
    own_declared[T: Declared + Clone] T;
    own_inert[T: Inert + Clone] T;
    own_tuple[T: Tuple + Clone] T;
    own_reference['a, T: ?Sized] &'a T;
    own_vector[T: Clone] Vec<T>;
    own_string[] String;
}

/// borrow::Cow
enum Cow<'a, B: ToOwned + ?Sized> {
    Borrowed(&'a B),
    Owned(<B as ToOwned>::Owned),
}

/// Deref::deref, AsRef::as_ref, Borrow::borrow
fn content<'a, B: ToOwned + ?Sized>(cow: &'a Cow<B>) -> &'a B {
    match cow {
        Cow::Borrowed(borrowed) => borrowed,
        Cow::Owned(owned) => owned.borrow(),
    }
}

/// Cow::into_owned
fn into_owned<B: ToOwned<Owned = O> + ?Sized, O>(cow: Cow<B>) -> O {
    match cow {
        Cow::Borrowed(borrowed) => B::to_owned(borrowed),
        Cow::Owned(owned) => owned,
    }
}

/// Cow::to_mut
fn to_mut<'a, B: ToOwned<Owned = O> + ?Sized, O>(cow: &'a mut Cow<B>) -> &'a mut O {
    let owned = into_owned(duplicate(cow));
    overwrite(cow, Cow::Owned(owned));
    if let Cow::Owned(owned) = cow { owned } else { stop() }
}

/// From::from
fn borrowed<B: ToOwned + ?Sized>(value: &B) -> Cow<'_, B> {
    Cow::Borrowed(value)
}

/// From::from
fn borrowed_string(text: &String) -> Cow<'_, str> {
    Cow::Borrowed(view(text))
}

/// From::from
fn owned_string<'a>(text: String) -> Cow<'a, str> {
    Cow::Owned(text)
}

/// From::from
fn owned_vector<'a, T: Clone>(vector: Vec<T>) -> Cow<'a, [T]> {
    Cow::Owned(vector)
}

/// From::from
fn string_from_cow(text: Cow<str>) -> String {
    into_owned(text)
}

/// Display::fmt
fn show(text: &Cow<str>, formatter: &mut fmt::Formatter) -> fmt::Result {
    fmt::Display::fmt(content(text), formatter)
}

/// Debug::fmt
fn show_quoted(text: &Cow<str>, formatter: &mut fmt::Formatter) -> fmt::Result {
    fmt::Debug::fmt(content(text), formatter)
}

/// Default::default
fn no_text<'a>() -> Cow<'a, str> {
    Cow::Owned(empty())
}

/// PartialEq::{eq, ne}, PartialOrd::{lt, le, gt, ge, partial_cmp}, Ord::cmp
fn compare_cows<R>(left: &Cow<str>, right: &Cow<str>) -> R {
    compare_with_text(left, content(right))
}

/// PartialEq::{eq, ne}
fn compare_with_text<T: Text + ?Sized, R>(left: &Cow<str>, right: &T) -> R {
    cost(smaller(len(content(left)), len(right)));
    any()
}

/// PartialEq::{eq, ne}
fn compare_with_cow<T: Text + ?Sized>(left: &T, right: &Cow<str>) -> bool {
    compare_with_text(right, left)
}

/// Clone::clone
fn clone_cow<'a, B: ToOwned + ?Sized>(cow: &Cow<'a, B>) -> Cow<'a, B> {
    match cow {
        Cow::Borrowed(borrowed) => Cow::Borrowed(borrowed),
        Cow::Owned(owned) => Cow::Owned(owned.borrow().to_owned()),
    }
}
