//! Refutes formulas by cases, where disjunctions and `max`, `min` or `ite` hide a contradiction.

use crate::arith::{Atom, Formula, Operation, Term, is_contradictory};

/// Whether the formula is shown to have no integer solution within this many cases. "Yes" is always right.
pub fn is_unsatisfiable(formula: &Formula, mut most_cases: usize) -> bool {
    refute(formula, &mut most_cases)
}

fn refute(formula: &Formula, cases_left: &mut usize) -> bool {
    if is_contradictory([formula]) {
        return true;
    }
    let parts = formula.conjuncts();
    let choices = parts.iter().enumerate().filter(|(_, part)| matches!(part, Formula::Or(_)));
    let cases = match choices.min_by_key(|(_, part)| part.disjuncts().len()) {
        Some((position, choice)) => {
            let others = || parts[..position].iter().chain(&parts[position + 1..]);
            choice.disjuncts().iter().map(|case| Formula::all(others().chain([case]).cloned())).collect()
        }
        None => piecewise_cases(formula, |_| true),
    };
    let Some(left) = cases_left.checked_sub(cases.len()).filter(|_| !cases.is_empty()) else { return false };
    *cases_left = left;
    cases.iter().all(|case| refute(case, cases_left))
}

/// Formulas whose disjunction is this one, each without one piecewise atom that is `wanted`; none if there is no such atom.
pub fn piecewise_cases(formula: &Formula, wanted: impl Fn(&Term) -> bool) -> Vec<Formula> {
    let mut found: Option<Atom> = None;
    formula.each_term(&mut |term| {
        let is_split = |atom: &&Atom| {
            atom.application().is_some_and(|applied| applied.is_piecewise()) && wanted(&Term::atom((*atom).clone()))
        };
        found = found.take().or_else(|| term.atoms().find(is_split).cloned());
    });
    let Some((atom, applied)) = found.as_ref().and_then(|atom| Some((atom, atom.application()?))) else {
        return Vec::new();
    };
    let case = |(position, value): (usize, &Term)| {
        let others = applied.arguments.iter();
        let condition = match &applied.operation {
            Operation::IfElse(condition) if position == 0 => condition.clone(),
            Operation::IfElse(condition) => condition.negated(),
            Operation::Max => Formula::all(others.map(|other| Formula::at_most(other, value))),
            _ => Formula::all(others.map(|other| Formula::at_most(value, other))),
        };
        Formula::all([condition, formula.map_terms(&mut |term| term.replace(atom, value))])
    };
    applied.arguments.iter().enumerate().map(case).collect()
}
