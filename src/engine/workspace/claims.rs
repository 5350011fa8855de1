//! The verdict on each claim: proved by the prover, refuted by a run, or unknown.

use serde::Serialize;

use super::Workspace;
use super::refutation::Counterexample;
use crate::engine::project::Site;
use crate::proof::{Decision, Subject};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    Proved,
    Refuted,
    Unknown,
}

/// An `ensures`, or that one call meets its callee's `requires`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct ClaimReport {
    pub function: String,
    pub display_name: String,
    pub text: String,
    pub verdict: Verdict,
    /// A call that breaks the claim, for `run --call`.
    pub counterexample: Option<String>,
    /// Why it is not proved, or what the counterexample does.
    pub reason: Option<String>,
    pub file: String,
    pub line: usize,
    pub column: usize,
    /// The last line, and the column after the last character.
    #[serde(skip)]
    pub end: (usize, usize),
}

impl Workspace {
    /// Every claim, in the order of the files.
    pub(crate) fn claims(&self) -> Vec<ClaimReport> {
        let mut sites: Vec<&Site> = self.claimants.iter().filter_map(|name| self.project.site(name)).collect();
        sites.sort_by_key(|site| site.order());
        sites.into_iter().flat_map(|site| self.claims_of(site)).collect()
    }

    pub(crate) fn has_claims(&self, function: &str) -> bool {
        self.claimants.contains(function)
    }

    /// The claims of one function.
    pub(crate) fn claims_of(&self, site: &Site) -> Vec<ClaimReport> {
        let is_claimant = self.has_claims(site.name()) && !site.is_hidden();
        let findings = is_claimant.then(|| self.findings(site.name())).flatten();
        findings
            .into_iter()
            .flat_map(|findings| findings.certificate.decisions.clone())
            .map(|decision| self.judge(site, decision))
            .collect()
    }

    fn judge(&self, site: &Site, decision: Decision) -> ClaimReport {
        let (source, span) = (&site.file.source, site.span(decision.node));
        let (line, column) = source.position(span.start);
        // A run of a translation need not be one of its source.
        let refutation =
            decision.doubt.as_ref().filter(|_| !site.is_translated()).and_then(|_| self.refute(site, &decision));
        let (verdict, counterexample, reason) = match (refutation, decision.doubt) {
            (Some(Counterexample { call, reason }), _) => (Verdict::Refuted, Some(call), Some(reason)),
            (None, None) => (Verdict::Proved, None, None),
            (None, doubt) => (Verdict::Unknown, None, doubt.map(|doubt| self.project.displayed(&doubt.to_string()))),
        };
        ClaimReport {
            function: site.name().to_string(),
            display_name: site.display_name().to_string(),
            text: match &decision.subject {
                Subject::Ensures(_) => source.excerpt(span),
                Subject::Requires(callee) => {
                    format!("{} meets the requires of {}", source.excerpt(span), self.project.display_name(callee))
                }
            },
            verdict,
            counterexample,
            reason,
            file: source.path.clone(),
            line,
            column,
            end: source.position(span.end),
        }
    }
}
