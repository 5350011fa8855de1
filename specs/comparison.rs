//! Equality and order.

mod choices;
mod hashing;

use std::cmp::Ordering as Order;
use std::hash::{Hash, Hasher};

pub use self::hashing::probe;
use crate::iterators::Elements;
use crate::model::*;

/// cmp::Ordering
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Ordering {
    Less = -1,
    Equal = 0,
    Greater = 1,
}

/// cmp::Reverse
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Reverse<T>(T);

// The order is derived, so that a `Reverse` of plain values is `Compared`. These come before it and put it right.
macro_rules! reversed {
    ($($key:literal $method:ident: $bound:ident -> $result:ty),*) => {$(
        #[doc = $key]
        fn $method<T: $bound>(left: &Reverse<T>, right: &Reverse<T>) -> $result {
            T::$method(&right.0, &left.0)
        }
    )*};
}

reversed!("first::PartialOrd::lt" lt: PartialOrd -> bool, "first::PartialOrd::le" le: PartialOrd -> bool);
reversed!("first::PartialOrd::gt" gt: PartialOrd -> bool, "first::PartialOrd::ge" ge: PartialOrd -> bool);
reversed!("first::PartialOrd::partial_cmp" partial_cmp: PartialOrd -> Option<Order>, "first::Ord::cmp" cmp: Ord -> Order);

// Whether `==` runs none of the user's code. On a hash table it also hashes.
pub fn is_equated<T: ?Sized>() -> bool {
    is_compared::<T>() && is_digested::<T>()
}

// One comparison by the library, which uses whichever method suits it.
pub fn compare<T: Ord + ?Sized>(left: &T, right: &T) {
    if is_compared::<T>() {
        cost(shorter(left, right));
    } else if any() {
        let _ = left.cmp(right);
    } else if is_own::<T>() && !has_operators::<T>() || any() {
        let _ = left.partial_cmp(right);
    } else {
        let _ = match any::<u8>() {
            0 => left < right,
            1 => left <= right,
            2 => left > right,
            _ => left >= right,
        };
    }
}

// This many comparisons, each of some pair that `pair` gives. Real runs are counted where the impl is the user's, so
// there it is `worst` times as many, which is what the library may really need.
pub fn compare_times<'a, T: Ord + ?Sized + 'a>(count: usize, worst: usize, pair: impl Fn() -> (&'a T, &'a T)) {
    if !is_compared::<T>() {
        for _ in 0..up_to(worst * count) {
            let (left, right) = pair();
            compare(left, right);
        }
    } else if is_inert::<T>() {
        cost(count);
    } else if any() {
        // An empty collection has no pair, and peeking at one may end the path.
        let (left, right) = pair();
        cost(count * (1 + shorter(left, right)));
    }
}

// A comparison ends with the shorter value.
fn shorter<A: ?Sized, B: ?Sized>(left: &A, right: &B) -> usize {
    smaller(comparing(left), comparing(right))
}

macro_rules! numbers {
    ($($key:literal $name:ident $operator:tt)*) => {$(
        #[doc = $key]
        fn $name<A: Number + ?Sized, B: Number + ?Sized>(left: &A, right: &B) -> bool {
            view::<_, i128>(left) $operator view(right)
        }
    )*};
}

numbers!("PartialEq::eq" equal == "PartialEq::ne" unequal != "PartialOrd::lt" less < "PartialOrd::le" at_most <=);
numbers!("PartialOrd::gt" greater > "PartialOrd::ge" at_least >=);

/// Ord::cmp
fn order<T: Number>(left: &T, right: &T) -> Order {
    let (left, right): (i128, i128) = (view(left), view(right));
    if left < right {
        Order::Less
    } else if left > right {
        Order::Greater
    } else {
        Order::Equal
    }
}

/// PartialOrd::partial_cmp
fn partial_order<T: Number>(left: &T, right: &T) -> Option<Order> {
    Some(order(left, right))
}

/// PartialEq::{eq, ne}, PartialOrd::{lt, le, gt, ge, partial_cmp}, float::total_cmp
fn of_floats<T: Float, R>(_: &T, _: &T) -> R {
    any()
}

/// first::PartialEq::{eq, ne}
fn of_tables<A: ComparedAtLength + HasTable + ?Sized, B: ComparedAtLength + ?Sized>(left: &A, right: &B) -> bool {
    if !is_digested::<A>() {
        unspecified();
    }
    one_probe();
    cost(2 * comparing(left) + comparing(right));
    any()
}

// Equal collections have one length. Either may be behind a reference.
macro_rules! collections {
    ($($name:ident $left:ty, $right:ty;)*) => {$(
        mod $name {
            use super::*;

            /// first::PartialEq::eq
            fn equal<A: Collection + Compared + ?Sized, B: Collection + Compared + ?Sized>(left: $left, right: $right) -> bool {
                cost(shorter::<A, B>(left, right));
                len::<A>(left) == len::<B>(right) && any()
            }

            /// first::PartialEq::ne
            fn unequal<A: Collection + Compared + ?Sized, B: Collection + Compared + ?Sized>(left: $left, right: $right) -> bool {
                !equal::<A, B>(left, right)
            }
        }
    )*};
}

collections!(direct &A, &B; left_behind &&A, &B; right_behind &A, &&B; both_behind &&A, &&B;);

/// first::PartialEq::{eq, ne}, first::PartialOrd::{lt, le, gt, ge, partial_cmp}, first::Ord::cmp
fn of_long_values<A: ComparedAtLength + ?Sized, B: ComparedAtLength + ?Sized, R>(left: &A, right: &B) -> R {
    cost(shorter(left, right));
    any()
}

macro_rules! forwarded {
    ($($key:literal $method:ident: $bound:ident -> $result:ty),*) => {$(
        mod $method {
            #[doc = $key]
            fn shared<A: $bound<B> + ?Sized, B: ?Sized>(left: &&A, right: &&B) -> $result {
                A::$method(left, right)
            }

            #[doc = $key]
            fn mutable<A: $bound<B> + ?Sized, B: ?Sized>(left: &&mut A, right: &&mut B) -> $result {
                A::$method(left, right)
            }

            #[doc = $key]
            fn boxed<A: $bound<A> + ?Sized>(left: &Box<A>, right: &Box<A>) -> $result {
                A::$method(left, right)
            }
        }
    )*};
}

forwarded!("PartialEq::eq" eq: PartialEq -> bool, "PartialEq::ne" ne: PartialEq -> bool);
forwarded!("PartialOrd::lt" lt: PartialOrd -> bool, "PartialOrd::le" le: PartialOrd -> bool);
forwarded!("PartialOrd::gt" gt: PartialOrd -> bool, "PartialOrd::ge" ge: PartialOrd -> bool);
forwarded!("PartialOrd::partial_cmp" partial_cmp: PartialOrd -> Option<std::cmp::Ordering>);

macro_rules! mixed {
    ($($key:literal $name:ident $method:ident $left:ty, $right:ty;)*) => {$(
        #[doc = $key]
        fn $name<A: PartialEq<B> + ?Sized, B: ?Sized>(left: &$left, right: &$right) -> bool {
            A::$method(left, right)
        }
    )*};
}

mixed! {
    "PartialEq::eq" lent_equal eq &mut A, &B;
    "PartialEq::ne" lent_unequal ne &mut A, &B;
    "PartialEq::eq" equal_to_lent eq &A, &mut B;
    "PartialEq::ne" unequal_to_lent ne &A, &mut B;
}

/// Ord::cmp
fn order_behind<T: Ord + ?Sized>(left: &&T, right: &&T) -> Order {
    T::cmp(left, right)
}

/// Ord::cmp
fn order_boxed<T: Ord + ?Sized>(left: &Box<T>, right: &Box<T>) -> Order {
    T::cmp(left, right)
}

// The library tests with either operator.
pub fn test_equality<A: PartialEq<B> + ?Sized, B: ?Sized>(left: &A, right: &B) {
    let _ = if any() { left == right } else { left != right };
}

/// PartialEq::{eq, ne}
fn equal_sequences<A, B, T: PartialEq<U>, U>(left: &A, right: &B) -> bool
where
    A: Sequence + Elements<Element = T> + ?Sized,
    B: Sequence + Elements<Element = U> + ?Sized,
{
    let (mut left, mut right): (Vec<&T>, Vec<&U>) = (all(left), all(right));
    while len(&left) > 0 && len(&right) > 0 {
        test_equality::<T, U>(take(&mut left), take(&mut right));
    }
    any()
}

/// PartialEq::{eq, ne}
fn equal_to_borrowed<A: Sequence + PartialEq<B> + ?Sized, B: Sequence + ?Sized>(left: &A, right: &&B) -> bool {
    let _ = A::eq(left, right);
    any()
}

/// PartialEq::{eq, ne}
fn borrowed_equal_to<A: Sequence + PartialEq<B> + ?Sized, B: Sequence + ?Sized>(left: &&A, right: &B) -> bool {
    let _ = A::eq(left, right);
    any()
}

/// Ord::cmp, PartialOrd::{lt, le, gt, ge, partial_cmp}
fn order_sequences<A: Sequence + Elements<Element = T> + ?Sized, T: Ord, R>(left: &A, right: &A) -> R {
    let (mut left, mut right): (Vec<&T>, Vec<&T>) = (all(left), all(right));
    while len(&left) > 0 && len(&right) > 0 {
        let pair: (&T, &T) = (take(&mut left), take(&mut right));
        test_equality(pair.0, pair.1);
        compare(pair.0, pair.1);
    }
    any()
}

macro_rules! tuples {
    ($($name:ident($($part:ident $at:tt),*))*) => {$(
        mod $name {
            use super::*;

            /// PartialEq::eq
            fn equal<$($part: PartialEq),*>(left: &($($part,)*), right: &($($part,)*)) -> bool {
                $(left.$at == right.$at)&&*
            }

            /// PartialEq::ne
            fn unequal<$($part: PartialEq),*>(left: &($($part,)*), right: &($($part,)*)) -> bool {
                $(left.$at != right.$at)||*
            }

            /// Ord::cmp, PartialOrd::{lt, le, gt, ge, partial_cmp}
            fn order<$($part: Ord,)* R>(left: &($($part,)*), right: &($($part,)*)) -> R {
                $(compare(&left.$at, &right.$at);)*
                any()
            }

            /// Hash::hash
            fn hash<$($part: Hash,)* H: Hasher>(tuple: &($($part,)*), state: &mut H) {
                $(tuple.$at.hash(state);)*
            }
        }
    )*};
}

tuples!(single(A 0) pair(A 0, B 1) triple(A 0, B 1, C 2) quadruple(A 0, B 1, C 2, D 3));

/// PartialEq::{eq, ne}, PartialOrd::{lt, le, gt, ge, partial_cmp}, Ord::cmp
fn of_other_tuples<T: Tuple + Inert, R>(_: &T, _: &T) -> R {
    any()
}

// The provided methods, for a type whose impl leaves them out.
/// PartialEq::ne
fn provided_unequal<A: Declared + PartialEq<B> + ?Sized, B: ?Sized>(left: &A, right: &B) -> bool {
    !left.eq(right)
}

macro_rules! provided {
    ($($key:literal $name:ident $orders:pat),*) => {$(
        #[doc = $key]
        fn $name<A: Declared + PartialOrd<B> + ?Sized, B: ?Sized>(left: &A, right: &B) -> bool {
            matches!(left.partial_cmp(right), Some($orders))
        }
    )*};
}

provided!("PartialOrd::lt" provided_less Order::Less, "PartialOrd::le" provided_at_most Order::Less | Order::Equal);
provided!("PartialOrd::gt" provided_greater Order::Greater, "PartialOrd::ge" provided_at_least Order::Greater | Order::Equal);
