//! Each row once, for collections that only grow from round to round.
//!
//! Such a row is present from the first round that derives it, so a hash table of derivations by round does
//! the work of differential's general `distinct` at a fraction of its cost. Every row of a query passes through
//! here, which also makes it the place where the limits are kept.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::collections::hash_map::Entry;
use std::rc::Rc;

use differential_dataflow::AsCollection;
use differential_dataflow::consolidation::consolidate;
use differential_dataflow::hashable::Hashable;
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};
use timely::dataflow::channels::pact::Exchange;
use timely::dataflow::operators::{Capability, Operator};
use timely::order::Product;

use super::plan::{Excess, NodeId, STRATUM_ROUNDS};
use super::row::Row;
use super::{Rows, Time};
use crate::query::limits::{DERIVATIONS, ROUNDS, ROWS};

/// Where a worker's operators report a limit that they met.
pub type Alarm = Rc<Cell<Option<(NodeId, Excess)>>>;

/// How many derivations of a row each round adds, by round, without zeros.
type History = SmallVec<[(u64, i64); 1]>;

/// The changes to the output at a time that is not yet complete.
struct Pending {
    capability: Capability<Time>,
    changes: Vec<(Row, i64)>,
}

/// Revisions must not overlap: the next starts only when the dataflow has finished this one.
pub fn distinct<'scope>(rows: Rows<'scope>, node: NodeId, may_diverge: bool, alarm: Alarm) -> Rows<'scope> {
    let workers = rows.scope().peers();
    let by_row = Exchange::new(|(row, _, _): &(Row, Time, i64)| row.hashed());
    let stream = rows.inner.unary_frontier(by_row, "Distinct", move |_, _| {
        let mut histories: FxHashMap<Row, History> = FxHashMap::default();
        let mut pending: BTreeMap<Time, Pending> = BTreeMap::new();
        let (mut revision, mut derivations, mut excess, mut held) = (0, 0, None, None);
        move |(input, frontier), output| {
            input.for_each(|capability, updates: &mut Vec<(Row, Time, i64)>| {
                for (row, time, change) in updates.drain(..) {
                    derivations = if time.outer == revision { derivations + 1 } else { 0 };
                    revision = time.outer;
                    if may_diverge && (time.inner % STRATUM_ROUNDS > ROUNDS || derivations * workers > DERIVATIONS) {
                        excess = Some(Excess::Divergence);
                    } else if histories.len() * workers > ROWS {
                        excess = Some(Excess::Rows);
                    }
                    if let Some(excess) = excess {
                        // The time is held open for good, so that no partial answer can overtake the alarm.
                        held.get_or_insert_with(|| capability.delayed(&time, 0));
                        return alarm.set(Some((node, excess)));
                    }
                    // A change at a round can only move the first round between that one and later ones.
                    let (before, after) = record(&mut histories, row.clone(), time.inner, change);
                    for (round, change) in [(before, -1), (after, 1)].into_iter().filter(|_| before != after) {
                        let Some(time) = round.map(|round| Product::new(revision, round)) else { continue };
                        let fresh = || Pending { capability: capability.delayed(&time, 0), changes: Vec::new() };
                        pending.entry(time).or_insert_with(fresh).changes.push((row.clone(), change));
                    }
                }
            });
            while let Some(due) = pending.first_entry().filter(|due| !frontier.less_equal(due.key())) {
                let (time, Pending { capability, mut changes }) = due.remove_entry();
                // Changes that cancel must not go round a loop for ever.
                if changes.iter().any(|(_, change)| *change < 0) {
                    consolidate(&mut changes);
                }
                output.session(&capability).give_iterator(changes.into_iter().map(|(row, change)| (row, time, change)));
            }
        }
    });
    stream.as_collection()
}

/// Notes a change to a row's derivations, and gives the first round that derives it, before and after.
#[inline]
fn record(histories: &mut FxHashMap<Row, History>, row: Row, round: u64, change: i64) -> (Option<u64>, Option<u64>) {
    let first = |history: &History| history.iter().find(|(_, count)| *count > 0).map(|(round, _)| *round);
    let mut entry = match histories.entry(row) {
        Entry::Vacant(entry) => return (None, first(entry.insert(smallvec![(round, change)]))),
        Entry::Occupied(entry) => entry,
    };
    let history = entry.get_mut();
    let before = first(history);
    match history.binary_search_by_key(&round, |(round, _)| *round) {
        Ok(at) if history[at].1 + change == 0 => drop(history.remove(at)),
        Ok(at) => history[at].1 += change,
        Err(at) => history.insert(at, (round, change)),
    }
    let after = first(history);
    if history.is_empty() {
        entry.remove();
    }
    (before, after)
}
