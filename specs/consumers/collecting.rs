//! Putting items into collections. The general way, one `add_item` after another, is among the fallbacks.

use std::str::Chars;

use super::{ask_size, until_failure};
use crate::adaptors::positions::Rev;
use crate::adaptors::{self, Copied};
use crate::fallbacks::gather;
use crate::iterators::{Elements, Items, each};
use crate::model::*;

/// Iterator::collect
fn collect<I: Iterator, C: FromIterator<I::Item>>(iterator: I) -> C {
    C::from_iter(iterator)
}

until_failure!("FromIterator::from_iter" FromIterator from_iter);

/// FromIterator::from_iter
fn of_units<I: IntoIterator>(items: I) {
    let mut iterator = items.into_iter();
    each!(_item in step(&mut iterator) => {});
}

/// FromIterator::from_iter
fn boxed_slice<I: IntoIterator, T>(items: I) -> Box<[T]> {
    gather::<Vec<T>, I>(items).into_boxed_slice()
}

/// FromIterator::from_iter
fn boxed_text<I: IntoIterator>(items: I) -> Box<str> {
    gather::<String, I>(items).into_boxed_str()
}

/// Iterator::unzip, FromIterator::from_iter
fn unzip<I: IntoIterator<Item = (T, U)>, T, U, A: Collection, B: Collection>(items: I) -> (A, B) {
    let (mut iterator, mut lefts, mut rights) = (items.into_iter(), empty(), empty());
    ask_size(&iterator);
    each!((left, right) in step(&mut iterator) => {
        add_item(&mut lefts, left);
        add_item(&mut rights, right);
    });
    (lefts, rights)
}

/// Iterator::partition
fn partition<I: Iterator, C: Collection, F: FnMut(&I::Item) -> bool>(mut iterator: I, mut test: F) -> (C, C) {
    let (mut passed, mut failed) = (empty(), empty());
    each!(item in step(&mut iterator) => {
        if test(&item) { add_item(&mut passed, item) } else { add_item(&mut failed, item) }
    });
    (passed, failed)
}

fn move_all<C, T>(sequence: &mut C, elements: Vec<T>) {
    amortised();
    cost(len(&elements));
    append(sequence, &elements, 1);
    forget(elements);
}

/// model::fill
fn fill_with_items<C: Sequence + Elements<Element = T>, T, Unused>(sequence: &mut C, items: Items<T, Unused>) {
    move_all(sequence, items.inner);
}

/// model::fill
fn fill_reversed<C: Sequence + Elements<Element = T>, T, Unused>(sequence: &mut C, items: Rev<Items<T, Unused>>) {
    move_all(sequence, items.inner.inner);
}

/// model::fill
fn fill_with_copies<C: Sequence + Elements<Element = T>, T, Unused>(
    sequence: &mut C,
    items: Copied<Items<&T, Unused>>,
) {
    move_all::<C, T>(sequence, all(&items.inner.inner));
}

/// model::fill
fn fill_with_clones<C, T: Cloned, Unused>(sequence: &mut C, items: adaptors::Cloned<Items<&T, Unused>>)
where
    C: Sequence + Elements<Element = T>,
{
    let clones: Vec<T> = all(&items.inner.inner);
    if !is_inert::<T>() {
        cost(cloning(&clones));
    }
    move_all(sequence, clones);
}

/// model::fill
fn fill_with_chars(text: &mut String, chars: Chars) {
    text.push_str(chars.as_str());
}

/// model::fill
fn fill_with_reversed_chars(text: &mut String, chars: Rev<Chars>) {
    text.push_str(chars.inner.as_str());
}
