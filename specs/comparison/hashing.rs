//! Hashing.

use std::collections::{BTreeMap, BTreeSet};
use std::hash::{Hash, Hasher};

use crate::iterators::Elements;
use crate::model::*;

// Which of a hasher's methods the library calls matters only if they are the user's.
fn write_some<H: Hasher>(state: &mut H) {
    if is_own::<H>() && is_declared::<H>() {
        unspecified();
    }
    state.write_u8(any());
}

/// Hash::hash
fn hash_behind<T: Hash + ?Sized, H: Hasher>(value: &&T, state: &mut H) {
    T::hash(value, state);
}

/// Hash::hash
fn hash_boxed<T: Hash + ?Sized, H: Hasher>(value: &Box<T>, state: &mut H) {
    T::hash(value, state);
}

/// Hash::hash
fn hash_number<T: Number, H: Hasher>(_: &T, state: &mut H) {
    write_some(state);
}

/// Hash::hash
fn hash_text<T: Text + Collection + ?Sized, H: Hasher>(text: &T, state: &mut H) {
    cost(len(text));
    state.write(all(text));
    write_some(state);
}

/// Hash::hash
fn hash_sequence<C: Sequence + Elements<Element = T> + ?Sized, T: Hash, H: Hasher>(sequence: &C, state: &mut H) {
    write_some(state);
    if any() { T::hash_slice(all(sequence), state) } else { hash_each::<T, H>(all(sequence), state) }
}

/// Hash::hash
fn hash_set<T: Hash, H: Hasher>(set: &BTreeSet<T>, state: &mut H) {
    write_some(state);
    hash_each::<T, H>(all(set), state);
}

/// Hash::hash
fn hash_map<K: Hash, V: Hash, H: Hasher>(map: &BTreeMap<K, V>, state: &mut H) {
    write_some(state);
    hash_each::<(K, V), H>(all(map), state);
}

/// Hash::hash_slice
fn hash_each<T: Hash, H: Hasher>(slice: &[T], state: &mut H) {
    let mut rest: Vec<&T> = all(slice);
    while len(&rest) > 0 {
        T::hash(take(&mut rest), state);
    }
}

/// hash::DefaultHasher, hash_map::DefaultHasher
#[derive(Clone)]
struct DefaultHasher(char);

/// DefaultHasher::new, Default::default
fn new_hasher() -> DefaultHasher {
    any()
}

/// hash::RandomState, hash_map::RandomState
#[derive(Clone, Debug)]
struct RandomState(char);

/// RandomState::new, Default::default
fn new_state() -> RandomState {
    any()
}

/// BuildHasher::build_hasher
fn build_hasher(_: &RandomState) -> DefaultHasher {
    any()
}

/// BuildHasher::hash_one
fn hash_one<T: Hash>(_: &RandomState, value: T) -> u64 {
    value.hash(&mut std::hash::DefaultHasher::new());
    any()
}

/// Hasher::finish
fn finish(_: &DefaultHasher) -> u64 {
    any()
}

/// Hasher::write
fn write_bytes(_: &mut DefaultHasher, bytes: &[u8]) {
    cost(len(bytes));
}

/// Hasher::{write_u8, write_u16, write_u32, write_u64, write_u128, write_usize}
/// Hasher::{write_i8, write_i16, write_i32, write_i64, write_i128, write_isize}
fn write_number<T: Integer>(_: &mut DefaultHasher, _: T) {}

// Finding a key in a hash table: one hash, and one test for equality.
pub fn probe<Q: Hash + Eq + ?Sized>(key: &Q) {
    one_probe();
    if is_digested::<Q>() {
        cost(2 * comparing(key));
    } else {
        without_ticks::<Q>();
        key.hash(&mut std::hash::DefaultHasher::new());
        let _ = key == any::<&Q>();
    }
}
