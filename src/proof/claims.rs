//! What must be proved for each `ensures`, and for each call of a function with a `requires`; and the verdicts.

use std::collections::BTreeMap;
use std::fmt;

use serde::{Deserialize, Serialize};

use super::{Fact, Statement, Theorem, Theory};
use crate::arith::{Formula, Term};
use crate::base::name::Name;
use crate::compile::operator::{Call, Claim, ClaimKind};
use crate::facts::NodeId;

/// For each loop and private function that runs at all, what holds of its inputs whenever it is called.
pub type Contexts = BTreeMap<Name, Formula>;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Subject {
    /// The `ensures` at this position among the function's.
    Ensures(usize),
    /// That a call meets the `requires` of this callee.
    Requires(Name),
}

/// The checker's verdict on a claim. Refuting it takes a run, which the workspace tries.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Decision {
    pub subject: Subject,
    /// The claim, or the call.
    pub node: NodeId,
    /// Why it is not proved; `None` if it is.
    pub doubt: Option<Doubt>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Doubt {
    #[default]
    NotImplied,
    OpaqueClaim,
    OpaqueRequires,
    /// No derivation was found for an obligation of this procedure, in this clause if it is of one.
    Underived(Name, Option<usize>),
    /// The checker refused the theorem or a derivation.
    Refused(String),
    /// The function does something that is not understood, for this reason.
    NotUnderstood(Name),
    /// A claim of a translated function asks for some least cost.
    LowerBound,
}

impl fmt::Display for Doubt {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        const OPAQUE: &str = "calls a function or makes a choice, which no proof can follow";
        match self {
            Doubt::NotImplied => write!(formatter, "it does not follow from the bounds that were inferred"),
            Doubt::OpaqueClaim => write!(formatter, "it {OPAQUE}"),
            Doubt::OpaqueRequires => write!(formatter, "the requires {OPAQUE}"),
            Doubt::Underived(name, None) => write!(formatter, "no proof was found for `{name}`"),
            Doubt::Underived(name, Some(clause)) => {
                write!(formatter, "no proof was found for clause {} of `{name}`", clause + 1)
            }
            Doubt::Refused(why) => formatter.write_str(why),
            Doubt::NotUnderstood(why) => formatter.write_str(why),
            Doubt::LowerBound => write!(formatter, "only upper bounds on cost are proved in this language"),
        }
    }
}

impl Theory {
    /// The parts of a member's claim: those that hold at every moment, and those that hold on return.
    pub fn parts(&self, function: &str, claim: &Claim) -> Vec<Fact> {
        let (procedure, formula) =
            (&self.members[function].procedures[0], claim.kind.formula().unwrap_or(Formula::True));
        let lasting = procedure.ceilings_in(&formula);
        let returning =
            formula.conjuncts().iter().filter(|part| !lasting.contains(part)).cloned().map(Statement::Returns);
        let statements = lasting.iter().cloned().map(Statement::Always).chain(returning);
        statements
            .map(|statement| Fact {
                procedure: procedure.name.clone(),
                guard: self.requires(function).clone(),
                statement,
            })
            .collect()
    }

    /// For each call that a member may make under the contexts, the theorem that it meets what `demand` asks of it.
    /// Without contexts, every procedure may run, on any inputs that meet its `requires`.
    fn calls<'a>(
        &'a self,
        function: &str,
        contexts: Option<&Contexts>,
        demand: impl Fn(&Name) -> Option<Formula>,
    ) -> Vec<(&'a Call, Theorem)> {
        let mut theorems = Vec::new();
        for procedure in &self.members[function].procedures {
            let name = &procedure.name;
            let Some(guard) =
                contexts.filter(|_| !self.is_entry(name)).map_or(Some(self.requires(name)), |all| all.get(name))
            else {
                continue;
            };
            for (clause, calls) in procedure.clauses.iter().map(|clause| clause.numbered_calls()).enumerate() {
                theorems.extend(calls.filter_map(|(call, made)| {
                    let demand = demand(&made.callee)?;
                    Some((made, Theorem::Meets { procedure: name.clone(), guard: guard.clone(), clause, call, demand }))
                }));
            }
        }
        theorems
    }

    /// Whether runs may start in a procedure: it is a public function, or has claims.
    pub fn is_entry(&self, procedure: &str) -> bool {
        self.members.get(procedure).is_some_and(|member| member.is_public || !member.claims.is_empty())
    }

    /// The theorems by which every call within the group keeps to the contexts.
    pub fn invariance(&self, contexts: &Contexts) -> Vec<Theorem> {
        let demand = |callee: &Name| {
            (self.original(callee).is_some() && !self.is_entry(callee))
                .then(|| contexts.get(callee).cloned().unwrap_or(Formula::False))
        };
        self.members
            .keys()
            .flat_map(|name| self.calls(name, Some(contexts), demand))
            .map(|(_, theorem)| theorem)
            .collect()
    }

    /// Lets [`Theory::preconditions`] assume the contexts, if their invariance is proved.
    pub fn assume(&mut self, contexts: Contexts) {
        if self.invariance(&contexts).iter().all(|theorem| self.settled.contains(theorem)) {
            self.contexts = Some(contexts);
        }
    }

    /// The theorems by which a member's calls meet their callees' `requires`.
    pub fn preconditions(&self, function: &str) -> Vec<(&Call, Theorem)> {
        let demand = |callee: &Name| {
            self.summary(callee).filter(|it| it.is_opaque || it.requires != Formula::True).map(|it| it.requires.clone())
        };
        self.calls(function, self.contexts.as_ref(), demand)
    }

    /// The verdicts on a member's claims and calls, in their order. `rate` is that of its proved bound.
    pub fn decisions(&self, function: &str, rate: Option<&Term>, doubt: &dyn Fn(NodeId) -> Doubt) -> Vec<Decision> {
        let (member, mut decisions) = (&self.members[function], BTreeMap::new());
        let cost = Term::variable(member.procedures[0].first_counter());
        let is_known =
            |fact: Fact| self.facts(function).contains(&fact) || self.settled.contains(&Theorem::Consequence(fact));
        let needs_cost = |claim: Formula| !member.procedures[0].holds_for_less(&claim);
        for (position, claim @ Claim { node, kind }) in member.claims.iter().enumerate() {
            let doubt = match kind {
                _ if let Some(reason) = &member.not_understood => Some(Doubt::NotUnderstood(reason.clone())),
                _ if member.is_translated && kind.formula().is_some_and(needs_cost) => Some(Doubt::LowerBound),
                ClaimKind::Opaque => Some(Doubt::OpaqueClaim),
                ClaimKind::Grows { measured, written, .. } if *measured == cost && Some(written) == rate => None,
                _ => (!self.parts(function, claim).into_iter().all(is_known)).then(|| doubt(*node)),
            };
            decisions.insert(*node, Decision { subject: Subject::Ensures(position), node: *node, doubt });
        }
        for (Call { callee, node, .. }, theorem) in self.preconditions(function) {
            let decision = decisions.entry(*node).or_insert(Decision {
                subject: Subject::Requires(callee.clone()),
                node: *node,
                doubt: None,
            });
            if self.summary(callee).is_some_and(|summary| summary.is_opaque) {
                decision.doubt = Some(Doubt::OpaqueRequires);
            } else if !self.settled.contains(&theorem) {
                decision.doubt = Some(doubt(*node));
            }
        }
        decisions.into_values().collect()
    }
}
