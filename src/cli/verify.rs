//! `impadt verify`, which checks the file that `analyze --proofs` writes.

use std::io::Write;
use std::path::{Path, PathBuf};

use serde_json::json;

use super::analyze::{SCHEMA, write_json};
use super::options::{Common, Format};
use super::outcome::{Outcome, Status, ignore_closed_pipe, show, tell};
use crate::base::cost::CostModel;
use crate::base::limits::{FILE_BYTES, PROOF_FILE_BYTES};
use crate::engine::workspace::Verification;
use crate::front::files::{read_text, unreadable};
use crate::proof::saved::ProofFile;
use crate::report::text::write_bounds;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    common: Common,
    /// The file that `analyze --proofs` wrote
    #[arg(long, value_name = "FILE")]
    proofs: PathBuf,
    /// How to print what is verified
    #[arg(long, default_value = "text")]
    format: Format,
}

fn read(path: &Path) -> Result<ProofFile, String> {
    let bytes = path.metadata().map_or(0, |metadata| metadata.len());
    if bytes > PROOF_FILE_BYTES as u64 {
        return Err(format!("{} is larger than the limit of {} MiB", path.display(), PROOF_FILE_BYTES >> 20));
    }
    // The proofs of a large project pass the limit on files that people write.
    let text = if bytes > FILE_BYTES as u64 {
        std::fs::read_to_string(path).map_err(|error| unreadable(path, error))?
    } else {
        read_text(path)?
    };
    ProofFile::parse(&text).map_err(|why| format!("{} {why}", path.display()))
}

pub fn run(arguments: Arguments, output: &mut dyn Write) -> Outcome {
    let (file, path) = (read(&arguments.proofs)?, arguments.proofs.display());
    let cost: CostModel = file.cost_model.parse().map_err(|why| format!("{path} is damaged: {why}"))?;
    if let Some(asked) = arguments.common.cost.filter(|asked| *asked != cost) {
        return Err(format!("{path} has proofs about {cost}, and --cost asks for {asked}").into());
    }
    let mut settings = arguments.common.settings()?.without_bounds();
    // The clauses must come from the sources, and not from a cache that anyone may have written.
    (settings.options.cost, settings.options.cache_dir) = (cost, None);
    let (workspace, _) = settings.analyse()?;
    let status = show(&workspace.diagnostics());
    let Verification { verified, failed } = workspace.verify(&file);
    let written = match arguments.format {
        Format::Json => {
            let failures: Vec<_> = failed.iter().map(|(name, why)| json!({"function": name, "reason": why})).collect();
            let all =
                json!({"schema": SCHEMA, "cost_model": cost.to_string(), "functions": verified, "failures": failures});
            write_json(&all, output)
        }
        Format::Text => {
            failed
                .iter()
                .for_each(|(name, why)| tell(format!("error: `{}` is not verified: {why}", name.escape_debug())));
            let (count, gap) = (verified.len(), if verified.is_empty() { "" } else { "\n" });
            write_bounds(&verified, output).and_then(|()| {
                writeln!(output, "{gap}verified {count} of {} functions; cost is {cost}", count + failed.len())
            })
        }
    };
    ignore_closed_pipe(written)?;
    Ok(status.max(if failed.is_empty() { Status::Done } else { Status::Found }))
}
