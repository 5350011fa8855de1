//! The order in which templates are tried: from few metrics to many, and from low degrees to high.

use super::attempt::Attempts;
use super::component::Peak;
use super::{Component, Effort, Found};
use crate::arith::{Term, Variable};
use crate::base::budget::Cap;
use crate::search::blocks::Selection;
use crate::search::families::Metrics;
use crate::search::session::Session;

const DEGREE: Cap = Cap(12, "as the degree of a template");
const DEPTH_WORK: Cap = Cap(600_000, "units of work on a second bound, by depth");
const PRIMARY: Selection = Selection { metrics: Metrics::Primary, is_generous: false };

/// The families of metrics that differ here, from few to many.
fn families(component: &Component) -> Vec<Metrics> {
    let sizes = || component.plan.routes(component.nodes).flat_map(|route| &route.clause.variables);
    let widens =
        |pair: &&[Metrics]| sizes().any(|size| pair[0].ignores(&size.metric) && !pair[1].ignores(&size.metric));
    let all = [Metrics::Coarse, Metrics::Lean, Metrics::Primary, Metrics::All];
    [all[0]].into_iter().chain(all.windows(2).filter(widens).map(|pair| pair[1])).collect()
}

pub fn polynomials(component: &Component, session: &mut Session) -> Option<Found> {
    let (is_recursive, branches) = (component.is_recursive, component.plan.branching(component.nodes) > 1);
    let (hidden, primary): (Vec<Metrics>, Vec<Metrics>) =
        families(component).into_iter().partition(|it| *it == Metrics::All);
    let mut widest = None;
    // The declared metrics get every degree before the hidden ones get any, since users want their bounds in those.
    for families in [primary, hidden] {
        let mut attempts: Vec<Option<Attempts>> = families.iter().map(|_| None).collect();
        for (degree, family) in
            (1..=DEGREE.0).flat_map(|degree| (0..families.len()).map(move |family| (degree, family)))
        {
            session.budget.spend(0)?;
            let (metrics, is_last) = (families[family], family + 1 == families.len());
            let plain = attempts[family].get_or_insert_with(|| {
                Attempts::new(component, session, Selection { metrics, is_generous: false }, None)
            });
            let highest = plain.lowest + 2 * usize::from(is_recursive);
            if degree == DEGREE.0 && highest > degree {
                session.budget.note(DEGREE);
            }
            // Below the degree of one step's cost, only an amortised linear bound is likely.
            if !(plain.lowest..=highest).contains(&degree) && (degree > 1 || !is_recursive) {
                continue;
            }
            let mut found = plain.at(session, degree);
            if found.is_none() && branches && degree <= 2 {
                found = plain.amortised(session, degree);
            }
            if found.is_none()
                && component.effort == Effort::Thorough
                && degree == plain.lowest
                && (family == 0 || is_last)
            {
                found = widest
                    .insert(Attempts::new(component, session, Selection { metrics, is_generous: true }, None))
                    .at(session, degree);
            }
            if let Some(found) = found {
                if !is_last && families.contains(&Metrics::Primary) && degree <= 2 {
                    add_peaked(component, session, &found, degree);
                }
                return Some(found);
            }
        }
    }
    widest.filter(|_| is_recursive).and_then(|widest| widest.at(session, widest.lowest + 1))
}

pub fn exponentials(component: &Component, session: &mut Session) -> Option<Found> {
    session.budget.spend(0)?;
    let attempts =
        Attempts::new(component, session, PRIMARY, Some(component.plan.branching(component.nodes).max(2) as i64));
    (1..=attempts.lowest.min(2) + 1).find_map(|degree| attempts.at(session, degree))
}

/// A second bound with `depth` in it, where the recursion follows one branch of a tree.
fn add_peaked(component: &Component, session: &mut Session, found: &Found, degree: usize) {
    let follows_a_branch = |peak: &Peak| {
        let is_peak = |variable: Variable| peak.route.clause.variables[variable as usize].metric.is_peak;
        let calls = || peak.route.clause.calls();
        let is_passed = |field: &Term| calls().any(|call| call.arguments.contains(field));
        let is_like = |first: &Term, second: &Term| {
            first
                .as_variable()
                .zip(second.as_variable())
                .is_some_and(|(first, second)| is_peak(first) && is_peak(second))
        };
        let mut skips = false;
        peak.route.clause.guards().for_each(|(_, guard)| {
            guard.visit(&mut |atom| {
                let fields = atom.application().map_or(&[][..], |applied| &applied.arguments);
                skips |= fields
                    .windows(2)
                    .any(|pair| is_like(&pair[0], &pair[1]) && is_passed(&pair[0]) != is_passed(&pair[1]));
            })
        });
        skips || peak.has_choice
    };
    if found.bounds.iter().any(|bound| bound.degree() > 0) && component.peaks.iter().any(follows_a_branch) {
        let _scope = session.budget.scope(DEPTH_WORK);
        Attempts::new(component, session, PRIMARY, None).at(session, degree);
    }
}
