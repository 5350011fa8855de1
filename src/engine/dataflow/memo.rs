//! Remembers the results of pure stages by a hash of their input.

use std::path::Path;
use std::sync::Mutex;

use rustc_hash::FxHashMap;

use crate::base::record::{Digest, Record};
use crate::engine::cache::Cache;

#[derive(Default)]
pub struct Memo {
    /// This revision's results, since a `reduce` may see one input twice.
    recent: Mutex<FxHashMap<Digest, Record>>,
    cache: Option<Cache>,
}

/// A stage's result, and whether it may outlive this run. What a timeout or a panic cut short may not.
pub struct Computed {
    pub record: Record,
    pub is_final: bool,
}

impl Memo {
    /// With a folder, results also persist between runs.
    pub fn open(cache_dir: Option<&Path>) -> Memo {
        Memo { cache: cache_dir.map(Cache::open), ..Memo::default() }
    }

    pub fn get_or_compute(&self, key: Digest, compute: impl FnOnce() -> Computed) -> Record {
        let recent = || self.recent.lock().expect("nothing panics while holding the memo");
        let known = recent().get(&key).cloned();
        known.or_else(|| self.cache.as_ref()?.get(key)).unwrap_or_else(|| {
            let Computed { record, is_final } = compute();
            if let Some(cache) = self.cache.as_ref().filter(|_| is_final) {
                cache.put(key, record.clone());
            }
            recent().insert(key, record.clone());
            record
        })
    }

    /// The cache is written here and not on drop, since the binary never drops its workspace.
    pub fn end_revision(&self) {
        *self.recent.lock().expect("nothing panics while holding the memo") = FxHashMap::default();
        self.cache.iter().for_each(Cache::save);
    }

    /// Why the cache could not be written, if that has happened.
    pub fn trouble(&self) -> Option<String> {
        self.cache.as_ref()?.trouble()
    }
}
