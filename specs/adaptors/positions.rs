//! Adaptors that go by the positions of the items.

use std::ops::Range;

use crate::consumers::nth_back;
use crate::fallbacks::advance_by_steps;
use crate::iterators::{Items, advance_back, is_fused, is_pure};
use crate::model::*;
use crate::ranges::{RangeInclusive, distance, number, plus};

fn excess(count: usize, limit: usize) -> usize {
    distance(&limit, &count)
}

/// iter::Rev
#[derive(Clone)]
pub struct Rev<I> {
    pub inner: I,
}

properties!(of_rev: Rev<I>, fused: true, pure: true);

/// Iterator::rev
fn rev<I>(inner: I) -> Rev<I> {
    Rev { inner }
}

/// model::step
fn step_rev<I: Iterator>(rev: &mut Rev<I>) -> Option<Option<I::Item>> {
    step_back(&mut rev.inner)
}

/// model::step_back
fn step_back_rev<I: Iterator>(rev: &mut Rev<I>) -> Option<Option<I::Item>> {
    step(&mut rev.inner)
}

/// model::advance
fn advance_rev<I>(rev: &mut Rev<I>, count: usize) {
    advance_back(&mut rev.inner, count);
}

/// model::advance_back
fn advance_back_rev<I>(rev: &mut Rev<I>, count: usize) {
    advance(&mut rev.inner, count);
}

/// model::remaining
fn remaining_rev<I>(rev: &Rev<I>) -> usize {
    remaining(&rev.inner)
}

/// iter::Enumerate
#[derive(Clone)]
struct Enumerate<I> {
    inner: I,
    _index: usize,
}

properties!(of_enumerate: Enumerate<I>, fused: true, pure: true);

/// Iterator::enumerate
fn enumerate<I>(inner: I) -> Enumerate<I> {
    Enumerate { inner, _index: 0 }
}

/// model::step
fn step_enumerate<I: Iterator>(enumerate: &mut Enumerate<I>) -> Option<Option<(usize, I::Item)>> {
    let index = enumerate._index;
    match step(&mut enumerate.inner) {
        None => None,
        Some(None) => {
            // An `nth` that meets the end does not count the items that it has passed.
            if !is_fused(&enumerate.inner) {
                enumerate._index = up_to(index);
            }
            Some(None)
        }
        Some(Some(item)) => {
            enumerate._index = index + 1;
            Some(Some((index, item)))
        }
    }
}

/// model::step_back
fn step_back_enumerate<I: Iterator>(enumerate: &mut Enumerate<I>) -> Option<Option<(usize, I::Item)>> {
    match step_back(&mut enumerate.inner) {
        None => None,
        Some(None) => Some(None),
        Some(Some(item)) => Some(Some((enumerate._index + remaining(&enumerate.inner), item))),
    }
}

/// model::advance
fn advance_enumerate<I: Iterator>(enumerate: &mut Enumerate<I>, count: usize) {
    if is_fused(&enumerate.inner) {
        // If there are fewer, no index is given again.
        advance(&mut enumerate.inner, count);
        enumerate._index += count;
    } else {
        advance_by_steps::<std::iter::Enumerate<I>>(view(enumerate), count);
    }
}

/// model::remaining
fn remaining_enumerate<I>(enumerate: &Enumerate<I>) -> usize {
    remaining(&enumerate.inner)
}

// A pure iterator is advanced at once, and `_count` is not used. So it has no `Clone`: a real copy would skip again.
/// iter::Skip
struct Skip<I> {
    inner: I,
    _count: usize,
}

properties!(of_skip: Skip<I>, fused: true, pure: true);

/// Iterator::skip
fn skip<I>(mut inner: I, _count: usize) -> Skip<I> {
    if is_pure(&inner) {
        advance(&mut inner, _count);
    }
    Skip { inner, _count }
}

/// model::step
fn step_skip<I: Iterator>(skip: &mut Skip<I>) -> Option<Option<I::Item>> {
    if is_pure(&skip.inner) || skip._count == 0 {
        return step(&mut skip.inner);
    }
    // By random access, nothing is computed if no item is left.
    if any() && remaining(&skip.inner) <= skip._count {
        return Some(None);
    }
    if step(&mut skip.inner)?.is_some() {
        skip._count -= 1;
        return None;
    }
    skip._count = 0;
    Some(None)
}

/// model::step_back
fn step_back_skip<I: Iterator>(skip: &mut Skip<I>) -> Option<Option<I::Item>> {
    if !is_pure(&skip.inner) {
        let left = remaining(&skip.inner);
        if left <= skip._count {
            return Some(None);
        }
        // By random access, the skipped items are computed along with the first.
        if skip._count > 0 && left == skip._count + 1 && any() {
            step(&mut skip.inner);
            skip._count -= 1;
            return None;
        }
    }
    step_back(&mut skip.inner)
}

/// model::remaining
fn remaining_skip<I>(skip: &Skip<I>) -> usize {
    if is_pure(&skip.inner) { remaining(&skip.inner) } else { excess(remaining(&skip.inner), skip._count) }
}

/// iter::Take
#[derive(Clone)]
struct Take<I> {
    inner: I,
    _count: usize,
}

properties!(of_take: Take<I>, fused: !needs_drop::<I>(), pure: true);

/// Iterator::take
fn take_first<I>(inner: I, _count: usize) -> Take<I> {
    Take { inner, _count }
}

/// model::step
fn step_take<I: Iterator>(take: &mut Take<I>) -> Option<Option<I::Item>> {
    if take._count == 0 {
        return Some(None);
    }
    match step(&mut take.inner) {
        None => None,
        Some(None) => {
            // What a pull that fails uses up depends on the method.
            if !is_fused(&take.inner) {
                take._count = up_to(take._count);
            }
            Some(None)
        }
        item => {
            take._count -= 1;
            item
        }
    }
}

/// model::step_back
fn step_back_take<I: Iterator>(take: &mut Take<I>) -> Option<Option<I::Item>> {
    if take._count == 0 {
        return Some(None);
    }
    let beyond = excess(remaining(&take.inner), take._count);
    take._count -= 1;
    Some(nth_back(&mut take.inner, beyond))
}

/// model::remaining
fn remaining_take<I>(take: &Take<I>) -> usize {
    smaller(take._count, remaining(&take.inner))
}

// `_gap` items lie between two that it gives. `_pending` are to be passed before the next: a pure iterator passes them
// at once, so it has no `Clone`. A range of integers may start beyond its end.
/// iter::StepBy
struct StepBy<I> {
    inner: I,
    _gap: usize,
    _pending: usize,
    _is_new: bool,
}

properties!(of_step_by: StepBy<I>, fused: true, pure: true);

// Nothing is known of the order of a bag, so those that would be passed can go at once.
/// Iterator::step_by
fn thin_out<T, Unused>(mut items: Items<T, Unused>, stride: usize) -> StepBy<Items<T, Unused>> {
    assume(stride > 0);
    let kept = if len(&items.inner) == 0 { 0 } else { (len(&items.inner) - 1) / larger(1, stride) + 1 };
    let inner = crate::iterators::items(split(&mut items.inner, kept));
    let passed = len(&items.inner);
    advance(&mut items, passed);
    step_by(inner, 1)
}

/// Iterator::step_by
fn step_by<I>(inner: I, stride: usize) -> StepBy<I> {
    StepBy { inner, _gap: stride - 1, _pending: 0, _is_new: true }
}

macro_rules! strides {
    ($($module:ident: $range:ident, $end:ident;)*) => {$(
        mod $module {
            use super::*;

            /// model::step
            fn stride_up<T: Integer>(by: &mut StepBy<$range<T>>) -> Option<Option<T>> {
                if number(&by.inner.start) >= number(&by.inner.$end) {
                    return Some(None);
                }
                let item = duplicate(&by.inner.start);
                by.inner.start = plus(&item, view(by._gap + 1));
                Some(Some(item))
            }

            // The end falls by a whole stride, which is done by raising the start where it would go below that.
            /// model::step_back
            fn stride_down<T: Integer>(by: &mut StepBy<$range<T>>) -> Option<Option<T>> {
                let room = number(&by.inner.$end) - number(&by.inner.start);
                if room <= 0 {
                    return Some(None);
                }
                let (room, stride): (usize, usize) = (view(room), by._gap + 1);
                let item = plus(&by.inner.start, view(room - 1 - (room - 1) % stride));
                if room > stride {
                    by.inner.$end = plus(&by.inner.$end, -view::<_, i128>(stride));
                } else {
                    by.inner.start = plus(&by.inner.start, view(stride));
                }
                Some(Some(item))
            }
        }
    )*};
}

strides! {
    exclusive: Range, end;
    inclusive: RangeInclusive, _limit;
}

/// model::step
fn step_step_by<I: Iterator>(by: &mut StepBy<I>) -> Option<Option<I::Item>> {
    if is_pure(&by.inner) {
        let item = step(&mut by.inner)?;
        advance(&mut by.inner, by._gap);
        return Some(item);
    }
    let (item, was_new) = (step(&mut by.inner)?, by._is_new);
    by._is_new &= is_fused(&by.inner);
    match item {
        // `nth` goes on if the very first pull fails.
        None if !is_fused(&by.inner) && was_new && any() => {
            by._pending = up_to(by._gap);
            None
        }
        Some(_) if by._pending > 0 => {
            by._pending -= 1;
            None
        }
        item => {
            by._pending = by._gap;
            Some(item)
        }
    }
}

/// model::step_back
fn step_back_step_by<I: Iterator>(by: &mut StepBy<I>) -> Option<Option<I::Item>> {
    let beyond = padded(by) % (by._gap + 1);
    Some(nth_back(&mut by.inner, beyond))
}

fn padded<I>(by: &StepBy<I>) -> usize {
    remaining(&by.inner) + if is_pure(&by.inner) { by._gap } else { excess(by._gap, by._pending) }
}

/// model::remaining
fn remaining_step_by<I>(by: &StepBy<I>) -> usize {
    padded(by) / (by._gap + 1)
}
