//! How a command ends: its exit status, or a failure to tell the user of.

use std::collections::BTreeSet;
use std::io::{self, IsTerminal, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use crate::base::diagnostic::{Code, Diagnostic, Severity};
use crate::base::escape::harmless;
use crate::base::name::{Name, nearest};
use crate::engine::workspace::EngineError;
use crate::engine::workspace::Workspace;
use crate::front::files::guessed_encoding;
use crate::front::rust::compiler;

/// An exit status. A greater one takes precedence.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Done = 0,
    /// A claim is refuted or unproved, a bound has regressed, or a saved proof does not check.
    Found = 1,
    BadInput = 2,
    /// The analyser itself failed.
    Internal = 3,
}

pub enum Failure {
    /// Bad usage or input that has no place in a file.
    Message(String),
    Located(Vec<Diagnostic>),
    /// What rustc or cargo said, in its own words.
    Compiler(String),
    Output(io::Error),
    /// Outside the analysis of any one function, where it would have become a diagnostic.
    Panic,
}

pub type Outcome = Result<Status, Failure>;

impl Status {
    pub fn of(diagnostics: &[Diagnostic]) -> Status {
        let status = |diagnostic: &Diagnostic| match diagnostic.severity {
            _ if diagnostic.code == Code::Internal.name() => Status::Internal,
            Severity::Error => Status::BadInput,
            Severity::Warning => Status::Done,
        };
        diagnostics.iter().map(status).max().unwrap_or(Status::Done)
    }
}

/// Writes a line to standard error. If even that fails, there is nobody to tell.
pub fn tell(text: impl std::fmt::Display) {
    let _ = writeln!(io::stderr(), "{}", harmless(&text.to_string()));
}

/// A reader that stops early must not turn a failure into a pass, so the command goes on to give its own status.
pub fn ignore_closed_pipe(written: io::Result<()>) -> io::Result<()> {
    written.or_else(|error| if error.kind() == io::ErrorKind::BrokenPipe { Ok(()) } else { Err(error) })
}

/// Shows diagnostics on standard error, and gives the status that they call for.
pub fn show(diagnostics: &[Diagnostic]) -> Status {
    /// More would only push the first, which may have caused the rest, off the screen.
    const MOST_SHOWN: usize = 200;
    let colour = io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none();
    let mut shown: Vec<&Diagnostic> = diagnostics.iter().collect();
    shown.sort_by_key(|diagnostic| diagnostic.severity);
    shown.truncate(MOST_SHOWN);
    shown.sort();
    shown.iter().for_each(|diagnostic| drop(writeln!(io::stderr(), "{}\n", diagnostic.render(colour))));
    if let unshown @ 1.. = diagnostics.len() - shown.len() {
        tell(format!("note: {unshown} more errors and warnings are not shown; `analyze --format json` lists them"));
    }
    let errors = diagnostics.iter().filter(|diagnostic| diagnostic.severity == Severity::Error);
    let files: BTreeSet<&Path> = errors.map(|error| Path::new(&error.file)).collect();
    files.into_iter().filter_map(guessed_encoding).for_each(tell);
    Status::of(diagnostics)
}

impl Failure {
    pub fn report(self) -> Status {
        match self {
            // The reader has had enough, as `head` does.
            Failure::Output(error) if error.kind() == io::ErrorKind::BrokenPipe => return Status::Done,
            Failure::Output(error) => tell(format!("error: cannot write the output: {error}")),
            Failure::Message(message) => tell(format!("error: {message}")),
            Failure::Compiler(said) => said.lines().for_each(tell),
            Failure::Located(diagnostics) => return show(&diagnostics).max(Status::BadInput),
            Failure::Panic => {
                tell("error: the analyser failed; this is a bug in impadt");
                return Status::Internal;
            }
        }
        Status::BadInput
    }

    /// Runs a job whose state nobody looks at after a failure.
    pub fn catch<T>(job: impl FnOnce() -> Result<T, Failure>) -> Result<T, Failure> {
        catch_unwind(AssertUnwindSafe(job)).unwrap_or(Err(Failure::Panic))
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Failure {
        Failure::Output(error)
    }
}

impl From<String> for Failure {
    fn from(message: String) -> Failure {
        Failure::Message(message)
    }
}

impl From<compiler::Error> for Failure {
    fn from(error: compiler::Error) -> Failure {
        match error {
            compiler::Error::Refused(said) => Failure::Compiler(said),
            compiler::Error::Message(message) => Failure::Message(message),
        }
    }
}

impl From<EngineError> for Failure {
    fn from(error: EngineError) -> Failure {
        Failure::Message(error.to_string())
    }
}

/// Says that a name is no function, and which one may have been meant.
pub fn no_such_function(workspace: &Workspace, name: &str) -> String {
    let names: Vec<Name> = workspace.project().functions().map(|site| site.name().clone()).collect();
    let hint = match nearest(name, names.iter().map(|known| &**known)) {
        _ if workspace.project().site(name).is_some() => "; only a `def` has bounds".to_owned(),
        Some(near) => format!("; did you mean `{near}`?"),
        None => String::new(),
    };
    format!("there is no function `{}`{hint}", name.escape_debug())
}
