//! The methods of `Result`.

use std::ops::Deref;

use super::option;
use crate::iterators::Items;
use crate::model::*;

/// Result::is_ok
fn is_ok<T, E>(result: &Result<T, E>) -> bool {
    !is_err(result)
}

/// Result::is_err
fn is_err<T, E>(result: &Result<T, E>) -> bool {
    tag::<_, isize>(result) > 0
}

/// Result::is_ok_and
fn is_ok_and<T, E, F: FnOnce(T) -> bool>(result: Result<T, E>, test: F) -> bool {
    map_or(result, false, test)
}

/// Result::is_err_and
fn is_err_and<T, E, F: FnOnce(E) -> bool>(result: Result<T, E>, test: F) -> bool {
    map_or(flipped(result), false, test)
}

fn flipped<T, E>(result: Result<T, E>) -> Result<E, T> {
    match result {
        Ok(value) => Err(value),
        Err(error) => Ok(error),
    }
}

/// Result::ok
fn ok<T, E>(result: Result<T, E>) -> Option<T> {
    if let Ok(value) = result { Some(value) } else { None }
}

/// Result::err
fn err<T, E>(result: Result<T, E>) -> Option<E> {
    if let Err(error) = result { Some(error) } else { None }
}

/// Result::{unwrap, unwrap_unchecked}
fn unwrap<T, E>(result: Result<T, E>) -> T {
    match result {
        Ok(value) => value,
        Err(_) => stop(),
    }
}

/// Result::expect
fn expect<T, E>(result: Result<T, E>, _: &str) -> T {
    unwrap(result)
}

/// Result::unwrap_err
fn unwrap_err<T, E>(result: Result<T, E>) -> E {
    unwrap(flipped(result))
}

/// Result::expect_err
fn expect_err<T, E>(result: Result<T, E>, _: &str) -> E {
    unwrap_err(result)
}

/// Result::unwrap_or
fn unwrap_or<T, E>(result: Result<T, E>, other: T) -> T {
    if let Ok(value) = result { value } else { other }
}

/// Result::unwrap_or_else
fn unwrap_or_else<T, E, F: FnOnce(E) -> T>(result: Result<T, E>, recover: F) -> T {
    match result {
        Ok(value) => value,
        Err(error) => recover(error),
    }
}

/// Result::unwrap_or_default
fn unwrap_or_default<T: Default, E>(result: Result<T, E>) -> T {
    if let Ok(value) = result { value } else { T::default() }
}

/// Result::as_ref
fn as_ref<T, E>(result: &Result<T, E>) -> Result<&T, &E> {
    match result {
        Ok(value) => Ok(value),
        Err(error) => Err(error),
    }
}

/// Result::as_mut
fn as_mut<T, E>(result: &mut Result<T, E>) -> Result<&mut T, &mut E> {
    match result {
        Ok(value) => Ok(value),
        Err(error) => Err(error),
    }
}

/// Result::as_deref
fn as_deref<T: Deref<Target = U>, U: ?Sized, E>(result: &Result<T, E>) -> Result<&U, &E> {
    Ok(T::deref(as_ref(result)?))
}

/// Result::map
fn map<T, E, U, F: FnOnce(T) -> U>(result: Result<T, E>, change: F) -> Result<U, E> {
    match result {
        Ok(value) => Ok(change(value)),
        Err(error) => Err(error),
    }
}

/// Result::map_err
fn map_err<T, E, U, F: FnOnce(E) -> U>(result: Result<T, E>, change: F) -> Result<T, U> {
    match result {
        Ok(value) => Ok(value),
        Err(error) => Err(change(error)),
    }
}

/// Result::map_or
fn map_or<T, E, U, F: FnOnce(T) -> U>(result: Result<T, E>, other: U, change: F) -> U {
    if let Ok(value) = result { change(value) } else { other }
}

/// Result::map_or_else
fn map_or_else<T, E, U, D: FnOnce(E) -> U, F: FnOnce(T) -> U>(result: Result<T, E>, recover: D, change: F) -> U {
    unwrap_or_else(map(result, change), recover)
}

/// Result::inspect
fn inspect<T, E, F: FnOnce(&T)>(result: Result<T, E>, look: F) -> Result<T, E> {
    if let Ok(value) = &result {
        look(value);
    }
    result
}

/// Result::inspect_err
fn inspect_err<T, E, F: FnOnce(&E)>(result: Result<T, E>, look: F) -> Result<T, E> {
    flipped(inspect(flipped(result), look))
}

/// Result::and
fn and<T, E, U>(result: Result<T, E>, other: Result<U, E>) -> Result<U, E> {
    if let Err(error) = result { Err(error) } else { other }
}

/// Result::and_then
fn and_then<T, E, U, F: FnOnce(T) -> Result<U, E>>(result: Result<T, E>, next: F) -> Result<U, E> {
    flatten(map(result, next))
}

/// Result::or
fn or<T, E, U>(result: Result<T, E>, other: Result<T, U>) -> Result<T, U> {
    if let Ok(value) = result { Ok(value) } else { other }
}

/// Result::or_else
fn or_else<T, E, U, F: FnOnce(E) -> Result<T, U>>(result: Result<T, E>, recover: F) -> Result<T, U> {
    match result {
        Ok(value) => Ok(value),
        Err(error) => recover(error),
    }
}

/// Result::flatten
fn flatten<T, E>(result: Result<Result<T, E>, E>) -> Result<T, E> {
    match result {
        Ok(inner) => inner,
        Err(error) => Err(error),
    }
}

/// Result::transpose
fn transpose<T, E>(result: Result<Option<T>, E>) -> Option<Result<T, E>> {
    match result {
        Ok(option) => Some(Ok(option?)),
        Err(error) => Some(Err(error)),
    }
}

/// Result::copied
fn copied<T, E>(result: Result<&T, E>) -> Result<T, E> {
    Ok(duplicate(result?))
}

/// Result::cloned
fn cloned<T: Clone, E>(result: Result<&T, E>) -> Result<T, E> {
    Ok(T::clone(result?))
}

/// IntoIterator::into_iter
fn iterate<T, E>(result: Result<T, E>) -> Items<T> {
    option::iterate(ok(result))
}

/// Result::iter, IntoIterator::into_iter
fn iterate_borrowed<T, E>(result: &Result<T, E>) -> Items<&T> {
    iterate(as_ref(result))
}

/// Result::iter_mut
fn iterate_mut<T: Cloned, E>(result: &mut Result<T, E>) -> Items<&mut T> {
    iterate(as_mut(result))
}
