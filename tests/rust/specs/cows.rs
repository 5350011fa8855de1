//! `Cow` of slices, and pieces that are `Cow`s.

use std::borrow::Cow;
use std::hash::{BuildHasher, Hash, Hasher, RandomState};

fn tick(_: usize) {}

// There is a bound only if the specs imply each claim, and it holds only if the real library bears it out.
macro_rules! claim {
    ($($holds:expr),*) => { $(if !$holds { loop { tick(1) } })* };
}

struct Counted;

impl Clone for Counted {
    fn clone(&self) -> Counted {
        tick(1);
        Counted
    }
}

impl PartialEq for Counted {
    fn eq(&self, _: &Counted) -> bool {
        tick(1);
        true
    }
}

impl Hash for Counted {
    fn hash<H: Hasher>(&self, _: &mut H) {
        tick(1);
    }
}

// bound: 0
pub fn converted(bytes: Vec<u8>) {
    claim!(Cow::<[u8]>::from(&bytes[..]).len() == bytes.len(), Cow::<[u8]>::from(&bytes).len() == bytes.len());
    claim!(Vec::from(Cow::<[u8]>::from(&[1, 2])).len() == 2, Cow::<[u8]>::default().is_empty());
    format!("{:?}", Cow::<[u8]>::from(bytes));
}

// bounded
pub fn compared() {
    let (items, vector) = ([Counted, Counted], vec![Counted, Counted]);
    let cow = Cow::<[Counted]>::from(&items);
    let _ = (cow == cow, cow == &items[..], cow == vector);
}

// bounded
pub fn hashed() {
    let state = RandomState::new();
    state.clone().hash_one(Cow::<[Counted]>::from(&[Counted, Counted]));
    Counted.hash(&mut RandomState::default().build_hasher());
}

// bounded
pub fn joined_bytes(first: &[u8], second: Vec<u8>) {
    let pieces = [Cow::Borrowed(first), Cow::Owned(second)];
    tick(pieces.concat().len() + pieces.join(&0).len() + pieces.join(first).len());
}

// bounded
pub fn joined_texts(first: &str, second: String) {
    let pieces = [Cow::Borrowed(first), Cow::Owned(second)];
    tick(pieces.concat().len() + pieces.join(first).len());
}

// bounded
pub fn joined_by_cloning() {
    [Cow::<[Counted]>::from(&[Counted, Counted]), Cow::from(vec![Counted])].join(&Counted);
}
