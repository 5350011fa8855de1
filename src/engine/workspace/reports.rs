//! Findings with their places in the source: what the library and `--format json` give out.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::Workspace;
use crate::base::diagnostic::Diagnostic;
use crate::base::name::Name;
use crate::base::record::Record;
use crate::engine::dataflow::{Table, Update};
use crate::engine::project::{Kind, Site};
use crate::facts::{ITEM_NODE, NodeId};
use crate::proof::printing::{CostBounds, Findings, ResultBounds};

/// What is proved of one function.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FunctionReport {
    /// Its name.
    pub name: String,
    /// The path under which its file was given.
    pub file: String,
    /// The line of its name, from 1.
    pub line: usize,
    /// The names of its parameters, which the bounds use.
    pub parameters: Vec<String>,
    /// The type of each parameter.
    #[serde(default)]
    pub parameter_types: Vec<String>,
    /// Bounds on its cost.
    pub cost: CostBounds,
    /// The line of the call or loop that `cost.reason` speaks of.
    pub reason_line: Option<usize>,
    /// Bounds on the sizes of its result.
    pub result: Vec<ResultBounds>,
    /// Whether every run is proved to end.
    pub ends: bool,
    /// Whether it is proved that no run returns: each goes on for ever, or is cut off.
    #[serde(default)]
    pub never_returns: bool,
    /// The functions that it calls.
    pub calls: Vec<String>,
    /// A hash of its definition that ignores comments, layout and place.
    pub digest: String,
}

/// The work of one revision.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Stats {
    /// Files whose text had changed.
    pub parsed_files: usize,
    /// Functions compiled anew, not reused.
    pub compiled: usize,
    /// Functions solved anew, not reused.
    pub solved: usize,
    /// Wall-clock time.
    pub elapsed_ms: f64,
}

/// What one revision changed.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Changes {
    /// Counts from 0.
    pub revision: u64,
    /// The functions that are new or whose bounds changed, in the order of the files.
    pub functions: Vec<FunctionReport>,
    /// The names of the functions that are gone, sorted.
    pub removed: Vec<String>,
    /// All current errors and warnings, not only the new ones.
    pub diagnostics: Vec<Diagnostic>,
    /// The work that it took.
    pub stats: Stats,
}

impl Workspace {
    /// Every function as of the last revision, in the order of the files.
    pub fn functions(&self) -> Vec<FunctionReport> {
        self.project.functions().filter_map(|site| self.report(&site)).collect()
    }

    /// The degree of a polynomial above the cost of every function in which a run may start, if there is one.
    pub(crate) fn degree(&self) -> Option<u32> {
        let is_entry = |site: &Site| site.item().kind == Kind::Public;
        let mut entries = self.project.functions().filter(is_entry);
        entries.try_fold(0, |highest, site| Some(self.findings(site.name())?.degree?.max(highest)))
    }

    pub(crate) fn report(&self, site: &Site) -> Option<FunctionReport> {
        self.report_of(site, self.findings(site.name())?)
    }

    pub(super) fn report_of(&self, site: &Site, findings: Findings) -> Option<FunctionReport> {
        let item = site.facts();
        let named =
            |(binder, ty): &(NodeId, NodeId)| (item.name_at(*binder).to_string(), item.name_at(*ty).to_string());
        let (parameters, parameter_types) = item.function()?.parameters.iter().map(named).unzip();
        Some(FunctionReport {
            name: site.name().to_string(),
            file: site.file.source.path.clone(),
            line: site.line(ITEM_NODE),
            parameters,
            parameter_types,
            cost: findings.cost,
            reason_line: findings.culprit.map(|node| site.line(node)),
            result: findings.results,
            ends: findings.ends,
            never_returns: findings.never_returns,
            calls: self.project.callees(site.name()).iter().map(Name::to_string).collect(),
            digest: site.item().record.digest().to_string(),
        })
    }

    /// The last revision, from the rows that it changed.
    pub(crate) fn describe(&self, updates: &[Update], stats: Stats) -> Changes {
        let mut versions: BTreeMap<&Name, [Option<&Record>; 2]> = BTreeMap::new();
        for (row, difference) in updates.iter().filter(|(row, _)| row.table == Table::Findings) {
            versions.entry(&row.name).or_default()[usize::from(*difference > 0)] = Some(&row.record);
        }
        let bounds = |record: &Record| {
            let findings: Findings = record.unpack();
            (findings.cost, findings.results, findings.ends, findings.never_returns)
        };
        let differs =
            |[old, new]: &[Option<&Record>; 2]| new.is_some_and(|new| old.is_none_or(|old| bounds(old) != bounds(new)));
        let mut sites: Vec<&Site> =
            versions.iter().filter(|(_, pair)| differs(pair)).filter_map(|(name, _)| self.project.site(name)).collect();
        sites.sort_by_key(|site| site.order());
        Changes {
            revision: self.revision - 1,
            functions: sites.into_iter().filter_map(|site| self.report(site)).collect(),
            removed: versions.iter().filter(|(_, [_, new])| new.is_none()).map(|(name, _)| name.to_string()).collect(),
            diagnostics: self.diagnostics(),
            stats,
        }
    }
}
