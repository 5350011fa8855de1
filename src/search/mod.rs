//! From one recursive group's relations, with its callees' summaries, to summaries, findings and a proof.
//!
//! Everything here only guesses. A guess counts once `src/proof` has accepted it.

mod basis;
mod blocks;
mod estimate;
mod linear;
mod plan;
mod polyhedra;
mod prover;
mod session;
mod tactics;
mod template;

use std::collections::BTreeMap;
use std::time::Instant;

pub use linear::{Answer, Cone};
use session::Session;

use crate::base::budget::Budget;
use crate::base::diagnostic::{Code, Problem};
use crate::base::limits::GROUP_WORK;
use crate::base::name::Name;
use crate::base::record::Record;
use crate::compile::operator::{Compiled, Operator};
use crate::facts::FunctionKind;
pub use crate::proof::Summary;
use crate::proof::printing::{Decision, Findings, PRIVATE, Subject, TIMED_OUT};
use crate::proof::saved::GroupProof;
use crate::proof::{Reading, Theory};

pub struct Group {
    pub members: Vec<Compiled>,
    pub callees: BTreeMap<Name, Summary>,
    pub keeps_proofs: bool,
    pub deadline: Option<Instant>,
}

pub struct Solved {
    pub summaries: Vec<(Name, Summary)>,
    pub findings: Vec<Findings>,
    /// False if the deadline cut the work short.
    pub is_final: bool,
}

pub fn solve(group: &Group) -> Solved {
    let operators: Vec<&Operator> = group.members.iter().filter_map(|member| member.operator.as_ref().ok()).collect();
    let budget = Budget::new(GROUP_WORK, group.deadline);
    let theory = Theory::new(operators.iter().copied(), group.callees.clone());
    let mut session = Session { theory, moves: Vec::new(), budget: &budget, atoms: BTreeMap::new() };
    let mut outcome = tactics::run(&mut session, &operators);
    let mut proof = GroupProof::default();
    let mut findings = Vec::new();
    for Compiled { name, operator, .. } in &group.members {
        let reading = session.theory.reading(name);
        proof.functions.insert(name.clone(), if group.keeps_proofs { reading.clone() } else { Reading::default() });
        let Reading { mut cost, degree, results, ends } = reading;
        let reason = outcome.reasons.remove(name).filter(|_| cost.upper.is_none());
        cost.reason = cost.upper.is_none().then(|| match (operator, &reason) {
            _ if let Some(unwritten) = &cost.reason => unwritten.clone(),
            (Err(obstacle), _) => obstacle.clone(),
            (Ok(operator), _) if operator.kind == FunctionKind::Private && operator.claims.is_empty() => {
                PRIVATE.to_owned()
            }
            _ if budget.timed_out() => format!("{TIMED_OUT} before a bound was found"),
            (_, None) => "limit reached".to_owned(),
            (_, Some(reason)) => match cost.conditional.first() {
                Some(bound) => format!("{}; it has a bound with `requires {}`", reason.text, bound.condition),
                None => reason.text.clone(),
            },
        });
        let mut decisions: Vec<Decision> =
            outcome.decisions.extract_if(.., |(function, _)| function == name).map(|(_, decision)| decision).collect();
        decisions.sort_by_key(|decision| decision.node);
        let impossible =
            operator.as_ref().ok().and_then(|operator| tactics::claims::impossible_requires(&session, operator));
        let problems = decisions.iter().filter_map(unmet_requires).chain(impossible).collect();
        let culprit = reason.and_then(|reason| reason.culprit);
        findings.push(Findings {
            name: name.clone(),
            cost,
            degree,
            culprit,
            results,
            ends,
            never_returns: session.theory.summary(name).is_some_and(Summary::never_returns),
            decisions,
            problems,
            proof: None,
        });
    }
    let summaries = group
        .members
        .iter()
        .filter_map(|member| Some((member.name.clone(), session.theory.summary(&member.name)?.clone())))
        .collect();
    if let Some(first) = findings.first_mut().filter(|_| group.keeps_proofs) {
        first.proof = Some(Record::pack(&GroupProof { moves: session.moves, ..proof }));
    }
    Solved { summaries, findings, is_final: !budget.timed_out() }
}

fn unmet_requires(decision: &Decision) -> Option<Problem<crate::facts::NodeId>> {
    let (Subject::Requires(callee), Some(doubt)) = (&decision.subject, &decision.doubt) else { return None };
    let problem = Problem::new(
        Code::UnmetRequires,
        decision.node,
        format!("this call is not shown to meet the requires of `{callee}`"),
    );
    Some(problem.with_hint(format!("{doubt}; test the condition first, or require it here too")))
}
