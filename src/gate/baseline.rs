//! Reads a saved `analyze --format json`.
//!
//! Teams store these, so the types here are apart from those that write them: unknown fields are ignored, and all
//! but a function's name and upper bound may be missing.

use std::collections::BTreeMap;

use serde::Deserialize;

use super::definitions::SavedType;
use crate::base::cost::CostModel;
use crate::base::diagnostic::{Code, Diagnostic, Problem, Severity, SourceText, Span};
use crate::engine::workspace::{Bound, FunctionReport, Workspace};
use crate::search::{PRIVATE, Reason, TIMED_OUT};

/// The latest schema that can be read. Every earlier one must stay readable.
const SCHEMA: u32 = 1;

pub const SAVE_AGAIN: &str = "save a baseline with `impadt analyze --format json > FILE`";

#[derive(Deserialize)]
#[serde(expecting = "the object that `analyze --format json` prints")]
struct Document {
    schema: u32,
    cost_model: String,
    functions: Vec<Saved>,
    types: Option<Vec<SavedType>>,
    diagnostics: Option<Vec<SavedDiagnostic>>,
}

/// What every schema has.
#[derive(Deserialize)]
struct Header {
    schema: u64,
}

#[derive(Deserialize)]
struct SavedDiagnostic {
    severity: Option<String>,
}

#[derive(Deserialize)]
#[serde(expecting = "a function")]
pub struct Saved {
    pub name: String,
    pub parameters: Option<Vec<String>>,
    #[serde(default)]
    pub parameter_types: Vec<String>,
    pub cost: SavedCost,
    #[serde(default)]
    pub result: Vec<SavedResult>,
    pub digest: Option<String>,
    /// The bound as a term, unless it was read from a file.
    #[serde(skip)]
    pub bound: Option<Bound>,
}

#[derive(Deserialize)]
#[serde(expecting = "a function's cost")]
pub struct SavedCost {
    /// It may be null but not missing, or a misspelt key would switch the gate off for the function.
    #[serde(deserialize_with = "Option::deserialize")]
    pub upper: Option<String>,
    pub class: Option<String>,
    pub growth: Option<String>,
    #[serde(default, deserialize_with = "read_reason")]
    pub reason: Option<Reason>,
}

/// A file has reasons only in words. Two kinds matter to the gate, so their words are part of the format.
fn read_reason<'de, D: serde::Deserializer<'de>>(deserializer: D) -> Result<Option<Reason>, D::Error> {
    Ok(Option::<String>::deserialize(deserializer)?.map(|text| match &*text {
        PRIVATE => Reason::Private,
        text if text.starts_with(TIMED_OUT) => Reason::TimedOut,
        _ => Reason::NoFormula,
    }))
}

#[derive(Deserialize)]
pub struct SavedResult {
    pub lower: Option<String>,
    pub upper: Option<String>,
}

pub struct Baseline {
    pub functions: BTreeMap<String, Saved>,
    pub types: Vec<SavedType>,
    /// Whether this run made it, so that what a timeout left out of it is this run's failure.
    pub is_fresh: bool,
    /// Whether its sources had errors, so that bounds may be missing from it.
    had_errors: bool,
    source: SourceText,
}

impl Saved {
    pub fn is_private(&self) -> bool {
        self.cost.reason == Some(Reason::Private)
    }

    pub fn is_timeout(&self) -> bool {
        self.cost.reason.as_ref().is_some_and(Reason::is_timeout)
    }

    fn of(workspace: &Workspace, report: FunctionReport) -> Saved {
        let FunctionReport { name, parameters, parameter_types, cost, result, digest, .. } = report;
        let bound = workspace.handle().bound(&name);
        Saved {
            name,
            parameters: Some(parameters),
            parameter_types,
            cost: SavedCost { upper: cost.upper, class: cost.class, growth: cost.growth, reason: bound.clone().err() },
            bound: bound.ok(),
            result: result.into_iter().map(|bounds| SavedResult { lower: bounds.lower, upper: bounds.upper }).collect(),
            digest: Some(digest),
        }
    }
}

impl Baseline {
    /// The last revision of a workspace, under this name.
    pub fn of(workspace: &Workspace, name: String) -> Baseline {
        let saved = |report: FunctionReport| (report.name.clone(), Saved::of(workspace, report));
        Baseline {
            functions: workspace.functions().into_iter().map(saved).collect(),
            types: SavedType::all_in(workspace.project()),
            is_fresh: true,
            had_errors: workspace.diagnostics().iter().any(|found| found.severity == Severity::Error),
            source: SourceText::new(name, String::new()),
        }
    }

    /// Why functions that ought to have a bound here may have none, and so are not guarded.
    pub fn weakness(&self) -> Option<&'static str> {
        let is_cut_short = !self.is_fresh && self.functions.values().any(Saved::is_timeout);
        is_cut_short.then_some("a timeout cut it short").or(self.had_errors.then_some("its sources had errors"))
    }

    /// Refuses a baseline whose bounds do not count what `cost` counts.
    pub fn parse(path: String, text: &str, cost: CostModel) -> Result<Baseline, Box<Diagnostic>> {
        // No-break spaces and minus signs come from pasting. `analyze` prints neither in a name or bound.
        let source = SourceText::new(path, text.replace('\u{a0}', " ").replace('−', "-"));
        let (functions, types) = Default::default();
        let mut baseline = Baseline { functions, types, is_fresh: false, had_errors: false, source };
        let document = baseline.document()?;
        let saved_cost: CostModel =
            document.cost_model.parse().map_err(|message| baseline.fault("cost_model", message, SAVE_AGAIN))?;
        if saved_cost != cost {
            let message = format!(
                "the baseline counts `{saved_cost}` as cost and this run counts `{cost}`, so their bounds do not compare"
            );
            let hint = format!("pass `--cost {saved_cost}`, or save a new baseline with `--cost {cost}`");
            return Err(baseline.fault("cost_model", message, &hint));
        }
        baseline.had_errors =
            document.diagnostics.iter().flatten().any(|found| found.severity.as_deref() == Some("error"));
        baseline.types = document.types.unwrap_or_default();
        for saved in document.functions {
            if let Some(Saved { name, .. }) = baseline.functions.insert(saved.name.clone(), saved) {
                return Err(baseline.fault(&name, format!("the baseline lists `{name}` twice"), SAVE_AGAIN));
            }
        }
        Ok(baseline)
    }

    fn document(&self) -> Result<Document, Box<Diagnostic>> {
        let text = &self.source.text;
        if text.trim().is_empty() {
            return Err(self.fault_at(0..0, "the baseline is empty".to_owned(), SAVE_AGAIN));
        }
        let parsed = serde_json::from_str::<Document>(text);
        let schema = match &parsed {
            Ok(document) => Some(document.schema.into()),
            Err(_) => serde_json::from_str::<Header>(text).ok().map(|header| header.schema),
        };
        if let Some(schema) = schema.filter(|schema| !(1..=SCHEMA.into()).contains(schema)) {
            let message = format!("the baseline has schema {schema}, and this impadt reads schema {SCHEMA}");
            return Err(self.fault("schema", message, "upgrade impadt, or save the baseline again with this version"));
        }
        parsed.map_err(|error| {
            let line_start: usize = text.split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum();
            let offset = text.floor_char_boundary(line_start + error.column().saturating_sub(1));
            let reason = error.to_string();
            let reason = match reason.rsplit_once(" at line ") {
                _ if error.is_eof() => "it is cut short",
                parts => parts.map_or(&*reason, |(reason, _)| reason),
            };
            self.fault_at(offset..offset, format!("this is not a saved analysis: {reason:.200}"), SAVE_AGAIN)
        })
    }

    /// The error for a saved bound that does not parse.
    pub fn bad_bound(&self, function: &str, bound: &str, reason: &str) -> Box<Diagnostic> {
        self.fault(bound, format!("the saved bound of `{function}` cannot be read: {reason}"), SAVE_AGAIN)
    }

    /// An error at the first JSON string with this content.
    fn fault(&self, content: &str, message: String, hint: &str) -> Box<Diagnostic> {
        let quoted = serde_json::Value::from(content).to_string();
        self.fault_at(self.source.text.find(&quoted).map_or(0..0, |start| start..start + quoted.len()), message, hint)
    }

    fn fault_at(&self, range: std::ops::Range<usize>, message: String, hint: &str) -> Box<Diagnostic> {
        Box::new(self.source.locate(Problem::new(Code::Configuration, Span::new(range), message).with_hint(hint)))
    }
}
