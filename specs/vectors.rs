//! `Vec`, and what all collections share: making, emptying and dropping them.

mod copies;

use std::ops::RangeBounds;

pub use self::copies::{cloned, listed};
use crate::comparison::is_equated;
use crate::iterators::{Elements, Items, is_pure, items};
use crate::model::*;
use crate::ranges::limits;

// Moves all the elements out.
pub fn emptied<C, T>(collection: &mut C) -> Vec<T> {
    let elements = all(collection);
    overwrite(collection, empty());
    elements
}

// Unlike `view`, it forgets the order, and the length that an array's type fixes.
pub fn converted<C, D>(collection: C) -> D {
    let elements = all(&collection);
    forget(collection);
    elements
}

// States the length that a loop has brought about.
pub fn of_length<T, D>(elements: Vec<T>, length: usize) -> D {
    let result = part(&elements, length);
    forget(elements);
    result
}

pub fn drop_all<T>(mut elements: Vec<T>) {
    while len(&elements) > 0 {
        take::<_, T>(&mut elements);
    }
    forget(elements);
}

/// model::drop_elements
fn drop_entries<M: Map + crate::maps::Entries<Key = K, Value = V>, K, V>(map: M) {
    drop_all::<(K, V)>(converted(map));
}

/// model::drop_elements
fn drop_elements<C: Collection + Elements<Element = T>, T>(collection: C) {
    drop_all::<T>(converted(collection));
}

/// model::drop_recursive
fn drop_recursive<T>(value: T) {
    drop_parts(value);
}

/// mem::MaybeUninit
struct MaybeUninit<T>(T);

// What `vec![a, b]` expands to, which depends on the compiler.
/// Box::new_uninit
fn new_uninit<T>() -> Box<MaybeUninit<T>> {
    any()
}

/// boxed::box_assume_init_into_vec_unsafe
fn from_written_array<T, const N: usize>(array: Box<MaybeUninit<[T; N]>>) -> Vec<T> {
    let elements = all(&array.0);
    forget(array);
    elements
}

/// alloc::exchange_malloc
fn allocate<R>(_size: usize, _alignment: usize) -> R {
    any()
}

/// slice::into_vec, From::from
fn from_boxed<T>(slice: Box<[T]>) -> Vec<T> {
    let elements = all(&*slice);
    forget(slice);
    elements
}

/// vec::from_elem
pub fn from_elem<T: Clone>(element: T, count: usize) -> Vec<T> {
    let mut copies = empty();
    if is_cloned::<T>() {
        cost(count * (1 + cloning(&element)));
        put_many(&mut copies, duplicate(&element), count);
        return copies;
    }
    let mut left = count;
    while left > 1 {
        put(&mut copies, element.clone());
        left -= 1;
    }
    if count > 0 {
        put(&mut copies, element);
    }
    of_length(copies, count)
}

/// Vec::new, VecDeque::new, LinkedList::new, BinaryHeap::new, HashMap::new, HashSet::new, BTreeMap::new, BTreeSet::new
fn new<C: Collection>() -> C {
    empty()
}

/// Vec::with_capacity, VecDeque::with_capacity, BinaryHeap::with_capacity, HashMap::with_capacity,
/// HashSet::with_capacity
fn with_capacity<C: Collection>(_: usize) -> C {
    empty()
}

/// Default::default
fn default_array<T: Default, const N: usize>() -> [T; N] {
    of_length(made(N, T::default), N)
}

/// Default::default
fn default_list<C: Listed>() -> C {
    empty()
}

/// slice::len, Vec::len, VecDeque::len, LinkedList::len, BinaryHeap::len, HashMap::len, HashSet::len, BTreeMap::len,
/// BTreeSet::len
fn length<C: Collection + ?Sized>(collection: &C) -> usize {
    len(collection)
}

/// slice::is_empty, Vec::is_empty, VecDeque::is_empty, LinkedList::is_empty, BinaryHeap::is_empty, HashMap::is_empty,
/// HashSet::is_empty, BTreeMap::is_empty, BTreeSet::is_empty
fn is_empty<C: Collection + ?Sized>(collection: &C) -> bool {
    len(collection) == 0
}

/// Vec::capacity, VecDeque::capacity, BinaryHeap::capacity, HashMap::capacity, HashSet::capacity
fn capacity<C: Collection>(collection: &C) -> usize {
    len(collection) + any::<usize>()
}

/// Vec::{reserve, reserve_exact}, VecDeque::reserve, BinaryHeap::reserve
fn reserve<C: Collection>(_: &mut C, _: usize) {
    amortised();
}

/// Vec::try_reserve, VecDeque::try_reserve, String::try_reserve
fn try_reserve<C: Collection, E>(_: &mut C, _: usize) -> Result<(), E> {
    amortised();
    any()
}

/// Vec::try_reserve_exact, String::try_reserve_exact
fn try_reserve_exactly<C: Collection, E>(collection: &mut C, _: usize) -> Result<(), E> {
    cost(len(collection));
    any()
}

/// Vec::shrink_to_fit, VecDeque::shrink_to_fit, BinaryHeap::shrink_to_fit
fn shrink_to_fit<C: Collection>(collection: &mut C) {
    cost(len(collection));
}

/// Vec::shrink_to, String::shrink_to, VecDeque::{shrink_to, reserve_exact}
fn reallocate<C: Collection>(collection: &mut C, _: usize) {
    cost(len(collection));
}

/// Vec::clear, VecDeque::clear, LinkedList::clear, BinaryHeap::clear, HashMap::clear, HashSet::clear, BTreeMap::clear,
/// BTreeSet::clear
fn clear<C: Collection>(collection: &mut C) {
    *collection = empty();
}

/// Vec::push, model::add_item
pub fn push<T>(vector: &mut Vec<T>, element: T) {
    amortised();
    put(vector, element);
}

/// model::add_item
fn push_copy<T: Copy>(vector: &mut Vec<T>, element: &T) {
    push(vector, *element);
}

/// Vec::pop, VecDeque::{pop_front, pop_back}, LinkedList::{pop_front, pop_back}
pub fn pop_any<C: Collection, T>(collection: &mut C) -> Option<T> {
    if len(collection) > 0 { Some(pop(collection)) } else { None }
}

/// Vec::pop_if
fn pop_if<T, F: FnOnce(&mut T) -> bool>(vector: &mut Vec<T>, test: F) -> Option<T> {
    if len(vector) > 0 && test(peek_mut(vector)) { Some(pop(vector)) } else { None }
}

/// Vec::insert
fn insert<T>(vector: &mut Vec<T>, index: usize, element: T) {
    cost(len(vector) - index);
    push(vector, element);
}

/// Vec::remove
fn remove<T>(vector: &mut Vec<T>, index: usize) -> T {
    cost(len(vector) - (index + 1));
    pop(vector)
}

/// Vec::swap_remove
fn swap_remove<T>(vector: &mut Vec<T>, index: usize) -> T {
    assume(index < len(vector));
    pop(vector)
}

/// Vec::truncate, VecDeque::truncate
fn truncate<C: Elements<Element = T>, T>(sequence: &mut C, length: usize) {
    let surplus = len(sequence) - smaller(length, len(sequence));
    let _dropped: Vec<T> = split(sequence, surplus);
}

// Moves in all the elements of another collection, at no cost.
pub fn absorb<C, D>(collection: &mut C, other: D) {
    append(collection, &other, 1);
    forget(other);
}

/// Vec::append, VecDeque::append
fn append_all<C: Elements<Element = T>, T>(sequence: &mut C, other: &mut C) {
    amortised();
    cost(len(other));
    absorb(sequence, emptied::<C, T>(other));
}

/// Vec::split_off, VecDeque::split_off
fn split_off<C: Collection>(sequence: &mut C, at: usize) -> C {
    let moved = len(sequence) - at;
    cost(moved);
    split(sequence, moved)
}

/// Vec::extend_from_slice
fn extend_from_slice<T: Clone>(vector: &mut Vec<T>, slice: &[T]) {
    amortised();
    absorb(vector, cloned::<[T], T>(slice));
}

/// Vec::extend_from_within
fn extend_from_within<T: Clone, R: RangeBounds<usize>>(vector: &mut Vec<T>, range: R) {
    let copied = part(vector, span(range, len(vector)));
    extend_from_slice(vector, copied);
}

// How many indices a range has. It panics unless they are all below the length.
pub fn span<R: RangeBounds<usize>>(range: R, length: usize) -> usize {
    let (start, end) = limits(range, length);
    end - start
}

// What this many calls give.
pub fn made<T>(count: usize, mut make: impl FnMut() -> T) -> Vec<T> {
    let (mut elements, mut left): (Vec<T>, _) = (empty(), count);
    while left > 0 {
        put(&mut elements, make());
        left -= 1;
    }
    of_length(elements, count)
}

// Truncates or extends. `added` makes as many elements as it is asked for.
fn resize_by<C: Elements<Element = T>, T>(sequence: &mut C, length: usize, added: impl FnOnce(usize) -> Vec<T>) {
    amortised();
    if length > len(sequence) {
        let missing = length - len(sequence);
        absorb(sequence, added(missing));
    } else {
        truncate(sequence, length);
    }
    let resized = part(sequence, length);
    overwrite(sequence, resized);
}

/// Vec::resize, VecDeque::resize
fn resize<C: Elements<Element = T>, T: Clone>(sequence: &mut C, length: usize, value: T) {
    resize_by(sequence, length, |count| from_elem(value, count));
}

/// Vec::resize_with, VecDeque::resize_with
fn resize_with<C: Elements<Element = T>, T, F: FnMut() -> T>(sequence: &mut C, length: usize, make: F) {
    resize_by(sequence, length, |count| made(count, make));
}

/// Vec::drain, VecDeque::drain
fn drain<C: Elements<Element = T>, T, R: RangeBounds<usize>>(sequence: &mut C, range: R) -> Items<T> {
    let (start, end) = limits(range, len(sequence));
    cost(len(sequence) - end);
    items(split(sequence, end - start))
}

/// vec::Splice
type Splice<I> = Items<<I as Iterator>::Item>;

// The real one takes the new items when it is dropped, so it must not matter when. It may move the tail twice.
/// Vec::splice
fn splice<T, R: RangeBounds<usize>, I: IntoIterator<Item = T>>(vector: &mut Vec<T>, range: R, new: I) -> Items<T> {
    let (start, end) = limits(range, len(vector));
    let new = new.into_iter();
    if !is_pure(&new) {
        unspecified();
    }
    let new = Vec::from_iter(new);
    amortised();
    cost(2 * (len(vector) - end) + len(&new));
    let old = split(vector, end - start);
    absorb(vector, new);
    items(old)
}

pub fn keep<C, T>(collection: &mut C, mut test: impl FnMut(&mut T) -> bool) {
    let mut rest: Vec<T> = emptied(collection);
    while len(&rest) > 0 {
        let mut element = take(&mut rest);
        if test(&mut element) {
            put(collection, element);
        }
    }
    forget(rest);
}

/// Vec::retain, VecDeque::retain, HashSet::retain, BTreeSet::retain
pub fn retain<C: Elements<Element = T>, T, F: FnMut(&T) -> bool>(collection: &mut C, mut test: F) {
    keep(collection, |element: &mut T| test(element));
}

/// Vec::retain_mut, VecDeque::retain_mut
fn retain_mut<C: Elements<Element = T>, T, F: FnMut(&mut T) -> bool>(sequence: &mut C, test: F) {
    keep(sequence, test);
}

/// Vec::dedup_by
fn dedup_by<T, F: FnMut(&mut T, &mut T) -> bool>(vector: &mut Vec<T>, mut is_same: F) {
    if len(vector) == 0 {
        return;
    }
    let mut rest: Vec<T> = emptied(vector);
    put::<_, T>(vector, take(&mut rest));
    while len(&rest) > 0 {
        let mut element = take(&mut rest);
        if !is_same(&mut element, peek_mut(vector)) {
            put(vector, element);
        }
    }
    forget(rest);
}

/// Vec::dedup_by_key
fn dedup_by_key<T, K: PartialEq, F: FnMut(&mut T) -> K>(vector: &mut Vec<T>, mut key: F) {
    dedup_by(vector, |left, right| key(left) == key(right));
}

/// Vec::dedup
fn dedup<T: PartialEq>(vector: &mut Vec<T>) {
    if is_equated::<T>() {
        cost(comparing(vector));
        truncate(vector, any());
    } else {
        dedup_by(vector, |left, right| *left == *right);
    }
}
