//! Worker threads, of which the first takes requests from the thread that started them.

use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use timely::worker::Worker;

use super::threads::WorkerThreads;
use super::{Halt, Job, Topology};

/// How soon a waiting caller notices that the workers have failed, when the first worker is too busy to.
const GLANCE: Duration = Duration::from_millis(50);

/// The first worker's end of a [`Service`].
pub struct Mailbox<Request, Reply> {
    pub requests: Receiver<Request>,
    pub replies: Sender<Reply>,
}

pub struct Service<Request, Reply> {
    threads: WorkerThreads,
    requests: Sender<Request>,
    replies: Receiver<Reply>,
}

impl<Request: Send + 'static, Reply: Send + 'static> Service<Request, Reply> {
    /// Runs `routine` on each worker here, and `job` on each helper. Only the first worker gets the mailbox.
    pub fn start(
        topology: &Topology,
        job: impl FnOnce() -> Job,
        routine: impl Fn(&mut Worker, &Halt, Option<Mailbox<Request, Reply>>) + Send + Sync + 'static,
    ) -> Result<Self, String> {
        let ((requests, inbox), (outbox, replies)) = (channel(), channel());
        let mailbox = Mutex::new(Some(Mailbox { requests: inbox, replies: outbox }));
        let routine = move |worker: &mut Worker, halt: &Halt| {
            let mailbox = mailbox.lock().ok().filter(|_| worker.index() == 0).and_then(|mut mailbox| mailbox.take());
            routine(worker, halt, mailbox);
        };
        let halt = Arc::default();
        let links =
            topology.cluster.as_ref().map(|cluster| cluster.announce(job(), topology.workers, &halt)).transpose()?;
        Ok(Service {
            threads: WorkerThreads::start(topology.workers, links, halt, Arc::new(routine))?,
            requests,
            replies,
        })
    }

    /// The first worker's reply, or `None` if the deadline comes first.
    pub fn ask(&self, request: Request, deadline: Option<Instant>) -> Result<Option<Reply>, String> {
        self.requests.send(request).ok();
        loop {
            match (self.replies.recv_timeout(GLANCE), self.failure()) {
                (Ok(reply), _) => return Ok(Some(reply)),
                (_, Some(failure)) => return Err(failure.to_owned()),
                (Err(RecvTimeoutError::Disconnected), _) => return Err("a worker has stopped".to_owned()),
                _ if deadline.is_some_and(|deadline| deadline <= Instant::now()) => return Ok(None),
                _ => {}
            }
        }
    }

    /// Why the workers have stopped, if they have.
    pub fn failure(&self) -> Option<&str> {
        self.threads.halt.reason()
    }
}
