//! Tries to prove what the checker asks for each `ensures`, and for each call of a function with a `requires`.

use super::state::{Pending, Search};
use crate::arith::{Formula, Term};
use crate::base::diagnostic::{Code, Problem};
use crate::compile::metrics::is_unsatisfiable;
use crate::compile::operator::Operator;
use crate::facts::NodeId;
use crate::proof::{Contexts, Fact, Theorem, Visibility};
use crate::search::session::{Session, Unproved};

/// Tries each open part as a consequence of what is known, and the rest together as induction hypotheses.
pub fn attempt(session: &mut Session, Search { claims, doubts, .. }: &mut Search, takes_costs: bool) {
    let is_due = |part: &Pending| takes_costs || !part.counts;
    claims.retain(|part| {
        !is_due(part) || session.prove(Theorem::Consequence(part.fact.clone()), Visibility::Nobody).is_err()
    });
    let (open, facts): (Vec<NodeId>, Vec<Fact>) =
        claims.iter().filter(|it| is_due(it) && it.is_inductive).map(|it| (it.node, it.fact.clone())).unzip();
    for ((node, fact), doubt) in open.into_iter().zip(&facts).zip(session.prove_most(&facts, Visibility::Callers)) {
        match doubt {
            Some(doubt) => drop(doubts.insert((fact.procedure.clone(), node), doubt)),
            None => claims.retain(|part| part.fact != *fact),
        }
    }
}

/// The plan's guards may be assumed only if every call keeps them, so that is proved first.
pub fn preconditions(session: &mut Session, Search { plan, operators, doubts, .. }: &mut Search) {
    let contexts: Contexts = plan.nodes.iter().map(|node| (node.procedure.name.clone(), node.guard.clone())).collect();
    if session.theory.invariance(&contexts).into_iter().all(|it| session.prove(it, Visibility::Nobody).is_ok()) {
        session.theory.assume(contexts);
    }
    for function in operators.iter().map(|operator| &operator.function().name) {
        let calls: Vec<(NodeId, Theorem)> =
            session.theory.preconditions(function).into_iter().map(|(call, it)| (call.node, it)).collect();
        for (node, theorem) in calls {
            if let Err(Unproved(_, doubt)) = session.prove(theorem, Visibility::Nobody) {
                doubts.entry((function.clone(), node)).or_insert(doubt);
            }
        }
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
