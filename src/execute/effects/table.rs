//! The least fixpoint of a monotone operator at one call, computed on demand and without recursion.

use std::hash::Hash;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::budget::{Budget, Halted};

/// Distinct calls that one evaluation may make.
const MOST_CALLS: usize = 200_000;

struct Entry<K, V> {
    call: K,
    value: Rc<V>,
    was_tried: bool,
    is_stale: bool,
    readers: FxHashSet<usize>,
}

/// What is known so far of each call. The default value is the least.
pub struct Table<K, V> {
    positions: FxHashMap<K, usize>,
    entries: Vec<Entry<K, V>>,
    current: usize,
    /// The calls that the current one has read and that were never tried.
    missing: Vec<usize>,
}

impl<K: Clone + Eq + Hash, V: Default> Table<K, V> {
    pub fn value(&mut self, call: K) -> Rc<V> {
        let position = *self.positions.entry(call).or_insert_with_key(|call| {
            let (value, readers) = Default::default();
            self.entries.push(Entry { call: call.clone(), value, was_tried: false, is_stale: true, readers });
            self.entries.len() - 1
        });
        let entry = &mut self.entries[position];
        if entry.readers.insert(self.current) && !entry.was_tried {
            self.missing.push(position);
        }
        entry.value.clone()
    }
}

/// Applies `unfold` wherever a value that it read has changed, until none does. The budget ends this if nothing else does.
pub fn least_fixpoint<K: Clone + Eq + Hash, V: Default + PartialEq>(
    root: K,
    budget: &mut Budget,
    mut unfold: impl FnMut(&K, &mut Table<K, V>, &mut Budget) -> Halted<V>,
) -> Halted<Rc<V>> {
    let mut table = Table { positions: FxHashMap::default(), entries: Vec::new(), current: 0, missing: Vec::new() };
    table.value(root);
    table.entries[0].readers.clear();
    let mut stack = std::mem::take(&mut table.missing);
    while let Some(current) = stack.pop() {
        let entry = &mut table.entries[current];
        if !std::mem::take(&mut entry.is_stale) {
            continue;
        }
        budget.spend(1)?;
        (entry.was_tried, table.current) = (true, current);
        let call = entry.call.clone();
        let value = unfold(&call, &mut table, budget)?;
        if table.entries.len() > MOST_CALLS {
            return Err(format!(
                "it passed the limit of {MOST_CALLS} distinct calls, and may never end; try smaller sizes, or --steps"
            ));
        }
        if !table.missing.is_empty() {
            // Callees go first, so that without a cycle each value is stored once.
            table.entries[current].is_stale = true;
            stack.push(current);
            stack.append(&mut table.missing);
        } else if value != *table.entries[current].value {
            table.entries[current].value = Rc::new(value);
            for reader in std::mem::take(&mut table.entries[current].readers) {
                if !std::mem::replace(&mut table.entries[reader].is_stale, true) {
                    stack.push(reader);
                }
            }
        }
    }
    Ok(table.entries[0].value.clone())
}
