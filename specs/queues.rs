//! What `VecDeque`, `LinkedList` and `BinaryHeap` do not share with `Vec` and slices.

use std::collections::{BinaryHeap, LinkedList, VecDeque};
use std::ops::RangeBounds;

use crate::comparison::compare_times;
use crate::iterators::{Items, items};
use crate::model::*;
use crate::slices::{permute, split_at, split_at_mut};
use crate::vectors::{absorb, converted, emptied, listed, pop_any, retain, span};

/// VecDeque::{push_back, push_front}, model::add_item
fn push_deque<T>(deque: &mut VecDeque<T>, element: T) {
    amortised();
    put(deque, element);
}

/// model::add_item
fn push_copy_deque<T: Copy>(deque: &mut VecDeque<T>, element: &T) {
    push_deque(deque, *element);
}

// A deque moves the elements on the shorter side of an index, and a list walks them.
fn reach<C>(sequence: &C, index: usize) {
    cost(smaller(index, len(sequence) - index));
}

/// VecDeque::insert
fn insert<T>(deque: &mut VecDeque<T>, index: usize, element: T) {
    reach(deque, index);
    push_deque(deque, element);
}

/// VecDeque::remove
fn remove<T>(deque: &mut VecDeque<T>, index: usize) -> Option<T> {
    if index >= len(deque) {
        return None;
    }
    reach(deque, index);
    Some(pop(deque))
}

/// VecDeque::{swap_remove_back, swap_remove_front}
fn swap_remove<T>(deque: &mut VecDeque<T>, index: usize) -> Option<T> {
    if index < len(deque) { Some(pop(deque)) } else { None }
}

/// VecDeque::{rotate_left, rotate_right}
fn rotate<T>(deque: &mut VecDeque<T>, by: usize) {
    reach(deque, by);
    permute(deque);
}

/// VecDeque::make_contiguous
fn make_contiguous<T>(deque: &mut VecDeque<T>) -> &mut [T] {
    cost(len(deque));
    view(deque)
}

/// VecDeque::as_slices
fn as_slices<T>(deque: &VecDeque<T>) -> (&[T], &[T]) {
    split_at(view(deque), any())
}

/// VecDeque::as_mut_slices
fn as_mut_slices<T>(deque: &mut VecDeque<T>) -> (&mut [T], &mut [T]) {
    split_at_mut(view(deque), any())
}

/// VecDeque::range
fn range<T, R: RangeBounds<usize>>(deque: &VecDeque<T>, range: R) -> Items<&T> {
    items(part(deque, span(range, len(deque))))
}

/// LinkedList::{push_back, push_front}, model::add_item
fn push_list<T>(list: &mut LinkedList<T>, element: T) {
    put(list, element);
}

/// model::add_item
fn push_copy_list<T: Copy>(list: &mut LinkedList<T>, element: &T) {
    put(list, *element);
}

/// LinkedList::append
fn append_list<T>(list: &mut LinkedList<T>, other: &mut LinkedList<T>) {
    absorb(list, emptied::<_, T>(other));
}

/// LinkedList::split_off
fn split_list<T>(list: &mut LinkedList<T>, at: usize) -> LinkedList<T> {
    reach(list, at);
    let moved = len(list) - at;
    split(list, moved)
}

fn sift<T: Ord>(heap: &BinaryHeap<T>, count: usize, worst: usize) {
    compare_times::<T>(count, worst, || (peek(heap), peek(heap)));
}

/// BinaryHeap::push
fn push_heap<T: Ord>(heap: &mut BinaryHeap<T>, element: T) {
    amortised();
    put(heap, element);
    sift(heap, log2(len(heap)), 1);
}

// The library may build the whole heap again instead, where it reckons that to be cheaper.
/// model::add_item
fn add_to_heap<T: Ord>(heap: &mut BinaryHeap<T>, element: T) {
    amortised();
    put(heap, element);
    sift(heap, log2(len(heap)), 2);
}

/// model::add_item
fn add_copy_to_heap<T: Ord + Copy>(heap: &mut BinaryHeap<T>, element: &T) {
    add_to_heap(heap, *element);
}

/// BinaryHeap::pop
fn pop_heap<T: Ord>(heap: &mut BinaryHeap<T>) -> Option<T> {
    sift(heap, 2 * log2(len(heap)), 1);
    pop_any(heap)
}

/// BinaryHeap::peek
fn peek_top<T>(heap: &BinaryHeap<T>) -> Option<&T> {
    if len(heap) > 0 { Some(peek(heap)) } else { None }
}

/// BinaryHeap::append
fn append_heap<T: Ord>(heap: &mut BinaryHeap<T>, other: &mut BinaryHeap<T>) {
    amortised();
    let added = len(other);
    absorb(heap, emptied::<_, T>(other));
    cost(added);
    sift(heap, added * log2(len(heap)), 2);
}

/// BinaryHeap::retain
fn retain_heap<T: Ord, F: FnMut(&T) -> bool>(heap: &mut BinaryHeap<T>, test: F) {
    sift(heap, len(heap) * log2(len(heap)), 2);
    retain(heap, test);
}

/// BinaryHeap::drain, HashSet::drain
fn drain<C: Collection, T>(collection: &mut C) -> Items<T> {
    items(emptied(collection))
}

/// BinaryHeap::into_vec
fn into_vec<T>(heap: BinaryHeap<T>) -> Vec<T> {
    converted(heap)
}

/// BinaryHeap::into_sorted_vec
fn into_sorted_vec<T: Ord>(heap: BinaryHeap<T>) -> Vec<T> {
    sift(&heap, 2 * len(&heap) * log2(len(&heap)), 1);
    converted(heap)
}

/// From::from
fn heap_from<C: Sequence, T: Ord>(sequence: C) -> BinaryHeap<T> {
    let heap = converted(sequence);
    sift(&heap, 2 * len(&heap), 1);
    heap
}

/// first::FromIterator::from_iter
fn collect_heap<T: Ord, U, I: IntoIterator<Item = U>>(items: I) -> BinaryHeap<T> {
    heap_from(listed::<T, U, I>(items))
}

/// binary_heap::PeekMut
struct PeekMut<'a, T: Ord> {
    inner: &'a mut BinaryHeap<T>,
}

impl<T: Ord> Drop for PeekMut<'_, T> {
    fn drop(&mut self) {
        sift(self.inner, 2 * log2(len(self.inner)), 1);
    }
}

/// BinaryHeap::peek_mut
fn lend_top<T: Ord>(heap: &mut BinaryHeap<T>) -> Option<PeekMut<'_, T>> {
    if len(heap) > 0 { Some(PeekMut { inner: heap }) } else { None }
}

/// Deref::deref
fn top<'a, T: Ord>(top: &'a PeekMut<T>) -> &'a T {
    peek(top.inner)
}

/// DerefMut::deref_mut
fn top_mut<'a, T: Ord>(top: &'a mut PeekMut<T>) -> &'a mut T {
    peek_mut(top.inner)
}

// The drop of `top` stands for the sifting.
/// PeekMut::pop
fn pop_top<T: Ord>(top: PeekMut<T>) -> T {
    pop(top.inner)
}
