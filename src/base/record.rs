//! Packed values, identified by a hash of their content. The dataflow moves these, and the cache stores them.

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

/// 128 bits of a BLAKE3 hash.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Digest(pub [u8; 16]);

impl Digest {
    pub fn of_bytes(bytes: &[u8]) -> Digest {
        let hash = blake3::hash(bytes);
        Digest(std::array::from_fn(|position| hash.as_bytes()[position]))
    }

    pub fn of(value: &impl Serialize) -> Digest {
        Digest::of_bytes(&packed(value))
    }
}

impl std::fmt::Display for Digest {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "{:032x}", u128::from_be_bytes(self.0))
    }
}

fn packed(value: &impl Serialize) -> Vec<u8> {
    postcard::to_stdvec(value).expect("every record type can be packed")
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Record {
    digest: Digest,
    bytes: Arc<[u8]>,
}

impl Record {
    pub fn pack(value: &impl Serialize) -> Record {
        Record::from_bytes(&packed(value))
    }

    pub fn from_bytes(bytes: &[u8]) -> Record {
        Record { digest: Digest::of_bytes(bytes), bytes: bytes.into() }
    }

    /// The caller knows the type from where the record stands.
    pub fn unpack<T: DeserializeOwned>(&self) -> T {
        postcard::from_bytes(&self.bytes).expect("a record is unpacked as the type that was packed")
    }

    pub fn digest(&self) -> Digest {
        self.digest
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }
}

impl PartialEq for Record {
    fn eq(&self, other: &Record) -> bool {
        self.digest == other.digest
    }
}

impl Eq for Record {}

impl Ord for Record {
    fn cmp(&self, other: &Record) -> Ordering {
        self.digest.cmp(&other.digest)
    }
}

impl PartialOrd for Record {
    fn partial_cmp(&self, other: &Record) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Hash for Record {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.digest.hash(state);
    }
}
