//! Hash maps and B-tree maps, and the search that sets share with them. One spec serves both kinds, and uses only
//! the one of `Hash` and `Ord` that its kind needs.

mod entries;
mod iteration;
mod sets;

use std::borrow::Borrow;
use std::collections::{BTreeMap, HashMap};
use std::hash::Hash;

use crate::comparison::{compare_times, probe, test_equality};
use crate::model::*;
use crate::slices::order::{WORST_SORT, sorting};
use crate::vectors::{absorb, converted, emptied, keep, listed, of_length, pop_any};

// Ties `K` and `V` to a map's where only the map is known.
pub trait Entries {
    type Key;
    type Value;
}

impl<K, V> Entries for HashMap<K, V> {
    type Key = K;
    type Value = V;
}

impl<K, V> Entries for BTreeMap<K, V> {
    type Key = K;
    type Value = V;
}

// A node of a B-tree has up to 11 keys, which are tried in turn, and at least 6 children.
const WORST_SEARCH: usize = 6;

mod model {
    // Whether `Borrow` leads from one type to the other without the user's code.
    pub fn borrows_freely<K, Q: ?Sized>(_: Option<(&K, &Q)>) -> bool {
        unreachable!()
    }
}

macro_rules! borrowing {
    ($($name:ident[$($generics:tt)*] $from:ty, $to:ty => $is_free:literal;)*) => {$(
        /// model::borrows_freely
        fn $name<$($generics)*>(_: Option<(&$from, &$to)>) -> bool {
            $is_free
        }
    )*};
}

borrowing! {
    itself[K] K, K => true;
    text[] String, str => true;
    vector[T] Vec<T>, [T] => true;
    array[T, const N: usize] [T; N], [T] => true;
    reference[Q: ?Sized] &Q, Q => true;
    boxed[Q: ?Sized] Box<Q>, Q => true;
    other[K, Q: ?Sized] K, Q => false;
}

// Looks for a key among those of a collection `C`.
fn search<C, K: Borrow<Q>, Q: Hash + Ord + ?Sized>(keys: &[K], key: &Q) {
    let is_free = model::borrows_freely::<K, Q>(None);
    if is_hashed::<C>() {
        probe(key);
        if !is_free {
            without_ticks::<K>();
            if len(keys) > 0 {
                peek::<_, K>(keys).borrow();
            }
        }
    } else if is_free {
        let keys: &[&Q] = all(keys);
        compare_times::<Q>(log2(len(keys) + 1), WORST_SEARCH, || (key, *peek::<_, &Q>(keys)));
    } else {
        for _ in 0..up_to(WORST_SEARCH * log2(len(keys) + 1)) {
            let _ = key.cmp(peek::<_, K>(keys).borrow());
        }
    }
}

// Whether a map or a set, whose keys are of type `K`, has this one.
fn finds<C, K: Borrow<Q>, Q: Hash + Ord + ?Sized>(collection: &C, key: &Q) -> bool {
    search::<C, K, Q>(all(collection), key);
    let is_found = any();
    if is_found {
        assume(len(collection) > 0);
    }
    is_found
}

// The same, for a key that is put in if it is missing.
fn finds_place<C, K: Hash + Ord>(collection: &C, key: &K) -> bool {
    if is_hashed::<C>() {
        amortised();
    }
    finds::<C, K, K>(collection, key)
}

/// Default::default
fn default<M: Map>() -> M {
    empty()
}

/// HashMap::insert, BTreeMap::insert
fn insert<M, K: Hash + Ord, V>(map: &mut M, key: K, value: V) -> Option<V> {
    if finds_place(map, &key) {
        let (kept, old): (K, V) = take(map);
        put(map, (kept, value));
        return Some(old);
    }
    put(map, (key, value));
    None
}

macro_rules! additions {
    ($($name:ident $map:ident)*) => {$(
        mod $name {
            use super::*;

            /// model::add_item
            fn owned<K: Hash + Ord, V>(map: &mut $map<K, V>, entry: (K, V)) {
                insert(map, entry.0, entry.1);
            }

            /// model::add_item
            fn copied<K: Hash + Ord + Copy, V: Copy>(map: &mut $map<K, V>, (key, value): (&K, &V)) {
                insert(map, *key, *value);
            }
        }
    )*};
}

additions!(hashed HashMap ordered BTreeMap);

// A B-tree is built by sorting its elements, and dropping each whose key equals the next one's.
fn built<C, T, K: Ord>(mut elements: Vec<T>) -> C {
    let keys: &[K] = all(&elements);
    compare_times::<K>(sorting(keys), WORST_SORT, || (peek(keys), peek(keys)));
    if !is_compared::<K>() {
        for _ in 0..up_to(len(keys)) {
            test_equality::<K, K>(peek(keys), peek(keys));
        }
    }
    cost(len(keys));
    let _dropped: Vec<T> = split(&mut elements, up_to(len(keys)));
    converted(elements)
}

/// first::FromIterator::from_iter, From::from
fn collect_tree<K: Ord, V, U, I: IntoIterator<Item = U>>(entries: I) -> BTreeMap<K, V> {
    built::<_, (K, V), K>(listed(entries))
}

/// From::from
fn table_from<K: Hash + Eq, V, const N: usize>(entries: [(K, V); N]) -> HashMap<K, V> {
    HashMap::from_iter(entries)
}

/// HashMap::contains_key, BTreeMap::contains_key
fn contains_key<M: Entries<Key = K>, K: Borrow<Q>, Q: Hash + Ord + ?Sized>(map: &M, key: &Q) -> bool {
    finds::<M, K, Q>(map, key)
}

fn some_entry<M, K, V>(map: &M) -> (&K, &V) {
    let (key, value) = peek::<M, (K, V)>(map);
    (key, value)
}

fn some_value_mut<'a, M, K: 'a, V>(map: &'a mut M) -> &'a mut V {
    &mut peek_mut::<M, (K, V)>(map).1
}

/// HashMap::get, BTreeMap::get
fn get<'a, M: Entries<Key = K>, K: Borrow<Q> + 'a, V, Q: Hash + Ord + ?Sized>(map: &'a M, key: &Q) -> Option<&'a V> {
    if finds::<M, K, Q>(map, key) { Some(some_entry::<M, K, V>(map).1) } else { None }
}

/// HashMap::get_key_value, BTreeMap::get_key_value
fn get_key_value<'a, M, K: Borrow<Q>, V, Q: Hash + Ord + ?Sized>(map: &'a M, key: &Q) -> Option<(&'a K, &'a V)> {
    if finds::<M, K, Q>(map, key) { Some(some_entry(map)) } else { None }
}

/// HashMap::get_mut, BTreeMap::get_mut
fn get_mut<'a, M: Entries<Key = K>, K: Borrow<Q> + 'a, V, Q: Hash + Ord + ?Sized>(
    map: &'a mut M,
    key: &Q,
) -> Option<&'a mut V> {
    if finds::<M, K, Q>(map, key) { Some(some_value_mut::<M, K, V>(map)) } else { None }
}

/// Index::index
fn index<'a, M: Map + Entries<Key = K, Value = V>, K: Borrow<Q> + 'a, V, Q: Hash + Ord + ?Sized>(
    map: &'a M,
    key: &Q,
) -> &'a V {
    search::<M, K, Q>(all(map), key);
    assume(len(map) > 0);
    some_entry::<M, K, V>(map).1
}

/// HashMap::remove_entry, BTreeMap::remove_entry
fn remove_entry<M, K: Borrow<Q>, V, Q: Hash + Ord + ?Sized>(map: &mut M, key: &Q) -> Option<(K, V)> {
    if finds::<M, K, Q>(map, key) { Some(take(map)) } else { None }
}

/// HashMap::remove, BTreeMap::remove
fn remove<M: Entries<Key = K>, K: Borrow<Q>, V, Q: Hash + Ord + ?Sized>(map: &mut M, key: &Q) -> Option<V> {
    if finds::<M, K, Q>(map, key) { Some(take::<M, (K, V)>(map).1) } else { None }
}

// The way to either end of a B-tree, on which no key is compared.
fn descend<C>(tree: &C) {
    cost(log2(len(tree) + 1));
}

/// BTreeMap::{first_key_value, last_key_value}
fn end<K, V>(map: &BTreeMap<K, V>) -> Option<(&K, &V)> {
    descend(map);
    if len(map) > 0 { Some(some_entry(map)) } else { None }
}

/// BTreeMap::{pop_first, pop_last}, BTreeSet::{pop_first, pop_last}
fn pop_end<C, T>(tree: &mut C) -> Option<T> {
    descend(tree);
    pop_any(tree)
}

/// HashMap::retain, BTreeMap::retain
fn retain<M: Entries<Key = K, Value = V>, K, V, F: FnMut(&K, &mut V) -> bool>(map: &mut M, mut test: F) {
    keep(map, |(key, value): &mut (K, V)| test(key, value));
}

// The library counts the elements of the smaller part.
fn split_tree<C, K: Borrow<Q>, Q: Hash + Ord + ?Sized>(tree: &mut C, key: &Q) -> C {
    search::<C, K, Q>(all(tree), key);
    let moved = up_to(len(tree));
    cost(len(tree));
    split(tree, moved)
}

/// BTreeMap::split_off
fn split_off<K: Borrow<Q>, V, Q: Hash + Ord + ?Sized>(map: &mut BTreeMap<K, V>, key: &Q) -> BTreeMap<K, V> {
    split_tree::<_, K, Q>(map, key)
}

// Merges two B-trees, whose elements are of type `T`. Of two with equal keys, one is dropped.
fn merge<C, T, K: Hash + Ord>(tree: &mut C, other: &mut C) {
    let added = len(other);
    absorb(tree, emptied::<C, T>(other));
    let keys: &[K] = all(tree);
    compare_times::<K>(len(keys), 1, || (peek(keys), peek(keys)));
    // The key that is kept may get the other's value, so the sizes of neither are taken off.
    let repeated = up_to(added);
    let _dropped: Vec<T> = part(tree, repeated);
    let merged = part(tree, len(tree) - repeated);
    overwrite(tree, merged);
}

/// BTreeMap::append
fn append_map<K: Hash + Ord, V>(map: &mut BTreeMap<K, V>, other: &mut BTreeMap<K, V>) {
    merge::<_, (K, V), K>(map, other);
}

// Growing or shrinking a table hashes its keys again.
fn rehash<K>() {
    amortised();
    if !is_digested::<K>() {
        without_ticks::<K>();
    }
}

/// HashMap::reserve
fn reserve<K, V>(_: &mut HashMap<K, V>, _: usize) {
    rehash::<K>();
}

/// HashMap::shrink_to_fit
fn shrink_to_fit<K: Digested, V>(map: &mut HashMap<K, V>) {
    cost(comparing::<[K]>(all(map)));
}

/// Clone::clone
fn clone<M: Map + Entries<Key = K, Value = V>, K: Clone, V: Clone>(map: &M) -> M {
    let mut rest: Vec<&(K, V)> = all(map);
    let mut copies: Vec<(K, V)> = empty();
    while len(&rest) > 0 {
        let (key, value): &(K, V) = take(&mut rest);
        put(&mut copies, (key.clone(), value.clone()));
    }
    of_length(copies, len(map))
}
