//! What is shared or changed through a `&`. Nothing is known of its content: each read may give any value.

use std::cmp::Ordering;
use std::fmt::{self, Debug, Display};
use std::hash::{Hash, Hasher};
use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};

use crate::model::*;

// Types that own a `T`. Each impl is written out, lest one be taken for a walk over the fields.
macro_rules! owners {
    ($($key:literal $module:ident $name:ident)*) => {$(
        #[doc = $key]
        struct $name<T: ?Sized> {
            _state: char,
            _content: PhantomData<T>,
        }

        impl<T: ?Sized> Drop for $name<T> {
            fn drop(&mut self) {
                drop_content::<T>();
            }
        }

        impl<T: Default> Default for $name<T> {
            fn default() -> Self {
                hide(T::default())
            }
        }

        impl<T: PartialEq + ?Sized> PartialEq for $name<T> {
            fn eq(&self, _: &Self) -> bool {
                crate::comparison::test_equality::<T, T>(any(), any());
                any()
            }
        }

        impl<T: Eq + ?Sized> Eq for $name<T> {}

        #[allow(clippy::non_canonical_partial_ord_impl)]
        impl<T: Ord + ?Sized> PartialOrd for $name<T> {
            fn partial_cmp(&self, _: &Self) -> Option<Ordering> {
                crate::comparison::compare::<T>(any(), any());
                any()
            }
        }

        impl<T: Ord + ?Sized> Ord for $name<T> {
            fn cmp(&self, _: &Self) -> Ordering {
                T::cmp(any(), any())
            }
        }

        impl<T: Hash + ?Sized> Hash for $name<T> {
            fn hash<H: Hasher>(&self, state: &mut H) {
                T::hash(any(), state);
            }
        }

        impl<T: Debug + ?Sized> Debug for $name<T> {
            fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
                let _ = T::fmt(any(), formatter);
                crate::formatting::emit(view(formatter), any())
            }
        }

        mod $module {
            use super::*;

            /// From::from
            fn from<T>(value: T) -> $name<T> {
                hide(value)
            }
        }
    )*};
}

owners!("cell::Cell" cell Cell "cell::RefCell" checked_cell RefCell);
owners!("rc::Rc" counted Rc "sync::Arc" atomically_counted Arc);

// The last owner drops the content, and the others do not.
fn drop_content<T: ?Sized>() {
    if needs_drop::<T>() && any() {
        any::<Box<T>>();
    }
}

// A cycle of `Rc` is never dropped.
/// Cell::new, RefCell::new, Rc::new, Arc::new
fn hide<T: Leakable, R>(value: T) -> R {
    escape(value);
    any()
}

/// Cell::into_inner, RefCell::into_inner, Rc::into_inner, Arc::into_inner, Rc::try_unwrap, Arc::try_unwrap
fn reveal<C, R>(owner: C) -> R {
    forget(owner);
    any()
}

/// Cell::get, RefCell::{borrow, borrow_mut, try_borrow, try_borrow_mut},
/// Rc::{strong_count, weak_count, downgrade}, Arc::{strong_count, weak_count, downgrade},
/// Weak::{upgrade, strong_count}
fn read<C, R>(_: &C) -> R {
    any()
}

// A `&mut` that is stored through the result would be lost track of, and nothing `Cloned` holds one.
/// Cell::get_mut, RefCell::get_mut
fn read_mut<C, T: Cloned>(_: &mut C) -> &mut T {
    any()
}

/// Rc::get_mut, Arc::get_mut
fn read_if_unique<C, T: Cloned>(_: &mut C) -> Option<&mut T> {
    any()
}

/// Cell::replace, RefCell::replace
fn replace<C, T>(_: &C, value: T) -> T {
    hide(value)
}

/// Cell::set
fn set<T>(cell: &Cell<T>, value: T) {
    replace(cell, value);
}

/// RefCell::replace_with
fn replace_with<T: Cloned, F: FnOnce(&mut T) -> T>(cell: &RefCell<T>, make: F) -> T {
    replace(cell, make(any()))
}

/// Cell::take, RefCell::take
fn take_out<C, T: Default>(cell: &C) -> T {
    replace(cell, T::default())
}

/// Cell::swap, RefCell::swap, Rc::ptr_eq, Arc::ptr_eq, Weak::ptr_eq
fn of_two<C, R>(_: &C, _: &C) -> R {
    any()
}

impl<T> Clone for Cell<T> {
    fn clone(&self) -> Self {
        any()
    }
}

impl<T: Clone> Clone for RefCell<T> {
    fn clone(&self) -> Self {
        hide(T::clone(any()))
    }
}

macro_rules! pointers {
    ($($key:literal $module:ident $name:ident)*) => {$(
        impl<T: ?Sized> Clone for $name<T> {
            fn clone(&self) -> Self {
                any()
            }
        }

        impl<T: Display + ?Sized> Display for $name<T> {
            fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
                T::fmt(any(), formatter)
            }
        }

        mod $module {
            use super::*;

            /// Deref::deref, AsRef::as_ref, Borrow::borrow
            fn content<T: ?Sized>(_: &$name<T>) -> &T {
                any()
            }

            /// From::from
            fn from_text<T: Text>(text: T) -> $name<str> {
                cost(len(&text));
                any()
            }

            /// From::from
            fn from_vector<T: Leakable>(vector: Vec<T>) -> $name<[T]> {
                cost(len(&vector));
                hide(vector)
            }

            // The old value may have lost its other owners meanwhile.
            #[doc = $key]
            fn make_mut<T: Clone>(_: &mut $name<T>) -> &mut T {
                if any() {
                    escape(T::clone(any()));
                    drop_content::<T>();
                }
                any()
            }
        }
    )*};
}

pointers!("Rc::make_mut" of_rc Rc "Arc::make_mut" of_arc Arc);

/// rc::Weak, sync::Weak
#[derive(Clone, Debug)]
struct Weak<T: ?Sized> {
    _state: char,
    _content: PhantomData<T>,
}

/// Weak::new, Default::default
fn dangling<T>() -> Weak<T> {
    any()
}

// While a borrow lasts, nothing else changes the content.
/// cell::Ref
struct Ref<'a, T: ?Sized> {
    inner: &'a T,
}

/// cell::RefMut
struct RefMut<'a, T: ?Sized> {
    inner: &'a mut T,
}

// The next borrow may write through any `&mut` that this one has stored.
impl<T: ?Sized> Drop for RefMut<'_, T> {
    fn drop(&mut self) {
        escape(&mut *self.inner);
    }
}

impl<T: ?Sized> Deref for Ref<'_, T> {
    type Target = T;

    fn deref(&self) -> &T {
        self.inner
    }
}

impl<T: ?Sized> Deref for RefMut<'_, T> {
    type Target = T;

    fn deref(&self) -> &T {
        self.inner
    }
}

impl<T: ?Sized> DerefMut for RefMut<'_, T> {
    fn deref_mut(&mut self) -> &mut T {
        self.inner
    }
}

/// Display::fmt
fn show_borrowed<T: Display + ?Sized>(borrowed: &Ref<T>, formatter: &mut fmt::Formatter) -> fmt::Result {
    borrowed.inner.fmt(formatter)
}

/// Ref::map
fn narrow<'a, T: ?Sized, U: ?Sized, F: FnOnce(&T) -> &U>(borrowed: Ref<'a, T>, select: F) -> Ref<'a, U> {
    Ref { inner: select(borrowed.inner) }
}

// The old borrow is dropped here, since `select` may store a `&mut` in a part that the new one leaves out.
/// RefMut::map
fn narrow_mut<'a, T: ?Sized, U: ?Sized, F: FnOnce(&mut T) -> &mut U>(whole: RefMut<'a, T>, select: F) -> RefMut<'a, U> {
    RefMut { inner: select(duplicate(&whole.inner)) }
}

mod atomic {
    use crate::model::*;

    /// atomic::Ordering
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    enum Ordering {
        Relaxed,
        Release,
        Acquire,
        AcqRel,
        SeqCst,
    }

    macro_rules! atomics {
        ($($module:ident $name:ident $ty:ident),*) => {$(
            mod $module {
                use super::*;

                #[doc = concat!("atomic::", stringify!($name))]
                #[derive(Debug)]
                struct $name(char);

                #[doc = concat!(stringify!($name), "::new")]
                fn new(_: $ty) -> $name {
                    any()
                }

                /// Default::default
                fn zero() -> $name {
                    any()
                }

                #[doc = concat!(stringify!($name), "::load")]
                fn load(_: &$name, _: Ordering) -> $ty {
                    any()
                }

                #[doc = concat!(stringify!($name), "::{store, swap, fetch_and, fetch_or, fetch_xor}")]
                #[doc = concat!(stringify!($name), "::{fetch_add, fetch_sub, fetch_min, fetch_max}")]
                fn update<R>(_: &$name, _: $ty, _: Ordering) -> R {
                    any()
                }

                #[doc = concat!(stringify!($name), "::{compare_exchange, compare_exchange_weak}")]
                fn exchange(_: &$name, _: $ty, _: $ty, _: Ordering, _: Ordering) -> Result<$ty, $ty> {
                    any()
                }
            }
        )*};
    }

    atomics!(flag AtomicBool bool, size AtomicUsize usize, byte AtomicU8 u8, half AtomicU16 u16, short AtomicU32 u32);
    atomics!(long AtomicU64 u64, offset AtomicIsize isize, signed_short AtomicI32 i32, signed AtomicI64 i64);
}
