//! The recursive groups of the call graph, and a stable round in which to solve each.
//!
//! A private function is in the group of its callers, since it is analysed in the contexts that they give it.
//! Ranks never fall, so an edit that shortens a chain of calls moves nothing.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::base::graph::components;
use crate::base::name::Name;
use crate::engine::dataflow::Placement;

/// Whether a function is private, and the values that it names.
type Outline = (bool, Arc<[Name]>);

/// The values that a function names, other than itself.
fn others<'a>(name: &'a Name, outline: Option<&'a Outline>) -> impl Iterator<Item = &'a Name> {
    outline.into_iter().flat_map(|(_, names)| names.iter()).filter(move |other| *other != name)
}

struct Function {
    outline: Outline,
    group: Name,
    rank: u64,
    is_alone: bool,
}

#[derive(Default)]
pub struct CallGraph {
    functions: FxHashMap<Name, Function>,
    /// The members of each group that has several.
    shared_groups: FxHashMap<Name, Vec<Name>>,
    /// How many other functions name each value.
    mentioned: FxHashMap<Name, usize>,
}

impl CallGraph {
    /// Takes each edited function's new outline, and gives the placements that may have changed.
    pub fn update(&mut self, edits: Vec<(Name, Option<Outline>)>) -> Vec<(Name, Option<Placement>)> {
        let (mut placements, mut needs_regrouping) = (Vec::new(), false);
        for (name, outline) in edits {
            let old = self.functions.get(&name).map(|function| function.outline.clone());
            if old == outline {
                continue;
            }
            self.count_mentions(&name, old.as_ref(), outline.as_ref());
            needs_regrouping = needs_regrouping || !self.keeps_groups(&name, old.as_ref(), outline.as_ref());
            let (previous, is_removed) = (self.functions.remove(&name), outline.is_none());
            if let Some(outline) = outline {
                let (group, rank, is_alone) =
                    previous.map_or((name.clone(), 0, true), |old| (old.group, old.rank, old.is_alone));
                let above = outline.1.iter().filter_map(|it| self.functions.get(it)).filter(|it| it.group != group);
                let rank = above.map(|callee| callee.rank + 1).fold(rank, u64::max);
                self.functions.insert(name.clone(), Function { outline, group, rank, is_alone });
            }
            if is_removed || !needs_regrouping {
                placements.push((name.clone(), self.placement(&name)));
            }
        }
        if needs_regrouping {
            self.regroup();
            placements.retain(|(_, placement)| placement.is_none());
            placements.extend(self.functions.keys().map(|name| (name.clone(), self.placement(name))));
        }
        placements
    }

    /// None for a function that is alone in its group.
    pub fn members(&self, group: &Name) -> Vec<Name> {
        self.shared_groups.get(group).cloned().unwrap_or_default()
    }

    fn count_mentions(&mut self, name: &Name, old: Option<&Outline>, new: Option<&Outline>) {
        others(name, new).for_each(|other| *self.mentioned.entry(other.clone()).or_default() += 1);
        for other in others(name, old) {
            match self.mentioned.get_mut(other) {
                Some(count) if *count > 1 => *count -= 1,
                _ => drop(self.mentioned.remove(other)),
            }
        }
    }

    /// Whether the edit plainly makes and breaks no cycle, and moves no other function.
    fn keeps_groups(&self, name: &Name, old: Option<&Outline>, new: Option<&Outline>) -> bool {
        let own = self.functions.get(name);
        let callees = || others(name, new).filter_map(|callee| self.functions.get(callee));
        if old.iter().chain(&new).any(|(is_private, _)| *is_private) || callees().any(|callee| callee.outline.0) {
            return false;
        }
        if own.is_none_or(|own| own.is_alone) && !self.mentioned.contains_key(name) {
            return true;
        }
        let Some((own, (_, names))) = own.zip(new) else { return false };
        let is_peer = |callee: &&Name| self.functions.get(*callee).is_some_and(|callee| callee.group == own.group);
        own.outline.1.iter().filter(is_peer).all(|peer| peer == name || names.contains(peer))
            && callees().all(|callee| callee.group == own.group || callee.rank < own.rank)
    }

    fn placement(&self, name: &Name) -> Option<Placement> {
        let own = self.functions.get(name)?;
        let is_outside = |callee: &&Name| self.functions.get(*callee).is_some_and(|callee| callee.group != own.group);
        let callees = own.outline.1.iter().filter(is_outside).cloned().collect();
        Some(Placement { group: own.group.clone(), rank: own.rank, callees })
    }

    fn regroup(&mut self) {
        let mut functions: Vec<(&Name, &mut Function)> = self.functions.iter_mut().collect();
        let positions: FxHashMap<&Name, usize> =
            functions.iter().enumerate().map(|(position, (name, _))| (*name, position)).collect();
        let mut successors: Vec<Vec<usize>> = vec![Vec::new(); functions.len()];
        for (caller, (_, function)) in functions.iter().enumerate() {
            for callee in function.outline.1.iter().filter_map(|name| positions.get(name).copied()) {
                successors[caller].push(callee);
                successors[callee].extend(functions[callee].1.outline.0.then_some(caller));
            }
        }
        self.shared_groups.clear();
        for members in components(&successors) {
            let outside =
                members.iter().flat_map(|it| &successors[*it]).filter(|it| members.binary_search(it).is_err());
            let ranks = outside.map(|callee| functions[*callee].1.rank + 1);
            let rank = ranks.chain(members.iter().map(|member| functions[*member].1.rank)).max().unwrap_or(0);
            let names = || members.iter().map(|member| functions[*member].0);
            let group = names().min().cloned().unwrap_or_default();
            self.shared_groups.extend((members.len() > 1).then(|| (group.clone(), names().cloned().collect())));
            for member in &members {
                let function = &mut *functions[*member].1;
                (function.group, function.rank, function.is_alone) = (group.clone(), rank, members.len() == 1);
            }
        }
    }
}
