//! The search on one group, as a table of tactics. Each only guesses, and has the checker prove what it guesses.

pub mod claims;
mod contexts;
mod cost;
mod expected;
mod lower;
mod presentation;
mod reasons;
mod refinement;
mod relations;
mod reshaping;
mod results;
mod state;
mod strides;
mod termination;

pub use self::state::Search;
use super::session::Session;
use crate::base::limits::{GROUP_WORK, HURRIED_WORK};

struct Tactic {
    name: &'static str,
    /// The most of the group's work that it may use, and how much it must leave to later tactics, in percent.
    share: [usize; 2],
    applies: fn(&Search, &Session) -> bool,
    run: fn(&mut Session, &mut Search),
}

const fn tactic(
    name: &'static str,
    share: [usize; 2],
    applies: fn(&Search, &Session) -> bool,
    run: fn(&mut Session, &mut Search),
) -> Tactic {
    Tactic { name, share, applies, run }
}

/// Each that applies runs, in this order. The tactics that bound one component have a table of their own, in [`cost`].
#[rustfmt::skip]
const TACTICS: &[Tactic] = &[
    tactic("inlining",         [90, 10], |it, session| it.may_inline(session), state::inline),
    tactic("relations",        [90, 10], |it, _| it.needs_results(), |session, it| it.each(session, relations::infer)),
    tactic("contexts",         [90, 10], |_, _| true, |session, it| contexts::infer(session, &mut it.plan)),
    tactic("relations",        [10, 10], |it, _| !it.is_exact(), |session, it| it.each(session, relations::infer_in_context)),
    tactic("results",          [90, 10], |it, _| it.needs_results(), |session, it| it.each(session, results::infer)),
    tactic("claims",           [ 7, 10], |it, _| it.has_claims(), |session, it| claims::attempt(session, it, false)),
    tactic("cost",             [33, 10], |_, _| true, state::bound_costs),
    tactic("claims",           [ 7,  0], |it, _| it.has_claims(), |session, it| claims::attempt(session, it, true)),
    tactic("preconditions",    [90,  0], |it, session| it.has_preconditions(session), claims::preconditions),
    tactic("reasons",          [90,  0], |it, session| it.is_open(session), state::diagnose),
    tactic("lower-bounds",     [ 5,  0], |it, _| it.is_exact(), state::bound_from_below),
    tactic("termination",      [ 5,  0], |it, _| it.is_exact(), state::prove_termination),
    tactic("expected-cost",    [90, 10], |it, _| it.is_exact(), |session, it| it.each(session, expected::infer)),
    tactic("tighten-by-flags", [10, 10], refinement::may_tighten_by_flags, refinement::tighten_by_flags),
    tactic("tighten-by-order", [10, 10], refinement::may_tighten_by_order, refinement::tighten_by_order),
    tactic("unfolding",        [20, 10], |it, session| it.may_refine(session) && !it.is_inlined, refinement::unfold),
    tactic("strides",          [20, 10], |it, session| it.may_refine(session), refinement::by_strides),
    tactic("split-by-flags",   [20, 10], |it, session| it.may_split(session), refinement::split::<0>),
    tactic("split-by-a-test",  [20, 10], |it, session| it.may_split(session) && !it.is_hurried(), refinement::split::<1>),
    tactic("split-by-tests",   [20, 10], |it, session| it.may_split(session) && !it.is_hurried(), refinement::split::<3>),
    tactic("thorough",         [20, 10], |it, session| it.may_refine(session) && it.is_inlined, refinement::thoroughly),
    tactic("quotients",        [10, 10], |it, session| !it.is_exact() && !it.is_open(session), refinement::tighten_by_quotients),
    tactic("termination",      [ 5, 10], |it, session| it.is_refined && it.is_exact() && !it.ends(session), state::prove_termination),
    tactic("conditions",       [90, 10], |it, session| it.is_open(session) && !it.is_inlined, refinement::under_conditions),
    tactic("claims",           [ 7,  0], |it, _| it.has_claims(), |session, it| claims::attempt(session, it, true)),
    tactic("presentation",     [100, 0], |_, _| true, state::present),
];

pub fn run(session: &mut Session, search: &mut Search) {
    if search.operators.iter().all(|operator| operator.not_understood.is_some()) {
        return;
    }
    // With little work to share, no tactic may starve the next.
    let (whole, greatest) = if search.is_hurried() { (HURRIED_WORK, 33) } else { (GROUP_WORK, 100) };
    for Tactic { name, share, applies, run } in TACTICS {
        let [most, reserve] = share.map(|percent| whole / 100 * percent.min(greatest));
        if applies(search, session) {
            session.as_tactic(name, most.min(session.budget.left().saturating_sub(reserve)), |it| run(it, search));
        }
    }
}
