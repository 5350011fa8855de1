//! Runs a compiled query, revision by revision.

use std::sync::{Arc, Mutex, MutexGuard};
use std::time::Instant;

use differential_dataflow::consolidation::consolidate;
use timely::worker::Worker;

use super::answers::{Answers, Cell};
use super::compile::{Query, Sources};
use super::dataflow::Ends;
use super::dataflow::plan::{Excess, NodeId, Plan};
use super::dataflow::row::{Row, Symbols, Value};
use super::failure::Failure;
use super::limits::{DERIVATIONS, ROUNDS, ROWS, SYMBOL_BYTES};
use super::syntax::tree::{Place, Type};
use crate::base::diagnostic::{Code, Problem};
use crate::base::name::Name;
use crate::engine::cluster::{Halt, Job, Mailbox, Routine, Service, Topology};

/// Changes to rows, each with the number of its input.
type Request = Vec<(usize, Row, i64)>;
type Reply = Result<Vec<(Row, i64)>, (NodeId, Excess)>;

pub struct Evaluator {
    service: Service<Request, Reply>,
    symbols: Arc<Mutex<Symbols>>,
    pending: Request,
    columns: Vec<(Name, Type)>,
    places: Vec<Place>,
    sources: Sources,
}

impl Evaluator {
    /// Only a query that `is_standing` can be settled more than once.
    pub fn start(query: Query, topology: &Topology, is_standing: bool) -> Result<Evaluator, Failure> {
        let Query { plan, symbols, columns, given, places, sources, .. } = query;
        let (symbols, plan) = (Arc::new(Mutex::new(symbols)), Arc::new(plan));
        let (own_plan, own_symbols) = (plan.clone(), symbols.clone());
        let job = || Job::Query(postcard::to_stdvec(&*plan).expect("a plan is plain data"));
        let service = Service::start(topology, job, move |worker, halt, mailbox| {
            let ends = Ends::build(worker, &own_plan, &own_symbols);
            match mailbox {
                Some(mailbox) => lead(worker, halt, ends, &mailbox, is_standing),
                None => follow(worker, halt, ends),
            };
        });
        let pending = given.into_iter().map(|(input, row)| (input, row, 1)).collect();
        Ok(Evaluator { service: service.map_err(Failure::Workers)?, symbols, pending, columns, places, sources })
    }

    fn symbols(&self) -> MutexGuard<'_, Symbols> {
        self.symbols.lock().expect("no holder of the symbols panics")
    }

    pub fn encode(&self, cells: &[Cell]) -> Row {
        let mut symbols = self.symbols();
        let value = |cell: &Cell| match cell {
            Cell::Number(number) => *number,
            Cell::Symbol(text) => symbols.intern(text),
        };
        let values: smallvec::SmallVec<[Value; 8]> = cells.iter().map(value).collect();
        Row::new(values.iter().copied())
    }

    /// Adds a row to an input, or with a `change` of -1 takes back one that was added.
    pub fn update(&mut self, input: usize, row: Row, change: i64) {
        self.pending.push((input, row, change));
    }

    /// What the updates since the last call have changed in the answers.
    pub fn settle(&mut self, deadline: Option<Instant>) -> Result<Answers, Failure> {
        let reply = self.service.ask(std::mem::take(&mut self.pending), deadline);
        let reply = reply.map_err(Failure::Workers)?.ok_or(Failure::TimedOut)?;
        let mut changes = reply.map_err(|(node, excess)| self.sources.refusal(describe(excess, self.places[node])))?;
        let mut overflows: Vec<_> = changes.extract_if(.., |(row, _)| matches!(row, Row::Overflow(_))).collect();
        consolidate(&mut overflows);
        if let Some((Row::Overflow(node), _)) = overflows.first() {
            let message = format!(
                "this rule computes a number beyond 64 bits, a symbol beyond {SYMBOL_BYTES} bytes, or ranges beyond {ROWS} rows"
            );
            return Err(self.sources.refusal(Problem::new(Code::Limit, self.places[*node as usize], message)));
        }
        Ok(Answers::new(&self.columns, changes, &self.symbols()))
    }
}

fn describe(excess: Excess, place: Place) -> Problem<Place> {
    let (message, hint) = match excess {
        Excess::Rows => (
            format!("this passes the limit of {ROWS} rows"),
            "atoms that share no variable multiply; start a recursion from the rows that matter",
        ),
        Excess::Divergence => (
            format!("this recursion passes the limit of {ROUNDS} rounds or {DERIVATIONS} derived rows"),
            "it computes new values and may never end; bound them, as with `N < 100`",
        ),
    };
    Problem::new(Code::Limit, place, message).with_hint(hint)
}

/// The work of a helper process on a plan that was sent to it.
pub fn helper_routine(plan: &[u8]) -> Result<Routine, String> {
    let plan: Plan = postcard::from_bytes(plan).map_err(|error| format!("cannot read the query: {error}"))?;
    Ok(Arc::new(move |worker, halt| {
        let ends = Ends::build(worker, &plan, &Arc::new(Mutex::new(Symbols::new())));
        follow(worker, halt, ends);
    }))
}

fn lead(
    worker: &mut Worker,
    halt: &Halt,
    mut ends: Ends,
    mailbox: &Mailbox<Request, Reply>,
    is_standing: bool,
) -> Option<()> {
    for (next, request) in (1..).zip(&mailbox.requests) {
        for (input, row, change) in request {
            // A fact may be stated for a relation that the goal does not need.
            if let Some(input) = ends.inputs.get_mut(&input) {
                input.update(row, change);
            }
        }
        // Once inputs are closed, joins let go of the arrangements that only later rows would need.
        ends.inputs.retain(|_, input| {
            input.advance_to(next);
            input.flush();
            is_standing
        });
        halt.step_until(worker, || {
            ends.pass_on_excess();
            !ends.probe.less_than(&next) || ends.excess.get().is_some()
        })?;
        mailbox.replies.send(ends.excess.get().map_or_else(|| Ok(ends.changes.take()), Err)).ok()?;
    }
    Some(())
}

fn follow(worker: &mut Worker, halt: &Halt, mut ends: Ends) -> Option<()> {
    ends.inputs.clear();
    halt.step_until(worker, || {
        ends.pass_on_excess();
        false
    })
}
