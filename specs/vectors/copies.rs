//! Cloning collections, and converting between them.

use std::collections::{LinkedList, VecDeque};

use super::{converted, of_length};
use crate::iterators::Elements;
use crate::model::*;

/// slice::to_vec
pub fn cloned<C: Elements<Element = T> + ?Sized, T: Clone>(collection: &C) -> Vec<T> {
    if is_cloned::<T>() {
        cost(cloning(collection));
        return all(collection);
    }
    let (mut rest, mut copies): (Vec<&T>, Vec<T>) = (all(collection), empty());
    while len(&rest) > 0 {
        put(&mut copies, T::clone(take(&mut rest)));
    }
    of_length(copies, len(collection))
}

/// Clone::clone
fn clone<C: Listed + Elements<Element = T>, T: Clone>(collection: &C) -> C {
    converted(cloned::<C, T>(collection))
}

/// ToOwned::to_owned, From::from
fn from_slice<T: Clone>(slice: &[T]) -> Vec<T> {
    cloned(slice)
}

/// From::from
fn from_lent_slice<T: Clone>(slice: &mut [T]) -> Vec<T> {
    cloned(slice)
}

/// From::from
fn from_borrowed_array<T: Clone, const N: usize>(array: &[T; N]) -> Vec<T> {
    cloned(array)
}

/// From::from
fn from_other<C: Listed, T>(collection: C) -> Vec<T> {
    cost(len(&collection));
    converted(collection)
}

/// From::from
fn to_deque<C: Sequence, T>(sequence: C) -> VecDeque<T> {
    cost(len(&sequence));
    converted(sequence)
}

/// From::from
fn to_list<T, const N: usize>(array: [T; N]) -> LinkedList<T> {
    cost(N);
    converted(array)
}

/// Vec::into_boxed_slice, From::from
pub fn boxed<C: Sequence, T>(sequence: C) -> Box<[T]> {
    cost(len(&sequence));
    view(Box::new(converted::<C, Vec<T>>(sequence)))
}

/// From::from
fn boxed_from_slice<T: Clone>(slice: &[T]) -> Box<[T]> {
    view(Box::new(cloned::<[T], T>(slice)))
}

/// Deref::deref, Vec::as_slice
fn as_slice<T>(vector: &Vec<T>) -> &[T] {
    view(vector)
}

/// AsRef::as_ref
fn itself<T>(vector: &Vec<T>) -> &Vec<T> {
    vector
}

/// AsMut::as_mut
fn itself_mut<T>(vector: &mut Vec<T>) -> &mut Vec<T> {
    vector
}

/// DerefMut::deref_mut, Vec::as_mut_slice
fn as_mut_slice<T>(vector: &mut Vec<T>) -> &mut [T] {
    view(vector)
}

// All the items. If they are not the elements `T`, the impl of `FromIterator` that is called is the user's.
pub fn listed<T, U, I: IntoIterator<Item = U>>(items: I) -> Vec<T> {
    if !is_same::<T, U>() {
        unspecified();
    }
    converted(Vec::<U>::from_iter(items))
}
