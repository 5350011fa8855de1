//! Equality, order and hashing.

use std::cmp::Ordering as Order;
use std::hash::{Hash, Hasher};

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
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Reverse<T>(T);

impl<T: PartialOrd> PartialOrd for Reverse<T> {
    fn partial_cmp(&self, other: &Self) -> Option<Order> {
        other.0.partial_cmp(&self.0)
    }

    fn lt(&self, other: &Self) -> bool {
        other.0 < self.0
    }

    fn le(&self, other: &Self) -> bool {
        other.0 <= self.0
    }

    fn gt(&self, other: &Self) -> bool {
        other.0 > self.0
    }

    fn ge(&self, other: &Self) -> bool {
        other.0 >= self.0
    }
}

impl<T: Ord> Ord for Reverse<T> {
    fn cmp(&self, other: &Self) -> Order {
        other.0.cmp(&self.0)
    }
}

// One comparison by the library, which uses whichever method suits it.
pub fn compare<T: Ord + ?Sized>(left: &T, right: &T) {
    if is_compared::<T>() {
        cost(shorter(left, right));
    } else if any() {
        let _ = left.cmp(right);
    } else if !has_operators::<T>() || any() {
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
    one_probe();
    cost(2 * comparing(left) + comparing(right));
    any()
}

/// first::PartialEq::eq
fn equal_collections<A: Collection + Compared + ?Sized, B: Collection + Compared + ?Sized>(
    left: &A,
    right: &B,
) -> bool {
    cost(shorter(left, right));
    len(left) == len(right) && any()
}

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

/// Ord::max, cmp::max
fn larger_number<T: Number>(left: T, right: T) -> T {
    larger(left, right)
}

/// Ord::min, cmp::min
fn smaller_number<T: Number>(left: T, right: T) -> T {
    smaller(left, right)
}

/// Ord::clamp
fn clamp<T: Number>(value: T, least: T, most: T) -> T {
    smaller(larger(value, least), most)
}

/// cmp::max
fn own_larger<T: Own + Ord>(left: T, right: T) -> T {
    left.max(right)
}

/// cmp::min
fn own_smaller<T: Own + Ord>(left: T, right: T) -> T {
    left.min(right)
}

/// Ord::{max, min}, cmp::{max, min}
pub fn either<T: Ord>(left: T, right: T) -> T {
    compare(&left, &right);
    if any() { left } else { right }
}

/// Ordering::reverse
fn reverse(order: Order) -> Order {
    match order {
        Order::Less => Order::Greater,
        Order::Equal => Order::Equal,
        Order::Greater => Order::Less,
    }
}

/// Ordering::then
fn then(first: Order, second: Order) -> Order {
    if let Order::Equal = first { second } else { first }
}

/// Ordering::then_with
fn then_with<F: FnOnce() -> Order>(first: Order, second: F) -> Order {
    if let Order::Equal = first { second() } else { first }
}

/// Ordering::{is_lt, is_le, is_gt, is_ge, is_eq, is_ne}
fn is_some_order(_: Order) -> bool {
    any()
}

/// Hash::hash
fn hash_behind<T: Hash + ?Sized, H: Hasher>(value: &&T, state: &mut H) {
    T::hash(value, state);
}

/// Hash::hash
fn hash_boxed<T: Hash + ?Sized, H: Hasher>(value: &Box<T>, state: &mut H) {
    T::hash(value, state);
}

/// Hash::hash
fn hash_number<T: Number, H: Hasher>(_: &T, state: &mut H) {
    state.write_u8(any());
}

/// Hash::hash
fn hash_text<T: Text + Collection + ?Sized, H: Hasher>(text: &T, state: &mut H) {
    cost(len(text));
    state.write(all(text));
    state.write_u8(any());
}

/// Hash::hash
fn hash_sequence<C: Sequence + Elements<Element = T> + ?Sized, T: Hash, H: Hasher>(sequence: &C, state: &mut H) {
    state.write_u8(any());
    let mut rest: Vec<&T> = all(sequence);
    while len(&rest) > 0 {
        take::<_, &T>(&mut rest).hash(state);
    }
}

/// hash::DefaultHasher, hash_map::DefaultHasher
struct DefaultHasher(char);

/// DefaultHasher::new
fn new_hasher() -> DefaultHasher {
    any()
}

/// Hasher::finish
fn finish(_: &DefaultHasher) -> u64 {
    any()
}

/// Hasher::write
fn write_bytes(_: &mut DefaultHasher, bytes: &[u8]) {
    cost(len(bytes));
}

/// Hasher::{write_u8, write_u16, write_u32, write_u64, write_usize, write_i32, write_i64, write_isize}
fn write_number<T: Integer>(_: &mut DefaultHasher, _: T) {}

// Finding a key in a hash table: one hash, and one test for equality.
pub fn probe<Q: Hash + Eq + ?Sized>(key: &Q) {
    one_probe();
    if is_digested::<Q>() {
        cost(2 * comparing(key));
    } else {
        without_ticks::<Q>();
        key.hash(&mut std::hash::DefaultHasher::new());
        let _ = key == any::<&Q>();
    }
}
