//! Hash maps, sets, ordered maps and heaps.

use std::cmp::{Ordering, Reverse};
use std::collections::{BTreeMap, BTreeSet, BinaryHeap, HashMap, HashSet};

fn tick(_: usize) {}

/// Each comparison ticks.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Priority(u32);

impl Ord for Priority {
    fn cmp(&self, other: &Self) -> Ordering {
        tick(1);
        self.0.cmp(&other.0)
    }
}

impl PartialOrd for Priority {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

// growth: O(len(text))
pub fn repeated_words(text: &str) -> usize {
    let mut counts: HashMap<&str, usize> = HashMap::new();
    for word in text.split_whitespace() {
        *counts.entry(word).or_insert(0) += 1;
    }
    counts
        .values()
        .filter(|&&count| {
            tick(1);
            count > 1
        })
        .count()
}

// growth: O(len(scores))
pub fn best_of_each_team(scores: &[(u8, u32)]) -> Vec<u32> {
    let mut teams: HashMap<u8, Vec<u32>> = HashMap::new();
    for &(team, score) in scores {
        teams.entry(team).or_default().push(score);
    }
    let mut best = Vec::new();
    for team in teams.values() {
        best.push(team.iter().fold(0, |best, &score| {
            tick(1);
            best.max(score)
        }));
    }
    best
}

// growth: O(maxlen(index) * len(terms))
pub fn matching_pages(index: &HashMap<u32, Vec<u32>>, terms: &[u32]) -> HashSet<u32> {
    let mut pages = HashSet::new();
    for term in terms {
        let Some(found) = index.get(term) else { continue };
        for &page in found {
            tick(1);
            pages.insert(page);
        }
    }
    pages
}

// bounded
pub fn shared(ours: &HashSet<u32>, theirs: &HashSet<u32>) -> usize {
    let (small, large) = if ours.len() <= theirs.len() { (ours, theirs) } else { (theirs, ours) };
    small
        .iter()
        .filter(|item| {
            tick(1);
            large.contains(item)
        })
        .count()
}

// growth: O(len(stock) + len(delivery))
pub fn restock(stock: &mut BTreeMap<u32, u32>, delivery: Vec<(u32, u32)>) -> u32 {
    for (article, amount) in delivery {
        *stock.entry(article).or_default() += amount;
    }
    stock.values().inspect(|_| tick(1)).sum()
}

// growth: O(len(deadlines))
pub fn expire(deadlines: &mut BTreeMap<u64, String>, now: u64) {
    while let Some((&deadline, _)) = deadlines.first_key_value() {
        if deadline > now {
            break;
        }
        tick(1);
        deadlines.pop_first();
    }
}

// growth: O(len(priorities) * log2(len(priorities)))
pub fn distinct(priorities: &[Priority]) -> usize {
    let mut seen = BTreeSet::new();
    for &priority in priorities {
        seen.insert(priority);
    }
    seen.len()
}

// growth: O(len(wanted) * log2(len(owners)))
pub fn owned(owners: &BTreeMap<Priority, u32>, wanted: &[Priority]) -> usize {
    wanted.iter().filter(|priority| owners.contains_key(priority)).count()
}

// growth: O(len(priorities) * log2(len(priorities)))
pub fn by_urgency(priorities: &[Priority]) -> Vec<Priority> {
    let mut heap = BinaryHeap::new();
    for &priority in priorities {
        heap.push(priority);
    }
    let mut ordered = Vec::new();
    while let Some(priority) = heap.pop() {
        ordered.push(priority);
    }
    ordered
}

// growth: O(len(weights))
pub fn huffman_cost(weights: &[u64]) -> u64 {
    let mut heap: BinaryHeap<Reverse<u64>> = weights.iter().copied().map(Reverse).collect();
    let mut cost = 0;
    while heap.len() > 1 {
        tick(1);
        let merged = heap.pop().unwrap().0 + heap.pop().unwrap().0;
        cost += merged;
        heap.push(Reverse(merged));
    }
    cost
}

// growth: O(len(priorities) * log2(len(priorities)))
pub fn median(priorities: &mut [Priority]) -> Option<Priority> {
    priorities.sort();
    priorities.get(priorities.len() / 2).copied()
}
