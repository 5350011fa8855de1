//! `Cow<[T]>`, and joining pieces that are `Cow`s.

use std::borrow::Cow;
use std::fmt::{self, Debug};
use std::hash::{Hash, Hasher};

use super::{from_ref, joined};
use crate::model::*;
use crate::vectors::converted;

/// From::from
fn borrowed<C: Sequence + ?Sized, T: Clone>(sequence: &C) -> Cow<'_, [T]> {
    Cow::Borrowed(view(sequence))
}

/// From::from
fn into_vector<T: Clone>(cow: Cow<[T]>) -> Vec<T> {
    cow.into_owned()
}

/// Default::default
fn nothing<'a, T: Clone>() -> Cow<'a, [T]> {
    Cow::Owned(empty())
}

/// Debug::fmt
fn show<B: ToOwned + Debug + ?Sized>(cow: &Cow<B>, formatter: &mut fmt::Formatter) -> fmt::Result {
    // An owned value is shown by its own impl, which for the user's types may be another.
    if is_own::<B>() {
        unspecified();
    }
    B::fmt(cow, formatter)
}

/// Hash::hash
fn hash<B: ToOwned + Hash + ?Sized, H: Hasher>(cow: &Cow<B>, state: &mut H) {
    B::hash(cow, state);
}

/// PartialEq::{eq, ne}
fn equal<T: Clone + PartialEq>(left: &Cow<[T]>, right: &Cow<[T]>) -> bool {
    equal_to_borrowed::<T, [T]>(left, &&**right)
}

/// PartialEq::{eq, ne}
fn equal_to_borrowed<T: Clone + PartialEq, C: Sequence + crate::iterators::Elements<Element = T> + ?Sized>(
    left: &Cow<[T]>,
    right: &&C,
) -> bool {
    crate::comparison::test_equality::<[T], [T]>(left, all(*right));
    any()
}

/// PartialEq::{eq, ne}
fn equal_to_vector<T: Clone + PartialEq>(left: &Cow<[T]>, right: &Vec<T>) -> bool {
    equal_to_borrowed(left, &right)
}

fn contents<'a, B: ToOwned + ?Sized>(cows: &'a [Cow<B>]) -> Vec<&'a B> {
    let (mut rest, mut contents): (Vec<&Cow<B>>, Vec<&B>) = (all(cows), empty());
    while len(&rest) > 0 {
        put::<_, &B>(&mut contents, take::<_, &Cow<B>>(&mut rest));
    }
    crate::vectors::of_length(contents, len(cows))
}

/// slice::concat
fn concat<T: Clone>(pieces: &[Cow<[T]>]) -> Vec<T> {
    join_by_slice(pieces, empty())
}

/// slice::join
fn join_by_slice<T: Clone>(pieces: &[Cow<[T]>], separator: &[T]) -> Vec<T> {
    joined(&contents(pieces), separator)
}

/// slice::join
fn join_by_element<T: Clone>(pieces: &[Cow<[T]>], separator: &T) -> Vec<T> {
    join_by_slice(pieces, from_ref(separator))
}

/// slice::concat
fn concat_text(pieces: &[Cow<str>]) -> String {
    join_text(pieces, empty())
}

/// slice::join
fn join_text(pieces: &[Cow<str>], separator: &str) -> String {
    converted(joined::<&str, u8>(&contents(pieces), all(separator)))
}
