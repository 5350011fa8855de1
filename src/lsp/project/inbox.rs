//! The orders that wait for an analyst. One that comes during long work cancels that work.

use std::collections::BTreeMap;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use crate::engine::workspace::Handle;
use crate::front::rust::TranslatedFile;
use crate::gate::Baseline;
use crate::watch::Edit;

pub enum Order {
    Edit(Vec<Edit>),
    Replace(BTreeMap<String, TranslatedFile>),
    Compare(Option<Box<Baseline>>),
    Stop,
}

#[derive(Default)]
struct State {
    orders: Vec<Order>,
    is_interruptible: bool,
}

/// The workspace is cancelled and resumed under the lock, so it is cancelled only while an order waits.
pub struct Inbox {
    pub handle: Handle,
    state: Mutex<State>,
    arrival: Condvar,
}

impl Inbox {
    pub fn new(handle: Handle) -> Inbox {
        Inbox { handle, state: Mutex::default(), arrival: Condvar::new() }
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn post(&self, order: Order) {
        let mut state = self.lock();
        state.orders.push(order);
        if state.is_interruptible {
            self.handle.cancel();
        }
        self.arrival.notify_one();
    }

    /// Waits for at least one order. No other cancels the work on it before [`Inbox::allow_interruption`].
    pub fn take(&self) -> Vec<Order> {
        let waited = self.arrival.wait_while(self.lock(), |state| state.orders.is_empty());
        let mut state = waited.unwrap_or_else(PoisonError::into_inner);
        self.handle.resume();
        std::mem::take(&mut *state).orders
    }

    pub fn allow_interruption(&self) {
        let mut state = self.lock();
        state.is_interruptible = true;
        if !state.orders.is_empty() {
            self.handle.cancel();
        }
    }
}
