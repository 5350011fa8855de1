//! From one recursive group's relations, with its callees' summaries, to summaries and findings.

use std::collections::BTreeMap;
use std::time::Instant;

use serde::{Deserialize, Serialize};

use crate::findings::Findings;
use crate::name::Name;
use crate::operator::Compiled;

/// All that callers see of a function.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Summary {}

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
    let reason = |member: &Compiled| member.operator.as_ref().err().cloned().unwrap_or("no solver".to_owned());
    let findings = group.members.iter().map(|member| Findings::without_bound(&member.name, &reason(member))).collect();
    Solved {
        summaries: group.members.iter().map(|member| (member.name.clone(), Summary {})).collect(),
        findings,
        is_final: true,
    }
}
