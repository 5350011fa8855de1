//! What only arrays have.

use crate::model::*;
use crate::vectors::{converted, of_length};

/// array::map
fn map<T, U, F: FnMut(T) -> U, const N: usize>(array: [T; N], mut change: F) -> [U; N] {
    let (mut rest, mut changed): (Vec<T>, Vec<U>) = (converted(array), empty());
    while len(&rest) > 0 {
        put(&mut changed, change(take(&mut rest)));
    }
    forget(rest);
    of_length(changed, N)
}

/// array::from_fn
fn from_fn<T, F: FnMut(usize) -> T, const N: usize>(mut make: F) -> [T; N] {
    let mut elements: Vec<T> = empty();
    while len(&elements) < N {
        let element = make(len(&elements));
        put(&mut elements, element);
    }
    of_length(elements, N)
}

/// array::each_ref
fn each_ref<T, const N: usize>(array: &[T; N]) -> [&T; N] {
    cost(N);
    all(array)
}

/// array::TryFromSliceError
#[derive(Clone, Debug)]
struct TryFromSliceError {
    _state: char,
}

/// TryFrom::try_from
fn try_copy<T, const N: usize>(slice: &[T]) -> Result<[T; N], TryFromSliceError> {
    cost(N);
    if len(slice) == N { Ok(all(slice)) } else { Err(any()) }
}

/// TryFrom::try_from
fn try_copy_lent<T, const N: usize>(slice: &mut [T]) -> Result<[T; N], TryFromSliceError> {
    try_copy(slice)
}

/// TryFrom::try_from
fn try_borrow<T, const N: usize>(slice: &[T]) -> Result<&[T; N], TryFromSliceError> {
    if len(slice) == N { Ok(all(slice)) } else { Err(any()) }
}

/// TryFrom::try_from
fn try_lend<T, const N: usize>(slice: &mut [T]) -> Result<&mut [T; N], TryFromSliceError> {
    if len(slice) == N { Ok(lend_slice(slice, N)) } else { Err(any()) }
}

/// TryFrom::try_from
fn try_move<T, const N: usize>(vector: Vec<T>) -> Result<[T; N], Vec<T>> {
    cost(N);
    if len(&vector) == N { Ok(converted(vector)) } else { Err(vector) }
}
