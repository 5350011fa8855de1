//! `HashMap` and `BTreeMap`.

use std::borrow::Borrow;
use std::cmp::Ordering;
use std::collections::{btree_map, hash_map, BTreeMap, HashMap};

fn tick(_: usize) {}

fn same(left: usize, right: usize) {
    if left != right {
        tick(1);
    }
}

pub struct Copied(u8);

impl Clone for Copied {
    fn clone(&self) -> Copied {
        tick(1);
        Copied(self.0)
    }
}

#[derive(Clone)]
pub struct Dropped(u8);

impl Drop for Dropped {
    fn drop(&mut self) {
        tick(1);
    }
}

pub struct Ranked(u8);

impl PartialEq for Ranked {
    fn eq(&self, other: &Ranked) -> bool {
        tick(1);
        self.0 == other.0
    }
}

impl Eq for Ranked {}

impl PartialOrd for Ranked {
    fn partial_cmp(&self, other: &Ranked) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Ranked {
    fn cmp(&self, other: &Ranked) -> Ordering {
        tick(1);
        self.0.cmp(&other.0)
    }
}

// bound: 0
pub fn hashed_lengths(mut m: HashMap<u8, u8>, key: u8) {
    same(HashMap::<u8, u8>::new().len() + HashMap::<u8, u8>::default().len(), 0);
    let n = m.len();
    match m.insert(key, 1) {
        None => same(m.len(), n + 1),
        Some(_) => same(m.len(), n),
    }
    let n = m.len();
    match m.remove(&1) {
        None => same(m.len(), n),
        Some(_) => same(m.len() + 1, n),
    }
    let n = m.len();
    match m.remove_entry(&2) {
        None => same(m.len(), n),
        Some(_) => same(m.len() + 1, n),
    }
    m.clear();
    if !m.is_empty() || m.contains_key(&key) {
        tick(1);
    }
}

// bound: 0
pub fn ordered_lengths(mut m: BTreeMap<u8, u8>, key: u8) {
    same(BTreeMap::<u8, u8>::new().len() + BTreeMap::<u8, u8>::default().len(), 0);
    let n = m.len();
    match m.insert(key, 1) {
        None => same(m.len(), n + 1),
        Some(_) => same(m.len(), n),
    }
    let n = m.len();
    match m.remove(&1) {
        None => same(m.len(), n),
        Some(_) => same(m.len() + 1, n),
    }
    let n = m.len();
    match m.remove_entry(&2) {
        None => same(m.len(), n),
        Some(_) => same(m.len() + 1, n),
    }
    m.clear();
    if !m.is_empty() || m.contains_key(&key) {
        tick(1);
    }
}

// bounded
pub fn hashed_values(mut m: HashMap<u8, usize>, key: u8) {
    m.insert(key, 7);
    *m.get_mut(&key).unwrap() += 1;
    tick(m[&key] + m.get(&key).unwrap() + m.get_key_value(&key).unwrap().1);
}

// bounded
pub fn ordered_values(mut m: BTreeMap<u8, usize>, key: u8) {
    m.insert(key, 7);
    *m.get_mut(&key).unwrap() += 1;
    tick(m[&key] + m.get(&key).unwrap() + m.get_key_value(&key).unwrap().1);
}

// bound: sumlen(m) + 1
pub fn hashed_grouped(mut m: HashMap<bool, Vec<u8>>, key: bool) {
    m.entry(key).or_default().push(1);
    for group in m.values() {
        tick(group.len());
    }
}

// bound: sumlen(m) + 1
pub fn ordered_grouped(mut m: BTreeMap<bool, Vec<u8>>, key: bool) {
    m.entry(key).or_default().push(1);
    for group in m.values() {
        tick(group.len());
    }
}

// bounded
pub fn hashed_entries(mut m: HashMap<u8, usize>, key: u8) {
    tick(*m.entry(key).key() as usize);
    *m.entry(key).and_modify(|x| *x += 2).or_insert(1) += 1;
    m.entry(1).or_insert_with(|| {
        tick(1);
        0
    });
    m.entry(2).or_insert_with_key(|key| *key as usize);
    tick(m.len() + m[&key]);
}

// bounded
pub fn ordered_entries(mut m: BTreeMap<u8, usize>, key: u8) {
    tick(*m.entry(key).key() as usize);
    *m.entry(key).and_modify(|x| *x += 2).or_insert(1) += 1;
    m.entry(1).or_insert_with(|| {
        tick(1);
        0
    });
    m.entry(2).or_insert_with_key(|key| *key as usize);
    tick(m.len() + m[&key]);
}

// bounded
pub fn hashed_variants(mut m: HashMap<bool, usize>, key: bool) {
    let n = m.len();
    match m.entry(key) {
        hash_map::Entry::Occupied(mut entry) => {
            *entry.get_mut() += 1;
            tick(*entry.get() + *entry.key() as usize);
            entry.insert(3);
            entry.remove();
            same(m.len() + 1, n);
        }
        hash_map::Entry::Vacant(entry) => {
            tick(*entry.key() as usize);
            *entry.insert(1) += 1;
            same(m.len(), n + 1);
        }
    }
}

// bounded
pub fn ordered_variants(mut m: BTreeMap<bool, usize>, key: bool) {
    let n = m.len();
    match m.entry(key) {
        btree_map::Entry::Occupied(mut entry) => {
            *entry.get_mut() += 1;
            tick(*entry.get() + *entry.key() as usize);
            entry.insert(3);
            entry.remove();
            same(m.len() + 1, n);
        }
        btree_map::Entry::Vacant(entry) => {
            tick(*entry.key() as usize);
            *entry.insert(1) += 1;
            same(m.len(), n + 1);
        }
    }
}

// bound: 0
pub fn hashed_iterated(mut m: HashMap<u8, u8>) {
    let n = m.len();
    same(m.iter().len() + m.keys().len() + m.values().len(), 3 * n);
    same(m.iter_mut().len() + m.values_mut().len(), 2 * n);
    same(m.clone().into_keys().len() + m.clone().into_values().len(), 2 * n);
    same(m.into_iter().len(), n);
}

// bound: 0
pub fn ordered_iterated(mut m: BTreeMap<u8, u8>) {
    let n = m.len();
    same(m.iter().len() + m.keys().len() + m.values().len(), 3 * n);
    same(m.iter_mut().len() + m.values_mut().len(), 2 * n);
    same(m.clone().into_keys().len() + m.clone().into_values().len(), 2 * n);
    same(m.into_iter().len(), n);
}

// bounded
pub fn hashed_changed(mut m: HashMap<u8, Vec<u8>>) {
    (&mut m).into_iter().next().unwrap().1.push(1);
    m.values_mut().next().unwrap().push(1);
    for (_, row) in &m {
        tick(row.len());
    }
}

// bounded
pub fn ordered_changed(mut m: BTreeMap<u8, Vec<u8>>) {
    (&mut m).into_iter().next().unwrap().1.push(1);
    m.values_mut().next().unwrap().push(1);
    for (_, row) in &m {
        tick(row.len());
    }
}

// bounded
pub fn hashed_retained(m: &mut HashMap<u8, Dropped>) {
    m.retain(|key, _| {
        tick(1);
        key % 2 == 0
    });
}

// bounded
pub fn ordered_retained(m: &mut BTreeMap<u8, Dropped>) {
    m.retain(|key, _| {
        tick(1);
        key % 2 == 0
    });
}

// bound: len(m)
pub fn hashed_dropped(m: HashMap<u8, Dropped>) {
    drop(m);
}

// bound: len(m)
pub fn ordered_dropped(m: BTreeMap<u8, Dropped>) {
    drop(m);
}

// bound: len(m)
pub fn hashed_keys_only(m: HashMap<u8, Dropped>) {
    for _ in m.into_keys() {}
}

// bound: len(m)
pub fn ordered_keys_only(m: BTreeMap<u8, Dropped>) {
    for _ in m.into_keys() {}
}

// bound: len(m)
pub fn hashed_cloned(m: &HashMap<u8, Copied>) {
    same(m.clone().len(), m.len());
}

// bound: len(m)
pub fn ordered_cloned(m: &BTreeMap<u8, Copied>) {
    same(m.clone().len(), m.len());
}

// bounded
pub fn hashed_collected(v: Vec<(u8, u8)>) {
    let m: HashMap<u8, u8> = v.into_iter().collect();
    let mut other = HashMap::from([(1, 2)]);
    other.extend(&m);
    tick(other.len());
}

// bounded
pub fn ordered_collected(v: Vec<(u8, u8)>) {
    let m: BTreeMap<u8, u8> = v.into_iter().collect();
    let mut other = BTreeMap::from([(1, 2)]);
    other.extend(&m);
    tick(other.len());
}

// bounded
pub fn hashed_texts(m: &HashMap<String, usize>, key: &str) {
    if let Some(value) = m.get(key) {
        tick(*value);
    }
}

// bounded
pub fn ordered_texts(m: &BTreeMap<String, usize>, key: &str) {
    if let Some(value) = m.get(key) {
        tick(*value);
    }
}

// bound: 0
pub fn table(mut m: HashMap<u8, u8>, n: usize) {
    same(HashMap::<u8, u8>::with_capacity(n).len(), 0);
    let old = m.len();
    m.reserve(n);
    m.shrink_to_fit();
    if m.capacity() < old {
        tick(1);
    }
    same(m.drain().len(), old);
    same(m.len(), 0);
}

// bounded
pub fn entries_taken(mut m: BTreeMap<u8, usize>) {
    if let btree_map::Entry::Vacant(entry) = m.entry(1) {
        tick(entry.into_key() as usize);
    }
    *m.first_entry().unwrap().into_mut() += 1;
    tick(m.last_entry().unwrap().remove_entry().1);
}

// bounded
pub fn ends(mut m: BTreeMap<u8, usize>) {
    tick(m.first_key_value().unwrap().1 + m.last_key_value().unwrap().1);
    m.pop_last();
    while m.pop_first().is_some() {
        tick(1);
    }
}

// bounded
pub fn searched(m: &BTreeMap<Ranked, u8>) {
    m.get(&Ranked(255));
}

// bounded
pub fn inserted(m: &mut BTreeMap<Ranked, u8>) {
    m.insert(Ranked(255), 0);
}

// bounded
pub fn ranged(m: &BTreeMap<Ranked, u8>) {
    for _ in m.range(Ranked(100)..Ranked(255)) {
        tick(1);
    }
}

// bounded
pub fn ranged_changed(mut m: BTreeMap<i8, Vec<u8>>) {
    m.range_mut(3..).next().unwrap().1.push(1);
    for row in m.values() {
        tick(row.len());
    }
}

// bounded
pub fn sorted_in(v: Vec<(Ranked, u8)>) {
    let _: BTreeMap<Ranked, u8> = v.into_iter().collect();
}

// bounded
pub fn merged(m: &mut BTreeMap<Ranked, Dropped>, other: &mut BTreeMap<Ranked, Dropped>) {
    m.append(other);
}

// bound: 0
pub fn parted(mut m: BTreeMap<u8, u8>) {
    let n = m.len();
    same(m.split_off(&9).len() + m.len(), n);
}

#[derive(PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Named(u8);

impl Borrow<u8> for Named {
    fn borrow(&self) -> &u8 {
        tick(1);
        &self.0
    }
}

// bounded
pub fn borrowed(m: &BTreeMap<Named, u8>) {
    m.contains_key(&255);
}

// no bound
pub fn borrowed_in_table(m: &HashMap<Named, u8>) {
    m.contains_key(&255);
}

// bound: 4
pub fn borrowed_keys(n: u8) {
    let key = [n];
    tick(HashMap::from([(vec![n], 0)]).contains_key(&key[..]) as usize);
    tick(HashMap::from([(key, 0)]).contains_key(&key[..]) as usize);
    tick(HashMap::<&u8, u8>::from([(&n, 0)]).contains_key::<u8>(&n) as usize);
    tick(HashMap::from([(Box::new(n), 0)]).contains_key(&n) as usize);
}

// bound: len(m)
pub fn changed_range(m: &mut BTreeMap<i8, u8>, from: i8) {
    for (_, value) in m.range_mut(from..) {
        *value = 0;
        tick(1);
    }
}

// bounded
pub fn extended_in_order(mut m: BTreeMap<u8, u8>, v: Vec<(u8, u8)>) {
    m.extend(v.into_iter().filter(|entry| entry.0 > 0));
    tick(m.len());
}
