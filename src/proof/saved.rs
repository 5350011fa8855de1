//! Proofs as they are saved, and checking them again with no search.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{Move, Reading, Summary, Theory};
use crate::name::Name;
use crate::operator::Operator;

/// The version of the file format. It covers how clauses and facts are numbered, since derivations refer to both.
pub const VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
pub struct ProofFile {
    pub impadt_proofs: u32,
    pub cost_model: String,
    /// Callees first.
    pub groups: Vec<GroupProof>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct GroupProof {
    /// Each member, with what the moves prove of it.
    pub functions: BTreeMap<Name, Reading>,
    pub moves: Vec<Move>,
}

/// Replays proofs, callees first, keeping what they have established.
#[derive(Default)]
pub struct Verifier {
    summaries: BTreeMap<Name, Summary>,
}

impl Verifier {
    /// Checks one group against its members' operators. `observe` sees the theory before each move.
    pub fn check(
        &mut self,
        proof: &GroupProof,
        operators: &[Operator],
        observe: &mut dyn FnMut(&Theory, &Move),
    ) -> Result<(), String> {
        let calls = operators
            .iter()
            .flat_map(|operator| &operator.procedures)
            .flat_map(|procedure| &procedure.clauses)
            .flat_map(|clause| clause.calls());
        let outside = calls.filter(|call| !proof.functions.contains_key(&call.callee));
        let callees =
            outside.filter_map(|call| Some((call.callee.clone(), self.summaries.get(&call.callee)?.clone()))).collect();
        let mut theory = Theory::new(operators, callees);
        for (number, step) in proof.moves.iter().enumerate() {
            observe(&theory, step);
            theory.accept(step).map_err(|why| format!("move {}: {why}", number + 1))?;
        }
        if let Some((name, _)) = proof.functions.iter().find(|(name, stated)| theory.reading(name) != **stated) {
            return Err(format!("the bounds stated for `{name}` are not those that the moves prove"));
        }
        self.summaries
            .extend(proof.functions.keys().filter_map(|name| Some((name.clone(), theory.summary(name)?.clone()))));
        Ok(())
    }
}
