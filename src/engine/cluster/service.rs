//! A crew whose first worker takes requests from the thread that started it.

use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use timely::worker::Worker;

use super::threads::Crew;
use super::{Halt, Job, Team};

/// How soon a waiting caller notices that the crew has failed, when the first worker is too busy to.
const GLANCE: Duration = Duration::from_millis(50);

/// The first worker's end of a [`Service`].
pub struct Desk<Request, Reply> {
    pub requests: Receiver<Request>,
    pub replies: Sender<Reply>,
}

pub struct Service<Request, Reply> {
    crew: Crew,
    requests: Sender<Request>,
    replies: Receiver<Reply>,
}

impl<Request: Send + 'static, Reply: Send + 'static> Service<Request, Reply> {
    /// Runs `shift` on each worker here, and `job` on each helper. Only the first worker gets the desk.
    pub fn start(
        team: &Team,
        job: impl FnOnce() -> Job,
        shift: impl Fn(&mut Worker, &Halt, Option<Desk<Request, Reply>>) + Send + Sync + 'static,
    ) -> Result<Self, String> {
        let ((requests, inbox), (outbox, replies)) = (channel(), channel());
        let desk = Mutex::new(Some(Desk { requests: inbox, replies: outbox }));
        let shift = move |worker: &mut Worker, halt: &Halt| {
            let desk = desk.lock().ok().filter(|_| worker.index() == 0).and_then(|mut desk| desk.take());
            shift(worker, halt, desk);
        };
        let halt = Arc::default();
        let links = team.cluster.as_ref().map(|cluster| cluster.announce(job(), team.workers, &halt)).transpose()?;
        Ok(Service { crew: Crew::start(team.workers, links, halt, Arc::new(shift))?, requests, replies })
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
        self.crew.halt.reason()
    }
}
