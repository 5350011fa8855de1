//! `VecDeque`, `LinkedList` and `BinaryHeap`.

use std::cmp::{Ordering, Reverse};
use std::collections::binary_heap::PeekMut;
use std::collections::{BinaryHeap, LinkedList, VecDeque};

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
pub fn made(n: usize) {
    same(VecDeque::<u8>::new().len() + VecDeque::<u8>::with_capacity(n).len(), 0);
    same(BinaryHeap::<u8>::new().len() + BinaryHeap::<u8>::with_capacity(n).len(), 0);
    same(LinkedList::<u8>::new().len(), 0);
    same(VecDeque::from([n, n]).len() + LinkedList::from([n]).len() + BinaryHeap::from([n]).len(), 4);
}

// bound: 0
pub fn deque_ends(mut q: VecDeque<u8>) {
    let n = q.len();
    q.reserve(2);
    q.push_back(1);
    q.push_front(2);
    q.shrink_to_fit();
    same(q.len(), n + 2);
    if q.is_empty() || q.capacity() < n || q.pop_front().is_none() || q.pop_back().is_none() {
        tick(1);
    }
    same(q.len(), n);
    q.clear();
    same(q.len(), 0);
}

// bounded
pub fn deque_elements(mut q: VecDeque<usize>) {
    *q.front_mut().unwrap() += 1;
    *q.back_mut().unwrap() += 1;
    *q.get_mut(0).unwrap() += 1;
    q[0] += 1;
    tick(q[0] + q.front().unwrap() + q.back().unwrap() + q.get(0).unwrap());
}

// bound: 0
pub fn deque_middle(mut q: VecDeque<u8>, at: usize) {
    let n = q.len();
    if q.remove(n).is_some() {
        tick(1);
    }
    q.insert(at, 1);
    q.remove(at);
    same(q.len(), n);
    q.insert(at, 1);
    q.swap_remove_back(at);
    q.insert(at, 1);
    q.swap_remove_front(at);
    same(q.len(), n);
}

// bound: 3
pub fn deque_order(mut q: VecDeque<usize>) {
    let first = q[0];
    q.swap(0, 1);
    same(q[0], first);
    let first = q[0];
    q.rotate_left(1);
    same(q[0], first);
    let first = q[0];
    q.rotate_right(1);
    same(q[0], first);
}

// bound: 0
pub fn deque_slices(mut q: VecDeque<u8>) {
    q.push_front(1);
    let n = q.len();
    let (front, back) = q.as_slices();
    same(front.len() + back.len(), n);
    let (front, back) = q.as_mut_slices();
    same(front.len() + back.len(), n);
    same(q.make_contiguous().len(), n);
    same(q.range(1..).len() + 1, n);
}

// bound: 0
pub fn deque_parts(mut q: VecDeque<u8>, n: usize) {
    q.resize(n + 2, 0);
    let mut rest = q.split_off(n);
    same(rest.len(), 2);
    q.append(&mut rest);
    same(q.drain(..1).len(), 1);
    same(q.len(), n + 1);
    q.truncate(1);
    q.resize_with(n, || 0);
    same(q.len(), n);
}

// bounded
pub fn deque_retained(mut q: VecDeque<Ranked>) {
    q.contains(&Ranked(1));
    q.retain(|x| *x != Ranked(2));
    q.retain_mut(|x| *x != Ranked(3));
}

// bound: 0
pub fn list_ends(mut l: LinkedList<u8>) {
    let n = l.len();
    l.push_back(1);
    l.push_front(2);
    let mut rest = l.split_off(1);
    same(rest.len(), n + 1);
    l.append(&mut rest);
    if l.is_empty() || l.pop_front().is_none() || l.pop_back().is_none() {
        tick(1);
    }
    same(l.len(), n);
    l.clear();
    same(l.len() + rest.len(), 0);
}

// bounded
pub fn list_elements(mut l: LinkedList<usize>) {
    *l.front_mut().unwrap() += 1;
    *l.back_mut().unwrap() += 1;
    tick(l.front().unwrap() + l.back().unwrap() + l.contains(&1) as usize);
}

// bounded
pub fn collected(v: &[u8]) {
    let mut q: VecDeque<u8> = v.iter().copied().collect();
    let mut l: LinkedList<u8> = v.iter().copied().collect();
    let mut h: BinaryHeap<u8> = v.iter().copied().collect();
    q.extend(v);
    l.extend(v);
    h.extend(v);
    tick(q.len() + l.len() + h.len());
}

// bound: 0
pub fn heap_lengths(mut h: BinaryHeap<u8>) {
    let n = h.len();
    h.reserve(1);
    h.push(1);
    h.shrink_to_fit();
    if h.is_empty() || h.capacity() < n || h.peek().is_none() || h.pop().is_none() {
        tick(1);
    }
    same(h.clone().into_vec().len(), n);
    same(h.clone().drain().len(), n);
    h.clear();
    same(h.len(), 0);
}

// bounded
pub fn heap_push(h: &mut BinaryHeap<Ranked>) {
    h.push(Ranked(255));
}

// bounded
pub fn heap_pop(h: &mut BinaryHeap<Reverse<Ranked>>) {
    h.pop();
}

// bounded
pub fn heap_built(v: Vec<Ranked>) {
    let _ = BinaryHeap::from(v);
}

// bounded
pub fn heap_extended(h: &mut BinaryHeap<Ranked>, v: Vec<Ranked>) {
    h.extend(v);
}

// bounded
pub fn heap_appended(h: &mut BinaryHeap<Ranked>, other: &mut BinaryHeap<Ranked>) {
    h.append(other);
}

// bounded
pub fn heap_retained(h: &mut BinaryHeap<Ranked>) {
    h.retain(|x| x.0 % 2 == 0);
}

// bounded
pub fn heap_sorted(h: BinaryHeap<Ranked>) {
    tick(h.into_sorted_vec().len());
}

// bounded
pub fn top_changed(h: &mut BinaryHeap<Ranked>) {
    if let Some(mut top) = h.peek_mut() {
        top.0 = 0;
    }
}

// bounded
pub fn top_popped(h: &mut BinaryHeap<Ranked>) {
    if let Some(top) = h.peek_mut() {
        if top.0 > 1 {
            PeekMut::pop(top);
        }
    }
}

// bounded
pub fn top_raised(mut h: BinaryHeap<usize>) {
    *h.peek_mut().unwrap() += 5;
    tick(*h.peek().unwrap());
}

// bounded
pub fn extended_by_copies(mut d: VecDeque<u8>, mut l: LinkedList<u8>, v: &[u8]) {
    d.extend(v.iter().filter(|x| **x > 0));
    l.extend(v.iter().filter(|x| **x > 0));
    tick(d.len() + l.len());
}
