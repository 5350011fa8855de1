//! `impadt emit`.

use std::io::Write;

use clap::ValueEnum;

use super::options::Common;
use super::outcome::{Outcome, show, tell};
use crate::base::diagnostic::SourceText;
use crate::base::escape::escaped;
use crate::execute::recurrences::Composition;
use crate::export::{self, abstraction::Abstraction};
use crate::front::FrontEnd;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    common: Common,
    /// The form to write
    #[arg(long, value_name = "FORM")]
    to: Form,
    /// How to write recurrences, or relations [default: text]
    #[arg(long)]
    format: Option<export::recurrences::Format>,
    /// How recurrences compose the steps of a clause [default: best]
    #[arg(long, value_name = "HOW")]
    compose: Option<Composition>,
    /// Give recurrences for each resource, beside the cost
    #[arg(long)]
    resources: bool,
    /// Index recurrences, a program, cost equations or weights by the calls and rounds of loops still to go
    #[arg(long)]
    steps: bool,
    /// Write facts as a .facts file for each relation in this folder, and not as one program
    #[arg(long, value_name = "DIR")]
    output: Option<std::path::PathBuf>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Form {
    /// Feasible sizes, constructor relations and guarded relations, for people
    Relations,
    /// Lower and upper bound functions for each result size and for cost
    Recurrences,
    /// The size abstraction as an ImpADT program over integers
    Program,
    /// Linear cost equations for CoFloCo
    Cofloco,
    /// The operator on weights, in which each flip has its probability
    Weighted,
    /// Constrained Horn clauses in Prolog style, for reading; they do not run in SWI-Prolog
    Chc,
    /// Horn clauses in SMT-LIB, as CHC-COMP writes them
    Smtlib,
    /// The relations as JSON
    Json,
    /// Every queryable relation, as Soufflé facts
    Facts,
    /// The proof obligations of every bound, in SMT-LIB
    Obligations,
    /// The sources as ImpADT, which shows how Rust or an .ari file was translated
    Imp,
}

pub fn run(mut arguments: Arguments, output: &mut dyn Write) -> Outcome {
    use export::recurrences::Format;
    match (arguments.to, arguments.format) {
        (Form::Recurrences, _) | (_, None | Some(Format::Text)) => {}
        (Form::Relations | Form::Json, Some(Format::Json)) => arguments.to = Form::Json,
        _ => return Err("this form has no such --format; recurrences and relations have".to_owned().into()),
    }
    if arguments.to != Form::Recurrences && (arguments.compose.is_some() || arguments.resources) {
        return Err("--compose and --resources need --to recurrences".to_owned().into());
    }
    if arguments.steps && !matches!(arguments.to, Form::Recurrences | Form::Program | Form::Cofloco | Form::Weighted) {
        return Err("--steps needs --to recurrences, program, cofloco or weighted".to_owned().into());
    }
    if arguments.output.is_some() && arguments.to != Form::Facts {
        return Err("--output needs --to facts; save another form with `> FILE`".to_owned().into());
    }
    let settings = arguments.common.settings()?;
    let settings = match arguments.to {
        Form::Facts => settings,
        Form::Obligations => settings.with_proofs(),
        _ => settings.without_bounds(),
    };
    let (workspace, _) = settings.analyse()?;
    if workspace.has_unchecked() {
        return Err("timed out: the export would lack functions, so nothing is written".to_owned().into());
    }
    let status = show(&workspace.diagnostics());
    let abstraction = Abstraction { workspace, counts_all: arguments.resources, counts_down: arguments.steps };
    match arguments.to {
        Form::Recurrences => {
            let (composition, format) = (arguments.compose.unwrap_or_default(), arguments.format.unwrap_or_default());
            export::recurrences::write(abstraction, composition, format, output)?;
        }
        Form::Program => export::program::write(abstraction, output)?,
        Form::Cofloco => match export::cofloco::write(abstraction, output)? {
            0 => {}
            relaxed => {
                tell(format!("note: clauses relaxed to be linear: {relaxed}; a `% relaxed` comment says how each was"))
            }
        },
        Form::Weighted => export::weighted::write(abstraction, output)?,
        Form::Relations => export::relations::write(workspace, output)?,
        Form::Chc => export::chc::write(workspace, output)?,
        Form::Smtlib => export::smtlib::write(workspace, output)?,
        Form::Json => export::json::write(workspace, output)?,
        Form::Facts => match &arguments.output {
            Some(folder) => export::facts::write_folder(workspace, folder)?,
            None => export::facts::write(workspace, output)?,
        },
        Form::Obligations => export::obligations::write(workspace, output)?,
        Form::Imp => {
            for file in workspace.project().files().filter(|it| it.problems.is_empty() || it.translation.is_some()) {
                let SourceText { path, text, .. } = &file.source;
                let translation = file.translation.clone().or_else(|| (FrontEnd::of(path).to_imp)(text));
                let translation = translation.ok_or(format!("{} has no text in ImpADT", escaped(path)))?;
                writeln!(output, "{}", translation.trim_end())?;
            }
        }
    }
    Ok(status)
}
