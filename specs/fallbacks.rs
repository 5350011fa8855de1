//! What applies where no other spec does.

use crate::model::*;

/// IntoIterator::into_iter
fn already_an_iterator<I>(iterator: I) -> I {
    iterator
}

/// model::advance
fn advance_by_steps<I: Iterator + ?Sized>(iterator: &mut I, mut count: usize) {
    while count > 0 {
        match step(iterator) {
            None => {}
            Some(None) => return,
            Some(Some(_)) => count -= 1,
        }
    }
}

/// model::remaining
fn remaining_own<I: Own + Iterator + ?Sized>(iterator: &I) -> usize {
    only_steps::<I>();
    iterator.size_hint();
    any()
}
