//! `impadt check`.

use std::collections::BTreeSet;
use std::io::Write;
use std::path::{Path, PathBuf};

use clap::ValueEnum;
use serde::Serialize;

use super::analyze::{Analysis, write_json};
use super::options::{Common, Settings, advance};
use super::outcome::{Failure, Outcome, Status, ignore_closed_pipe, no_such_function, show, tell};
use crate::base::cost::CostModel;
use crate::base::diagnostic::Diagnostic;
use crate::engine::workspace::{ClaimReport, FunctionReport, Stats, Workspace};
use crate::front::files::{Revision, label, read_revision, read_stream};
use crate::front::rust::Thorough;
use crate::gate::formats::{Roots, github, markdown, sarif, text};
use crate::gate::{Baseline, Change, MaxClass, Policy, Review, SAVE_AGAIN, Threshold, compare};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    common: Common,
    /// Compare the bounds with those of a git revision, as analysed with today's options
    #[arg(long, value_name = "REVISION", group = "earlier")]
    against: Option<String>,
    /// Compare the bounds with those in a saved `analyze --format json`; `-` is standard input
    #[arg(long, value_name = "FILE", group = "earlier")]
    baseline: Option<PathBuf>,
    /// Fail if a leading constant rises by more than this [default: a rise only warns]
    #[arg(long, value_name = "PERCENT", requires = "earlier")]
    threshold: Option<Threshold>,
    /// Fail a function whose bound grows faster than this, such as 'O(n log n)', unless it already did
    #[arg(long, value_name = "CLASS")]
    max_class: Option<MaxClass>,
    /// List this function's regression without failing; may be repeated
    #[arg(long, value_name = "FUNCTION")]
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
    let text = read_stream(path).map_err(|why| format!("{why}; {SAVE_AGAIN}, or use `--against REVISION`"))?;
    Ok(Baseline::parse(label(path), &text, cost)?)
}

/// The revision goes first through the same workspace, so only what has changed since is analysed twice.
pub fn analyse_revision(
    name: &str,
    settings: &Settings,
    workspace: &mut Workspace,
) -> Result<(Baseline, Stats), Failure> {
    let (file_count, missing) = match &settings.rust {
        Some(rust) => rust.load_revision(name, &settings.folder, workspace)?,
        None => {
            let Revision { files, missing } =
                read_revision(name, &settings.folder, &settings.paths, &settings.exclude)?;
            let file_count = files.len();
            files.into_iter().for_each(|(path, text)| workspace.set_read_file(path, text));
            (file_count, missing)
        }
    };
    for submodule in &missing {
        tell(format!(
            "warning: the submodule {} is not compared, since git does not have it at `{name}`",
            submodule.display()
        ));
    }
    if file_count == 0 {
        tell(format!("warning: `{name}` has no sources at these paths, so every function counts as new"));
    }
    let stats = advance(workspace)?;
    Ok((Baseline::of(workspace, name.to_owned()), stats))
}

/// The functions that have lost their bound in the search, and not in the translation.
fn lost_in_search(baseline: &Baseline, workspace: &Workspace) -> BTreeSet<String> {
    let is_lost = |now: &FunctionReport| {
        now.cost.upper.is_none() && baseline.functions.get(&now.name).is_some_and(|saved| saved.cost.upper.is_some())
    };
    let lost = workspace.functions().into_iter().filter(is_lost);
    let is_searched = |name: &str| {
        workspace.project().site(name).is_some_and(|site| site.source().is_none_or(|it| it.obstruction.is_none()))
    };
    let with_origin =
        |it: FunctionReport| [workspace.obstruction(&it.name).map(|it| it.function.to_string()), Some(it.name)];
    lost.filter(|it| is_searched(&it.name)).flat_map(with_origin).flatten().collect()
}

pub fn run(arguments: Arguments, output: &mut dyn Write) -> Outcome {
    let mut settings = arguments.common.settings()?;
    let is_compared = arguments.against.is_some() || arguments.baseline.is_some();
    let max_class = arguments.max_class.or_else(|| settings.policy.max_class.clone());
    let is_gated = is_compared || max_class.is_some();
    if !is_gated && !arguments.allow.is_empty() {
        return Err("--allow needs --against, --baseline or a max-class".to_owned().into());
    }
    let policy = Policy {
        threshold: arguments.threshold.or_else(|| settings.policy.threshold.clone()),
        allow: if arguments.allow.is_empty() { settings.policy.allow.clone() } else { arguments.allow },
        max_class,
    };
    let saved = arguments.baseline.map(|path| read_baseline(&path, settings.options.cost)).transpose()?;
    let workspace = settings.open()?;
    let (made, earlier) = arguments.against.map(|it| analyse_revision(&it, &settings, workspace)).transpose()?.unzip();
    let baseline = saved.or(made);
    if let Some(weakness) = baseline.as_ref().and_then(Baseline::weakness) {
        tell(format!("warning: the baseline may lack bounds, since {weakness}; a function without one cannot regress"));
    }
    let mut stats = settings.analyse_in(workspace)?.plus(&earlier.unwrap_or_default());
    if let Some((Thorough::Only(thorough), baseline)) =
        settings.rust.as_mut().map(|rust| &mut rust.thorough).zip(baseline.as_ref())
    {
        // A short search is no ground for a failure.
        *thorough = lost_in_search(baseline, workspace);
        if !thorough.is_empty() {
            stats = settings.analyse_in(workspace)?.plus(&stats);
        }
    }
    let (diagnostics, claims) = (workspace.diagnostics(), workspace.claims());
    let functions = if is_gated || arguments.format == Format::Json { workspace.functions() } else { Vec::new() };
    // A wrong path must not leave a pipeline green.
    if workspace.project().emptiness().is_some() && baseline.as_ref().is_some_and(|saved| !saved.functions.is_empty()) {
        return Err("the baseline has functions, and the project is empty; check the paths".to_owned().into());
    }
    for name in policy.allow.iter().filter(|name| is_gated && workspace.project().site(name).is_none()) {
        tell(format!("warning: an allowance has no effect, since {}", no_such_function(workspace, name)));
    }
    let changes = is_gated
        .then(|| compare(baseline.as_ref(), &functions, &|it| workspace.handle().bound(&it.name), workspace, &policy))
        .transpose()?;
    let review = Review { diagnostics: &diagnostics, claims: &claims, changes: changes.as_deref() };
    let roots = Roots::find(&settings.folder);
    let written = match arguments.format {
        Format::Text => {
            show(&diagnostics);
            text::write(&review, output)
        }
        Format::Json => {
            let (regressions, changes) = changes.iter().flatten().partition(|change| change.fails);
            let analysis = Analysis::new(workspace, &functions, &diagnostics, &stats).with_types(workspace);
            write_json(&Checked { analysis, claims: &claims, regressions, changes }, output)
        }
        Format::Sarif => sarif::write(&review, &roots, output),
        Format::Github => github::write(&review, &roots, output),
        Format::Markdown => markdown::write(&review, &roots, output),
    };
    ignore_closed_pipe(written)?;
    Ok(Status::of(&diagnostics).max(if review.has_findings() { Status::Found } else { Status::Done }))
}
