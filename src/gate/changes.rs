//! What became of each function's bound since the baseline, and which changes fail the gate.

use std::str::FromStr;

use rustc_hash::FxHashSet;
use serde::Serialize;

use super::baseline::{Baseline, Saved};
use super::bound::{Bound, Measure};
use super::causes::{Causes, Evidence, Sign};
use super::domain::Domain;
use super::renaming::readings;
use super::shift::{Shift, Step};
use crate::arith::Rational;
use crate::diagnostic::Diagnostic;
use crate::workspace::{FunctionReport, Workspace};

const TIMED_OUT: &str = "timed out";

/// By how many percent a leading constant may rise. It is exact, so that 10 to 11 passes at 10%.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Threshold(Rational);

impl FromStr for Threshold {
    type Err = String;

    fn from_str(text: &str) -> Result<Threshold, String> {
        let percent =
            text.trim().trim_end_matches('%').trim().parse::<f64>().ok().filter(|it| (0.0..=1e9).contains(it));
        let millionths = percent.ok_or("expected a percentage that is not negative, such as 25 or 2.5")? * 1e6;
        Ok(Threshold(Rational::new((millionths.round() as i64).into(), 1_000_000.into())))
    }
}

#[derive(Clone, Debug, Default)]
pub struct Policy {
    /// Without one, no rise of a constant fails.
    pub threshold: Option<Threshold>,
    /// The functions whose regressions are listed and do not fail.
    pub allow: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Kind {
    HigherClass,
    LostBound,
    TimedOut,
    HigherConstant,
    Improved,
    New,
    Removed,
}

#[derive(Clone, Debug, Serialize)]
pub struct Change {
    pub function: String,
    /// The upper bounds.
    pub before: Option<String>,
    pub after: Option<String>,
    pub before_class: Option<String>,
    pub after_class: Option<String>,
    pub kind: Kind,
    #[serde(skip)]
    pub fails: bool,
    /// A removed function has no place.
    pub file: Option<String>,
    pub line: Option<usize>,
    pub message: String,
    pub cause: Option<Cause>,
}

/// Why a bound got worse.
#[derive(Clone, Debug, Serialize)]
pub struct Cause {
    /// The function to look at: an edited callee, or else the regressed function itself.
    pub function: String,
    pub file: String,
    pub line: usize,
    pub message: String,
}

/// The changes in the order of the files, and then the removed functions. It fails on a saved bound that is no bound.
pub fn compare(
    baseline: &Baseline,
    functions: &[FunctionReport],
    workspace: &Workspace,
    policy: &Policy,
) -> Result<Vec<Change>, Box<Diagnostic>> {
    let judge = Judge { baseline, workspace, policy };
    let (mut changes, mut evidence) = (Vec::new(), Vec::new());
    for (position, function) in functions.iter().enumerate() {
        let saved = baseline.functions.get(&function.name);
        let change = judge.change(saved, function)?;
        evidence.push(weigh(saved, function, change.as_ref()));
        changes.extend(change.map(|change| (position, change)));
    }
    if changes.iter().any(|(_, change)| change.is_worse()) {
        let causes = Causes::new(functions, evidence);
        for (position, change) in changes.iter_mut().filter(|(_, change)| change.is_worse()) {
            change.cause = cause(*position, functions, &causes);
        }
    }
    let present: FxHashSet<&str> = functions.iter().map(|function| &*function.name).collect();
    let removed = baseline.functions.values().filter(|saved| !present.contains(&*saved.name));
    let removed = removed.map(|saved| Change::new(&saved.name, Some(saved), None, Kind::Removed, "is gone"));
    Ok(changes.into_iter().map(|(_, change)| change).chain(removed).collect())
}

impl Change {
    fn new(name: &str, saved: Option<&Saved>, now: Option<&FunctionReport>, kind: Kind, predicate: &str) -> Change {
        Change {
            function: name.to_owned(),
            before: saved.and_then(|saved| saved.cost.upper.clone()),
            after: now.and_then(|now| now.cost.upper.clone()),
            before_class: saved.and_then(|saved| saved.cost.class.clone()),
            after_class: now.and_then(|now| now.cost.class.clone()),
            kind,
            fails: false,
            file: now.map(|now| now.file.clone()),
            line: now.map(|now| now.line),
            message: format!("`{name}` {predicate}"),
            cause: None,
        }
    }

    /// A timeout is not the code's doing, so it has no cause to trace.
    fn is_worse(&self) -> bool {
        matches!(self.kind, Kind::HigherClass | Kind::LostBound | Kind::HigherConstant)
    }
}

impl Baseline {
    /// Why functions that ought to have a bound here may have none, and so are not guarded.
    pub fn weakness(&self) -> Option<&'static str> {
        let is_cut_short = self.functions.values().any(|saved| is_timeout(saved.cost.reason.as_deref()));
        is_cut_short.then_some("a timeout cut it short").or(self.had_errors.then_some("its sources had errors"))
    }
}

fn is_timeout(reason: Option<&str>) -> bool {
    reason.is_some_and(|reason| reason.starts_with(TIMED_OUT))
}

struct Judge<'a> {
    baseline: &'a Baseline,
    workspace: &'a Workspace,
    policy: &'a Policy,
}

/// A kind of change, whether it is a regression, and what to say after the function's name.
type Verdict = (Kind, bool, String);

impl Judge<'_> {
    fn change(&self, saved: Option<&Saved>, now: &FunctionReport) -> Result<Option<Change>, Box<Diagnostic>> {
        let class = now.cost.class.as_deref().unwrap_or("no bound");
        let reason = now.cost.reason.as_deref();
        let verdict = match (saved, saved.and_then(|saved| saved.cost.upper.as_ref()), &now.cost.upper) {
            (None, ..) => Some((Kind::New, false, format!("is new, with {class}"))),
            (_, None, None) => None,
            (_, None, Some(_)) => Some((Kind::Improved, false, format!("had no bound, and now has {class}"))),
            (_, Some(_), None) if is_timeout(reason) => Some((
                Kind::TimedOut,
                true,
                "was not analysed within `--timeout`, so its bound is unchecked".to_owned(),
            )),
            (_, Some(_), None) => {
                Some((Kind::LostBound, true, format!("lost its bound: {}", reason.unwrap_or("none was proved"))))
            }
            (Some(saved), Some(before), Some(after)) => self.verdict(saved, before, now, after)?,
        };
        Ok(verdict.map(|(kind, regresses, predicate)| {
            let is_allowed = regresses && self.policy.allow.contains(&now.name);
            let predicate = if is_allowed { predicate + " (allowed)" } else { predicate };
            Change { fails: regresses && !is_allowed, ..Change::new(&now.name, saved, Some(now), kind, &predicate) }
        }))
    }

    fn verdict(
        &self,
        saved: &Saved,
        before: &str,
        now: &FunctionReport,
        after: &str,
    ) -> Result<Option<Verdict>, Box<Diagnostic>> {
        if before == after {
            return Ok(None);
        }
        let parse = |text: &str| Bound::parse(text, self.workspace.project());
        let before = parse(before).map_err(|reason| self.baseline.bad_bound(&now.name, before, &reason))?;
        let after = match parse(after) {
            Ok(after) => after,
            Err(reason) => {
                return Ok(Some((Kind::LostBound, true, format!("has a bound that does not compare: {reason}"))));
            }
        };
        let domain = Domain::of(self.workspace, &now.name);
        let readings = readings(&before, saved.parameters.as_deref(), &after, &now.parameters, &domain);
        let shifts = readings.iter().map(|before| Shift::between(before, &after, &domain));
        Ok(match shifts.min_by_key(Shift::harm).unwrap_or(Shift::Same) {
            Shift::Same => None,
            Shift::HigherClass(step) => Some((Kind::HigherClass, true, format!("grew {}", from_to(&step)))),
            Shift::LowerClass(step) => Some((Kind::Improved, false, format!("fell {}", from_to(&step)))),
            Shift::HigherConstant(step) => Some(self.higher_constant(&step)),
            Shift::LowerConstant(step) => {
                Some((Kind::Improved, false, format!("lowered its leading constant {}", from_to(&step))))
            }
        })
    }

    fn higher_constant(&self, step: &Step<Rational>) -> Verdict {
        let percent = step.ratio().map(|ratio| &(&ratio - &Rational::ONE) * &100.into());
        let mut predicate = format!("raised its leading constant {}", from_to(step));
        predicate.extend(percent.as_ref().map(|percent| format!(" (+{}%)", (percent.to_f64() * 10.0).ceil() / 10.0)));
        let passed = self.policy.threshold.as_ref().filter(|limit| percent.is_none_or(|percent| percent > limit.0));
        predicate.extend(passed.map(|limit| format!(", past the threshold of {}%", limit.0.to_f64())));
        (Kind::HigherConstant, passed.is_some(), predicate)
    }
}

fn from_to(step: &Step<impl std::fmt::Display>) -> String {
    let along: Vec<String> = step.along.iter().map(|measure: &Measure| format!("`{measure}`")).collect();
    let along = if along.is_empty() { String::new() } else { format!(" in {}", along.join(" and ")) };
    format!("from {} to {}{along}", step.before, step.after)
}

fn weigh(saved: Option<&Saved>, now: &FunctionReport, change: Option<&Change>) -> Evidence {
    let Some(saved) = saved else { return Evidence { is_edited: Some(true), sign: Sign::Differs } };
    let results = saved.result.iter().map(|bounds| (&bounds.lower, &bounds.upper));
    let differs = saved.cost.upper != now.cost.upper || results.ne(now.result.iter().map(|it| (&it.lower, &it.upper)));
    Evidence {
        is_edited: saved.digest.as_ref().map(|digest| *digest != now.digest),
        sign: match (change.is_some_and(Change::is_worse), differs) {
            (true, _) => Sign::Worse,
            (false, true) => Sign::Differs,
            (false, false) => Sign::None,
        },
    }
}

fn cause(position: usize, functions: &[FunctionReport], causes: &Causes) -> Option<Cause> {
    let at = |function: &FunctionReport, message: String| {
        Some(Cause { function: function.name.clone(), file: function.file.clone(), line: function.line, message })
    };
    let (own, is_edited) = (&functions[position], causes.is_edited(position));
    let Some(trail) = causes.trail(position) else {
        let elsewhere = "neither it nor a callee was edited, so a type, a metric or the analyser has changed";
        return at(own, if is_edited? { "it was edited" } else { elsewhere }.to_owned());
    };
    let (suspect, callee) = (&functions[trail.suspect], &functions[trail.callee].name);
    let way = match trail.calls {
        1 => String::new(),
        2 => format!(" through `{callee}`"),
        calls => format!(" through `{callee}` and {} more", calls - 2),
    };
    let lead = match is_edited {
        Some(true) => "it was edited, and it",
        Some(false) => "it was not edited, but it",
        None => "it",
    };
    let deed = match causes.is_edited(trail.suspect) {
        Some(_) => format!("`{}` was edited", suspect.name),
        None => format!("the bounds of `{}` changed", suspect.name),
    };
    at(suspect, format!("{lead} calls `{}`{way}, and {deed}", suspect.name))
}
