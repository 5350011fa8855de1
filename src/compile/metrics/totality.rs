//! Shows that a metric with `assume` gives every value some size.
//!
//! Otherwise its constructor relation would exclude real runs. The proof is by induction over values: the fields
//! have feasible sizes, and for all such sizes some choices meet the metric's condition.

use super::Problems;
use super::cases::is_unsatisfiable;
use super::draft::{Case, Draft};
use crate::arith::{Atom, Formula, Term, Variable};
use crate::base::diagnostic::{Code, Problem};
use crate::base::limits::METRIC_WEIGHT;
use crate::compile::rules::Slot;
use crate::facts::ITEM_NODE;

/// Cases that the proof for one metric on one constructor may take.
const MOST_CASES: usize = 2_000;
/// Witnesses that are tried for one choice.
const MOST_WITNESSES: usize = 12;

/// The declared metrics that are not shown to be total, each with its problem.
pub fn partial_metrics(drafts: &[Draft]) -> Problems {
    let mut found = Vec::new();
    for draft in drafts {
        for (position, metric) in draft.metrics.iter().enumerate().take(draft.declared) {
            let Some(case) = draft.buildable().find(|case| !is_total(drafts, case, &case.conditions[position])) else {
                continue;
            };
            let message =
                format!("`{}` may have no value on `{}`: its `assume` is not shown to hold", metric.name, case.name);
            let hint = "whatever the fields are, some value of each `top` must meet every `assume`; \
                        bound each `top` by sums of the fields' metrics, and restrict inputs with `requires`";
            found.push((metric.name.clone(), Problem::new(Code::PartialMetric, ITEM_NODE, message).with_hint(hint)));
        }
    }
    found
}

fn is_total(drafts: &[Draft], case: &Case, condition: &Formula) -> bool {
    if *condition == Formula::True {
        return true;
    }
    let choices = condition.variables().into_iter().filter(|variable| matches!(Slot::of(*variable), Slot::Choice(_)));
    let choices: Vec<Variable> = choices.collect();
    // A later choice is usually bounded by earlier ones, so it goes first.
    let met = choices.iter().rev().try_fold(condition.clone(), |rest, choice| witnessed(&rest, *choice));
    let feasible = case.fields.iter().enumerate().flat_map(|(field, ty)| {
        let known = ty.iter().flat_map(|ty| drafts[*ty].feasible.iter().chain(&drafts[*ty].parity));
        known.map(move |formula| formula.substitute(&|metric| Slot::Size { field, metric: metric as usize }.term()))
    });
    met.is_some_and(|met| is_unsatisfiable(&Formula::all(feasible.chain([met.negated()])), MOST_CASES))
}

/// A formula without the choice that implies that some value of it meets the condition; `None` if it grows too large.
fn witnessed(condition: &Formula, choice: Variable) -> Option<Formula> {
    let (concerned, others): (Vec<Formula>, Vec<Formula>) =
        condition.conjuncts().iter().cloned().partition(|part| part.mentions(|variable| variable == choice));
    let concerned = Formula::all(concerned);
    let mut cases = Vec::new();
    for witness in witnesses(&concerned, choice) {
        let image = |variable: Variable| if variable == choice { witness.clone() } else { Term::variable(variable) };
        let mut growth = 0.0;
        concerned.each_term(&mut |term| growth += term.expansion(&image));
        cases.extend((growth <= METRIC_WEIGHT as f64).then(|| concerned.substitute(&image)));
    }
    Some(Formula::all(others.into_iter().chain([Formula::any(cases)]))).filter(|met| met.weight() <= METRIC_WEIGHT)
}

/// The ends of each bound on the choice. Any term would be sound, so there is no need to be complete.
fn witnesses(condition: &Formula, choice: Variable) -> Vec<Term> {
    let atom = Atom::Variable(choice);
    let mut found: Vec<Term> = Vec::new();
    let mut is_bounded = true;
    condition.each_term(&mut |term| {
        let bound = term.solved_for(&atom).filter(|bound| !bound.mentions(|variable| variable == choice));
        let Some(bound) = bound else { return is_bounded = false };
        let floor = bound.floored();
        let ceiling = (!bound.denominator().is_one()).then(|| floor.plus(1));
        found.extend([floor].into_iter().chain(ceiling));
    });
    if !is_bounded {
        found.extend([0, 1].map(Term::constant));
    }
    found.sort();
    found.dedup();
    found.truncate(MOST_WITNESSES);
    found
}
