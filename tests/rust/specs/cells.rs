//! Cells, counted pointers and atomics.

use std::cell::{Cell, Ref, RefCell, RefMut};
use std::rc::{Rc, Weak};
use std::sync::atomic::{AtomicBool, AtomicI64, AtomicU32, AtomicU64, AtomicUsize, Ordering::SeqCst};
use std::sync::atomic::{AtomicI32, AtomicIsize, AtomicU16, AtomicU8};
use std::sync::Arc;

fn tick(_: usize) {}

// There is a bound only if the specs imply each claim, and it holds only if the real library bears it out.
macro_rules! claim {
    ($($holds:expr),*) => { $(if !$holds { loop { tick(1) } })* };
}

// The specs must leave this open.
fn doubt(holds: bool) {
    if !holds {
        tick(1);
    }
}

struct Counted(usize);

impl Drop for Counted {
    fn drop(&mut self) {
        tick(1);
    }
}

impl Clone for Counted {
    fn clone(&self) -> Counted {
        tick(10);
        Counted(self.0)
    }
}

impl Default for Counted {
    fn default() -> Counted {
        tick(100);
        Counted(0)
    }
}

impl PartialEq for Counted {
    fn eq(&self, _: &Counted) -> bool {
        tick(1000);
        true
    }
}

// bound: 1
pub fn written(n: usize) {
    let cell = Cell::new(0);
    cell.set(n);
    doubt(cell.get() == 0);
}

// no bound
pub fn read(cell: &Cell<usize>) {
    tick(cell.get());
}

// bound: 1
pub fn written_through_alias(n: usize) {
    let first = Rc::new(RefCell::new(0));
    let second = first.clone();
    *second.borrow_mut() = n;
    doubt(*first.borrow() == 0);
}

// bound: 1
pub fn written_through_content(n: usize) {
    let mut number = 0;
    let cell = RefCell::new(&mut number);
    **cell.borrow_mut() = n;
    drop(cell);
    doubt(number == 0);
}

// bound: 0
pub fn borrowed(cell: &RefCell<(usize, usize)>) {
    let mut pair = cell.borrow_mut();
    pair.0 = 3;
    claim!(pair.0 == 3);
    drop(pair);
    let first = Ref::map(cell.borrow(), |pair| &pair.0);
    claim!(*first == *first);
    let _ = (cell.try_borrow().is_ok(), cell.try_borrow_mut().is_ok(), first.to_string());
}

// bounded
pub fn cell() {
    let cell = Cell::new(Counted(0));
    cell.set(Counted(1));
    cell.replace(Counted(2));
    cell.take();
    cell.swap(&Cell::default());
    cell.into_inner();
}

// bounded
pub fn checked_cell() {
    let cell = RefCell::from(Counted(0));
    cell.replace(Counted(2));
    cell.take();
    cell.swap(&RefCell::new(Counted(1)));
    let _ = cell.clone() == cell;
    cell.into_inner();
}

// bounded
pub fn counted(text: &str) {
    let mut first = Rc::new(Counted(0));
    let (second, weak) = (first.clone(), Rc::downgrade(&first));
    Rc::make_mut(&mut first).0 = second.0;
    let _ = (Rc::strong_count(&first), Rc::weak_count(&first), Rc::ptr_eq(&first, &second));
    let _ = (weak.upgrade(), weak.strong_count(), weak.ptr_eq(&weak.clone()), first == second);
    let _ = (Rc::try_unwrap(first), Rc::into_inner(second), Rc::<str>::from(text).to_string());
}

// bounded
pub fn atomically_counted(text: &str) {
    let mut first = Arc::new(Counted(0));
    let (second, weak) = (first.clone(), Arc::downgrade(&first));
    Arc::make_mut(&mut first).0 = second.0;
    let _ = (Arc::strong_count(&first), Arc::weak_count(&first), Arc::ptr_eq(&first, &second));
    let _ = (weak.upgrade(), weak.strong_count(), weak.ptr_eq(&weak.clone()), first == second);
    let _ = (Arc::try_unwrap(first), Arc::into_inner(second), Arc::<str>::from(text).to_string());
}

// bound: 1
pub fn last_owner() {
    let _ = (Rc::new(Counted(0)), Weak::<Counted>::new());
}

// bound: 1
pub fn atomics(n: usize) {
    let number = AtomicUsize::default();
    number.store(n, SeqCst);
    doubt(number.load(SeqCst) == 0);
}

// bound: 0
pub fn other_atomics() {
    let it = AtomicBool::new(true);
    let _ = (
        it.load(SeqCst),
        it.store(true, SeqCst),
        it.swap(true, SeqCst),
        it.compare_exchange(true, true, SeqCst, SeqCst),
    );
    let _ = (it.fetch_and(true, SeqCst), it.fetch_or(true, SeqCst));
    let it = AtomicUsize::new(1);
    let _ = (it.load(SeqCst), it.store(1, SeqCst), it.swap(1, SeqCst), it.compare_exchange(1, 1, SeqCst, SeqCst));
    let _ = (it.fetch_and(1, SeqCst), it.fetch_or(1, SeqCst), it.fetch_add(1, SeqCst), it.fetch_sub(1, SeqCst));
    let it = AtomicU32::new(1);
    let _ = (it.load(SeqCst), it.store(1, SeqCst), it.swap(1, SeqCst), it.compare_exchange(1, 1, SeqCst, SeqCst));
    let _ = (it.fetch_and(1, SeqCst), it.fetch_or(1, SeqCst), it.fetch_add(1, SeqCst), it.fetch_sub(1, SeqCst));
    let it = AtomicU64::new(1);
    let _ = (it.load(SeqCst), it.store(1, SeqCst), it.swap(1, SeqCst), it.compare_exchange(1, 1, SeqCst, SeqCst));
    let _ = (it.fetch_and(1, SeqCst), it.fetch_or(1, SeqCst), it.fetch_add(1, SeqCst), it.fetch_sub(1, SeqCst));
    let it = AtomicI64::new(1);
    let _ = (it.load(SeqCst), it.store(1, SeqCst), it.swap(1, SeqCst), it.compare_exchange(1, 1, SeqCst, SeqCst));
    let _ = (it.fetch_and(1, SeqCst), it.fetch_or(1, SeqCst), it.fetch_add(1, SeqCst), it.fetch_sub(1, SeqCst));
}

// bound: 4
pub fn written_directly(n: usize) {
    let (mut cell, mut checked, mut first, mut second) = (Cell::new(0), RefCell::new(0), Rc::new(0), Arc::new(0));
    (*cell.get_mut(), *checked.get_mut()) = (n, n);
    (*Rc::get_mut(&mut first).unwrap(), *Arc::get_mut(&mut second).unwrap()) = (n, n);
    doubt(cell.get() == 0);
    doubt(*checked.borrow() == 0);
    doubt(*first == 0);
    doubt(*second == 0);
}

// bound: 1
pub fn written_through_stored(n: usize) {
    let mut number = 0;
    let cell = RefCell::new(None);
    *cell.borrow_mut() = Some(&mut number);
    *cell.into_inner().unwrap() = n;
    doubt(number == 0);
}

// bound: 4
pub fn converted() {
    let _ = (Cell::<Counted>::from(Counted(0)), RefCell::<Counted>::from(Counted(0)));
    let _ = (Rc::<Counted>::from(Counted(0)), Arc::<Counted>::from(Counted(0)));
}

// bound: 2
pub fn shared_texts(text: &str, string: String) {
    doubt(Rc::<str>::from(text).is_empty());
    doubt(Arc::<str>::from(string).is_empty());
}

// bounded
pub fn copied_on_write() {
    let mut first = Rc::new(Counted(0));
    let second = first.clone();
    Rc::make_mut(&mut first).0 = 1;
    doubt(first.0 == second.0);
}

// bounded
pub fn copied_on_write_atomically() {
    let mut first = Arc::new(Counted(0));
    let second = first.clone();
    Arc::make_mut(&mut first).0 = 1;
    doubt(first.0 == second.0);
}

// bound: 4
pub fn default_atomics() {
    doubt(AtomicBool::default().load(SeqCst));
    doubt(AtomicU32::default().load(SeqCst) > 0);
    doubt(AtomicU64::default().load(SeqCst) > 0);
    doubt(AtomicI64::default().load(SeqCst) > 0);
}

// bound: 0
pub fn more_atomics() {
    macro_rules! each {
        ($($name:ident)*) => {$(
            let it = $name::new($name::default().load(SeqCst));
            let _ = (it.fetch_max(1, SeqCst), it.compare_exchange_weak(1, 1, SeqCst, SeqCst));
        )*};
    }
    each!(AtomicU8 AtomicU16 AtomicI32 AtomicIsize);
    std::hint::spin_loop();
}

// bound: 1
pub fn written_through_a_part(n: usize) {
    let cell = RefCell::new((0, 0));
    *RefMut::map(cell.borrow_mut(), |pair| &mut pair.0) = n;
    doubt(cell.borrow().0 == 0);
}

// bound: 1
pub fn written_through_a_part_left_out(n: usize) {
    let mut number = 0;
    let (cell, lent) = (RefCell::new((0, None)), &mut number);
    RefMut::map(cell.borrow_mut(), |pair| {
        pair.1 = Some(lent);
        &mut pair.0
    });
    *cell.into_inner().1.unwrap() = n;
    doubt(number == 0);
}

// bound: 2
pub fn shared_slices(numbers: Vec<u8>) {
    doubt(Rc::<[u8]>::from(numbers.clone()).is_empty());
    doubt(Arc::<[u8]>::from(numbers).is_empty());
}

// bound: 1
pub fn replaced_by_a_closure(n: usize) {
    let cell = RefCell::new(0);
    cell.replace_with(|_| n);
    doubt(*cell.borrow() == 0);
}
