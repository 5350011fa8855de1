//! A revision of `watch`, in each of its formats.

use std::io::{self, Write};

use clap::ValueEnum;
use serde::Serialize;

use crate::base::diagnostic::{Diagnostic, Severity};
use crate::base::escape::escaped;
use crate::cli::analyze::{Analysis, write_json};
use crate::cli::overview;
use crate::engine::workspace::{Bounds, Changes, FunctionReport, Verdict, Workspace};
use crate::proof::{CostBounds, ResultBounds};
use crate::query::{Answers, Failure, write_json_rows, write_tsv_row};
use crate::report::text::{write_because, write_bounds};
use crate::watch::{ClaimDelta, Delta, FunctionDelta, Revision};

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    #[value(alias = "table")]
    Text,
    Json,
    Tsv,
}

#[derive(Default)]
pub struct Printed {
    /// For standard error, before the results.
    pub diagnostics: Vec<Diagnostic>,
    pub results: Vec<u8>,
    /// For standard error, after them.
    pub remarks: Vec<String>,
}

pub fn print(revision: &Revision, workspace: &Workspace, format: Format, is_package: bool) -> io::Result<Printed> {
    let (Revision { changes, delta, answers }, mut printed) = (revision, Printed::default());
    if format == Format::Json {
        return write_line(revision, workspace, &mut printed.results).map(|()| printed);
    }
    printed.diagnostics.clone_from(&delta.new_diagnostics);
    let mended = |gone: &Diagnostic| format!("mended: {}: {}", escaped(&gone.file), gone.message);
    let is_there = |gone: &&Diagnostic| workspace.project().file(&gone.file).is_some();
    printed.remarks.extend(delta.gone_diagnostics.iter().filter(is_there).map(mended));
    let output = &mut printed.results;
    match answers {
        None => {
            match changes.revision {
                0 if is_package => overview::write(workspace, &changes.functions, output)?,
                0 => write_bounds(&changes.functions, output)?,
                _ => write_functions(changes, delta, output)?,
            }
            write_claims(changes, delta, output)?;
        }
        Some(Ok(answers)) => write_rows(answers, changes.revision, output)?,
        Some(Err(Failure::Rules(diagnostic))) => printed.diagnostics.push(Diagnostic::clone(diagnostic)),
        Some(Err(failure)) => printed.remarks.push(format!("error: {failure}")),
    }
    match format {
        Format::Text => writeln!(output, "{}\n", summary(changes))?,
        _ => printed.remarks.push(summary(changes)),
    }
    Ok(printed)
}

fn summary(Changes { revision, stats, diagnostics, .. }: &Changes) -> String {
    let errors = match diagnostics.iter().filter(|diagnostic| diagnostic.severity == Severity::Error).count() {
        0 => String::new(),
        1 => ", 1 error".to_owned(),
        count => format!(", {count} errors"),
    };
    format!(
        "[revision {revision}: {} compiled, {} solved{errors}, {} ms]",
        stats.compiled, stats.solved, stats.elapsed_ms
    )
}

fn write_line(
    Revision { changes, delta, answers }: &Revision,
    workspace: &Workspace,
    output: &mut Vec<u8>,
) -> io::Result<()> {
    #[derive(Serialize)]
    struct Line<'a> {
        revision: u64,
        #[serde(flatten)]
        analysis: Analysis<'a>,
        removed: &'a [String],
        claims: &'a [ClaimDelta],
    }
    let analysis = Analysis::new(workspace, &changes.functions, &changes.diagnostics, &changes.stats);
    write_json(
        &Line { revision: changes.revision, analysis, removed: &changes.removed, claims: &delta.claims },
        output,
    )?;
    let Some(answers) = answers else { return Ok(()) };
    // The rows are streamed into the object, since there may be millions.
    output.truncate(output.len() - "}\n".len());
    match answers {
        Ok(answers) => {
            let columns = serde_json::json!(answers.column_names());
            write!(output, r#","query":{{"columns":{columns},"reset":{},"added":"#, answers.is_whole)?;
            write_json_rows(output, answers.added())?;
            write!(output, r#","removed":"#)?;
            write_json_rows(output, answers.removed())?;
            writeln!(output, "}}}}")
        }
        Err(failure) => {
            let place = if let Failure::Rules(diagnostic) = failure { Some(diagnostic) } else { None };
            writeln!(output, r#","query":{}}}"#, serde_json::json!({"error": failure.to_string(), "diagnostic": place}))
        }
    }
}

/// A line of `!` alone says that the query has started afresh, and no earlier row holds any more.
fn write_rows(answers: &Answers, revision: u64, output: &mut Vec<u8>) -> io::Result<()> {
    if answers.is_whole && revision > 0 {
        writeln!(output, "!")?;
    }
    answers.removed().try_for_each(|row| write!(output, "-\t").and_then(|()| write_tsv_row(output, row)))?;
    answers.added().try_for_each(|row| write!(output, "+\t").and_then(|()| write_tsv_row(output, row)))
}

fn write_functions(changes: &Changes, delta: &Delta, output: &mut Vec<u8>) -> io::Result<()> {
    // The edited functions come before the callers that they affect.
    let mut functions: Vec<(&FunctionReport, &FunctionDelta)> =
        changes.functions.iter().zip(&delta.functions).collect();
    functions.sort_by_key(|(_, delta)| !delta.through.is_empty());
    functions.into_iter().try_for_each(|(function, delta)| write_function(function, delta, output))?;
    changes.removed.iter().try_for_each(|name| writeln!(output, "{name}: removed"))
}

fn write_claims(changes: &Changes, delta: &Delta, output: &mut Vec<u8>) -> io::Result<()> {
    for ClaimDelta { claim, before } in &delta.claims {
        let event = match (before, claim.verdict) {
            (None, Verdict::Proved) if changes.revision == 0 => continue,
            (None, Verdict::Proved) => "proved",
            (Some(_), Verdict::Proved) => "mended",
            (Some(Verdict::Proved), _) => "broke",
            (_, Verdict::Refuted) => "refuted",
            (_, Verdict::Unknown) => "unproved",
        };
        writeln!(
            output,
            "claim {event}: {}: {}  [{}:{}]",
            escaped(&claim.display_name),
            escaped(&claim.text),
            escaped(&claim.file),
            claim.line
        )?;
        let why = claim.counterexample.as_ref().map(|call| format!("refuted by {call}"));
        why.iter().chain(&claim.reason).try_for_each(|why| writeln!(output, "  {why}"))?;
    }
    Ok(())
}

fn write_function(function: &FunctionReport, delta: &FunctionDelta, output: &mut Vec<u8>) -> io::Result<()> {
    let (name, now) = (escaped(&function.display_name), function.cost.headline());
    let cause = if delta.through.is_empty() {
        String::new()
    } else {
        format!("  (calls {})", escaped(&delta.through.join(", ")))
    };
    match delta.before.as_ref().map(|before| before.cost.headline()) {
        None => writeln!(output, "{name}: new, {now}")?,
        Some(before) if before == now => writeln!(output, "{name}: still {now}{cause}")?,
        Some(before) => writeln!(output, "{name}: {before} → {now}{cause}")?,
    }
    let before = delta
        .before
        .iter()
        .flat_map(|Bounds { cost, result, ends, never_returns }| statements(cost, result, *ends, *never_returns));
    let (before, after) = (
        before.collect::<Vec<_>>(),
        statements(&function.cost, &function.result, function.ends, function.never_returns),
    );
    let find = |among: &[(String, String)], subject: &String| {
        among.iter().find(|(other, _)| other == subject).map(|(_, value)| value.clone())
    };
    for (subject, value) in &after {
        match find(&before, subject) {
            Some(old) if old == *value => {}
            Some(old) => writeln!(output, "  {subject} {old} → {value}")?,
            None => writeln!(output, "  {subject} {value}")?,
        }
    }
    let mut lost = before.iter().filter(|(subject, _)| subject != WHY && find(&after, subject).is_none());
    lost.try_for_each(|(subject, value)| writeln!(output, "  no longer: {subject} {value}"))?;
    let is_alike = delta.before.as_ref().is_some_and(|before| before.cost.growth == function.cost.growth);
    if is_alike { Ok(()) } else { write_because(&function.cost, output) }
}

const WHY: &str = "why:";

/// Each thing that is known of a function, such as `cost <=`, with its value.
fn statements(cost: &CostBounds, result: &[ResultBounds], ends: bool, never_returns: bool) -> Vec<(String, String)> {
    let informative = cost.lower.clone().filter(|lower| lower != "0");
    let mut all = vec![(WHY.to_owned(), cost.reason.clone()), ("cost <=".to_owned(), cost.upper.clone())];
    all.extend(
        cost.conditional.iter().map(|bound| (format!("if {}, cost <=", bound.condition), Some(bound.upper.clone()))),
    );
    all.extend([("cost >=".to_owned(), informative), ("expected cost <=".to_owned(), cost.expected.clone())]);
    for ResultBounds { measure, lower, upper } in result {
        all.extend([(format!("{measure} <="), upper.clone()), (format!("{measure} >="), lower.clone())]);
    }
    all.push((
        "assumes:".to_owned(),
        Some(escaped(&cost.assumes.join("; ")).into_owned()).filter(|all| !all.is_empty()),
    ));
    all.push(("every run".to_owned(), ends.then(|| "ends".to_owned())));
    all.push(("it never".to_owned(), never_returns.then(|| "returns".to_owned())));
    all.into_iter().filter_map(|(subject, value)| Some((subject, value?))).collect()
}
