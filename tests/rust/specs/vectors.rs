//! `Vec`: lengths, and the clones and drops of its elements.

use std::collections::{BinaryHeap, VecDeque};

fn tick(_: usize) {}

// There is a bound only if the specs imply each claim, and it holds only if the real library bears it out.
macro_rules! claim {
    ($($holds:expr),*) => { $(if !$holds { loop { tick(1) } })* };
}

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

// bound: 0
pub fn constructed(n: usize, x: u32) {
    same(Vec::<u8>::new().len(), 0);
    same(Vec::<u8>::with_capacity(n).len(), 0);
    same(Vec::<u8>::default().len(), 0);
    same(vec![x, x, 3].len(), 3);
    same(vec![x; n].len(), n);
}

// bounded
pub fn listed_values(x: usize) {
    tick(vec![x, 3][0]);
}

// bounded
pub fn repeated_rows(n: u8, m: u8) {
    for row in vec![vec![0u8; m as usize]; n as usize] {
        tick(row.len());
    }
}

// bounded
pub fn repeated_clones(n: usize) {
    same(vec![Copied(0); n].len(), n);
}

// bounded
pub fn repeated_drops(n: usize) {
    let _all = vec![Dropped(0); n];
}

// bound: len(v)
pub fn dropped(v: Vec<Dropped>) {
    drop(v);
}

// bound: sumlen(v)
pub fn dropped_rows(v: Vec<Vec<Dropped>>) {
    drop(v);
}

// bound: len(v)
pub fn dropped_box(v: Box<[Dropped]>) {
    drop(v);
}

// bound: 3
pub fn dropped_array(v: [Dropped; 3]) {
    drop(v);
}

pub struct Chain {
    _mark: Dropped,
    _next: Option<Box<Chain>>,
}

// bounded
pub fn dropped_chain(chain: Chain) {
    drop(chain);
}

// bound: 0
pub fn pushed(mut v: Vec<u32>) {
    let n = v.len();
    v.reserve(3);
    v.reserve_exact(4);
    v.push(1);
    same(v.len(), n + 1);
    if v.pop().is_none() {
        tick(1);
    }
    v.shrink_to_fit();
    same(v.len(), n);
    if v.capacity() < n || v.is_empty() != (n == 0) {
        tick(1);
    }
}

// bound: len(v)
pub fn popped(mut v: Vec<u32>) {
    while v.pop().is_some() {
        tick(1);
    }
}

// bounded
pub fn popped_if(mut v: Vec<u32>) {
    while v.pop_if(|x| *x > 2).is_some() {
        tick(1);
    }
}

// bound: 0
pub fn moved(mut v: Vec<u32>, at: u8) {
    let (n, at) = (v.len(), at as usize);
    v.insert(at, 1);
    same(v.len(), n + 1);
    v.remove(at);
    same(v.len(), n);
    v.swap_remove(at);
    same(v.len() + 1, n);
}

// bounded
pub fn truncated(mut v: Vec<u32>, n: usize) {
    v.truncate(n);
    tick(v.len());
}

// bounded
pub fn truncated_from_above(mut v: Vec<u32>, n: usize) {
    v.truncate(n);
    tick(n - v.len());
    v.clear();
    same(v.len(), 0);
}

// bounded
pub fn truncated_drops(v: &mut Vec<Dropped>, n: usize) {
    v.truncate(n);
}

// bound: len(v)
pub fn cleared_drops(v: &mut Vec<Dropped>) {
    v.clear();
}

// bound: 0
pub fn appended(mut v: Vec<u32>, mut w: Vec<u32>) {
    let (n, m) = (v.len(), w.len());
    v.append(&mut w);
    same(v.len(), n + m);
    same(w.len(), 0);
    same(v.split_off(n).len(), m);
    same(v.len(), n);
}

// bounded
pub fn appended_rows(mut v: Vec<Vec<u8>>, mut w: Vec<Vec<u8>>) {
    v.append(&mut w);
    for row in &v {
        tick(row.len());
    }
}

// bound: len(w)
pub fn extended(mut v: Vec<Copied>, w: &[Copied]) {
    let n = v.len();
    v.extend_from_slice(w);
    same(v.len(), n + w.len());
}

// bound: len(v)
pub fn doubled(mut v: Vec<Copied>) {
    let n = v.len();
    v.extend_from_within(..);
    same(v.len(), 2 * n);
}

// bounded
pub fn extended_by_items(mut v: Vec<u32>, w: &[u32]) {
    v.extend(w);
    v.extend(0..3);
    tick(v.len());
    tick(w.iter().collect::<Box<[_]>>().len());
}

// bound: 0
pub fn resized(mut v: Vec<u32>, n: usize, m: usize) {
    v.resize(n, 0);
    same(v.len(), n);
    v.resize_with(m, || 1);
    same(v.len(), m);
}

// bounded
pub fn resized_clones(v: &mut Vec<Copied>, n: usize) {
    v.resize(n, Copied(0));
}

// bounded
pub fn resized_drops(v: &mut Vec<Dropped>, n: usize) {
    v.resize(n, Dropped(0));
}

// bounded
pub fn resized_calls(v: &mut Vec<()>, n: usize) {
    v.resize_with(n, || tick(1));
}

// bound: 0
pub fn drained(mut v: Vec<u32>, at: usize) {
    let n = v.len();
    same(v.drain(at..).len() + at, n);
    same(v.len(), at);
}

// bound: len(v)
pub fn drained_drops(v: &mut Vec<Dropped>) {
    v.drain(..);
}

// bounded
pub fn retained(mut v: Vec<u32>) {
    v.retain(|x| {
        tick(1);
        *x > 3
    });
    tick(v.len());
}

// bounded
pub fn retained_changed(mut v: Vec<usize>) {
    v.retain_mut(|x| {
        tick(1);
        *x = 5;
        true
    });
    tick(v.len());
}

// bound: len(v)
pub fn retained_drops(v: &mut Vec<Dropped>) {
    v.retain(|x| x.0 > 100);
}

// bounded
pub fn deduplicated(mut v: Vec<bool>) {
    let n = v.len();
    v.dedup();
    tick(n - v.len());
}

// bounded
pub fn deduplicated_by(mut v: Vec<u32>) {
    v.dedup_by(|a, b| {
        tick(1);
        a == b
    });
    tick(v.len());
}

// bounded
pub fn deduplicated_by_key(v: &mut Vec<Dropped>) {
    v.dedup_by_key(|x| {
        tick(1);
        x.0 / 200
    });
}

// bound: len(v)
pub fn cloned_elements(v: Vec<Copied>) {
    same(v.clone().len(), v.len());
}

// bound: sumlen(v)
pub fn cloned_rows(v: &Vec<Vec<Copied>>) {
    let _ = v.clone();
}

// bound: len(v)
pub fn cloned_box(v: Box<[Copied]>) {
    same(v.clone().len(), v.len());
}

// bounded
pub fn cloned_over(mut v: Vec<Copied>, w: Vec<Copied>) {
    v.clone_from(&w);
    tick(v.len());
}

// bound: 4 * len(v)
pub fn copied(v: &mut [Copied]) {
    let _ = (v.to_vec(), v.to_owned(), Box::<[Copied]>::from(&*v), Vec::from(v));
}

// bound: 0
pub fn conversions(v: Vec<u32>, a: [u32; 3]) {
    let n = v.len();
    let v = Vec::from(v.into_boxed_slice());
    let v = Box::<[u32]>::from(v).into_vec();
    let mut v = Vec::from(VecDeque::from(v));
    same(v.as_slice().len(), n);
    same(v.as_mut_slice().len(), n);
    same(Vec::from(BinaryHeap::from(v)).len(), n);
    same(Vec::from(&a).len(), 3);
    let mut grown = Vec::from(a);
    grown.push(1);
    same(grown.len(), 4);
}

// bound: 0
pub fn spliced(mut numbers: Vec<u8>, new: Vec<u8>, end: usize) {
    let length = numbers.len() + new.len();
    claim!(numbers.splice(..end, new).count() == end);
    claim!(numbers.len() + end == length);
}

// no bound
pub fn spliced_lazily(mut numbers: Vec<u8>) {
    numbers.splice(.., (0..3).inspect(|_| tick(1)));
}

// bound: 0
pub fn reserved_if_possible(mut numbers: Vec<u8>) {
    let length = numbers.len();
    let _ = (numbers.try_reserve(1), numbers.try_reserve_exact(2));
    claim!(AsRef::<Vec<u8>>::as_ref(&numbers).len() == length);
    claim!(<[u8; 4]>::try_from(&mut numbers[..]).is_ok() == (length == 4));
}

// bound: 0
pub fn shrunk(mut numbers: Vec<u8>) {
    let length = numbers.len();
    numbers.shrink_to(0);
    AsMut::<Vec<u8>>::as_mut(&mut numbers).push(0);
    claim!(numbers.len() == length + 1);
}
