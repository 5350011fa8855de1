//! Hash sets and B-tree sets.

use std::borrow::Borrow;
use std::collections::{BTreeSet, HashSet};
use std::hash::{Hash, RandomState};
use std::marker::PhantomData;
use std::ops::RangeBounds;

use super::iteration::within;
use super::{WORST_SEARCH, built, descend, finds, finds_place, merge, rehash, split_tree};
use crate::comparison::{compare_times, probe};
use crate::iterators::{Elements, Items, items};
use crate::model::*;
use crate::vectors::listed;

// Unsigned elements are distinct, so their greatest limits their count. This bounds a search with a visited set.
fn note_distinct<S, T>(set: &S) {
    if is_integer::<T>() && !is_signed::<T>() {
        assume(view::<_, i128>(len(set)) <= greatest(set) + 1);
    }
}

/// HashSet::insert, BTreeSet::insert
fn insert<S, T: Hash + Ord>(set: &mut S, element: T) -> bool {
    if finds_place(set, &element) {
        return false;
    }
    put(set, element);
    note_distinct::<S, T>(set);
    true
}

/// HashSet::replace, BTreeSet::replace
fn replace<S, T: Hash + Ord>(set: &mut S, element: T) -> Option<T> {
    if !finds_place(set, &element) {
        put(set, element);
        return None;
    }
    let old = take(set);
    put(set, element);
    Some(old)
}

macro_rules! additions {
    ($($name:ident $set:ident)*) => {$(
        mod $name {
            use super::*;

            /// model::add_item
            fn owned<T: Hash + Ord>(set: &mut $set<T>, element: T) {
                insert(set, element);
            }

            /// model::add_item
            fn copied<T: Hash + Ord + Copy>(set: &mut $set<T>, element: &T) {
                insert(set, *element);
            }
        }
    )*};
}

additions!(hashed HashSet ordered BTreeSet);

/// first::FromIterator::from_iter, From::from
fn collect_tree<T: Ord, U, I: IntoIterator<Item = U>>(elements: I) -> BTreeSet<T> {
    built::<_, T, T>(listed(elements))
}

/// From::from
fn table_from<T: Hash + Eq, const N: usize>(elements: [T; N]) -> HashSet<T> {
    HashSet::from_iter(elements)
}

/// HashSet::contains, BTreeSet::contains
fn contains<S: Elements<Element = T>, T: Borrow<Q>, Q: Hash + Ord + ?Sized>(set: &S, key: &Q) -> bool {
    finds::<S, T, Q>(set, key)
}

/// HashSet::get, BTreeSet::get
fn get<'a, S, T: Borrow<Q>, Q: Hash + Ord + ?Sized>(set: &'a S, key: &Q) -> Option<&'a T> {
    if finds::<S, T, Q>(set, key) { Some(peek(set)) } else { None }
}

/// HashSet::take, BTreeSet::take
fn take_out<S, T: Borrow<Q>, Q: Hash + Ord + ?Sized>(set: &mut S, key: &Q) -> Option<T> {
    if finds::<S, T, Q>(set, key) { Some(take(set)) } else { None }
}

/// HashSet::remove, BTreeSet::remove
fn remove<S: Elements<Element = T>, T: Borrow<Q>, Q: Hash + Ord + ?Sized>(set: &mut S, key: &Q) -> bool {
    if !finds::<S, T, Q>(set, key) {
        return false;
    }
    take::<S, T>(set);
    true
}

/// BTreeSet::{first, last}
fn end<T>(set: &BTreeSet<T>) -> Option<&T> {
    descend(set);
    if len(set) > 0 { Some(peek(set)) } else { None }
}

/// btree_set::Range
type Range<'a, T> = Items<&'a T>;

/// BTreeSet::range
fn range<T: Hash + Ord, R: RangeBounds<T>>(set: &BTreeSet<T>, range: R) -> Items<&T> {
    items(part(set, within::<_, T, T, R>(set, range)))
}

/// BTreeSet::split_off
fn split_off<T: Borrow<Q>, Q: Hash + Ord + ?Sized>(set: &mut BTreeSet<T>, key: &Q) -> BTreeSet<T> {
    split_tree::<_, T, Q>(set, key)
}

/// BTreeSet::append
fn append_set<T: Hash + Ord>(set: &mut BTreeSet<T>, other: &mut BTreeSet<T>) {
    merge::<_, T, T>(set, other);
}

/// HashSet::reserve
fn reserve<T>(_: &mut HashSet<T>, _: usize) {
    rehash::<T>();
}

/// HashSet::shrink_to_fit
fn shrink_to_fit<T: Digested>(set: &mut HashSet<T>) {
    cost(comparing(set));
}

// All its work is counted when it is made, so it has no `Clone`.
/// hash_set::{Union, Intersection, Difference, SymmetricDifference},
/// btree_set::{Union, Intersection, Difference, SymmetricDifference}
struct Combined<'a, T, S = RandomState> {
    inner: Vec<&'a T>,
    // No spec takes one with another hasher.
    _hasher: PhantomData<S>,
}

/// model::step
fn step_combined<'a, T>(combined: &mut Combined<'a, T>) -> Option<Option<&'a T>> {
    Some(if len(&combined.inner) > 0 { Some(take(&mut combined.inner)) } else { None })
}

// Matches the elements of two sets, and gives them all. B-trees are walked side by side, or, if `may_search` and one is
// far smaller, its elements are searched for in the other.
fn matched<'a, S, T: Hash + Ord>(left: &'a S, right: &'a S, may_search: bool) -> Vec<&'a T> {
    let mut both: Vec<&T> = all(left);
    append(&mut both, right, 1);
    if !is_hashed::<S>() {
        let searches = if may_search { len(left) * log2(len(right) + 1) } else { 0 };
        compare_times::<T>(len(&both) + searches, WORST_SEARCH, || (*peek::<_, &T>(&both), *peek::<_, &T>(&both)));
    } else if is_digested::<T>() {
        one_probe();
        cost(2 * comparing(&both));
    } else {
        let mut rest: Vec<&T> = all(&both);
        while len(&rest) > 0 {
            probe::<T>(take(&mut rest));
        }
    }
    both
}

/// HashSet::{union, symmetric_difference}, BTreeSet::{union, symmetric_difference}
fn union<'a, S, T: Hash + Ord>(left: &'a S, right: &'a S) -> Combined<'a, T> {
    let both = matched::<S, T>(left, right, false);
    Combined { inner: part(&both, up_to(len(&both))), _hasher: PhantomData }
}

// Its items may be those of either set.
/// HashSet::intersection, BTreeSet::intersection
fn intersection<'a, S, T: Hash + Ord>(left: &'a S, right: &'a S) -> Combined<'a, T> {
    let (both, count) = (matched::<S, T>(left, right, true), up_to(len(left)));
    assume(count <= len(right));
    Combined { inner: part(&both, count), _hasher: PhantomData }
}

/// HashSet::difference, BTreeSet::difference
fn difference<'a, S, T: Hash + Ord>(left: &'a S, right: &'a S) -> Combined<'a, T> {
    matched::<S, T>(left, right, true);
    Combined { inner: part(left, up_to(len(left))), _hasher: PhantomData }
}

/// HashSet::{is_subset, is_disjoint}, BTreeSet::{is_subset, is_disjoint}
fn is_related<S: Elements<Element = T>, T: Hash + Ord>(left: &S, right: &S) -> bool {
    matched::<S, T>(left, right, true);
    any()
}

/// HashSet::is_superset, BTreeSet::is_superset
fn is_superset<S: Elements<Element = T>, T: Hash + Ord>(left: &S, right: &S) -> bool {
    is_related(right, left)
}

fn gathered<S, T: Clone>(mut combined: Combined<T>) -> S {
    let mut set = empty();
    while len(&combined.inner) > 0 {
        add_item(&mut set, T::clone(take(&mut combined.inner)));
    }
    set
}

/// BitOr::bitor, BitXor::bitxor
fn or<S: Set + Elements<Element = T>, T: Hash + Ord + Clone>(left: &S, right: &S) -> S {
    gathered::<S, T>(union(left, right))
}

/// BitAnd::bitand
fn and<S: Set + Elements<Element = T>, T: Hash + Ord + Clone>(left: &S, right: &S) -> S {
    gathered::<S, T>(intersection(left, right))
}

/// Sub::sub
fn minus<S: Set + Elements<Element = T>, T: Hash + Ord + Clone>(left: &S, right: &S) -> S {
    gathered::<S, T>(difference(left, right))
}
