//! Slices and arrays, and indexing into any sequence.

mod arrays;
mod ascii;
mod cows;
pub mod order;
mod pieces;

use std::ops::RangeBounds;

use crate::comparison::is_equated;
use crate::iterators::Elements;
use crate::model::*;
use crate::vectors::{absorb, cloned, converted, from_elem, made, of_length, span};

// Writes as many elements as there are, without dropping the old ones.
fn replace<T>(slice: &mut [T], elements: Vec<T>) {
    let elements = of_length(elements, len(slice));
    overwrite::<Vec<T>>(view(slice), elements);
}

// No size changes, but what `peek_at` has seen at an index is no longer there.
pub fn permute<C: ?Sized + Elements<Element = T>, T>(sequence: &mut C) {
    let elements = all(sequence);
    overwrite::<Vec<T>>(view(sequence), elements);
}

// Unlike `lend_slice`, it leaves the sequence free to lend more.
fn lend_part<'a, C: ?Sized, T>(sequence: &mut C, length: usize) -> &'a mut [T] {
    view(lend_slice::<C, [T]>(sequence, length))
}

/// Index::index, slice::get_unchecked
fn index<C: Sequence + Elements<Element = T> + ?Sized, T>(sequence: &C, index: usize) -> &T {
    assume(index < len(sequence));
    peek_at(sequence, index)
}

/// IndexMut::index_mut, slice::get_unchecked_mut
fn index_mut<C: Sequence + Elements<Element = T> + ?Sized, T>(sequence: &mut C, index: usize) -> &mut T {
    assume(index < len(sequence));
    let element = duplicate(peek_at(sequence, index));
    lend(sequence, element)
}

/// Index::index, slice::get_unchecked
fn index_range<C: Sequence + Elements<Element = T> + ?Sized, T, R: RangeBounds<usize>>(sequence: &C, range: R) -> &[T] {
    part(sequence, span(range, len(sequence)))
}

/// IndexMut::index_mut, slice::get_unchecked_mut
fn index_range_mut<C: Sequence + ?Sized, T, R: RangeBounds<usize>>(sequence: &mut C, range: R) -> &mut [T] {
    let length = span(range, len(sequence));
    lend_slice(sequence, length)
}

/// slice::get, VecDeque::get
fn get<C: Elements<Element = T> + ?Sized, T>(sequence: &C, at: usize) -> Option<&T> {
    if at < len(sequence) { Some(peek_at(sequence, at)) } else { None }
}

/// slice::get_mut, VecDeque::get_mut
fn get_mut<C: Elements<Element = T> + ?Sized, T>(sequence: &mut C, at: usize) -> Option<&mut T> {
    if at < len(sequence) { Some(index_mut(sequence, at)) } else { None }
}

/// slice::get
fn get_range<T, R: RangeBounds<usize>>(slice: &[T], range: R) -> Option<&[T]> {
    if any() { Some(index_range(slice, range)) } else { None }
}

/// slice::get_mut
fn get_range_mut<T, R: RangeBounds<usize>>(slice: &mut [T], range: R) -> Option<&mut [T]> {
    if any() { Some(index_range_mut(slice, range)) } else { None }
}

/// slice::first, VecDeque::front, LinkedList::front
fn first<C: Elements<Element = T> + ?Sized, T>(sequence: &C) -> Option<&T> {
    get(sequence, 0)
}

/// slice::last, VecDeque::back, LinkedList::back
fn last<C: Elements<Element = T> + ?Sized, T>(sequence: &C) -> Option<&T> {
    if len(sequence) > 0 { Some(peek_at(sequence, len(sequence) - 1)) } else { None }
}

/// slice::first_mut, VecDeque::front_mut, LinkedList::front_mut
fn first_mut<C: Elements<Element = T> + ?Sized, T>(sequence: &mut C) -> Option<&mut T> {
    get_mut(sequence, 0)
}

/// slice::last_mut, VecDeque::back_mut, LinkedList::back_mut
fn last_mut<C: Elements<Element = T> + ?Sized, T>(sequence: &mut C) -> Option<&mut T> {
    let length = len(sequence);
    if length > 0 { Some(index_mut(sequence, length - 1)) } else { None }
}

/// slice::{split_first, split_last}
fn split_end<T>(slice: &[T]) -> Option<(&T, &[T])> {
    let mut rest: Vec<&T> = all(slice);
    if len(slice) > 0 { Some((take(&mut rest), all(&rest))) } else { None }
}

/// slice::{split_first_mut, split_last_mut}
fn split_end_mut<T>(slice: &mut [T]) -> Option<(&mut T, &mut [T])> {
    if len(slice) == 0 {
        return None;
    }
    let length = len(slice) - 1;
    let rest = lend_part(slice, length);
    Some((peek_mut(slice), rest))
}

/// slice::split_at
pub fn split_at<T>(slice: &[T], at: usize) -> (&[T], &[T]) {
    assume(at <= len(slice));
    let mut rest: Vec<T> = all(slice);
    (split(&mut rest, at), converted(rest))
}

/// slice::split_at_mut
pub fn split_at_mut<T>(slice: &mut [T], at: usize) -> (&mut [T], &mut [T]) {
    let rest = len(slice) - at;
    (lend_part(slice, at), lend_part(slice, rest))
}

/// slice::split_at_checked
fn split_at_checked<T>(slice: &[T], at: usize) -> Option<(&[T], &[T])> {
    if at <= len(slice) { Some(split_at(slice, at)) } else { None }
}

/// slice::split_at_mut_checked
fn split_at_mut_checked<T>(slice: &mut [T], at: usize) -> Option<(&mut [T], &mut [T])> {
    if at <= len(slice) { Some(split_at_mut(slice, at)) } else { None }
}

/// slice::{first_chunk_mut, last_chunk_mut}
fn end_chunk_mut<T, const N: usize>(slice: &mut [T]) -> Option<&mut [T; N]> {
    if N <= len(slice) { Some(lend_slice(slice, N)) } else { None }
}

/// slice::{first_chunk, last_chunk}
fn end_chunk<T, const N: usize>(slice: &[T]) -> Option<&[T; N]> {
    if N <= len(slice) { Some(part(slice, N)) } else { None }
}

/// slice::split_first_chunk
fn split_first_chunk<T, const N: usize>(slice: &[T]) -> Option<(&[T; N], &[T])> {
    let (chunk, rest) = split_at_checked(slice, N)?;
    Some((all(chunk), rest))
}

/// slice::split_last_chunk
fn split_last_chunk<T, const N: usize>(slice: &[T]) -> Option<(&[T], &[T; N])> {
    let (chunk, rest) = split_first_chunk(slice)?;
    Some((rest, chunk))
}

/// slice::swap, VecDeque::swap
fn swap<C: Elements<Element = T> + ?Sized, T>(sequence: &mut C, left: usize, right: usize) {
    assume(left < len(sequence));
    assume(right < len(sequence));
    permute(sequence);
}

/// slice::reverse
fn reverse<T>(slice: &mut [T]) {
    cost(len(slice));
    permute(slice);
}

/// slice::{rotate_left, rotate_right}
fn rotate<T>(slice: &mut [T], by: usize) {
    assume(by <= len(slice));
    reverse(slice);
}

/// slice::fill
fn fill<T: Clone>(slice: &mut [T], value: T) {
    let mut old: Vec<T> = all(slice);
    if is_cloned::<T>() {
        return replace(slice, from_elem(value, len(&old)));
    }
    let mut new = empty();
    while len(&old) > 1 {
        let mut element: T = take(&mut old);
        element.clone_from(&value);
        put(&mut new, element);
    }
    if len(&old) > 0 {
        put(&mut new, value);
    }
    replace(slice, new);
}

/// slice::fill_with
fn fill_with<T, F: FnMut() -> T>(slice: &mut [T], make: F) {
    let old: Vec<T> = all(slice);
    replace(slice, made(len(&old), make));
}

/// slice::copy_from_slice
fn copy_from_slice<T>(slice: &mut [T], source: &[T]) {
    assume(len(slice) == len(source));
    cost(len(slice));
    replace(slice, all(source));
}

/// slice::clone_from_slice
fn clone_from_slice<T: Clone>(slice: &mut [T], source: &[T]) {
    assume(len(slice) == len(source));
    let mut old: Vec<T> = all(slice);
    if is_cloned::<T>() {
        return replace(slice, cloned(source));
    }
    let (mut rest, mut new): (Vec<&T>, Vec<T>) = (all(source), empty());
    while len(&old) > 0 {
        let mut element: T = take(&mut old);
        element.clone_from(take(&mut rest));
        put(&mut new, element);
    }
    forget(old);
    replace(slice, new);
}

// Any number of the old elements are used again.
/// Clone::clone_from
fn clone_from<C: Listed + Elements<Element = T>, T: Clone>(collection: &mut C, source: &C) {
    let mut old: Vec<T> = all(collection);
    let (first, rest) = split_at::<T>(all(source), up_to(len(&old)));
    let mut new: Vec<T> = split(&mut old, len(first));
    clone_from_slice(&mut new, first);
    absorb(&mut new, cloned::<[T], T>(rest));
    overwrite(collection, converted(new));
}

/// slice::swap_with_slice
fn swap_with_slice<T>(slice: &mut [T], other: &mut [T]) {
    let old = all(slice);
    copy_from_slice(slice, other);
    replace(other, old);
}

/// slice::copy_within
fn copy_within<T, R: RangeBounds<usize>>(slice: &mut [T], range: R, to: usize) {
    let count = span(range, len(slice));
    assume(to + count <= len(slice));
    let copied: &[T] = part(slice, count);
    copy_from_slice(lend_part(slice, count), copied);
}

/// slice::contains, VecDeque::contains, LinkedList::contains
fn contains<C: ?Sized, T: PartialEq>(sequence: &C, value: &T) -> bool {
    if is_equated::<T>() {
        cost(comparing(sequence));
        return any();
    }
    let mut rest: Vec<&T> = all(sequence);
    while len(&rest) > 0 {
        if T::eq(take(&mut rest), value) {
            return true;
        }
    }
    false
}

/// slice::{starts_with, ends_with}
#[allow(clippy::if_same_then_else)]
fn has_end<T: PartialEq>(slice: &[T], end: &[T]) -> bool {
    len(end) <= len(slice) && {
        let own: &[T] = part(slice, len(end));
        if is_equated::<T>() || any() { *end == *own } else { *own == *end }
    }
}

/// slice::{strip_prefix, strip_suffix}
fn strip_end<'a, T: PartialEq, P: Sequence + ?Sized>(slice: &'a [T], end: &P) -> Option<&'a [T]> {
    if has_end(slice, all(end)) { Some(part(slice, len(slice) - len(end))) } else { None }
}

/// slice::repeat
fn repeat<T>(slice: &[T], times: usize) -> Vec<T> {
    cost(len(slice) * times);
    let mut result = empty();
    append(&mut result, slice, times);
    result
}

// A piece that is no collection, and so has its own `Borrow`, gives no bound.
fn joined<P, T: Clone>(pieces: &[P], separator: &[T]) -> Vec<T> {
    let (mut rest, mut result): (Vec<&P>, Vec<T>) = (all(pieces), empty());
    while len(&rest) > 0 {
        absorb(&mut result, cloned::<[T], T>(all(take::<_, &P>(&mut rest))));
    }
    let gaps = larger(1, len(pieces)) - 1;
    if is_cloned::<T>() {
        cost(gaps * cloning(separator));
        append(&mut result, separator, gaps);
    } else {
        for _ in 0..gaps {
            absorb(&mut result, cloned::<[T], T>(separator));
        }
    }
    result
}

/// slice::concat
fn concat<P, T: Clone>(pieces: &[P]) -> Vec<T> {
    joined(pieces, empty())
}

/// slice::concat
fn concat_text<P: Text>(pieces: &[P]) -> String {
    converted(concat::<P, u8>(pieces))
}

/// slice::join
fn join_text<P: Text>(pieces: &[P], separator: &str) -> String {
    converted(joined::<P, u8>(pieces, all(separator)))
}

/// slice::join
fn join_by_slice<P, T: Clone>(pieces: &[P], separator: &[T]) -> Vec<T> {
    joined(pieces, separator)
}

/// slice::join
fn join_by_element<P, T: Clone>(pieces: &[P], separator: &T) -> Vec<T> {
    joined(pieces, from_ref(separator))
}

/// slice::from_ref
fn from_ref<T>(element: &T) -> &[T] {
    let mut only: Vec<T> = empty();
    put(&mut only, duplicate(element));
    converted(only)
}

/// array::as_slice, AsRef::as_ref, Borrow::borrow
fn as_slice<C: Sequence + ?Sized, T>(sequence: &C) -> &[T] {
    view(sequence)
}

/// array::as_mut_slice, AsMut::as_mut, BorrowMut::borrow_mut
fn as_mut_slice<C: Sequence + ?Sized, T>(sequence: &mut C) -> &mut [T] {
    view(sequence)
}

/// Default::default
fn default_slice<'a, T>() -> &'a [T] {
    empty()
}

/// Default::default
fn default_slice_mut<'a, T>() -> &'a mut [T] {
    let slice: &mut [T] = any();
    overwrite(view::<_, &mut Vec<T>>(&mut *slice), empty());
    slice
}
