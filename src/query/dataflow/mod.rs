//! Builds the differential dataflow of a plan.

pub mod action;
mod distinct;
pub mod plan;
mod range;
pub mod row;

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::{Arc, Mutex};

use differential_dataflow::collection::concatenate;
use differential_dataflow::input::{Input, InputSession};
use differential_dataflow::operators::arrange::{Arranged, TraceAgent};
use differential_dataflow::operators::iterate::Variable;
use differential_dataflow::trace::implementations::ValSpine;
use differential_dataflow::{AsCollection, VecCollection};
use rustc_hash::FxHashMap;
use timely::dataflow::operators::vec::Map;
use timely::dataflow::operators::{Exchange, Probe};
use timely::dataflow::{ProbeHandle, Scope};
use timely::order::Product;
use timely::worker::Worker;

use self::action::Action;
use self::distinct::{Alarm, distinct};
use self::plan::{Excess, Node, NodeId, Plan};
use self::row::{Row, Symbols};
use super::syntax::tree::{Fold, Function};

/// A revision, and a round within it.
type Time = Product<u64, u64>;
type Rows<'scope> = VecCollection<'scope, Time, Row, i64>;
type Index<'scope> = Arranged<'scope, TraceAgent<ValSpine<Row, Row, Time, i64>>>;

/// One worker's ends of a query's dataflow. Only the first worker feeds it, and only there do results arrive.
pub struct Ends {
    /// By relation. Dropping them says that nothing more will come.
    pub inputs: FxHashMap<usize, InputSession<u64, Row, i64>>,
    pub probe: ProbeHandle<u64>,
    /// The changes to the answers, and to the rows that overflow.
    pub changes: Rc<RefCell<Vec<(Row, i64)>>>,
    /// A limit that any worker has met.
    pub excess: Alarm,
    own_excess: Alarm,
    excess_input: InputSession<u64, (NodeId, Excess), i64>,
}

impl Ends {
    pub fn build(worker: &mut Worker, plan: &Plan, symbols: &Arc<Mutex<Symbols>>) -> Ends {
        let (probe, changes) = (ProbeHandle::new(), Rc::<RefCell<Vec<(Row, i64)>>>::default());
        let (excess, own_excess) = (Alarm::default(), Alarm::default());
        let (mut inputs, sink, excess_sink) = (FxHashMap::default(), changes.clone(), excess.clone());
        let excess_input = worker.dataflow(|outer: Scope<u64>| {
            let results = outer.iterative::<u64, _, _>(|scope| {
                let mut enter =
                    |relation| inputs.entry(relation).or_insert_with(InputSession::new).to_collection(outer);
                let (rows, indexes, overflows) = Default::default();
                let mut builder = Builder { scope, symbols, alarm: &own_excess, rows, indexes, overflows };
                builder.add_all(plan, &mut |relation| enter(relation).enter(scope)).leave(outer)
            });
            let keep = move |(row, _, change)| sink.borrow_mut().push((row, change));
            results.inner.exchange(|_| 0).map(keep).probe_with(&probe);

            let (input, met) = outer.new_collection();
            met.inner.exchange(|_| 0).map(move |(met, _, _)| excess_sink.set(Some(met)));
            input
        });
        Ends { inputs, probe, changes, excess, own_excess, excess_input }
    }

    /// Tells the first worker of a limit met here. Every worker calls this after each step.
    pub fn pass_on_excess(&mut self) {
        if let Some(met) = self.own_excess.take() {
            self.excess_input.update(met, 1);
            self.excess_input.advance_to(self.excess_input.time() + 1);
            self.excess_input.flush();
        }
    }
}

struct Builder<'scope, 'a> {
    scope: Scope<'scope, Time>,
    symbols: &'a Arc<Mutex<Symbols>>,
    alarm: &'a Alarm,
    rows: FxHashMap<NodeId, Rows<'scope>>,
    indexes: FxHashMap<NodeId, Index<'scope>>,
    overflows: Vec<Rows<'scope>>,
}

impl<'scope> Builder<'scope, '_> {
    /// Builds every node, and gives the answers together with the overflows.
    fn add_all(&mut self, plan: &Plan, input: &mut dyn FnMut(usize) -> Rows<'scope>) -> Rows<'scope> {
        let mut variables = FxHashMap::default();
        for (id, node) in plan.nodes.iter().enumerate() {
            let rows = match node {
                Node::Input(relation) => input(*relation),
                Node::Loop(_) => {
                    let (variable, rows) = Variable::new(self.scope, Product::new(0, 1));
                    variables.insert(id, variable);
                    rows
                }
                Node::Arrange { rows, key, value } => {
                    let (key, value) = (key.clone(), value.clone());
                    let pairs = self.of(*rows).map(move |row| (row.select(&key), row.select(&value)));
                    self.indexes.insert(id, pairs.arrange_by_key());
                    continue;
                }
                Node::Map(rows, action) => self.map(id, *rows, action),
                Node::Join(left, right, action) => self.join(id, *left, *right, action),
                Node::Union(parts) => concatenate(self.scope, parts.iter().map(|part| self.of(*part))),
                Node::Negate(rows) => self.of(*rows).negate(),
                Node::Delay(rows, round) => delay(self.of(*rows), *round),
                Node::Distinct { rows, may_diverge } => distinct(self.of(*rows), id, *may_diverge, self.alarm.clone()),
                Node::Range { rows, width, has_step } => {
                    self.set_overflows_aside(range::each_value(id, self.of(*rows), *width, *has_step))
                }
                Node::Aggregate { groups, values, width, fold } => {
                    self.set_overflows_aside(aggregate(id, self.of(*groups), self.of(*values), *width, *fold))
                }
            };
            self.rows.insert(id, rows);
        }
        for (id, result) in &plan.loops {
            variables.remove(id).expect("each loop is closed once").set(self.of(*result));
        }
        self.of(plan.answers).concatenate(self.overflows.drain(..))
    }

    fn of(&self, node: NodeId) -> Rows<'scope> {
        self.rows[&node].clone()
    }

    fn map(&mut self, id: NodeId, rows: NodeId, action: &Action) -> Rows<'scope> {
        let (mut rows, mut run) = (self.of(rows), action.runner(id, self.symbols));
        if action.applies(Function::uses_text) {
            // The texts are on the first worker's machine.
            rows = rows.inner.exchange(|_| 0).as_collection();
        }
        let mapped = rows.flat_map(move |row| run(&[&row]));
        if action.applies(|_| true) { self.set_overflows_aside(mapped) } else { mapped }
    }

    fn join(&mut self, id: NodeId, left: NodeId, right: NodeId, action: &Action) -> Rows<'scope> {
        let (left, right, mut run) =
            (self.indexes[&left].clone(), self.indexes[&right].clone(), action.runner(id, self.symbols));
        let joined = left.join_core(right, move |key, left, right| run(&[key, left, right]));
        if action.applies(|_| true) { self.set_overflows_aside(joined) } else { joined }
    }

    fn set_overflows_aside(&mut self, rows: Rows<'scope>) -> Rows<'scope> {
        let only = |wanted: bool| rows.clone().filter(move |row| matches!(row, Row::Overflow(_)) == wanted);
        self.overflows.push(only(true));
        only(false)
    }
}

fn delay(rows: Rows<'_>, round: u64) -> Rows<'_> {
    rows.inner.map_in_place(move |(_, time, _)| time.inner = time.inner.max(round)).as_collection()
}

/// Each group brings a `None`, so that an empty sum is 0.
fn aggregate<'scope>(id: NodeId, groups: Rows<'scope>, values: Rows<'scope>, width: usize, fold: Fold) -> Rows<'scope> {
    let keyed = values.map(move |row| (Row::new(row.values(width)), Some(row.get(width))));
    let folded = keyed.concat(groups.map(|group| (group, None))).reduce(move |_, values, output| {
        let mut values = values.iter().filter_map(|(value, count)| Some((i128::from((**value)?), i128::from(*count))));
        let result = match fold {
            Fold::Sum => Some(values.map(|(value, count)| value * count).sum()),
            Fold::Min => values.next().map(|(value, _)| value),
            Fold::Max => values.next_back().map(|(value, _)| value),
        };
        output.extend(result.map(|result| (i64::try_from(result).ok(), 1)));
    });
    folded.map(move |(group, result)| match result {
        Some(result) => Row::new(group.values(width).chain([result])),
        None => Row::Overflow(id as u32),
    })
}
