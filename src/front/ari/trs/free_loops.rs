//! Finds the functions that may recurse for ever through rules that cost nothing.
//!
//! Rewriting may leave such a call for later and work on its neighbour, but a program would never get there.

use rustc_hash::FxHashSet;

use super::rules::{Function, Head, Rule, System, Term, TermId};
use super::settle;

/// For each function, whether it is not shown that every chain of free calls from it ends.
pub fn may_loop_for_free(system: &System) -> Vec<bool> {
    // The other functions that each one calls for free; `None` if its free calls of itself may not end.
    let callees = |(own, function): (usize, &Function)| {
        let (mut others, mut recursive) = (Vec::new(), Vec::new());
        for rule in function.rules.iter().filter(|rule| rule.cost == 0) {
            for term in &rule.terms {
                match term.head {
                    Head::Function(callee) if callee == own => recursive.push((rule, term)),
                    Head::Function(callee) => others.push(callee),
                    _ => {}
                }
            }
        }
        let mut measures = (0..function.arity).map(|position| position..position + 1).chain(Some(0..function.arity));
        let descends = |positions: std::ops::Range<usize>| {
            let falls = |(rule, call): &(&Rule, &Term)| {
                is_smaller(rule, &call.arguments[positions.clone()], &rule.patterns[positions.clone()])
            };
            recursive.iter().all(falls)
        };
        measures.any(descends).then_some(others)
    };
    let callees: Vec<Option<Vec<usize>>> = system.functions.iter().enumerate().map(callees).collect();
    let mut may_loop = vec![true; callees.len()];
    settle(|| {
        let mut changed = false;
        for (own, callees) in callees.iter().enumerate() {
            if may_loop[own] && callees.as_ref().is_some_and(|callees| callees.iter().all(|it| !may_loop[*it])) {
                (may_loop[own], changed) = (false, true);
            }
        }
        changed
    });
    may_loop
}

/// Whether the arguments have fewer symbols in all than the patterns, whatever the variables stand for.
fn is_smaller(rule: &Rule, arguments: &[TermId], patterns: &[TermId]) -> bool {
    let size = |terms: &[TermId]| terms.iter().map(|term| rule.terms[*term].size).sum::<usize>();
    size(arguments) < size(patterns)
        && variables(rule, arguments).zip(variables(rule, patterns)).is_some_and(|(used, bound)| used.is_subset(&bound))
}

/// The variables of some terms; `None` if they repeat one or hold a call.
fn variables(rule: &Rule, terms: &[TermId]) -> Option<FxHashSet<TermId>> {
    let (mut pending, mut found) = (terms.to_vec(), FxHashSet::default());
    while let Some(id) = pending.pop() {
        match rule.terms[id].head {
            Head::Constructor(_) => pending.extend(&rule.terms[id].arguments),
            Head::Variable(_) if found.insert(id) => {}
            _ => return None,
        }
    }
    Some(found)
}
