//! The verdicts on one function's bound: against its baseline, and against `max-class`.

use std::time::Instant;

use serde::Serialize;

use super::baseline::{Baseline, Saved};
use super::bound::{self, in_measures};
use super::ceiling::MaxClass;
use super::definitions::Definitions;
use super::domain::Domain;
use super::factors::Factor;
use super::policy::Policy;
use super::renaming::Versions;
use super::shift::Shift;
use crate::arith::Rational;
use crate::base::diagnostic::Diagnostic;
use crate::base::name::Name;
use crate::engine::workspace::{Bound, FunctionReport, Workspace};
use crate::search::Reason;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Kind {
    HigherClass,
    Undecided,
    MaxClass,
    LostBound,
    TimedOut,
    HigherConstant,
    Improved,
    New,
    Removed,
}

/// A kind of change, whether it is a regression, and what to say after the function's name.
pub type Verdict = (Kind, bool, String);

type Judged<T> = Result<T, Box<Diagnostic>>;

pub struct Judge<'a> {
    baseline: Option<&'a Baseline>,
    definitions: Definitions<'a>,
    pub(super) workspace: &'a Workspace,
    pub(super) policy: &'a Policy,
    deadline: Option<Instant>,
}

fn timed_out() -> Verdict {
    (Kind::TimedOut, true, "was not analysed within `--timeout`, so its bound is unchecked".to_owned())
}

impl<'a> Judge<'a> {
    pub fn new(baseline: Option<&'a Baseline>, workspace: &'a Workspace, policy: &'a Policy) -> Judge<'a> {
        let definitions = Definitions::new(baseline.map_or(&[], |baseline| &baseline.types), workspace.project());
        Judge { baseline, definitions, workspace, policy, deadline: workspace.engine().shared.deadline() }
    }

    pub(super) fn saved(&self, now: &FunctionReport) -> Option<&'a Saved> {
        self.baseline?.functions.get(&now.name)
    }

    pub(super) fn verdicts(
        &self,
        saved: Option<&Saved>,
        now: &FunctionReport,
        bound: impl FnOnce() -> Result<Bound, Reason>,
    ) -> Judged<Vec<Verdict>> {
        let is_same = |saved: &Saved| saved.cost.upper == now.cost.upper && self.means_the_same(saved, now);
        let is_unchanged = now.cost.upper.is_some() && saved.is_some_and(is_same);
        if is_unchanged && self.policy.max_class.is_none() {
            return Ok(Vec::new());
        }
        let bound = bound();
        // Its callers answer for what a private function costs.
        if matches!(bound, Err(Reason::Private)) {
            let is_new = saved.is_none() && self.baseline.is_some();
            return Ok(Vec::from_iter(is_new.then(|| (Kind::New, false, "is new, and private".to_owned()))));
        }
        let baseline = self.baseline.filter(|_| !is_unchanged);
        let change = baseline.map(|baseline| self.change(baseline, saved, now, &bound)).transpose()?.flatten();
        let excess = self.policy.max_class.as_ref().and_then(|class| self.excess(class, saved, now, &bound));
        let mut verdicts: Vec<Verdict> = change.into_iter().chain(excess).collect();
        verdicts.dedup();
        Ok(verdicts)
    }

    fn read(&self, saved: &Saved, text: &str) -> Result<Bound, String> {
        saved.bound.clone().map_or_else(|| bound::parse(text, self.workspace.project()), Ok)
    }

    fn excess(
        &self,
        class: &MaxClass,
        saved: Option<&Saved>,
        now: &FunctionReport,
        bound: &Result<Bound, Reason>,
    ) -> Option<Verdict> {
        let admits = |bound: &Bound| class.admits(bound, self.workspace, &now.name);
        let is_spared = |saved: &Saved| match &saved.cost.upper {
            Some(before) => !self.read(saved, before).as_ref().is_ok_and(admits),
            None => !saved.is_private() && !saved.is_timeout(),
        };
        match bound {
            _ if bound.as_ref().is_ok_and(admits) || saved.is_some_and(is_spared) => None,
            Ok(_) => {
                Some((Kind::MaxClass, true, format!("is {}, past the `max-class` of {class}", now.cost.headline())))
            }
            Err(reason) if reason.is_timeout() => Some(timed_out()),
            // Losing a bound is a verdict of its own.
            Err(_) if saved.is_some_and(|saved| saved.cost.upper.is_some()) => None,
            Err(_) => Some((Kind::MaxClass, false, format!("has no bound to hold against the `max-class` of {class}"))),
        }
    }

    fn change(
        &self,
        baseline: &Baseline,
        saved: Option<&Saved>,
        now: &FunctionReport,
        bound: &Result<Bound, Reason>,
    ) -> Judged<Option<Verdict>> {
        let Some(saved) = saved else {
            return Ok(Some((Kind::New, false, format!("is new, with {}", now.cost.headline()))));
        };
        Ok(match (&saved.cost.upper, bound) {
            (None, _) if baseline.is_fresh && saved.is_timeout() => Some(timed_out()),
            (None, Err(_)) => None,
            (None, Ok(_)) if saved.is_private() => None,
            (None, Ok(_)) => {
                Some((Kind::Improved, false, format!("had no bound, and now has {}", now.cost.headline())))
            }
            (Some(_), Err(reason)) if reason.is_timeout() => Some(timed_out()),
            (Some(_), Err(_)) => Some((
                Kind::LostBound,
                true,
                format!("lost its bound: {}", now.cost.reason.as_deref().unwrap_or_default()),
            )),
            (Some(before), Ok(after)) => match self.read(saved, before) {
                Ok(before) => self.verdict(saved, now, [&before, after]),
                Err(_) if saved.cost.upper == now.cost.upper => None,
                Err(reason) => return Err(baseline.bad_bound(&now.name, before, &reason)),
            },
        })
    }

    /// Whether the names in a bound stand for the same sizes as in the baseline.
    fn means_the_same(&self, saved: &Saved, now: &FunctionReport) -> bool {
        saved.parameter_types.is_empty()
            || saved.parameter_types == now.parameter_types && self.definitions.are_unchanged
    }

    /// Where a change of names can be read in several ways, the mildest reading counts.
    fn verdict(&self, saved: &Saved, now: &FunctionReport, bounds: [&Bound; 2]) -> Option<Verdict> {
        let versions = Versions::new(saved, now, bounds, self.workspace.project());
        let (domain, mut mildest) = (Domain::of(self.workspace, &now.name), None::<(Shift, Option<Name>)>);
        for renaming in versions.renamings() {
            let reading = versions.read(&renaming, &self.definitions, domain.clone());
            let shift = Shift::between(&reading.bound, bounds[1], reading.domain, self.deadline);
            if mildest.as_ref().is_none_or(|(known, _)| shift.harm() < known.harm()) {
                mildest = Some((shift, reading.redefined));
            }
            if mildest.as_ref().is_some_and(|(shift, _)| shift.harm().is_none()) {
                break;
            }
        }
        let unsure = "may have grown: it could not be decided whether its bound is of a higher class";
        // Baselines of the first release have no `growth`.
        let before = saved.cost.growth.clone().unwrap_or_else(|| bound::growth(bounds[0]));
        let growths =
            now.cost.growth.as_deref().map(|after| [&*before, after]).filter(|[before, after]| before != after);
        Some(match mildest? {
            (Shift::Undecided, _) if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) => timed_out(),
            // Not all is known of the old metric, so the sizes at which the bounds part may be those of no value.
            (Shift::HigherClass(_) | Shift::HigherInCorner { .. } | Shift::Undecided, Some(metric)) => {
                (Kind::Undecided, true, format!("{unsure}, since the metric `{metric}` has changed"))
            }
            (Shift::Same, _) | (Shift::LowerClass(_), Some(_)) => return None,
            (Shift::Undecided, None) => (Kind::Undecided, true, unsure.to_owned()),
            (Shift::HigherClass(parting), None) => (Kind::HigherClass, true, format!("grew {}", parting.text(growths))),
            (Shift::HigherInCorner { fall, rise }, None) => {
                (Kind::HigherClass, false, format!("fell {}, but grew {}", fall.text(growths), rise.text(None)))
            }
            (Shift::LowerClass(parting), None) => (Kind::Improved, false, format!("fell {}", parting.text(growths))),
            (Shift::HigherConstant(factor), _) => self.higher_constant(&factor),
            (Shift::LowerConstant(factor), _) => {
                (Kind::Improved, false, format!("lowered its leading constant {}", from_to(&factor)))
            }
        })
    }

    fn higher_constant(&self, factor: &Factor) -> Verdict {
        let percent = factor.ratio().map(|ratio| &(&ratio - &Rational::ONE) * &100.into());
        let mut predicate = format!("raised its leading constant {}", from_to(factor));
        predicate.extend(percent.as_ref().map(|percent| format!(" (+{}%)", (percent.to_f64() * 10.0).ceil() / 10.0)));
        let passed = self.policy.threshold.as_ref().filter(|limit| percent.is_none_or(|percent| percent > limit.0));
        predicate.extend(passed.map(|limit| format!(", past the threshold of {}%", limit.0.to_f64())));
        (Kind::HigherConstant, passed.is_some(), predicate)
    }
}

fn from_to(factor: &Factor) -> String {
    format!("from {} to {}{}", factor.before, factor.after, in_measures(&factor.along))
}
