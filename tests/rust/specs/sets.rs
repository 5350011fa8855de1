//! `HashSet` and `BTreeSet`.

use std::cmp::Ordering;
use std::collections::{BTreeSet, HashSet};

fn tick(_: usize) {}

fn same(left: usize, right: usize) {
    if left != right {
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
pub fn hashed_lengths(mut s: HashSet<u8>, x: u8) {
    same(HashSet::<u8>::new().len(), 0);
    let n = s.len();
    if s.insert(x) {
        same(s.len(), n + 1)
    } else {
        same(s.len(), n)
    }
    let n = s.len();
    match s.replace(1) {
        None => same(s.len(), n + 1),
        Some(_) => same(s.len(), n),
    }
    let n = s.len();
    if s.remove(&2) {
        same(s.len() + 1, n)
    } else {
        same(s.len(), n)
    }
    let n = s.len();
    match s.take(&3) {
        None => same(s.len(), n),
        Some(_) => same(s.len() + 1, n),
    }
    s.clear();
    if !s.is_empty() {
        tick(1);
    }
}

// bound: 0
pub fn ordered_lengths(mut s: BTreeSet<u8>, x: u8) {
    same(BTreeSet::<u8>::new().len(), 0);
    let n = s.len();
    if s.insert(x) {
        same(s.len(), n + 1)
    } else {
        same(s.len(), n)
    }
    let n = s.len();
    match s.replace(1) {
        None => same(s.len(), n + 1),
        Some(_) => same(s.len(), n),
    }
    let n = s.len();
    if s.remove(&2) {
        same(s.len() + 1, n)
    } else {
        same(s.len(), n)
    }
    let n = s.len();
    match s.take(&3) {
        None => same(s.len(), n),
        Some(_) => same(s.len() + 1, n),
    }
    s.clear();
    if !s.is_empty() {
        tick(1);
    }
}

// bound: 2
pub fn hashed_found(s: &HashSet<bool>, x: bool) {
    tick(s.contains(&x) as usize + s.get(&x).is_some() as usize);
}

// bounded
pub fn hashed_distinct(v: &[usize]) {
    let mut seen = HashSet::new();
    let mut at = 0;
    while seen.insert(at) {
        tick(1);
        at = v[at];
    }
}

// bound: 2
pub fn ordered_found(s: &BTreeSet<bool>, x: bool) {
    tick(s.contains(&x) as usize + s.get(&x).is_some() as usize);
}

// bounded
pub fn ordered_distinct(v: &[usize]) {
    let mut seen = BTreeSet::new();
    let mut at = 0;
    while seen.insert(at) {
        tick(1);
        at = v[at];
    }
}

// bounded
pub fn hashed_collected(v: &[u8]) {
    let mut s = HashSet::from([1, 2]);
    s.extend(v);
    s.retain(|x| {
        tick(1);
        *x > 1
    });
    tick(s.len());
}

// bounded
pub fn ordered_collected(v: &[u8]) {
    let mut s = BTreeSet::from([1, 2]);
    s.extend(v);
    s.retain(|x| {
        tick(1);
        *x > 1
    });
    tick(s.len());
}

// bounded
pub fn hashed_united(a: &HashSet<u8>, b: &HashSet<u8>) {
    tick(a.union(b).count());
    tick(a.symmetric_difference(b).count());
}

// bounded
pub fn ordered_united(a: &BTreeSet<u8>, b: &BTreeSet<u8>) {
    tick(a.union(b).count());
    tick(a.symmetric_difference(b).count());
}

// bounded
pub fn hashed_intersected(a: &HashSet<u8>, b: &HashSet<u8>) {
    tick(a.intersection(b).count());
    tick(a.difference(b).count());
}

// bounded
pub fn ordered_intersected(a: &BTreeSet<u8>, b: &BTreeSet<u8>) {
    tick(a.intersection(b).count());
    tick(a.difference(b).count());
}

// bounded
pub fn hashed_related(a: &HashSet<u8>, b: &HashSet<u8>) {
    tick(a.is_subset(b) as usize + a.is_superset(b) as usize + a.is_disjoint(b) as usize);
}

// bounded
pub fn ordered_related(a: &BTreeSet<u8>, b: &BTreeSet<u8>) {
    tick(a.is_subset(b) as usize + a.is_superset(b) as usize + a.is_disjoint(b) as usize);
}

// bounded
pub fn hashed_operators(a: &HashSet<i8>, b: &HashSet<i8>) {
    tick((a | b).len() + (a ^ b).len() + (a & b).len() + (a - b).len());
}

// bounded
pub fn ordered_operators(a: &BTreeSet<i8>, b: &BTreeSet<i8>) {
    tick((a | b).len() + (a ^ b).len() + (a & b).len() + (a - b).len());
}

// bound: 0
pub fn table(mut s: HashSet<u8>, n: usize) {
    same(HashSet::<u8>::with_capacity(n).len(), 0);
    let old = s.len();
    s.reserve(n);
    s.shrink_to_fit();
    if s.capacity() < old {
        tick(1);
    }
    same(s.drain().len(), old);
    same(s.len(), 0);
}

// bounded
pub fn ends(mut s: BTreeSet<usize>) {
    tick(s.first().unwrap() + s.last().unwrap());
    s.pop_last();
    while s.pop_first().is_some() {
        tick(1);
    }
}

// bounded
pub fn searched(s: &BTreeSet<Ranked>) {
    s.contains(&Ranked(255));
}

// bounded
pub fn ranged(s: &BTreeSet<Ranked>) {
    tick(s.range(..=Ranked(200)).count());
}

// bounded
pub fn sorted_in(v: Vec<Ranked>) {
    let _: BTreeSet<Ranked> = v.into_iter().collect();
}

// bounded
pub fn merged(a: &mut BTreeSet<Ranked>, b: &mut BTreeSet<Ranked>) {
    a.append(b);
}

// bounded
pub fn parted(mut s: BTreeSet<Ranked>) {
    let n = s.len();
    same(s.split_off(&Ranked(200)).len() + s.len(), n);
}

// bounded
pub fn compared_in_union(a: &BTreeSet<Ranked>, b: &BTreeSet<Ranked>) {
    for _ in a.union(b) {}
}

// bounded
pub fn compared_in_intersection(a: &BTreeSet<Ranked>, b: &BTreeSet<Ranked>) {
    for _ in a.intersection(b) {}
}
