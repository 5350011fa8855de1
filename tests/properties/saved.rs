//! Fuzzes the reader and the checker of saved proofs. Whatever the file holds, they do not panic.

use fastrand::Rng;
use serde_json::{Value, json};

use super::damage::damaged;
use super::{analysed, seeds};
use crate::base::limits::with_large_stack;
use crate::engine::workspace::Options;
use crate::proof::saved::ProofFile;

const SOURCES: &str = include_str!("../proofs/version1.imp");
const PROOFS: &str = include_str!("../proofs/version1.json");

/// The pointer to each value, with the keys that lead to it. Values with the same last keys mostly have one type.
fn places(value: &Value, pointer: String, kind: String, found: &mut Vec<(String, String)>) {
    for (position, part) in value.as_array().into_iter().flatten().enumerate() {
        places(part, format!("{pointer}/{position}"), format!("{kind}[]"), found);
    }
    for (key, part) in value.as_object().into_iter().flatten() {
        places(part, format!("{pointer}/{key}"), key.clone(), found);
    }
    found.push((pointer, kind));
}

/// Changes one value so that the file is mostly still well typed, and so reaches the checker.
fn altered(mut file: Value, places: &[(String, String)], rng: &mut Rng) -> Value {
    let (pointer, kind) = &places[rng.usize(..places.len())];
    let peers: Vec<&String> = places.iter().filter(|(_, other)| other == kind).map(|(peer, _)| peer).collect();
    let peer = file.pointer(peers[rng.usize(..peers.len())]).cloned().unwrap_or_default();
    match file.pointer_mut(pointer) {
        Some(number @ Value::Number(_)) if rng.bool() => {
            *number = json!(rng.choice([0, 1, 2, 3, 9, 127, 1 << 24, u32::MAX]))
        }
        Some(Value::Array(parts)) if !parts.is_empty() && rng.bool() => {
            let part = parts.remove(rng.usize(..parts.len()));
            parts.extend(std::iter::repeat_n(part, rng.usize(..4)));
        }
        Some(value) => *value = peer,
        None => {}
    }
    file
}

#[test]
fn a_damaged_proof_is_refused_or_checked_without_a_panic() {
    with_large_stack(|| {
        let workspace = analysed(SOURCES, Options { solves: false, ..Options::default() });
        let (file, mut all): (Value, _) = (serde_json::from_str(PROOFS).unwrap(), Vec::new());
        places(&file["groups"], "/groups".to_owned(), "groups".to_owned(), &mut all);
        let (mut unread, mut refused, mut accepted) = (0, 0, 0);
        for seed in seeds(200) {
            let rng = &mut Rng::with_seed(seed);
            let text = if seed % 5 == 0 { damaged(PROOFS, rng) } else { altered(file.clone(), &all, rng).to_string() };
            match ProofFile::parse(&text).map(|file| workspace.verify(&file).failed.len()) {
                Err(_) => unread += 1,
                Ok(0) => accepted += 1,
                Ok(_) => refused += 1,
            }
        }
        println!("{unread} files were not read, {refused} were refused, and {accepted} still held");
        assert!(unread + refused + accepted < 100 || 4 * refused > unread + accepted);
    })
    .unwrap();
}
