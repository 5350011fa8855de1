//! The file in which one translation leaves its results to the next. Whatever cannot be read or written is a miss.

use std::cell::{Cell, RefCell};
use std::collections::BTreeSet;
use std::path::PathBuf;

use rustc_hash::FxHashMap;

use crate::base::record::Digest;
use crate::front::files::write_whole;

/// A result goes once this many runs have added others and not used it. The gate makes two runs.
const OLDEST: u8 = 3;

pub struct Store {
    path: PathBuf,
    analyser: &'static str,
    /// The keys of the dependencies that the last run read.
    dependencies: RefCell<BTreeSet<String>>,
    /// Each with its age.
    results: RefCell<FxHashMap<Digest, (u8, Vec<u8>)>>,
    has_changed: Cell<bool>,
}

type Content<'a> = (&'a str, BTreeSet<String>, Vec<(Digest, u8, &'a [u8])>);

impl Store {
    /// `analyser` tells this build of impadt from all others.
    pub fn open(path: PathBuf, analyser: &'static str) -> Store {
        let bytes = std::fs::read(&path).unwrap_or_default();
        let sealed = bytes.split_first_chunk().filter(|(seal, rest)| Digest(**seal) == Digest::of_bytes(rest));
        let content = sealed.and_then(|(_, rest)| postcard::from_bytes::<Content>(rest).ok());
        let (_, dependencies, results) = content.filter(|(writer, ..)| *writer == analyser).unwrap_or_default();
        let results = results.into_iter().map(|(key, age, bytes)| (key, (age + 1, bytes.to_vec()))).collect();
        Store {
            path,
            analyser,
            dependencies: dependencies.into(),
            results: RefCell::new(results),
            has_changed: false.into(),
        }
    }

    pub(super) fn dependencies(&self) -> BTreeSet<String> {
        self.dependencies.borrow().clone()
    }

    pub(super) fn set_dependencies(&self, keys: BTreeSet<String>) {
        self.has_changed.update(|it| it || keys != *self.dependencies.borrow());
        self.dependencies.replace(keys);
    }

    pub(super) fn get<T>(&self, key: Digest, read: impl FnOnce(&[u8]) -> Option<T>) -> Option<T> {
        let mut results = self.results.borrow_mut();
        let (age, bytes) = results.get_mut(&key)?;
        read(bytes).inspect(|_| *age = 0)
    }

    pub(super) fn put(&self, key: Digest, bytes: Vec<u8>) {
        self.results.borrow_mut().insert(key, (0, bytes));
        self.has_changed.set(true);
    }

    pub fn save(self) {
        let results = self.results.into_inner();
        let young = results.iter().filter(|(_, (age, _))| *age < OLDEST);
        let packed = || {
            let results = young.map(|(key, (age, bytes))| (*key, *age, &bytes[..])).collect();
            postcard::to_stdvec::<Content>(&(self.analyser, self.dependencies.into_inner(), results)).ok()
        };
        if let Some(bytes) = self.has_changed.get().then(packed).flatten() {
            let seal = Digest::of_bytes(&bytes);
            write_whole(&self.path, |file| file.write_all(&seal.0).and_then(|()| file.write_all(&bytes))).ok();
        }
    }
}
