//! Decides a group's `ensures`, and whether each call meets its callee's `requires`.

use std::collections::BTreeMap;

use crate::arith::{Formula, Term};
use crate::base::diagnostic::{Code, Problem};
use crate::base::name::Name;
use crate::compile::metrics::is_unsatisfiable;
use crate::compile::operator::{ClaimKind, Operator};
use crate::facts::NodeId;
use crate::proof::printing::{Decision, Subject};
use crate::proof::{Fact, Statement, Theorem, Visibility};
use crate::search::plan::{Plan, calls};
use crate::search::session::Session;

const CLAIM_WORK: i64 = 10_000_000;

struct Pending {
    function: Name,
    decision: Decision,
    /// Its parts: those that hold at every moment, and those that hold on return.
    unproved: Vec<Fact>,
    counts: bool,
    is_inductive: bool,
}

pub struct Claims(Vec<Pending>);

impl Claims {
    pub fn of(operators: &[&Operator]) -> Claims {
        let mut pending = Vec::new();
        for operator in operators {
            let (procedure, guard) = (operator.function(), operator.precondition());
            for (position, claim) in operator.claims.iter().enumerate() {
                let formula = claim.kind.formula().unwrap_or(Formula::True);
                let counts = |part: &Formula| part.mentions(|variable| variable >= procedure.first_counter());
                let lasting = procedure.ceilings_in(&formula);
                let returning: Vec<Formula> =
                    formula.conjuncts().iter().filter(|part| !lasting.contains(part)).cloned().collect();
                let statements =
                    lasting.into_iter().map(Statement::Always).chain(returning.into_iter().map(Statement::Returns));
                let doubt = (claim.kind == ClaimKind::Opaque)
                    .then(|| "it calls a function or makes a choice, which no proof can follow".to_owned());
                pending.push(Pending {
                    function: procedure.name.clone(),
                    decision: Decision { subject: Subject::Ensures(position), node: claim.node, doubt },
                    unproved: statements
                        .map(|statement| Fact { procedure: procedure.name.clone(), guard: guard.clone(), statement })
                        .collect(),
                    counts: counts(&formula),
                    is_inductive: matches!(claim.kind, ClaimKind::Holds(_)),
                });
            }
        }
        Claims(pending)
    }

    pub fn are_settled(&self) -> bool {
        self.0.iter().all(|claim| claim.unproved.is_empty())
    }

    /// Tries each open claim as a consequence of what is known, and the rest together as induction hypotheses.
    pub fn attempt(&mut self, session: &mut Session, takes_costs: bool) {
        let held = session.budget.restrict(CLAIM_WORK);
        let mut open: Vec<(usize, Fact)> = Vec::new();
        for (position, claim) in self
            .0
            .iter_mut()
            .enumerate()
            .filter(|(_, claim)| (takes_costs || !claim.counts) && !claim.unproved.is_empty())
        {
            claim
                .unproved
                .retain(|fact| session.prove(Theorem::Consequence(fact.clone()), Visibility::Nobody).is_err());
            claim.decision.doubt = (!claim.unproved.is_empty())
                .then(|| "it does not follow from the bounds that were inferred".to_owned());
            open.extend(
                claim
                    .unproved
                    .iter()
                    .filter(|fact| claim.is_inductive && session.theory.procedures.contains_key(&fact.procedure))
                    .map(|fact| (position, fact.clone())),
            );
        }
        let doubts =
            session.prove_most(&open.iter().map(|(_, fact)| fact.clone()).collect::<Vec<Fact>>(), Visibility::Callers);
        for ((position, fact), doubt) in open.iter().zip(doubts) {
            let claim = &mut self.0[*position];
            match doubt {
                Some(doubt) => claim.decision.doubt = Some(format!("no proof was found for {}", doubt.place)),
                None => claim.unproved.retain(|other| other != fact),
            }
            claim.decision.doubt.take_if(|_| claim.unproved.is_empty());
        }
        session.budget.release(held);
    }

    pub fn decisions(self) -> impl Iterator<Item = (Name, Decision)> {
        self.0.into_iter().map(|claim| (claim.function, claim.decision))
    }
}

/// A warning if no input meets a function's `requires`.
pub fn impossible_requires(session: &Session, operator: &Operator) -> Option<Problem<NodeId>> {
    let (function, last) = (operator.function(), operator.requires.iter().rfind(|it| it.condition.is_some())?);
    let known = Formula::all([operator.precondition(), function.feasible.clone(), function.parity.clone()]);
    let (mut is_affine, mut squares) = (true, Vec::new());
    known.each_term(&mut |term| {
        is_affine &= term.is_affine();
        let products = term.summands().iter().map(|(monomial, _)| monomial);
        let even = products.filter(|product| product.atoms().chunks(2).all(|pair| pair.get(1) == pair.first()));
        squares.extend(even.cloned().map(Term::monomial));
    });
    let known = Formula::all(squares.iter().map(Formula::non_negative).chain([known]));
    (is_unsatisfiable(&known, 64) || !is_affine && session.follows(vec![known], Formula::False)).then(|| {
        Problem::new(Code::ImpossibleRequires, last.node, format!("no input meets the requires of `{}`", function.name))
            .with_hint("so its bounds and claims hold of no run, and say nothing")
    })
}

/// The function that holds a procedure.
pub fn owner(procedure: &Name) -> &str {
    procedure.split('#').next().unwrap_or_default()
}

/// A decision on each call of a function that has a `requires`. The plan has one version of each procedure, none unfolded.
pub fn requirements(session: &mut Session, plan: &Plan) -> Vec<(Name, Decision)> {
    let is_demanding = |session: &Session, callee: &Name| {
        session.theory.summary(callee).is_some_and(|summary| summary.is_opaque || summary.requires != Formula::True)
    };
    let sites = || {
        plan.nodes.iter().flat_map(|node| {
            node.procedure
                .clauses
                .iter()
                .enumerate()
                .flat_map(move |(clause, found)| calls(found).map(move |(step, call)| (node, clause, step, call)))
        })
    };
    if !sites().any(|(.., call)| is_demanding(session, &call.callee)) {
        return Vec::new();
    }
    let meets = |session: &mut Session,
                 procedure: &Name,
                 guard: &Formula,
                 clause: usize,
                 call: usize,
                 demand: &Formula| {
        session.prove(
            Theorem::Meets { procedure: procedure.clone(), guard: guard.clone(), clause, call, demand: demand.clone() },
            Visibility::Nobody,
        )
    };
    // The inferred guards may be assumed only if every call keeps them.
    let inferred = |callee: &Name| plan.nodes.iter().find(|node| node.procedure.name == *callee && !node.is_root);
    let keeps_guards = sites().all(|(node, clause, step, call)| {
        inferred(&call.callee).map_or(
            plan.nodes.iter().any(|node| node.procedure.name == call.callee)
                || !session.theory.procedures.contains_key(&call.callee)
                || meets(session, &node.procedure.name, &node.guard, clause, step, &Formula::False).is_ok(),
            |target| meets(session, &node.procedure.name, &node.guard, clause, step, &target.guard).is_ok(),
        )
    });
    let mut decisions: BTreeMap<(Name, NodeId), Decision> = BTreeMap::new();
    for (node, clause, step, call) in
        sites().filter(|(.., call)| is_demanding(session, &call.callee)).collect::<Vec<_>>()
    {
        let name = &node.procedure.name;
        let guard = if keeps_guards { node.guard.clone() } else { session.theory.requires(name).clone() };
        let (demand, is_opaque) = (
            session.theory.requires(&call.callee).clone(),
            session.theory.summary(&call.callee).is_some_and(|summary| summary.is_opaque),
        );
        let doubt = match meets(session, name, &guard, clause, step, &demand) {
            _ if is_opaque => {
                Some("the requires calls a function or makes a choice, which no proof can follow".to_owned())
            }
            outcome => outcome.err().map(|doubt| format!("no proof was found for {}", doubt.place)),
        };
        let decision = decisions.entry((owner(name).into(), call.node)).or_insert(Decision {
            subject: Subject::Requires(call.callee.clone()),
            node: call.node,
            doubt: None,
        });
        decision.doubt = decision.doubt.take().or(doubt);
    }
    decisions.into_iter().map(|((function, _), decision)| (function, decision)).collect()
}
