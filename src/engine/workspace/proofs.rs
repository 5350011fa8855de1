//! The proofs behind a workspace's bounds, and checking saved ones against its sources.

use std::collections::{BTreeMap, BTreeSet};

use super::reports::Reports;
use super::{FunctionReport, Workspace};
use crate::base::name::Name;
use crate::base::record::Record;
use crate::compile::operator::Operator;
use crate::engine::project::Site;
use crate::proof::saved::{GroupProof, ProofFile, Verifier};
use crate::proof::{Doubt, Move, Theory};
use crate::search::{Causes, Findings, Reason, Trace};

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
    /// The packed proof of each group and how it was found, callees first. There are none unless the options keep them.
    pub(crate) fn traced_proofs(&self) -> impl Iterator<Item = (Record, Trace)> {
        let placed = |site: Site| {
            let proof = self.findings(site.name())?.proof?;
            let placement = self.project.placement(site.name())?;
            Some(((placement.rank, placement.group), proof))
        };
        let ordered: BTreeMap<_, _> = self.project.functions().filter_map(placed).collect();
        ordered.into_values()
    }

    pub(crate) fn proof_file(&self) -> ProofFile {
        ProofFile {
            release: RELEASE.to_owned(),
            cost_model: self.options.cost.to_string(),
            digests: self.project.functions().map(|site| (site.name().clone(), digest(&site))).collect(),
            groups: self.traced_proofs().map(|(proof, _)| proof.unpack()).collect(),
        }
    }

    /// The operators of those members of a group that compile.
    pub(crate) fn members(&self, proof: &GroupProof) -> Vec<Operator> {
        proof.functions.keys().filter_map(|name| self.operator(name)).collect()
    }

    /// Checks the workspace's own proofs again, and shows `observe` each group with the theory before each move.
    pub(crate) fn replay(
        &self,
        mut observe: impl FnMut(&GroupProof, &Trace, &[Operator], &Theory, &Move),
    ) -> Result<(), String> {
        let mut verifier = Verifier::default();
        self.traced_proofs().try_for_each(|(proof, trace)| {
            let proof: GroupProof = proof.unpack();
            let operators = self.members(&proof);
            verifier
                .check(&proof, &operators, &mut |theory, step| observe(&proof, &trace, &operators, theory, step))
                .map(drop)
        })
    }

    /// Checks saved proofs against the operators of the sources. It needs no bounds of its own.
    pub(crate) fn verify(&self, file: &ProofFile) -> Verification {
        let (mut verifier, mut reports, mut failed) = (Verifier::default(), Reports::default(), BTreeMap::new());
        for proof in &file.groups {
            let operators = self.members(proof);
            let outcome = match proof.functions.keys().find(|name| self.function_site(name).is_none()) {
                Some(gone) => Err(format!("the sources have no function `{}`", gone.escape_debug())),
                None => verifier
                    .check(proof, &operators, &mut |_, _| {})
                    .map_err(|why| format!("{}: {why}", self.cause(file, proof, &failed))),
            };
            match outcome {
                Ok(theory) => {
                    let causes = Causes::new(&theory, &Vec::from_iter(&operators));
                    for site in proof.functions.keys().filter_map(|name| self.function_site(name)) {
                        let certificate = theory.certify(site.name(), &|_| Doubt::default());
                        let (causes, reason) = (
                            causes.of(site.name(), &certificate),
                            certificate.is_unspellable.then_some(Reason::Unspellable),
                        );
                        let findings = Findings { certificate, causes, reason, ..Findings::default() };
                        reports.functions.insert(site.name().clone(), (site.clone(), Record::pack(&findings)));
                    }
                }
                Err(why) => failed.extend(proof.functions.keys().map(|name| (name.clone(), why.clone()))),
            }
        }
        for site in self.project.functions().filter(|site| !reports.functions.contains_key(site.name())) {
            failed.entry(site.name().clone()).or_insert_with(|| "the file has no proof of it".to_owned());
        }
        Verification { verified: reports.all(), failed }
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
