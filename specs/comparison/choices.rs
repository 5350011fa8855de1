//! The greater and the less of two values, and what `Ordering` has.

use std::cmp::Ordering as Order;

use super::compare;
use crate::model::*;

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
    let (first, second) = if any() { (&left, &right) } else { (&right, &left) };
    compare(first, second);
    if any() { left } else { right }
}

// The order of the arguments differs between compilers.
/// cmp::{max_by, min_by}
fn either_by<T, F: FnOnce(&T, &T) -> Order>(left: T, right: T, order: F) -> T {
    let (first, second) = if any() { (&left, &right) } else { (&right, &left) };
    order(first, second);
    if any() { left } else { right }
}

/// cmp::{max_by_key, min_by_key}
fn either_by_key<T, K: Ord, F: FnMut(&T) -> K>(left: T, right: T, mut key: F) -> T {
    let (first, second) = if any() { (&left, &right) } else { (&right, &left) };
    let (first, second) = (key(first), key(second));
    if any() {
        compare(&first, &second)
    } else {
        compare(&second, &first)
    }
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

macro_rules! tests {
    ($($key:literal $name:ident $orders:pat),*) => {$(
        #[doc = $key]
        fn $name(order: Order) -> bool {
            matches!(order, $orders)
        }
    )*};
}

tests!("Ordering::is_lt" is_lt Order::Less, "Ordering::is_le" is_le Order::Less | Order::Equal);
tests!("Ordering::is_gt" is_gt Order::Greater, "Ordering::is_ge" is_ge Order::Greater | Order::Equal);
tests!("Ordering::is_eq" is_eq Order::Equal, "Ordering::is_ne" is_ne Order::Less | Order::Greater);
