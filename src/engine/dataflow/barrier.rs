//! Keeps helper processes in step with each revision: they learn its deadline, and report their work at its end.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};
use timely::dataflow::ProbeHandle;
use timely::dataflow::operators::vec::input::Handle;
use timely::dataflow::operators::vec::{Broadcast, Input, Map};
use timely::dataflow::operators::{Exchange, Probe};
use timely::worker::Worker;

use super::Shared;
use crate::engine::cluster::Halt;

#[derive(Clone, Serialize, Deserialize)]
pub enum Order {
    /// A revision starts, and may take this long.
    Begin(Option<Duration>),
    End,
}

pub struct Barrier {
    orders: Handle<u64, Order>,
    probe: ProbeHandle<u64>,
    /// The functions that helpers have compiled and solved.
    reports: Rc<RefCell<Vec<[usize; 2]>>>,
}

impl Barrier {
    /// `helper` is what the workers of a helper process share.
    pub fn new(worker: &mut Worker, helper: Option<Arc<Shared>>) -> Barrier {
        let (probe, reports) = (ProbeHandle::new(), Rc::<RefCell<Vec<[usize; 2]>>>::default());
        let orders = worker.dataflow(|scope| {
            let ((orders, stream), reports) = (scope.new_input(), reports.clone());
            let answers = stream.broadcast().flat_map(move |order| obey(order, helper.as_ref()?));
            answers.exchange(|_| 0).map(move |report| reports.borrow_mut().push(report)).probe_with(&probe);
            orders
        });
        Barrier { orders, probe, reports }
    }

    /// Waits until every helper has obeyed, and adds their work to `shared`. `None` if the workers halt first.
    pub fn order(&mut self, order: Order, worker: &mut Worker, halt: &Halt, shared: &Shared) -> Option<()> {
        self.orders.send(order);
        self.orders.advance_to(self.orders.time() + 1);
        halt.step_until(worker, || !self.probe.less_than(self.orders.time()))?;
        for [compiled, solved] in self.reports.take() {
            shared.compiled.fetch_add(compiled, Relaxed);
            shared.solved.fetch_add(solved, Relaxed);
        }
        Some(())
    }
}

/// Each worker of a process obeys, and the first to report takes the counts of all.
fn obey(order: Order, shared: &Shared) -> Option<[usize; 2]> {
    if let Order::Begin(time_left) = order {
        shared.set_deadline(time_left.and_then(|time_left| Instant::now().checked_add(time_left)));
        return None;
    }
    shared.memo.end_revision();
    Some([&shared.compiled, &shared.solved].map(|count| count.swap(0, Relaxed)))
}
