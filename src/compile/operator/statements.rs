//! Follows the paths through a function's statements, and turns them into the clauses of its procedures.
//!
//! Where paths get many or long, what follows becomes a procedure that they all call. A statement starts at
//! most one such procedure and each is of bounded size, so the operator is linear in the function.

use std::collections::BTreeMap;

use super::domain::{Domain, Interface};
use super::expressions::Evaluator;
use super::flow::Flow;
use super::liveness::Liveness;
use super::path::{Path, Value, sizes_of};
use super::simplify::name_apart;
use super::{Built, Clause, Guard, Obstacle, Procedure, Role, Source};
use crate::arith::{Formula, Term};
use crate::base::cost::Resource;
use crate::base::name::Name;
use crate::compile::metrics::TypeModel;
use crate::facts::{Function, ITEM_NODE, Node, NodeId};

/// More paths than this share what follows, rather than branch again.
const MOST_PATHS: usize = 8;
/// A path with more steps than this hands over before it branches again, and one with four times as many at once.
const MOST_STEPS: usize = 48;
/// A `_` arm for at most this many constructors gets a path for each.
const MOST_DEFAULT_PATHS: usize = 3;

/// A procedure that is called, and may not be compiled yet.
#[derive(Clone)]
struct Entry {
    name: Name,
    role: Role,
    start: NodeId,
    inputs: Vec<NodeId>,
    /// The closed loop at whose end it returns, with the variables that it gives; `None` for the function's end.
    within: Option<(NodeId, Vec<NodeId>)>,
}

struct Walker<'a, D> {
    evaluator: Evaluator<'a, D>,
    flow: Flow<'a>,
    /// Only of a translated function.
    liveness: Option<Liveness>,
    result: Option<&'a TypeModel>,
    entries: Vec<Entry>,
    entry_at: BTreeMap<NodeId, usize>,
    current: Entry,
    /// Paths by the statement that they have reached. Flow within a procedure only goes to later nodes.
    waiting: BTreeMap<NodeId, Vec<Path<D>>>,
    finished: Vec<(Path<D>, Vec<Value>)>,
}

pub(super) fn procedures<D: Domain>(source: Source, function: &Function, body: NodeId) -> Built<Vec<Procedure>> {
    let inputs = function.parameters.iter().map(|(binder, _)| *binder).collect();
    let entry = Entry { name: source.item.name.clone(), role: Role::Function, start: body, inputs, within: None };
    let flow = Flow::new(source.item, body);
    let mut walker = Walker::<D> {
        evaluator: Evaluator::new(source, false),
        liveness: source.item.is_translated().then(|| Liveness::new(source, &flow, body)),
        flow,
        result: source.model(&function.result.map(|ty| source.item.name_at(ty)).unwrap_or_default())?,
        entries: vec![entry.clone()],
        entry_at: BTreeMap::new(),
        current: entry,
        waiting: BTreeMap::new(),
        finished: Vec::new(),
    };
    let mut procedures = Vec::new();
    while let Some(entry) = walker.entries.get(procedures.len()) {
        walker.current = entry.clone();
        procedures.push(walker.procedure()?);
    }
    Ok(procedures)
}

impl<'a, D: Domain> Walker<'a, D> {
    fn described(&self, binders: &[NodeId]) -> Built<Vec<(Name, Option<&'a TypeModel>)>> {
        let source = self.evaluator.source;
        binders
            .iter()
            .map(|binder| Ok((source.item.name_at(*binder), source.model(source.typing.of(*binder))?)))
            .collect()
    }

    fn outputs_of(&self, entry: &Entry, result_name: &str) -> Built<Vec<(Name, Option<&'a TypeModel>)>> {
        entry
            .within
            .as_ref()
            .map_or_else(|| Ok(vec![(result_name.into(), self.result)]), |(_, changed)| self.described(changed))
    }

    fn procedure(&mut self) -> Built<Procedure> {
        let entry = self.current.clone();
        let (mut start, mut end) = (Path::<D>::default(), Path::<D>::default());
        for (binder, (owner, model)) in entry.inputs.iter().zip(self.described(&entry.inputs)?) {
            let value = start.any(&owner, model);
            start.bind(*binder, value);
        }
        for (owner, model) in self.outputs_of(&entry, "result")? {
            end.any(&if entry.within.is_some() { format!("{owner}'").into() } else { owner }, model);
        }
        let (Interface { sizes, feasible, parity }, mut results) = (start.numbers.seal(), end.numbers.seal());
        if self.liveness.is_some() {
            // The quantities of a result share its name, and those that are printed have the first right to it.
            let hidden = results.sizes.iter_mut().filter(|size| entry.within.is_none() && size.metric.is_hidden);
            hidden.for_each(|size| size.owner = format!("_{}", size.owner).into());
            name_apart(&mut results.sizes, 0..);
        }
        let inputs = start.numbers.clone().into_clause(sizes.len(), None).variables;
        self.execute(entry.start, vec![start])?;
        while let Some((statement, paths)) = self.waiting.pop_first() {
            self.arrive(statement, paths)?;
        }
        let returning = std::mem::take(&mut self.finished).into_iter().filter(|(path, _)| path.numbers.is_possible());
        let ends = returning
            .map(|(path, values)| (path, Some(sizes_of(&values))))
            .chain(self.evaluator.cut_off.drain(..).map(|path| (path, None)));
        let mut clauses: Vec<Clause> = Vec::new();
        for clause in ends.map(|(path, outputs)| path.numbers.into_clause(inputs.len(), outputs)) {
            if !clauses.iter().rev().take(64).any(|earlier| *earlier == clause) {
                clauses.push(clause);
            }
        }
        Ok(Procedure {
            name: entry.name,
            role: entry.role,
            node: if entry.role == Role::Function { ITEM_NODE } else { entry.start },
            inputs,
            outputs: results.sizes,
            feasible,
            parity,
            feasible_outputs: results.feasible,
            clauses,
        })
    }

    fn send(&mut self, statement: Option<NodeId>, paths: impl IntoIterator<Item = Path<D>>) {
        let mut paths = paths.into_iter().peekable();
        match statement {
            _ if paths.peek().is_none() => {}
            Some(statement) => self.waiting.entry(statement).or_default().extend(paths),
            // Only `while true` leads off the end of a checked function. Such a path never returns, and still costs.
            None => self.evaluator.cut_off.extend(paths),
        }
    }

    fn arrive(&mut self, statement: NodeId, paths: Vec<Path<D>>) -> Built<()> {
        let fact = &self.evaluator.source.item[statement];
        let branches = matches!(fact, Node::If { .. } | Node::Match { .. } | Node::Assume(_));
        let longest = paths.iter().map(|path| path.numbers.length()).max().unwrap_or(0);
        let is_crowded = longest > 4 * MOST_STEPS || branches && (paths.len() > MOST_PATHS || longest > MOST_STEPS);
        let is_loop = self.flow.is_loop(statement);
        if !is_loop && !is_crowded && !self.entry_at.contains_key(&statement) {
            return self.execute(statement, paths);
        }
        let callee = self.entry(statement, if is_loop { Role::Loop } else { Role::Join }, &paths[0]);
        let is_tail_call = callee.within == self.current.within;
        let results = self.outputs_of(&callee, "r#")?;
        for mut path in paths {
            let arguments = self.values(&path, &callee.inputs)?;
            let values = self.evaluator.call(&mut path, &callee.name, statement, &arguments, &results);
            if is_tail_call {
                self.finished.push((path, values));
            } else {
                let changed = callee.within.iter().flat_map(|(_, changed)| changed);
                changed.zip(values).for_each(|(binder, value)| path.bind(*binder, value));
                self.send(self.flow.next(statement), [path]);
            }
        }
        Ok(())
    }

    fn values(&self, path: &Path<D>, binders: &[NodeId]) -> Built<Vec<Value>> {
        binders.iter().map(|binder| path.local(*binder).cloned().ok_or(Obstacle::Uses(Name::default()))).collect()
    }

    /// The procedure that starts at a statement, which this path has reached.
    fn entry(&mut self, start: NodeId, role: Role, path: &Path<D>) -> Entry {
        let position = *self.entry_at.entry(start).or_insert(self.entries.len());
        if position == self.entries.len() {
            let (inputs, within) = if let Some(liveness) = &self.liveness {
                let own = (role == Role::Loop).then(|| (start, liveness.given_by(start)));
                (liveness.needed_at(start), own.or_else(|| self.current.within.clone()))
            } else if role == Role::Loop && self.flow.is_closed(start) {
                (Vec::from_iter(self.flow.used_by(start)), Some((start, self.flow.changed_by(start))))
            } else {
                // Inside a closed loop, the variables that only the code after it needs are not at hand.
                let at_hand = self.flow.live_at(start).into_iter().filter(|binder| path.local(*binder).is_some());
                (at_hand.collect(), self.current.within.clone())
            };
            let number = 1 + self.entries.iter().filter(|entry| entry.role == role).count();
            let name =
                format!("{}#{}{number}", self.entries[0].name, if role == Role::Loop { "loop" } else { "join" }).into();
            self.entries.push(Entry { name, role, start, inputs, within });
        }
        self.entries[position].clone()
    }

    fn execute(&mut self, statement: NodeId, mut paths: Vec<Path<D>>) -> Built<()> {
        let (item, next) = (self.evaluator.source.item, self.flow.next(statement));
        match &item[statement] {
            Node::Block(parts) => self.send(parts.first().copied().or(next), paths),
            _ if self.liveness.as_ref().is_some_and(|liveness| liveness.is_idle(statement)) => self.send(next, paths),
            Node::Let { binder, value, .. } => self.assign(paths, *binder, *value, next)?,
            Node::Assign { target, value } if let Node::Variable(binder) = item[*target] => {
                self.assign(paths, binder, *value, next)?
            }
            Node::If { condition, then, otherwise } => {
                let branches = self.evaluator.split(paths, *condition)?;
                self.send(Some(*then), branches.holds);
                self.send(Some(*otherwise), branches.fails);
            }
            Node::While { condition, body } => {
                let mut branches = self.evaluator.split(paths, *condition)?;
                for path in &mut branches.holds {
                    self.evaluator.charge(path, Resource::Calls, || Term::constant(1));
                }
                self.send(Some(*body), branches.holds);
                self.leave(statement, branches.fails)?;
            }
            Node::Leave(target) => self.leave(*target, paths)?,
            Node::Match { subject, arms } => {
                paths.into_iter().try_for_each(|path| self.matching(path, *subject, arms))?
            }
            Node::Return(value) => {
                for mut path in paths {
                    let value = self.evaluator.value(&mut path, *value, None)?;
                    self.finished.push((path, vec![value]));
                }
            }
            Node::Assume(condition) => {
                let branches = self.evaluator.split(paths, *condition)?;
                self.evaluator.cut_off.extend(branches.fails.into_iter().filter(|path| path.numbers.has_effects()));
                self.send(next, branches.holds);
            }
            fact @ (Node::Tick(amount) | Node::Spend { amount, .. }) => {
                let resource = if matches!(fact, Node::Tick(_)) { Resource::Ticks } else { Resource::Calls };
                for path in &mut paths {
                    let amount = self.evaluator.term(path, *amount)?;
                    self.evaluator.charge(path, resource, || amount);
                }
                self.send(next, paths);
            }
            Node::Unknown(_) => {
                for path in &mut paths {
                    let counters = self.evaluator.source.environment.counters.iter();
                    let amounts = counters.map(|_| path.any(&"_".into(), None).term().clone()).collect();
                    path.numbers.charge(amounts, false);
                }
                self.send(next, paths);
            }
            _ => self.send(next, paths),
        }
        Ok(())
    }

    /// Takes paths to the end of a block or loop.
    fn leave(&mut self, statement: NodeId, paths: Vec<Path<D>>) -> Built<()> {
        let Some((_, changed)) = self.current.within.as_ref().filter(|(closed, _)| *closed == statement) else {
            self.send(self.flow.next(statement), paths);
            return Ok(());
        };
        for path in paths {
            let values = self.values(&path, changed)?;
            self.finished.push((path, values));
        }
        Ok(())
    }

    fn assign(&mut self, mut paths: Vec<Path<D>>, binder: NodeId, value: NodeId, next: Option<NodeId>) -> Built<()> {
        for path in &mut paths {
            let value = self.evaluator.value(path, value, Some(self.evaluator.source.item.name_at(binder)))?;
            path.bind(binder, value);
        }
        self.send(next, paths);
        Ok(())
    }

    fn matching(&mut self, mut path: Path<D>, subject: NodeId, arms: &[NodeId]) -> Built<()> {
        let source = self.evaluator.source;
        let value = self.evaluator.value(&mut path, subject, None)?;
        let constructors = source.model(source.typing.of(subject))?.map_or(&[][..], |model| &model.constructors);
        let arm_of: BTreeMap<Option<&Name>, NodeId> = arms.iter().map(|arm| (source.item[*arm].name(), *arm)).collect();
        let arm_for = |position: usize| arm_of.get(&Some(&constructors[position].name)).or(arm_of.get(&None)).copied();
        if let Some((position, fields)) = path.shape(&value) {
            arm_for(position).into_iter().for_each(|arm| self.enter_arm(path.clone(), arm, &fields));
            return Ok(());
        }
        let merged = arm_of.get(&None).copied().filter(|_| constructors.len() + 1 > arms.len() + MOST_DEFAULT_PATHS);
        let (mut default, mut alternatives) = (path.clone(), Vec::new());
        for (position, constructor) in constructors.iter().enumerate() {
            let Some(arm) = arm_for(position) else { continue };
            if Some(arm) == merged {
                let (_, relation) = self.evaluator.deconstruct(&mut default, &value, constructor, arm)?;
                alternatives.push(Formula::all(
                    relation.into_iter().filter(|(kind, _)| *kind != Guard::Parity).map(|(_, part)| part),
                ));
                continue;
            }
            let mut path = path.clone();
            let (fields, relation) = self.evaluator.deconstruct(&mut path, &value, constructor, arm)?;
            relation.into_iter().for_each(|(kind, part)| path.numbers.guard(kind, part));
            if path.numbers.is_possible() {
                path.learn_shape(&value, position, fields.clone());
                self.enter_arm(path, arm, &fields);
            }
        }
        if let Some((arm, path)) =
            merged.and_then(|arm| Some((arm, default.restricted(Guard::Shape, Formula::any(alternatives))?)))
        {
            self.enter_arm(path, arm, &[]);
        }
        Ok(())
    }

    fn enter_arm(&mut self, mut path: Path<D>, arm: NodeId, fields: &[Value]) {
        if let Node::Arm { binders, body, .. } = &self.evaluator.source.item[arm] {
            binders.iter().zip(fields).for_each(|(binder, field)| path.bind(*binder, field.clone()));
            self.send(Some(*body), [path]);
        }
    }
}
