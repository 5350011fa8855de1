//! Unsafe functions that only read, or compute an address.

use std::alloc::{self, Layout};
use std::num::NonZero;
use std::ptr::{self, NonNull};
use std::{slice, str};

fn tick(_: usize) {}

// There is a bound only if the specs imply each claim, and it holds only if the real library bears it out.
macro_rules! claim {
    ($($holds:expr),*) => { $(if !$holds { loop { tick(1) } })* };
}

// The specs must leave this open.
fn doubt(holds: bool) {
    if !holds {
        tick(1);
    }
}

// bounded
pub fn elements(rows: &[Vec<u8>]) {
    if !rows.is_empty() {
        unsafe { tick(rows.get_unchecked(0).len() + rows.get_unchecked(1..).len()) }
    }
}

// bound: 2
pub fn written(n: usize) {
    let (mut first, mut second) = ([0], [0]);
    unsafe {
        *first.get_unchecked_mut(0) = n;
        second.get_unchecked_mut(..1)[0] = n;
    }
    doubt(first[0] == 0);
    doubt(second[0] == 0);
}

// bound: 0
pub fn texts(mut text: String) {
    let length = text.len();
    unsafe {
        claim!(str::from_utf8_unchecked(text.as_bytes()).len() == length, text.get_unchecked(..length).len() == length);
        claim!(text.get_unchecked_mut(length..).is_empty());
        let _ = char::from_u32_unchecked(65);
    }
}

// bound: 64
pub fn numbers(n: u8) {
    unsafe {
        claim!(Some(n).unwrap_unchecked() == n, Ok::<u8, ()>(n).unwrap_unchecked() == n);
        let number = NonZero::new_unchecked(u32::from(n) + 1);
        claim!(number.get() == u32::from(n) + 1);
        tick(number.leading_zeros() as usize + number.trailing_zeros() as usize);
    }
}

// bound: 0
pub fn from_parts(bytes: Vec<u8>, text: String) {
    claim!(unsafe { slice::from_raw_parts(bytes.as_ptr(), bytes.len()) }.len() == bytes.len());
    claim!(unsafe { slice::from_raw_parts(text.as_ptr(), text.len()) }.len() == text.len());
}

// no bound
pub fn content_of_parts(rows: &[Vec<u8>]) {
    unsafe { slice::from_raw_parts(rows.as_ptr(), rows.len()) }.iter().for_each(|row| tick(row.len()));
}

// bound: 6
pub fn addresses(n: u8) {
    let pair = [0, n];
    let first = pair.as_ptr();
    unsafe {
        let second = first.add(1);
        doubt(ptr::read(second) == 0);
        doubt(second.cast::<i8>().read_unaligned() == 0);
        doubt(second.offset_from(first) == 0);
        doubt(PartialEq::eq(&first, &second));
        doubt(ptr::eq(first, second.wrapping_sub(1)));
        doubt(ptr::null::<u8>().as_ref().is_some() | ptr::null_mut::<u8>().is_null());
    }
}

// no bound
pub fn read_of_an_owner(rows: &[Vec<u8>; 1]) {
    std::mem::forget(unsafe { ptr::read(rows.as_ptr()) });
}

// bound: 3
pub fn non_null(n: u8) {
    let pointer = NonNull::new(ptr::from_ref(&n) as *mut u8).unwrap();
    doubt(pointer.clone() == NonNull::dangling());
    doubt(pointer != unsafe { NonNull::new_unchecked(pointer.as_ptr()) });
    doubt(*unsafe { pointer.cast::<i8>().as_ref() } == 0);
}

// no bound
pub fn written_through_non_null(mut n: usize) {
    unsafe { *NonNull::from(&mut n).as_mut() = 1 };
}

// bound: 0
fn freed(block: *mut u8, size: usize) {
    unsafe { alloc::dealloc(block, Layout::from_size_align_unchecked(size, Layout::new::<u8>().align())) }
}
