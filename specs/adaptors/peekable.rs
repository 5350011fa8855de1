//! Looking ahead. A pure iterator is looked into by stepping a copy, so only its own length falls, and `_peeked` is not
//! used. Any other holds the item, as the real one does.

use crate::iterators::{Items, is_fused, is_pure, pull};
use crate::model::*;

/// iter::Peekable
#[derive(Clone)]
struct Peekable<I: Iterator> {
    inner: I,
    _peeked: Option<Option<I::Item>>,
}

properties!(of_peekable: Peekable<I: Iterator>, fused: true, pure: true);

/// Iterator::peekable
fn peekable<I: Iterator>(inner: I) -> Peekable<I> {
    Peekable { inner, _peeked: None }
}

/// model::step
fn step_peekable<I: Iterator>(peekable: &mut Peekable<I>) -> Option<Option<I::Item>> {
    if is_pure(&peekable.inner) {
        return step(&mut peekable.inner);
    }
    let peeked = duplicate(&peekable._peeked);
    overwrite(&mut peekable._peeked, None);
    match peeked {
        None => step(&mut peekable.inner),
        item => item,
    }
}

/// model::step_back
fn step_back_peekable<I: Iterator>(peekable: &mut Peekable<I>) -> Option<Option<I::Item>> {
    if is_pure(&peekable.inner) {
        return step_back(&mut peekable.inner);
    }
    match &mut peekable._peeked {
        None => step_back(&mut peekable.inner),
        Some(None) => Some(None),
        Some(held) => match step_back(&mut peekable.inner) {
            Some(None) => Some(held.take()),
            other => other,
        },
    }
}

/// model::remaining
fn remaining_peekable<I: Iterator>(peekable: &Peekable<I>) -> usize {
    if is_pure(&peekable.inner) {
        return remaining(&peekable.inner);
    }
    match peekable._peeked {
        None => remaining(&peekable.inner),
        Some(None) => 0,
        Some(Some(_)) => remaining(&peekable.inner) + 1,
    }
}

fn hold<I: Iterator>(peekable: &mut Peekable<I>) {
    if peekable._peeked.is_none() {
        let item = pull(&mut peekable.inner);
        overwrite(&mut peekable._peeked, Some(item));
    }
}

/// Peekable::peek
fn peek_next<I: Iterator>(peekable: &mut Peekable<I>) -> Option<&I::Item> {
    if is_pure(&peekable.inner) {
        let mut copy = duplicate(&peekable.inner);
        let item = pull(&mut copy);
        forget(copy);
        return Some(view(item?));
    }
    hold(peekable);
    match &peekable._peeked {
        Some(Some(item)) => Some(item),
        _ => None,
    }
}

/// Peekable::peek_mut
fn peek_element_mut<T, Unused>(peekable: &mut Peekable<Items<T, Unused>>) -> Option<&mut T>
where
    Items<T, Unused>: Iterator,
{
    if len(&peekable.inner.inner) > 0 { Some(peek_mut(&mut peekable.inner.inner)) } else { None }
}

/// Peekable::peek_mut
fn peek_next_mut<I: Iterator>(peekable: &mut Peekable<I>) -> Option<&mut I::Item> {
    if is_pure(&peekable.inner) {
        unspecified();
    }
    hold(peekable);
    match &mut peekable._peeked {
        Some(Some(item)) => Some(item),
        _ => None,
    }
}

/// Peekable::next_if
fn next_if<I: Iterator, F: FnOnce(&I::Item) -> bool>(peekable: &mut Peekable<I>, test: F) -> Option<I::Item> {
    if test(peek_next(peekable)?) { next_held(peekable) } else { None }
}

/// Peekable::next_if_eq
fn next_if_equal<I: Iterator<Item = T>, T: PartialEq<U>, U: ?Sized>(
    peekable: &mut Peekable<I>,
    wanted: &U,
) -> Option<T> {
    if T::eq(peek_next(peekable)?, wanted) { next_held(peekable) } else { None }
}

fn next_held<I: Iterator>(peekable: &mut Peekable<I>) -> Option<I::Item> {
    pull::<std::iter::Peekable<I>>(view(peekable))
}
