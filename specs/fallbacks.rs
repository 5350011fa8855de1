//! What applies where no other spec does.

use crate::consumers::ask_size;
use crate::iterators::{each, fill};
use crate::model::*;

/// IntoIterator::into_iter
fn already_an_iterator<I>(iterator: I) -> I {
    iterator
}

/// model::advance
pub fn advance_by_steps<I: Iterator + ?Sized>(iterator: &mut I, mut count: usize) {
    while count > 0 {
        match step(iterator) {
            None => {}
            Some(None) => return,
            Some(Some(_)) => count -= 1,
        }
    }
}

/// model::advance_back
fn advance_back_by_steps<I: Iterator + ?Sized>(iterator: &mut I, mut count: usize) {
    while count > 0 {
        match step_back(iterator) {
            None => {}
            Some(None) => return,
            Some(Some(_)) => count -= 1,
        }
    }
}

// The library asks by either method. Where the type has no `len`, that is `size_hint` too.
/// model::remaining
fn remaining_own<I: Own + ExactSizeIterator + ?Sized>(iterator: &I) -> usize {
    only_steps::<I>();
    if any() {
        iterator.len();
    } else {
        iterator.size_hint();
    }
    any()
}

/// model::remaining
fn remaining_unknown<I: Modelled + ?Sized>(_: &I) -> usize {
    any()
}

/// model::{is_pure, is_fused}
fn is_not_known_to_be<I: ?Sized>(_: &I) -> bool {
    false
}

/// model::fill
fn fill_by_steps<C, I: Iterator>(collection: &mut C, mut iterator: I) {
    ask_size(&iterator);
    ask_size(&iterator);
    each!(item in step(&mut iterator) => {
        ask_size(&iterator);
        add_item(collection, item);
    });
}

/// Extend::extend
fn extend<C: Collection, I: IntoIterator>(collection: &mut C, items: I) {
    fill(collection, items.into_iter());
}

/// FromIterator::from_iter
pub fn gather<C: Collection, I: IntoIterator>(items: I) -> C {
    let mut collection = empty();
    fill(&mut collection, items.into_iter());
    collection
}

/// Iterator::count
fn count<I: Iterator>(mut iterator: I) -> usize {
    let mut count = 0;
    each!(_item in step(&mut iterator) => count += 1);
    count
}

/// Iterator::last
fn last<I: Iterator>(mut iterator: I) -> Option<I::Item> {
    let mut last = crate::iterators::pull(&mut iterator)?;
    each!(item in step(&mut iterator) => last = item);
    Some(last)
}

/// Iterator::max
fn greatest<I: Iterator<Item: Ord>>(iterator: I) -> Option<I::Item> {
    crate::consumers::extreme(iterator, true)
}

/// Iterator::min
fn least<I: Iterator<Item: Ord>>(iterator: I) -> Option<I::Item> {
    crate::consumers::extreme(iterator, false)
}
