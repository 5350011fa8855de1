//! Upper bounds on a counter, one recursive component at a time, by the first of [`TACTICS`] that finds some.

mod attempt;
mod component;
mod drains;
mod substitution;
mod templates;

pub use component::{ABOVE, Component, Effort, Found};

use crate::arith::Term;
use crate::base::limits::GROUP_WORK;
use crate::search::plan::Plan;
use crate::search::session::Session;

struct CostTactic {
    name: &'static str,
    applies: fn(&Component) -> bool,
    /// It guesses a bound for each node, and passes them to [`Component::accept`].
    run: fn(&Component, &mut Session) -> Option<Found>,
}

const fn tactic(
    name: &'static str,
    applies: fn(&Component) -> bool,
    run: fn(&Component, &mut Session) -> Option<Found>,
) -> CostTactic {
    CostTactic { name, applies, run }
}

/// From cheap to dear. They share the work of the tactic that calls [`bound`].
const TACTICS: &[CostTactic] = &[
    tactic("free", |it| it.is_free(), |it, session| it.accept(session, vec![Term::zero(); it.nodes.len()])),
    tactic("substitution", |it| !it.is_recursive, substitution::directly),
    tactic("templates", |_| true, templates::polynomials),
    tactic("exponentials", |it| it.is_recursive && it.effort == Effort::Thorough, templates::exponentials),
    tactic("maximum", |it| !it.is_recursive, substitution::maximum),
    tactic("rising", |it| !it.is_recursive, substitution::rising),
    tactic("verbatim", |it| !it.is_recursive, substitution::verbatim),
];

/// Bounds every counter that has no bound yet, and with `repeats`, `cost` anyway. Gives what was found for each.
pub fn bound(session: &mut Session, plan: &Plan, nodes: &[usize], effort: Effort, repeats: bool) -> Vec<Option<Found>> {
    let found = (0..session.theory.counters()).rev().map(|counter| {
        let is_known = nodes.iter().all(|node| !plan.nodes[*node].bounds(session, counter).is_empty());
        (!is_known || repeats && counter == 0).then_some(())?;
        let component = Component::new(session, plan, nodes, counter, effort)?;
        // Without recursion the later tactics seldom fail, so some work is kept for them.
        let work = if session.is_hurried && !component.is_recursive { session.budget.left() / 4 } else { GROUP_WORK };
        let mut applicable = TACTICS.iter().filter(|tactic| (tactic.applies)(&component));
        let found =
            applicable.find_map(|it| session.as_tactic(it.name, work, |session| (it.run)(&component, session)))?;
        if found.solution.is_none() && !component.is_recursive {
            component.inherit_atoms(session, &found.bounds[0]);
        }
        if component.is_recursive && session.theory.is_translated() && !repeats {
            drains::relate(&component, session);
        }
        Some(found)
    });
    let mut found: Vec<Option<Found>> = found.collect();
    found.reverse();
    found
}
