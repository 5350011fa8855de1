//! Counts ticks up to the first panic, and cuts short a run that ticks or allocates too much.
//!
//! A bound holds at every moment of a run, so it must also hold for one that was cut short.

use std::alloc::{GlobalAlloc, Layout, System};
use std::panic::{self, AssertUnwindSafe};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};

const MOST_TICKS: usize = 50_000;
/// A collection that doubles each round would fill the memory long before the ticks ran out.
const MOST_BYTES_OF_A_RUN: usize = 4 << 20;
/// An allocator may not unwind, so this limit ends the process.
const MOST_BYTES_OF_THE_PROCESS: usize = 256 << 20;

static IS_COUNTING: AtomicBool = AtomicBool::new(false);
static TICKS: AtomicUsize = AtomicUsize::new(0);
static BYTES: AtomicUsize = AtomicUsize::new(0);
static BYTES_BEFORE_THE_RUN: AtomicUsize = AtomicUsize::new(0);

pub fn tick(amount: usize) {
    if !IS_COUNTING.load(Relaxed) {
        return;
    }
    let ticks = TICKS.load(Relaxed).saturating_add(amount);
    TICKS.store(ticks, Relaxed);
    if ticks > MOST_TICKS || BYTES.load(Relaxed) - BYTES_BEFORE_THE_RUN.load(Relaxed) > MOST_BYTES_OF_A_RUN {
        IS_COUNTING.store(false, Relaxed);
        panic::resume_unwind(Box::new(()));
    }
}

/// The ticks of a call. Dropping its result is the caller's cost, and is left out.
pub fn count<R>(function: impl FnOnce() -> R) -> usize {
    TICKS.store(0, Relaxed);
    BYTES_BEFORE_THE_RUN.store(BYTES.load(Relaxed), Relaxed);
    IS_COUNTING.store(true, Relaxed);
    let result = panic::catch_unwind(AssertUnwindSafe(function));
    IS_COUNTING.store(false, Relaxed);
    std::mem::forget(result);
    TICKS.load(Relaxed)
}

/// The hook runs before the stack unwinds, so what is dropped on the way is not counted.
pub fn stop_at_panics() {
    panic::set_hook(Box::new(|panic| {
        if !IS_COUNTING.swap(false, Relaxed) {
            eprintln!("{panic}");
        }
    }));
}

struct Metered;

#[global_allocator]
static ALLOCATOR: Metered = Metered;

// SAFETY: a request is either refused or passed unchanged to the system's allocator.
unsafe impl GlobalAlloc for Metered {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        if IS_COUNTING.load(Relaxed)
            && BYTES.fetch_add(layout.size(), Relaxed) + layout.size() > MOST_BYTES_OF_THE_PROCESS
        {
            IS_COUNTING.store(false, Relaxed);
            return std::ptr::null_mut();
        }
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        unsafe { System.dealloc(pointer, layout) }
    }
}
