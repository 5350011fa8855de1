//! The file on which `probe.rs` tries out a compiler. It is no module of impadt.
//!
//! Each function has a shape that compilers print differently. Above it stands its bound in ticks, as impadt prints it.

fn tick(_: usize) {}

// cost <= n
pub fn counter(n: usize) {
    let mut i = 0;
    while i < n {
        tick(1);
        i += 1;
    }
}

// cost <= m * n
pub fn ranges(m: usize, n: usize) {
    for _ in 0..m {
        for _ in 0..n {
            tick(1);
        }
    }
}

// cost <= len(items)
pub fn indexed(items: &[u32]) -> u32 {
    let (mut i, mut total) = (0, 0);
    while i < items.len() {
        tick(1);
        total += items[i];
        i += 1;
    }
    total
}

// cost <= 3
pub fn listed(x: u32) {
    for _ in vec![x, x, x] {
        tick(1);
    }
}

// cost <= n + 1
pub fn repeated(n: usize) {
    let mut items = vec![0u8; n];
    items.push(1);
    tick(items.len());
}

// cost <= n
pub fn boxed(n: usize) {
    let mut held = Box::new(0);
    *held = n;
    tick(*held);
}

pub enum List {
    Nil,
    Cons(u32, Box<List>),
}

// cost <= depth(list)
pub fn walked(list: &List) {
    if let List::Cons(_, rest) = list {
        tick(1);
        walked(rest);
    }
}

// cost <= 2 * n
pub fn captured(n: usize) {
    let pay = || tick(n);
    pay();
    pay();
}

// cost <= 7
pub fn ordered(a: u32, b: u32) {
    match a.cmp(&b) {
        std::cmp::Ordering::Less => tick(7),
        std::cmp::Ordering::Equal => tick(1),
        std::cmp::Ordering::Greater => tick(2),
    }
}

// cost <= len(items)
pub fn early(items: &[u32]) -> Option<u32> {
    let mut total = 0u32;
    for item in items {
        tick(1);
        total = total.checked_add(*item)?;
    }
    Some(total)
}

// cost <= 1
pub fn formatted(n: usize) -> String {
    let text = format!("{n} of {}", 10);
    tick(1);
    text
}

pub struct Guard;

impl Drop for Guard {
    // cost <= 5
    fn drop(&mut self) {
        tick(5);
    }
}

// cost <= 5
pub fn dropped() {
    let _guard = Guard;
}
