//! Remembers the results of pure stages by a hash of their input.

use std::sync::Mutex;

use rustc_hash::FxHashMap;

use crate::record::{Digest, Record};

#[derive(Default)]
pub struct Memo {
    /// This revision's results, since a `reduce` may see one input twice.
    recent: Mutex<FxHashMap<Digest, Record>>,
}

/// A stage's result, and whether it may outlive this run. What a timeout or a panic cut short may not.
pub struct Computed {
    pub record: Record,
    pub is_final: bool,
}

impl Memo {
    pub fn get_or_compute(&self, key: Digest, compute: impl FnOnce() -> Computed) -> Record {
        let recent = || self.recent.lock().expect("nothing panics while holding the memo");
        let known = recent().get(&key).cloned();
        known.unwrap_or_else(|| {
            let record = compute().record;
            recent().insert(key, record.clone());
            record
        })
    }

    pub fn end_revision(&self) {
        *self.recent.lock().expect("nothing panics while holding the memo") = FxHashMap::default();
    }
}
