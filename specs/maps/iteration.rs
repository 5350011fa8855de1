//! Iterators over maps.

use std::borrow::Borrow;
use std::collections::{BTreeMap, HashMap};
use std::hash::Hash;
use std::ops::{Bound, RangeBounds};

use super::{Entries, search};
use crate::comparison::{compare, test_equality};
use crate::iterators::{Items, items};
use crate::model::*;
use crate::vectors::{converted, emptied};

/// hash_map::Iter, btree_map::{Iter, Range}
type Pairs<'a, K, V> = Items<(&'a K, &'a V)>;

/// hash_map::{IntoIter, Drain}, btree_map::IntoIter
type OwnedPairs<K, V> = Items<(K, V)>;

/// hash_map::Keys, btree_map::Keys
type Keys<'a, K, V> = Items<&'a K, V>;

/// hash_map::Values, btree_map::Values
type Values<'a, K, V> = Items<&'a V, K>;

/// hash_map::IntoKeys, btree_map::IntoKeys
type IntoKeys<K, V> = Items<K, V>;

/// hash_map::IntoValues, btree_map::IntoValues
type IntoValues<K, V> = Items<V, K>;

/// hash_map::IterMut, btree_map::{IterMut, RangeMut}
struct IterMut<'a, K, V> {
    inner: Vec<&'a (K, V)>,
    _map: &'a mut [(K, V)],
}

/// hash_map::ValuesMut, btree_map::ValuesMut
struct ValuesMut<'a, K, V> {
    inner: IterMut<'a, K, V>,
}

/// HashMap::iter, BTreeMap::iter, IntoIterator::into_iter
fn iterate<M: Map + Entries<Key = K, Value = V>, K, V>(map: &M) -> Items<(&K, &V)> {
    items(all(map))
}

/// HashMap::iter_mut, BTreeMap::iter_mut, IntoIterator::into_iter
fn iterate_mut<M: Map + Entries<Key = K, Value = V>, K, V>(map: &mut M) -> IterMut<'_, K, V> {
    IterMut { inner: all(map), _map: view(map) }
}

/// IntoIterator::into_iter
fn iterate_owned<M: Map + Entries<Key = K, Value = V>, K, V>(map: M) -> Items<(K, V)> {
    crate::iterators::pay_for_links(&map);
    items(converted(map))
}

/// HashMap::drain
fn drain<K, V>(map: &mut HashMap<K, V>) -> Items<(K, V)> {
    items(emptied(map))
}

/// HashMap::{keys, values}, BTreeMap::{keys, values}
fn halves<M: Map, T, Other>(map: &M) -> Items<&T, Other> {
    items(all(map))
}

// The other halves are dropped at once here, and really one by one.
/// HashMap::{into_keys, into_values}, BTreeMap::{into_keys, into_values}
fn into_halves<M: Map, T, Other>(map: M) -> Items<T, Other> {
    crate::iterators::pay_for_links(&map);
    let _dropped: Vec<Other> = all(&map);
    items(converted(map))
}

/// HashMap::values_mut, BTreeMap::values_mut
fn values_mut<M: Entries<Key = K, Value = V>, K, V>(map: &mut M) -> ValuesMut<'_, K, V> {
    ValuesMut { inner: iterate_mut(map) }
}

/// model::{step, step_back}
fn step_pairs<'a, K, V>(pairs: &mut IterMut<'a, K, V>) -> Option<Option<(&'a K, &'a mut V)>> {
    if len(&pairs.inner) == 0 {
        return Some(None);
    }
    let pair: (K, V) = duplicate(take::<_, &(K, V)>(&mut pairs.inner));
    let (key, value) = view::<_, &mut (K, V)>(lend(pairs._map, pair));
    Some(Some((key, value)))
}

/// model::{step, step_back}
fn step_values<'a, K, V>(values: &mut ValuesMut<'a, K, V>) -> Option<Option<&'a mut V>> {
    match step_pairs(&mut values.inner) {
        Some(Some((_, value))) => Some(Some(value)),
        _ => Some(None),
    }
}

/// model::remaining
fn remaining_pairs<K, V>(pairs: &IterMut<K, V>) -> usize {
    len(&pairs.inner)
}

/// model::remaining
fn remaining_values<K, V>(values: &ValuesMut<K, V>) -> usize {
    len(&values.inner.inner)
}

fn limit<Q: ?Sized>(bound: Bound<&Q>) -> Option<&Q> {
    match bound {
        Bound::Included(key) | Bound::Excluded(key) => Some(key),
        Bound::Unbounded => None,
    }
}

// How many keys of a B-tree lie in a range. Its ends are checked against each other, and each is searched for.
pub fn within<C, K: Borrow<Q>, Q: Hash + Ord + ?Sized, R: RangeBounds<Q>>(tree: &C, range: R) -> usize {
    // The signature does not tell by which type the range is given.
    if is_borrowed::<K>() {
        unspecified();
    }
    let ends = (limit(range.start_bound()), limit(range.end_bound()));
    if let (Some(start), Some(end)) = ends {
        test_equality(start, end);
        compare(start, end);
    }
    if let Some(start) = ends.0 {
        search::<C, K, Q>(all(tree), start);
    }
    if let Some(end) = ends.1 {
        search::<C, K, Q>(all(tree), end);
    }
    up_to(len(tree))
}

/// BTreeMap::range
fn range<K: Hash + Ord, V, R: RangeBounds<K>>(map: &BTreeMap<K, V>, range: R) -> Items<(&K, &V)> {
    items(part(map, within::<_, K, K, R>(map, range)))
}

/// BTreeMap::range_mut
fn range_mut<K: Hash + Ord, V, R: RangeBounds<K>>(map: &mut BTreeMap<K, V>, range: R) -> IterMut<'_, K, V> {
    IterMut { inner: part(map, within::<_, K, K, R>(map, range)), _map: view(map) }
}
