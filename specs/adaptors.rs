//! Iterators that are made of others. Here are those that look at one item at a time.
//!
//! A closure may write to what it captures, so calling it more often than the library does is no safer than calling it
//! less often. Where the library may do either, so does the spec.

// Says when an adaptor is fused and when it is pure. `$fused` is what it takes besides a fused `inner`.
macro_rules! properties {
    ($module:ident: $name:ident<$($parameter:ident $(: $bound:ident)?),*>, fused: $fused:expr, pure: $pure:expr) => {
        mod $module {
            use super::*;

            /// model::is_fused
            fn fused<$($parameter $(: $bound)?),*>(adaptor: &$name<$($parameter),*>) -> bool {
                $fused && is_fused(&adaptor.inner)
            }

            /// model::is_pure
            fn pure<$($parameter $(: $bound)?),*>(adaptor: &$name<$($parameter),*>) -> bool {
                $pure && $fused && is_pure(&adaptor.inner)
            }
        }
    };
}

mod joined;
mod peekable;
pub mod positions;
mod sources;

use crate::iterators::{advance_back, is_fused, is_pure};
use crate::model::{advance, any, duplicate, is_number, needs_drop, remaining, step, step_back, up_to};

// An adaptor whose step, from either end, is what `$body` makes of the inner iterator's item.
macro_rules! stepping {
    ($($key:literal $name:ident $step:ident),*; [$($generics:tt)*]
        $adaptor:ident: $ty:ty => $result:ty, |$item:ident| $body:expr) => {
        stepping!(@each [$($key $name $step),*] [$($generics)*] $adaptor: $ty => $result, |$item| $body);
    };
    (@each [] $($rest:tt)*) => {};
    (@each [$key:literal $name:ident $step:ident $(, $keys:literal $names:ident $steps:ident)*] [$($generics:tt)*]
        $adaptor:ident: $ty:ty => $result:ty, |$item:ident| $body:expr) => {
        #[doc = $key]
        fn $name<$($generics)*>($adaptor: &mut $ty) -> Option<Option<$result>> {
            match $step(&mut $adaptor.inner) {
                None => None,
                Some(None) => Some(None),
                Some(Some($item)) => $body,
            }
        }

        stepping!(@each [$($keys $names $steps),*] [$($generics)*] $adaptor: $ty => $result, |$item| $body);
    };
}

macro_rules! forward {
    ($name:ident $($rest:tt)*) => { stepping!("model::step" $name step; $($rest)*); };
}

macro_rules! both_ways {
    ($name:ident $back:ident $($rest:tt)*) => {
        stepping!("model::step" $name step, "model::step_back" $back step_back; $($rest)*);
    };
}

// An adaptor that holds a closure. `$remaining` makes its number of items from the inner one.
macro_rules! with_closure {
    ($($name:ident $key:literal $method:ident $method_key:literal $length:ident $remaining:path;)*) => {$(
        #[doc = $key]
        #[derive(Clone)]
        pub struct $name<I, F> {
            inner: I,
            _function: F,
        }

        #[doc = $method_key]
        fn $method<I, F>(inner: I, _function: F) -> $name<I, F> {
            $name { inner, _function }
        }

        /// model::remaining
        fn $length<I, F>(adaptor: &$name<I, F>) -> usize {
            $remaining(remaining(&adaptor.inner))
        }
    )*};
}

fn same(count: usize) -> usize {
    count
}

with_closure! {
    Map "iter::Map" map "Iterator::map" remaining_mapped same;
    Inspect "iter::Inspect" inspect "Iterator::inspect" remaining_inspected same;
    Filter "iter::Filter" filter "Iterator::filter" remaining_filtered up_to;
    FilterMap "iter::FilterMap" filter_map "Iterator::filter_map" remaining_filter_mapped up_to;
    MapWhile "iter::MapWhile" map_while "Iterator::map_while" remaining_mapped_while up_to;
}

properties!(of_map: Map<I, F>, fused: !needs_drop::<F>(), pure: false);
properties!(of_inspect: Inspect<I, F>, fused: !needs_drop::<F>(), pure: false);
properties!(of_filter: Filter<I, F>, fused: !needs_drop::<F>(), pure: false);
properties!(of_filter_map: FilterMap<I, F>, fused: !needs_drop::<F>(), pure: false);

both_ways!(step_map step_back_map [I: Iterator, B, F: FnMut(I::Item) -> B] map: Map<I, F> => B, |item| {
    Some(Some((map._function)(item)))
});

both_ways!(step_inspect step_back_inspect [I: Iterator, F: FnMut(&I::Item)] inspect: Inspect<I, F> => I::Item, |item| {
    (inspect._function)(&item);
    Some(Some(item))
});

both_ways!(step_filter step_back_filter [I: Iterator, F: FnMut(&I::Item) -> bool]
    filter: Filter<I, F> => I::Item, |item| {
    if (filter._function)(&item) { Some(Some(item)) } else { None }
});

both_ways!(step_filter_map step_back_filter_map [I: Iterator, B, F: FnMut(I::Item) -> Option<B>]
    map: FilterMap<I, F> => B, |item| {
    Some(Some((map._function)(item)?))
});

forward!(step_map_while [I: Iterator, B, F: FnMut(I::Item) -> Option<B>] map: MapWhile<I, F> => B, |item| {
    Some((map._function)(item))
});

/// iter::Scan
#[derive(Clone)]
struct Scan<I, S, F> {
    inner: I,
    _state: S,
    _function: F,
}

/// Iterator::scan
fn scan<I, S, F>(inner: I, _state: S, _function: F) -> Scan<I, S, F> {
    Scan { inner, _state, _function }
}

forward!(step_scan [I: Iterator, S, B, F: FnMut(&mut S, I::Item) -> Option<B>] scan: Scan<I, S, F> => B, |item| {
    Some((scan._function)(&mut scan._state, item))
});

/// model::remaining
fn remaining_scanned<I, S, F>(scan: &Scan<I, S, F>) -> usize {
    up_to(remaining(&scan.inner))
}

macro_rules! with_test {
    ($($name:ident $key:literal $method:ident $method_key:literal $length:ident;)*) => {$(
        #[doc = $key]
        #[derive(Clone)]
        struct $name<I, F> {
            inner: I,
            _test: F,
            _has_failed: bool,
        }

        #[doc = $method_key]
        fn $method<I, F>(inner: I, _test: F) -> $name<I, F> {
            $name { inner, _test, _has_failed: false }
        }

        /// model::remaining
        fn $length<I, F>(adaptor: &$name<I, F>) -> usize {
            remaining(&adaptor.inner);
            any()
        }
    )*};
}

with_test! {
    SkipWhile "iter::SkipWhile" skip_while "Iterator::skip_while" remaining_after_test;
    TakeWhile "iter::TakeWhile" take_while "Iterator::take_while" remaining_before_test;
}

properties!(of_skip_while: SkipWhile<I, F>, fused: !needs_drop::<F>(), pure: false);
properties!(of_take_while: TakeWhile<I, F>, fused: !needs_drop::<TakeWhile<I, F>>(), pure: false);

forward!(step_skip_while [I: Iterator, F: FnMut(&I::Item) -> bool] skip: SkipWhile<I, F> => I::Item, |item| {
    if !skip._has_failed && (skip._test)(&item) {
        return None;
    }
    skip._has_failed = true;
    Some(Some(item))
});

/// model::step
fn step_take_while<I: Iterator, F: FnMut(&I::Item) -> bool>(take: &mut TakeWhile<I, F>) -> Option<Option<I::Item>> {
    if take._has_failed {
        return Some(None);
    }
    match step(&mut take.inner) {
        Some(Some(item)) if !(take._test)(&item) => {
            take._has_failed = true;
            Some(None)
        }
        other => other,
    }
}

/// iter::Cloned
#[derive(Clone)]
pub struct Cloned<I> {
    pub inner: I,
}

/// iter::Copied
#[derive(Clone)]
pub struct Copied<I> {
    pub inner: I,
}

/// Iterator::cloned
fn cloned<I>(inner: I) -> Cloned<I> {
    Cloned { inner }
}

/// Iterator::copied
fn copied<I>(inner: I) -> Copied<I> {
    Copied { inner }
}

both_ways!(step_cloned step_back_cloned ['a, I: Iterator<Item = &'a T>, T: Clone + 'a] cloned: Cloned<I> => T, |item| {
    Some(Some(T::clone(item)))
});

both_ways!(step_copied step_back_copied ['a, I: Iterator<Item = &'a T>, T: 'a] copied: Copied<I> => T, |item| {
    Some(Some(duplicate(item)))
});

properties!(of_cloned: Cloned<I: Iterator>, fused: true, pure: is_number::<I::Item>());
properties!(of_copied: Copied<I>, fused: true, pure: true);

/// model::remaining
fn remaining_cloned<I>(cloned: &Cloned<I>) -> usize {
    remaining(&cloned.inner)
}

/// model::remaining
fn remaining_copied<I>(copied: &Copied<I>) -> usize {
    remaining(&copied.inner)
}

/// model::advance
fn advance_copied<I>(copied: &mut Copied<I>, count: usize) {
    advance(&mut copied.inner, count);
}

/// model::advance_back
fn advance_back_copied<I>(copied: &mut Copied<I>, count: usize) {
    advance_back(&mut copied.inner, count);
}
