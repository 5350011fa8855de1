//! Slices and arrays.

use std::borrow::{Borrow, BorrowMut};

fn tick(_: usize) {}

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

// bound: maxval(v)
pub fn indexed(v: &Vec<usize>, at: usize) {
    tick(v[at]);
}

// bounded
pub fn written(mut v: Vec<usize>, x: usize) {
    v[0] = x;
    *v.get_mut(1).unwrap() += 1;
    *v.first_mut().unwrap() += 1;
    *v.last_mut().unwrap() += 1;
    tick(v[0]);
}

// bounded
pub fn marked(mut seen: Vec<bool>, order: &[usize]) {
    for &at in order {
        if !seen[at] {
            seen[at] = true;
            tick(1);
        }
    }
}

// bound: 0
pub fn present(v: &[u32], at: usize) {
    if v.get(at).is_some() != (at < v.len()) {
        tick(1);
    }
    if v.first().is_some() == v.is_empty() {
        tick(1);
    }
    if v.last().is_some() == v.is_empty() {
        tick(1);
    }
}

// bound: 0
pub fn sliced(v: &mut [u32], at: usize) {
    let n = v.len();
    same(v[..at].len(), at);
    same(v[at..].len() + at, n);
    same((&mut v[1..at]).len() + 1, at);
    same(v[..=at].len(), at + 1);
}

// bound: 1
pub fn sliced_beyond(v: &mut [u32], at: usize) {
    match v.get(..at) {
        Some(part) => same(part.len(), at),
        None => tick(1),
    }
    if let Some(part) = v.get_mut(..at) {
        same(part.len(), at);
    }
}

// bounded
pub fn written_through_part(mut v: Vec<usize>, x: usize) {
    v[1..][0] = x;
    tick(v[1]);
}

// bound: 0
pub fn ends(v: &mut [u32]) {
    let n = v.len();
    same(v.split_first().unwrap().1.len() + 1, n);
    same(v.split_last().unwrap().1.len() + 1, n);
    same(v.split_first_mut().unwrap().1.len() + 1, n);
    same(v.split_last_mut().unwrap().1.len() + 1, n);
}

// bound: 0
pub fn halves(v: &mut [u32], at: usize) {
    let n = v.len();
    if v.split_at_checked(at).is_some() != (at <= n) {
        tick(1);
    }
    let (left, right) = v.split_at(at);
    same(left.len(), at);
    same(right.len() + at, n);
    let (left, right) = v.split_at_mut(at);
    same(left.len(), at);
    same(right.len() + at, n);
}

// bound: sumlen(v)
pub fn rows_of_halves(v: &[Vec<u8>]) {
    let (left, right) = v.split_at(v.len() / 2);
    for row in left {
        tick(row.len());
    }
    for row in right {
        tick(row.len());
    }
}

// bounded
pub fn written_through_halves(v: &mut [Vec<u8>]) {
    let (left, right) = v.split_at_mut(1);
    left[0].push(1);
    right[0].push(1);
    for row in v.iter() {
        tick(row.len());
    }
}

// bound: 0
pub fn fixed_ends(v: &[u32]) {
    if v.first_chunk::<2>().is_some() != (v.len() >= 2) || v.last_chunk::<2>().is_some() != (v.len() >= 2) {
        tick(1);
    }
    same(v.split_first_chunk::<2>().unwrap().1.len() + 2, v.len());
}

// bound: 1
pub fn swapped(v: &mut [usize]) {
    let first = v[0];
    v.swap(0, 1);
    same(v[0], first);
}

// bound: 1
pub fn reversed(v: &mut Vec<usize>) {
    let first = v[0];
    v.reverse();
    same(v[0], first);
}

// bound: 2
pub fn rotated(v: &mut [usize]) {
    let first = v[0];
    v.rotate_left(1);
    same(v[0], first);
    let first = v[0];
    v.rotate_right(1);
    same(v[0], first);
}

// bounded
pub fn filled(v: &mut Vec<usize>, x: usize) {
    v.fill(x);
    tick(v[0]);
}

// bounded
pub fn filled_clones(v: &mut [Copied]) {
    v.fill(Copied(0));
}

// bounded
pub fn filled_drops(v: &mut [Dropped]) {
    v.fill(Dropped(0));
}

// bound: 2 * len(v)
pub fn filled_calls(v: &mut [Dropped]) {
    v.fill_with(|| {
        tick(1);
        Dropped(0)
    });
}

// bounded
pub fn copied(w: &[usize]) {
    let mut v = vec![0; w.len() + 1];
    v[1..].copy_from_slice(w);
    v.copy_within(1.., 0);
    tick(v[0]);
}

// bounded
pub fn exchanged(v: &mut [usize], w: &mut [usize]) {
    v[..1].swap_with_slice(&mut w[..1]);
    tick(v[0] + w[0]);
}

// bounded
pub fn cloned(v: &mut [Copied], w: &[Copied]) {
    v.clone_from_slice(&w[..v.len()]);
}

// bounded
pub fn cloned_drops(v: &mut [Dropped], w: &[Dropped]) {
    v.clone_from_slice(&w[..v.len()]);
}

// bounded
pub fn stripped(v: &[bool], end: &[bool]) {
    if v.starts_with(end) || v.ends_with(end) || v.contains(&true) {
        tick(1);
    }
    if let Some(rest) = v.strip_prefix(end) {
        same(rest.len() + end.len(), v.len());
    }
    if let Some(rest) = v.strip_suffix(&[true]) {
        tick(rest.len());
    }
}

// bound: 0
pub fn repeated(v: &[u8], n: usize) {
    same(v.repeat(3).len(), 3 * v.len());
    same([1].repeat(n).len(), n);
    same(std::slice::from_ref(&n).len(), 1);
}

// bound: sumlen(v)
pub fn concatenated(v: &[Vec<u8>]) {
    tick(v.concat().len());
}

// bound: sumlen(v)
pub fn concatenated_text(v: &[&str]) {
    tick(v.concat().len());
}

// bounded
pub fn joined_text(v: &[String]) {
    tick(v.join(", ").len());
}

// bounded
pub fn joined_by_slice(v: &[&[u8]], gap: &[u8]) {
    tick(v.join(gap).len());
}

// bounded
pub fn joined_clones(v: &[Vec<Copied>]) {
    let _ = v.join(&Copied(0));
}

// bound: 0
pub fn borrowed(mut a: [u8; 3], mut v: Vec<u8>) {
    same(a.as_slice().len() + a.as_mut_slice().len(), 6);
    let n = v.len();
    same(AsRef::<[u8]>::as_ref(&v).len(), n);
    same(AsMut::<[u8]>::as_mut(&mut v).len(), n);
    same(Borrow::<[u8]>::borrow(&v).len(), n);
    same(BorrowMut::<[u8]>::borrow_mut(&mut v).len(), n);
    same(<&[u8]>::default().len(), 0);
    same(<[u8; 4]>::default().len(), 4);
}

// bounded
pub fn mapped(a: [usize; 3]) {
    tick(
        a.map(|x| {
            tick(1);
            x + 1
        })[0],
    );
}

// bounded
pub fn generated() {
    let a: [usize; 4] = std::array::from_fn(|at| {
        tick(1);
        at
    });
    tick(a[3]);
}

// bound: 0
pub fn fixed(mut v: Vec<u8>) {
    let is_pair = v.len() == 2;
    if <[u8; 2]>::try_from(&v[..]).is_ok() != is_pair {
        tick(1);
    }
    if <&[u8; 2]>::try_from(&v[..]).is_ok() != is_pair {
        tick(1);
    }
    if <&mut [u8; 2]>::try_from(&mut v[..]).is_ok() != is_pair {
        tick(1);
    }
    if <[u8; 2]>::try_from(v).is_ok() != is_pair {
        tick(1);
    }
}

// bounded
pub fn ascii(bytes: &mut [u8]) {
    let _ = (bytes.is_ascii(), bytes.eq_ignore_ascii_case(b"a"));
    bytes.make_ascii_uppercase();
    tick(bytes.to_ascii_lowercase().len() + bytes.trim_ascii().len());
}

// no bound
pub fn ascii_may_grow(byte: u8) {
    tick([byte].to_ascii_lowercase()[0].into());
}

// bounded
pub fn checked_parts(numbers: &mut [u8], at: usize) {
    tick(numbers.split_at_mut_checked(at).map_or(0, |(_, rest)| rest.len()));
    tick(numbers.split_last_chunk::<2>().map_or(0, |(rest, chunk)| rest.len() + chunk.each_ref().len()));
}

// bounded
pub fn written_through_a_chunk(n: usize) {
    let mut numbers = [0, 0];
    numbers.first_chunk_mut::<1>().unwrap()[0] = n;
    tick(usize::from(numbers[0] > 0));
}

// bounded
pub fn sorted_by_the_user(numbers: &[u8]) {
    numbers.is_sorted_by(|_, _| {
        tick(1);
        true
    });
    numbers.is_sorted_by_key(|_| tick(1));
}
