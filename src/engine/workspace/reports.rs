//! Findings with their places in the source: what the library and `--format json` give out.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;
use std::time::Duration;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::{Handle, Revision, Workspace};
use crate::base::diagnostic::Diagnostic;
use crate::base::limits::spawn_large;
use crate::base::name::Name;
use crate::base::record::Record;
use crate::engine::dataflow::Table;
use crate::engine::project::{Kind, Site};
use crate::facts::ITEM_NODE;
use crate::proof::{CostBounds, ResultBounds};
use crate::search::{Cause, Findings, MOST_CAUSES, Wording};

/// What is proved of one function.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FunctionReport {
    /// Its name, by which commands, queries and baselines know it.
    pub name: String,
    /// Its name as its source spells it. It differs only where the source is not ImpADT.
    #[serde(default)]
    pub display_name: String,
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

/// A function's bounds in words, without what depends on where anything stands.
#[derive(PartialEq)]
pub struct Bounds {
    pub cost: CostBounds,
    pub result: Vec<ResultBounds>,
    pub ends: bool,
    pub never_returns: bool,
}

/// All that the reports of one revision are printed from.
#[derive(Default)]
pub(super) struct Reports {
    /// Each function's place, and its packed [`Findings`].
    pub functions: FxHashMap<Name, (Site, Record)>,
    pub diagnostics: Vec<Diagnostic>,
    pub workers: usize,
}

/// The growth and the own causes of the functions that were met so far. Many reports lead to the same callees.
pub(super) type Outlines = FxHashMap<Name, Rc<(Option<String>, Vec<Cause>)>>;

/// Fewer reports than this are not worth a thread.
const LEAST_SHARE: usize = 1_000;

impl Reports {
    pub fn get(&self, name: &str) -> Option<(&Site, Findings)> {
        self.functions.get(name).map(|(site, record)| (site, record.unpack()))
    }

    /// Whether users are told of this function.
    pub fn lists(&self, name: &str) -> bool {
        self.functions.get(name).is_some_and(|(site, _)| !site.is_hidden())
    }

    /// The same, and it stands at this very place.
    fn lists_at(&self, site: &Site) -> bool {
        self.functions.get(site.name()).is_some_and(|(known, _)| known.is_same(site) && !site.is_hidden())
    }

    pub fn display_name(&self, function: &Name) -> Name {
        self.functions.get(function).map_or(function, |(site, _)| site.display_name()).clone()
    }

    pub fn all(&self) -> Vec<FunctionReport> {
        self.sorted(self.functions.values().map(|(site, _)| site).collect())
    }

    fn sorted(&self, mut sites: Vec<&Site>) -> Vec<FunctionReport> {
        sites.sort_by_key(|site| site.order());
        let print = |share: &[&Site]| -> Vec<FunctionReport> {
            let mut outlines = Outlines::default();
            share.iter().filter_map(|site| self.report(site.name(), &mut outlines)).collect()
        };
        let mut shares = sites.chunks(LEAST_SHARE.max(sites.len().div_ceil(self.workers.max(1))));
        let first = shares.next().unwrap_or_default();
        std::thread::scope(|scope| {
            let others = Vec::from_iter(shares.map(|share| (share, spawn_large(scope, move || print(share)))));
            let mut all = print(first);
            for (share, thread) in others {
                all.extend(thread.ok().and_then(|thread| thread.join().ok()).unwrap_or_else(|| print(share)));
            }
            all
        })
    }

    pub fn bounds(
        &self,
        site: &Site,
        Findings { certificate, reason, is_capped, is_cut_short, .. }: &Findings,
    ) -> Bounds {
        let (mut cost, result) = certificate.print();
        cost.reason = reason.as_ref().map(|reason| {
            let wording = Wording { display: &|it| self.display_name(it), is_translated: site.is_translated() };
            let text = reason.text(site.name(), &certificate.sizes, wording);
            match cost.conditional.first().filter(|_| !reason.is_timeout()) {
                Some(bound) => format!("{text}; it has a bound with `requires {}`", bound.condition),
                None if *is_cut_short && !reason.is_timeout() => format!("{text}; `--thorough` searches longer"),
                None if *is_capped => {
                    format!("{text}; the search had more terms to try than it could take, as `explain` shows")
                }
                None => text,
            }
        });
        Bounds { cost, result, ends: certificate.ends, never_returns: certificate.never_returns }
    }

    fn report(&self, name: &str, outlines: &mut Outlines) -> Option<FunctionReport> {
        let (site, findings) = self.get(name).filter(|(site, _)| !site.is_hidden())?;
        let Bounds { mut cost, result, ends, never_returns } = self.bounds(site, &findings);
        self.explain(&mut cost.because, &findings.causes, MOST_CAUSES, outlines);
        outlines.insert(site.name().clone(), (cost.growth.clone(), findings.causes).into());
        let (parameters, parameter_types) =
            site.parameters().iter().map(|(name, ty)| (name.to_string(), ty.to_string())).unzip();
        let callees = site.item().mentions.iter().filter_map(|callee| self.functions.get(callee));
        let calls = callees.map(|(site, _)| site.listed_name()).chain(site.source_callees());
        let calls: BTreeSet<&Name> = calls.filter(|callee| self.lists(callee)).collect();
        let culprit = findings.reason.and_then(|reason| {
            let node = reason.culprit(site.name())?;
            let is_located = reason.is_of_a_charge() && site.is_translated();
            Some(is_located.then(|| site.facts().varying_charges(node).first().copied()).flatten().unwrap_or(node))
        });
        Some(FunctionReport {
            name: site.name().to_string(),
            display_name: site.display_name().to_string(),
            file: site.file.source.path.clone(),
            line: site.line(ITEM_NODE),
            parameters,
            parameter_types,
            cost,
            reason_line: culprit.map(|node| site.line(node)),
            result,
            ends,
            never_returns,
            calls: calls.into_iter().map(Name::to_string).collect(),
            digest: site.source().and_then(|it| it.digest).unwrap_or(site.item().record.digest()).to_string(),
        })
    }
}

impl Handle {
    pub(crate) fn site(&self, function: &str) -> Option<Site> {
        self.read().functions.get(function).map(|(site, _)| site.clone())
    }

    /// Its [`CostBounds::headline`], which takes much less work than its report.
    pub(crate) fn headline_at(&self, site: &Site) -> Option<String> {
        let reports = self.read();
        let (_, findings) = reports.get(site.name()).filter(|_| reports.lists_at(site))?;
        Some(CostBounds { growth: findings.certificate.growth(), ..CostBounds::default() }.headline().to_owned())
    }

    pub(crate) fn report_at(&self, site: &Site) -> Option<FunctionReport> {
        let reports = self.read();
        reports.lists_at(site).then(|| reports.report(site.name(), &mut Outlines::default()))?
    }
}

impl Workspace {
    /// The degree of a polynomial above the cost of every function in which a run may start, if there is one.
    pub(crate) fn degree(&self) -> Option<u32> {
        let mut entries = self.project.functions().filter(|site| site.item().kind == Kind::Public);
        entries.try_fold(0, |highest, site| Some(self.findings(site.name())?.certificate.degree()?.max(highest)))
    }

    pub(crate) fn report(&self, function: &str) -> Option<FunctionReport> {
        self.handle.read().report(function, &mut Outlines::default())
    }

    /// Findings of a function, of this revision or an earlier one, in today's names.
    pub(crate) fn bounds(&self, site: &Site, findings: &Findings) -> Bounds {
        self.handle.read().bounds(site, findings)
    }

    /// What the last revision changed.
    pub(crate) fn describe(&self, Revision { updates, stats, relisted, .. }: &Revision) -> Changes {
        let (reports, mut versions) = (self.handle.read(), BTreeMap::<&Name, [Option<&Record>; 2]>::new());
        for (row, difference) in updates.iter().filter(|(row, _)| row.table == Table::Findings) {
            versions.entry(&row.name).or_default()[usize::from(*difference > 0)] = Some(&row.record);
        }
        let changed =
            versions.iter().filter(|(name, _)| !relisted.contains(**name)).filter_map(|(name, [old, new])| {
                let (site, old, new) = (self.project.site(name)?, (*old)?, (*new)?);
                let bounds = |record: &Record| reports.bounds(site, &record.unpack());
                (bounds(old) != bounds(new)).then_some(site)
            });
        let (added, removed): (Vec<&Name>, Vec<&Name>) = relisted.iter().partition(|name| reports.lists(name));
        let changed = changed.chain(added.into_iter().filter_map(|name| self.project.site(name)));
        Changes {
            revision: self.revision - 1,
            functions: reports.sorted(changed.collect()),
            removed: removed.into_iter().map(Name::to_string).collect(),
            diagnostics: reports.diagnostics.clone(),
            stats: stats.clone(),
        }
    }
}

impl Stats {
    /// The work of two revisions together.
    pub(crate) fn plus(mut self, other: &Stats) -> Stats {
        self.parsed_files += other.parsed_files;
        self.compiled += other.compiled;
        self.solved += other.solved;
        self.set_elapsed(Duration::from_secs_f64((self.elapsed_ms + other.elapsed_ms) / 1e3));
        self
    }

    pub(crate) fn set_elapsed(&mut self, elapsed: Duration) {
        self.elapsed_ms = (elapsed.as_secs_f64() * 1e5).round() / 100.0;
    }
}
