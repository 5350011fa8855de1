//! Ranges as iterators and as tests.

use std::ops::{Bound, RangeBounds};

fn tick(_: usize) {}

fn differ(left: usize, right: usize) {
    tick(if left > right { left - right } else { right - left });
}

// bound: max(0, m - n)
pub fn up(n: usize, m: usize) {
    for _ in n..m {
        tick(1);
    }
}

// bound: max(0, b - a)
pub fn signed(a: i32, b: i32) {
    for _ in a..b {
        tick(1);
    }
}

// bound: max(0, m - n + 1)
pub fn through(n: usize, m: usize) {
    for _ in n..=m {
        tick(1);
    }
}

// bound: n + 1
pub fn down(n: usize) {
    for i in (0..=n).rev() {
        tick(1);
        if i > n {
            tick(1000);
        }
    }
}

// bound: (n^2 - n) / 2
pub fn triangle(n: usize) {
    for i in 0..n {
        for _ in 0..i {
            tick(1);
        }
    }
}

// bound: max(0, n - 3)
pub fn endless(n: usize) {
    for i in 3usize.. {
        if i >= n {
            break;
        }
        tick(1);
    }
}

// bound: 0
pub fn lengths(n: usize, m: usize) {
    differ((n..m).len(), m.saturating_sub(n));
    differ((n..=m).count(), (m + 1).saturating_sub(n));
}

// bound: 0
pub fn ends(n: usize, m: usize) {
    let range = n..=m;
    differ(*range.start(), n);
    differ(*range.end(), m);
    let (start, end) = range.into_inner();
    differ(start + end, n + m);
}

// bound: 5
pub fn spent(n: usize) {
    let mut range = n..=n;
    range.next();
    if *range.start() == n {
        tick(1);
    }
    if range.is_empty() {
        tick(1);
    }
    if range != (n..=n) {
        tick(1);
    }
    if range == (n..=n) {
        tick(1);
    }
    if let Bound::Excluded(_) = range.end_bound() {
        tick(1);
    }
}

// bound: 1
pub fn spent_slice(v: &[u32]) {
    let mut range = v.len()..=v.len();
    range.next();
    let mut copy = v.to_vec();
    copy.drain(range);
    tick(1);
}

// bound: 0
pub fn extremes(n: usize, m: usize) {
    if let (Some(least), Some(most), Some(last)) = ((n..m).min(), (n..m).max(), (n..=m).last()) {
        differ(least, n);
        differ(most + 1, m);
        differ(last, m);
    }
}

// bounded
pub fn jumps(n: usize, m: usize) {
    let mut range = 0..n;
    if let Some(item) = range.nth(m) {
        differ(item, m);
        differ(range.start, m + 1);
    }
    if let Some(item) = (0..=n).nth_back(m) {
        differ(item + m, n);
    }
    if let Some(item) = (n..).nth(m) {
        differ(item, n + m);
    }
}

// bound: 0
pub fn tests(n: usize, m: usize, k: usize) {
    if (n..m).contains(&k) && (k < n || k >= m) {
        tick(1);
    }
    if !(n..=m).contains(&m) && n <= m {
        tick(1);
    }
    if (n..).contains(&k) != (k >= n) || (..n).contains(&k) != (k < n) || (..=n).contains(&k) != (k <= n) {
        tick(1);
    }
    if (n..m).is_empty() != (n >= m) {
        tick(1);
    }
}

// bound: 1
pub fn floats(n: usize) {
    if (0.0..1.5).contains(&(n as f64)) && (0.0..=1.0).contains(&(n as f64)) && !(0.0..1.0).is_empty() {
        tick(1);
    }
}

// bound: 0
pub fn bounds(n: usize, m: usize, k: usize) {
    let pair = (Bound::Excluded(n), Bound::Included(m));
    if pair.contains(&k) && k <= n {
        tick(1);
    }
    if let Bound::Included(start) = (n..m).start_bound().cloned() {
        differ(start, n);
    }
    if let Bound::Included(end) = pair.1.as_ref() {
        differ(*end, m);
    }
}

// bound: 30
pub fn letters() {
    for _ in 'a'..='z' {
        tick(1);
    }
    for _ in ('a'..'e').rev() {
        tick(1);
    }
}

// bounded
pub fn surrogates() {
    tick(3000 - ('\u{d7fe}'..='\u{e001}').count());
    let mut range = '\u{d7ff}'..'\u{e001}';
    range.next();
    if range.start == '\u{e000}' {
        tick(1);
    }
}

// bound: (n + 1) / 2
pub fn pairs(n: usize) {
    for _ in (0..n).step_by(2) {
        tick(1);
    }
}

// bound: max(0, m - n + 3) / 3
pub fn thirds(n: usize, m: usize) {
    for _ in (n..=m).step_by(3) {
        tick(1);
    }
}

// bounded
pub fn strides(n: usize, k: usize) {
    for _ in (0..n).step_by(k) {
        tick(1);
    }
}

// bound: (n + 3) / 4
pub fn strides_down(n: usize) {
    for _ in (0..n).step_by(4).rev() {
        tick(1);
    }
}

// bound: n
pub fn down_by_strides(n: usize) {
    for _ in (0..n).rev().step_by(4) {
        tick(1);
    }
}

// bound: max(0, n - 1)
pub fn last_stride(n: usize) {
    if let Some(item) = (0..n).step_by(4).next_back() {
        tick(item);
    }
}

// bound: n
pub fn last_stride_from_end(n: usize) {
    if let Some(item) = (0..n).step_by(4).next_back() {
        tick(n - item);
    }
}

// bound: 0
pub fn stride_count(n: usize) {
    differ((0..n).step_by(4).len(), (n + 3) / 4);
}

// bounded
pub fn sieve(n: usize) {
    for i in 1..n {
        for _ in (i..n).step_by(i) {
            tick(1);
        }
    }
}

// bound: 0
pub fn counted_exactly(n: usize, m: usize) {
    differ((n..m).count(), m.saturating_sub(n));
}

// bounded
pub fn inclusive_jump(n: usize, m: usize, k: usize) {
    if let Some(i) = (n..=m).nth(k) {
        differ(i, n + k);
    } else if n + k <= m {
        tick(1);
    }
}

// bound: 0
pub fn inclusive_least(n: usize, m: usize) {
    if let Some(i) = (n..=m).min() {
        differ(i, n);
    } else if n <= m {
        tick(1);
    }
}
