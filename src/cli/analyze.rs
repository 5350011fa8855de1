//! `impadt analyze`, and its JSON.

use std::io::{self, Write};

use clap::ValueEnum;
use serde::Serialize;

use super::options::Common;
use super::outcome::{Outcome, Status, show};
use super::rust::Rust;
use super::{overview, tactics, termcomp};
use crate::base::diagnostic::Diagnostic;
use crate::engine::workspace::{FunctionReport, Stats, Workspace};
use crate::front::files::write_whole;
use crate::gate::SavedType;
use crate::report::text::write_bounds;
use crate::search::{Trace, Usage};

/// The version of `--format json`, which is also the format of baselines.
pub const SCHEMA: u32 = 1;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    common: Common,
    /// How to print the bounds
    #[arg(long, default_value = "text")]
    format: Format,
    /// List every function of a Cargo package, and not only the steepest
    #[arg(long)]
    all: bool,

    /// Save the proof of every bound, for `impadt verify`
    #[arg(long, value_name = "FILE")]
    proofs: Option<std::path::PathBuf>,
    /// Also print the work that each tactic of the search used, and the caps that it reached
    #[arg(long)]
    tactics: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Format {
    Text,
    Json,
    /// The Termination Competition's answer on steps, with innermost rewriting, and then the bounds
    Termcomp,
}

/// The object of `analyze --format json`. Other commands flatten it into their own.
#[derive(Serialize)]
pub struct Analysis<'a> {
    schema: u32,
    cost_model: String,
    functions: &'a [FunctionReport],
    #[serde(skip_serializing_if = "Option::is_none")]
    types: Option<Vec<SavedType>>,
    diagnostics: &'a [Diagnostic],
    stats: &'a Stats,
    #[serde(skip_serializing_if = "Option::is_none")]
    tactics: Option<Vec<Usage>>,
}

impl<'a> Analysis<'a> {
    pub fn new(
        workspace: &Workspace,
        functions: &'a [FunctionReport],
        diagnostics: &'a [Diagnostic],
        stats: &'a Stats,
    ) -> Self {
        let cost_model = workspace.options().cost.to_string();
        Analysis { schema: SCHEMA, cost_model, functions, types: None, diagnostics, stats, tactics: None }
    }

    /// Adds the definitions of the metrics, by which a later `check` recognises them.
    pub fn with_types(self, workspace: &Workspace) -> Self {
        Analysis { types: Some(SavedType::all_in(workspace.project())), ..self }
    }
}

/// Writes a value as JSON on one line.
pub fn write_json(value: &impl Serialize, output: &mut dyn Write) -> io::Result<()> {
    serde_json::to_writer(&mut *output, value)?;
    writeln!(output)
}

pub fn run(arguments: Arguments, output: &mut dyn Write) -> Outcome {
    let mut settings = arguments.common.settings()?;
    if arguments.format == Format::Termcomp {
        settings.refuse_rust("--format termcomp", "the competition is about rewriting and transition systems")?;
        termcomp::count_steps(&mut settings);
    }
    arguments.proofs.iter().try_for_each(|path| settings.check_destination(path))?;
    let is_summarised = !arguments.all && settings.rust.as_ref().is_some_and(Rust::is_package);
    let (workspace, stats) =
        if arguments.proofs.is_some() || arguments.tactics { settings.with_proofs() } else { settings }.analyse()?;
    arguments.proofs.iter().try_for_each(|path| write_whole(path, |file| workspace.proof_file().write(file)))?;
    let (functions, diagnostics) = (workspace.functions(), workspace.diagnostics());
    let tactics = arguments
        .tactics
        .then(|| workspace.traced_proofs().fold(Trace::default(), |all, (_, own)| all.plus(own)).tactics);
    if arguments.format == Format::Json {
        let analysis = Analysis::new(workspace, &functions, &diagnostics, &stats).with_types(workspace);
        write_json(&Analysis { tactics, ..analysis }, output)?;
    } else {
        let is_clean = show(&diagnostics) == Status::Done;
        if arguments.format == Format::Termcomp {
            termcomp::write_answer(workspace, is_clean, output)?;
        }
        if is_summarised { overview::write(workspace, &functions, output) } else { write_bounds(&functions, output) }?;
        tactics.iter().try_for_each(|all| write!(output, "\n{}", tactics::table(all)))?;
    }
    Ok(Status::of(&diagnostics))
}
