//! `impadt report`.

use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;

use super::options::Common;
use super::outcome::{Outcome, show, tell};
use crate::front::files::write_whole;
use crate::report;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    common: Common,
    /// Where to write the page [default: standard output, or impadt-report.html if that is a terminal]
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The form of the page
    #[arg(long = "format", value_name = "FORMAT", default_value = "html", value_parser = ["html"])]
    _format: String,
}

pub fn run(arguments: Arguments, output: &mut dyn Write) -> Outcome {
    let settings = arguments.common.settings()?;
    let deadline =
        settings.options.started.zip(settings.options.timeout).and_then(|(start, time)| start.checked_add(time));
    let path = arguments.output.or_else(|| io::stdout().is_terminal().then(|| "impadt-report.html".into()));
    path.iter().try_for_each(|path| settings.check_destination(path))?;
    let (workspace, _) = settings.analyse()?;
    let status = show(&workspace.diagnostics());
    let Some(path) = path else {
        report::write(workspace, deadline, output)?;
        return Ok(status);
    };
    // The runs come first, so that an interrupt during them leaves no temporary file.
    let mut page = Vec::new();
    report::write(workspace, deadline, &mut page)?;
    write_whole(&path, |file| file.write_all(&page))?;
    tell(format!("wrote {}", path.display()));
    Ok(status)
}
