//! The command line. Results go to standard output, and everything else to standard error.

mod allocator;
mod analyze;
mod cargo;
mod check;
mod cluster;
mod emit;
mod explain;
mod lsp;
mod options;
mod outcome;
mod overview;
mod probability;
mod progress;
mod query;
mod report;
mod run;
mod rust;
mod tactics;
mod termcomp;
mod verify;
mod watch;
mod watchdog;

use std::io::{self, BufWriter, Write};
use std::process::ExitCode;

pub use allocator::Allocator;
use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};
use outcome::{Failure, Outcome, Status, ignore_closed_pipe};

use crate::base::limits::with_large_stack;
use crate::front::rust::compiler::wrap_if_asked;

/// Proves how much each function of a Rust or ImpADT program can cost.
#[derive(Parser)]
#[command(name = "impadt", version)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Print each function's bounds on cost and result
    Analyze(analyze::Arguments),
    /// Decide the claims, and compare the bounds with a git revision or a saved analysis
    Check(check::Arguments),
    /// Write the abstract operator in one of several forms
    Emit(emit::Arguments),
    /// Run a call, and print its result and cost
    Run(run::Arguments),
    /// Check a bound on the probability of each result of a function
    Probability(probability::Arguments),
    /// Answer Datalog over the derived relations
    Query(query::Arguments),
    /// Keep the analysis current as files change
    Watch(watch::Arguments),
    /// Serve an editor on standard input and output
    Lsp(lsp::Arguments),
    /// Show the clauses, invariants and proof behind a function's bounds
    Explain(explain::Arguments),
    /// Re-check saved proofs against the sources, with no search
    Verify(verify::Arguments),
    /// Write a self-contained HTML report
    Report(report::Arguments),
    /// Print a completion script for a shell
    Completions {
        /// The shell to complete for
        shell: clap_complete::Shell,
    },
}

fn dispatch(command: Command, output: &mut dyn Write) -> Outcome {
    match command {
        Command::Analyze(arguments) => analyze::run(arguments, output),
        Command::Check(arguments) => check::run(arguments, output),
        Command::Emit(arguments) => emit::run(arguments, output),
        Command::Run(arguments) => run::run(arguments, output),
        Command::Probability(arguments) => probability::run(arguments, output),
        Command::Query(arguments) => query::run(arguments, output),
        Command::Watch(arguments) => watch::run(arguments, output),
        Command::Lsp(arguments) => lsp::run(arguments, output),
        Command::Explain(arguments) => explain::run(arguments, output),
        Command::Verify(arguments) => verify::run(arguments, output),
        Command::Report(arguments) => report::run(arguments, output),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "impadt", &mut script);
            output.write_all(&script)?;
            Ok(Status::Done)
        }
    }
}

/// The whole `impadt` binary.
pub fn main() -> ExitCode {
    wrap_if_asked().unwrap_or_else(|| execute(Arguments::parse().command))
}

/// The whole `cargo-impadt` binary.
pub fn cargo_main() -> ExitCode {
    wrap_if_asked().unwrap_or_else(|| {
        let arguments = Arguments::from_arg_matches(&cargo::parse(Arguments::command()));
        execute(arguments.unwrap_or_else(|error| error.exit()).command)
    })
}

fn execute(command: Command) -> ExitCode {
    let outcome = with_large_stack(|| {
        let mut output = BufWriter::with_capacity(1 << 16, watchdog::Patient(io::stdout().lock()));
        let status = Failure::catch(|| dispatch(command, &mut output))?;
        ignore_closed_pipe(output.flush())?;
        Ok(status)
    });
    cluster::dismiss();
    ExitCode::from(outcome.unwrap_or_else(|why| Err(why.into())).unwrap_or_else(Failure::report) as u8)
}
