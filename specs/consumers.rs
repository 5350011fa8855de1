//! What takes the items of an iterator. The general `count`, `last`, `min` and `max` are among the fallbacks.

mod collecting;

use std::cmp::Ordering;
use std::iter::{Product, Sum};
use std::ops::ControlFlow;

use crate::iterators::{Indexed, Items, advance_back, each, is_fused, pull, pull_back};
use crate::model::*;
use crate::ranges::number;

// A call of `size_hint`, which may reach an iterator of the user's.
pub fn ask_size<I: ?Sized>(iterator: &I) {
    if !is_fused(iterator) {
        remaining(iterator);
    }
}

/// Iterator::for_each
fn for_each<I: Iterator, F: FnMut(I::Item)>(mut iterator: I, mut function: F) {
    each!(item in step(&mut iterator) => function(item));
}

macro_rules! direction {
    ($module:ident $step:ident $pull:ident $advance:ident:
        $fold:literal $try_fold:literal $find:literal $nth:literal) => {
        mod $module {
            use super::*;

            #[doc = $fold]
            fn fold<I: Iterator, B, F: FnMut(B, I::Item) -> B>(mut iterator: I, mut total: B, mut function: F) -> B {
                each!(item in $step(&mut iterator) => total = function(total, item));
                total
            }

            try_fold!($try_fold $step fold_options<B> Option<B>, Some);
            try_fold!($try_fold $step fold_results<B, E> Result<B, E>, Ok);
            try_fold!($try_fold $step fold_flows<B, E> ControlFlow<E, B>, ControlFlow::Continue);

            #[doc = $find]
            fn find<I: Iterator, F: FnMut(&I::Item) -> bool>(iterator: &mut I, mut test: F) -> Option<I::Item> {
                each!(item in $step(iterator) => if test(&item) {
                    return Some(item);
                });
                None
            }

            #[doc = $nth]
            pub fn nth<I: Iterator + ?Sized>(iterator: &mut I, mut index: usize) -> Option<I::Item> {
                if is_fused(iterator) {
                    $advance(iterator, index);
                    return $pull(iterator);
                }
                each!(item in $step(iterator) => {
                    if index == 0 {
                        return Some(item);
                    }
                    index -= 1;
                });
                None
            }
        }
    };
}

macro_rules! try_fold {
    ($key:literal $step:ident $name:ident<$($parameter:ident),*> $outcome:ty, $($go_on:ident)::*) => {
        #[doc = $key]
        fn $name<I: Iterator, $($parameter,)* F>(iterator: &mut I, mut total: B, mut function: F) -> $outcome
        where
            F: FnMut(B, I::Item) -> $outcome,
        {
            each!(item in $step(iterator) => match function(total, item) {
                $($go_on)::*(next) => total = next,
                other => return other,
            });
            $($go_on)::*(total)
        }
    };
}

direction!(forward step pull advance: "Iterator::fold" "Iterator::try_fold" "Iterator::find" "Iterator::nth");
direction!(backward step_back pull_back advance_back: "DoubleEndedIterator::rfold" "DoubleEndedIterator::try_rfold"
    "DoubleEndedIterator::rfind" "DoubleEndedIterator::nth_back");

pub use backward::nth as nth_back;

macro_rules! try_for_each {
    ($($name:ident<$($parameter:ident),*> $outcome:ty, $($go_on:ident)::*;)*) => {$(
        /// Iterator::try_for_each
        fn $name<I: Iterator, $($parameter,)* F>(iterator: &mut I, mut function: F) -> $outcome
        where
            F: FnMut(I::Item) -> $outcome,
        {
            each!(item in step(iterator) => match function(item) {
                $($go_on)::*(()) => {}
                other => return other,
            });
            $($go_on)::*(())
        }
    )*};
}

try_for_each! {
    try_options<> Option<()>, Some;
    try_results<E> Result<(), E>, Ok;
    try_flows<E> ControlFlow<E>, ControlFlow::Continue;
}

/// Iterator::reduce
fn reduce<I: Iterator<Item = T>, T, F: FnMut(T, T) -> T>(mut iterator: I, mut function: F) -> Option<T> {
    let mut total = pull(&mut iterator)?;
    each!(item in step(&mut iterator) => total = function(total, item));
    Some(total)
}

/// Iterator::any
fn some<I: Iterator, F: FnMut(I::Item) -> bool>(iterator: &mut I, mut test: F) -> bool {
    each!(item in step(iterator) => if test(item) {
        return true;
    });
    false
}

/// Iterator::all
fn every<I: Iterator, F: FnMut(I::Item) -> bool>(iterator: &mut I, mut test: F) -> bool {
    each!(item in step(iterator) => if !test(item) {
        return false;
    });
    true
}

/// Iterator::find_map
fn find_map<I: Iterator, B, F: FnMut(I::Item) -> Option<B>>(iterator: &mut I, mut function: F) -> Option<B> {
    each!(item in step(iterator) => if let Some(found) = function(item) {
        return Some(found);
    });
    None
}

/// Iterator::position
fn position<I: Iterator, F: FnMut(I::Item) -> bool>(iterator: &mut I, mut test: F) -> Option<usize> {
    let mut index = 0;
    each!(item in step(iterator) => {
        if test(item) {
            return Some(index);
        }
        index += 1;
    });
    None
}

/// Iterator::rposition
fn position_from_end<I: Iterator, F: FnMut(I::Item) -> bool>(iterator: &mut I, mut test: F) -> Option<usize> {
    ask_size(iterator);
    each!(item in step_back(iterator) => if test(item) {
        return Some(remaining(iterator));
    });
    None
}

/// Iterator::count
fn count_indexed<T>(items: Items<&T, Indexed>) -> usize {
    len(&items.inner)
}

/// Iterator::count
fn count_items<T, Unused>(items: Items<T, Unused>) -> usize {
    cost(len(&items.inner));
    len(&items.inner)
}

/// Iterator::last
fn last_indexed<T>(mut items: Items<&T, Indexed>) -> Option<&T> {
    if len(&items.inner) > 0 { Some(take(&mut items.inner)) } else { None }
}

/// Iterator::{min, max}
fn extreme_number<T: Number, Unused>(mut items: Items<T, Unused>) -> Option<T> {
    cost(len(&items.inner));
    if len(&items.inner) > 0 { Some(take(&mut items.inner)) } else { None }
}

pub fn extreme<I: Iterator<Item = T>, T: Ord>(mut iterator: I, is_greatest: bool) -> Option<T> {
    let mut best = pull(&mut iterator)?;
    each!(item in step(&mut iterator) => if is_number::<T>() {
        if (number(&item) > number(&best)) == is_greatest {
            best = item;
        }
    } else {
        let _ = T::cmp(&best, &item);
        if any() {
            best = item;
        }
    });
    Some(best)
}

/// Iterator::{min_by, max_by}
fn extreme_by<I: Iterator<Item = T>, T, F: FnMut(&T, &T) -> Ordering>(mut iterator: I, mut order: F) -> Option<T> {
    let mut best = pull(&mut iterator)?;
    each!(item in step(&mut iterator) => {
        order(&best, &item);
        if any() {
            best = item;
        }
    });
    Some(best)
}

/// Iterator::{min_by_key, max_by_key}
fn extreme_by_key<I: Iterator<Item = T>, T, K: Ord, F: FnMut(&T) -> K>(mut iterator: I, mut key: F) -> Option<T> {
    let first = pull(&mut iterator)?;
    let mut best = (key(&first), first);
    each!(item in step(&mut iterator) => {
        let next = (key(&item), item);
        if !is_number::<K>() {
            let _ = K::cmp(&best.0, &next.0);
        }
        if any() {
            best = next;
        }
    });
    Some(best.1)
}

macro_rules! pairwise {
    ($($key:literal $name:ident[$($bound:tt)*] -> $result:ty, |$left:ident, $right:ident| $are_equal:expr;)*) => {$(
        #[doc = $key]
        fn $name<I: Iterator<Item = T>, J: IntoIterator<Item = U>, T: $($bound)*, U>(mut left: I, right: J) -> $result {
            let mut right = right.into_iter();
            // Lengths that are known to differ may settle it.
            ask_size(&left);
            ask_size(&right);
            if any() {
                return any();
            }
            each!($left in step(&mut left) => {
                let Some($right) = pull(&mut right) else { return any() };
                if !$are_equal {
                    return any();
                }
            });
            pull(&mut right);
            any()
        }
    )*};
}

pairwise! {
    "Iterator::{eq, ne}" equal[PartialEq<U>] -> bool, |left, right| left == right;
    "Iterator::{lt, le, gt, ge}" is_ordered[PartialOrd<U>] -> bool,
        |left, right| matches!(left.partial_cmp(&right), Some(Ordering::Equal));
    "Iterator::partial_cmp" partial_order[PartialOrd<U>] -> Option<Ordering>,
        |left, right| matches!(left.partial_cmp(&right), Some(Ordering::Equal));
    "Iterator::cmp" order[Ord] -> Ordering, |left, right| matches!(T::cmp(&left, view(&right)), Ordering::Equal);
}

/// Iterator::is_sorted
fn is_sorted<I: Iterator<Item = T>, T: PartialOrd>(mut iterator: I) -> bool {
    let Some(mut last) = pull(&mut iterator) else { return true };
    each!(item in step(&mut iterator) => if last <= item { last = item } else { return false });
    true
}

/// Iterator::is_sorted_by
fn is_sorted_by<I: Iterator<Item = T>, T, F: FnMut(&T, &T) -> bool>(mut iterator: I, mut test: F) -> bool {
    let Some(mut last) = pull(&mut iterator) else { return true };
    each!(item in step(&mut iterator) => if test(&last, &item) { last = item } else { return false });
    true
}

/// Iterator::is_sorted_by_key
fn is_sorted_by_key<I: Iterator, K: PartialOrd, F: FnMut(I::Item) -> K>(iterator: I, key: F) -> bool {
    is_sorted(iterator.map(key))
}

/// Iterator::sum
fn sum<I: Iterator, S: Sum<I::Item>>(iterator: I) -> S {
    S::sum(iterator)
}

/// Iterator::product
fn product<I: Iterator, P: Product<I::Item>>(iterator: I) -> P {
    P::product(iterator)
}

macro_rules! totals {
    ($($key:literal $module:ident $of:ident $method:ident: $start:literal $operator:tt;)*) => {$(
        mod $module {
            use super::*;

            #[doc = $key]
            fn of_signed<I: Iterator, S: Signed>(mut iterator: I) -> S {
                let mut total: i128 = $start;
                each!(item in step(&mut iterator) => total $operator view::<_, i128>(item));
                view(total)
            }

            #[doc = $key]
            fn of_unsigned<I: Iterator, S: Integer>(mut iterator: I) -> S {
                let mut total: u128 = $start;
                each!(item in step(&mut iterator) => total $operator view::<_, u128>(item));
                view(total)
            }

            until_failure!($key $of $method);

            // Floats, durations and the like.
            #[doc = $key]
            fn of_others<I: Iterator<Item = T>, T: Inert, S: Inert + Modelled>(mut iterator: I) -> S {
                each!(_item in step(&mut iterator) => {});
                any()
            }

            #[doc = $key]
            fn of_floats<I: Iterator, S: Float>(mut iterator: I) -> S {
                each!(_item in step(&mut iterator) => {});
                any()
            }
        }
    )*};
}

// Makes an `Option` or a `Result` of the values that come before the first failure.
macro_rules! until_failure {
    ($key:literal $of:ident $method:ident) => {
        #[doc = $key]
        fn of_options<I: IntoIterator<Item = Option<T>>, T, S: $of<T>>(items: I) -> Option<S> {
            let mut has_failed = false;
            let whole = S::$method(items.into_iter().map_while(|item| match item {
                None => {
                    has_failed = true;
                    None
                }
                value => value,
            }));
            if has_failed { None } else { Some(whole) }
        }

        #[doc = $key]
        fn of_results<I: IntoIterator<Item = Result<T, E>>, T, E, S: $of<T>>(items: I) -> Result<S, E> {
            let mut failure = None;
            let whole = S::$method(items.into_iter().map_while(|item| match item {
                Ok(value) => Some(value),
                Err(error) => {
                    failure = Some(error);
                    None
                }
            }));
            match failure {
                Some(error) => Err(error),
                None => Ok(whole),
            }
        }
    };
}

use until_failure;

totals! {
    "Sum::sum" sums Sum sum: 0 +=;
    "Product::product" products Product product: 1 *=;
}
