//! Adaptors that draw on more than one iterator.

use crate::iterators::{advance_back, is_fused, is_pure, pull, pull_back};
use crate::model::*;

/// iter::Zip
#[derive(Clone)]
struct Zip<A, B> {
    _left: A,
    _right: B,
}

/// Iterator::zip
fn zip<A, B: IntoIterator>(_left: A, right: B) -> Zip<A, B::IntoIter> {
    Zip { _left, _right: right.into_iter() }
}

/// iter::zip
fn zip_both<A: IntoIterator, B: IntoIterator>(left: A, right: B) -> Zip<A::IntoIter, B::IntoIter> {
    zip(left.into_iter(), right)
}

fn are_pure<A, B>(zip: &Zip<A, B>) -> bool {
    is_pure(&zip._left) && is_pure(&zip._right)
}

/// model::{is_pure, is_fused}
fn is_zip_plain<A, B>(zip: &Zip<A, B>) -> bool {
    are_pure(zip) && !needs_drop::<Zip<A, B>>()
}

/// model::step
fn step_zip<A: Iterator, B: Iterator>(zip: &mut Zip<A, B>) -> Option<Option<(A::Item, B::Item)>> {
    // Where the library knows the lengths, it may end without the pull that finds the end.
    if !are_pure(zip) && any() && remaining_zip(zip) == 0 {
        return Some(None);
    }
    let Some(left) = step(&mut zip._left)? else { return Some(None) };
    let Some(right) = pull(&mut zip._right) else { return Some(None) };
    Some(Some((left, right)))
}

// The longer one is cut to the length of the other first.
/// model::step_back
fn step_back_zip<A: Iterator, B: Iterator>(zip: &mut Zip<A, B>) -> Option<Option<(A::Item, B::Item)>> {
    let (left, right) = (remaining(&zip._left), remaining(&zip._right));
    if !are_pure(zip) && any() && smaller(left, right) == 0 {
        return Some(None);
    }
    if left > right {
        advance_back(&mut zip._left, left - right);
    } else if right > left {
        advance_back(&mut zip._right, right - left);
    }
    match (pull_back(&mut zip._left), pull_back(&mut zip._right)) {
        (Some(left), Some(right)) => Some(Some((left, right))),
        _ => Some(None),
    }
}

/// model::remaining
fn remaining_zip<A, B>(zip: &Zip<A, B>) -> usize {
    smaller(remaining(&zip._left), remaining(&zip._right))
}

// A part that has ended is dropped, unless it is fused, in which case nothing would tell.
/// iter::Chain
#[derive(Clone)]
struct Chain<A, B> {
    _first: Option<A>,
    _second: Option<B>,
}

/// Iterator::chain
fn chain<A, B: IntoIterator>(first: A, second: B) -> Chain<A, B::IntoIter> {
    Chain { _first: Some(first), _second: Some(second.into_iter()) }
}

/// iter::chain
fn chain_both<A: IntoIterator, B: IntoIterator>(first: A, second: B) -> Chain<A::IntoIter, B::IntoIter> {
    chain(first.into_iter(), second)
}

/// model::is_fused
fn is_chain_fused<A, B>(_: &Chain<A, B>) -> bool {
    is_fused::<A>(any()) && is_fused::<B>(any())
}

/// model::is_pure
fn is_chain_pure<A, B>(_: &Chain<A, B>) -> bool {
    is_pure::<A>(any()) && is_pure::<B>(any())
}

fn remaining_in<I>(part: &Option<I>) -> usize {
    match part {
        Some(part) => remaining(part),
        None => 0,
    }
}

/// model::remaining
fn remaining_chain<A, B>(chain: &Chain<A, B>) -> usize {
    remaining_in(&chain._first) + remaining_in(&chain._second)
}

/// iter::Fuse
#[derive(Clone)]
struct Fuse<I> {
    inner: Option<I>,
}

/// Iterator::fuse
fn fuse<I>(inner: I) -> Fuse<I> {
    Fuse { inner: Some(inner) }
}

/// model::is_fused
fn is_fuse_fused<I>(_: &Fuse<I>) -> bool {
    is_fused::<I>(any())
}

/// model::remaining
fn remaining_fuse<I>(fuse: &Fuse<I>) -> usize {
    remaining_in(&fuse.inner)
}

/// iter::FlatMap
struct FlatMap<I, U: IntoIterator, F> {
    inner: Fuse<I>,
    _function: F,
    _front: Option<U::IntoIter>,
    _back: Option<U::IntoIter>,
}

/// Iterator::flat_map
fn flat_map<I, U: IntoIterator, F>(outer: I, _function: F) -> FlatMap<I, U, F> {
    FlatMap { inner: fuse(outer), _function, _front: None, _back: None }
}

/// iter::Flatten
struct Flatten<I: Iterator<Item: IntoIterator>> {
    inner: Fuse<I>,
    _front: Option<<I::Item as IntoIterator>::IntoIter>,
    _back: Option<<I::Item as IntoIterator>::IntoIter>,
}

/// Iterator::flatten
fn flatten<I: Iterator<Item: IntoIterator>>(outer: I) -> Flatten<I> {
    Flatten { inner: fuse(outer), _front: None, _back: None }
}

/// model::remaining
fn remaining_flat_map<I, U: IntoIterator, F>(flat: &FlatMap<I, U, F>) -> usize {
    let _ = remaining_fuse(&flat.inner) + remaining_in(&flat._front) + remaining_in(&flat._back);
    any()
}

/// model::remaining
fn remaining_flatten<I: Iterator<Item: IntoIterator>>(flat: &Flatten<I>) -> usize {
    let _ = remaining_fuse(&flat.inner) + remaining_in(&flat._front) + remaining_in(&flat._back);
    any()
}

macro_rules! direction {
    ($module:ident $key:literal $step:ident: $near:ident $far:ident, $open:ident $other:ident) => {
        mod $module {
            use super::*;

            fn step_part<I: Iterator>(part: &mut Option<I>) -> Option<Option<I::Item>> {
                match part {
                    Some(part) => $step(part),
                    None => Some(None),
                }
            }

            #[doc = $key]
            fn step_chain<A: Iterator, B: Iterator<Item = A::Item>>(
                chain: &mut Chain<A, B>,
            ) -> Option<Option<A::Item>> {
                if let Some(part) = &mut chain.$near {
                    match $step(part) {
                        Some(None) if is_fused(part) => {}
                        Some(None) => chain.$near = None,
                        other => return other,
                    }
                }
                step_part(&mut chain.$far)
            }

            // An iterator that claims to be a `FusedIterator` is kept, and is asked again.
            #[doc = $key]
            fn step_fuse<I: Iterator>(fuse: &mut Fuse<I>) -> Option<Option<I::Item>> {
                let item = step_part(&mut fuse.inner)?;
                if !is_fuse_fused(fuse) && item.is_none() && any() {
                    fuse.inner = None;
                }
                Some(item)
            }

            fn step_open<I: Iterator>(part: &mut Option<I>) -> Option<Option<I::Item>> {
                match step_part(part) {
                    Some(None) => {
                        *part = None;
                        Some(None)
                    }
                    other => other,
                }
            }

            #[doc = $key]
            fn step_flat_map<I: Iterator, U: IntoIterator, F: FnMut(I::Item) -> U>(
                flat: &mut FlatMap<I, U, F>,
            ) -> Option<Option<U::Item>> {
                if let Some(item) = step_open(&mut flat.$open)? {
                    return Some(Some(item));
                }
                let Some(part) = step_fuse(&mut flat.inner)? else { return step_open(&mut flat.$other) };
                flat.$open = Some((flat._function)(part).into_iter());
                None
            }

            #[doc = $key]
            fn step_flatten<I: Iterator<Item = U>, U: IntoIterator>(flat: &mut Flatten<I>) -> Option<Option<U::Item>> {
                if let Some(item) = step_open(&mut flat.$open)? {
                    return Some(Some(item));
                }
                let Some(part) = step_fuse(&mut flat.inner)? else { return step_open(&mut flat.$other) };
                flat.$open = Some(part.into_iter());
                None
            }
        }
    };
}

direction!(forward "model::step" step: _first _second, _front _back);
direction!(backward "model::step_back" step_back: _second _first, _back _front);

/// iter::Cycle
#[derive(Clone)]
struct Cycle<I> {
    _whole: I,
    _rest: I,
}

/// Iterator::cycle
fn cycle<I: Clone>(_rest: I) -> Cycle<I> {
    Cycle { _whole: _rest.clone(), _rest }
}

/// model::step
fn step_cycle<I: Iterator + Clone>(cycle: &mut Cycle<I>) -> Option<Option<I::Item>> {
    if let Some(item) = pull(&mut cycle._rest) {
        return Some(Some(item));
    }
    cycle._rest = cycle._whole.clone();
    let item = pull(&mut cycle._rest);
    // Once a lap has given an item, a fold goes round for ever, even if no other lap gives one.
    if !is_pure(&cycle._whole) && item.is_none() && remaining(&cycle._whole) > 0 && any() {
        return None;
    }
    Some(item)
}

/// model::remaining
fn remaining_cycle<I>(cycle: &Cycle<I>) -> usize {
    remaining(&cycle._whole);
    any()
}
