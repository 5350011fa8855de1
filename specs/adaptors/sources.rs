//! Iterators that make their own items.

use crate::model::*;

/// iter::Repeat
#[derive(Clone)]
struct Repeat<T> {
    _item: T,
}

/// iter::repeat
fn repeat<T>(_item: T) -> Repeat<T> {
    Repeat { _item }
}

/// model::{step, step_back}
fn step_repeat<T: Clone>(repeat: &mut Repeat<T>) -> Option<Option<T>> {
    Some(Some(repeat._item.clone()))
}

/// model::is_fused
fn is_repeat_fused<T>(_: &Repeat<T>) -> bool {
    !needs_drop::<T>()
}

// The last item is the value itself. It is dropped here too, which is once more than it really is.
/// iter::RepeatN
#[derive(Clone)]
struct RepeatN<T> {
    _item: T,
    _count: usize,
}

/// iter::repeat_n
fn repeat_n<T>(_item: T, _count: usize) -> RepeatN<T> {
    if needs_drop::<T>() && _count == 0 {
        drop(duplicate(&_item));
    }
    RepeatN { _item, _count }
}

/// model::{step, step_back}
fn step_repeat_n<T: Clone>(repeat: &mut RepeatN<T>) -> Option<Option<T>> {
    if repeat._count == 0 {
        return Some(None);
    }
    repeat._count -= 1;
    Some(Some(if is_cloned::<T>() || repeat._count > 0 { repeat._item.clone() } else { duplicate(&repeat._item) }))
}

/// model::remaining
fn remaining_repeats<T>(repeat: &RepeatN<T>) -> usize {
    repeat._count
}

/// model::is_fused
fn is_repeat_n_fused<T>(_: &RepeatN<T>) -> bool {
    !needs_drop::<T>()
}

/// iter::RepeatWith
#[derive(Clone)]
struct RepeatWith<F> {
    _function: F,
}

/// iter::repeat_with
fn repeat_with<F>(_function: F) -> RepeatWith<F> {
    RepeatWith { _function }
}

/// model::step
fn step_repeat_with<T, F: FnMut() -> T>(repeat: &mut RepeatWith<F>) -> Option<Option<T>> {
    Some(Some((repeat._function)()))
}

/// iter::OnceWith
#[derive(Clone)]
struct OnceWith<F> {
    _function: Option<F>,
}

/// iter::once_with
fn once_with<F>(function: F) -> OnceWith<F> {
    OnceWith { _function: Some(function) }
}

/// model::{step, step_back}
fn step_once_with<T, F: FnOnce() -> T>(once: &mut OnceWith<F>) -> Option<Option<T>> {
    let Some(function) = once._function.take() else { return Some(None) };
    Some(Some(function()))
}

/// iter::FromFn
#[derive(Clone)]
struct FromFn<F> {
    _function: F,
}

/// iter::from_fn
fn from_fn<F>(_function: F) -> FromFn<F> {
    FromFn { _function }
}

/// model::step
fn step_from_fn<T, F: FnMut() -> Option<T>>(from: &mut FromFn<F>) -> Option<Option<T>> {
    Some((from._function)())
}

/// iter::Successors
#[derive(Clone)]
struct Successors<T, F> {
    _next: Option<T>,
    _function: F,
}

/// iter::successors
fn successors<T, F>(_next: Option<T>, _function: F) -> Successors<T, F> {
    Successors { _next, _function }
}

/// model::step
fn step_successors<T, F: FnMut(&T) -> Option<T>>(successors: &mut Successors<T, F>) -> Option<Option<T>> {
    let Some(item) = duplicate(&successors._next) else { return Some(None) };
    let next = (successors._function)(&item);
    overwrite(&mut successors._next, next);
    Some(Some(item))
}
