//! Which functions a revision may have changed anything about, for those who keep a view of the workspace current.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Revision, Workspace};
use crate::base::name::Name;
use crate::engine::dataflow::Table;
use crate::engine::project::Kind;

impl Workspace {
    /// The names that the last revision edited, moved, removed or analysed anew.
    pub(crate) fn touched(&self, Revision { updates, reparsed, .. }: &Revision) -> BTreeSet<Name> {
        let of_values = updates.iter().filter(|(row, _)| !matches!(row.table, Table::Type | Table::Counters));
        let mut touched: BTreeSet<Name> = of_values.map(|(row, _)| row.name.clone()).collect();
        touched.extend(reparsed.iter().cloned());
        // A claim is refuted by a run, which any function or type that it reaches can change.
        let redefines_types = updates.iter().any(|(row, _)| row.table == Table::Type);
        let is_doubted = |name: &&Name| {
            self.findings(name)
                .is_some_and(|found| found.certificate.decisions.iter().any(|decision| decision.doubt.is_some()))
        };
        // The runs that refute a claim of a private function start in its callers.
        let is_private = |name: &Name| self.project.site(name).is_some_and(|site| site.item().kind == Kind::Private);
        let doubted = self.claimants.iter().filter(|name| !touched.contains(*name)).filter(is_doubted);
        let affected: Vec<Name> = doubted
            .filter(|name| redefines_types || is_private(name) || self.reaches(name, &touched))
            .cloned()
            .collect();
        touched.extend(affected);
        // The causes of a bound may stand in the private functions that it calls.
        let groups = reparsed.iter().filter(|name| is_private(name)).filter_map(|name| self.project.placement(name));
        touched.extend(self.project.members(&groups.map(|placement| placement.group).collect()));
        touched
    }

    /// The functions whose work is unfinished, and all that lead to them. What is said of these may still change.
    pub(crate) fn unsettled(&self) -> FxHashSet<Name> {
        let (mut found, mut callers) = (FxHashSet::default(), FxHashMap::<&Name, Vec<&Name>>::default());
        let mut pending: Vec<&Name> = self.unfinished.keys().map(|(_, name)| name).collect();
        if !pending.is_empty() {
            for item in self.project.files().flat_map(|file| &file.items) {
                item.mentions.iter().for_each(|callee| callers.entry(callee).or_default().push(&item.name));
            }
        }
        while let Some(name) = pending.pop() {
            found.insert(name.clone());
            pending.extend(callers.remove(name).into_iter().flatten());
        }
        found
    }

    fn reaches(&self, start: &Name, sought: &BTreeSet<Name>) -> bool {
        let (mut pending, mut seen) = (vec![start], FxHashSet::default());
        while let Some(name) = pending.pop() {
            if sought.contains(name) {
                return true;
            }
            let mentions = self.project.site(name).into_iter().flat_map(|site| site.item().mentions.iter());
            pending.extend(mentions.filter(|mentioned| seen.insert(*mentioned)));
        }
        false
    }
}
