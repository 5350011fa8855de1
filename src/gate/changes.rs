//! What became of each function's bound since the baseline, and which changes fail the gate.

use rustc_hash::FxHashSet;
use serde::Serialize;

use super::baseline::{Baseline, Saved};
use super::causes::{Causes, Evidence, Sign};
use super::judge::{Judge, Kind, Verdict};
use super::policy::Policy;
use crate::base::diagnostic::Diagnostic;
use crate::engine::workspace::{Bound, FunctionReport, Workspace};
use crate::proof::Because;
use crate::search::Reason;

#[derive(Clone, Debug, Serialize)]
pub struct Change {
    pub function: String,
    /// The upper bounds.
    pub before: Option<String>,
    pub after: Option<String>,
    pub before_class: Option<String>,
    pub after_class: Option<String>,
    pub before_growth: Option<String>,
    pub after_growth: Option<String>,
    /// Of the bound after the change.
    pub because: Vec<Because>,
    pub assumes: Vec<String>,
    pub kind: Kind,
    #[serde(skip)]
    pub fails: bool,
    /// A removed function has no place.
    pub file: Option<String>,
    pub line: Option<usize>,
    #[serde(skip)]
    pub column: usize,
    pub message: String,
    pub cause: Option<Cause>,
    /// The innermost of `because`, for a translated function that was edited.
    #[serde(skip)]
    pub culprit: Option<Because>,
}

/// Why a bound got worse.
#[derive(Clone, Debug, Serialize)]
pub struct Cause {
    /// The function to look at: an edited callee, or else the regressed function itself.
    pub function: String,
    pub file: String,
    pub line: usize,
    #[serde(skip)]
    pub column: usize,
    pub message: String,
}

/// One function's changes, without their causes.
pub fn judge_function(
    judge: &Judge,
    now: &FunctionReport,
    bound: impl FnOnce() -> Result<Bound, Reason>,
) -> Result<Vec<Change>, Box<Diagnostic>> {
    let saved = judge.saved(now);
    let change = |(kind, regresses, predicate): Verdict| {
        let is_allowed = regresses && judge.policy.allow.contains(&now.name);
        let predicate = if is_allowed { predicate + " (allowed)" } else { predicate };
        Change {
            fails: regresses && !is_allowed,
            column: column(judge.workspace, now),
            ..Change::new(&now.name, saved, Some(now), kind, &predicate)
        }
    };
    Ok(judge.verdicts(saved, now, bound)?.into_iter().map(change).collect())
}

/// The changes in the order of the files, and then the removed functions. It fails on a saved bound that is no bound.
pub fn compare(
    baseline: Option<&Baseline>,
    functions: &[FunctionReport],
    bound_of: &dyn Fn(&FunctionReport) -> Result<Bound, Reason>,
    workspace: &Workspace,
    policy: &Policy,
) -> Result<Vec<Change>, Box<Diagnostic>> {
    let judge = Judge::new(baseline, workspace, policy);
    let (mut changes, mut evidence) = (Vec::new(), Vec::new());
    for (position, now) in functions.iter().enumerate() {
        let found = judge_function(&judge, now, || bound_of(now))?;
        evidence.push(weigh(judge.saved(now), now, &found));
        changes.extend(found.into_iter().map(|change| (position, change)));
    }
    if changes.iter().any(|(_, change)| change.is_worse()) {
        let causes = Causes::new(functions, evidence);
        for (position, change) in changes.iter_mut().filter(|(_, change)| change.is_worse()) {
            change.cause = cause(*position, functions, &causes, workspace);
            let is_own = change.cause.as_ref().is_some_and(|cause| cause.function == change.function)
                && causes.is_edited(*position) == Some(true);
            let site = workspace.project().site(&change.function).filter(|site| is_own && site.is_translated());
            let is_within = |it: &&Because| {
                site.is_some_and(|site| {
                    it.file == site.file.source.path && it.text.starts_with(&format!("`{}` ", site.display_name()))
                })
            };
            change.culprit = change.because.iter().rfind(is_within).cloned();
        }
    }
    let present: FxHashSet<&str> = functions.iter().map(|function| &*function.name).collect();
    let removed = baseline.iter().flat_map(|it| it.functions.values()).filter(|it| !present.contains(&*it.name));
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
            before_growth: saved.and_then(|saved| saved.cost.growth.clone()),
            after_growth: now.and_then(|now| now.cost.growth.clone()),
            because: now.map(|now| now.cost.because.clone()).unwrap_or_default(),
            assumes: now.map(|now| now.cost.assumes.clone()).unwrap_or_default(),
            kind,
            fails: false,
            file: now.map(|now| now.file.clone()),
            line: now.map(|now| now.line),
            column: 1,
            message: format!("`{}` {predicate}", now.map_or(name, |now| &now.display_name)),
            cause: None,
            culprit: None,
        }
    }

    /// A timeout is not the code's doing, so it has no cause to trace.
    fn is_worse(&self) -> bool {
        matches!(self.kind, Kind::HigherClass | Kind::Undecided | Kind::LostBound | Kind::HigherConstant)
    }
}

/// Where a function's name starts.
fn column(workspace: &Workspace, function: &FunctionReport) -> usize {
    workspace.project().site(&function.name).map_or(1, |site| site.position(site.node()).1)
}

fn weigh(saved: Option<&Saved>, now: &FunctionReport, changes: &[Change]) -> Evidence {
    let Some(saved) = saved else { return Evidence { is_edited: Some(true), sign: Sign::Differs } };
    let results = saved.result.iter().map(|bounds| (&bounds.lower, &bounds.upper));
    let differs = saved.cost.upper != now.cost.upper || results.ne(now.result.iter().map(|it| (&it.lower, &it.upper)));
    Evidence {
        is_edited: saved.digest.as_ref().map(|digest| *digest != now.digest),
        sign: match (changes.iter().any(Change::is_worse), differs) {
            (true, _) => Sign::Worse,
            (false, true) => Sign::Differs,
            (false, false) => Sign::None,
        },
    }
}

fn cause(position: usize, functions: &[FunctionReport], causes: &Causes, workspace: &Workspace) -> Option<Cause> {
    let at = |function: &FunctionReport, message: String| {
        Some(Cause {
            function: function.name.clone(),
            file: function.file.clone(),
            line: function.line,
            column: column(workspace, function),
            message: workspace.project().displayed(&message),
        })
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
