//! Cuts each function down to what its cost, its claims and its callers' costs depend on.

use std::collections::BTreeSet;

use super::fixed::{charge, fixed_charge, fixed_costs};
use super::relevance::{Relevance, Test};
use super::{Exit, Function, Graph, Keyword, Loop, Moves, Node, Point, Step};
use crate::arith::{Term, Variable};
use crate::base::cost::Resource;
use crate::base::graph::components;
use crate::facts::Range;

/// What is left of a function.
#[derive(Clone, Default)]
pub struct Slice {
    /// Which are kept.
    pub inputs: Vec<bool>,
    pub outputs: Vec<bool>,
    /// Whether a call of it matters even if no result does.
    is_costly: bool,
    /// The most that it costs, if that is plainly a constant.
    fixed_cost: Option<i64>,
    /// Those that are reached name only relevant variables, but for the conditions of branches and the arguments,
    /// results and returned values that are not kept.
    pub nodes: Vec<Node>,
    pub is_relevant: Vec<bool>,
}

/// The first thing that matters from a node on.
#[derive(Clone, PartialEq)]
enum Outlook {
    Node(Point),
    Stop,
    Continue,
    Break,
    Return(Vec<Term>),
}

const CONTINUES: u8 = 1;
const BREAKS: u8 = 2;
const RECURSES: u8 = 4;

struct Slicer<'a> {
    graph: &'a Graph,
    slices: &'a [Slice],
    own: &'a Slice,
    relevance: &'a Relevance<'a>,
    is_counted: &'a dyn Fn(Resource) -> bool,
    is_recursive: &'a dyn Fn(usize) -> bool,
}

pub fn kept<'a, T>(all: &'a [T], is_kept: &'a [bool]) -> impl Iterator<Item = &'a T> {
    all.iter().zip(is_kept).filter(|(_, is_kept)| **is_kept).map(|(item, _)| item)
}

/// Sets only grow, so this ends.
pub fn slice(functions: &[Function], is_counted: &dyn Fn(Resource) -> bool) -> Vec<Slice> {
    let is_translated = |function: &Function| function.refusal.is_none();
    let calls = |it: &Function| {
        Vec::from_iter(BTreeSet::from_iter(it.graph.calls().map(|(callee, _)| callee).filter(|_| is_translated(it))))
    };
    let callees = Vec::from_iter(functions.iter().map(calls));
    let (mut callers, mut group, order) =
        (vec![Vec::new(); functions.len()], vec![0; functions.len()], components(&callees));
    callees.iter().enumerate().for_each(|(caller, all)| all.iter().for_each(|callee| callers[*callee].push(caller)));
    order.iter().enumerate().for_each(|(number, members)| members.iter().for_each(|member| group[*member] = number));
    let costs = fixed_costs(functions, &order, is_counted);
    let mut slices = Vec::from_iter(
        functions.iter().zip(costs).map(|(function, fixed_cost)| Slice { fixed_cost, ..claimed(function) }),
    );
    let mut open = BTreeSet::from_iter((0..functions.len()).map(|number| (group[number], number)));
    while let Some((_, number)) = open.pop_first() {
        if !is_translated(&functions[number]) {
            continue;
        }
        let new = slice_one(&functions[number], &slices, number, is_counted, &|callee| group[callee] == group[number]);
        if (&new.inputs, new.is_costly) != (&slices[number].inputs, slices[number].is_costly) {
            open.extend(callers[number].iter().map(|caller| (group[*caller], *caller)));
        }
        let wanted = functions[number].graph.steps().flat_map(|step| match step {
            Step::Call { callee, results, .. } => Vec::from_iter(
                (0..results.len()).filter(|it| new.is_relevant[results[*it] as usize]).map(|it| (*callee, it)),
            ),
            _ => Vec::new(),
        });
        let wanted = Vec::from_iter(wanted);
        slices[number] = new;
        for (callee, output) in wanted {
            if !std::mem::replace(&mut slices[callee].outputs[output], true) {
                open.insert((group[callee], callee));
            }
        }
    }
    slices
}

/// What the contracts alone keep.
fn claimed(function: &Function) -> Slice {
    let contracts = || function.contracts.iter().filter(|it| it.keyword != Some(Keyword::Trusted));
    let named = BTreeSet::from_iter(contracts().flat_map(|contract| contract.variables()));
    let [inputs, outputs] = [&function.inputs, &function.outputs]
        .map(|atoms| atoms.iter().map(|it| it.term.mentions(|it| named.contains(&it))).collect());
    Slice {
        inputs,
        outputs,
        is_costly: contracts().any(|it| it.keyword == Some(Keyword::Requires)),
        ..Slice::default()
    }
}

fn slice_one(
    function: &Function,
    slices: &[Slice],
    number: usize,
    is_counted: &dyn Fn(Resource) -> bool,
    is_recursive: &dyn Fn(usize) -> bool,
) -> Slice {
    let (graph, own) = (&function.graph, &slices[number]);
    let inputs = Vec::from_iter(function.inputs.iter().flat_map(|atom| atom.term.variables()));
    let mut relevance = Relevance::new(graph, inputs.iter().copied().collect());
    relevance
        .add(kept(&inputs, &own.inputs).copied().chain((0..).zip(&own.is_relevant).filter(|it| *it.1).map(|it| it.0)));
    let returns_flag = kept(&function.outputs, &own.outputs).any(|atom| atom.quantity.range == Range::Flag);
    loop {
        let slicer = Slicer { graph, slices, own, relevance: &relevance, is_counted, is_recursive };
        let (nodes, tests) = slicer.simplified();
        let used = Vec::from_iter(graph.nodes.iter().flat_map(|node| slicer.used(node)));
        let recurses = nodes
            .iter()
            .flat_map(|node| &node.steps)
            .any(|it| matches!(it, Step::Call { callee, .. } if is_recursive(*callee)));
        let is_costly = own.is_costly || graph.steps().any(|step| slicer.costs(step)) || is_counted(Resource::Calls);
        if !(relevance.add(used)
            || relevance.add_needed(&tests, recurses)
            || relevance.add_helpful(&tests, returns_flag, recurses))
        {
            let inputs = inputs.iter().map(|input| relevance.has(*input)).collect();
            return Slice {
                inputs,
                outputs: own.outputs.clone(),
                is_costly,
                fixed_cost: own.fixed_cost,
                nodes,
                is_relevant: relevance.is_relevant,
            };
        }
    }
}

impl Slicer<'_> {
    fn costs(&self, step: &Step) -> bool {
        match step {
            Step::Spend { resource, .. } => (self.is_counted)(*resource),
            Step::Call { callee, .. } => self.slices[*callee].is_costly || (self.is_counted)(Resource::Calls),
            _ => false,
        }
    }

    /// What a call costs, if it is fixed and no result matters.
    fn fixed_call(&self, step: &Step) -> Option<i64> {
        let Step::Call { callee, results, .. } = step else { return None };
        self.slices[*callee]
            .fixed_cost
            .filter(|_| !results.iter().any(|it| self.relevance.has(*it)))
            .map(|cost| cost + 1)
    }

    fn has_effect(&self, step: &Step) -> bool {
        match step {
            Step::Call { results, .. } if results.iter().any(|result| self.relevance.has(*result)) => true,
            Step::Move(moves) => moves.iter().any(|(variable, _)| self.relevance.has(*variable)),
            _ => self.costs(step),
        }
    }

    /// The variables that a node's charges, calls and result need.
    fn used(&self, node: &Node) -> Vec<Variable> {
        let terms = node.steps.iter().filter(|step| self.has_effect(step) && self.fixed_call(step).is_none()).flat_map(
            |step| match step {
                Step::Spend { amount, .. } => vec![amount],
                Step::Call { callee, arguments, .. } => kept(arguments, &self.slices[*callee].inputs).collect(),
                _ => Vec::new(),
            },
        );
        let returned = if let Exit::Return(values) = &node.exit { &values[..] } else { &[] };
        terms.chain(kept(returned, &self.own.outputs)).flat_map(Term::variables).collect()
    }

    fn moves(&self, moves: &Moves) -> Moves {
        moves.iter().filter(|(variable, _)| self.relevance.has(*variable)).cloned().collect()
    }

    fn step(&self, step: &Step) -> Option<Step> {
        let is_lost = |variable: Variable| !self.relevance.has(variable);
        match step {
            Step::Define(variable, _) => self.relevance.has(*variable).then(|| step.clone()),
            Step::Move(moves) => self.has_effect(step).then(|| Step::Move(self.moves(moves))),
            Step::Limit(parts, whole) => {
                // The other parts are no less than nothing.
                let is_addend = |it: Variable| {
                    self.graph.declared(it).range != Range::Signed
                        && parts.linear_coefficient(&crate::arith::Atom::Variable(it)).is_some_and(|it| it.signum() > 0)
                };
                let parts = parts
                    .substitute(&|it| if is_lost(it) && is_addend(it) { Term::zero() } else { Term::variable(it) });
                (!parts.mentions(is_lost) && !whole.mentions(is_lost) && !parts.is_zero())
                    .then(|| Step::Limit(parts, whole.clone()))
            }
            Step::Assume(condition) => (!condition.mentions(is_lost)).then(|| step.clone()),
            _ => self.has_effect(step).then(|| self.fixed_call(step).map_or_else(|| step.clone(), charge)),
        }
    }

    /// The nodes without what does not matter, and the tests among those that are then reached.
    fn simplified(&self) -> (Vec<Node>, Vec<Test>) {
        let (old, mut is_choosing) = (&self.graph.nodes, vec![false; self.graph.nodes.len()]);
        let relevant = (0..).zip(&self.graph.variables).filter(|(variable, _)| self.relevance.has(*variable));
        relevant.filter_map(|(_, declared)| declared.chosen_at).for_each(|at| is_choosing[at] = true);
        let (mut nodes, mut outlooks, mut reach) =
            (vec![Node::default(); old.len()], vec![Outlook::Stop; old.len()], vec![0; old.len()]);
        // The fixed charges between each node and its outlook.
        let (mut tests, mut on_the_way) = (Vec::<Test>::new(), vec![0; old.len()]);
        for (at, node) in old.iter().enumerate().rev() {
            let mut steps = Vec::from_iter(node.steps.iter().filter_map(|step| self.step(step)));
            let mut test = |condition: &crate::arith::Formula, is_check, is_decisive| {
                tests.push(Test { at, condition: condition.clone(), is_check, is_decisive })
            };
            node.steps.iter().for_each(|step| {
                if let Step::Assume(condition) = step {
                    test(condition, true, false)
                }
            });
            let stops = |next: &Point| outlooks[*next] == Outlook::Stop && on_the_way[*next] == 0;
            let exit = match &node.exit {
                Exit::Branch(_, then, otherwise) if outlooks[*then] == outlooks[*otherwise] => {
                    let exit = meeting(&nodes, *then, *otherwise);
                    let shared = if let Exit::Goto(next) = exit { on_the_way[next] } else { 0 };
                    steps.extend(
                        Some(on_the_way[*then].max(on_the_way[*otherwise]) - shared).filter(|it| *it > 0).map(charge),
                    );
                    exit
                }
                Exit::Branch(condition, then, otherwise) if stops(then) || stops(otherwise) => {
                    let (holds, next) =
                        if stops(then) { (condition.negated(), otherwise) } else { (condition.clone(), then) };
                    test(&holds, true, false);
                    steps.extend(self.step(&Step::Assume(holds)));
                    Exit::Goto(*next)
                }
                Exit::Branch(condition, then, otherwise) => {
                    test(condition, false, reach[*then] != reach[*otherwise]);
                    node.exit.clone()
                }
                Exit::Loop(inner) if self.matters(inner) => {
                    Exit::Loop(Loop { carried: self.moves(&inner.carried), ..inner.clone() })
                }
                Exit::Loop(inner) if inner.is_left => Exit::Goto(inner.end),
                Exit::Loop(_) => Exit::Stop,
                other => other.clone(),
            };
            let recurses =
                steps.iter().any(|step| matches!(step, Step::Call { callee, .. } if (self.is_recursive)(*callee)));
            reach[at] = (u8::from(recurses) * RECURSES)
                | match &exit {
                    Exit::Continue => CONTINUES,
                    Exit::Break => BREAKS,
                    Exit::Loop(inner) => {
                        reach[inner.body] & RECURSES | if inner.is_left { reach[inner.end] } else { 0 }
                    }
                    other => other.successors().iter().fold(0, |all, next| all | reach[*next]),
                };
            let is_idle = |step: &Step| {
                fixed_charge(step).is_some()
                    || matches!(step, Step::Assume(_))
                    || matches!(step, Step::Limit(parts, _) if parts.degree() == 0)
            };
            outlooks[at] = match &exit {
                _ if is_choosing[at] || !steps.iter().all(is_idle) => Outlook::Node(at),
                Exit::Goto(next) => outlooks[*next].clone(),
                Exit::Stop => Outlook::Stop,
                Exit::Continue => Outlook::Continue,
                Exit::Break => Outlook::Break,
                Exit::Return(values) => Outlook::Return(kept(values, &self.own.outputs).cloned().collect()),
                _ => Outlook::Node(at),
            };
            if outlooks[at] != Outlook::Node(at) {
                let later = if let Exit::Goto(next) = exit { on_the_way[next] } else { 0 };
                on_the_way[at] = later + steps.iter().filter_map(fixed_charge).sum::<i64>();
            }
            nodes[at] = Node {
                steps,
                exit,
                joined: node.joined.iter().copied().filter(|it| self.relevance.has(*it)).collect(),
            };
        }
        let mut is_reached = Vec::from_iter((0..nodes.len()).map(|at| at == 0));
        for at in 0..nodes.len() {
            nodes[at].exit.successors().into_iter().for_each(|next| is_reached[next] |= is_reached[at]);
        }
        (nodes, tests.into_iter().rev().filter(|test| is_reached[test.at]).collect())
    }

    fn matters(&self, the_loop: &Loop) -> bool {
        let mut steps = self.graph.nodes[the_loop.body..the_loop.end].iter().flat_map(|node| &node.steps);
        (self.is_counted)(Resource::Calls) || steps.any(|step| self.has_effect(step))
    }
}

/// Where two ways with the same outlook come together, or else how both end.
fn meeting(nodes: &[Node], mut first: Point, mut second: Point) -> Exit {
    while first != second {
        (first, second) = match (&nodes[first].exit, &nodes[second].exit) {
            (Exit::Goto(next), _) if first < second => (*next, second),
            (_, Exit::Goto(next)) => (first, *next),
            (Exit::Goto(next), _) => (*next, second),
            (end, _) => return end.clone(),
        };
    }
    Exit::Goto(first)
}
