//! Counts steps, and keeps the highest count of each function at each of its sizes.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;

/// Some published functions never end on some inputs. Their calls are recorded with what they have counted by then.
const MOST_STEPS: u64 = 300_000;

/// A claim's position, and the sizes at entry.
type Key = (usize, Vec<i128>);

#[derive(Default)]
struct Record {
    calls: u64,
    highest_count: u64,
}

thread_local! {
    static STEPS: Cell<u64> = const { Cell::new(0) };
    static DEPTH: Cell<usize> = const { Cell::new(0) };
    static RECORDS: RefCell<BTreeMap<Key, Record>> = const { RefCell::new(BTreeMap::new()) };
}

pub fn start_run() {
    STEPS.set(0);
}

/// One call, or one round of a loop. A bound ends at the first panic, so unwinding counts nothing.
pub fn step() {
    if !std::thread::panicking() {
        STEPS.set(STEPS.get() + 1);
        assert!(STEPS.get() < MOST_STEPS);
    }
}

/// It lives from a function's entry to its return.
pub struct Call {
    key: Option<Key>,
    steps_before: u64,
}

impl Call {
    pub fn unwatched() -> Call {
        Call::new(None)
    }

    /// It is not recorded if a size is unknown.
    pub fn watched(claim: usize, sizes: &[Option<i128>]) -> Call {
        Call::new(sizes.iter().copied().collect::<Option<_>>().map(|sizes| (claim, sizes)))
    }

    pub fn watched_if_outermost(claim: usize, sizes: &[Option<i128>]) -> Call {
        if DEPTH.get() == 0 { Call::watched(claim, sizes) } else { Call::unwatched() }
    }

    fn new(key: Option<Key>) -> Call {
        DEPTH.set(DEPTH.get() + 1);
        Call { key, steps_before: STEPS.get() }
    }
}

impl Drop for Call {
    fn drop(&mut self) {
        DEPTH.set(DEPTH.get() - 1);
        let Some(key) = self.key.take() else { return };
        RECORDS.with_borrow_mut(|records| {
            let record = records.entry(key).or_default();
            record.calls += 1;
            record.highest_count = record.highest_count.max(STEPS.get() - self.steps_before);
        });
    }
}

/// A line for each: the claim, the number of calls, the highest count, and the sizes.
pub fn print_records() {
    for ((claim, sizes), Record { calls, highest_count }) in RECORDS.take() {
        let sizes: String = sizes.iter().map(|size| format!(" {size}")).collect();
        println!("{claim} {calls} {highest_count}{sizes}");
    }
}
