//! Iterators over the elements of a collection, and what every iterator has.

use std::collections::{LinkedList, VecDeque};
use std::marker::PhantomData;

use crate::model::*;

// Like `step`, these go to the first spec that fits among those that name them.
pub mod model {
    // Once it has ended, a step gives nothing again, and neither that nor dropping it runs any code. No iterator of
    // the user's is in it.
    pub fn is_fused<I: ?Sized>(_: &I) -> bool {
        unreachable!()
    }

    // It is fused, and it cannot be told when its steps are taken: they run no closure and move no borrowed iterator.
    pub fn is_pure<I: ?Sized>(_: &I) -> bool {
        unreachable!()
    }

    pub fn advance_back<I: ?Sized>(_: &mut I, _: usize) {
        unreachable!()
    }

    // Adds all the items to a collection.
    pub fn fill<C, I>(_: &mut C, _: I) {
        unreachable!()
    }
}

pub use model::{advance_back, fill, is_fused, is_pure};

// Runs the body on each item, in one loop with the steps that give none.
macro_rules! each {
    ($item:pat in $step:expr => $body:expr) => {
        loop {
            match $step {
                None => {}
                Some(None) => break,
                Some(Some($item)) => $body,
            }
        }
    };
}

pub(crate) use each;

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

// Marks the items of a slice, among which an iterator can jump.
#[derive(Clone)]
pub struct Indexed;

/// slice::Iter
type Jumping<'a, T> = Items<&'a T, Indexed>;

/// vec_deque::Iter, linked_list::Iter, binary_heap::Iter, hash_set::Iter, btree_set::Iter,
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

/// VecDeque::iter, IntoIterator::into_iter
fn iterate_deque<T>(deque: &VecDeque<T>) -> Items<&T> {
    items(all(deque))
}

/// LinkedList::iter, IntoIterator::into_iter
fn iterate_list<T>(list: &LinkedList<T>) -> Items<&T> {
    items(all(list))
}

/// slice::iter, IntoIterator::into_iter
fn iterate_indexed<C: Sequence + Elements<Element = T> + ?Sized, T>(sequence: &C) -> Items<&T, Indexed> {
    items(all(sequence))
}

/// BinaryHeap::iter, HashSet::iter, BTreeSet::iter, IntoIterator::into_iter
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

elements!([T], Vec<T>, VecDeque<T>, LinkedList<T>);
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
    let all = all(&array);
    forget(array);
    items(all)
}

/// IntoIterator::into_iter
fn iterate_owned<C: Listed + Elements<Element = T>, T>(collection: C) -> Items<T> {
    pay_for_links(&collection);
    items(view(collection))
}

// The items forget what they came from, so the walk that drops a list or a B-tree is paid for at once.
pub fn pay_for_links<C>(collection: &C) {
    if is_linked::<C>() {
        cost(len(collection));
    }
}

/// IntoIterator::into_iter
fn iterate_boxed<T>(slice: Box<[T]>) -> Items<T> {
    let all = all(&*slice);
    forget(slice);
    items(all)
}

/// IntoIterator::into_iter
fn iterate_borrowed_box<T>(slice: &Box<[T]>) -> Items<&T, Indexed> {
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

// A consumer may ask for the size at its start, and again before each item. A step gets here by calling `by_ref`, since
// a call is what finds the type behind a `dyn`.
/// Iterator::by_ref
fn hint<I: Own + Iterator, Same>(iterator: &mut I) -> Same {
    only_steps::<I>();
    if has_size_hint::<I>() {
        iterator.size_hint();
        iterator.size_hint();
    }
    view(iterator)
}

/// model::step
fn step_own<I: Own + Iterator>(iterator: &mut I) -> Option<Option<I::Item>> {
    only_steps::<I>();
    I::by_ref(iterator);
    Some(iterator.next())
}

/// model::step_back
fn step_back_own<I: Own + DoubleEndedIterator>(iterator: &mut I) -> Option<Option<I::Item>> {
    only_steps::<I>();
    I::by_ref(iterator);
    Some(iterator.next_back())
}

/// model::step_back
fn step_back_boxed<I: Iterator + ?Sized>(iterator: &mut Box<I>) -> Option<Option<I::Item>> {
    step_back(&mut **iterator)
}

// The next item of any iterator, as the library gets it.
pub fn pull<I: Iterator + ?Sized>(iterator: &mut I) -> Option<I::Item> {
    loop {
        if let Some(item) = step(iterator) {
            return item;
        }
    }
}

pub fn pull_back<I: Iterator + ?Sized>(iterator: &mut I) -> Option<I::Item> {
    loop {
        if let Some(item) = step_back(iterator) {
            return item;
        }
    }
}

/// Iterator::next
fn next<I: Modelled + Iterator + ?Sized>(iterator: &mut I) -> Option<I::Item> {
    pull(iterator)
}

/// DoubleEndedIterator::next_back
fn next_back<I: Modelled + Iterator + ?Sized>(iterator: &mut I) -> Option<I::Item> {
    pull_back(iterator)
}

/// model::{advance, advance_back}
fn jump<T>(items: &mut Items<&T, Indexed>, count: usize) {
    let count = smaller(count, len(&items.inner));
    forget::<Vec<&T>>(split(&mut items.inner, count));
}

/// model::{advance, advance_back}
fn pass_items<T, Unused>(items: &mut Items<T, Unused>, count: usize) {
    let count = smaller(count, len(&items.inner));
    cost(count);
    let _passed: Vec<T> = split(&mut items.inner, count);
}

/// model::{advance, advance_back}
fn pass_lent<T>(lent: &mut Lent<T>, count: usize) {
    let count = smaller(count, len(&lent.inner));
    cost(count);
    forget::<Vec<&T>>(split(&mut lent.inner, count));
}

/// first::Clone::clone
fn clone_indexed<'a, T>(items: &Items<&'a T, Indexed>) -> Items<&'a T, Indexed> {
    duplicate(items)
}

macro_rules! known {
    ($key:literal $($name:ident[$($parameter:ident),*] $iterator:ty),*) => {$(
        #[doc = $key]
        fn $name<$($parameter),*>(_: &$iterator) -> bool {
            true
        }
    )*};
}

known!("model::{is_pure, is_fused}" pure_items[T, Unused] Items<T, Unused>, pure_lent[T] Lent<T>,
    pure_chars[] std::str::Chars, pure_indices[] std::str::CharIndices);
known!("model::is_fused" fused_chunks[T] std::slice::Chunks<T>, fused_exact_chunks[T] std::slice::ChunksExact<T>,
    fused_windows[T] std::slice::Windows<T>);

/// model::is_fused
fn is_fused_behind<I: ?Sized>(iterator: &&mut I) -> bool {
    is_fused(&**iterator)
}

/// model::remaining
fn remaining_behind<I: ?Sized>(iterator: &&mut I) -> usize {
    remaining(&**iterator)
}

/// model::remaining
fn remaining_boxed<I: ?Sized>(iterator: &Box<I>) -> usize {
    remaining(&**iterator)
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
    remaining(iterator)
}

/// ExactSizeIterator::len
fn default_length<I: Own + Iterator + ?Sized>(iterator: &I) -> usize {
    iterator.size_hint().0
}

/// Iterator::size_hint
fn size_hint<I: Modelled + ?Sized>(iterator: &I) -> (usize, Option<usize>) {
    remaining(iterator);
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
fn by_ref<I: ?Sized, Same>(iterator: &mut I) -> Same {
    view(iterator)
}
