//! Functions whose obvious bound is false.

use std::cell::{Cell, RefCell};
use std::collections::{HashSet, VecDeque};
use std::rc::Rc;

fn tick(_: usize) {}

/// An odd `stop` is never met.
// no bound
pub fn count_by_twos(stop: u8) {
    let mut at: u8 = 0;
    while at != stop {
        tick(1);
        at = at.wrapping_add(2);
    }
}

/// Shifting a negative number ends at -1.
// no bound
pub fn signed_ones(mut bits: i32) {
    while bits != 0 {
        tick(1);
        bits >>= 1;
    }
}

/// A negative count becomes a huge one.
// no bound
pub fn repeat_signed(count: i32) {
    for _ in 0..count as usize {
        tick(1);
    }
}

/// The stride may be 0.
// no bound
pub fn strides(length: usize, stride: usize) {
    let mut at = 0;
    while at < length {
        tick(1);
        at += stride;
    }
}

/// Two neighbours have the lower one as their middle.
// no bound
pub fn careless_bisection(sorted: &[i32], target: i32) -> usize {
    let (mut low, mut high) = (0, sorted.len());
    while low < high {
        tick(1);
        let middle = (low + high) / 2;
        if sorted[middle] < target {
            low = middle;
        } else {
            high = middle;
        }
    }
    low
}

/// The short list may be the one that grows.
// growth: O(len(first) + len(extra))
pub fn add_to_shorter(first: &mut Vec<u8>, second: &mut Vec<u8>, extra: &[u8]) {
    let shorter = if first.len() < second.len() { &mut *first } else { second };
    shorter.extend_from_slice(extra);
    first.iter().for_each(|_| tick(1));
}

/// A row changes through a reference that a closure has captured.
// growth: O(sumlen(rows) + count)
pub fn pad_last_row(rows: &mut [Vec<u8>], count: usize) {
    if let Some(row) = rows.last_mut() {
        (0..count).for_each(|_| row.push(0));
    }
    rows.iter().flatten().for_each(|_| tick(1));
}

/// The body winds the counter back through another reference.
// no bound
pub fn rewinding(length: usize, bad: usize) {
    let position = Cell::new(0);
    let rewind = || position.set(0);
    while position.get() < length {
        tick(1);
        position.set(position.get() + 1);
        if position.get() == bad {
            rewind();
        }
    }
}

/// Both handles are one list.
// no bound
pub fn forward_all(jobs: Vec<u32>) {
    let inbox = Rc::new(RefCell::new(jobs));
    let outbox = Rc::clone(&inbox);
    loop {
        let Some(job) = inbox.borrow_mut().pop() else { break };
        tick(1);
        outbox.borrow_mut().push(job);
    }
}

pub struct Lock;

impl Drop for Lock {
    fn drop(&mut self) {
        tick(1);
    }
}

/// The elements that the loop never reaches are dropped with the iterator.
// growth: O(len(locks))
pub fn first_lock(locks: Vec<Lock>) -> Option<Lock> {
    locks.into_iter().next()
}

struct Refund<'a>(&'a mut u32);

impl Drop for Refund<'_> {
    fn drop(&mut self) {
        *self.0 += 1;
    }
}

/// Each round ends by giving back what it took.
// no bound
pub fn spend(mut credit: u32) {
    while credit > 0 {
        tick(1);
        credit -= 1;
        let _refund = Refund(&mut credit);
    }
}

pub struct Pile(Vec<u8>);

impl Pile {
    fn pop(&mut self) -> Option<u8> {
        self.0.last().copied()
    }
}

/// This `pop` removes nothing.
// no bound
pub fn empty_pile(pile: &mut Pile) {
    while pile.pop().is_some() {
        tick(1);
    }
}

/// This `min` is not the library's.
// growth: O(wanted + available)
pub fn take_least(wanted: usize, available: usize) {
    fn min(a: usize, b: usize) -> usize {
        a.max(b)
    }
    for _ in 0..min(wanted, available) {
        tick(1);
    }
}

/// The loop runs over the second `n`.
// growth: O(n^2)
pub fn shadowed(n: usize) {
    let n = n * n;
    for _ in 0..n {
        tick(1);
    }
}

/// `take` counts what passes the filter.
// no bound
pub fn first_hits(wheel: &[u8], count: usize) -> usize {
    wheel
        .iter()
        .cycle()
        .filter(|&&slot| {
            tick(1);
            slot == 7
        })
        .take(count)
        .count()
}

/// The parents may form a cycle.
// no bound
pub fn ancestors(parents: &[usize], start: usize) -> usize {
    std::iter::successors(Some(start), |&node| {
        tick(1);
        parents.get(node).copied()
    })
    .count()
}

/// `skip` runs the closure on what it skips.
// growth: O(len(items))
pub fn last_label(items: &[u32]) -> Option<u32> {
    items
        .iter()
        .map(|item| {
            tick(1);
            item + 1
        })
        .skip(items.len().saturating_sub(1))
        .next()
}

pub struct Blob(Vec<u8>);

impl PartialEq for Blob {
    fn eq(&self, other: &Blob) -> bool {
        tick(self.0.len() + other.0.len());
        self.0 == other.0
    }
}

/// Each comparison walks both sides.
// growth: O(len(blobs) * len(wanted.0) + sumlen(blobs))
pub fn is_known(blobs: &[Blob], wanted: &Blob) -> bool {
    blobs.contains(wanted)
}

/// The vertex is unmarked on the way back, so every simple path is walked.
pub fn simple_paths(graph: &[Vec<usize>], vertex: usize, visited: &mut [bool]) {
    tick(1);
    visited[vertex] = true;
    for &next in &graph[vertex] {
        if !visited[next] {
            simple_paths(graph, next, visited);
        }
    }
    visited[vertex] = false;
}

/// The vertex that is marked is not the one that was tested.
// no bound
pub fn marks_the_start(graph: &[Vec<usize>], start: usize) {
    let (mut visited, mut queue) = (vec![false; graph.len()], VecDeque::from([start]));
    while let Some(vertex) = queue.pop_front() {
        tick(1);
        if !visited[vertex] {
            visited[start] = true;
            queue.extend(&graph[vertex]);
        }
    }
}

/// A visited set ends nothing when new states never run out.
// no bound
pub fn explore(start: u64) {
    let (mut seen, mut stack) = (HashSet::new(), vec![start]);
    while let Some(state) = stack.pop() {
        tick(1);
        if seen.insert(state) {
            stack.push(state.wrapping_add(1));
        }
    }
}

/// The length changes behind a raw pointer.
// no bound
pub fn grow_unseen(items: &mut Vec<u8>, count: usize) {
    let pointer: *mut Vec<u8> = items;
    // SAFETY: the pointer comes from a reference that is not used meanwhile.
    unsafe { (*pointer).resize(count, 0) };
    items.iter().for_each(|_| tick(1));
}

/// The counter is reset behind a raw pointer.
// no bound
pub fn reset_unseen(limit: usize) {
    let mut at = 0;
    while at < limit {
        tick(1);
        at += 1;
        // SAFETY: it points to a live local.
        unsafe { std::ptr::write(&raw mut at, 0) };
    }
}
