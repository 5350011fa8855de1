//! The cache on its own: what it gives back, what it refuses, and what it evicts.

use std::fs;

use tempfile::{TempDir, tempdir};

use super::*;

fn key(number: u32) -> Digest {
    Digest::of(&number)
}

fn record(number: u32) -> Record {
    Record::pack(&format!("the result of {number}"))
}

fn open_after<const DAYS: u32>(folder: &TempDir, analyser: &str) -> Cache {
    Cache { now: || SystemTime::now() + DAY * DAYS, ..Cache::open_as(folder.path(), analyser) }
}

fn open(folder: &TempDir) -> Cache {
    open_after::<0>(folder, "this")
}

fn store(cache: &Cache, numbers: impl IntoIterator<Item = u32>) {
    numbers.into_iter().for_each(|number| cache.put(key(number), record(number)));
    cache.save();
    assert_eq!(cache.trouble(), None);
}

/// The numbers below 300 that the cache knows. It must never give a wrong record.
fn known(cache: &Cache) -> Vec<u32> {
    let found = (0..300).filter_map(|number| Some((number, cache.get(key(number))?)));
    found.inspect(|(number, found)| assert_eq!(found.bytes(), record(*number).bytes())).map(|(at, _)| at).collect()
}

#[test]
fn no_damaged_byte_and_no_truncation_gives_a_wrong_record() {
    let folder = tempdir().unwrap();
    store(&open(&folder), 0..3);
    assert_eq!(known(&open(&folder)), [0, 1, 2]);
    let path = open(&folder).folder.own_packs().next().unwrap();
    let whole = fs::read(&path).unwrap();
    for position in 0..whole.len() {
        let mut flipped = whole.clone();
        flipped[position] ^= 1 << (position % 8);
        fs::write(&path, flipped).unwrap();
        let survivors = known(&open(&folder)).len();
        assert!(position < whole.len() - 3 * record(0).bytes().len() || survivors == 2);
        fs::write(&path, &whole[..position]).unwrap();
        assert!(known(&open(&folder)).len() < 3);
    }
}

#[test]
fn another_analyser_reads_nothing_even_from_a_renamed_pack() {
    let folder = tempdir().unwrap();
    let other = Cache::open_as(folder.path(), "other");
    store(&other, 0..3);
    assert_eq!(known(&open(&folder)), [0; 0]);
    fs::copy(other.folder.own_packs().next().unwrap(), open(&folder).folder.pack_path(key(0))).unwrap();
    assert_eq!(known(&open(&folder)), [0; 0]);
}

#[test]
fn many_small_writes_are_merged_and_leave_the_large_pack_alone() {
    let folder = tempdir().unwrap();
    store(&open(&folder), 1_000..3_000);
    let large = open(&folder).folder.own_packs().next().unwrap();
    let watcher = open(&folder);
    (0..50).for_each(|number| store(&watcher, [number]));
    assert_eq!(known(&watcher), Vec::from_iter(0..50));
    (50..100).for_each(|number| store(&open(&folder), [number]));
    assert_eq!(known(&open(&folder)), Vec::from_iter(0..100));
    assert!(watcher.folder.files().len() <= MOST_PACKS && large.exists());
}

#[test]
fn what_is_used_is_kept_and_the_rest_expires() {
    let folder = tempdir().unwrap();
    store(&open(&folder), 0..3);
    store(&Cache::open_as(folder.path(), "other"), [7]);
    fs::write(open(&folder).folder.pack_path(key(0)).with_extension("tmp"), "from a killed run").unwrap();
    let later = open_after::<20>(&folder, "this");
    later.get(key(1)).unwrap();
    later.save();
    assert_eq!(later.folder.files().len(), 3);
    store(&open_after::<40>(&folder, "this"), [9]);
    assert_eq!(known(&open(&folder)), [1, 9]);
    assert_eq!(later.folder.files().len(), 2);
}

#[test]
fn an_overfull_cache_keeps_what_this_run_uses() {
    let folder = tempdir().unwrap();
    (0..4).for_each(|number| store(&open(&folder), [number]));
    let cache = Cache { most_bytes: 1, ..open(&folder) };
    cache.get(key(2)).unwrap();
    store(&cache, [5]);
    assert_eq!(known(&open(&folder)), [2, 5]);
}

#[test]
fn a_folder_with_other_files_is_neither_marked_nor_swept() {
    let folder = tempdir().unwrap();
    let theirs = ["sort.imp", "old.pack", "notes.tmp"].map(|name| folder.path().join(name));
    theirs.iter().for_each(|path| fs::write(path, "theirs").unwrap());
    store(&Cache { most_bytes: 0, ..open_after::<99>(&folder, "this") }, [1]);
    assert_eq!(known(&open(&folder)), [1]);
    assert!(theirs.iter().all(|path| path.exists()) && !folder.path().join(".gitignore").exists());
    assert!(folder.path().join(FOLDER_NAME).join("CACHEDIR.TAG").exists());
}

#[test]
fn a_run_goes_on_when_its_folder_is_deleted() {
    let folder = tempdir().unwrap();
    store(&open(&folder), [1]);
    let cache = open(&folder);
    fs::remove_dir_all(folder.path()).unwrap();
    store(&cache, [2]);
    assert_eq!((known(&cache), known(&open(&folder))), (vec![1, 2], vec![2]));
}
