//! Equality, order and hashing.

use std::cmp::{self, Ordering, Reverse};
use std::collections::{HashSet, VecDeque};
use std::hash::{DefaultHasher, Hash, Hasher};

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

impl Hash for Ranked {
    fn hash<H: Hasher>(&self, state: &mut H) {
        tick(1);
        self.0.hash(state);
    }
}

// bound: 0
pub fn numbers(a: i32, b: i32) {
    let (x, y) = (&a, &b);
    if (x == y) != (a == b) || (x != y) != (a != b) || (x < y) != (a < b) {
        tick(1);
    }
    if (x <= y) != (a <= b) || (x > y) != (a > b) || (x >= y) != (a >= b) {
        tick(1);
    }
}

// bound: 0
pub fn orders(a: i32, b: i32) {
    match a.cmp(&b).reverse() {
        Ordering::Less if a > b => {}
        Ordering::Equal if a == b => {}
        Ordering::Greater if a < b => {}
        _ => tick(1),
    }
    if a.partial_cmp(&b) != Some(a.cmp(&b)) {
        tick(1);
    }
}

// bounded
pub fn extremes(a: usize, b: usize) {
    tick(a.max(b) + cmp::min(a, b));
}

// bounded
pub fn extremes_from_above(a: usize, b: usize) {
    tick(a - a.min(b));
    tick(a + b - cmp::max(a, b));
}

// bounded
pub fn clamped(a: usize) {
    tick(a.clamp(2, 9));
}

// bound: 1
pub fn chained(a: u8, b: u8) {
    let _ = (a / 200).cmp(&(b / 200)).then(Ordering::Equal).then_with(|| {
        tick(1);
        a.cmp(&b)
    });
}

// bound: 0
pub fn tested() {
    let (less, greater) = (1.cmp(&2), 2.cmp(&1));
    if less.is_ge() || less.is_eq() || less.is_gt() || greater.is_le() || greater.is_lt() || !greater.is_ne() {
        tick(1);
    }
}

// bound: 0
pub fn reversed_numbers() {
    let (x, y) = (Reverse(1), Reverse(2));
    if x < y || x <= y || y > x || y >= x || x.cmp(&y).is_le() || x.partial_cmp(&y) == Some(Ordering::Less) {
        tick(1);
    }
}

// bounded
pub fn mixed_sequences(a: Vec<Ranked>) {
    let _ = (a == &a[..], &a[..] != a);
}

pub struct Odd(u8);

impl PartialEq for Odd {
    fn eq(&self, other: &Odd) -> bool {
        self.0 == other.0
    }
}

impl Eq for Odd {}

impl PartialOrd for Odd {
    fn partial_cmp(&self, other: &Odd) -> Option<Ordering> {
        Some(self.cmp(other))
    }

    fn lt(&self, other: &Odd) -> bool {
        tick(1);
        self.0 < other.0
    }
}

impl Ord for Odd {
    fn cmp(&self, other: &Odd) -> Ordering {
        self.0.cmp(&other.0)
    }
}

// bounded
pub fn own_operator(v: &mut [&Odd]) {
    v.sort();
}

// bound: 2
pub fn floats(a: f64, b: f64) {
    if a.partial_cmp(&b).is_none() {
        tick(1);
    }
    if a.total_cmp(&b) == Ordering::Less || &a < &b {
        tick(1);
    }
}

// bound: 1
pub fn equal_lists(a: &[bool], b: Vec<bool>) {
    if a == b {
        same(a.len(), b.len());
        tick(1);
    }
}

// bound: 3
pub fn long_values(a: String, b: String, c: HashSet<bool>, d: HashSet<bool>) {
    tick((a < b) as usize + (a != b) as usize + (c == d) as usize);
}

// bound: 6
pub fn provided(a: Ranked, b: Ranked) {
    let _ = (a == b, a != b, a < b, a <= b, a > b, a >= b);
}

// bound: 8
pub fn behind_references(a: &Ranked, b: &Ranked) {
    let _ = (a == b, a != b, a < b, a <= b, a > b, a >= b, PartialOrd::partial_cmp(&a, &b), Ord::cmp(&a, &b));
}

// bound: 8
pub fn in_boxes(a: Box<Ranked>, b: Box<Ranked>) {
    let _ = (a == b, a != b, a < b, a <= b, a > b, a >= b, a.partial_cmp(&b), a.cmp(&b));
}

// bound: 7
pub fn behind_mutable(a: &mut Ranked, b: &mut Ranked) {
    let _ = (a == b, a != b, a < b, a <= b, a > b, a >= b, PartialOrd::partial_cmp(&a, &b));
}

// bound: 3
pub fn reversed(a: Reverse<Ranked>, b: Reverse<Ranked>) {
    let _ = (a == b, a < b, a.cmp(&b));
}

// bound: 2
pub fn own_extremes(a: Ranked, b: Ranked, c: Ranked) {
    let _ = cmp::min(a.max(b), c);
}

// bounded
pub fn sequences(a: &[Ranked]) {
    let _ = (a == a, a != a);
}

// bounded
pub fn ordered_sequences(a: &VecDeque<Ranked>) {
    let _ = (a < a, a.cmp(a), a.partial_cmp(a));
}

// bounded
pub fn tuples(a: (Ranked, u8, Ranked)) {
    let _ = (a == a, a != a, a < a, a.cmp(&a));
}

// bound: 1
pub fn plain_tuples(a: (u8, bool), b: (u8, bool)) {
    if a < b || a == b {
        tick(1);
    }
}

// bounded
pub fn options(a: Option<Ranked>) {
    let _ = (a == a, a < a, a.cmp(&a));
}

// bounded
pub fn hashed(a: Vec<Ranked>, b: (Box<Ranked>, &Ranked, String)) {
    let mut state = DefaultHasher::new();
    a.hash(&mut state);
    b.hash(&mut state);
    tick((state.finish() % 2) as usize);
}

// bound: 0
pub fn written(bytes: &[u8]) {
    let mut state = DefaultHasher::new();
    state.write(bytes);
    state.write_u8(1);
    state.write_u16(1);
    state.write_u32(1);
    state.write_u64(1);
    state.write_usize(1);
    state.write_i32(1);
    state.write_i64(1);
    state.write_isize(1);
}

// no bound
pub fn probed(s: &HashSet<Ranked>) {
    s.contains(&Ranked(1));
}

// bound: len(a)
pub fn hashed_slice(a: &[Ranked]) {
    Hash::hash_slice(a, &mut DefaultHasher::new());
}

// bound: 1
pub fn own_larger(a: Ranked, b: Ranked) {
    let _ = cmp::max(a, b);
}

// bound: 0
pub fn equal_behind_references(a: &str, b: &str, c: String) {
    if !(a != c) {
        same(a.len(), c.len());
    }
    if c == a || !(c != a) {
        same(a.len(), c.len());
    }
    if a == b || !(a != b) {
        same(a.len(), b.len());
    }
}

// bound: 4
pub fn singles(n: u8) {
    let a = (Ranked(n),);
    let _ = (a == a, a != a, a < a);
    a.hash(&mut DefaultHasher::new());
}

// bound: 4
pub fn pairs(a: (Ranked, Ranked)) {
    let _ = a != a;
    a.hash(&mut DefaultHasher::new());
}

// bound: 8
pub fn quadruples(n: u8) {
    let a = (Ranked(n), n, n, Ranked(n));
    let _ = (a == a, a != a, a <= a);
    a.hash(&mut DefaultHasher::new());
}

// bound: 2
pub fn long_tuples(a: u8, b: u8) {
    let (left, right) = ((a, a, a, a, a), (a, a, a, a, b));
    tick((left == right) as usize + (left <= right) as usize);
}

#[derive(PartialEq, PartialOrd, Hash)]
enum Derived {
    Nothing,
    One(Ranked),
}

// bound: 3
pub fn derived(n: u8) {
    let a = if n < 9 { Derived::Nothing } else { Derived::One(Ranked(n)) };
    let _ = (a == a, a < a);
    a.hash(&mut DefaultHasher::new());
}

struct Tested;

impl PartialEq for Tested {
    fn eq(&self, _: &Tested) -> bool {
        tick(1);
        true
    }

    fn ne(&self, _: &Tested) -> bool {
        tick(10);
        false
    }
}

// bound: 22
pub fn shared_and_lent() {
    let _ = (PartialEq::eq(&&mut Tested, &&Tested), PartialEq::ne(&&mut Tested, &&Tested));
    let _ = (PartialEq::eq(&&Tested, &&mut Tested), PartialEq::ne(&&Tested, &&mut Tested));
}

// bound: 1
pub fn types() {
    if std::any::TypeId::of::<u8>() == std::any::TypeId::of::<u8>() && std::any::type_name::<u8>() == "u8" {
        tick(1);
    }
}

// bounded
pub fn chosen_by_closures(a: u8, b: u8) {
    let order = |left: &u8, right: &u8| {
        tick(1);
        left.cmp(right)
    };
    tick(std::cmp::max_by(a, b, order).into());
    std::cmp::min_by_key(a, b, |_| tick(10));
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Digested(u8);

impl std::hash::Hash for Digested {
    fn hash<H: std::hash::Hasher>(&self, _: &mut H) {
        tick(1);
    }
}

// bounded
pub fn hashed_trees(a: u8, b: u8) {
    use std::collections::{BTreeMap, BTreeSet};
    let trees = (BTreeSet::from([Digested(a), Digested(b)]), BTreeMap::from([(Digested(a), Digested(b))]));
    std::hash::Hash::hash(&trees, &mut std::hash::DefaultHasher::new());
}
