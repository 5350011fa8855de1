//! Limits the search by counted work, so that every machine gives the same answer.

use std::cell::Cell;
use std::time::Instant;

/// A unit is about one operation on an exact number.
pub struct Budget {
    left: Cell<i64>,
    until_clock: Cell<i64>,
    deadline: Option<Instant>,
    timed_out: Cell<bool>,
}

/// Units between two looks at the clock.
const CLOCK_INTERVAL: i64 = 50_000;

impl Budget {
    pub fn new(units: i64, deadline: Option<Instant>) -> Budget {
        let budget = Budget { left: units.into(), until_clock: 0.into(), deadline, timed_out: false.into() };
        budget.spend(0);
        budget
    }

    /// `None` once the work or the time has run out.
    pub fn spend(&self, units: usize) -> Option<()> {
        self.left.set(self.left.get() - units as i64);
        self.until_clock.set(self.until_clock.get() - units as i64);
        if self.until_clock.get() <= 0 {
            self.until_clock.set(CLOCK_INTERVAL);
            self.timed_out.set(self.deadline.is_some_and(|deadline| Instant::now() >= deadline));
        }
        (!self.is_spent()).then_some(())
    }

    pub fn is_spent(&self) -> bool {
        self.left.get() <= 0 || self.timed_out.get()
    }

    pub fn timed_out(&self) -> bool {
        self.timed_out.get()
    }

    /// Holds back all but this many units. What it gives goes to [`Budget::release`].
    pub fn restrict(&self, units: i64) -> i64 {
        let held = (self.left.get() - units).max(0);
        self.left.set(self.left.get() - held);
        held
    }

    /// Holds back this many units, or all that are left.
    pub fn withhold(&self, units: i64) -> i64 {
        self.restrict((self.left.get() - units).max(0))
    }

    pub fn release(&self, held: i64) {
        self.left.set(self.left.get() + held);
    }

    /// Runs a job on at most this many units.
    pub fn within<T>(&self, units: i64, job: impl FnOnce() -> T) -> T {
        let held = self.restrict(units);
        let outcome = job();
        self.release(held);
        outcome
    }
}
