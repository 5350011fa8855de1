//! Ranges: as iterators, as tests, and as the limits of a slice.

use std::ops::Bound::{self, Excluded, Included, Unbounded};
use std::ops::{self, RangeBounds};

use crate::model::*;

mod declared {
    /// ops::Range
    #[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
    pub struct Range<T> {
        pub start: T,
        pub end: T,
    }

    /// ops::RangeFrom
    #[derive(Clone, Debug, PartialEq, Eq, Hash)]
    pub struct RangeFrom<T> {
        pub start: T,
    }

    /// ops::RangeTo
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub struct RangeTo<T> {
        pub end: T,
    }

    /// ops::RangeToInclusive
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub struct RangeToInclusive<T> {
        pub end: T,
    }

    /// ops::RangeFull
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
    pub struct RangeFull;

    /// ops::Bound, collections::Bound
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub enum Bound<T> {
        Included(T),
        Excluded(T),
        Unbounded,
    }
}

// For numbers it is half-open, so that nothing goes below zero: `_limit` is one past the end. For other types it is the
// end. The real one stops short when it runs out, so its ends are open once it has been stepped.
/// ops::RangeInclusive
#[derive(Clone, Debug)]
pub struct RangeInclusive<T> {
    pub start: T,
    pub _limit: T,
    pub _is_stepped: bool,
}

type Range<T> = ops::Range<T>;

pub fn number<T>(value: &T) -> i128 {
    view(value)
}

// The caller knows that the sum is not below the type's least value.
pub fn plus<T>(value: &T, offset: i128) -> T {
    view(number(value) + offset)
}

pub fn distance<T>(start: &T, end: &T) -> usize {
    view(larger(0, number(end) - number(start)))
}

/// RangeInclusive::new
fn inclusive<T>(start: T, end: T) -> RangeInclusive<T> {
    RangeInclusive { start, _limit: if is_number::<T>() { plus(&end, 1) } else { end }, _is_stepped: false }
}

/// RangeInclusive::start
fn first<T>(range: &RangeInclusive<T>) -> &T {
    if is_number::<T>() && range._is_stepped { any() } else { &range.start }
}

/// RangeInclusive::end
fn last<T>(range: &RangeInclusive<T>) -> &T {
    if !is_number::<T>() {
        return &range._limit;
    }
    if range._is_stepped {
        return any();
    }
    if !is_signed::<T>() {
        assume(number(&range._limit) > 0);
    }
    view(number(&range._limit) - 1)
}

/// RangeInclusive::into_inner
fn into_ends<T: Inert>(range: RangeInclusive<T>) -> (T, T) {
    (duplicate(first(&range)), duplicate(last(&range)))
}

/// PartialEq::{eq, ne}
fn equal_inclusive<T: Inert>(_: &RangeInclusive<T>, _: &RangeInclusive<T>) -> bool {
    any()
}

// How far a step goes beyond 1. Between two `char`s may lie the surrogates.
fn gap<T>(start: &T, end: &T) -> i128 {
    if is_integer::<T>() { 0 } else { view(up_to(view(number(end) - number(start) - 1))) }
}

macro_rules! half_open {
    ($module:ident: $range:ident, $end:ident $(, $is_stepped:ident)?) => {
        mod $module {
            use super::*;

            /// model::step
            fn step_up<T: Number>(range: &mut $range<T>) -> Option<Option<T>> {
                if number(&range.start) >= number(&range.$end) {
                    return Some(None);
                }
                $(range.$is_stepped = true;)?
                let item = duplicate(&range.start);
                range.start = plus(&item, 1 + gap(&item, &range.$end));
                Some(Some(item))
            }

            /// model::step_back
            fn step_down<T: Number>(range: &mut $range<T>) -> Option<Option<T>> {
                if number(&range.start) >= number(&range.$end) {
                    return Some(None);
                }
                $(range.$is_stepped = true;)?
                let item = plus(&range.$end, -1 - gap(&range.start, &range.$end));
                range.$end = duplicate(&item);
                Some(Some(item))
            }

            /// model::advance
            fn jump_up<T: Integer>(range: &mut $range<T>, count: usize) {
                $(range.$is_stepped = true;)?
                // `nth` closes a range that starts beyond its end, and `advance_by` leaves it.
                if number(&range.start) > number(&range.$end) && any() {
                    range.start = duplicate(&range.$end);
                    return;
                }
                range.start = plus(&range.start, view(smaller(count, distance(&range.start, &range.$end))));
            }

            /// model::advance_back
            fn jump_down<T: Integer>(range: &mut $range<T>, count: usize) {
                $(range.$is_stepped = true;)?
                if number(&range.start) > number(&range.$end) && any() {
                    range.$end = duplicate(&range.start);
                    return;
                }
                let count: i128 = view(smaller(count, distance(&range.start, &range.$end)));
                range.$end = plus(&range.$end, -count);
            }

            /// model::remaining
            fn length<T: Number>(range: &$range<T>) -> usize {
                let most = distance(&range.start, &range.$end);
                if is_integer::<T>() { most } else { up_to(most) }
            }

            /// Iterator::count
            fn count<T: Number>(range: $range<T>) -> usize {
                length(&range)
            }

            /// Iterator::min
            fn least<T: Number>(mut range: $range<T>) -> Option<T> {
                let Some(item) = step_up(&mut range) else { stop() };
                item
            }

            /// Iterator::{max, last}
            fn greatest<T: Number>(mut range: $range<T>) -> Option<T> {
                let Some(item) = step_down(&mut range) else { stop() };
                item
            }

            /// model::{is_pure, is_fused}
            fn is_plain<T>(_: &$range<T>) -> bool {
                true
            }

            /// Range::is_empty, RangeInclusive::is_empty
            fn is_empty<T: Inert + Compared>(range: &$range<T>) -> bool {
                if is_number::<T>() { number(&range.start) >= number(&range.$end) } else { any() }
            }

            /// Range::contains, RangeInclusive::contains, RangeBounds::contains
            fn contains<T: Number>(range: &$range<T>, item: &T) -> bool {
                number(&range.start) <= number(item) && number(item) < number(&range.$end)
            }
        }
    };
}

half_open!(exclusive: Range, end);
half_open!(inclusive: RangeInclusive, _limit, _is_stepped);

/// model::step
fn step_from<T: Number>(range: &mut ops::RangeFrom<T>) -> Option<Option<T>> {
    let item = duplicate(&range.start);
    range.start = plus(&item, if is_integer::<T>() { 1 } else { view(1 + any::<usize>()) });
    Some(Some(item))
}

/// model::advance
fn jump_from<T: Integer>(range: &mut ops::RangeFrom<T>, count: usize) {
    range.start = plus(&range.start, view(count));
}

/// model::{is_pure, is_fused}
fn is_plain_from<T>(_: &ops::RangeFrom<T>) -> bool {
    true
}

// The ends may be references to what the bounds are of.
macro_rules! ends {
    ($($module:ident($range:ident: $ty:ty) $start:expr, $end:expr;)*) => {$(
        mod $module {
            use super::*;

            /// RangeBounds::start_bound
            fn start<T, U: ?Sized>($range: &$ty) -> Bound<&U> {
                view::<Bound<&T>, _>($start)
            }

            /// RangeBounds::end_bound
            fn end<T, U: ?Sized>($range: &$ty) -> Bound<&U> {
                view::<Bound<&T>, _>($end)
            }
        }
    )*};
}

ends! {
    between(range: Range<T>) Included(&range.start), Excluded(&range.end);
    from(_range: ops::RangeFrom<T>) Included(&_range.start), Unbounded;
    to(_range: ops::RangeTo<T>) Unbounded, Excluded(&_range.end);
    through(_range: ops::RangeToInclusive<T>) Unbounded, Included(&_range.end);
    pair(range: (Bound<T>, Bound<T>)) borrowed(&range.0), borrowed(&range.1);
    closed(range: RangeInclusive<T>)
        Included(first(range)), if range._is_stepped && any() { Excluded(last(range)) } else { Included(last(range)) };
}

/// RangeBounds::{start_bound, end_bound}
fn no_end<T: ?Sized>(_: &ops::RangeFull) -> Bound<&T> {
    Unbounded
}

/// Bound::as_ref
fn borrowed<T>(bound: &Bound<T>) -> Bound<&T> {
    view(bound)
}

/// Bound::cloned
fn cloned<T: Clone>(bound: Bound<&T>) -> Bound<T> {
    match bound {
        Included(end) => Included(end.clone()),
        Excluded(end) => Excluded(end.clone()),
        Unbounded => Unbounded,
    }
}

/// Range::contains, RangeInclusive::contains, RangeFrom::contains, RangeTo::contains, RangeToInclusive::contains,
/// RangeBounds::contains
fn contains<R: RangeBounds<T>, T: PartialOrd>(range: &R, item: &T) -> bool {
    let is_after_start = match range.start_bound() {
        Included(start) => start <= item,
        Excluded(start) => start < item,
        Unbounded => true,
    };
    is_after_start
        && match range.end_bound() {
            Included(end) => item <= end,
            Excluded(end) => item < end,
            Unbounded => true,
        }
}

// The start and the end of any kind of `usize` range within this length. Panics where slicing would.
pub fn limits<R>(range: R, len: usize) -> (usize, usize) {
    let (start, end) = model::span(&range, len);
    assume(start <= end);
    assume(end <= len);
    (start, end)
}

mod model {
    // The same, unchecked. It goes to the first spec that fits.
    pub fn span<R>(_: &R, _: usize) -> (usize, usize) {
        unreachable!()
    }
}

/// model::span
fn span_inclusive(range: &RangeInclusive<usize>, _: usize) -> (usize, usize) {
    if range._is_stepped && range.start == range._limit {
        let place = any();
        return (place, place);
    }
    (range.start, range._limit)
}

/// model::span
fn span_of_bounds<R: RangeBounds<usize>>(range: &R, len: usize) -> (usize, usize) {
    let start = match range.start_bound() {
        Included(start) => *start,
        Excluded(start) => *start + 1,
        Unbounded => 0,
    };
    let end = match range.end_bound() {
        Included(end) => *end + 1,
        Excluded(end) => *end,
        Unbounded => len,
    };
    (start, end)
}
