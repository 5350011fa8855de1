//! Adaptors under others that skip their items, ask for their lengths or take from their ends.

use std::iter;

fn tick(_: usize) {}

fn differ(left: usize, right: usize) {
    tick(if left > right { left - right } else { right - left });
}

fn seen<T>(value: T) -> T {
    tick(1);
    value
}

struct Noisy;

impl Clone for Noisy {
    fn clone(&self) -> Noisy {
        tick(1);
        Noisy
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
}

impl DoubleEndedIterator for Down {
    fn next_back(&mut self) -> Option<usize> {
        tick(1);
        self.next()
    }
}

// bounded
pub fn skipped_zip(v: &[u32], w: &[u32]) {
    tick(v.iter().zip(w).skip(2).count());
}

// bounded
pub fn skipped_chain(v: &[u32], w: &[u32]) {
    tick(v.iter().chain(w).skip(2).count());
}

// bounded
pub fn skipped_peekable(v: &[u32]) {
    tick(v.iter().peekable().skip(2).len());
}

// bounded
pub fn skipped_take(n: usize, k: usize) {
    tick((0..n).take(k).skip(1).count());
}

// bounded
pub fn skipped_strides(n: usize) {
    tick((0..n).step_by(2).skip(1).count());
}

// bounded
pub fn skipped_copies(v: &[u32], k: usize) {
    differ(v.iter().copied().skip(k).len(), v.len().saturating_sub(k));
    differ(v.iter().copied().rev().skip(k).len(), v.len().saturating_sub(k));
}

// bounded
pub fn skipped_reversed_twice(n: usize, k: usize) {
    if let Some(i) = (0..n).rev().rev().skip(k).next() {
        differ(i, k);
    }
}

// bounded
pub fn skipped_indices(text: &str) {
    tick(text.char_indices().skip(1).count());
}

// bounded
pub fn skipped_inspected(v: &[u32], k: usize) {
    tick(v.iter().inspect(|_| tick(1)).skip(k).count());
}

// bounded
pub fn skipped_filter_mapped(v: &[u32], k: usize) {
    tick(v.iter().filter_map(|x| seen(x.checked_sub(9))).skip(k).count());
}

// bounded
pub fn skipped_after_test(v: &[u32], k: usize) {
    tick(v.iter().skip_while(|x| seen(**x < 900)).skip(k).count());
}

// bounded
pub fn skipped_before_test(v: &[u32], k: usize) {
    tick(v.iter().take_while(|x| seen(**x < 900)).skip(k).count());
}

// bound: 0
pub fn nth_is_there(v: &[u32], k: usize) {
    if k < v.len() && v.iter().copied().rev().nth(k).is_none() {
        tick(1);
    }
    if let Some((i, _)) = v.iter().enumerate().nth(k) {
        differ(i, k);
    }
}

// bounded
pub fn nth_peekable(v: &[u32], k: usize) {
    v.iter().map(seen).peekable().nth(k);
}

// bounded
pub fn nth_inspected(v: &[u32], k: usize) {
    v.iter().inspect(|_| tick(1)).nth(k);
}

// bounded
pub fn nth_filtered(v: &[u32], k: usize) {
    v.iter().filter(|x| seen(**x > 9)).nth(k);
    v.iter().filter_map(|x| seen(x.checked_sub(9))).nth(k);
}

// bounded
pub fn nth_tested(v: &[u32], k: usize) {
    v.iter().skip_while(|x| seen(**x < 900)).nth(k);
    v.iter().take_while(|x| seen(**x < 900)).nth(k);
}

// bounded
pub fn nth_repeated(k: usize) {
    if let Some(x) = iter::repeat(3).nth(k) {
        tick(x);
    }
}

// bounded
pub fn nth_of_repeats(n: usize, k: usize) {
    if let Some(x) = iter::repeat_n(3, n).nth(k) {
        tick(x);
    }
}

// bounded
pub fn nth_chunk(v: &[u32], k: usize) {
    v.chunks(3).map(seen).nth(k);
}

// bounded
pub fn nth_exact_chunk(v: &[u32], k: usize) {
    if let Some(chunk) = v.chunks_exact(3).nth(k) {
        tick(chunk.len());
    }
}

// bounded
pub fn nth_window(v: &[u32], k: usize) {
    if let Some(window) = v.windows(3).nth(k) {
        tick(window.len());
    }
}

// bounded
pub fn nth_borrowed(v: &[u32], k: usize) {
    let mut items = v.iter();
    items.by_ref().map(seen).nth(k);
    tick(items.len());
}

// bound: 0
pub fn lengths(v: &[u32], n: usize) {
    differ(v.iter().fuse().len(), v.len());
    differ(v.iter().inspect(|_| tick(1)).len(), v.len());
    differ(iter::repeat_n(3, n).len(), n);
}

// bound: 0
pub fn hints(rows: &[Vec<u32>]) {
    rows.iter().flat_map(seen).size_hint();
    rows.iter().map(seen).flatten().size_hint();
    rows.iter().scan(0, |_, row| seen(Some(row))).size_hint();
    iter::from_fn(|| seen(Some(1))).size_hint();
}

// bound: 0
pub fn default_hint(n: usize) {
    let (least, most) = Down(n).size_hint();
    tick(least);
    if most.is_some() {
        tick(1);
    }
}

// bounded
pub fn flattened_backward(rows: &[Vec<u32>]) {
    for _ in rows.iter().flatten().rev() {
        tick(1);
    }
}

// bounded
pub fn peeked_backward(v: &[u32]) {
    let mut items = v.iter().map(seen).peekable();
    items.peek();
    for _ in items.rev() {
        tick(1);
    }
}

// bound: len(v)
pub fn peekable_backward(v: &[u32]) {
    for _ in v.iter().peekable().rev() {
        tick(1);
    }
}

// bound: 2 * len(v)
pub fn filtered_backward(v: &[u32]) {
    for _ in v.iter().filter(|x| seen(**x > 9)).rev() {
        tick(1);
    }
}

// bound: 2 * len(v)
pub fn filter_mapped_backward(v: &[u32]) {
    for _ in v.iter().filter_map(|x| seen(x.checked_sub(9))).rev() {
        tick(1);
    }
}

// bound: 2 * n
pub fn cloned_backward(n: usize) {
    let v: Vec<Noisy> = (0..n).map(|_| Noisy).collect();
    for _ in v.iter().cloned().rev() {
        tick(1);
    }
}

// bounded
pub fn copied_backward(v: &[u32]) {
    for x in v.iter().copied().rev() {
        tick(x as usize);
    }
}

// bounded
pub fn strides_backward(n: usize) {
    for i in (0..=n as u16).step_by(3).rev() {
        tick(1 + i as usize);
    }
}

// bounded
pub fn last_stride(n: u8) {
    if let Some(i) = (0..=n).step_by(3).next_back() {
        tick(i as usize);
        tick((n - i) as usize);
    }
}

// bound: len(v)
pub fn borrowed_backward(v: &[u32]) {
    let mut items = v.iter();
    for _ in items.by_ref().rev() {
        tick(1);
    }
    tick(items.len());
}

// bounded
pub fn own_backward(n: usize) {
    for _ in Down(n).rev() {
        tick(1);
    }
}
