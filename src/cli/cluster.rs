//! The flags that spread the dataflow over processes.

use std::path::PathBuf;
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use clap::Args;

use super::outcome::Failure;
use crate::engine::cluster::{Cluster, Hosts, Job, serve};
use crate::engine::workspace::Options;

/// The helpers of this process. A command may open several workspaces, and all use the same ones.
static CLUSTER: OnceLock<Arc<Cluster>> = OnceLock::new();

#[derive(Args, Clone)]
#[group(id = "cluster")]
pub struct Arguments {
    /// Share the work among the processes listed here, one `host:port` a line. The link is unauthenticated
    #[arg(long, value_name = "FILE", requires = "process", help_heading = "Cluster")]
    hosts: Option<PathBuf>,
    /// This process's place in the list, from 0. Process 0 reads the input and prints the results
    #[arg(long, value_name = "N", requires = "hosts", help_heading = "Cluster")]
    process: Option<usize>,
    /// How long a peer may take to appear, or stay silent
    #[arg(long, value_name = "SECONDS", default_value_t = 15, requires = "hosts", help_heading = "Cluster")]
    #[arg(value_parser = clap::value_parser!(u64).range(1..=86_400))]
    peer_timeout: u64,
}

impl Arguments {
    pub fn is_set(&self) -> bool {
        self.hosts.is_some()
    }

    /// Process 0 gathers its helpers. A helper serves until it is dismissed, and does not return unless it fails.
    pub fn apply(&self, options: &mut Options) -> Result<(), Failure> {
        let Some((path, process)) = self.hosts.as_ref().zip(self.process) else { return Ok(()) };
        let hosts = Hosts::read(path, process, Duration::from_secs(self.peer_timeout))?;
        if process > 0 {
            serve(hosts, |job| match job {
                Job::Analysis { keeps_proofs } => {
                    Ok(crate::engine::dataflow::helper_routine(*keeps_proofs, options.cache_dir.as_deref()))
                }
                Job::Query(plan) => crate::query::helper_routine(plan),
            })?;
            std::process::exit(0);
        }
        if CLUSTER.get().is_none() && hosts.addresses.len() > 1 {
            CLUSTER.set(Arc::new(Cluster::gather(hosts)?)).ok();
        }
        options.cluster = CLUSTER.get().cloned();
        Ok(())
    }
}

/// Lets the helpers go, if there are any. Without this they would report process 0 as lost.
pub fn dismiss() {
    CLUSTER.get().into_iter().for_each(|cluster| cluster.dismiss());
}
