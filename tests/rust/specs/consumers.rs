//! Consumers: their results, and how often they call closures and the items' impls.

use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap, HashSet, LinkedList, VecDeque};
use std::iter::{Product, Sum};
use std::num::Wrapping;
use std::ops::ControlFlow;
use std::time::Duration;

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

#[derive(Eq)]
struct Key(u32);

impl PartialEq for Key {
    fn eq(&self, other: &Key) -> bool {
        tick(1);
        self.0 == other.0
    }
}

impl PartialOrd for Key {
    fn partial_cmp(&self, other: &Key) -> Option<Ordering> {
        tick(1);
        Some(self.0.cmp(&other.0))
    }
}

impl Ord for Key {
    fn cmp(&self, other: &Key) -> Ordering {
        tick(1);
        self.0.cmp(&other.0)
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

struct Tally(usize);

impl FromIterator<u32> for Tally {
    fn from_iter<I: IntoIterator<Item = u32>>(items: I) -> Tally {
        let mut count = 0;
        for _ in items {
            count += 1;
            tick(1);
        }
        Tally(count)
    }
}

// bound: len(v)
pub fn each(v: &[u32]) {
    v.iter().for_each(|_| tick(1));
}

// bound: 0
pub fn folded(v: &[u32]) {
    differ(v.iter().fold(0, |count, _| count + 1), v.len());
    differ(v.iter().rfold(0, |count, _| count + 2), 2 * v.len());
}

// bound: 2 * len(v)
pub fn tried(v: &[u32]) {
    if let Some(count) = v.iter().try_fold(0, |count, x| if *x > 0 { Some(count + 1) } else { None }) {
        tick(count);
    }
    let _ = v.iter().try_rfold(0, |_, x| seen(if *x > 0 { Ok(1) } else { Err(()) }));
}

// bound: 3 * len(v)
pub fn tried_each(v: &[u32]) {
    let _ = v.iter().try_for_each(|x| seen(if *x > 900 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }));
    let _ = v.iter().try_for_each(|_| seen(Ok::<(), u8>(())));
    v.iter().try_for_each(|_| seen(Some(())));
}

// bound: len(v)
pub fn reduced(v: &[u32]) {
    v.iter().reduce(|first, _| seen(first));
}

// bound: 0
pub fn counted(v: &[u32], o: Vec<u32>) {
    differ(v.iter().count(), v.len());
    differ(v.iter().map(|x| x).count(), v.len());
    let length = o.len();
    differ(o.into_iter().count(), length);
}

// bound: len(v)
pub fn counted_some(v: &[u32]) {
    tick(v.iter().filter(|x| **x > 2).count());
}

// bound: len(v)
pub fn last(v: &[u32]) {
    if v.iter().last().is_some() != (v.len() > 0) {
        tick(1);
    }
    v.iter().map(|x| seen(x)).last();
}

// bounded
pub fn nth(v: &[u32], n: usize) {
    if v.iter().nth(n).is_some() != (n < v.len()) {
        tick(1000);
    }
    v.iter().map(|x| seen(x)).nth(n);
    v.iter().map(|x| seen(x)).nth_back(0);
}

// bound: sumlen(rows)
pub fn summed(rows: &[Vec<u32>]) {
    tick(rows.iter().map(|row| row.len()).sum());
}

// bound: 0
pub fn summed_exactly(v: &[u32]) {
    differ(v.iter().map(|_| 2).sum(), 2 * v.len());
}

// bound: len(v) * maxval(v)
pub fn summed_values(v: &[u32]) {
    tick(v.iter().sum::<u32>() as usize);
}

// bound: x + y
pub fn summed_bytes(x: u8, y: u8) {
    tick((x as usize + y as usize) - [x, y].iter().sum::<u8>() as usize);
}

// bound: 0
pub fn totals_by_trait(v: &[u32]) {
    differ(Sum::sum(v.iter().map(|_| 1)), v.len());
    differ(Product::product(0..0), 1);
}

// bound: len(v)
pub fn summed_signed(v: &[u32]) {
    tick(-v.iter().map(|_| -1).sum::<i64>() as usize);
}

// bound: 4 * len(v)
pub fn other_totals(v: &[u32]) {
    v.iter().map(|x| seen(*x as f64)).sum::<f64>();
    v.iter().map(|x| seen(*x as u64 % 2)).product::<u64>();
    v.iter().map(|x| seen(x.checked_sub(1))).sum::<Option<u32>>();
    let _ = v.iter().map(|_| seen(Ok(1))).product::<Result<i32, ()>>();
}

// bound: 5 * len(v)
pub fn searched(v: &[u32]) {
    v.iter().any(|x| seen(*x > 900));
    v.iter().all(|x| seen(*x < 900));
    v.iter().find(|x| seen(**x > 900));
    v.iter().rfind(|x| seen(**x > 900));
    v.iter().find_map(|x| seen(x.checked_sub(900)));
}

// bound: len(v)
pub fn position(v: &[u32]) {
    if let Some(index) = v.iter().position(|x| *x > 5) {
        tick(index);
    }
}

// bound: len(v)
pub fn position_from_end(v: &[u32]) {
    if let Some(index) = v.iter().rposition(|x| *x > 5) {
        tick(v.len() - index);
    }
}

// bound: maxval(v)
pub fn greatest(v: &[u32]) {
    if let Some(most) = v.iter().max() {
        tick(*most as usize);
    }
}

// bound: maxval(v)
pub fn least(v: &[u32]) {
    if let Some(least) = v.iter().map(|x| *x as usize).min() {
        tick(least);
    }
}

// bound: maxlen(rows)
pub fn longest(rows: &[Vec<u32>]) {
    tick(rows.iter().map(|row| row.len()).max().unwrap_or(0));
}

// bound: 2 * len(v)
pub fn extremes(v: &[u32]) {
    v.iter().map(|x| Key(*x)).max();
    v.iter().map(|x| Key(*x)).min();
}

// bound: 2 * len(v)
pub fn extremes_by(v: &[u32]) {
    v.iter().max_by(|x, y| seen(x.cmp(y)));
    v.iter().min_by(|x, y| seen(x.cmp(y)));
}

// bound: 3 * len(v)
pub fn extremes_by_key(v: &[u32]) {
    v.iter().max_by_key(|x| seen(Key(**x)));
    v.iter().min_by_key(|x| seen(**x));
}

// bound: 2 * len(v)
pub fn equal(v: &[u32]) {
    let keys = || v.iter().map(|x| Key(*x));
    let _ = (keys().eq(keys()), keys().ne(keys()));
}

// bound: 6 * len(v)
pub fn ordered(v: &[u32]) {
    let keys = || v.iter().map(|x| Key(*x));
    let _ = (
        keys().cmp(keys()),
        keys().partial_cmp(keys()),
        keys().lt(keys()),
        keys().le(keys()),
        keys().gt(keys()),
        keys().ge(keys()),
    );
}

// bound: 4 * len(v)
pub fn sorted(v: &[u32]) {
    let _ = (
        v.iter().map(|_| Key(0)).is_sorted(),
        v.iter().is_sorted_by(|_, _| seen(true)),
        v.iter().is_sorted_by_key(|_| seen(Key(0))),
    );
}

// bound: 0
pub fn partitioned(v: &[u32]) {
    let (small, large): (Vec<u32>, Vec<u32>) = v.iter().partition(|x| **x < 5);
    differ(small.len() + large.len(), v.len());
}

// bound: 0
pub fn unzipped(v: &[u32]) {
    let (left, right): (Vec<u32>, VecDeque<usize>) = v.iter().map(|x| (*x, 1)).unzip();
    differ(left.len(), v.len());
    differ(right.len(), v.len());
}

// bound: 0
pub fn collected(v: &[u32]) {
    differ(v.iter().collect::<Vec<_>>().len(), v.len());
    differ(v.iter().rev().collect::<LinkedList<_>>().len(), v.len());
    differ(v.iter().copied().collect::<VecDeque<_>>().len(), v.len());
    differ(Vec::from_iter(v.iter().map(|x| x + 1)).len(), v.len());
}

// bound: 0
pub fn collected_range(n: usize) {
    differ((0..n).collect::<Vec<_>>().len(), n);
}

// bound: sumlen(rows)
pub fn collected_rows(rows: &[Vec<u32>]) {
    for row in rows.iter().cloned().collect::<Vec<_>>() {
        tick(row.len());
    }
}

// bound: 3 * n
pub fn collected_clones(n: usize) {
    let all: Vec<Noisy> = (0..n).map(|_| Noisy(0)).collect();
    let _: Vec<Noisy> = all.iter().cloned().collect();
}

// bounded
pub fn collected_in_place(n: usize, m: usize) {
    let all: Vec<Noisy> = (0..n).map(|_| Noisy(0)).collect();
    let _: Vec<u32> = all.into_iter().map(|x| seen(x.0)).skip(m).take(3).collect();
}

// bound: 2 * len(v)
pub fn collected_sets(v: &[u32]) {
    tick(v.iter().collect::<HashSet<_>>().len() + v.iter().map(|x| (*x, 1)).collect::<BTreeMap<_, _>>().len());
}

// bound: len(v)
pub fn collected_with_repeats(v: &[u32]) {
    tick(v.len() - v.iter().collect::<BTreeSet<_>>().len());
}

// bounded
pub fn collected_heap(v: &[u32]) {
    let _: BinaryHeap<Key> = v.iter().map(|x| Key(*x)).collect();
}

// bounded
pub fn collected_tree(v: &[u32]) {
    let _: BTreeSet<Key> = v.iter().map(|x| Key(*x)).collect();
}

// bound: 0
pub fn collected_text(s: &str) {
    differ(s.chars().rev().collect::<String>().len(), s.len());
    differ(s.chars().collect::<Box<str>>().len(), s.len());
}

// bound: 0
pub fn collected_box(v: &[u32]) {
    differ(v.iter().collect::<Box<[_]>>().len(), v.len());
    v.iter().map(|_| ()).collect::<()>();
}

// bound: 2 * len(v)
pub fn collected_result(v: &[u32]) {
    match v.iter().map(|x| seen(if *x < 900 { Ok(*x) } else { Err(()) })).collect::<Result<Vec<_>, _>>() {
        Ok(all) => tick(all.len()),
        Err(()) => tick(1),
    }
}

// bound: len(v)
pub fn collected_option(v: &[u32]) {
    if let Some(all) = v.iter().map(|x| x.checked_sub(1)).collect::<Option<Vec<_>>>() {
        tick(all.len());
    }
}

// bound: 2 * len(v)
pub fn collected_own(v: &[u32]) {
    tick(v.iter().copied().collect::<Tally>().0);
}

// bound: 5 * n + 14
pub fn collected_from_own(n: usize) {
    let _: Vec<usize> = (0..n).chain(Down(1)).collect();
    let _: Vec<usize> = Down(n).collect();
}

// bound: 3 * n + 4
pub fn own_length(n: usize) {
    let mut rest = Down(0);
    rest.len();
    rest.0 = n;
    rest.count();
}

// bound: 0
pub fn extended(v: &[u32], w: &[u32]) {
    let mut all = v.to_vec();
    all.extend(w);
    all.extend(w.to_vec());
    all.extend(w.iter().map(|x| x + 1));
    differ(all.len(), v.len() + 3 * w.len());
}

// bound: 2 * len(v)
pub fn tried_forward(v: &[u32]) {
    if let Ok(count) = v.iter().try_fold(0, |count, x| if *x > 0 { Ok(count + 1) } else { Err(()) }) {
        tick(count);
    }
    let _ =
        v.iter().try_fold((), |_, x| seen(if *x > 900 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }));
}

// bound: 2 * len(v)
pub fn tried_backward(v: &[u32]) {
    if let Some(count) = v.iter().try_rfold(0, |count, x| if *x > 0 { Some(count + 1) } else { None }) {
        tick(count);
    }
    let _ =
        v.iter().try_rfold((), |_, x| seen(if *x > 900 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }));
}

// bounded
pub fn summed_results(v: &[u32]) {
    if let Ok(count) = v.iter().map(|x| seen(if *x > 0 { Ok(1) } else { Err(()) })).sum::<Result<usize, ()>>() {
        tick(count);
    }
}

// bound: 2 * len(v)
pub fn other_products(v: &[u32]) {
    v.iter().map(|x| seen(*x as f64)).product::<f64>();
    v.iter().map(|x| seen(if *x > 0 { Some(1) } else { None })).product::<Option<u32>>();
}

// bound: len(v)
pub fn summed_durations(v: &[u32]) {
    v.iter().map(|x| seen(Duration::from_secs(*x as u64))).sum::<Duration>();
}

// bound: len(v)
pub fn wrapping_product(v: &[u32]) {
    v.iter().map(|x| seen(Wrapping(*x))).product::<Wrapping<u32>>();
}
