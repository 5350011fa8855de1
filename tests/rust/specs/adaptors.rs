//! Adaptors: how many items they give, and how often they call their closures.

use std::collections::{BTreeSet, BinaryHeap, HashSet, LinkedList, VecDeque};
use std::iter;

fn tick(_: usize) {}

fn differ(left: usize, right: usize) {
    tick(if left > right { left - right } else { right - left });
}

fn seen<T>(value: T) -> T {
    tick(1);
    value
}

struct Noisy(u32);

impl Clone for Noisy {
    fn clone(&self) -> Noisy {
        tick(1);
        Noisy(self.0)
    }
}

impl Drop for Noisy {
    fn drop(&mut self) {
        tick(1);
    }
}

struct Down(usize);

impl Iterator for Down {
    type Item = usize;

    fn next(&mut self) -> Option<usize> {
        tick(1);
        if self.0 == 0 {
            return None;
        }
        self.0 -= 1;
        Some(self.0)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        tick(1);
        (0, Some(self.0))
    }
}

impl ExactSizeIterator for Down {}

// bound: 3 * len(v)
pub fn mapped(v: &[u32]) {
    for _ in v.iter().map(|x| seen(x)).inspect(|_| tick(1)).rev() {
        tick(1);
    }
}

// bound: 3 * len(v)
pub fn filtered(v: &[u32]) {
    for _ in v.iter().filter(|x| seen(**x > 3)).filter_map(|x| seen(x.checked_sub(9))) {
        tick(1);
    }
}

// bound: (len(v)^2 - len(v)) / 2
pub fn numbered(v: &[u32]) {
    for (i, _) in v.iter().enumerate() {
        tick(i);
    }
}

// bound: len(v)^2
pub fn numbered_down(v: &[u32]) {
    for (i, _) in v.iter().enumerate().rev() {
        tick(v.len() - i);
    }
}

// bound: 0
pub fn numbered_later(v: &[u32], n: usize) {
    if let Some((i, _)) = v.iter().enumerate().skip(n).next() {
        differ(i, n);
    }
}

// bound: min(len(v), len(w))
pub fn zipped(v: &[u32], w: &[u32]) {
    for _ in v.iter().zip(w) {
        tick(1);
    }
}

// bound: min(len(v), len(w))
pub fn zipped_down(v: &[u32], w: &[u32]) {
    for _ in iter::zip(v, w).rev() {
        tick(1);
    }
}

// bound: min(len(v), len(w) + 1)
pub fn zip_pulls_again(v: &[u32], w: &[u32]) {
    for _ in v.iter().filter(|_| seen(true)).zip(w) {}
}

// bound: 1
pub fn zip_may_not_pull(v: &[u32]) {
    let mut calls = 0;
    v.iter().map(|_| calls += 1).zip(0..0).for_each(|_| {});
    tick(1 - calls);
}

// bound: len(v) + 1
pub fn zip_trims(v: &[u32], w: &[u32]) {
    v.iter().map(|x| seen(x)).zip(w).next_back();
}

// bound: len(v) + 3
pub fn zip_of_skip(v: &[u32]) {
    v.iter().map(|x| seen(x)).skip(2).zip(v.iter().skip(2)).rev().for_each(|_| {});
}

// bound: len(v) + len(w) + 1
pub fn chained(v: &[u32], w: &[u32]) {
    for _ in v.iter().chain(w).chain(iter::once(&1)).chain(iter::empty()) {
        tick(1);
    }
}

// bound: len(v) + len(w)
pub fn chained_down(v: &[u32], w: &[u32]) {
    for _ in iter::chain(v, w).rev() {
        tick(1);
    }
}

// bound: 3 * n + 3 * m + 6
pub fn chained_own(n: usize, m: usize) {
    for _ in Down(n).chain(Down(m)) {}
}

// bound: len(v) - min(len(v), n)
pub fn skipped(v: &[u32], n: usize) {
    for _ in v.iter().skip(n) {
        tick(1);
    }
}

// bound: len(v)
pub fn skipped_calls(v: &[u32], n: usize) {
    for _ in v.iter().map(|x| seen(x)).skip(n) {}
}

// growth: O(min(len(v), m))
pub fn page(v: &[u32], n: usize, m: usize) {
    for _ in v.iter().skip(n).take(m) {
        tick(1);
    }
}

// bound: min(n, len(v))
pub fn taken_calls(v: &[u32], n: usize) {
    for _ in v.iter().map(|x| seen(x)).take(n) {}
}

// bound: min(n, len(v))
pub fn taken_down(v: &[u32], n: usize) {
    for _ in v.iter().take(n).rev() {
        tick(1);
    }
}

// bound: len(v)
pub fn taken_down_calls(v: &[u32], n: usize) {
    for _ in v.iter().map(|x| seen(x)).take(n).rev() {}
}

// bound: (len(v) + 1) / 2
pub fn strided(v: &[u32]) {
    for _ in v.iter().step_by(2) {
        tick(1);
    }
}

// bound: len(v)
pub fn strided_calls(v: &[u32], k: usize) {
    for _ in v.iter().map(|x| seen(x)).step_by(k) {}
}

// bound: len(v) + 2
pub fn strided_down(v: &[u32]) {
    for _ in v.iter().map(|x| seen(x)).step_by(3).rev() {}
}

// bound: 0
pub fn lengths(v: &[u32], w: &[u32]) {
    differ(v.iter().copied().enumerate().rev().map(|x| x).len(), v.len());
    differ(v.iter().zip(w).len(), v.len().min(w.len()));
    differ(v.iter().take(3).len() + v.iter().skip(3).len(), v.len());
}

// bound: 2
pub fn hints(v: &[u32]) {
    if v.iter().filter(|_| true).size_hint().0 == 0 {
        tick(1);
    }
    Down(3).map(|x| x).size_hint();
}

// bound: 2 * len(v) + 1
pub fn whiles(v: &[u32]) {
    for _ in v.iter().skip_while(|x| seen(**x < 3)).take_while(|x| seen(**x > 0)).map_while(|x| seen(x.checked_sub(1)))
    {
    }
}

// bound: (len(v)^2 + len(v)) / 2
pub fn scanned(v: &[u32]) {
    for count in v.iter().scan(0, |count, _| {
        *count += 1;
        Some(*count)
    }) {
        tick(count);
    }
}

// bound: len(v)
pub fn resumed(v: &[u32]) {
    let mut rest = v.iter();
    while rest.len() > 0 {
        rest.next();
        rest.by_ref().take_while(|x| seen(**x > 2)).count();
    }
}

// bound: len(v)
pub fn runs(v: &[u32]) {
    let mut rest = v.iter().peekable();
    while let Some(first) = rest.next() {
        tick(1);
        while rest.peek() == Some(&first) {
            rest.next();
            tick(1);
        }
    }
}

// bound: len(s)
pub fn runs_of_chars(s: &str) {
    let mut rest = s.chars().peekable();
    while let Some(first) = rest.next() {
        tick(1);
        while rest.peek() == Some(&first) {
            rest.next();
            tick(1);
        }
    }
}

// bound: 2 * len(v)
pub fn runs_of_mapped(v: &[u32]) {
    let mut rest = v.iter().map(|x| seen(*x)).peekable();
    while let Some(first) = rest.next() {
        while rest.peek() == Some(&first) {
            rest.next();
            tick(1);
        }
    }
}

// bound: len(v)
pub fn peeked_first(v: &[u32]) {
    let mut rest = v.iter().peekable();
    while let Some(_) = rest.peek() {
        rest.next();
        tick(1);
    }
}

// bound: len(v) + 1
pub fn taken_if(v: &[u32]) {
    let mut rest = v.iter().peekable();
    while rest.next_if(|x| seen(**x > 0)).is_some() {}
    while rest.next_if_eq(&&0).is_some() {
        tick(1);
    }
}

// bound: max(1, n)
pub fn peeked_and_written(n: usize) {
    let mut rest = vec![1usize].into_iter().peekable();
    if let Some(item) = rest.peek_mut() {
        *item = n;
    }
    if let Some(item) = rest.next() {
        tick(item);
    }
}

// bound: 0
pub fn held_and_written(n: usize) {
    let mut rest = (0..3usize).map(|x| x).peekable();
    if let Some(item) = rest.peek_mut() {
        *item = n;
    }
    differ(rest.len(), 3);
    if let Some(item) = rest.next() {
        differ(item, n);
    }
}

// bound: sumlen(rows)
pub fn flattened(rows: &[Vec<u32>]) {
    for _ in rows.iter().flatten() {
        tick(1);
    }
}

// bound: len(rows) + sumlen(rows)
pub fn flat_mapped(rows: &[Vec<u32>]) {
    for _ in rows.iter().flat_map(|row| seen(row).iter()).rev() {
        tick(1);
    }
}

// bound: n * m
pub fn grid(n: usize, m: usize) {
    for _ in (0..n).flat_map(|i| (0..m).map(move |j| (i, j))) {
        tick(1);
    }
}

// bound: len(v)
pub fn present(v: &[u32]) {
    for _ in v.iter().map(|x| x.checked_sub(2)).flatten() {
        tick(1);
    }
}

// bound: 3 * n
pub fn clones(n: usize) {
    let all: Vec<Noisy> = (0..n).map(|_| Noisy(0)).collect();
    for _ in all.iter().cloned().skip(1) {}
}

// bound: max(0, n - 1) + 1
pub fn drops(n: usize, m: usize) {
    let all: Vec<Noisy> = (0..n).map(|_| Noisy(0)).collect();
    all.into_iter().skip(m).step_by(2).next();
}

// bound: 3 * n + 6
pub fn fused(n: usize) {
    let mut rest = Down(n).fuse();
    while rest.next().is_some() {}
    rest.next();
}

// bound: n
pub fn cycled(v: &[u32], n: usize) {
    for _ in v.iter().cycle().take(n) {
        tick(1);
    }
}

// bound: len(w)
pub fn cycled_calls(v: &[u32], w: &[u32]) {
    for _ in w.iter().zip(v.iter().map(|x| seen(x)).cycle()) {}
}

// bound: 2 * n + 1
pub fn repeated(n: usize) {
    for _ in iter::repeat(Noisy(0)).take(n) {}
}

// bound: 2 * n + 2
pub fn repeated_exactly(n: usize) {
    for _ in iter::repeat_n(Noisy(0), n) {}
}

// bound: n + 1
pub fn made(n: usize) {
    for _ in iter::repeat_with(|| tick(1)).take(n).chain(iter::once_with(|| tick(1))) {}
}

// bound: n
pub fn from_closure(n: usize) {
    let mut left = n;
    for _ in iter::from_fn(|| {
        if left > 0 {
            left -= 1;
            Some(left)
        } else {
            None
        }
    }) {
        tick(1);
    }
}

// bound: log2(n) + 1
pub fn doubled(n: usize) {
    for _ in iter::successors(Some(1), |x| seen(Some(x * 2))).take_while(|x| *x < n) {}
}

// bound: 2 * n + 1
pub fn succeeded(n: usize) {
    for _ in iter::successors(Some(Noisy(0)), |x| Some(x.clone())).take(n) {}
}

// bound: 15
pub fn strided_own(n: usize) {
    Down(n).step_by(2).nth(1);
}

// bound: 10
pub fn of_array() {
    for length in [1, 4] {
        tick(length);
    }
    let mut rest = [Noisy(0), Noisy(1)].into_iter();
    rest.next();
    differ(rest.len(), 1);
}

// bounded
pub fn of_collections(o: Vec<u32>) {
    let mut deque = VecDeque::from_iter(o.clone());
    let mut list = LinkedList::from_iter(o.clone());
    tick(deque.iter().len() + list.iter().len() + deque.iter_mut().len() + list.iter_mut().len());
    let (heap, tree, table) =
        (BinaryHeap::from_iter(o.clone()), BTreeSet::from_iter(o.clone()), HashSet::<u32>::from_iter(o.clone()));
    tick(heap.iter().len() + tree.iter().len() + table.iter().len());
    let boxed = o.into_boxed_slice();
    tick((&boxed).into_iter().len() + IntoIterator::into_iter(boxed).len());
}

// bound: 4 * n + 5
pub fn dynamic(n: usize) {
    let rest: Box<dyn Iterator<Item = usize>> = Box::new(Down(n));
    let _: Vec<usize> = rest.collect();
}

// bound: len(u) - min(len(u), n)
pub fn lent(u: &mut [u32], n: usize) {
    for x in u.iter_mut().skip(n).rev() {
        *x += 1;
        tick(1);
    }
}

// bound: 2 * len(v)
pub fn boxed(v: &[u32]) {
    let mut rest = Box::new(v.iter());
    rest.next_back();
    tick(rest.len());
    for _ in rest {
        tick(1);
    }
}

// bound: 2 * len(v)
pub fn rest_of(v: &[u32]) {
    let mut rest = v.iter();
    rest.next();
    tick(rest.clone().as_slice().len() + v.to_vec().into_iter().as_slice().len());
}
