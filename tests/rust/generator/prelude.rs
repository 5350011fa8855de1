//! What every generated program starts with: the types and functions that its templates use.
#![allow(warnings, arithmetic_overflow, unconditional_panic)]

use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap, HashMap, HashSet, VecDeque};
use std::num::Wrapping;

fn tick(_: usize) {}

#[derive(Clone)]
pub struct Guard(usize);

impl Drop for Guard {
    fn drop(&mut self) {
        tick(1);
    }
}

struct Heavy(usize);

impl Drop for Heavy {
    fn drop(&mut self) {
        tick(self.0);
    }
}

struct Flush<'a>(&'a mut Vec<usize>);

impl Drop for Flush<'_> {
    fn drop(&mut self) {
        self.0.push(0);
    }
}

struct Writer<'a> {
    target: &'a mut Vec<usize>,
}

impl Writer<'_> {
    fn write(&mut self, value: usize) {
        self.target.push(value);
    }
}

pub struct Key(usize);

impl Clone for Key {
    fn clone(&self) -> Key {
        tick(1);
        Key(self.0)
    }
}

impl Ord for Key {
    fn cmp(&self, other: &Key) -> Ordering {
        tick(1);
        self.0.cmp(&other.0)
    }
}

impl PartialOrd for Key {
    fn partial_cmp(&self, other: &Key) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Key {
    fn eq(&self, other: &Key) -> bool {
        tick(1);
        self.0 == other.0
    }
}

impl Eq for Key {}

#[derive(Clone)]
pub struct Link {
    value: usize,
    next: Option<Box<Link>>,
}

#[derive(Clone, Default)]
pub struct Pair {
    left: Vec<usize>,
    right: Vec<usize>,
    count: usize,
}

impl Pair {
    fn add(&mut self, value: usize) {
        self.left.push(value);
        self.count += 1;
    }

    fn shift(&mut self) {
        if self.right.is_empty() {
            transfer(&mut self.left, &mut self.right);
        }
        self.right.pop();
    }

    fn side(&mut self, is_left: bool) -> &mut Vec<usize> {
        if is_left { &mut self.left } else { &mut self.right }
    }

    fn flipped(self) -> Pair {
        Pair { left: self.right, right: self.left, ..self }
    }
}

enum Shape {
    Dot,
    Line(usize),
    Path(Vec<usize>),
}

fn shape(size: usize) -> Shape {
    match size % 3 {
        0 => Shape::Dot,
        1 => Shape::Line(size + 1),
        _ => Shape::Path(vec![0; size]),
    }
}

struct Countdown(usize);

impl Iterator for Countdown {
    type Item = usize;

    fn next(&mut self) -> Option<usize> {
        tick(1);
        self.0 = self.0.checked_sub(1)?;
        Some(self.0)
    }
}

fn repeat<F: FnMut(usize)>(times: usize, mut action: F) {
    for round in 0..times {
        tick(1);
        action(round);
    }
}

fn each(items: &[usize], mut action: impl FnMut(usize)) {
    items.iter().for_each(|&item| action(item));
}

fn twice(mut action: impl FnMut()) {
    action();
    action();
}

fn once(action: impl FnOnce()) {
    action();
}

fn with<T>(value: &mut T, action: impl FnOnce(&mut T)) {
    action(value);
}

fn adder(amount: usize) -> impl Fn(usize) -> usize {
    move |value| value + amount
}

fn consume<T>(_: T) {}

fn largest<T: Ord + Clone>(items: &[T]) -> Option<T> {
    items.iter().max().cloned()
}

fn hand_over<T: Default>(first: &mut T, second: &mut T) {
    *first = std::mem::take(second);
}

fn either<'a, T>(is_first: bool, first: &'a mut T, second: &'a mut T) -> &'a mut T {
    if is_first { first } else { second }
}

fn longer<'a>(first: &'a mut Vec<usize>, second: &'a mut Vec<usize>) -> &'a mut Vec<usize> {
    either(first.len() >= second.len(), first, second)
}

fn last_row(grid: &mut Vec<Vec<usize>>) -> &mut Vec<usize> {
    if grid.is_empty() {
        grid.push(Vec::new());
    }
    grid.last_mut().unwrap()
}

fn next_id(counter: &mut usize) -> usize {
    *counter += 1;
    *counter
}

fn double(items: &mut Vec<usize>) {
    items.extend_from_within(..);
}

fn transfer(from: &mut Vec<usize>, to: &mut Vec<usize>) {
    while let Some(item) = from.pop() {
        tick(1);
        to.push(item);
    }
}

fn take_two(items: &mut Vec<usize>) -> Option<usize> {
    Some(items.pop()? + items.pop()?)
}

fn padded(mut items: Vec<usize>, length: usize) -> Vec<usize> {
    while items.len() < length {
        tick(1);
        items.push(0);
    }
    items
}

fn push_down(items: &mut Vec<usize>, from: usize) {
    tick(1);
    if from > 0 {
        items.push(from);
        push_down(items, from - 1);
    }
}

fn total(items: &[usize]) -> usize {
    tick(1);
    items.split_first().map_or(0, |(first, rest)| first + total(rest))
}

fn halve(value: usize) {
    tick(1);
    if value > 0 {
        halve(value / 2);
    }
}

fn divide(items: &[usize]) {
    tick(1);
    if items.len() > 1 {
        let (front, back) = items.split_at(items.len() / 2);
        divide(front);
        divide(back);
    }
}

fn chain_length(chain: &Option<Box<Link>>) -> usize {
    tick(1);
    match chain {
        Some(link) => 1 + chain_length(&link.next),
        None => 0,
    }
}

fn chain_end(mut chain: &mut Option<Box<Link>>) -> &mut Option<Box<Link>> {
    while let Some(link) = chain {
        tick(1);
        chain = &mut link.next;
    }
    chain
}

fn reversed(mut chain: Option<Box<Link>>) -> Option<Box<Link>> {
    let mut result = None;
    while let Some(mut link) = chain {
        tick(1);
        chain = std::mem::replace(&mut link.next, result);
        result = Some(link);
    }
    result
}
