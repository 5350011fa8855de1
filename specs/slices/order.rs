//! Sorting and searching.

use std::cmp::Ordering;

use super::{lend_part, permute};
use crate::comparison::{compare, compare_times};
use crate::iterators::Elements;
use crate::model::*;

// Each of the library's sorts compares at most this many times `n * log2(n)`. The unstable one is the worse: it
// partitions `2 * log2(n)` deep before it turns to a heap, which takes `2 * n * log2(n)` more.
pub const WORST_SORT: usize = 6;

pub fn sorting<T>(slice: &[T]) -> usize {
    len(slice) * log2(len(slice))
}

/// slice::{sort, sort_unstable}
fn sort<T: Ord>(slice: &mut [T]) {
    let elements: &[T] = slice;
    compare_times::<T>(sorting(elements), WORST_SORT, || (peek(elements), peek(elements)));
    permute(slice);
}

fn sort_with<T>(slice: &mut [T], mut compare: impl FnMut(&T, &T)) {
    for _ in 0..up_to(WORST_SORT * sorting(slice)) {
        compare(peek(slice), peek(slice));
    }
    permute(slice);
}

/// slice::{sort_by, sort_unstable_by}
fn sort_by<T, F: FnMut(&T, &T) -> Ordering>(slice: &mut [T], mut order: F) {
    sort_with(slice, |left, right| _ = order(left, right));
}

/// slice::{sort_by_key, sort_unstable_by_key}
fn sort_by_key<T, K: Ord, F: FnMut(&T) -> K>(slice: &mut [T], mut key: F) {
    sort_with(slice, |left, right| compare(&key(left), &key(right)));
}

/// slice::sort_by_cached_key
fn sort_by_cached_key<T, K: Ord, F: FnMut(&T) -> K>(slice: &mut [T], mut key: F) {
    if len(slice) < 2 {
        return;
    }
    let (mut rest, mut keys): (Vec<&T>, Vec<K>) = (all(slice), empty());
    while len(&rest) > 0 {
        put(&mut keys, key(take(&mut rest)));
    }
    compare_times::<K>(sorting(slice), WORST_SORT, || (peek(&keys), peek(&keys)));
    permute(slice);
}

// The real one is linear, but by so large a factor at worst that the user's comparisons are left without a spec.
/// slice::select_nth_unstable
fn select_nth<T: Compared + Ord>(slice: &mut [T], index: usize) -> (&mut [T], &mut T, &mut [T]) {
    let (after, elements): (usize, &[T]) = (len(slice) - (index + 1), slice);
    compare_times::<T>(len(elements), 1, || (peek(elements), peek(elements)));
    permute(slice);
    let (before, after) = (lend_part(slice, index), lend_part(slice, after));
    (before, peek_mut(slice), after)
}

/// slice::is_sorted
fn is_sorted<T: Compared>(slice: &[T]) -> bool {
    cost(comparing(slice));
    any()
}

/// slice::is_sorted_by
fn is_sorted_by<T, F: FnMut(&T, &T) -> bool>(slice: &[T], mut test: F) -> bool {
    for _ in 1..up_to(len(slice)) {
        test(peek(slice), peek(slice));
    }
    any()
}

/// slice::is_sorted_by_key
fn is_sorted_by_key<'a, T, K: PartialOrd, F: FnMut(&'a T) -> K>(slice: &'a [T], key: F) -> bool {
    slice.iter().is_sorted_by_key(key)
}

fn position<C: ?Sized>(sequence: &C) -> Result<usize, usize> {
    let index = up_to(len(sequence));
    if index < len(sequence) && any() { Ok(index) } else { Err(index) }
}

// A `VecDeque` looks at one element more than a slice does, to choose between its halves.
fn bisect<C: ?Sized, T>(sequence: &C, more: usize, mut look: impl FnMut(&T)) -> Result<usize, usize> {
    for _ in 0..up_to(log2(len(sequence)) + more) {
        look(peek(sequence));
    }
    position(sequence)
}

macro_rules! searches {
    ($($name:ident $more:literal $plain:literal $by:literal $by_key:literal $point:literal;)*) => {$(
        mod $name {
            use super::*;

            #[doc = $plain]
            fn search<C: ?Sized, T: Ord>(sequence: &C, value: &T) -> Result<usize, usize> {
                if is_compared::<T>() {
                    compare_times::<T>(log2(len(sequence) + 1), 1, || (peek(sequence), value));
                    return position(sequence);
                }
                bisect(sequence, $more, |element: &T| _ = element.cmp(value))
            }

            #[doc = $by]
            fn search_by<C, T, F>(sequence: &C, mut order: F) -> Result<usize, usize>
            where
                C: Elements<Element = T> + ?Sized,
                F: FnMut(&T) -> Ordering,
            {
                bisect(sequence, $more, |element: &T| _ = order(element))
            }

            #[doc = $by_key]
            fn search_by_key<C, T, K: Ord, F>(sequence: &C, value: &K, mut key: F) -> Result<usize, usize>
            where
                C: Elements<Element = T> + ?Sized,
                F: FnMut(&T) -> K,
            {
                bisect(sequence, $more, |element: &T| _ = key(element).cmp(value))
            }

            #[doc = $point]
            fn partition_point<C: Elements<Element = T> + ?Sized, T, F: FnMut(&T) -> bool>(sequence: &C, mut test: F) -> usize {
                let _ = bisect(sequence, $more, |element: &T| _ = test(element));
                up_to(len(sequence))
            }
        }
    )*};
}

searches! {
    slice 1 "slice::binary_search" "slice::binary_search_by" "slice::binary_search_by_key" "slice::partition_point";
    deque 2 "VecDeque::binary_search" "VecDeque::binary_search_by" "VecDeque::binary_search_by_key" "VecDeque::partition_point";
}
