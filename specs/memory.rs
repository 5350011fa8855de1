//! Moving, dropping, cloning and defaults, and what references and boxes forward.

use std::marker::PhantomData;

use crate::model::*;

mod declared {
    use super::*;

    /// mem::ManuallyDrop
    #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
    pub struct ManuallyDrop<T> {
        pub inner: T,
    }

    /// mem::Discriminant
    pub struct Discriminant<T>(char, PhantomData<T>);
}

use declared::{Discriminant, ManuallyDrop};

/// mem::replace
pub fn replace<T>(place: &mut T, value: T) -> T {
    let old = duplicate(place);
    overwrite(place, value);
    old
}

/// mem::swap
fn swap<T>(left: &mut T, right: &mut T) {
    let old = replace(left, duplicate(right));
    overwrite(right, old);
}

/// mem::take
fn take_out<T: Default>(place: &mut T) -> T {
    replace(place, T::default())
}

/// mem::drop
fn discard<T>(_: T) {}

/// mem::forget
fn leak<T: Leakable>(value: T) {
    forget(value);
}

/// ManuallyDrop::new
fn keep<T: Leakable>(inner: T) -> ManuallyDrop<T> {
    ManuallyDrop { inner }
}

/// ManuallyDrop::into_inner
fn release<T>(kept: ManuallyDrop<T>) -> T {
    kept.inner
}

/// Deref::deref
fn kept<T>(kept: &ManuallyDrop<T>) -> &T {
    &kept.inner
}

/// DerefMut::deref_mut
fn kept_mut<T>(kept: &mut ManuallyDrop<T>) -> &mut T {
    &mut kept.inner
}

/// mem::{size_of, align_of, needs_drop}
fn layout<R>() -> R {
    any()
}

/// mem::size_of_val
fn size_of_value<T: ?Sized>(_: &T) -> usize {
    any()
}

/// mem::discriminant
fn discriminant<T>(_: &T) -> Discriminant<T> {
    any()
}

/// PartialEq::{eq, ne}
fn same_variant<T>(_: &Discriminant<T>, _: &Discriminant<T>) -> bool {
    any()
}

/// hint::{must_use, black_box}, convert::identity
fn unchanged<T>(value: T) -> T {
    value
}

/// Box::new, From::from
pub fn boxed<T>(value: T) -> Box<T> {
    view((value,))
}

// The compiler calls this once the content has been moved out or dropped.
/// Drop::drop
fn free<T: ?Sized>(_: &mut Box<T>) {}

/// Borrow::borrow
fn borrow_itself<T: ?Sized>(value: &T) -> &T {
    value
}

/// BorrowMut::borrow_mut
fn borrow_itself_mut<T: ?Sized>(value: &mut T) -> &mut T {
    value
}

/// Deref::deref, Borrow::borrow
fn behind_shared<'a, T: ?Sized>(reference: &&'a T) -> &'a T {
    reference
}

/// Deref::deref, Borrow::borrow
fn behind_mutable<'a, T: ?Sized>(reference: &'a &mut T) -> &'a T {
    reference
}

/// DerefMut::deref_mut, BorrowMut::borrow_mut
fn behind_mutable_mut<'a, T: ?Sized>(reference: &'a mut &mut T) -> &'a mut T {
    reference
}

/// Deref::deref, AsRef::as_ref, Borrow::borrow
fn in_box<T: ?Sized>(boxed: &Box<T>) -> &T {
    boxed
}

/// DerefMut::deref_mut, AsMut::as_mut, BorrowMut::borrow_mut
fn in_box_mut<T: ?Sized>(boxed: &mut Box<T>) -> &mut T {
    boxed
}

/// AsRef::as_ref
fn shared_as_ref<'a, T: AsRef<U> + ?Sized, U: ?Sized>(reference: &&'a T) -> &'a U {
    T::as_ref(reference)
}

/// AsRef::as_ref
fn mutable_as_ref<'a, T: AsRef<U> + ?Sized, U: ?Sized>(reference: &'a &mut T) -> &'a U {
    T::as_ref(reference)
}

/// AsMut::as_mut
fn mutable_as_mut<'a, T: AsMut<U> + ?Sized, U: ?Sized>(reference: &'a mut &mut T) -> &'a mut U {
    T::as_mut(reference)
}

/// first::Clone::clone
fn clone_plain<T: Cloned>(value: &T) -> T {
    cost(cloning(value));
    duplicate(value)
}

/// Clone::clone
fn clone_box<T: Clone>(original: &Box<T>) -> Box<T> {
    boxed(T::clone(original))
}

/// Clone::clone_from
fn clone_plain_from<T: Cloned>(target: &mut T, source: &T) {
    *target = clone_plain(source);
}

// The provided method. The library's own types pass `clone_from` on to what they hold.
/// Clone::clone_from
fn clone_own_from<T: Own + Clone>(target: &mut T, source: &T) {
    *target = source.clone();
}

/// Default::default
fn zero<T: Number>() -> T {
    view(0_usize)
}

/// Default::default
fn zero_float<T: Float>() -> T {
    any()
}

/// Default::default
fn default_box<T: Default>() -> Box<T> {
    boxed(T::default())
}

/// Default::default
fn phantom<T: ?Sized>() -> PhantomData<T> {
    PhantomData
}

/// Default::default
fn unit() {}

macro_rules! tuples {
    ($($name:ident($($part:ident $at:tt),*))*) => {$(
        mod $name {
            /// Clone::clone
            fn clone<$($part: Clone),*>(tuple: &($($part,)*)) -> ($($part,)*) {
                ($(tuple.$at.clone(),)*)
            }

            /// Default::default
            fn default<$($part: Default),*>() -> ($($part,)*) {
                ($($part::default(),)*)
            }
        }
    )*};
}

tuples!(pair(A 0, B 1) triple(A 0, B 1, C 2) quadruple(A 0, B 1, C 2, D 3));
