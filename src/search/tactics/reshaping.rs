//! Two ways to make a hard group easier: chaining its procedures, and splitting each by what it tests.

use std::collections::BTreeMap;

use crate::arith::{Formula, Term, Variable, is_contradictory};
use crate::base::budget::{Budget, Cap};
use crate::base::name::Name;
use crate::compile::metrics::Origin;
use crate::compile::operator::{Call, Clause, Guard, Procedure};
use crate::search::plan::remainders;
use crate::search::session::Session;

const ADDED_CLAUSES: Cap = Cap(8, "clauses that one unfolding adds");
const CLAUSES: Cap = Cap(60, "clauses that an unfolding leaves in one procedure");
const STEPS: Cap = Cap(399, "steps of a clause that is unfolded");
const RIVALS: Cap = Cap(24, "clauses whose tests may split a procedure");

/// Unfolds procedures that do not call themselves, cheapest first. The roots stay. Says whether anything changed.
pub fn chain(session: &mut Session, roots: &[(Name, Formula)]) -> bool {
    let roots: Vec<Name> = roots.iter().map(|(name, _)| name.clone()).collect();
    let (mut refused, before): (Vec<Name>, usize) = (Vec::new(), session.moves.len());
    // A procedure is unfolded or refused at most once, since no call of it is left afterwards.
    loop {
        let mut callers: BTreeMap<&Name, Vec<(&Procedure, &Clause)>> = BTreeMap::new();
        for procedure in session.theory.procedures().values() {
            for clause in &procedure.clauses {
                clause.calls().for_each(|call| callers.entry(&call.callee).or_default().push((procedure, clause)));
            }
        }
        let price = |procedure: &Procedure| {
            let (sites, is_root) =
                (callers.get(&procedure.name).map_or(&[][..], Vec::as_slice), roots.contains(&procedure.name));
            let ways = procedure.clauses.iter().filter(|it| it.has_calls() || it.outputs.is_some());
            let ways = ways.count() as i64;
            let calls = |clause: &Clause| clause.calls().filter(|call| call.callee == procedure.name).count();
            let copies = |clause: &Clause| ways.max(1).saturating_pow(calls(clause).min(8) as u32);
            let added = sites.iter().map(|(_, clause)| copies(clause) - 1).fold(0, i64::saturating_add)
                - if is_root { 0 } else { ways };
            let is_plain = sites.iter().all(|(caller, clause)| {
                caller.name != procedure.name
                    && (ways <= 1 || session.budget.allows(CLAUSES, caller.clauses.len() + ways as usize))
                    && session.budget.allows(STEPS, clause.steps.len())
            });
            let is_cheap = is_plain && session.budget.allows(ADDED_CLAUSES, added.max(0) as usize);
            let is_done = is_root && sites.is_empty() || refused.contains(&procedure.name);
            (is_cheap && !is_done).then(|| (added.max(-1), ways, procedure.name.clone()))
        };
        let Some((.., procedure)) = session.theory.procedures().values().filter_map(|it| price(it)).min() else {
            break;
        };
        let sites = callers.get(&procedure).into_iter().flatten();
        let sites: usize = sites.map(|(_, clause)| clause.steps.len() + clause.variables.len()).sum();
        let work = 12 * callers.values().map(Vec::len).sum::<usize>()
            + 40 * sites * session.theory.procedures()[&procedure].clauses.len();
        if session.budget.spend(work).is_none() {
            break;
        }
        if session.unfold(procedure.clone(), !roots.contains(&procedure)).is_none() {
            refused.push(procedure);
        }
    }
    session.moves.len() > before
}

const FLAG_CELLS: Cap = Cap(8, "versions of one procedure by its flags");

/// The two sides of a test within a cell, or the cell if the test is decided there.
fn split(procedure: &Procedure, cell: &Formula, test: &Term) -> Vec<Formula> {
    let sides =
        [test.clone(), test.complement()].map(|side| Formula::all([cell.clone(), Formula::non_negative(&side)]));
    let is_decided = sides.iter().any(|side| is_contradictory([side, &procedure.feasible]));
    if is_decided { vec![cell.clone()] } else { sides.into() }
}

/// A partition by the flags that the calling clauses match: the inputs whose only size is their constructor, and those
/// of a translated function that are 0 or 1.
fn by_flags(procedure: &Procedure, budget: &Budget) -> Vec<Formula> {
    let is_flag = |variable: Variable| {
        procedure.inputs.get(variable as usize).is_some_and(|size| {
            size.metric.origin == Origin::Tag
                && procedure.inputs.iter().filter(|other| other.owner == size.owner).count() == 1
        })
    };
    let is_bit = |variable: Variable| {
        procedure.inputs.get(variable as usize).is_some_and(|size| size.metric.is_flat)
            && procedure.feasible.conjuncts().contains(&Formula::at_most(&Term::variable(variable), &Term::constant(1)))
    };
    let mut cells = vec![Formula::True];
    for clause in procedure.clauses.iter().filter(|clause| clause.has_calls()) {
        let guards = clause.guards_of(Guard::Shape).flat_map(Formula::conjuncts);
        let mut matched: Vec<&Formula> =
            guards.filter(|guard| !guard.mentions(|variable| !is_flag(variable))).collect();
        let tests = clause.guards_of(Guard::Source).flat_map(Formula::conjuncts);
        matched.extend(tests.filter(|test| test.mentions(is_bit) && !test.mentions(|variable| !is_bit(variable))));
        for test in matched.iter().flat_map(|guard| guard.inequalities()) {
            let parts = |cell: &Formula| match is_contradictory(matched.iter().copied().chain([cell])) {
                true => vec![cell.clone()],
                false => split(procedure, cell, &test),
            };
            if budget.allows(FLAG_CELLS, cells.len() + 1) {
                cells = cells.iter().flat_map(parts).collect();
            }
        }
    }
    cells
}

/// A partition by whether the first remainder that is passed on is of the larger number.
pub fn by_remainder(procedure: &Procedure) -> Vec<Formula> {
    let operands = procedure.clauses.iter().flat_map(Clause::calls).flat_map(remainders);
    let mut tests = operands.map(|operands| &operands[0] - &operands[1]);
    let test = tests.find(|test| test.is_affine() && !test.mentions(|variable| !procedure.is_input(variable)));
    test.map_or_else(|| vec![Formula::True], |test| split(procedure, &Formula::True, &test))
}

/// A partition of a procedure's inputs by its flags, and by at most this many other tests.
pub fn cells(procedure: &Procedure, most_tests: usize, budget: &Budget) -> Vec<Formula> {
    let (mut cells, mut used) = (by_flags(procedure, budget), 0);
    if most_tests == 0 {
        return cells;
    }
    let calls_in = |cell: &Formula| {
        let mut calling = procedure.clauses.iter().filter(|clause| clause.has_calls());
        calling.any(|clause| !is_contradictory(clause.guards().map(|(_, guard)| guard).chain([cell])))
    };
    for test in tests(procedure, budget) {
        let parts = |cell: &Formula| if calls_in(cell) { split(procedure, cell, &test) } else { vec![cell.clone()] };
        let finer: Vec<Formula> = cells.iter().flat_map(parts).collect();
        used += usize::from(finer.len() > cells.len());
        cells = finer;
        if used >= most_tests {
            break;
        }
    }
    cells
}

/// What tells the calling clauses apart, and then the signs of the steps by which calls move the inputs.
fn tests(procedure: &Procedure, budget: &Budget) -> Vec<Term> {
    let is_hidden = |variable: Variable| procedure.inputs.get(variable as usize).is_none_or(|it| it.metric.is_peak);
    let calling: Vec<&Clause> = procedure.clauses.iter().filter(|clause| clause.has_calls()).collect();
    let looping: Vec<&Clause> =
        calling.iter().copied().filter(|clause| clause.calls().any(|call| call.callee == procedure.name)).collect();
    let rivals: Vec<&&Clause> = budget.first(RIVALS, if looping.is_empty() { &calling } else { &looping }).collect();
    let mut scored: Vec<(usize, Term)> = Vec::new();
    for clause in &rivals {
        let guards = clause.guards().filter(|(kind, _)| matches!(kind, Guard::Source | Guard::Shape));
        let tests = guards.flat_map(|(_, guard)| guard.disjuncts()).flat_map(Formula::inequalities);
        for test in tests.filter(|test| test.is_affine() && !test.mentions(is_hidden)) {
            let excludes = |side: &Term| {
                let given = [Formula::non_negative(side), procedure.feasible.clone()];
                rivals.iter().filter(|it| is_contradictory(it.guards().map(|(_, guard)| guard).chain(&given))).count()
            };
            if scored.iter().all(|(_, known)| *known != test && *known != test.complement()) {
                let excluded = excludes(&test);
                scored.push((excluded.min(excludes(&test.complement())) * 4 + usize::from(excluded > 0), test));
            }
        }
    }
    scored.sort_by_key(|(score, _)| std::cmp::Reverse(*score));
    let (telling, plain): (Vec<_>, Vec<_>) = scored.into_iter().partition(|(score, _)| *score > 0);
    let rounds = || looping.iter().flat_map(|clause| clause.calls()).filter(|call| call.callee == procedure.name);
    let drift = |test: &Term, call: &Call| {
        let drift = &test.at(&call.arguments) - test;
        (drift.is_affine() && drift.degree() > 0 && !drift.mentions(is_hidden)).then(|| drift.tightened())
    };
    let [telling, plain] = [telling, plain].map(|scored| Vec::from_iter(scored.into_iter().map(|(_, test)| test)));
    let drifts: Vec<Term> =
        rounds().flat_map(|call| telling.iter().chain(&plain).filter_map(|it| drift(it, call))).collect();
    let deeper = drifts.iter().flat_map(|test| rounds().filter_map(|call| drift(test, call))).collect();
    [telling, drifts, deeper, plain].concat()
}
