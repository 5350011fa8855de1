//! Bounds without recursion: what is known of each size is put in its place, with no template.

use super::component::Peak;
use super::{Component, Found};
use crate::arith::{Atom, Operation, Term};
use crate::search::estimate::{Estimator, greatest, undominated};
use crate::search::session::Session;

fn estimates<'a>(component: &'a Component, session: &Session) -> Option<&'a (Vec<Term>, bool)> {
    let estimate = || {
        let (procedure, mut all, mut is_loose) = (&component.node(0).procedure, Vec::new(), false);
        for peak in &component.peaks {
            let estimator = Estimator::over_first(procedure.inputs.len(), &peak.hypotheses).charging(session.budget);
            let estimator = estimator.keeping_quotients(session.keeps_quotients);
            session.budget.spend(300 + 60 * peak.hypotheses.len());
            all.push(estimator.estimate(&peak.spent)?);
            is_loose |= estimator.is_loose.get();
        }
        Some((undominated(all, &|input| procedure.extent(input)), is_loose))
    };
    component.estimates.get_or_init(estimate).as_ref()
}

/// Where one clause costs most, and no template could do better.
pub fn directly(component: &Component, session: &mut Session) -> Option<Found> {
    let (all, is_loose) = estimates(component, session)?;
    (all.len() == 1 && (!is_loose || all[0].degree() == 0)).then(|| component.accept(session, all.clone()))?
}

pub fn maximum(component: &Component, session: &mut Session) -> Option<Found> {
    let (all, is_loose) = estimates(component, session)?;
    let bare = (*is_loose && all.len() == 1).then(|| component.accept(session, all.clone())).flatten();
    bare.or_else(|| component.accept(session, vec![greatest(&[&all[..], &[Term::zero()]].concat())]))
}

/// Without the summands that are taken away. In `n * m - m^2`, a greater `m` may give less, so no limit can stand for it.
pub fn rising(component: &Component, session: &mut Session) -> Option<Found> {
    let procedure = &component.node(0).procedure;
    let estimate = |peak: &Peak| {
        let added = peak.spent.summands().iter().filter(|(_, factor)| factor.signum() > 0).cloned().collect();
        session.budget.spend(300 + 60 * peak.hypotheses.len())?;
        Estimator::over_first(procedure.inputs.len(), &peak.hypotheses).charging(session.budget).estimate(&added)
    };
    component.peaks.iter().any(|peak| peak.spent.summands().iter().any(|it| it.1.signum() < 0)).then_some(())?;
    let all = component.peaks.iter().map(estimate).chain([Some(Term::zero())]).collect::<Option<Vec<Term>>>()?;
    component.accept(session, vec![greatest(&undominated(all, &|input| procedure.extent(input)))])
}

/// The greatest of the peaks as they stand, quotients and all. It is the least readable, so it comes last.
pub fn verbatim(component: &Component, session: &mut Session) -> Option<Found> {
    let node = component.node(0);
    let is_kept = |atom: &Atom| {
        !Term::atom(atom.clone()).mentions(|variable| !node.is_input(variable))
            && atom.application().is_none_or(|applied| !matches!(applied.operation, Operation::IfElse(_)))
    };
    let estimates = component
        .peaks
        .iter()
        .map(|it| Estimator::new(&it.hypotheses, is_kept).charging(session.budget).estimate(&it.spent));
    let all = estimates.chain([Some(Term::zero())]).collect::<Option<Vec<Term>>>()?;
    component.accept(session, vec![greatest(&undominated(all, &|input| node.procedure.extent(input)))])
}
