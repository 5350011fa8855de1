//! The threads that run one dataflow in this process.

use std::sync::mpsc::channel;
use std::sync::{Arc, Mutex, OnceLock};
use std::thread::{self, JoinHandle, Thread};

use timely::WorkerConfig;
use timely::communication::allocator::zero_copy::initialize::initialize_networking_from_sockets;
use timely::communication::allocator::{Allocator, AllocatorBuilder, ProcessBuilder};
use timely::communication::{Config, Hooks};
use timely::worker::Worker;

use super::Cluster;
use super::link::Link;
use crate::base::limits::{STACK_BYTES, no_thread};

/// The workers that a dataflow may have.
#[derive(Clone, Debug)]
pub struct Topology {
    /// In each process.
    pub workers: usize,
    pub cluster: Option<Arc<Cluster>>,
}

/// Tells the workers to stop, and keeps the first reason given.
#[derive(Default)]
pub struct Halt {
    reason: OnceLock<String>,
    sleepers: Mutex<Vec<Thread>>,
}

impl Halt {
    pub fn raise(&self, reason: impl Into<String>) {
        self.reason.get_or_init(|| reason.into());
        self.sleepers.lock().iter().flat_map(|sleepers| sleepers.iter()).for_each(Thread::unpark);
    }

    pub fn reason(&self) -> Option<&str> {
        self.reason.get().map(String::as_str)
    }

    /// Lets a worker work until `is_done`. `None` if it must stop before that.
    pub fn step_until(&self, worker: &mut Worker, mut is_done: impl FnMut() -> bool) -> Option<()> {
        worker.step_or_park_while(None, || self.reason().is_none() && !is_done());
        self.reason().is_none().then_some(())
    }
}

/// What each worker does. It must return soon after the halt is raised.
pub type Routine = Arc<dyn Fn(&mut Worker, &Halt) + Send + Sync>;

/// Dropping it halts the workers without waiting for them.
pub struct WorkerThreads {
    pub halt: Arc<Halt>,
    threads: Vec<JoinHandle<()>>,
}

impl WorkerThreads {
    /// Starts `routine` on each worker. `links`, in a cluster, has a link to each process but this one.
    pub fn start(
        workers: usize,
        links: Option<Vec<Option<Link>>>,
        halt: Arc<Halt>,
        routine: Routine,
    ) -> Result<WorkerThreads, String> {
        let builders = match links {
            Some(links) => networked(workers, links).map_err(|error| error.to_string())?,
            None => if workers > 1 { Config::Process(workers) } else { Config::Thread }.try_build()?.0,
        };
        let mut all = WorkerThreads { halt, threads: Vec::new() };
        // A worker that starts before the others exist would panic, if one of them then gets no thread.
        let mut starts = Vec::new();
        for _ in &builders {
            let (halt, routine, (start, started)) = (all.halt.clone(), routine.clone(), channel());
            let run = move || started.recv().into_iter().for_each(|builder| work(builder, &halt, &routine));
            all.threads.push(thread::Builder::new().stack_size(STACK_BYTES).spawn(run).map_err(no_thread)?);
            starts.push(start);
        }
        starts.into_iter().zip(builders).for_each(|(start, builder)| drop(start.send(builder)));
        Ok(all)
    }

    pub fn is_finished(&self) -> bool {
        self.threads.iter().all(JoinHandle::is_finished)
    }
}

impl Drop for WorkerThreads {
    fn drop(&mut self) {
        self.halt.raise("the work is over");
    }
}

fn networked(workers: usize, links: Vec<Option<Link>>) -> std::io::Result<Vec<AllocatorBuilder>> {
    let (hooks, own) = (Hooks::default(), links.iter().take_while(|link| link.is_some()).count());
    let local = ProcessBuilder::new_typed_vector(workers, hooks.refill.clone(), None);
    let (builders, guard) = initialize_networking_from_sockets(local, links, own, workers, hooks)?;
    // Dropping the guard waits for the links to close, which a broken one never does.
    thread::Builder::new().spawn(move || drop(guard))?;
    Ok(builders.into_iter().map(AllocatorBuilder::Tcp).collect())
}

fn work(builder: AllocatorBuilder, halt: &Halt, routine: &Routine) {
    /// The others would wait for ever for a worker that has gone, by a panic or otherwise.
    struct Leaving<'a>(&'a Halt);
    impl Drop for Leaving<'_> {
        fn drop(&mut self) {
            self.0.raise("a worker of the dataflow failed; this is a bug in impadt");
        }
    }
    halt.sleepers.lock().iter_mut().for_each(|sleepers| sleepers.push(thread::current()));
    let allocator = match builder {
        AllocatorBuilder::Thread(_) => Allocator::Thread(Default::default()),
        AllocatorBuilder::Process(builder) => Allocator::Process(builder.build()),
        AllocatorBuilder::Tcp(builder) => Allocator::Tcp(builder.build()),
    };
    // A worker without a clock never parks, and would spin while it waits.
    let mut worker = Worker::new(WorkerConfig::default(), allocator, Some(std::time::Instant::now()));
    let _leaving = Leaving(halt);
    routine(&mut worker, halt);
}
