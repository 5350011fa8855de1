//! Keeps the results of pure stages between runs, in a few immutable packs.
//!
//! No fault here may change an answer. An entry is used only if its seal proves that this analyser wrote these
//! bytes under this key, and whatever cannot be read or written is a miss.

mod folder;
mod pack;
#[cfg(test)]
mod tests;

use std::io;
use std::path::Path;
use std::sync::{Mutex, OnceLock, RwLock};
use std::time::{Duration, SystemTime};

use folder::Folder;
pub use folder::NAME as FOLDER_NAME;
use pack::{Entry, Pack};

use crate::base::record::{Digest, Record};

/// Whole days since 1970.
type Day = u32;

const DAY: Duration = Duration::from_secs(24 * 60 * 60);
/// An entry of this age is written again when it is used, which keeps it from expiring.
const RENEWED_AFTER: Day = 7;
const EXPIRES_AFTER: Day = 30;
/// With more packs than this, the small ones are merged.
const MOST_PACKS: usize = 16;
/// Past this size the oldest packs go, of those that this run has no use for.
const MOST_BYTES: u64 = 1 << 30;

const UNPOISONED: &str = "nothing panics while holding the cache";

/// A hash of the sources, the compiler and the target of this build.
pub const IDENTITY: &str = include_str!(concat!(env!("OUT_DIR"), "/identity"));

pub struct Cache {
    folder: Folder,
    identity: Digest,
    /// The largest first, since most hits are there.
    packs: RwLock<Vec<Pack>>,
    unsaved: Mutex<Vec<Entry>>,
    /// The day on which the folder was last swept.
    swept: Mutex<Option<Day>>,
    trouble: OnceLock<String>,
    now: fn() -> SystemTime,
    most_bytes: u64,
}

impl Cache {
    /// Reads only the packs' indexes, and creates nothing.
    pub fn open(path: &Path) -> Cache {
        Cache::open_as(path, IDENTITY)
    }

    fn open_as(path: &Path, analyser: &str) -> Cache {
        let identity = Digest::of(&analyser);
        let folder = Folder::at(path, identity);
        let mut packs: Vec<Pack> = folder.own_packs().filter_map(|path| Pack::open(path, identity).ok()).collect();
        packs.sort_by_key(|pack| std::cmp::Reverse(pack.bytes));
        Cache {
            folder,
            identity,
            packs: RwLock::new(packs),
            unsaved: Mutex::default(),
            swept: Mutex::default(),
            trouble: OnceLock::new(),
            now: SystemTime::now,
            most_bytes: MOST_BYTES,
        }
    }

    fn today(&self) -> Day {
        let seconds = (self.now)().duration_since(SystemTime::UNIX_EPOCH).unwrap_or_default().as_secs();
        (seconds / DAY.as_secs()) as Day
    }

    pub fn get(&self, key: Digest) -> Option<Record> {
        let packs = self.packs.read().expect(UNPOISONED);
        let mut copies: Vec<_> = packs.iter().filter_map(|pack| Some((pack, pack.find(key)?))).collect();
        copies.sort_by_key(|(_, slot)| std::cmp::Reverse(slot.day));
        let entry = copies.into_iter().find_map(|(pack, slot)| pack.take(slot))?;
        if self.today().abs_diff(entry.day) >= RENEWED_AFTER {
            self.put(key, entry.record.clone());
        }
        Some(entry.record)
    }

    /// The entry is held in memory until [`Cache::save`].
    pub fn put(&self, key: Digest, record: Record) {
        self.unsaved.lock().expect(UNPOISONED).push(Entry { key, record, day: self.today() });
    }

    /// Writes what is new as one pack, and evicts. A run that added nothing writes nothing.
    pub fn save(&self) {
        let entries = std::mem::take(&mut *self.unsaved.lock().expect(UNPOISONED));
        if entries.is_empty() {
            return;
        }
        let mut packs = self.packs.write().expect(UNPOISONED);
        let saved = self.folder.prepare().and_then(|()| self.add(&mut packs, entries, 0));
        if self.swept.lock().expect(UNPOISONED).replace(self.today()) != Some(self.today()) {
            self.sweep(&mut packs);
        }
        if let Err(error) = saved.and_then(|()| self.merge(&mut packs)) {
            self.trouble.get_or_init(|| format!("cannot write the cache in {}: {error}", self.folder.path.display()));
        }
    }

    /// Why the cache could not be written, if that has happened.
    pub fn trouble(&self) -> Option<String> {
        self.trouble.get().cloned()
    }

    /// Writes a pack, which takes the place of the `replaced` smallest ones.
    fn add(&self, packs: &mut Vec<Pack>, entries: Vec<Entry>, replaced: usize) -> io::Result<()> {
        let new = Pack::write(&self.folder, self.identity, entries)?;
        // Packs are named by content, so the new one may have the name of an old one.
        let old = packs.split_off(packs.len() - replaced);
        old.iter().filter(|pack| pack.path != new.path).for_each(|pack| folder::remove(&pack.path));
        packs.retain(|pack| pack.path != new.path);
        packs.insert(packs.partition_point(|pack| pack.bytes > new.bytes), new);
        Ok(())
    }

    /// Merges the smallest packs, so that each other one is at least twice as large as all smaller ones together.
    /// A small edit then seldom rewrites a large pack. Expired and damaged entries are left behind.
    fn merge(&self, packs: &mut Vec<Pack>) -> io::Result<()> {
        if packs.len() <= MOST_PACKS {
            return Ok(());
        }
        let (mut merged, mut smaller) = (0, 0);
        for (count, pack) in (1..).zip(packs.iter().rev()) {
            if pack.bytes < 2 * smaller || count <= MOST_PACKS / 2 {
                merged = count;
            }
            smaller += pack.bytes;
        }
        let entries = packs.iter().rev().take(merged).flat_map(Pack::entries);
        let entries = entries.filter(|entry| !self.has_expired(entry.day)).collect();
        self.add(packs, entries, merged)
    }

    fn has_expired(&self, day: Day) -> bool {
        self.today().abs_diff(day) > EXPIRES_AFTER
    }

    /// This analyser's packs expire by their entries' dates, since restoring a cache may reset the files' own.
    fn sweep(&self, packs: &mut Vec<Pack>) {
        let expired = packs.extract_if(.., |pack| pack.slots().all(|slot| self.has_expired(slot.day)));
        expired.for_each(|pack| folder::remove(&pack.path));
        let mut files = self.folder.files();
        files.sort_by_key(|file| file.modified);
        let mut total: u64 = files.iter().map(|file| file.bytes).sum();
        for file in files {
            let age = (self.now)().duration_since(file.modified).unwrap_or_default();
            let goes = match packs.iter().find(|pack| pack.path == file.path) {
                Some(pack) => total > self.most_bytes && !pack.is_used(),
                // A killed run left it, unless another run is writing it now.
                None if file.is_temporary => age > DAY / 24,
                None => total > self.most_bytes || age > DAY * EXPIRES_AFTER,
            };
            if goes {
                packs.retain(|pack| pack.path != file.path);
                folder::remove(&file.path);
                total -= file.bytes;
            }
        }
    }
}
