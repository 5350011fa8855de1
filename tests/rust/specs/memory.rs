//! Moves, drops, clones, defaults, conversions and cells.

use std::borrow::{Borrow, BorrowMut, Cow};
use std::error::Error;
use std::marker::PhantomData;
use std::mem::{self, ManuallyDrop};
use std::ops::{Deref, DerefMut};
use std::{fmt, hint};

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

struct Counted(usize);

impl Drop for Counted {
    fn drop(&mut self) {
        tick(1);
    }
}

impl Clone for Counted {
    fn clone(&self) -> Counted {
        tick(10);
        Counted(self.0)
    }
}

impl Default for Counted {
    fn default() -> Counted {
        tick(100);
        Counted(0)
    }
}

#[derive(Debug)]
struct Failure;

impl fmt::Display for Failure {
    fn fmt(&self, _: &mut fmt::Formatter) -> fmt::Result {
        tick(5);
        Ok(())
    }
}

impl Drop for Failure {
    fn drop(&mut self) {
        tick(1);
    }
}

impl Error for Failure {}

// bound: 0
pub fn moved(mut a: usize, mut b: usize) {
    let (first, second) = (a, b);
    mem::swap(&mut a, &mut b);
    claim!(a == second, b == first, mem::replace(&mut a, 7) == second, mem::take(&mut a) == 7, a == 0);
    claim!(hint::black_box(b) == first, std::convert::identity(b) == first);
}

// bound: 102
pub fn taken() {
    let mut value = Counted(0);
    drop(mem::take(&mut value));
}

// bound: 1
pub fn leaked(text: String) {
    mem::forget(Counted(0));
    mem::forget(text);
    mem::forget(1);
    let _ = ManuallyDrop::new(Counted(0));
    let mut kept = ManuallyDrop::new(Counted(0));
    kept.0 += 1;
    claim!(kept.0 == 1);
    ManuallyDrop::into_inner(kept);
}

// bound: 1
pub fn layouts(a: Option<u8>) {
    let _ = (mem::size_of::<u8>(), mem::align_of::<u8>(), mem::needs_drop::<u8>(), mem::size_of_val(&a));
    doubt(mem::discriminant(&a) == mem::discriminant(&None));
}

// bound: 0
pub fn forwarded(mut a: usize) {
    let first = a;
    let mut boxed: Box<usize> = Box::from(a);
    *boxed.deref_mut() += 1;
    *boxed.as_mut() += 1;
    *BorrowMut::<usize>::borrow_mut(&mut boxed) += 1;
    claim!(*boxed.deref() == first + 3, *boxed.as_ref() == first + 3, *Borrow::<usize>::borrow(&boxed) == first + 3);
    *DerefMut::deref_mut(&mut &mut a) += 1;
    *BorrowMut::<usize>::borrow_mut(&mut a) += 1;
    *AsMut::<usize>::as_mut(&mut &mut boxed) = 0;
    claim!(*Deref::deref(&&a) == first + 2, *Deref::deref(&&mut a) == first + 2, *Borrow::<usize>::borrow(&a) == a);
    claim!(*AsRef::<usize>::as_ref(&&boxed) == 0, *AsRef::<usize>::as_ref(&&mut boxed) == 0);
}

// bound: 1
pub fn moved_out_of_box() {
    let boxed = Box::new(Counted(0));
    let _value = *boxed;
}

// bound: 36
pub fn cloned() {
    let value = (Box::new(Counted(0)), Counted(1), 2);
    let mut copy = value.to_owned();
    copy.1.clone_from(&value.1);
    drop(Counted(0));
}

// bound: 0
pub fn cloned_text(text: String, mut other: String) {
    other.clone_from(&text);
    claim!(text.clone().len() == text.len(), other.len() == text.len(), text.to_owned().len() == text.len());
}

// bound: 202
pub fn defaults() {
    let (_, _, number, _): (Counted, Box<Counted>, i32, (bool, char)) = Default::default();
    let (text, string, _): (&str, String, ((), PhantomData<u8>)) = Default::default();
    claim!(number == 0, text.is_empty(), string.is_empty());
}

// bound: 0
pub fn cows(text: &str) {
    let (mut cow, string) = (Cow::from(text), String::from(text));
    claim!(cow.len() == text.len(), Cow::from(&string).len() == text.len());
    cow.to_mut().push('a');
    claim!(cow.clone().into_owned().len() == text.len() + 1, String::from(cow).len() == text.len() + 1);
    claim!(Cow::from(string).as_ref().len() == text.len());
}

// bound: 0
pub fn cows_of_slices(items: Vec<u8>) {
    let count = items.len();
    claim!(Cow::from(&items[..]).into_owned().len() == count, Cow::<[u8]>::from(items).len() == count);
}

// bound: 6
pub fn boxed_error() {
    let error: Box<dyn Error> = Failure.into();
    error.to_string();
}

// bound: 0
pub fn boxed_message(text: &str) -> Result<u8, Box<dyn Error + Send + Sync>> {
    if text.is_empty() {
        return Err("empty".into());
    }
    Ok(text.parse()?)
}

// bound: 5
pub fn compared_cows(text: &str, string: String) {
    let (cow, other) = (Cow::from(text), Cow::from(&string));
    tick((cow == other) as usize + (cow < other) as usize);
    tick((cow == *text) as usize + (cow != string) as usize + (text == cow) as usize);
}

// bounded
pub fn shown_cows(text: &str) {
    tick(format!("{0}{0:?}", Cow::from(text)).len());
}

// bound: 0
pub fn empty_defaults() {
    claim!(<&mut [u8]>::default().is_empty(), Cow::<str>::default().is_empty());
}

// bound: 0
pub fn trusted_bytes(text: String) {
    let bytes = text.len();
    claim!(unsafe { String::from_utf8_unchecked(text.into_bytes()) }.len() == bytes);
}

// bound: 48
pub fn cloned_tuples() {
    let _ = ((Counted(0), 1).clone(), (Counted(0), 1, Counted(0), Counted(0)).clone());
}

// bound: 12
pub fn owned(number: usize, items: Vec<u8>) {
    let _ = Counted(0).to_owned();
    claim!(number.to_owned() == number, items.to_owned().len() == items.len());
    claim!(ToOwned::to_owned(&&items).len() == items.len());
}

// bound: 0
pub fn text_as_itself(text: &str) {
    claim!(<str as AsRef<str>>::as_ref(text).len() == text.len());
}

// bounded
pub fn boxed_texts(text: &str) {
    tick(Box::<dyn Error>::from(text).to_string().len());
    tick(Box::<dyn Error>::from(Cow::from(text)).to_string().len());
    tick(Box::<dyn Error + Send + Sync>::from(Cow::from(text)).to_string().len());
}

// bound: 1
pub fn boxed_box() -> Box<dyn Error> {
    drop(Failure);
    Box::<dyn Error>::from(Box::new(Failure))
}

// bound: 1
pub fn boxed_shared_box() -> Box<dyn Error + Send + Sync> {
    drop(Failure);
    Box::<dyn Error + Send + Sync>::from(Box::new(Failure))
}
