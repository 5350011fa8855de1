//! Turns a slice into nested statements. A node that several others lead to follows a block that they leave, within the
//! statements of the node that dominates it. So each variable is in scope wherever it is used.

use std::collections::BTreeMap;

use super::slicing::kept;
use super::{Exit, Function, Loop, Moves, Point, Slice, Step};
use crate::arith::{Atom, Formula, Operation, Term, Variable};
use crate::base::cost::Resource;
use crate::base::name::Name;
use crate::facts::Range;
use crate::front::rust::mir::Location;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Label {
    /// The block that this node follows.
    Before(Point),
    /// The loop whose body starts at this node, and that body.
    Loop(Point),
    Round(Point),
}

pub enum Statement {
    /// Without a value, it may be any in the range.
    Let(Variable, Range, Option<Term>),
    Assign(Variable, Term),
    Assume(Formula),
    Spend {
        resource: Resource,
        amount: Term,
        operation: Name,
        location: Location,
    },
    /// Each output of the callee's slice has its variable, unless it is not used.
    Call {
        callee: usize,
        arguments: Vec<Term>,
        results: Vec<Option<Variable>>,
        location: Location,
    },
    /// Without a condition, it may go either way.
    If(Option<Formula>, Vec<Statement>, Vec<Statement>),
    Block(Label, Vec<Statement>),
    Loop(Point, Location, Vec<Statement>),
    Leave(Label),
    Return(Vec<Term>),
}

struct Structurer<'a> {
    function: &'a Function,
    slice: &'a Slice,
    slices: &'a [Slice],
    /// For each node, those that it dominates directly, and how many lead to it.
    dominated: Vec<Vec<Point>>,
    ways_in: Vec<usize>,
    chosen: BTreeMap<Point, Vec<Variable>>,
    next_variable: Variable,
}

pub fn statements(function: &Function, slice: &Slice, slices: &[Slice]) -> Vec<Statement> {
    let count = slice.nodes.len();
    let (mut dominator, mut dominated, mut ways_in) = (vec![0; count], vec![Vec::new(); count], vec![0; count]);
    for at in 0..count {
        if at > 0 && ways_in[at] == 0 {
            continue;
        }
        dominated[dominator[at]].extend((at > 0).then_some(at));
        for next in slice.nodes[at].exit.successors() {
            let (mut first, mut second) = (at, if ways_in[next] == 0 { at } else { dominator[next] });
            while first != second {
                (first, second) = (dominator[first.max(second)], first.min(second));
            }
            (dominator[next], ways_in[next]) = (first, ways_in[next] + 1);
        }
    }
    let mut chosen: BTreeMap<Point, Vec<Variable>> = BTreeMap::new();
    for (variable, declared) in (0..).zip(&function.graph.variables).filter(|(it, _)| slice.is_relevant[*it as usize]) {
        declared.chosen_at.into_iter().for_each(|at| chosen.entry(at).or_default().push(variable));
    }
    let (next_variable, mut body) = (function.graph.variables.len() as Variable, Vec::new());
    Structurer { function, slice, slices, dominated, ways_in, chosen, next_variable }.run(0, 0, &mut body);
    body
}

impl Structurer<'_> {
    fn range(&self, variable: Variable) -> Range {
        self.function.graph.declared(variable).range
    }

    fn temporary(&mut self, value: Term, out: &mut Vec<Statement>) -> Variable {
        self.next_variable += 1;
        out.push(Statement::Let(self.next_variable - 1, Range::Signed, Some(value)));
        self.next_variable - 1
    }

    /// The facts have no conditional expression, so each becomes a variable that an `if` assigns.
    fn plain(&mut self, term: &Term, out: &mut Vec<Statement>) -> Term {
        if !term.applies(|operation| matches!(operation, Operation::IfElse(_))) {
            return term.clone();
        }
        term.expand(|atom: &Atom| {
            let Some(applied) = atom.application() else { return Term::atom(atom.clone()) };
            let Operation::IfElse(condition) = &applied.operation else {
                return Term::apply(
                    applied.operation.clone(),
                    applied.arguments.iter().map(|it| self.plain(it, out)).collect(),
                );
            };
            let (condition, variable) = (self.condition(condition, out), self.temporary(Term::zero(), out));
            let [then, otherwise] = [0, 1].map(|case| {
                let mut arm = Vec::new();
                let value = self.plain(&applied.arguments[case], &mut arm);
                arm.push(Statement::Assign(variable, value));
                arm
            });
            out.push(Statement::If(Some(condition), then, otherwise));
            Term::variable(variable)
        })
    }

    fn condition(&mut self, condition: &Formula, out: &mut Vec<Statement>) -> Formula {
        condition.map_terms(&mut |term| self.plain(term, out))
    }

    fn moves(&mut self, moves: &Moves, out: &mut Vec<Statement>) {
        let mut assignments = Vec::new();
        for (position, (variable, term)) in moves.iter().enumerate() {
            let term = self.plain(term, out);
            let is_overwritten = term.mentions(|it| moves[..position].iter().any(|(earlier, _)| *earlier == it));
            let term = if is_overwritten { Term::variable(self.temporary(term, out)) } else { term };
            assignments.push(Statement::Assign(*variable, term));
        }
        out.extend(assignments);
    }

    fn step(&mut self, step: &Step, out: &mut Vec<Statement>) {
        let statement = match step {
            Step::Move(moves) => return self.moves(moves, out),
            Step::Define(variable, term) => {
                Statement::Let(*variable, self.range(*variable), Some(self.plain(term, out)))
            }
            Step::Limit(parts, whole) => Statement::Assume(self.condition(&Formula::at_most(parts, whole), out)),
            Step::Assume(condition) => Statement::Assume(self.condition(condition, out)),
            Step::Spend { resource, amount, operation, location } => Statement::Spend {
                resource: *resource,
                amount: self.plain(amount, out),
                operation: operation.clone(),
                location: location.clone(),
            },
            Step::Call { callee, arguments, results, location } => {
                let Slice { inputs, outputs, .. } = &self.slices[*callee];
                let arguments = kept(arguments, inputs).map(|argument| self.plain(argument, out)).collect();
                let results =
                    kept(results, outputs).map(|it| self.slice.is_relevant[*it as usize].then_some(*it)).collect();
                Statement::Call { callee: *callee, arguments, results, location: location.clone() }
            }
        };
        out.push(statement);
    }

    fn way_to(&mut self, next: Point, the_loop: Point) -> Vec<Statement> {
        let mut out = Vec::new();
        match self.ways_in[next] {
            1 => self.run(next, the_loop, &mut out),
            _ => out.push(Statement::Leave(Label::Before(next))),
        }
        out
    }

    /// The statements from a node on. `the_loop` is the first node of the body around it.
    fn run(&mut self, first: Point, the_loop: Point, out: &mut Vec<Statement>) {
        let mut at = Some(first);
        while let Some(point) = at {
            let (node, dominated) = (&self.slice.nodes[point], self.dominated[point].clone());
            let joined = dominated.iter().flat_map(|next| &self.slice.nodes[*next].joined);
            out.extend(joined.map(|it| Statement::Let(*it, self.range(*it), Some(Term::zero()))));
            out.extend(
                self.chosen.get(&point).into_iter().flatten().map(|it| Statement::Let(*it, self.range(*it), None)),
            );
            node.steps.iter().for_each(|step| self.step(step, out));
            let (joins, mut inner) =
                (Vec::from_iter(dominated.into_iter().filter(|next| self.ways_in[*next] > 1)), Vec::new());
            at = self.exit(&node.exit, the_loop, if joins.is_empty() { &mut *out } else { &mut inner });
            for join in joins {
                at.into_iter().for_each(|earlier| self.run(earlier, the_loop, &mut inner));
                (inner, at) = (vec![Statement::Block(Label::Before(join), inner)], Some(join));
            }
            out.extend(inner);
        }
    }

    /// Gives the node that follows directly, if one does.
    fn exit(&mut self, exit: &Exit, the_loop: Point, out: &mut Vec<Statement>) -> Option<Point> {
        let last = match exit {
            Exit::Goto(next) if self.ways_in[*next] == 1 => return Some(*next),
            Exit::Goto(next) => Statement::Leave(Label::Before(*next)),
            Exit::Stop => Statement::Assume(Formula::False),
            Exit::Continue => Statement::Leave(Label::Round(the_loop)),
            Exit::Break => Statement::Leave(Label::Loop(the_loop)),
            Exit::Return(values) => {
                Statement::Return(kept(values, &self.slice.outputs).map(|it| self.plain(it, out)).collect())
            }
            Exit::Branch(condition, then, otherwise) => {
                let is_known = !condition.mentions(|variable| !self.slice.is_relevant[variable as usize]);
                Statement::If(
                    is_known.then(|| self.condition(condition, out)),
                    self.way_to(*then, the_loop),
                    self.way_to(*otherwise, the_loop),
                )
            }
            Exit::Loop(Loop { body, end, is_left, carried, location }) => {
                for (variable, first) in carried {
                    let first = self.plain(first, out);
                    out.push(Statement::Let(*variable, self.range(*variable), Some(first)));
                }
                out.push(Statement::Loop(*body, location.clone(), self.way_to(*body, *body)));
                return is_left.then_some(*end);
            }
        };
        out.push(last);
        None
    }
}
