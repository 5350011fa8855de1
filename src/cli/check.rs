//! `impadt check`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::ValueEnum;
use serde::Serialize;

use super::analyze::{Analysis, write_json};
use super::options::Common;
use super::outcome::{Failure, Outcome, Status, no_such_function, show, tell};
use crate::cost::CostModel;
use crate::diagnostic::Diagnostic;
use crate::files::read_text;
use crate::gate::formats::{Roots, github, markdown, sarif, text};
use crate::gate::{Baseline, Change, Policy, Review, Threshold, compare};
use crate::workspace::ClaimReport;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    common: Common,
    /// Compare the bounds with those in a saved `analyze --format json`
    #[arg(long, value_name = "FILE")]
    baseline: Option<PathBuf>,
    /// Fail if a leading constant rises by more than this [default: a rise only warns]
    #[arg(long, value_name = "PERCENT", requires = "baseline")]
    threshold: Option<Threshold>,
    /// List this function's regression without failing; may be repeated
    #[arg(long, value_name = "FUNCTION", requires = "baseline")]
    allow: Vec<String>,
    /// How to print the outcome
    #[arg(long, default_value = "text")]
    format: Format,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Format {
    /// For a terminal
    Text,
    /// The object of `analyze`, with claims, regressions and other changes
    Json,
    /// SARIF 2.1.0, for code scanning
    Sarif,
    /// Annotations, for a step of GitHub Actions
    Github,
    /// A summary for a pull request
    Markdown,
}

#[derive(Serialize)]
struct Checked<'a> {
    #[serde(flatten)]
    analysis: Analysis<'a>,
    claims: &'a [ClaimReport],
    regressions: Vec<&'a Change>,
    /// Those that do not fail.
    changes: Vec<&'a Change>,
}

impl From<Box<Diagnostic>> for Failure {
    fn from(diagnostic: Box<Diagnostic>) -> Failure {
        Failure::Located(vec![*diagnostic])
    }
}

fn read_baseline(path: &Path, cost: CostModel) -> Result<Baseline, Failure> {
    let baseline = Baseline::parse(path.to_string_lossy().into_owned(), &read_text(path)?, cost)?;
    if let Some(weakness) = baseline.weakness() {
        tell(format!("warning: the baseline may lack bounds, since {weakness}; a function without one cannot regress"));
    }
    Ok(baseline)
}

pub fn run(arguments: Arguments, output: &mut dyn Write) -> Outcome {
    let settings = arguments.common.settings()?;
    let policy = Policy {
        threshold: arguments.threshold.or_else(|| settings.policy.threshold.clone()),
        allow: if arguments.allow.is_empty() { settings.policy.allow.clone() } else { arguments.allow },
    };
    let baseline = arguments.baseline.map(|path| read_baseline(&path, settings.options.cost)).transpose()?;
    let (workspace, stats) = settings.analyse()?;
    let (diagnostics, claims) = (workspace.diagnostics(), workspace.claims());
    let functions =
        if baseline.is_some() || arguments.format == Format::Json { workspace.functions() } else { Vec::new() };
    // A wrong path must not leave a pipeline green.
    if workspace.project().emptiness().is_some() && baseline.as_ref().is_some_and(|saved| !saved.functions.is_empty()) {
        return Err("the baseline has functions, and the project is empty; check the paths".to_owned().into());
    }
    for name in policy.allow.iter().filter(|name| baseline.is_some() && workspace.project().site(name).is_none()) {
        tell(format!("warning: an allowance has no effect, since {}", no_such_function(workspace, name)));
    }
    let changes = baseline.map(|baseline| compare(&baseline, &functions, workspace, &policy)).transpose()?;
    let review = Review { diagnostics: &diagnostics, claims: &claims, changes: changes.as_deref() };
    let roots = Roots::find(&settings.folder);
    let written = match arguments.format {
        Format::Text => {
            show(&diagnostics);
            text::write(&review, output)
        }
        Format::Json => {
            let (regressions, changes) = changes.iter().flatten().partition(|change| change.fails);
            let analysis = Analysis::new(workspace, &functions, &diagnostics, &stats);
            write_json(&Checked { analysis, claims: &claims, regressions, changes }, output)
        }
        Format::Sarif => sarif::write(&review, &roots, output),
        Format::Github => github::write(&review, &roots, output),
        Format::Markdown => markdown::write(&review, &roots, output),
    };
    // A reader that stops early must not turn a failure into a pass.
    written.or_else(|error| if error.kind() == io::ErrorKind::BrokenPipe { Ok(()) } else { Err(error) })?;
    Ok(Status::of(&diagnostics).max(if review.has_findings() { Status::Found } else { Status::Done }))
}
