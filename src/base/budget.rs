//! Limits a search by counted work, so that every machine gives the same answer, and notes each cap that it reaches.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

/// The most of something that a search allows itself, and what that is, such as "blocks in one template".
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Cap(pub usize, pub &'static str);

/// A unit is about one operation on an exact number.
#[derive(Default)]
pub struct Budget {
    left: Cell<i64>,
    until_clock: Cell<i64>,
    deadline: Option<Instant>,
    is_cancelled: Option<Arc<AtomicBool>>,
    timed_out: Cell<bool>,
    /// The work, and how often each cap was reached, since [`Budget::take_usage`].
    spent: Cell<usize>,
    reached: RefCell<BTreeMap<Cap, usize>>,
}

/// While it lives, the budget holds back all but the units of its cap.
#[must_use]
pub struct Scope<'a> {
    budget: &'a Budget,
    cap: Cap,
    held: i64,
    /// False if a scope around this one allows less.
    binds: bool,
}

/// Units between two looks at the clock.
const CLOCK_INTERVAL: i64 = 50_000;

impl Budget {
    /// A cancellation acts as a deadline that has passed.
    pub fn new(units: usize, deadline: Option<Instant>, is_cancelled: Option<Arc<AtomicBool>>) -> Budget {
        let budget = Budget { left: (units as i64).into(), deadline, is_cancelled, ..Budget::default() };
        budget.spend(0);
        budget
    }

    /// `None` once the work or the time has run out.
    pub fn spend(&self, units: usize) -> Option<()> {
        self.left.set(self.left.get() - units as i64);
        self.spent.set(self.spent.get() + units);
        self.until_clock.set(self.until_clock.get() - units as i64);
        if self.until_clock.get() <= 0 {
            self.until_clock.set(CLOCK_INTERVAL);
            let is_late = self.deadline.is_some_and(|deadline| Instant::now() >= deadline);
            self.timed_out.set(is_late || self.is_cancelled.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed)));
        }
        (!self.is_spent()).then_some(())
    }

    pub fn left(&self) -> usize {
        self.left.get().max(0) as usize
    }

    pub fn is_spent(&self) -> bool {
        self.left.get() <= 0 || self.timed_out.get()
    }

    pub fn timed_out(&self) -> bool {
        self.timed_out.get()
    }

    pub fn scope(&self, work: Cap) -> Scope<'_> {
        let held = (self.left.get() - work.0 as i64).max(0);
        let binds = self.left.replace(self.left.get() - held) >= work.0 as i64;
        Scope { budget: self, cap: work, held, binds }
    }

    pub fn within<T>(&self, work: Cap, job: impl FnOnce() -> T) -> T {
        let _scope = self.scope(work);
        job()
    }

    pub fn note(&self, reached: Cap) {
        *self.reached.borrow_mut().entry(reached).or_default() += 1;
    }

    /// Whether a count is within its cap.
    pub fn allows(&self, cap: Cap, count: usize) -> bool {
        if count > cap.0 {
            self.note(cap);
        }
        count <= cap.0
    }

    /// As many of the first items as the cap allows.
    pub fn first<T>(&self, cap: Cap, items: impl IntoIterator<Item = T>) -> impl Iterator<Item = T> {
        (1..).zip(items).map_while(move |(count, item)| self.allows(cap, count).then_some(item))
    }

    pub fn take_usage(&self) -> (usize, BTreeMap<Cap, usize>) {
        (self.spent.take(), self.reached.take())
    }
}

impl Drop for Scope<'_> {
    fn drop(&mut self) {
        if self.budget.left.get() <= 0 && self.binds {
            self.budget.note(self.cap);
        }
        self.budget.left.set(self.budget.left.get() + self.held);
    }
}
