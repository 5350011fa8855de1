//! The entry API. An entry holds its whole map, as a `Vec` of pairs.

use std::collections::BTreeMap;
use std::hash::Hash;

use super::{descend, finds_place, some_entry, some_value_mut};
use crate::model::*;

/// hash_map::OccupiedEntry, btree_map::OccupiedEntry
struct OccupiedEntry<'a, K, V> {
    _map: &'a mut Vec<(K, V)>,
}

/// hash_map::VacantEntry, btree_map::VacantEntry
struct VacantEntry<'a, K, V> {
    _map: &'a mut Vec<(K, V)>,
    _key: K,
}

// The two real enums have their variants in opposite orders.
macro_rules! entries {
    ($($name:ident $map:ident $ty:literal $key:literal $first:ident($one:ident) $second:ident($other:ident);)*) => {$(
        mod $name {
            use super::*;

            #[doc = $ty]
            enum Entry<'a, K, V> {
                $first($one<'a, K, V>),
                $second($other<'a, K, V>),
            }

            #[doc = $key]
            fn entry<K: Hash + Ord, V>(map: &mut std::collections::$map<K, V>, key: K) -> Entry<'_, K, V> {
                if finds_place(map, &key) {
                    Entry::Occupied(OccupiedEntry { _map: view(map) })
                } else {
                    Entry::Vacant(VacantEntry { _map: view(map), _key: key })
                }
            }

            // The value is lent after the branches have met, so that it is one element of one map.
            /// Entry::or_insert_with_key
            fn or_insert_with_key<'a, K, V, F: FnOnce(&K) -> V>(entry: Entry<'a, K, V>, make: F) -> &'a mut V {
                let map = match entry {
                    Entry::Occupied(entry) => entry._map,
                    Entry::Vacant(VacantEntry { _map, _key }) => {
                        let value = make(&_key);
                        put(_map, (_key, value));
                        _map
                    }
                };
                some_value_mut::<_, K, V>(map)
            }

            /// Entry::or_insert
            fn or_insert<'a, K, V>(entry: Entry<'a, K, V>, value: V) -> &'a mut V {
                or_insert_with_key(entry, |_| value)
            }

            /// Entry::or_insert_with
            fn or_insert_with<'a, K, V, F: FnOnce() -> V>(entry: Entry<'a, K, V>, make: F) -> &'a mut V {
                or_insert_with_key(entry, |_| make())
            }

            /// Entry::or_default
            fn or_default<'a, K, V: Default>(entry: Entry<'a, K, V>) -> &'a mut V {
                or_insert_with_key(entry, |_| V::default())
            }

            /// Entry::and_modify
            fn and_modify<K, V, F: FnOnce(&mut V)>(mut entry: Entry<K, V>, change: F) -> Entry<K, V> {
                if let Entry::Occupied(occupied) = &mut entry {
                    change(get_mut(occupied));
                }
                entry
            }

            /// Entry::key
            fn key<'a, K, V>(entry: &'a Entry<K, V>) -> &'a K {
                match entry {
                    Entry::Occupied(entry) => occupied_key(entry),
                    Entry::Vacant(entry) => &entry._key,
                }
            }
        }
    )*};
}

entries! {
    hashed HashMap "hash_map::Entry" "HashMap::entry" Occupied(OccupiedEntry) Vacant(VacantEntry);
    ordered BTreeMap "btree_map::Entry" "BTreeMap::entry" Vacant(VacantEntry) Occupied(OccupiedEntry);
}

/// BTreeMap::{first_entry, last_entry}
fn end_entry<K, V>(map: &mut BTreeMap<K, V>) -> Option<OccupiedEntry<'_, K, V>> {
    descend(map);
    if len(map) > 0 { Some(OccupiedEntry { _map: view(map) }) } else { None }
}

/// OccupiedEntry::key
fn occupied_key<'a, K, V>(entry: &'a OccupiedEntry<K, V>) -> &'a K {
    some_entry::<_, K, V>(entry._map).0
}

/// OccupiedEntry::get
fn get<'a, K, V>(entry: &'a OccupiedEntry<K, V>) -> &'a V {
    some_entry::<_, K, V>(entry._map).1
}

/// OccupiedEntry::get_mut
fn get_mut<'a, K, V>(entry: &'a mut OccupiedEntry<K, V>) -> &'a mut V {
    some_value_mut::<_, K, V>(entry._map)
}

/// OccupiedEntry::into_mut
fn into_mut<'a, K, V>(entry: OccupiedEntry<'a, K, V>) -> &'a mut V {
    some_value_mut::<_, K, V>(entry._map)
}

/// OccupiedEntry::insert
fn replace<K, V>(entry: &mut OccupiedEntry<K, V>, value: V) -> V {
    let (key, old): (K, V) = take(entry._map);
    put(entry._map, (key, value));
    old
}

/// OccupiedEntry::remove_entry
fn remove_entry<K, V>(entry: OccupiedEntry<K, V>) -> (K, V) {
    take(entry._map)
}

/// OccupiedEntry::remove
fn remove<K, V>(entry: OccupiedEntry<K, V>) -> V {
    remove_entry(entry).1
}

/// VacantEntry::key
fn vacant_key<'a, K, V>(entry: &'a VacantEntry<K, V>) -> &'a K {
    &entry._key
}

/// VacantEntry::into_key
fn into_key<K, V>(entry: VacantEntry<K, V>) -> K {
    entry._key
}

/// VacantEntry::insert
fn insert<'a, K, V>(entry: VacantEntry<'a, K, V>, value: V) -> &'a mut V {
    put(entry._map, (entry._key, value));
    some_value_mut::<_, K, V>(entry._map)
}
