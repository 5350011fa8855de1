//! One file of the cache: a count, that many slots sorted by key, and then the records' bytes.
//!
//! Only the slots are held in memory. The file stays open, so another run may delete or replace it at any time.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::PathBuf;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

use super::Day;
use super::folder::Folder;
use crate::base::record::{Digest, Record};

const COUNT_BYTES: usize = 8;
const SLOT_BYTES: usize = 52;

pub struct Entry {
    pub key: Digest,
    pub record: Record,
    /// When it was last written.
    pub day: Day,
}

/// Where an entry's bytes are. Nothing in it is trusted until they match the seal.
pub struct Slot {
    key: Digest,
    seal: Digest,
    offset: u64,
    length: u64,
    pub day: Day,
}

impl Slot {
    fn encode(&self, index: &mut Vec<u8>) {
        index.extend([self.key.0, self.seal.0].as_flattened());
        index.extend([self.offset.to_le_bytes(), self.length.to_le_bytes()].as_flattened());
        index.extend(self.day.to_le_bytes());
    }

    fn decode(bytes: &[u8; SLOT_BYTES]) -> Slot {
        fn field<const LENGTH: usize>(bytes: &[u8], start: usize) -> [u8; LENGTH] {
            std::array::from_fn(|position| bytes[start + position])
        }
        Slot {
            key: Digest(field(bytes, 0)),
            seal: Digest(field(bytes, 16)),
            offset: u64::from_le_bytes(field(bytes, 32)),
            length: u64::from_le_bytes(field(bytes, 40)),
            day: Day::from_le_bytes(field(bytes, 48)),
        }
    }
}

/// A checksum of who wrote which bytes under which key. The three are independent hashes, so their XOR will do.
fn seal(identity: Digest, key: Digest, record: &Record) -> Digest {
    Digest(std::array::from_fn(|position| identity.0[position] ^ key.0[position] ^ record.digest().0[position]))
}

pub struct Pack {
    pub path: PathBuf,
    identity: Digest,
    file: Mutex<File>,
    pub bytes: u64,
    index: Vec<u8>,
    is_used: AtomicBool,
}

impl Pack {
    /// A file too short for its own index opens as an empty pack, which the next sweep removes.
    pub fn open(path: PathBuf, identity: Digest) -> io::Result<Pack> {
        let mut file = File::open(&path)?;
        let bytes = file.metadata()?.len();
        let index = read_index(&mut file, bytes).unwrap_or_default();
        Ok(Pack { path, identity, file: Mutex::new(file), bytes, index, is_used: AtomicBool::new(false) })
    }

    /// Of several entries with one key, the newest is kept.
    pub fn write(folder: &Folder, identity: Digest, mut entries: Vec<Entry>) -> io::Result<Pack> {
        entries.sort_unstable_by_key(|entry| (entry.key, std::cmp::Reverse(entry.day)));
        entries.dedup_by_key(|entry| entry.key);
        let mut index = Vec::with_capacity(entries.len() * SLOT_BYTES);
        let mut offset = (COUNT_BYTES + entries.len() * SLOT_BYTES) as u64;
        for Entry { key, record, day } in &entries {
            let length = record.bytes().len() as u64;
            Slot { key: *key, seal: seal(identity, *key, record), offset, length, day: *day }.encode(&mut index);
            offset += length;
        }
        let path = folder.pack_path(Digest::of_bytes(&index));
        let file = folder.write_at_once(&path, |output| {
            output.write_all(&(entries.len() as u64).to_le_bytes())?;
            output.write_all(&index)?;
            entries.iter().try_for_each(|entry| output.write_all(entry.record.bytes()))
        })?;
        Ok(Pack { path, identity, file: Mutex::new(file), bytes: offset, index, is_used: AtomicBool::new(true) })
    }

    /// Whether this process has written it, or read an entry from it.
    pub fn is_used(&self) -> bool {
        self.is_used.load(Ordering::Relaxed)
    }

    pub fn slots(&self) -> impl Iterator<Item = Slot> {
        self.index.as_chunks().0.iter().map(Slot::decode)
    }

    /// The entries that are whole.
    pub fn entries(&self) -> impl Iterator<Item = Entry> {
        self.slots().filter_map(|slot| self.take(slot))
    }

    pub fn find(&self, key: Digest) -> Option<Slot> {
        let slots = self.index.as_chunks::<SLOT_BYTES>().0;
        let position = slots.binary_search_by(|slot| slot[..key.0.len()].cmp(&key.0)).ok()?;
        Some(Slot::decode(&slots[position]))
    }

    /// The entry in a slot, unless it is damaged.
    pub fn take(&self, slot: Slot) -> Option<Entry> {
        slot.offset.checked_add(slot.length).filter(|end| *end <= self.bytes)?;
        let mut bytes = vec![0; usize::try_from(slot.length).ok()?];
        {
            let mut file = self.file.lock().ok()?;
            file.seek(SeekFrom::Start(slot.offset)).and_then(|_| file.read_exact(&mut bytes)).ok()?;
        }
        let record = Record::from_bytes(&bytes);
        (seal(self.identity, slot.key, &record) == slot.seal).then(|| {
            self.is_used.store(true, Ordering::Relaxed);
            Entry { key: slot.key, record, day: slot.day }
        })
    }
}

fn read_index(file: &mut File, bytes: u64) -> Option<Vec<u8>> {
    let mut count = [0; COUNT_BYTES];
    file.read_exact(&mut count).ok()?;
    let length = u64::from_le_bytes(count).checked_mul(SLOT_BYTES as u64).filter(|length| *length <= bytes)?;
    let mut index = vec![0; usize::try_from(length).ok()?];
    file.read_exact(&mut index).ok().map(|()| index)
}
