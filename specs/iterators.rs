//! Iterators over the elements of a collection, and what every iterator has.

use std::marker::PhantomData;

use crate::model::{self, *};

// Gives each element of a bag once. `Unused` keeps a parameter of the real type that the items lack.
#[derive(Clone)]
pub struct Items<T, Unused = ()> {
    pub inner: Vec<T>,
    _unused: PhantomData<Unused>,
}

// Lends each element of a collection once.
pub struct Lent<'a, T> {
    inner: Vec<&'a T>,
    _source: &'a mut [T],
}

/// slice::Iter, vec_deque::Iter, linked_list::Iter, binary_heap::Iter, hash_set::Iter, btree_set::Iter,
/// option::Iter, result::Iter
type Borrowing<'a, T> = Items<&'a T>;

/// vec::{IntoIter, Drain}, vec_deque::{IntoIter, Drain}, linked_list::IntoIter, binary_heap::{IntoIter, Drain},
/// hash_set::{IntoIter, Drain}, btree_set::IntoIter, option::IntoIter, result::IntoIter, iter::{Once, Empty}
type Owning<T> = Items<T>;

/// array::IntoIter
type OfArray<T, const N: usize> = Items<T, [(); N]>;

/// slice::IterMut, vec_deque::IterMut, linked_list::IterMut
type Lending<'a, T> = Lent<'a, T>;

pub fn items<T, Unused>(inner: Vec<T>) -> Items<T, Unused> {
    Items { inner, _unused: PhantomData }
}

pub fn lent<C: ?Sized, T>(collection: &mut C) -> Lent<'_, T> {
    Lent { inner: all(collection), _source: view(collection) }
}

/// slice::iter, VecDeque::iter, LinkedList::iter, BinaryHeap::iter, HashSet::iter, BTreeSet::iter,
/// IntoIterator::into_iter
fn iterate<C: Listed + Elements<Element = T> + ?Sized, T>(collection: &C) -> Items<&T> {
    items(all(collection))
}

// Ties `T` to a collection's element where only the collection is known.
pub trait Elements {
    type Element;
}

macro_rules! elements {
    ($($collection:ty),*) => { $(impl<T> Elements for $collection { type Element = T; })* };
}

elements!([T], Vec<T>, std::collections::VecDeque<T>, std::collections::LinkedList<T>);
elements!(std::collections::BinaryHeap<T>, std::collections::HashSet<T>, std::collections::BTreeSet<T>);

impl<T, const N: usize> Elements for [T; N] {
    type Element = T;
}

/// slice::iter_mut, VecDeque::iter_mut, LinkedList::iter_mut, IntoIterator::into_iter
fn iterate_mut<C: Sequence + Elements<Element = T> + ?Sized, T>(collection: &mut C) -> Lent<'_, T> {
    lent(collection)
}

/// IntoIterator::into_iter
fn iterate_array<T, const N: usize>(array: [T; N]) -> Items<T, [(); N]> {
    items(view(array))
}

/// IntoIterator::into_iter
fn iterate_owned<C: Listed + Elements<Element = T>, T>(collection: C) -> Items<T> {
    items(view(collection))
}

/// IntoIterator::into_iter
fn iterate_boxed<T>(slice: Box<[T]>) -> Items<T> {
    let all = all(&*slice);
    forget(slice);
    items(all)
}

/// IntoIterator::into_iter
fn iterate_borrowed_box<T>(slice: &Box<[T]>) -> Items<&T> {
    items(all(&**slice))
}

/// iter::once
fn once<T>(item: T) -> Items<T> {
    let mut inner = empty();
    put(&mut inner, item);
    items(inner)
}

/// iter::empty
fn nothing<T>() -> Items<T> {
    items(empty())
}

/// model::{step, step_back}
fn step_items<T, Unused>(items: &mut Items<T, Unused>) -> Option<Option<T>> {
    Some(if len(&items.inner) > 0 { Some(take(&mut items.inner)) } else { None })
}

/// model::{step, step_back}
pub fn step_lent<'a, T>(lent: &mut Lent<'a, T>) -> Option<Option<&'a mut T>> {
    if len(&lent.inner) == 0 {
        return Some(None);
    }
    let element: T = duplicate(take::<_, &T>(&mut lent.inner));
    Some(Some(view(lend(lent._source, element))))
}

/// model::step
fn step_behind<I: Iterator + ?Sized>(iterator: &mut &mut I) -> Option<Option<I::Item>> {
    step(&mut **iterator)
}

/// model::step_back
fn step_back_behind<I: Iterator + ?Sized>(iterator: &mut &mut I) -> Option<Option<I::Item>> {
    step_back(&mut **iterator)
}

/// model::step
fn step_boxed<I: Iterator + ?Sized>(iterator: &mut Box<I>) -> Option<Option<I::Item>> {
    step(&mut **iterator)
}

// A consumer may ask for the size at its start, and again before each item.
fn hint<I: Iterator + ?Sized>(iterator: &I) {
    only_steps::<I>();
    if has_size_hint::<I>() {
        iterator.size_hint();
        iterator.size_hint();
    }
}

/// model::step
fn step_own<I: Own + Iterator + ?Sized>(iterator: &mut I) -> Option<Option<I::Item>> {
    hint(iterator);
    Some(iterator.next())
}

/// model::step_back
fn step_back_own<I: Own + DoubleEndedIterator + ?Sized>(iterator: &mut I) -> Option<Option<I::Item>> {
    hint(iterator);
    Some(iterator.next_back())
}

/// Iterator::next
fn next<I: Modelled + Iterator + ?Sized>(iterator: &mut I) -> Option<I::Item> {
    loop {
        if let Some(item) = step(iterator) {
            return item;
        }
    }
}

/// DoubleEndedIterator::next_back
fn next_back<I: Modelled + Iterator + ?Sized>(iterator: &mut I) -> Option<I::Item> {
    loop {
        if let Some(item) = step_back(iterator) {
            return item;
        }
    }
}

/// model::advance
fn advance_borrowed<T, Unused>(items: &mut Items<&T, Unused>, count: usize) {
    // Only a slice can jump, but the items do not say what they come from.
    let count = smaller(count, len(&items.inner));
    cost(count);
    forget::<Vec<&T>>(split(&mut items.inner, count));
}

/// model::remaining
fn remaining_items<T, Unused>(items: &Items<T, Unused>) -> usize {
    len(&items.inner)
}

/// model::remaining
fn remaining_lent<T>(lent: &Lent<T>) -> usize {
    len(&lent.inner)
}

/// ExactSizeIterator::len
fn exact_length<I: Modelled + ?Sized>(iterator: &I) -> usize {
    model::remaining(iterator)
}

/// Iterator::size_hint
fn size_hint<I: Modelled + ?Sized>(iterator: &I) -> (usize, Option<usize>) {
    model::remaining(iterator);
    any()
}

/// Iterator::size_hint
fn default_size_hint<I: Own + ?Sized>(_: &I) -> (usize, Option<usize>) {
    (0, None)
}

/// Iter::as_slice, IntoIter::as_slice
fn as_slice<T, U, Unused>(items: &Items<T, Unused>) -> &[U] {
    all(&items.inner)
}

/// Iterator::by_ref
fn by_ref<I>(iterator: &mut I) -> &mut I {
    iterator
}
