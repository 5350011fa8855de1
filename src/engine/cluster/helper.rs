//! The side of a cluster that lends its workers to process 0.

use std::net::{TcpListener, TcpStream};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread;
use std::time::Instant;

use super::hosts::{Hello, Hosts, receive, send};
use super::link::{Link, lost};
use super::threads::WorkerThreads;
use super::{Job, Routine};

enum Event {
    Called(Hello, TcpStream),
    /// The leader has dismissed this process, or is lost.
    Ended(Result<(), String>),
}

struct Helper {
    hosts: Hosts,
    events: Receiver<Event>,
    /// Calls not yet taken up. Another helper may hear of a job before this one does.
    calls: Vec<(Hello, TcpStream)>,
}

/// Runs the leader's jobs, each with the routine that `routine_for` gives, until the leader ends.
pub fn serve(hosts: Hosts, routine_for: impl Fn(&Job) -> Result<Routine, String>) -> Result<(), String> {
    let address = &hosts.addresses[hosts.own];
    let listener = TcpListener::bind(address).map_err(|error| format!("cannot listen on {address}: {error}"))?;
    let (sender, events) = channel();
    listen(listener, hosts.clone(), sender.clone());
    let mut helper = Helper { hosts, events, calls: Vec::new() };

    let Some((hello, line)) = helper.await_call(0, 0)? else { return Ok(()) };
    helper.hosts.patience = hello.patience;
    helper.hosts.prepare(&line).and(send(&line, &Ok::<(), String>(()))).map_err(|error| error.to_string())?;
    let leader = helper.hosts.describe(0);
    let mut line = Link::new(line, leader.clone(), &Arc::default());
    thread::spawn(move || {
        let outcome = line.receive(&mut [0]).map_err(|error| lost(&leader, &error));
        sender.send(Event::Ended(outcome.map(drop)))
    });

    let mut running: Vec<WorkerThreads> = Vec::new();
    for number in 1.. {
        let Some((hello, stream)) = helper.await_call(0, number)? else { break };
        running.retain(|threads| !threads.is_finished());
        running.extend(helper.join(hello, stream, &routine_for)?);
    }
    Ok(())
}

/// A connection that does not greet like impadt is dropped, and holds up no other.
fn listen(listener: TcpListener, hosts: Hosts, events: Sender<Event>) {
    thread::spawn(move || {
        for stream in listener.incoming().flatten() {
            let (hosts, events) = (hosts.clone(), events.clone());
            let greet = move || {
                let hello: Hello = hosts.prepare(&stream).and_then(|()| receive(&stream)).ok()?;
                let verdict = hosts.check(&hello);
                if verdict.is_err() {
                    send(&stream, &verdict).ok();
                }
                events.send(if verdict.is_ok() { Event::Called(hello, stream) } else { Event::Ended(verdict) }).ok()
            };
            thread::Builder::new().spawn(greet).ok();
        }
    });
}

impl Helper {
    /// `None` if the run ends first. Only the leader's next job may take any time to come.
    fn await_call(&mut self, from: usize, number: u64) -> Result<Option<(Hello, TcpStream)>, String> {
        let patience = self.hosts.patience;
        let deadline = (from > 0 || number == 0).then(|| Instant::now() + patience);
        loop {
            if let Some(at) = self.calls.iter().position(|(hello, _)| (hello.from, hello.number) == (from, number)) {
                return Ok(Some(self.calls.swap_remove(at)));
            }
            let event = match deadline {
                Some(deadline) => self.events.recv_timeout(deadline.saturating_duration_since(Instant::now())).ok(),
                None => self.events.recv().ok(),
            };
            match event.ok_or_else(|| format!("{} did not call within {patience:?}", self.hosts.describe(from)))? {
                Event::Called(hello, stream) => self.calls.push((hello, stream)),
                Event::Ended(outcome) => return outcome.map(|()| None),
            }
        }
    }

    /// Links this process to all the others for one job: each helper calls those after it.
    fn join(
        &mut self,
        hello: Hello,
        leader: TcpStream,
        routine_for: impl Fn(&Job) -> Result<Routine, String>,
    ) -> Result<Option<WorkerThreads>, String> {
        let (job, workers) = hello.job.ok_or("process 0 announced no job")?;
        let (routine, own) = (routine_for(&job)?, self.hosts.own);
        let later = (own + 1..self.hosts.addresses.len()).map(|helper| self.hosts.call(helper, hello.number, None));
        let later = later.collect::<Result<Vec<TcpStream>, String>>()?;
        let mut earlier = Vec::new();
        for helper in 1..own {
            let Some((_, stream)) = self.await_call(helper, hello.number)? else { return Ok(None) };
            earlier.push(stream);
        }
        send(&leader, &Ok::<(), String>(())).map_err(|error| format!("lost {}: {error}", self.hosts.describe(0)))?;
        let (halt, mut links) = (Arc::default(), Vec::new());
        for stream in std::iter::once(leader).chain(earlier).map(Some).chain([None]).chain(later.into_iter().map(Some))
        {
            let peer = self.hosts.describe(links.len());
            stream.iter().try_for_each(|stream| self.hosts.prepare(stream)).map_err(|error| error.to_string())?;
            links.push(stream.map(|stream| Link::new(stream, peer, &halt).beating(self.hosts.patience)));
        }
        WorkerThreads::start(workers, Some(links), halt, routine).map(Some)
    }
}
