//! The proofs behind a workspace's bounds, and checking saved ones against its sources.

use std::collections::{BTreeMap, BTreeSet};

use super::{FunctionReport, Workspace};
use crate::base::name::Name;
use crate::compile::operator::Operator;
use crate::engine::project::Site;
use crate::proof::printing::Findings;
use crate::proof::saved::{GroupProof, ProofFile, Verifier};
use crate::proof::{Move, Reading, Theory};

const RELEASE: &str = env!("CARGO_PKG_VERSION");

/// What became of a file of proofs.
pub struct Verification {
    /// The functions whose proofs hold, with what those prove, in the order of the files.
    pub verified: Vec<FunctionReport>,
    /// The others, each with the reason.
    pub failed: BTreeMap<Name, String>,
}

fn digest(site: &Site) -> String {
    site.item().record.digest().to_string()
}

impl Workspace {
    /// The proof of each group, callees first. There are none unless the options keep them.
    pub(crate) fn proofs(&self) -> Vec<GroupProof> {
        let placed = |site: Site| {
            let proof = self.findings(site.name())?.proof?;
            let placement = self.project.placement(site.name())?;
            Some(((placement.rank, placement.group), proof))
        };
        let ordered: BTreeMap<_, _> = self.project.functions().filter_map(placed).collect();
        ordered.values().map(|proof| proof.unpack()).collect()
    }

    pub(crate) fn proof_file(&self) -> ProofFile {
        ProofFile {
            release: RELEASE.to_owned(),
            cost_model: self.options.cost.to_string(),
            digests: self.project.functions().map(|site| (site.name().clone(), digest(&site))).collect(),
            groups: self.proofs(),
        }
    }

    /// The operators of those members of a group that compile.
    pub(crate) fn members(&self, proof: &GroupProof) -> Vec<Operator> {
        proof.functions.keys().filter_map(|name| self.operator(name)).collect()
    }

    /// Checks the workspace's own proofs again, and shows `observe` each group with the theory before each move.
    pub(crate) fn replay(
        &self,
        mut observe: impl FnMut(&GroupProof, &[Operator], &Theory, &Move),
    ) -> Result<(), String> {
        let mut verifier = Verifier::default();
        self.proofs().iter().try_for_each(|proof| {
            let operators = self.members(proof);
            verifier.check(proof, &operators, &mut |theory, step| observe(proof, &operators, theory, step))
        })
    }

    /// Checks saved proofs against the operators of the sources. It needs no bounds of its own.
    pub(crate) fn verify(&self, file: &ProofFile) -> Verification {
        let (mut verifier, mut readings, mut failed) = (Verifier::default(), BTreeMap::new(), BTreeMap::new());
        for proof in &file.groups {
            let outcome = match proof.functions.keys().find(|name| self.function_site(name).is_none()) {
                Some(gone) => Err(format!("the sources have no function `{}`", gone.escape_debug())),
                None => verifier
                    .check(proof, &self.members(proof), &mut |_, _| {})
                    .map_err(|why| format!("{}: {why}", self.cause(file, proof, &failed))),
            };
            match outcome {
                Ok(()) => readings.extend(&proof.functions),
                Err(why) => failed.extend(proof.functions.keys().map(|name| (name.clone(), why.clone()))),
            }
        }
        let mut verified = Vec::new();
        for site in self.project.functions() {
            let Some(Reading { cost, results, ends, .. }) = readings.get(site.name()).copied().cloned() else {
                failed.entry(site.name().clone()).or_insert_with(|| "the file has no proof of it".to_owned());
                continue;
            };
            let never_returns = verifier.never_returns(site.name());
            verified
                .extend(self.report_of(&site, Findings { cost, results, ends, never_returns, ..Findings::default() }));
        }
        Verification { verified, failed }
    }

    pub(crate) fn function_site(&self, name: &str) -> Option<&Site> {
        self.project.site(name).filter(|site| site.item().kind.is_def())
    }

    /// The likeliest reason why a group's proof has failed.
    fn cause(&self, file: &ProofFile, proof: &GroupProof, failed: &BTreeMap<Name, String>) -> String {
        let has_changed = |name: &&Name| self.function_site(name).map(digest).as_ref() != file.digests.get(*name);
        let callees: BTreeSet<Name> = proof.functions.keys().flat_map(|name| self.project.callees(name)).collect();
        if let Some(changed) = proof.functions.keys().chain(&callees).find(has_changed) {
            format!("`{changed}` has changed since the proof was saved")
        } else if let Some(callee) = callees.iter().find(|callee| failed.contains_key(*callee)) {
            format!("its proof rests on that of `{callee}`")
        } else if file.release != RELEASE {
            format!("release {} saved the proof, and may have had other clauses", file.release.escape_debug())
        } else {
            "the proof was edited, or a type, a metric or the resources that claims name have changed".to_owned()
        }
    }
}
