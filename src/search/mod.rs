//! From one recursive group's relations, with its callees' summaries, to summaries, findings and a proof.
//!
//! Everything here only guesses. A guess counts once `src/proof` has accepted it.

mod basis;
mod blocks;
mod causes;
mod estimate;
mod families;
mod findings;
mod horizons;
mod linear;
mod plan;
mod polyhedra;
mod problem;
mod prover;
mod quotients;
mod reason;
mod session;
mod shares;
mod tactics;
mod template;
mod trace;

use std::collections::BTreeMap;

pub use self::causes::{Cause, CauseKind, Causes, MOST_CAUSES};
pub use self::findings::{Findings, Progress};
pub use self::linear::{Answer, Cone};
pub use self::reason::{Blocker, PRIVATE, Reason, TIMED_OUT, Wording};
use self::session::Session;
use self::tactics::Search;
pub use self::trace::{Reached, Trace, Usage};
use crate::base::budget::Budget;
use crate::base::diagnostic::{Code, Problem};
use crate::base::limits::{GROUP_WORK, HURRIED_WORK};
use crate::base::name::Name;
use crate::base::record::Record;
use crate::compile::operator::{Compiled, Operator};
use crate::facts::NodeId;
use crate::proof::saved::{GroupProof, Stated};
use crate::proof::{Decision, Subject, Summary, Theory};

/// The work that a group may take.
pub fn work_for(members: &[Compiled]) -> usize {
    let is_hurried = members.iter().all(|member| member.operator.as_ref().is_ok_and(|it| it.is_hurried));
    if is_hurried { HURRIED_WORK } else { GROUP_WORK }
}

/// Each member's findings, and its summary if it compiles.
pub fn solve(
    members: &[Compiled],
    callees: BTreeMap<Name, Summary>,
    budget: &Budget,
    keeps_proofs: bool,
) -> Vec<(Findings, Option<Summary>)> {
    let operators: Vec<&Operator> = members.iter().filter_map(|member| member.operator.as_ref().ok()).collect();
    let (theory, has_started) = (Theory::new(&operators, callees), !budget.timed_out());
    let mut session = Session::new(theory, budget);
    let mut search = Search::new(&session, &operators);
    session.is_hurried = search.is_hurried();
    tactics::run(&mut session, &mut search);
    let (theory, causes) = (&session.theory, Causes::new(&session.theory, &operators));
    let is_capped = session.trace.tactics.iter().flat_map(|it| &it.caps).any(|cap| cap.on == blocks::BLOCKS.1);
    let mut solved = Vec::new();
    for Compiled { name, operator, .. } in members {
        let certificate =
            theory.certify(name, &|node| search.doubts.get(&(name.clone(), node)).cloned().unwrap_or_default());
        let reason = certificate.upper.is_none().then(|| match operator {
            _ if certificate.is_unspellable => Reason::Unspellable,
            Err(uncompiled) => Reason::Uncompiled(uncompiled.clone()),
            Ok(Operator { not_understood: Some((node, why)), .. }) => Reason::Blocked {
                holder: name.clone(),
                node: Some(*node),
                blocker: Blocker::NotUnderstood(why.clone()),
            },
            Ok(_) if !theory.is_entry(name) => Reason::Private,
            Ok(_) if budget.timed_out() => Reason::TimedOut,
            Ok(_) => search.reasons.remove(name).unwrap_or(Reason::OutOfWork),
        });
        let impossible = operator.as_ref().ok().and_then(|it| tactics::claims::impossible_requires(&session, it));
        let problems = certificate.decisions.iter().filter_map(unmet_requires).chain(impossible).collect();
        let is_capped = is_capped && matches!(reason, Some(Reason::Blocked { .. } | Reason::NoFormula));
        let findings = Findings {
            problems,
            causes: causes.of(name, &certificate),
            certificate,
            reason,
            is_capped,
            is_cut_short: search.is_cut_short(),
            ..Findings::default()
        };
        solved.push((findings, theory.summary(name).cloned()));
    }
    if budget.timed_out() {
        let progress = if has_started { Progress::Interrupted } else { Progress::Unstarted };
        solved.iter_mut().for_each(|(findings, _)| findings.progress = progress);
    }
    if keeps_proofs {
        let stated =
            members.iter().zip(&solved).map(|(it, (found, _))| (it.name.clone(), Stated::of(&found.certificate)));
        let proof = Record::pack(&GroupProof { functions: stated.collect(), moves: session.moves });
        solved[0].0.proof = Some((proof, session.trace));
    }
    solved
}

fn unmet_requires(decision: &Decision) -> Option<Problem<NodeId>> {
    let (Subject::Requires(callee), Some(doubt)) = (&decision.subject, &decision.doubt) else { return None };
    let message = format!("this call is not shown to meet the requires of `{callee}`");
    Some(
        Problem::new(Code::UnmetRequires, decision.node, message)
            .with_hint(format!("{doubt}; test the condition first, or require it here too")),
    )
}
