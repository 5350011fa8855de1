//! What a computation has looked at, beyond the declarations. While those stay as they are, so does its result.

use std::cell::RefCell;

use serde::{Deserialize, Serialize};

use crate::base::name::Name;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Touch {
    /// A function or constant of a listed crate, with its closures: the crate's number, and its own in the listing.
    Body(usize, usize),
    /// Which functions and constants of the listed crates have this name, and where they stand.
    Name(Name),
    /// A dependency, by the number of a crate and the name that it has there.
    Crate(usize, Name),
}

#[derive(Default)]
pub struct Trail(RefCell<Vec<Touch>>);

impl Trail {
    pub fn look_for(&self, name: &Name) {
        self.add(&[Touch::Name(name.clone())]);
    }

    pub fn add(&self, touches: &[Touch]) {
        self.0.borrow_mut().extend_from_slice(touches);
    }

    /// What a job touches, each once.
    pub fn within<T>(&self, job: impl FnOnce() -> T) -> (T, Vec<Touch>) {
        let (outcome, touches) = self.apart(job);
        self.add(&touches);
        (outcome, touches)
    }

    /// The same, but it does not count for whatever runs the job.
    pub fn apart<T>(&self, job: impl FnOnce() -> T) -> (T, Vec<Touch>) {
        let start = self.0.borrow().len();
        let outcome = job();
        let mut touches = self.0.borrow_mut().split_off(start);
        touches.sort_unstable();
        touches.dedup();
        (outcome, touches)
    }
}
