//! Where dataflows run: on threads of this process, and with `--hosts` on other processes too.
//!
//! Process 0 reads all input and prints all output. The others are helpers, which lend it their workers for each
//! job that it announces. No socket is opened without a [`Cluster`].

mod helper;
mod hosts;
mod leader;
mod link;
mod service;
mod threads;

pub use self::helper::serve;
pub use self::hosts::Hosts;
pub use self::leader::Cluster;
pub use self::service::{Mailbox, Service};
pub use self::threads::{Halt, Routine, Topology};

/// Which dataflow a helper is to build.
#[derive(Clone, serde::Serialize, serde::Deserialize)]
pub enum Job {
    Analysis {
        keeps_proofs: bool,
    },
    /// A packed plan.
    Query(Vec<u8>),
}
