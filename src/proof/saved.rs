//! Proofs as they are saved, and checking them again with no search.

use std::collections::BTreeMap;
use std::io::{self, Write};

use serde::{Deserialize, Serialize};

use super::{Certificate, CostBounds, Doubt, Move, ResultBounds, Summary, Theory};
use crate::base::name::Name;
use crate::compile::operator::Operator;

/// The version of the file format. It covers how clauses and facts are numbered, since derivations refer to both.
const VERSION: u32 = 1;
/// Arrays and objects within each other. Reading and checking recurse over them.
const DEEPEST: usize = 4_000;

#[derive(Deserialize)]
pub struct ProofFile {
    /// The release that wrote it.
    pub release: String,
    pub cost_model: String,
    /// A hash of each function's definition. It decides nothing, and only helps to say why a proof has failed.
    pub digests: BTreeMap<Name, String>,
    /// Callees first.
    pub groups: Vec<GroupProof>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct GroupProof {
    /// Each member, with what the moves prove of it.
    pub functions: BTreeMap<Name, Stated>,
    pub moves: Vec<Move>,
}

/// A function's bounds as the file states them, for people to read. It is part of the format, so reports have their own types.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Stated {
    cost: StatedCost,
    degree: Option<u32>,
    results: Vec<ResultBounds>,
    ends: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
struct StatedCost {
    upper: Option<String>,
    lower: Option<String>,
    class: Option<String>,
    reason: Option<String>,
    conditional: Vec<StatedCondition>,
    expected: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
struct StatedCondition {
    condition: String,
    upper: String,
    class: String,
}

/// The one reason that the format states.
pub const UNSPELLABLE: &str = "its bound needs `bits` or `log2`, and the project redefines both";

impl Stated {
    pub fn of(certificate: &Certificate) -> Stated {
        let (CostBounds { upper, lower, class, conditional, expected, .. }, results) = certificate.print();
        let conditional = conditional.into_iter().map(|it| StatedCondition {
            condition: it.condition,
            upper: it.upper,
            class: it.class,
        });
        let reason = certificate.is_unspellable.then(|| UNSPELLABLE.to_owned());
        let cost = StatedCost { upper, lower, class, reason, conditional: conditional.collect(), expected };
        Stated { cost, degree: certificate.degree(), results, ends: certificate.ends }
    }
}

/// All that every version of the format has in common.
#[derive(Deserialize)]
struct Heading {
    impadt_proofs: Option<u32>,
}

impl ProofFile {
    /// One JSON object, with a line for each group's bounds and for each move, so that two files can be compared.
    pub fn write(&self, output: &mut dyn Write) -> io::Result<()> {
        write!(output, "{{\"impadt_proofs\":{VERSION},\"release\":{},", json(&self.release)?)?;
        write!(
            output,
            "\"cost_model\":{},\n\"digests\":{},\n\"groups\":[",
            json(&self.cost_model)?,
            json(&self.digests)?
        )?;
        let comma = |position: usize| if position > 0 { "," } else { "" };
        for (position, group) in self.groups.iter().enumerate() {
            write!(output, "{}\n{{\"functions\":{},\"moves\":[", comma(position), json(&group.functions)?)?;
            for (position, step) in group.moves.iter().enumerate() {
                write!(output, "{}\n {}", comma(position), json(step)?)?;
            }
            write!(output, "]}}")?;
        }
        writeln!(output, "]}}")
    }

    /// Needs a stack of [`crate::base::limits::STACK_BYTES`]. The error follows the file's name in a sentence.
    pub fn parse(text: &str) -> Result<ProofFile, String> {
        let damaged = |error: serde_json::Error| format!("is damaged: {error}");
        match serde_json::from_str::<Heading>(text).map(|heading| heading.impadt_proofs) {
            Ok(Some(VERSION)) => {}
            Ok(Some(other)) => {
                return Err(format!("has version {other} of the format, and this release reads version {VERSION}"));
            }
            Err(error) if text.contains("\"impadt_proofs\"") => return Err(damaged(error)),
            _ => return Err("is not a file of proofs; `impadt analyze --proofs FILE` writes one".to_owned()),
        }
        if depth(text) > DEEPEST {
            return Err(format!("is damaged: it nests more than {DEEPEST} deep"));
        }
        let mut reader = serde_json::Deserializer::from_str(text);
        reader.disable_recursion_limit();
        ProofFile::deserialize(&mut reader).map_err(damaged)
    }
}

fn json(value: &impl Serialize) -> serde_json::Result<String> {
    serde_json::to_string(value)
}

/// How deeply a well-formed JSON text nests.
fn depth(text: &str) -> usize {
    let (mut bytes, mut is_quoted, mut open, mut deepest) = (text.bytes(), false, 0_usize, 0);
    while let Some(byte) = bytes.next() {
        match (byte, is_quoted) {
            (b'"', _) => is_quoted = !is_quoted,
            (b'\\', true) => _ = bytes.next(),
            (b'[' | b'{', false) => open += 1,
            (b']' | b'}', false) => open = open.saturating_sub(1),
            _ => {}
        }
        deepest = deepest.max(open);
    }
    deepest
}

/// Replays proofs, callees first, keeping what they have established.
#[derive(Default)]
pub struct Verifier {
    summaries: BTreeMap<Name, Summary>,
}

impl Verifier {
    /// Checks one group against its members' operators. `observe` sees the theory before each move, and the last is returned.
    ///
    /// Nothing of the proof is believed: not who the members are, nor the order of the groups. A callee that has not
    /// been checked yet is one of which nothing is known.
    pub fn check(
        &mut self,
        proof: &GroupProof,
        operators: &[Operator],
        observe: &mut dyn FnMut(&Theory, &Move),
    ) -> Result<Theory, String> {
        let calls = operators
            .iter()
            .flat_map(|operator| &operator.procedures)
            .flat_map(|procedure| &procedure.clauses)
            .flat_map(|clause| clause.calls());
        let outside = calls.filter(|call| !proof.functions.contains_key(&call.callee));
        let callees =
            outside.filter_map(|call| Some((call.callee.clone(), self.summaries.get(&call.callee)?.clone()))).collect();
        let mut theory = Theory::new(&Vec::from_iter(operators), callees);
        for (number, step) in proof.moves.iter().enumerate() {
            observe(&theory, step);
            theory.accept(step).map_err(|why| format!("in move {}, {why}", number + 1))?;
        }
        let proved = |name: &Name| Stated::of(&theory.certify(name, &|_| Doubt::default()));
        if let Some((name, _)) = proof.functions.iter().find(|(name, stated)| proved(name) != **stated) {
            return Err(format!("the bounds stated for `{name}` are not those that the moves prove"));
        }
        self.summaries
            .extend(proof.functions.keys().filter_map(|name| Some((name.clone(), theory.summary(name)?.clone()))));
        Ok(theory)
    }
}
