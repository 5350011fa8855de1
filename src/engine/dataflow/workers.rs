//! The timely workers that run the dataflow. The first is fed revisions, and gives back the rows that changed.

use std::cell::RefCell;
use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;
use std::time::Instant;

use differential_dataflow::consolidation::consolidate;
use differential_dataflow::input::InputSession;
use timely::dataflow::ProbeHandle;
use timely::dataflow::operators::vec::Map;
use timely::dataflow::operators::{Exchange, Probe};
use timely::worker::Worker;

use super::barrier::{Barrier, Order};
use super::memo::Memo;
use super::{Row, Shared, Update, arrows};
use crate::engine::cluster::{Halt, Job, Mailbox, Routine, Service, Topology};

pub struct Engine {
    service: Service<Vec<Update>, Vec<Update>>,
    pub shared: Arc<Shared>,
}

impl Engine {
    pub fn start(topology: &Topology, shared: Shared) -> Result<Engine, String> {
        let (shared, has_helpers) = (Arc::new(shared), topology.cluster.is_some());
        let job = || Job::Analysis { keeps_proofs: shared.keeps_proofs };
        let own = shared.clone();
        let service = Service::start(topology, job, move |worker, halt, mailbox| {
            let barrier = has_helpers.then(|| Barrier::new(worker, None));
            serve(worker, halt, &own, mailbox, barrier);
        })?;
        Ok(Engine { service, shared })
    }

    /// Applies one revision of the input tables, and gives the changes to the output tables.
    pub fn advance(&self, updates: Vec<Update>) -> Result<Vec<Update>, String> {
        let changes = self.service.ask(updates, None)?.ok_or("the workers gave no answer")?;
        self.shared.memo.end_revision();
        Ok(changes)
    }

    /// Why the workers have stopped, if they have.
    pub fn failure(&self) -> Option<&str> {
        self.service.failure()
    }
}

/// The work of a helper process, which has a cache of its own.
pub fn helper_routine(keeps_proofs: bool, cache_dir: Option<&Path>) -> Routine {
    let shared = Arc::new(Shared { memo: Memo::open(cache_dir), keeps_proofs, ..Shared::default() });
    Arc::new(move |worker, halt| {
        let barrier = Barrier::new(worker, Some(shared.clone()));
        serve(worker, halt, &shared, None, Some(barrier));
    })
}

fn serve(
    worker: &mut Worker,
    halt: &Halt,
    shared: &Arc<Shared>,
    mailbox: Option<Mailbox<Vec<Update>, Vec<Update>>>,
    mut barrier: Option<Barrier>,
) -> Option<()> {
    let (mut input, probe) = (InputSession::<u64, Row, isize>::new(), ProbeHandle::new());
    let changes: Rc<RefCell<Vec<Update>>> = Rc::default();
    worker.dataflow(|scope| {
        let changes = changes.clone();
        let outputs = arrows::analyse(input.to_collection(scope), shared).inner.exchange(|_| 0);
        outputs.map(move |(row, _, difference)| changes.borrow_mut().push((row, difference))).probe_with(&probe);
    });
    let Some(mailbox) = mailbox else {
        drop((input, barrier));
        return halt.step_until(worker, || false);
    };
    for updates in &mailbox.requests {
        if let Some(barrier) = &mut barrier {
            let time_left = shared.deadline().map(|deadline| deadline.saturating_duration_since(Instant::now()));
            barrier.order(Order::Begin(time_left), worker, halt, shared)?;
        }
        updates.into_iter().for_each(|(row, difference)| input.update(row, difference));
        input.advance_to(input.time() + 1);
        input.flush();
        halt.step_until(worker, || !probe.less_than(input.time()))?;
        if let Some(barrier) = &mut barrier {
            barrier.order(Order::End, worker, halt, shared)?;
        }
        let mut changed = changes.take();
        consolidate(&mut changed);
        mailbox.replies.send(changed).ok()?;
    }
    Some(())
}
