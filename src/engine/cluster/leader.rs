//! Process 0's side of a cluster.

use std::fmt;
use std::net::TcpStream;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use super::hosts::{Hosts, receive};
use super::link::{Link, lost};
use super::{Halt, Job};

/// The helpers of this process.
pub struct Cluster {
    hosts: Hosts,
    /// One to each helper, which lives for as long as it hears from us there.
    lines: Vec<Link>,
    jobs: AtomicU64,
}

impl Cluster {
    /// Waits until every helper has answered.
    pub fn gather(hosts: Hosts) -> Result<Cluster, String> {
        let mut lines = Vec::new();
        for helper in 1..hosts.addresses.len() {
            let stream = hosts.call(helper, 0, None)?;
            await_consent(&hosts, helper, &stream)?;
            lines.push(Link::new(stream, hosts.describe(helper), &Arc::default()).beating(hosts.patience));
        }
        Ok(Cluster { hosts, lines, jobs: AtomicU64::new(1) })
    }

    /// Starts a job on every helper, and gives the links to them, by process.
    pub(super) fn announce(&self, job: Job, workers: usize, halt: &Arc<Halt>) -> Result<Vec<Option<Link>>, String> {
        let (hosts, number) = (&self.hosts, self.jobs.fetch_add(1, Ordering::Relaxed));
        let call = |helper| Ok((helper, hosts.call(helper, number, Some((job.clone(), workers)))?));
        let streams = (1..hosts.addresses.len()).map(call).collect::<Result<Vec<_>, String>>()?;
        let mut links = vec![None];
        for (helper, stream) in streams {
            await_consent(hosts, helper, &stream)?;
            links.push(Some(Link::new(stream, hosts.describe(helper), halt).beating(hosts.patience)));
        }
        Ok(links)
    }

    /// Tells the helpers that the run has come to its end, so that they exit without an error.
    pub fn dismiss(&self) {
        self.lines.iter().for_each(Link::say_farewell);
    }
}

fn await_consent(hosts: &Hosts, helper: usize, stream: &TcpStream) -> Result<(), String> {
    receive(stream).map_err(|error| lost(&hosts.describe(helper), &error))?
}

impl fmt::Debug for Cluster {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.hosts.fmt(formatter)
    }
}
