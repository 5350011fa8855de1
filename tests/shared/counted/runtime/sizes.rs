//! Measures an integer or a length, in code that is written without knowing the value's type.

use std::ops::Deref;

/// Where the type lacks a measure, the method is found on [`Unknown`] instead.
pub struct Probe<'a, T: ?Sized>(pub &'a T);

impl<T: Integer + ?Sized> Probe<'_, T> {
    pub fn integer(&self) -> Option<i128> {
        Some(self.0.integer())
    }
}

impl<T: Length + ?Sized> Probe<'_, T> {
    pub fn length(&self) -> Option<i128> {
        Some(self.0.length() as i128)
    }
}

impl<T: ?Sized> Deref for Probe<'_, T> {
    type Target = Unknown;

    fn deref(&self) -> &Unknown {
        &Unknown
    }
}

pub struct Unknown;

impl Unknown {
    pub fn integer(&self) -> Option<i128> {
        None
    }

    pub fn length(&self) -> Option<i128> {
        None
    }
}

pub trait Integer {
    fn integer(&self) -> i128;
}

macro_rules! integers {
    ($($type:ty),*) => {$(
        impl Integer for $type {
            fn integer(&self) -> i128 {
                *self as i128
            }
        }
    )*};
}

integers!(u8, u16, u32, u64, usize, i8, i16, i32, i64, isize);

pub trait Length {
    fn length(&self) -> usize;
}

macro_rules! lengths {
    ($([$($generics:tt)*] $type:ty => $measure:expr;)*) => {$(
        impl<$($generics)*> Length for $type {
            fn length(&self) -> usize {
                let measure: fn(&Self) -> usize = $measure;
                measure(self)
            }
        }
    )*};
}

lengths! {
    [] str => str::len;
    [] String => String::len;
    [] std::str::Chars<'_> => |rest| rest.as_str().len();
    [T] [T] => <[T]>::len;
    [T] Vec<T> => Vec::len;
    [T, const N: usize] [T; N] => |_| N;
    [T] std::slice::Iter<'_, T> => ExactSizeIterator::len;
    [T: Length + ?Sized] &T => |it| T::length(it);
    [T: Length + ?Sized] &mut T => |it| T::length(it);
}
