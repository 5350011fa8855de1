//! What a revision changed, as a person would be told it: bounds, claims and errors, each before and after.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use crate::base::diagnostic::Diagnostic;
use crate::base::name::Name;
use crate::engine::dataflow::{Table, Update};
use crate::engine::workspace::{Bounds, Changes, ClaimReport, Verdict, Workspace};

/// About the function at the same position in [`Changes::functions`].
pub struct FunctionDelta {
    /// `None` for a new function.
    pub before: Option<Bounds>,
    /// For a function that was not edited itself, the callees whose bounds changed.
    pub through: Vec<String>,
}

#[derive(serde::Serialize)]
pub struct ClaimDelta {
    #[serde(flatten)]
    pub claim: ClaimReport,
    /// `None` for a new claim.
    pub before: Option<Verdict>,
}

#[derive(Default)]
pub struct Delta {
    pub functions: Vec<FunctionDelta>,
    /// Those that are new or have another verdict.
    pub claims: Vec<ClaimDelta>,
    pub new_diagnostics: Vec<Diagnostic>,
    pub gone_diagnostics: Vec<Diagnostic>,
}

/// What must be kept of the last revision to compare the next with it.
#[derive(Default)]
pub struct Memory {
    verdicts: FxHashMap<Name, Vec<(String, Verdict)>>,
    diagnostics: Vec<Diagnostic>,
}

impl Memory {
    pub fn compare(
        &mut self,
        workspace: &Workspace,
        changes: &Changes,
        updates: &[Update],
        touched: &BTreeSet<Name>,
    ) -> Delta {
        let before = std::mem::replace(&mut self.diagnostics, changes.diagnostics.clone());
        Delta {
            functions: function_deltas(workspace, changes, updates),
            claims: touched.iter().flat_map(|name| self.claim_deltas(workspace, name)).collect(),
            new_diagnostics: missing_from(&before, &changes.diagnostics),
            gone_diagnostics: missing_from(&changes.diagnostics, &before),
        }
    }

    fn claim_deltas(&mut self, workspace: &Workspace, function: &Name) -> Vec<ClaimDelta> {
        let claims = workspace.project().site(function).map(|site| workspace.claims_of(site)).unwrap_or_default();
        let mut old = self.verdicts.remove(function).unwrap_or_default();
        if !claims.is_empty() {
            self.verdicts
                .insert(function.clone(), claims.iter().map(|claim| (claim.text.clone(), claim.verdict)).collect());
        }
        let paired = claims.into_iter().map(|claim| {
            let before = old.iter().position(|(text, _)| *text == claim.text).map(|at| old.remove(at).1);
            ClaimDelta { claim, before }
        });
        paired.filter(|delta| delta.before != Some(delta.claim.verdict)).collect()
    }
}

fn function_deltas(workspace: &Workspace, changes: &Changes, updates: &[Update]) -> Vec<FunctionDelta> {
    let retracted = |table: Table| -> BTreeMap<&str, _> {
        let rows = updates.iter().filter(|(row, change)| row.table == table && *change < 0);
        rows.map(|(row, _)| (&*row.name, &row.record)).collect()
    };
    let (old_findings, edited) = (retracted(Table::Findings), retracted(Table::Function));
    let changed: BTreeSet<&String> = changes.functions.iter().map(|function| &function.name).collect();
    let delta = changes.functions.iter().map(|function| {
        let old = old_findings.get(function.name.as_str()).zip(workspace.project().site(&function.name));
        let is_bystander = old.is_some() && !edited.contains_key(function.name.as_str());
        let causes = function
            .calls
            .iter()
            .filter(|callee| is_bystander && **callee != function.name && changed.contains(callee));
        let before = old.map(|(record, site)| workspace.bounds(site, &record.unpack()));
        FunctionDelta { before, through: causes.map(|it| workspace.project().display_name(it).to_owned()).collect() }
    });
    delta.collect()
}

/// The diagnostics of `found` that `known` lacks. One that has only moved within its file is the same.
fn missing_from(known: &[Diagnostic], found: &[Diagnostic]) -> Vec<Diagnostic> {
    fn identity(diagnostic: &Diagnostic) -> (&str, &str) {
        (&diagnostic.file, &diagnostic.message)
    }
    let mut counts: FxHashMap<_, isize> = FxHashMap::default();
    known.iter().for_each(|diagnostic| *counts.entry(identity(diagnostic)).or_default() += 1);
    let missing = found.iter().filter(|diagnostic| {
        counts.get_mut(&identity(diagnostic)).is_none_or(|count| std::mem::replace(count, *count - 1) <= 0)
    });
    missing.cloned().collect()
}
