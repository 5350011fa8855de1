//! `impadt query`.

use std::io::Write;

use super::options::Common;
use super::outcome::Outcome;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    common: Common,
}

pub fn run(_arguments: Arguments, _output: &mut dyn Write) -> Outcome {
    Err("this command is not built yet".to_owned().into())
}
