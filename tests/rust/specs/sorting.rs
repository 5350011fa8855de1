//! Sorting and searching in slices and deques.

use std::cmp::Ordering;
use std::collections::VecDeque;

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

// bounded
pub fn sorted(v: &mut [Ranked]) {
    v.sort();
}

// bounded
pub fn sorted_unstably(v: &mut [Ranked]) {
    v.sort_unstable();
}

// bound: 1
pub fn moved(v: &mut [usize]) {
    let first = v[0];
    v.sort();
    same(v[0], first);
}

// bounded
pub fn sorted_by(v: &mut [u32]) {
    v.sort_by(|a, b| {
        tick(1);
        a.cmp(b)
    });
}

// bounded
pub fn sorted_unstably_by(v: &mut [u32]) {
    v.sort_unstable_by(|a, b| {
        tick(1);
        a.cmp(b)
    });
}

// bounded
pub fn sorted_by_key(v: &mut [u8]) {
    v.sort_by_key(|x| {
        tick(1);
        Ranked(*x)
    });
}

// bounded
pub fn sorted_unstably_by_key(v: &mut [u8]) {
    v.sort_unstable_by_key(|x| {
        tick(1);
        *x
    });
}

// bound: len(v)
pub fn sorted_by_cached_key(v: &mut [u8]) {
    v.sort_by_cached_key(|x| {
        tick(1);
        *x
    });
}

// bound: 1
pub fn sorted_nothing(v: &mut [Box<u8>]) {
    v.sort();
    if v.is_empty() {
        tick(1);
    }
}

// bounded
pub fn selected(v: &mut [u32], at: usize) {
    let n = v.len();
    let (before, _, after) = v.select_nth_unstable(at);
    same(before.len(), at);
    same(after.len() + at + 1, n);
    if v.is_sorted() {
        tick(1);
    }
}

// bound: len(v)
pub fn found(v: &[Ranked]) {
    v.contains(&Ranked(7));
}

// bounded
pub fn begun(v: &[Ranked], w: &[Ranked]) {
    let _ = v.starts_with(w);
}

// bounded
pub fn deduplicated(mut v: Vec<Ranked>) {
    v.dedup();
}

// bounded
pub fn position(v: &[u8], x: u8) {
    match v.binary_search(&x) {
        Ok(at) => tick(at + 1),
        Err(at) => tick(at),
    }
}

// bounded
pub fn searched(v: &[Ranked]) {
    let _ = v.binary_search(&Ranked(7));
}

// bounded
pub fn searched_by(v: &[u8]) {
    let _ = v.binary_search_by(|x| {
        tick(1);
        x.cmp(&7)
    });
}

// bounded
pub fn searched_by_key(v: &[u8]) {
    let _ = v.binary_search_by_key(&Ranked(7), |x| {
        tick(1);
        Ranked(*x)
    });
}

// bounded
pub fn partitioned(v: &[u8]) {
    tick(v.partition_point(|x| {
        tick(1);
        *x < 7
    }));
}

// bounded
pub fn searched_deque(mut q: VecDeque<Ranked>) {
    q.push_front(Ranked(0));
    let _ = q.binary_search(&Ranked(7));
}

// bounded
pub fn searched_deque_by(q: VecDeque<u8>) {
    let _ = q.binary_search_by(|x| {
        tick(1);
        x.cmp(&7)
    });
    let _ = q.binary_search_by_key(&7, |x| {
        tick(1);
        *x
    });
    tick(q.partition_point(|x| *x < 7));
}
