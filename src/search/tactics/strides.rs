//! Guesses that a loop which tests `k != end`, and moves `k` by a constant, starts a whole number of strides away.

use crate::arith::{Formula, Term};
use crate::compile::operator::{Guard, Procedure, Role};

/// The one cell that a procedure's calls are guessed to stay in. The proof shows again that they do.
pub fn cell(procedure: &Procedure) -> Vec<Formula> {
    let guards = procedure.clauses.iter().flat_map(|clause| clause.guards_of(Guard::Source));
    let distances = guards.filter_map(Formula::as_disequality).filter(|it| !it.mentions(|it| !procedure.is_input(it)));
    let guess = distances.filter(|_| procedure.role != Role::Function).find_map(|it| on_course(procedure, &it));
    vec![guess.unwrap_or(Formula::True)]
}

fn on_course(procedure: &Procedure, distance: &Term) -> Option<Formula> {
    let rounds = procedure.clauses.iter().flat_map(|clause| clause.calls()).filter(|it| it.callee == procedure.name);
    let mut strides = rounds.map(|call| (distance - &distance.at(&call.arguments)).as_integer()?.to_i64());
    let stride = strides.next()?.filter(|stride| stride.checked_abs().is_some_and(|length| length > 1))?;
    let left = distance.scaled(&stride.signum().into());
    let is_whole = Formula::zero(&left.modulo(stride.abs()));
    strides.all(|other| other == Some(stride)).then(|| Formula::all([Formula::non_negative(&left), is_whole]))
}
