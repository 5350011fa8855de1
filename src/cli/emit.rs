//! `impadt emit`.

use std::io::Write;

use clap::ValueEnum;

use super::options::Common;
use super::outcome::{Outcome, show};
use crate::emit;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    common: Common,
    /// The form to write
    #[arg(long, value_name = "FORM")]
    to: Form,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Form {
    /// Feasible sizes, constructor relations and guarded relations, for people
    Relations,
    /// Constrained Horn clauses, in Prolog style
    Chc,
    /// Horn clauses in SMT-LIB, as CHC-COMP writes them
    Smtlib,
    /// The relations as JSON
    Json,
    /// Every queryable relation, as Soufflé facts
    Facts,
    /// The proof obligations of every bound, in SMT-LIB
    Obligations,
    /// The sources as ImpADT, which shows how an .ari file was translated
    Imp,
}

pub fn run(arguments: Arguments, output: &mut dyn Write) -> Outcome {
    let settings = arguments.common.settings()?;
    let settings = match arguments.to {
        Form::Facts => settings,
        Form::Obligations => settings.with_proofs(),
        _ => settings.without_bounds(),
    };
    let (workspace, _) = settings.analyse()?;
    let status = show(&workspace.diagnostics());
    match arguments.to {
        Form::Relations => emit::relations::write(workspace, output)?,
        Form::Chc => emit::chc::write(workspace, output)?,
        Form::Smtlib => emit::smtlib::write(workspace, output)?,
        Form::Json => emit::json::write(workspace, output)?,
        Form::Facts => emit::facts::write(workspace, output)?,
        Form::Obligations => emit::obligations::write(workspace, output)?,
        Form::Imp => {
            let sound = workspace.project().files().filter(|file| file.problems.is_empty());
            sound.into_iter().try_for_each(|file| writeln!(output, "{}", file.source.text.trim_end()))?;
        }
    }
    Ok(status)
}
