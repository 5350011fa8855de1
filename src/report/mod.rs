//! The HTML report: one page that holds its data, style and scripts, and uses no network.
//!
//! The users' text enters only as JSON, and the scripts put it into the page only as text nodes.

pub mod overview;
mod runs;
pub mod text;

use std::io::{self, Write};
use std::time::Instant;

use runs::Measured;
use rustc_hash::FxHashMap;
use serde::Serialize;

use crate::base::diagnostic::Diagnostic;
use crate::base::name::Name;
use crate::engine::workspace::{ClaimReport, FunctionReport, Workspace};
use crate::export::relations::operator_text;

const SKELETON: &str = include_str!("page/page.html");
const STYLE: &str = include_str!("page/page.css");
const SCRIPTS: [&str; 6] = [
    include_str!("page/model.js"),
    include_str!("page/table.js"),
    include_str!("page/graph.js"),
    include_str!("page/plot.js"),
    include_str!("page/detail.js"),
    include_str!("page/main.js"),
];

#[derive(Serialize)]
struct Data<'a> {
    cost_model: String,
    functions: Vec<Function<'a>>,
    causes: Vec<overview::Cause>,
    claims: Vec<ClaimReport>,
    diagnostics: Vec<Diagnostic>,
}

#[derive(Serialize)]
struct Function<'a> {
    #[serde(flatten)]
    report: &'a FunctionReport,
    /// Its height in the call graph.
    rank: u64,
    source: &'a str,
    first_line: usize,
    equations: Option<String>,
    /// Whether it is of a language that impadt does not run.
    is_translated: bool,
    measured: Measured,
}

/// No function is run after the `deadline`.
pub fn write(workspace: &Workspace, deadline: Option<Instant>, output: &mut dyn Write) -> io::Result<()> {
    let (project, reports) = (workspace.project(), workspace.functions());
    let is_written = |(name, _): &(Name, _)| project.site(name).is_some_and(|site| !site.is_translated());
    let mut operators: FxHashMap<Name, String> = workspace
        .shown_operators()
        .filter(is_written)
        .map(|(name, operator)| (name, operator_text(&operator)))
        .collect();
    let measured = runs::measure(workspace, &reports, deadline);
    let functions = reports.iter().zip(measured).filter_map(|(report, measured)| {
        let site = project.site(&report.name)?;
        let (source, whole) = (&site.file.source, site.item().places.whole);
        Some(Function {
            report,
            rank: project.placement(site.name()).map_or(0, |placement| placement.rank),
            source: &source.text[whole.range()],
            first_line: source.line(whole.start),
            equations: operators.remove(site.name()),
            is_translated: site.is_translated(),
            measured,
        })
    });
    let data = Data {
        cost_model: workspace.options().cost.to_string(),
        functions: functions.collect(),
        causes: if project.functions().any(|site| site.is_translated()) {
            overview::causes(workspace, &reports)
        } else {
            Vec::new()
        },
        claims: workspace.claims(),
        diagnostics: workspace.diagnostics(),
    };
    // In JSON a `<` stands only within strings. Without one, nothing can end the element early.
    let json = serde_json::to_string(&data)?.replace('<', "\\u003c");
    let page = SKELETON.replace("/* style */", STYLE).replace("/* scripts */", &SCRIPTS.join("\n"));
    let (before, after) = page.split_once("/* data */").expect("the skeleton has a place for the data");
    write!(output, "{before}{json}{after}")
}
