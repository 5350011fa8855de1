//! Gives translated files the names that users know them by.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::path::PathBuf;

use crate::front::files::label;
use crate::front::rust::TranslatedFile;

/// One under the working folder is labelled from there.
pub fn labelled(files: Vec<TranslatedFile>) -> BTreeMap<String, TranslatedFile> {
    let working = std::env::current_dir().unwrap_or_default();
    let mut labelled: BTreeMap<String, TranslatedFile> = BTreeMap::new();
    for file in files {
        let shown: PathBuf = file.path.strip_prefix(&working).unwrap_or(&file.path).components().collect();
        match labelled.entry(label(&shown)) {
            Entry::Vacant(entry) => drop(entry.insert(file)),
            // Two crates may have the same file as a module.
            Entry::Occupied(entry) => {
                let TranslatedFile { facts, imp, .. } = entry.into_mut();
                facts.items.extend(file.facts.items);
                facts.problems.extend(file.facts.problems);
                facts.unread.extend(file.facts.unread);
                *imp = format!("{imp}\n{}", file.imp);
            }
        }
    }
    labelled
}
