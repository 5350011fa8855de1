//! The timely workers that run the dataflow. The first is fed revisions, and gives back the rows that changed.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::JoinHandle;

use differential_dataflow::consolidation::consolidate;
use differential_dataflow::input::InputSession;
use timely::communication::allocator::{Allocator, AllocatorBuilder};
use timely::dataflow::ProbeHandle;
use timely::dataflow::operators::{Exchange, Inspect, Probe};
use timely::worker::Worker;
use timely::{CommunicationConfig, WorkerConfig};

use super::{Row, Shared, Update, dataflow};
use crate::limits::STACK_BYTES;

pub struct Engine {
    revisions: Option<Sender<Vec<Update>>>,
    results: Receiver<Vec<Update>>,
    threads: Vec<JoinHandle<()>>,
    pub shared: Arc<Shared>,
}

type Mailbox = (Receiver<Vec<Update>>, Sender<Vec<Update>>);

impl Engine {
    pub fn start(workers: usize, shared: Shared) -> Result<Engine, String> {
        let shared = Arc::new(shared);
        let ((revisions, inbox), (outbox, results)) = (channel(), channel());
        let config = if workers > 1 { CommunicationConfig::Process(workers) } else { CommunicationConfig::Thread };
        let (builders, _) = config.try_build()?;
        let mut mailbox = Some((inbox, outbox));
        let mut threads = Vec::new();
        for builder in builders {
            let (shared, mailbox) = (shared.clone(), mailbox.take());
            let work =
                move || serve(&mut Worker::new(WorkerConfig::default(), allocator(builder), None), &shared, mailbox);
            let thread = std::thread::Builder::new().name("worker".to_owned()).stack_size(STACK_BYTES).spawn(work);
            threads.push(thread.map_err(|error| format!("cannot start a worker: {error}"))?);
        }
        Ok(Engine { revisions: Some(revisions), results, threads, shared })
    }

    /// Applies one revision of the input tables, and gives the changes to the output tables.
    pub fn advance(&self, updates: Vec<Update>) -> Result<Vec<Update>, String> {
        let sent = self.revisions.as_ref().and_then(|revisions| revisions.send(updates).ok());
        let changes = sent.and_then(|()| self.results.recv().ok()).ok_or("a worker has stopped")?;
        self.shared.memo.end_revision();
        Ok(changes)
    }
}

impl Drop for Engine {
    fn drop(&mut self) {
        self.revisions = None;
        self.threads.drain(..).for_each(|thread| drop(thread.join()));
    }
}

fn allocator(builder: AllocatorBuilder) -> Allocator {
    match builder {
        AllocatorBuilder::Thread(_) => Allocator::Thread(Default::default()),
        AllocatorBuilder::Process(builder) => Allocator::Process(builder.build()),
        AllocatorBuilder::Tcp(builder) => Allocator::Tcp(builder.build()),
    }
}

fn serve(worker: &mut Worker, shared: &Arc<Shared>, mailbox: Option<Mailbox>) {
    let (mut input, probe) = (InputSession::<u64, Row, isize>::new(), ProbeHandle::new());
    let changes: Rc<RefCell<Vec<Update>>> = Rc::default();
    worker.dataflow(|scope| {
        let changes = changes.clone();
        let outputs = dataflow::analyse(input.to_collection(scope), shared).inner.exchange(|_| 0);
        outputs
            .inspect(move |(row, _, difference)| changes.borrow_mut().push((row.clone(), *difference)))
            .probe_with(&probe);
    });
    if let Some((inbox, outbox)) = mailbox {
        for updates in inbox {
            updates.into_iter().for_each(|(row, difference)| input.update(row, difference));
            input.advance_to(input.time() + 1);
            input.flush();
            worker.step_or_park_while(None, || probe.less_than(input.time()));
            let mut changed = changes.take();
            consolidate(&mut changed);
            if outbox.send(changed).is_err() {
                break;
            }
        }
    }
    drop(input);
    while worker.has_dataflows() {
        worker.step_or_park(None);
    }
}
