//! `impadt probability`.

use std::io::Write;
use std::time::Instant;

use serde_json::json;

use super::analyze::write_json;
use super::options::Common;
use super::options::Format;
use super::outcome::{Outcome, Status, show};
use crate::execute::effects::Budget;
use crate::execute::effects::probability::{Claim, check};
use crate::export::abstraction::Abstraction;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    common: Common,
    /// The function whose results the claim is about
    #[arg(long, value_name = "FUNCTION")]
    of: String,
    /// The claimed bound on the probability of each result, such as '(1/4) * (2/3)^|x - result|'
    #[arg(long, value_name = "CLAIM")]
    at_most: String,
    /// How to print the verdict
    #[arg(long, default_value = "text")]
    format: Format,
}

pub fn run(arguments: Arguments, output: &mut dyn Write) -> Outcome {
    let mut budget = Budget::new(Budget::DEFAULT);
    budget.deadline = arguments.common.timeout.and_then(|timeout| Instant::now().checked_add(timeout));
    let claim = Claim::read(&arguments.at_most).map_err(|why| format!("--at-most: {why}"))?;
    let settings = arguments.common.settings()?;
    settings.refuse_rust("`probability`", "only ImpADT flips coins")?;
    let (workspace, _) = settings.without_bounds().analyse()?;
    let status = show(&workspace.diagnostics());
    let (system, _) = Abstraction::plain(workspace).system(&arguments.of.as_str().into())?;
    claim.exponent(&system.relations[0]).map_err(|why| format!("--at-most: {why}"))?;
    let margin = check(&system, &claim, &mut budget).map_err(|why| format!("the check stopped: {why}"))?;
    let (verdict, ratio) = (if margin.is_accepted() { "proved" } else { "unknown" }, margin.ratio.as_ref());
    let place = format!("one unfolding of `{}` where {}", margin.procedure, margin.case);
    let reason = match ratio {
        Some(_) if margin.is_accepted() => "it is a postfixpoint of the weighted operator".to_owned(),
        Some(ratio) => format!("it is not shown to be a postfixpoint: {place} may give {ratio} times the claim"),
        None => format!("it is not shown to be a postfixpoint: no multiple of the claim was found to bound {place}"),
    };
    match arguments.format {
        Format::Text => writeln!(output, "{verdict}: {reason}")?,
        Format::Json => {
            let (function, text) = (&arguments.of, &arguments.at_most);
            write_json(
                &json!({"function": function, "text": text, "verdict": verdict, "ratio": ratio, "reason": reason}),
                output,
            )?;
        }
    }
    Ok(status.max(if margin.is_accepted() { Status::Done } else { Status::Found }))
}
