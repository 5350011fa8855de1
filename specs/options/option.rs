//! The methods of `Option`.

use std::ops::{Deref, DerefMut};

use crate::iterators::{Items, items};
use crate::memory::replace;
use crate::model::{self, duplicate, empty, overwrite, put, stop};

/// option::IterMut, result::IterMut
type Lending<'a, T> = Items<&'a mut T>;

/// Default::default
fn none<T>() -> Option<T> {
    None
}

/// From::from
fn some<T>(value: T) -> Option<T> {
    Some(value)
}

/// Option::is_some
fn is_some<T>(option: &Option<T>) -> bool {
    model::tag::<_, isize>(option) > 0
}

/// Option::is_none
fn is_none<T>(option: &Option<T>) -> bool {
    !is_some(option)
}

/// Option::is_some_and
pub fn is_some_and<T, F: FnOnce(T) -> bool>(option: Option<T>, test: F) -> bool {
    map_or(option, false, test)
}

/// Option::is_none_or
fn is_none_or<T, F: FnOnce(T) -> bool>(option: Option<T>, test: F) -> bool {
    map_or(option, true, test)
}

/// Option::{unwrap, unwrap_unchecked}
fn unwrap<T>(option: Option<T>) -> T {
    if let Some(value) = option { value } else { stop() }
}

/// Option::expect
fn expect<T>(option: Option<T>, _: &str) -> T {
    unwrap(option)
}

/// Option::unwrap_or
fn unwrap_or<T>(option: Option<T>, other: T) -> T {
    if let Some(value) = option { value } else { other }
}

/// Option::unwrap_or_else
fn unwrap_or_else<T, F: FnOnce() -> T>(option: Option<T>, make: F) -> T {
    if let Some(value) = option { value } else { make() }
}

/// Option::unwrap_or_default
fn unwrap_or_default<T: Default>(option: Option<T>) -> T {
    if let Some(value) = option { value } else { T::default() }
}

/// Option::as_ref
fn as_ref<T>(option: &Option<T>) -> Option<&T> {
    if let Some(value) = option { Some(value) } else { None }
}

/// Option::as_mut
fn as_mut<T>(option: &mut Option<T>) -> Option<&mut T> {
    if let Some(value) = option { Some(value) } else { None }
}

/// Option::as_deref
fn as_deref<T: Deref<Target = U>, U: ?Sized>(option: &Option<T>) -> Option<&U> {
    if let Some(value) = option { Some(T::deref(value)) } else { None }
}

/// Option::as_deref_mut
fn as_deref_mut<T: DerefMut<Target = U>, U: ?Sized>(option: &mut Option<T>) -> Option<&mut U> {
    if let Some(value) = option { Some(T::deref_mut(value)) } else { None }
}

/// Option::as_slice
fn as_slice<T>(option: &Option<T>) -> &[T] {
    model::all(&iterate_borrowed(option).inner)
}

/// Option::map
fn map<T, U, F: FnOnce(T) -> U>(option: Option<T>, change: F) -> Option<U> {
    if let Some(value) = option { Some(change(value)) } else { None }
}

/// Option::map_or
fn map_or<T, U, F: FnOnce(T) -> U>(option: Option<T>, other: U, change: F) -> U {
    if let Some(value) = option { change(value) } else { other }
}

/// Option::map_or_else
fn map_or_else<T, U, D: FnOnce() -> U, F: FnOnce(T) -> U>(option: Option<T>, make: D, change: F) -> U {
    if let Some(value) = option { change(value) } else { make() }
}

/// Option::inspect
fn inspect<T, F: FnOnce(&T)>(option: Option<T>, look: F) -> Option<T> {
    if let Some(value) = &option {
        look(value);
    }
    option
}

/// Option::ok_or
fn ok_or<T, E>(option: Option<T>, error: E) -> Result<T, E> {
    if let Some(value) = option { Ok(value) } else { Err(error) }
}

/// Option::ok_or_else
fn ok_or_else<T, E, F: FnOnce() -> E>(option: Option<T>, make: F) -> Result<T, E> {
    if let Some(value) = option { Ok(value) } else { Err(make()) }
}

/// Option::and
fn and<T, U>(option: Option<T>, other: Option<U>) -> Option<U> {
    if is_some(&option) { other } else { None }
}

/// Option::and_then
fn and_then<T, U, F: FnOnce(T) -> Option<U>>(option: Option<T>, next: F) -> Option<U> {
    if let Some(value) = option { next(value) } else { None }
}

/// Option::filter
fn filter<T, F: FnOnce(&T) -> bool>(option: Option<T>, test: F) -> Option<T> {
    let Some(value) = option else { return None };
    if test(&value) { Some(value) } else { None }
}

/// Option::or
fn or<T>(option: Option<T>, other: Option<T>) -> Option<T> {
    if is_some(&option) { option } else { other }
}

/// Option::or_else
fn or_else<T, F: FnOnce() -> Option<T>>(option: Option<T>, make: F) -> Option<T> {
    if let Some(value) = option { Some(value) } else { make() }
}

/// Option::xor
fn xor<T>(option: Option<T>, other: Option<T>) -> Option<T> {
    if is_some(&option) == is_some(&other) { None } else { or(option, other) }
}

/// Option::zip
fn zip<T, U>(option: Option<T>, other: Option<U>) -> Option<(T, U)> {
    let (Some(first), Some(second)) = (option, other) else { return None };
    Some((first, second))
}

/// Option::unzip
fn unzip<T, U>(option: Option<(T, U)>) -> (Option<T>, Option<U>) {
    if let Some((first, second)) = option { (Some(first), Some(second)) } else { (None, None) }
}

/// Option::flatten
fn flatten<T>(option: Option<Option<T>>) -> Option<T> {
    unwrap_or(option, None)
}

/// Option::transpose
fn transpose<T, E>(option: Option<Result<T, E>>) -> Result<Option<T>, E> {
    if let Some(result) = option { Ok(Some(result?)) } else { Ok(None) }
}

/// Option::copied
fn copied<T>(option: Option<&T>) -> Option<T> {
    if let Some(value) = option { Some(duplicate(value)) } else { None }
}

/// Option::copied
fn copied_from_mutable<T>(option: Option<&mut T>) -> Option<T> {
    if let Some(value) = option { Some(duplicate(value)) } else { None }
}

/// Option::cloned
fn cloned<T: Clone>(option: Option<&T>) -> Option<T> {
    if let Some(value) = option { Some(T::clone(value)) } else { None }
}

/// Option::take
fn take<T>(option: &mut Option<T>) -> Option<T> {
    replace(option, None)
}

/// Option::take_if
fn take_if<T, F: FnOnce(&mut T) -> bool>(option: &mut Option<T>, test: F) -> Option<T> {
    if is_some_and(as_mut(option), test) { take(option) } else { None }
}

/// Option::replace
fn replace_by<T>(option: &mut Option<T>, value: T) -> Option<T> {
    replace(option, Some(value))
}

/// Option::insert
fn insert<T>(option: &mut Option<T>, value: T) -> &mut T {
    *option = Some(value);
    unwrap(as_mut(option))
}

/// Option::get_or_insert
fn get_or_insert<T>(option: &mut Option<T>, value: T) -> &mut T {
    if is_none(option) {
        overwrite(option, Some(value));
    }
    unwrap(as_mut(option))
}

/// Option::get_or_insert_with
fn get_or_insert_with<T, F: FnOnce() -> T>(option: &mut Option<T>, make: F) -> &mut T {
    if is_none(option) {
        overwrite(option, Some(make()));
    }
    unwrap(as_mut(option))
}

/// Option::get_or_insert_default
fn get_or_insert_default<T: Default>(option: &mut Option<T>) -> &mut T {
    if is_none(option) {
        overwrite(option, Some(T::default()));
    }
    unwrap(as_mut(option))
}

/// IntoIterator::into_iter
pub fn iterate<T>(option: Option<T>) -> Items<T> {
    let mut inner = empty();
    if let Some(value) = option {
        put(&mut inner, value);
    }
    items(inner)
}

/// Option::iter, IntoIterator::into_iter
fn iterate_borrowed<T>(option: &Option<T>) -> Items<&T> {
    iterate(as_ref(option))
}

// A `&mut` that is stored through an item would be lost track of, and nothing `Cloned` holds one.
/// Option::iter_mut, IntoIterator::into_iter
fn iterate_mut<T: model::Cloned>(option: &mut Option<T>) -> Items<&mut T> {
    iterate(as_mut(option))
}
