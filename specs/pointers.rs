//! Raw pointers, as far as they are only read or computed with. Nothing is known of an address or of what is there.
//! What writes through a pointer, or gives one that may be written through, has no spec.

use crate::model::*;

/// ptr::NonNull
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct NonNull<T: ?Sized> {
    _address: *const T,
}

/// alloc::Layout
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Layout {
    _state: char,
}

/// ptr::{null, null_mut}, NonNull::dangling, Layout::new
fn constant<R>() -> R {
    any()
}

/// slice::as_ptr, str::as_ptr, Vec::as_ptr, ptr::from_ref, pointer::{cast, cast_const, is_null, addr},
/// NonNull::{new, new_unchecked, as_ptr, cast}, Layout::{array, size, align}
fn of_one<T, R>(_: T) -> R {
    any()
}

/// pointer::as_ref, NonNull::as_ref
fn follow<T, R: Frozen>(_: T) -> R {
    any()
}

/// pointer::{add, sub, offset, wrapping_add, wrapping_sub, wrapping_offset, offset_from, align_offset},
/// NonNull::{add, sub, offset, offset_from}, ptr::eq, Layout::{from_size_align, from_size_align_unchecked},
/// alloc::dealloc
fn of_two<A, B, R>(_: A, _: B) -> R {
    any()
}

/// PartialEq::{eq, ne}, PartialOrd::{lt, le, gt, ge, partial_cmp}, Ord::cmp
fn compare<T: ?Sized, R>(_: &*const T, _: &*const T) -> R {
    any()
}

// A copy of anything else would own or lend what the original does.
/// ptr::{read, read_unaligned}, pointer::{read, read_unaligned}
fn read<T: Inert + Frozen>(_: *const T) -> T {
    any()
}

/// slice::from_raw_parts
fn from_parts<'a, T: Frozen + 'a>(_: *const T, length: usize) -> &'a [T] {
    part(any::<&[T]>(), length)
}
