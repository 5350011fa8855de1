//! The flags that spread the dataflow over processes.

use clap::Args;

use super::outcome::Failure;
use crate::workspace::Options;

#[derive(Args)]
#[group(id = "cluster")]
pub struct Arguments {}

impl Arguments {
    pub fn apply(&self, _options: &mut Options) -> Result<(), Failure> {
        Ok(())
    }
}
