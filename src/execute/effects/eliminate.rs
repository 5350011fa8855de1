//! Removes the variables of a clause that equations determine, or that only have to exist. No outcome changes.

use crate::arith::{Atom, Formula, Operation, Rational, Term, Variable};
use crate::compile::metrics::{Origin, piecewise_cases};
use crate::compile::operator::{Clause, Guard, Step};

/// Atoms in a term or guard that removing a variable may write.
const MOST_WEIGHT: usize = 64;
/// How deeply a guard is split by its `max`, `min` and `ite`.
const MOST_SPLITS: usize = 3;

pub fn simplify(clause: &mut Clause, inputs: usize) {
    let mut is_local = vec![true; clause.variables.len()];
    is_local[..inputs].fill(false);
    clause.calls().flat_map(|call| call.results.start..call.costs.end).for_each(|it| is_local[it as usize] = false);
    // What a call returns is feasible already, and matching it may say so again.
    let is_of_results = |step: &mut Step| {
        matches!(step, Step::Guard(Guard::Feasible | Guard::Parity, guard)
            if !guard.mentions(|variable| is_local[variable as usize] || (variable as usize) < inputs))
    };
    let known: Vec<Step> = clause.steps.extract_if(.., is_of_results).collect();
    let mut locals: Vec<Variable> = (0..is_local.len() as Variable).rev().filter(|it| is_local[*it as usize]).collect();
    // Integers go first: solving for a size would put the integer fields that it depends on into arguments.
    locals
        .retain(|local| clause.variables[*local as usize].metric.origin != Origin::Integer || !project(clause, *local));
    locals.retain(|local| !substitute(clause, *local));
    locals.retain(|local| !project(clause, *local));
    clause.steps.retain(|step| !known.contains(step));
}

/// What an equation makes a variable, if that is an integer whatever the others are.
pub fn solved(guard: &Formula, variable: Variable) -> Option<Term> {
    let Formula::Zero(term) = guard else { return None };
    let atom = Atom::Variable(variable);
    term.linear_coefficient(&atom).filter(|coefficient| coefficient.abs().is_one())?;
    term.solved_for(&atom).filter(|value| !value.mentions(|other| other == variable))
}

fn operands(step: &Step) -> &[Term] {
    match step {
        Step::Charge(amounts) => amounts,
        Step::Call(call) => &call.arguments,
        Step::Guard(..) | Step::Flip { .. } => &[],
    }
}

fn uses(step: &Step, variable: Variable) -> bool {
    let is_it = |other| other == variable;
    step.as_guard().is_some_and(|(_, guard)| guard.mentions(is_it))
        || operands(step).iter().any(|term| term.mentions(is_it))
}

/// Replaces a variable by what an equation makes it, if no call comes between its first use and that equation.
fn substitute(clause: &mut Clause, variable: Variable) -> bool {
    let Some(first) = clause.steps.iter().position(|step| uses(step, variable)) else { return false };
    let mut near = clause.steps[first..].iter().take_while(|step| !matches!(step, Step::Call(_)));
    let Some(value) = near.find_map(|step| solved(step.as_guard()?.1, variable)) else { return false };
    let is_it = |other| other == variable;
    let image = |other: Variable| if is_it(other) { value.clone() } else { Term::variable(other) };
    if value.weight() > 1 {
        let mut fits = true;
        let mut weigh = |term: &Term| fits &= !term.mentions(is_it) || term.expansion(&image) <= MOST_WEIGHT as f64;
        clause.guards().for_each(|(_, guard)| guard.each_term(&mut weigh));
        clause.steps.iter().flat_map(operands).chain(clause.outputs.iter().flatten()).for_each(weigh);
        if !fits {
            return false;
        }
    }
    let rewrite = |terms: &mut [Term]| {
        terms.iter_mut().filter(|term| term.mentions(is_it)).for_each(|term| *term = term.substitute(&image));
    };
    for step in &mut clause.steps[first..] {
        match step {
            Step::Guard(_, guard) if guard.mentions(is_it) => *guard = guard.substitute(&image),
            Step::Charge(amounts) => rewrite(amounts),
            Step::Call(call) => rewrite(&mut call.arguments),
            _ => {}
        }
    }
    clause.outputs.iter_mut().for_each(|terms| rewrite(terms));
    true
}

/// Replaces the guards on a variable that nothing else uses by the condition that it has a value.
fn project(clause: &mut Clause, variable: Variable) -> bool {
    let is_it = |other| other == variable;
    if clause.steps.iter().flat_map(operands).chain(clause.outputs.iter().flatten()).any(|term| term.mentions(is_it)) {
        return false;
    }
    let places: Vec<usize> = (0..clause.steps.len()).filter(|at| uses(&clause.steps[*at], variable)).collect();
    let (Some(&first), Some(&last)) = (places.first(), places.last()) else { return true };
    let guards = || places.iter().filter_map(|at| clause.steps[*at].as_guard());
    let is_source = guards().any(|(kind, _)| kind == Guard::Source);
    let splits = if clause.variables[variable as usize].metric.origin == Origin::Integer { MOST_SPLITS } else { 0 };
    let Some(condition) = exists(variable, &Formula::all(guards().map(|(_, guard)| guard.clone())), splits) else {
        return false;
    };
    // A guard that moved behind a call would no longer keep that call from being made.
    let crosses_call = clause.steps[first..last].iter().any(|step| matches!(step, Step::Call(_)));
    if condition.weight() > MOST_WEIGHT || crosses_call && condition != Formula::True {
        return false;
    }
    let kind = if is_source { Guard::Source } else { Guard::Shape };
    clause.steps.splice(last..=last, condition.conjuncts().iter().map(|part| Step::Guard(kind, part.clone())));
    places.iter().rev().skip(1).for_each(|at| drop(clause.steps.remove(*at)));
    true
}

/// A formula without the variable that holds exactly where some integer value of it meets this one.
fn exists(variable: Variable, formula: &Formula, splits: usize) -> Option<Formula> {
    let (is_it, atom) = (|other| other == variable, Atom::Variable(variable));
    if formula.weight() > MOST_WEIGHT {
        return None;
    }
    let (concerned, others): (Vec<Formula>, Vec<Formula>) =
        formula.conjuncts().iter().cloned().partition(|part| part.mentions(is_it));
    let concerned = Formula::all(concerned);
    let by_cases = |cases: &[Formula], splits: usize| {
        cases.iter().map(|case| exists(variable, case, splits)).collect::<Option<Vec<Formula>>>().map(Formula::any)
    };
    let condition = if [1, -1].into_iter().any(|sign| far_out(&concerned, &atom, sign) == Formula::True) {
        Formula::True
    } else if let Some(value) = concerned.conjuncts().iter().find_map(|part| solved(part, variable)) {
        let image = |other| if is_it(other) { value.clone() } else { Term::variable(other) };
        let mut growth = 0.0;
        concerned.each_term(&mut |term| growth += term.expansion(&image));
        (growth <= 4.0 * MOST_WEIGHT as f64).then(|| concerned.substitute(&image))?
    } else if let Formula::Or(cases) = &concerned {
        by_cases(cases, splits)?
    } else if let Some(condition) = between_bounds(&concerned, variable) {
        condition
    } else if let Some(of_length) = as_bit_length(&concerned, variable) {
        exists(variable, &of_length, splits.checked_sub(1)?)?
    } else {
        let splits = splits.checked_sub(1)?;
        by_cases(
            Some(&piecewise_cases(&concerned, |term| term.mentions(is_it))).filter(|cases| !cases.is_empty())?,
            splits,
        )?
    };
    Some(Formula::all(others.into_iter().chain([condition])))
}

/// What remains of a formula when the variable is large enough in this direction; false where that is not known.
fn far_out(formula: &Formula, atom: &Atom, sign: i64) -> Formula {
    formula.map_literals(&mut |literal| {
        matches!(literal, Formula::NonNegative(term) if slope(term, atom).is_some_and(|slope| slope.signum() == sign)).into()
    })
}

/// The coefficient of a variable that occurs nowhere else in the term.
fn slope<'a>(term: &'a Term, atom: &Atom) -> Option<&'a Rational> {
    let mut occurrences = 0;
    term.visit(&mut |other| occurrences += usize::from(other == atom));
    term.linear_coefficient(atom).filter(|_| occurrences == 1)
}

/// The integer terms that bound a variable from below and from above, if that is all that the formula says.
pub fn bounds(formula: &Formula, variable: Variable) -> Option<[Vec<Term>; 2]> {
    let (atom, mut found) = (Atom::Variable(variable), [Vec::new(), Vec::new()]);
    for part in formula.conjuncts() {
        let Formula::NonNegative(term) = part else { return None };
        let slope = slope(term, &atom).filter(|slope| slope.abs().is_one())?;
        found[usize::from(slope.signum() < 0)].push(term.solved_for(&atom)?);
    }
    Some(found)
}

fn between_bounds(formula: &Formula, variable: Variable) -> Option<Formula> {
    let [lower, upper] = bounds(formula, variable)?;
    Some(Formula::all(lower.iter().flat_map(|low| upper.iter().map(move |high| Formula::at_most(low, high)))))
}

/// If the formula only takes `bits` of the variable: the formula with the variable standing for that length.
fn as_bit_length(formula: &Formula, variable: Variable) -> Option<Formula> {
    let (bare, length) = (Term::variable(variable), Term::variable(variable).bits());
    let atom = length.as_atom().filter(|_| formula.applies(|operation| *operation == Operation::Bits))?;
    let mut is_only_length = true;
    formula.each_term(&mut |term| is_only_length &= !term.replace(atom, &Term::zero()).mentions(|it| it == variable));
    let renamed = formula.map_terms(&mut |term| term.replace(atom, &bare));
    is_only_length.then(|| Formula::all([renamed, Formula::non_negative(&bare.plus(-1))]))
}
