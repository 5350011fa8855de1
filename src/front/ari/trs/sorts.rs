//! Infers the finest sorts under which the rules are well typed.
//!
//! A sort is a table from constructors to the sorts of their fields, and two sorts are unified only where a value
//! flows between them. So one constructor may belong to several sorts, as `cons` does in a list of lists.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::rules::{Head, Rule, System, TermId};
use super::settle;
use crate::base::graph::UnionFind;
use crate::front::ari::problem::Symbol;

pub type SortId = usize;

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Sort {
    pub constructors: BTreeMap<Symbol, Vec<SortId>>,
    /// Whether it also has a value that no pattern matches.
    pub has_stuck: bool,
}

#[derive(Default)]
pub struct Sorts {
    pub all: Vec<Sort>,
    /// The sorts of each function's parameters and result.
    pub signatures: Vec<(Vec<SortId>, SortId)>,
}

impl Sort {
    /// Whether a `match` on so many of its constructors leaves values out.
    pub fn exceeds(&self, arms: usize) -> bool {
        self.has_stuck || self.constructors.len() > arms
    }

    fn renamed(&self, image: &[SortId]) -> Sort {
        let fields = |fields: &[SortId]| fields.iter().map(|field| image[*field]).collect();
        let constructors = self.constructors.iter().map(|(symbol, old)| (*symbol, fields(old))).collect();
        Sort { constructors, has_stuck: self.has_stuck }
    }
}

impl Sorts {
    pub fn infer(system: &System) -> Sorts {
        let mut unifier = Unifier::default();
        for function in &system.functions {
            let signature = ((0..function.arity).map(|_| unifier.fresh()).collect(), unifier.fresh());
            unifier.sorts.signatures.push(signature);
        }
        for (position, function) in system.functions.iter().enumerate() {
            let (parameters, result) = unifier.sorts.signatures[position].clone();
            for rule in &function.rules {
                let mut at_hand = vec![None; rule.terms.len()];
                for (term, sort) in rule.patterns.iter().zip(&parameters).chain([(&rule.right, &result)]) {
                    unifier.place(rule, *term, *sort, &mut at_hand);
                }
            }
        }
        let roots: Vec<SortId> = (0..unifier.sorts.all.len()).map(|sort| unifier.classes.root(sort)).collect();
        let classes = numbered(roots.iter());
        unifier.sorts.quotient(&classes, |sort| roots[sort] == sort)
    }

    /// Gives `Stuck` to sorts without a value, since an ill-sorted start term may have anything in their place.
    /// The likeliest causes go first, because the sorts around them then need none. `spread` follows each stage.
    pub fn inhabit(&mut self, spread: impl Fn(&mut Sorts)) {
        let causes: [fn(SortId, &Sort) -> bool; 3] = [
            |_, sort| sort.constructors.is_empty(),
            |own, sort| sort.constructors.values().all(|fields| fields.contains(&own)),
            |_, _| true,
        ];
        for is_cause in causes {
            let inhabited = self.inhabited();
            for (own, sort) in self.all.iter_mut().enumerate() {
                sort.has_stuck |= !inhabited[own] && is_cause(own, sort);
            }
            spread(self);
        }
    }

    /// Sorts that are known to have a value.
    fn inhabited(&self) -> Vec<bool> {
        let mut inhabited: Vec<bool> = self.all.iter().map(|sort| sort.has_stuck).collect();
        settle(|| {
            let mut changed = false;
            for (own, sort) in self.all.iter().enumerate().rev() {
                if !inhabited[own] && sort.constructors.values().any(|fields| fields.iter().all(|it| inhabited[*it])) {
                    (inhabited[own], changed) = (true, true);
                }
            }
            changed
        });
        inhabited
    }

    /// Makes one sort of those that have the same values, by partition refinement.
    pub fn merged(self) -> Sorts {
        let mut classes = vec![0; self.all.len()];
        let settled = settle(|| {
            let refined = numbered(self.all.iter().map(|sort| sort.renamed(&classes)));
            std::mem::replace(&mut classes, refined) != classes
        });
        if settled { self.quotient(&classes, |_| true) } else { self }
    }

    /// A sort for each class, taken from a member that `represents` it.
    fn quotient(&self, classes: &[SortId], represents: impl Fn(SortId) -> bool) -> Sorts {
        let mut all = vec![Sort::default(); classes.iter().max().map_or(0, |last| last + 1)];
        for (old, sort) in self.all.iter().enumerate().filter(|(old, _)| represents(*old)) {
            all[classes[old]] = sort.renamed(classes);
        }
        let signature = |(parameters, result): &(Vec<SortId>, SortId)| {
            (parameters.iter().map(|sort| classes[*sort]).collect(), classes[*result])
        };
        Sorts { all, signatures: self.signatures.iter().map(signature).collect() }
    }
}

/// Numbers distinct keys in the order in which they first appear.
fn numbered<Key: Eq + std::hash::Hash>(keys: impl Iterator<Item = Key>) -> Vec<usize> {
    let mut numbers = FxHashMap::default();
    let number = |key| {
        let next = numbers.len();
        *numbers.entry(key).or_insert(next)
    };
    keys.map(number).collect()
}

/// Union-find over sorts. Only a root's constructors count.
#[derive(Default)]
struct Unifier {
    sorts: Sorts,
    classes: UnionFind,
}

impl Unifier {
    fn fresh(&mut self) -> SortId {
        self.sorts.all.push(Sort::default());
        self.classes.fresh()
    }

    fn unify(&mut self, first: SortId, second: SortId) {
        let mut pending = vec![(first, second)];
        while let Some((first, second)) = pending.pop() {
            let mut roots = [self.classes.root(first), self.classes.root(second)];
            roots.sort_by_key(|root| self.sorts.all[*root].constructors.len());
            let [smaller, larger] = roots;
            if smaller != larger {
                self.classes.attach(smaller, larger);
                for (symbol, fields) in std::mem::take(&mut self.sorts.all[smaller].constructors) {
                    let kept = self.sorts.all[larger].constructors.entry(symbol).or_insert_with(|| fields.clone());
                    pending.extend(kept.iter().copied().zip(fields));
                }
            }
        }
    }

    /// Records that a term stands in a place of the given sort. Patterns come first, and fill `at_hand`.
    fn place(&mut self, rule: &Rule, id: TermId, sort: SortId, at_hand: &mut [Option<SortId>]) {
        if let Some(matched) = at_hand[id] {
            return self.unify(matched, sort);
        }
        let term = &rule.terms[id];
        at_hand[id] = term.is_at_hand.then_some(sort);
        let expected = match term.head {
            Head::Variable(_) => Vec::new(),
            Head::Function(function) => {
                let (parameters, result) = self.sorts.signatures[function].clone();
                self.unify(result, sort);
                parameters
            }
            Head::Constructor(symbol) => {
                let root = self.classes.root(sort);
                let known = self.sorts.all[root].constructors.get(&symbol).cloned();
                let fields = known.unwrap_or_else(|| term.arguments.iter().map(|_| self.fresh()).collect());
                self.sorts.all[root].constructors.insert(symbol, fields.clone());
                fields
            }
        };
        term.arguments.iter().zip(expected).for_each(|(argument, sort)| self.place(rule, *argument, sort, at_hand));
    }
}
