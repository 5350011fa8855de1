//! Code whose types or library calls look like others that cost less.

use std::cell::RefCell;
use std::rc::Rc;

fn tick(_: usize) {}

// bounded
pub fn backward_range_from_the_end(n: usize) {
    let mut range = n..0;
    range.nth_back(0);
    tick(range.end);
}

// bounded
pub fn backward_range_from_the_start(n: usize) {
    let mut range = 5usize..0;
    range.nth(0);
    if range.start == 0 {
        tick(n);
    }
}

struct Copied;

impl Clone for Copied {
    fn clone(&self) -> Self {
        tick(1);
        Copied
    }
}

// no bound
pub fn copy_of_skipped() {
    let _ = vec![Copied, Copied, Copied].into_iter().skip(3).clone();
}

// no bound
pub fn copy_of_stepped() {
    let _ = vec![Copied, Copied, Copied].into_iter().step_by(10).clone();
}

struct Ring<'a>(Option<Rc<RefCell<Ring<'a>>>>, std::vec::Drain<'a, u8>);

// no bound
pub fn drain_in_a_cycle(n: usize) {
    let mut bytes = vec![1, 2, 3];
    {
        let ring = Rc::new(RefCell::new(Ring(None, bytes.drain(..1))));
        ring.borrow_mut().0 = Some(ring.clone());
    }
    if bytes.is_empty() {
        tick(n);
    }
}

struct Wrapped<T>(T);

impl From<Wrapped<std::vec::IntoIter<u8>>> for Wrapped<std::iter::Once<u8>> {
    fn from(_: Wrapped<std::vec::IntoIter<u8>>) -> Self {
        tick(1);
        Wrapped(std::iter::once(0))
    }
}

// no bound
pub fn conversion_between_iterators() {
    let _: Wrapped<std::iter::Once<u8>> = Wrapped(vec![1u8].into_iter()).into();
}

struct Label(usize);

impl AsRef<str> for Label {
    fn as_ref(&self) -> &str {
        tick(self.0);
        ""
    }
}

fn read_each(labels: impl IntoIterator<Item = impl AsRef<str>>, _other: impl AsRef<str>) {
    for label in labels {
        label.as_ref();
    }
}

// no bound
pub fn one_spelling_for_two_types(n: usize) {
    read_each([Label(n)], "");
}

// A blanket impl gives every iterator a second `Item`.
trait Stream {
    type Item;
}

impl<T: Clone + ExactSizeIterator> Stream for T {
    type Item = String;
}

// growth: O(len(values))
pub fn chain_beside_another_item(values: &[u8]) {
    let _: usize = values.iter().filter(|it| **it > 1).map(|_| tick(1)).map(|()| 0).sum();
}
