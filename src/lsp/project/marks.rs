//! What is underlined: errors, claims that fail, and what `check --against HEAD` would fail on.

use std::sync::Arc;

use lsp_types::DiagnosticSeverity;

use crate::base::diagnostic::{Diagnostic, Severity, Span};
use crate::engine::project::{File, Project, Site};
use crate::engine::workspace::{Verdict, Workspace};
use crate::front::files::{label, read_text};
use crate::gate::{Baseline, Change, Judge, Kind, Notice, Policy, judge_function};
use crate::lsp::loader::Trouble;

/// A diagnostic, in the version of the file that it was found in.
#[derive(Clone)]
pub struct Mark {
    pub file: Arc<File>,
    pub span: Span,
    pub severity: DiagnosticSeverity,
    pub code: &'static str,
    pub message: String,
    /// Each a file's label, a line from 1, and what happens there.
    pub related: Vec<(String, usize, String)>,
}

impl PartialEq for Mark {
    fn eq(&self, other: &Mark) -> bool {
        Arc::ptr_eq(&self.file, &other.file)
            && (self.span, self.severity, &self.message, &self.related)
                == (other.span, other.severity, &other.message, &other.related)
    }
}

impl Mark {
    fn new(file: &Arc<File>, notice: Notice, severity: DiagnosticSeverity) -> Mark {
        let offset = |(line, column): (usize, usize)| file.source.offset((line as u32, column as u32));
        let span = notice.place.map(|it| Span::new(offset((it.line, it.column.unwrap_or(1)))..offset(it.end)));
        let (mut message, mut related) = (notice.message, Vec::new());
        for detail in notice.details {
            match detail.place {
                Some(place) => related.push((place.file.to_owned(), place.line, detail.text)),
                None => message += &format!("\n{}: {}", detail.label, detail.text),
            }
        }
        let (span, code) = (span.unwrap_or_default(), notice.rule.id);
        Mark { file: file.clone(), span, severity, code, message, related }
    }

    pub fn of_diagnostic(diagnostic: &Diagnostic, project: &Project) -> Option<Mark> {
        let is_error = diagnostic.severity == Severity::Error;
        let severity = if is_error { DiagnosticSeverity::ERROR } else { DiagnosticSeverity::WARNING };
        Some(Mark::new(project.file(&diagnostic.file)?, Notice::of_diagnostic(diagnostic), severity))
    }

    /// `None` if it has no place in a file that can be read. It reaches to the end of its line.
    pub fn of_trouble(Trouble { code, message, place }: &Trouble) -> Option<Mark> {
        let (path, (line, column)) = place.as_ref()?;
        let file = Arc::new(File::unparsed(label(path), read_text(path).ok()?));
        let span = Span::new(file.source.offset((*line, *column))..file.source.offset((*line, u32::MAX)));
        Some(Mark { file, span, severity: DiagnosticSeverity::ERROR, code, message: message.clone(), related: vec![] })
    }

    /// The gate has a function's line, and here its name is underlined.
    fn of_change(site: &Site, change: &Change, severity: DiagnosticSeverity) -> Mark {
        let mut notice = Notice::of_change(change);
        if change.kind != Kind::MaxClass {
            notice.message += " (compared with `HEAD`)";
        }
        Mark { span: site.span(site.node()), ..Mark::new(&site.file, notice, severity) }
    }
}

/// Finds the marks of one function after another.
pub struct Marker<'a> {
    workspace: &'a Workspace,
    /// With the baseline, and with `max-class` alone.
    judges: [Option<Judge<'a>>; 2],
}

impl<'a> Marker<'a> {
    pub fn new(workspace: &'a Workspace, baseline: Option<&'a Baseline>, policy: &'a Policy) -> Marker<'a> {
        let against_head = baseline.map(|baseline| Judge::new(Some(baseline), workspace, policy));
        let against_class = policy.max_class.as_ref().map(|_| Judge::new(None, workspace, policy));
        Marker { workspace, judges: [against_head, against_class] }
    }

    pub fn marks(&self, site: &Site) -> Vec<Mark> {
        let claims = self.workspace.claims_of(site).into_iter().filter_map(|claim| {
            let is_refuted = claim.verdict == Verdict::Refuted;
            let severity = if is_refuted { DiagnosticSeverity::ERROR } else { DiagnosticSeverity::WARNING };
            Some(Mark::new(&site.file, Notice::of_claim(&claim)?, severity))
        });
        claims.chain(self.regressions(site).unwrap_or_default()).collect()
    }

    fn regressions(&self, site: &Site) -> Option<Vec<Mark>> {
        self.judges.iter().flatten().next()?;
        let (workspace, report) = (self.workspace, self.workspace.report(site.name())?);
        let failures = |judge: &Judge| {
            let changes = judge_function(judge, &report, || workspace.handle().bound(&report.name)).unwrap_or_default();
            Vec::from_iter(changes.into_iter().filter(|change| change.fails))
        };
        let (failing, mut spared) = match self.judges.each_ref().map(|judge| judge.as_ref().map(failures)) {
            [Some(against_head), against_class] => (against_head, against_class.unwrap_or_default()),
            [None, against_class] => (against_class?, Vec::new()),
        };
        spared.retain(|change| failing.iter().all(|failure| failure.kind != change.kind));
        let failing = failing.iter().map(|change| Mark::of_change(site, change, DiagnosticSeverity::WARNING));
        let spared = spared.iter().map(|change| Mark::of_change(site, change, DiagnosticSeverity::INFORMATION));
        Some(failing.chain(spared).collect())
    }
}
