//! All that `check` has to say, as one list of notices that no format needs to interpret.

use super::changes::{Cause, Change};
use super::judge::Kind;
use crate::base::diagnostic::{Code, Diagnostic, Severity, counted};
use crate::engine::workspace::{ClaimReport, Verdict};
use crate::proof::Because;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    /// It fails the check.
    Error,
    Warning,
    Note,
}

impl Level {
    pub fn name(self) -> &'static str {
        ["error", "warning", "note"][self as usize]
    }
}

/// A kind of notice. Its id is stable.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Rule {
    pub id: &'static str,
    pub description: &'static str,
    pub help: &'static str,
    /// The level that it has unless the policy says otherwise.
    pub level: Level,
}

impl Kind {
    /// The id of its notices.
    pub fn id(self) -> &'static str {
        Rule::of_change(self).id
    }
}

impl Rule {
    fn of_change(kind: Kind) -> Rule {
        let (id, level, description, help) = match kind {
            Kind::HigherClass => (
                "higher-class",
                Level::Error,
                "A function's cost bound grows faster than in the baseline.",
                "Look at the function named as the cause. If the rise is meant, add the function to `allow` in impadt.toml.",
            ),
            Kind::Undecided => (
                "undecided",
                Level::Error,
                "It could not be decided whether a function's cost bound grows faster than in the baseline.",
                "Compare the two bounds yourself. If the new one is no worse, add the function to `allow` in impadt.toml.",
            ),
            Kind::MaxClass => (
                "max-class",
                Level::Error,
                "A function's cost bound is not within the class that the project allows.",
                "Make the function cheaper, or add it to `allow` in impadt.toml.",
            ),
            Kind::LostBound => (
                "lost-bound",
                Level::Error,
                "A function had a cost bound in the baseline, and has none now.",
                "The message says where the proof stops. A `requires` or a metric that shrinks often restores the bound.",
            ),
            Kind::TimedOut => (
                "timed-out",
                Level::Error,
                "The time ran out before a function's cost bound was checked.",
                "This says nothing about the code. Raise `--timeout`, or keep the cache between runs.",
            ),
            Kind::HigherConstant => (
                "higher-constant",
                Level::Warning,
                "A function's cost bound has a larger leading constant than in the baseline.",
                "It fails the check only past `--threshold`, or `threshold` in impadt.toml.",
            ),
            Kind::Improved => ("improved", Level::Note, "A function's cost bound is better than in the baseline.", ""),
            Kind::New => ("new", Level::Note, "A function is not in the baseline.", ""),
            Kind::Removed => ("removed", Level::Note, "A function of the baseline is gone.", ""),
        };
        Rule { id, description, help, level }
    }

    const REFUTED: Rule = Rule {
        id: "claim-refuted",
        description: "A run breaks a claim.",
        help: "Replay the counterexample with `impadt run --call`, and mend the code or the claim.",
        level: Level::Error,
    };

    const UNKNOWN: Rule = Rule {
        id: "claim-unknown",
        description: "A claim is neither proved nor refuted.",
        help: "`impadt explain` shows what is proved of the function. Weaken the claim, or add a `requires`.",
        level: Level::Error,
    };

    fn of_diagnostic(diagnostic: &Diagnostic) -> Rule {
        let code = Code::ALL.iter().find(|code| code.name() == diagnostic.code);
        Rule {
            id: diagnostic.code,
            description: code.map_or("", |code| code.description()),
            help: "`impadt analyze` shows the place with its source line.",
            level: if diagnostic.severity == Severity::Error { Level::Error } else { Level::Warning },
        }
    }
}

#[derive(Clone, Copy)]
pub struct Place<'a> {
    pub file: &'a str,
    pub line: usize,
    /// `None` where it is a whole function that is meant.
    pub column: Option<usize>,
    /// The last line, and the column after the last character. A function's place ends with its name.
    pub end: (usize, usize),
}

impl Place<'_> {
    fn of_function<'a>(file: &'a str, name: &str, line: usize, column: usize) -> Place<'a> {
        Place { file, line, column: None, end: (line, column + name.chars().count()) }
    }
}

const CAUSE: &str = "cause";

/// A labelled line under a notice.
pub struct Detail<'a> {
    pub label: &'static str,
    /// As in every message, backticks mark code.
    pub text: String,
    pub place: Option<Place<'a>>,
}

pub struct Notice<'a> {
    pub rule: Rule,
    pub level: Level,
    pub place: Option<Place<'a>>,
    pub message: String,
    pub details: Vec<Detail<'a>>,
    /// What it is about, in words that stay the same when the code moves.
    pub subject: String,
}

fn details<const COUNT: usize>(lines: [(&'static str, Option<String>); COUNT]) -> Vec<Detail<'static>> {
    lines.into_iter().filter_map(|(label, text)| Some(Detail { label, text: text?, place: None })).collect()
}

fn as_code(text: &Option<String>) -> Option<String> {
    text.as_ref().map(|text| format!("`{text}`"))
}

impl<'a> Notice<'a> {
    pub fn of_change(change: &'a Change) -> Notice<'a> {
        let rule = Rule::of_change(change.kind);
        let mut details = details([("before", as_code(&change.before)), ("after", as_code(&change.after))]);
        if let Some(Cause { function, file, line, column, message }) = &change.cause {
            let place = (*function != change.function).then(|| Place::of_function(file, function, *line, *column));
            details.push(Detail { label: CAUSE, text: message.clone(), place });
        }
        if rule.level < Level::Note {
            for Because { file, line, text, .. } in &change.because {
                let place = Some(Place { file, line: *line, column: None, end: (*line + 1, 1) });
                details.push(Detail { label: "because", text: text.clone(), place });
            }
            for text in &change.assumes {
                details.push(Detail { label: "assumes", text: text.clone(), place: None });
            }
        }
        let place = change.file.as_deref().zip(change.line);
        Notice {
            rule,
            level: if change.fails { Level::Error } else { rule.level.max(Level::Warning) },
            place: place.map(|(file, line)| Place::of_function(file, &change.function, line, change.column)),
            message: change.message.clone(),
            details,
            subject: change.function.clone(),
        }
    }

    pub fn of_claim(claim: &'a ClaimReport) -> Option<Notice<'a>> {
        let ClaimReport { function, display_name, text, .. } = claim;
        let (rule, state) = match claim.verdict {
            Verdict::Proved => return None,
            Verdict::Refuted => (Rule::REFUTED, "refuted"),
            Verdict::Unknown => (Rule::UNKNOWN, "not proved"),
        };
        Some(Notice {
            rule,
            level: rule.level,
            place: Some(Place { file: &claim.file, line: claim.line, column: Some(claim.column), end: claim.end }),
            message: format!("in `{display_name}`, the claim `{text}` is {state}"),
            details: details([("counterexample", as_code(&claim.counterexample)), ("why", claim.reason.clone())]),
            subject: format!("{function}: {text}"),
        })
    }

    pub fn of_diagnostic(diagnostic: &'a Diagnostic) -> Notice<'a> {
        let rule = Rule::of_diagnostic(diagnostic);
        Notice {
            rule,
            level: rule.level,
            place: Some(Place {
                file: &diagnostic.file,
                line: diagnostic.line,
                column: Some(diagnostic.column),
                end: (diagnostic.end_line, diagnostic.end_column),
            }),
            message: diagnostic.message.clone(),
            details: details([("help", diagnostic.hint.clone())]),
            subject: diagnostic.message.clone(),
        }
    }
}

/// The outcome of one `check`.
pub struct Review<'a> {
    pub diagnostics: &'a [Diagnostic],
    pub claims: &'a [ClaimReport],
    /// `None` with neither a baseline nor a `max-class`.
    pub changes: Option<&'a [Change]>,
}

impl<'a> Review<'a> {
    /// Whether a claim is not proved, or may not be, or a bound has regressed.
    pub fn has_findings(&self) -> bool {
        self.claims.iter().any(|claim| claim.verdict != Verdict::Proved)
            || self.diagnostics.iter().any(|diagnostic| diagnostic.code == Code::Unchecked.name())
            || self.regressions().next().is_some()
    }

    pub fn regressions(&self) -> impl Iterator<Item = &'a Change> {
        self.changes.into_iter().flatten().filter(|change| change.fails)
    }

    pub(super) fn errors(&self) -> usize {
        self.diagnostics.iter().filter(|diagnostic| diagnostic.severity == Severity::Error).count()
    }

    /// The gravest come first, and within a level causes come before their effects, so a list may be cut off.
    pub(super) fn notices(&self) -> Vec<Notice<'a>> {
        let (diagnostics, claims) = (self.diagnostics.iter(), self.claims.iter());
        let mut notices: Vec<Notice> = diagnostics.map(Notice::of_diagnostic).collect();
        notices.extend(claims.filter_map(Notice::of_claim));
        notices.extend(self.changes.into_iter().flatten().map(Notice::of_change));
        notices.sort_by_key(|notice| {
            (notice.level, notice.details.iter().any(|detail| detail.label == CAUSE && detail.place.is_some()))
        });
        notices
    }

    pub(super) fn verdict(&self) -> &'static str {
        if self.has_findings() || self.errors() > 0 { "failed" } else { "passed" }
    }

    /// The counts, such as `3 of 4 claims proved, 1 refuted, 2 regressions, 1 improved`.
    pub(super) fn summary(&self) -> String {
        let if_any = |(count, adjective): (usize, &str)| (count > 0).then(|| format!("{count} {adjective}"));
        let claims = |verdict: Verdict| self.claims.iter().filter(|claim| claim.verdict == verdict).count();
        let mut parts =
            Vec::from_iter((self.errors() > 0).then(|| counted(self.errors(), "error") + " in the sources"));
        parts.push(match self.claims.len() {
            0 => "no claims".to_owned(),
            all => format!("{} of {} proved", claims(Verdict::Proved), counted(all, "claim")),
        });
        parts.extend(if_any((claims(Verdict::Refuted), "refuted")));
        if let Some(changes) = self.changes {
            let count = |kind: Kind| changes.iter().filter(|change| change.kind == kind && !change.fails).count();
            let [improved, new, removed] = [Kind::Improved, Kind::New, Kind::Removed].map(count);
            let regressions = self.regressions().count();
            let tolerated = changes.len() - regressions - improved - new - removed;
            parts.push(counted(regressions, "regression"));
            let others = [(tolerated, "tolerated"), (improved, "improved"), (new, "new"), (removed, "removed")];
            parts.extend(others.into_iter().filter_map(if_any));
        }
        parts.join(", ")
    }
}
