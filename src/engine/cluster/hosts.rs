//! The processes of a cluster, and how two of them greet each other.

use std::io::{self, Read, Write};
use std::net::{TcpStream, ToSocketAddrs};
use std::path::Path;
use std::time::{Duration, Instant};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::Job;
use crate::front::files::read_text;

/// Opens each greeting. Workers exchange records in a form that holds only within one build.
const GREETING: &[u8; 8] = b"impadt\0\x01";
const MESSAGE_BYTES: u32 = 1 << 28;

#[derive(Clone, Debug)]
pub struct Hosts {
    pub addresses: Vec<String>,
    /// This process's position in `addresses`.
    pub own: usize,
    /// How long a peer may take to appear, or stay silent.
    pub patience: Duration,
}

/// What a process says first on each connection that it makes.
#[derive(Serialize, Deserialize)]
pub struct Hello {
    build: String,
    processes: usize,
    pub from: usize,
    to: usize,
    pub patience: Duration,
    /// Counts the jobs from 1. Number 0 is the leader's own line to a helper, which lasts as long as the run.
    pub number: u64,
    /// From the leader: the job, and the workers that each process gives it.
    pub job: Option<(Job, usize)>,
}

fn build() -> String {
    format!("{} (build {}) for {}", env!("CARGO_PKG_VERSION"), crate::engine::cache::IDENTITY, std::env::consts::ARCH)
}

impl Hosts {
    /// Reads one `host:port` a line. Blank lines and `#` comments do not count.
    pub fn read(path: &Path, own: usize, patience: Duration) -> Result<Hosts, String> {
        let (text, mut addresses) = (read_text(path)?, Vec::new());
        let lines = text.lines().map(|line| line.split('#').next().unwrap_or_default().trim());
        for (line, address) in (1..).zip(lines).filter(|(_, address)| !address.is_empty()) {
            let port = address.rsplit_once(':').filter(|(host, _)| !host.is_empty()).map(|(_, port)| port.parse());
            if !matches!(port, Some(Ok(1..=u16::MAX))) {
                return Err(format!("{}:{line}: expected `host:port`, found `{address:.60}`", path.display()));
            } else if addresses.iter().any(|earlier| earlier == address) {
                return Err(format!("{}:{line}: `{address}` is listed twice", path.display()));
            }
            addresses.push(address.to_owned());
        }
        if own >= addresses.len() {
            return Err(format!(
                "{} lists {} processes, so there is no process {own}",
                path.display(),
                addresses.len()
            ));
        }
        Ok(Hosts { addresses, own, patience })
    }

    pub fn describe(&self, process: usize) -> String {
        format!("process {process} ({})", self.addresses[process])
    }

    /// Connects to a helper, which may not be listening yet, and greets it.
    pub fn call(&self, to: usize, number: u64, job: Option<(Job, usize)>) -> Result<TcpStream, String> {
        let deadline = Instant::now() + self.patience;
        let connect = || -> io::Result<TcpStream> {
            let mut outcome = Err(io::Error::other("its name has no address"));
            for address in self.addresses[to].to_socket_addrs()? {
                outcome = outcome.or_else(|_| TcpStream::connect_timeout(&address, self.patience));
            }
            outcome
        };
        let mut outcome = connect();
        while outcome.is_err() && Instant::now() < deadline {
            std::thread::sleep(Duration::from_millis(25));
            outcome = connect();
        }
        let (processes, from, patience) = (self.addresses.len(), self.own, self.patience);
        let hello = Hello { build: build(), processes, from, to, patience, number, job };
        let greeted = outcome.and_then(|stream| self.prepare(&stream).and(send(&stream, &hello)).map(|()| stream));
        greeted.map_err(|error| format!("cannot reach {} within {patience:?}: {error}", self.describe(to)))
    }

    pub fn prepare(&self, stream: &TcpStream) -> io::Result<()> {
        stream.set_nodelay(true)?;
        stream.set_read_timeout(Some(self.patience))?;
        stream.set_write_timeout(Some(self.patience))
    }

    /// Whether a caller sees the same cluster as this process does.
    pub fn check(&self, hello: &Hello) -> Result<(), String> {
        if hello.build != build() {
            Err(format!("process {} is impadt {}, but process {} is {}", self.own, build(), hello.from, hello.build))
        } else if (hello.processes, hello.to) != (self.addresses.len(), self.own) || hello.from >= self.own {
            Err(format!("process {} and process {} have different lists of hosts", hello.from, self.own))
        } else {
            Ok(())
        }
    }
}

pub fn send(mut stream: &TcpStream, message: &impl Serialize) -> io::Result<()> {
    let body = postcard::to_stdvec(message).map_err(io::Error::other)?;
    stream.write_all(&[&GREETING[..], &(body.len() as u32).to_le_bytes(), &body].concat())
}

pub fn receive<Message: DeserializeOwned>(mut stream: &TcpStream) -> io::Result<Message> {
    let (mut greeting, mut length, mut body) = ([0; 8], [0; 4], Vec::new());
    stream.read_exact(&mut greeting)?;
    if greeting != *GREETING {
        return Err(io::Error::other("what answers there is not impadt"));
    }
    stream.read_exact(&mut length)?;
    stream.take(u32::from_le_bytes(length).min(MESSAGE_BYTES).into()).read_to_end(&mut body)?;
    postcard::from_bytes(&body).map_err(io::Error::other)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn another_build_of_the_same_version_is_refused() {
        let hosts = Hosts { addresses: vec![String::new(); 2], own: 1, patience: Duration::ZERO };
        let hello =
            |build| Hello { build, processes: 2, from: 0, to: 1, patience: hosts.patience, number: 0, job: None };
        assert_eq!(hosts.check(&hello(build())), Ok(()));
        assert!(
            hosts
                .check(&hello(build().replace(crate::engine::cache::IDENTITY, "other")))
                .unwrap_err()
                .contains("other")
        );
    }
}
