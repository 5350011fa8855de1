//! Loops that need more than linear blocks: steps, quotients, halves, products and logarithms.

fn tick(_: usize) {}

// bound: max(0, (n - 1) / max(1, step) + 1)
pub fn by_steps(n: usize, step: usize) {
    assert!(step > 0);
    let mut i = 0;
    while i < n {
        tick(1);
        i += step
    }
}

// bound: max(0, (n - 1) / max(1, step) + 1)
pub fn by_steps_of_at_least_one(n: usize, step: usize) {
    let step = step.max(1);
    let mut i = 0;
    while i < n {
        tick(1);
        i += step
    }
}

// bound: n / max(1, step)
pub fn down_by_steps(mut n: usize, step: usize) {
    if step == 0 {
        return;
    }
    while n >= step {
        tick(1);
        n -= step
    }
}

// bound: m * max(0, (n - 1) / max(1, step) + 1)
pub fn rounds_by_steps(n: usize, m: usize, step: usize) {
    assert!(step > 0);
    let mut i = 0;
    while i < n {
        for _ in 0..m {
            tick(1);
        }
        i += step
    }
}

// bound: max(0, (len(a) - 1) / max(1, k) + 1)
pub fn with_a_shorter_last_step(a: &[u8], k: usize) {
    assert!(k > 0);
    let mut i = 0;
    while i < a.len() {
        let e = (i + k).min(a.len());
        tick(1);
        i = e
    }
}

// bound: n / max(1, m)
pub fn to_a_quotient(n: usize, m: usize) {
    for _ in 0..n / m {
        tick(1)
    }
}

// bound: 6
pub fn to_a_remainder(n: usize) {
    for _ in 0..n % 7 {
        tick(1)
    }
}

// bound: (n + 1) / 2
pub fn upper_half(n: usize) {
    for _ in n / 2..n {
        tick(1)
    }
}

// bound: n
pub fn from_a_quotient(n: usize, m: usize) {
    for _ in n / m..n {
        tick(1)
    }
}

// bound: 2 * max(0, len(a) - 1) + 1
pub fn halves(a: &[u32]) -> u32 {
    tick(1);
    if a.len() <= 1 {
        return 0;
    }
    let m = a.len() / 2;
    halves(&a[..m]) + halves(&a[m..])
}

// bound: max(0, high - low - 1)
pub fn halved_indices(a: &[u32], low: usize, high: usize) -> u32 {
    if high - low <= 1 {
        return a[low];
    }
    tick(1);
    let m = low + (high - low) / 2;
    halved_indices(a, low, m).max(halved_indices(a, m, high))
}

// bound: min(len(a), len(b))
pub fn zipped(a: &[u32], b: &[u32]) {
    for _ in a.iter().zip(b) {
        tick(1)
    }
}

// bound: min(len(a), len(b))
pub fn common_prefix(a: &[u32], b: &[u32]) {
    let mut i = 0;
    while i < a.len() && i < b.len() && a[i] == b[i] {
        tick(1);
        i += 1
    }
}

// bound: 2 * log2(b + 1) + 1
pub fn euclid(mut a: u64, mut b: u64) -> u64 {
    while b != 0 {
        tick(1);
        (a, b) = (b, a % b);
    }
    a
}

// bound: log2(v + 1)
pub fn digits_then_walk(mut v: u64) {
    let mut d = Vec::new();
    while v > 0 {
        d.push(v % 10);
        v /= 10
    }
    for _ in &d {
        tick(1)
    }
}

// bound: log2(n)
pub fn powers_then_walk(n: u64) {
    let (mut d, mut p) = (Vec::new(), 1);
    while p < n {
        d.push(p);
        p *= 2
    }
    for _ in &d {
        tick(1)
    }
}

// bound: log2(v + 1)
pub fn digits_in_a_base(mut v: u64, b: u64) {
    assert!(b >= 2);
    while v > 0 {
        tick(1);
        v /= b
    }
}

// bound: w * h
pub fn area(w: usize, h: usize) {
    for _ in 0..w * h {
        tick(1)
    }
}

// bound: len(g) * maxlen(g)
pub fn widest_row(g: &[Vec<u8>]) {
    let mut w = 0;
    for r in g {
        w = w.max(r.len())
    }
    for _ in g {
        for _ in 0..w {
            tick(1)
        }
    }
}

// bound: 2 * log2(len(a)) + 1
pub fn gallop(a: &[i32], x: i32) {
    let mut b = 1;
    while b < a.len() && a[b] < x {
        tick(1);
        b *= 2
    }
    let (mut l, mut h) = (b / 2, b.min(a.len()));
    while l < h {
        tick(1);
        let m = (l + h) / 2;
        if a[m] < x { l = m + 1 } else { h = m }
    }
}

// bound: len(a)^2 * log2(len(a) / 2 + 1)
pub fn shell_sort(a: &mut [i32]) {
    let mut g = a.len() / 2;
    while g > 0 {
        for i in g..a.len() {
            let mut j = i;
            while j >= g && a[j - g] > a[j] {
                tick(1);
                a.swap(j, j - g);
                j -= g
            }
        }
        g /= 2
    }
}
