//! Follows a body's blocks in order, joins the paths that meet, and settles each loop.

use std::collections::{BTreeMap, BTreeSet};

use super::{DEEPEST, Frame, MOST_BLOCKS, Machine, Returns, Run};
use crate::arith::{Formula, Int, Term};
use crate::facts::Range;
use crate::front::rust::graph::{Exit, Loop, Moves};
use crate::front::rust::mir::Terminator;
use crate::front::rust::program::Instance;
use crate::front::rust::values::{Cell, Joined, Joining, Link, State, Value};

/// Paths that differ in a variant or a pointer stay apart, so that a `match` soon after needs no test. This many at most.
const MOST_APART: usize = 4;
/// Each pass makes the state at a loop's head wider, so few are needed.
const MOST_PASSES: usize = 24;

/// Where a path goes after a block.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Next {
    Block(usize),
    Return,
}

/// The paths that leave a loop's body, or a whole body.
#[derive(Default)]
struct Ends {
    repeating: Vec<State>,
    leaving: Vec<(Next, State)>,
}

/// What is worth keeping two paths apart for.
#[derive(PartialEq)]
enum Mark {
    Constant(Option<Int>),
    Type(super::Type),
    Pointer(u32, Vec<(usize, usize)>),
}

fn mark(value: &Value, depth: usize, marks: &mut Vec<Mark>) {
    match value {
        Value::Number(term, Range::Flag) | Value::Choice(_, term, _) => marks.push(Mark::Constant(term.as_integer())),
        Value::Record(ty, _) => marks.push(Mark::Type(ty.clone())),
        Value::Pointer(address) => marks.push(Mark::Pointer(address.cell, address.path.clone())),
        _ => {}
    }
    value
        .variants()
        .into_iter()
        .flatten()
        .flatten()
        .filter(|_| depth > 0)
        .for_each(|field| mark(field, depth - 1, marks));
}

impl Frame {
    /// Forgets the locals that are not read again.
    fn tidy(&self, state: &mut State, next: Next) {
        let (flow, own) = (&self.code.flow, self.first_cell..self.cell(self.code.body.locals.len()));
        let is_needed = |local: usize| match next {
            Next::Block(block) => flow.is_lent[local] || flow.live[block].contains(&local),
            Next::Return => local == 0,
        };
        let dead = Vec::from_iter(
            state.cells.range(own).map(|(id, _)| *id).filter(|id| !is_needed((id - self.first_cell) as usize)),
        );
        dead.iter().for_each(|id| drop(state.cells.remove(id)));
    }

    fn marks(&self, state: &State) -> Vec<Mark> {
        let mut marks = Vec::new();
        for (id, cell) in state.cells.range(self.first_cell..self.cell(self.code.body.locals.len())) {
            if !self.code.flow.is_lent[(id - self.first_cell) as usize] {
                mark(&cell.value, 1, &mut marks);
            }
        }
        marks
    }

    pub fn set(&self, state: &mut State, local: usize, value: Value) {
        let ty = self.code.body.locals[local].clone();
        state.cells.insert(self.cell(local), Cell { value, ty, link: Link::None, is_rooted: true });
    }
}

impl Machine<'_, '_> {
    /// Runs a body in place.
    pub(super) fn run(&mut self, mut state: State, instance: &Instance, arguments: Vec<Value>) -> Run<Returns> {
        let Some(code) = self.program.code(instance).filter(|code| code.body.parameters == arguments.len()) else {
            return self.refuse("the compiler's output for it could not be read");
        };
        if self.stack.len() >= DEEPEST {
            return self.refuse("its calls nest too deeply, or with ever larger types");
        }
        let frame = Frame { instance: instance.clone(), first_cell: self.reserve_cells(code.body.locals.len()), code };
        (1..).zip(arguments).for_each(|(local, value)| frame.set(&mut state, local, value));
        let (location, operation) = (self.location.clone(), self.operation.clone());
        #[cfg(test)]
        self.translation.ran.push(instance.body);
        self.stack.push(instance.clone());
        let ends = self.region(&frame, None, state)?;
        self.stack.pop();
        (self.location, self.operation) = (location, operation);
        let returning =
            self.gathered(&frame, ends.leaving.into_iter().map(|(_, state)| state).collect(), Next::Return)?;
        let result = |mut state: State| {
            let value = state.cells.remove(&frame.cell(0)).map_or(Value::Any, |cell| cell.value);
            (state, value)
        };
        Ok(returning.into_iter().map(result).collect())
    }

    /// Joins the paths that are alike.
    fn gathered(&mut self, frame: &Frame, mut states: Vec<State>, next: Next) -> Run<Vec<State>> {
        if states.len() > 1 || next == Next::Return {
            states.iter_mut().for_each(|state| frame.tidy(state, next));
        }
        if states.len() < 2 {
            return Ok(states);
        }
        let mut groups: Vec<(Vec<Mark>, Vec<State>)> = Vec::new();
        for mut state in states {
            self.decide_flags(&mut state, frame.first_cell);
            let marks = frame.marks(&state);
            match groups.iter_mut().find(|(known, _)| *known == marks) {
                Some((_, group)) => group.push(state),
                None => groups.push((marks, vec![state])),
            }
        }
        let mut groups = Vec::from_iter(groups.into_iter().map(|(_, group)| group));
        if groups.len() > MOST_APART {
            groups = vec![groups.concat()];
        }
        self.each(groups, |this, group| Ok(Vec::from_iter(this.merged(group)?)))
    }

    /// Runs one round of the loop with this head, or else the whole body.
    fn region(&mut self, frame: &Frame, head: Option<usize>, state: State) -> Run<Ends> {
        let (flow, first, mut ends) = (&frame.code.flow, head.unwrap_or(0), Ends::default());
        let inside = head.and_then(|head| flow.loops[head].as_ref());
        let mut waiting = BTreeMap::from([(flow.rank[first], (first, vec![state]))]);
        while let Some((_, (block, mut states))) = waiting.pop_first() {
            let onward = if flow.loops[block].is_some() && head != Some(block) {
                states.iter_mut().for_each(|state| frame.tidy(state, Next::Block(block)));
                self.merged(states)?.map_or(Ok(Vec::new()), |entry| self.run_loop(frame, block, entry))?
            } else {
                let states = self.gathered(frame, states, Next::Block(block))?;
                self.blocks += states.len();
                if self.blocks > MOST_BLOCKS {
                    return self.refuse("it is too large, with all that is run in place");
                }
                self.each(states, |this, state| this.block(frame, block, state))?
            };
            for (next, state) in onward {
                match next {
                    Next::Block(next) if head == Some(next) => ends.repeating.push(state),
                    // A panic is no way out of a loop.
                    Next::Block(next) if flow.is_doomed[next] || inside.is_none_or(|inside| inside.contains(&next)) => {
                        if !matches!(frame.code.body.blocks[next].terminator, Terminator::Unreachable) {
                            waiting.entry(flow.rank[next]).or_insert((next, Vec::new())).1.push(state);
                        }
                    }
                    _ => ends.leaving.push((next, state)),
                }
            }
        }
        Ok(ends)
    }

    /// Runs the body from an ever wider state, until the state after a round is no wider.
    fn run_loop(&mut self, frame: &Frame, block: usize, mut entry: State) -> Run<Vec<(Next, State)>> {
        self.reach(frame, frame.code.flow.loop_location(&frame.code.body, block));
        let (watermark, body, location) = (self.watermark(), self.graph.nodes.len(), self.location.clone());
        let (mut head, mut carried) = (entry.clone(), Moves::new());
        self.loops.push(entry.at);
        for _ in 0..MOST_PASSES {
            self.graph.nodes.truncate(body);
            head.at = self.new_node();
            let Ends { mut repeating, leaving } = self.region(frame, Some(block), head.clone())?;
            self.location = location.clone();
            if repeating.is_empty() && carried.is_empty() {
                if !frame.is_library() {
                    self.count_call(&entry);
                }
                self.loops.pop();
                self.leave(entry.at, Moves::new(), Exit::Goto(body));
                return Ok(leaving);
            }
            repeating.iter_mut().for_each(|state| frame.tidy(state, Next::Block(block)));
            repeating.insert(0, head);
            let again = self.join(&mut repeating, Joining::Head(watermark)).map_err(|why| self.refusal(why))?;
            if let Some(moves) = settled(&again, &carried) {
                repeating
                    .iter()
                    .zip(moves)
                    .skip(1)
                    .for_each(|(state, moves)| self.leave(state.at, moves, Exit::Continue));
                let (end, is_left) = (self.graph.nodes.len(), !leaving.is_empty());
                self.leave(entry.at, Moves::new(), Exit::Loop(Loop { body, end, is_left, carried, location }));
                self.loops.pop();
                return self.leave_loop(frame, leaving, Joining::Exits(watermark));
            }
            let mut both = [entry, again.state];
            let mut wider = self.join(&mut both, Joining::Head(watermark)).map_err(|why| self.refusal(why))?;
            [entry, _] = both;
            (head, carried) = (wider.state, wider.moves.remove(0));
        }
        self.refuse("what this loop does to its variables is not followed")
    }

    /// A loop has one way out. A number says where each path goes from there.
    fn leave_loop(&mut self, frame: &Frame, leaving: Vec<(Next, State)>, joining: Joining) -> Run<Vec<(Next, State)>> {
        let targets = Vec::from_iter(BTreeSet::from_iter(leaving.iter().map(|(next, _)| *next)));
        let (Some(last), Joining::Exits(watermark)) = (targets.last(), joining) else { return Ok(Vec::new()) };
        let (selector, range) = (self.reserve_cells(1), if targets.len() > 2 { Range::Natural } else { Range::Flag });
        let mut states = Vec::new();
        for (next, mut state) in leaving {
            frame.tidy(&mut state, next);
            self.settle(&mut state, watermark);
            let value = Value::Number(Term::constant(targets.partition_point(|it| *it < next) as i64), range);
            state.cells.insert(selector, Cell { value, ty: super::Type::usize(), link: Link::None, is_rooted: true });
            states.push(state);
        }
        let Joined { mut state, moves, .. } = self.join(&mut states, joining).map_err(|why| self.refusal(why))?;
        let after = self.new_node();
        self.graph.nodes[after].joined = moves[0].iter().map(|(variable, _)| *variable).collect();
        states.iter().zip(moves).for_each(|(from, moves)| self.leave(from.at, moves, Exit::Break));
        state.at = after;
        let chosen = state.cells.remove(&selector).map_or(Value::Any, |cell| cell.value);
        let (chosen, mut rest, mut onward) = (self.term(&state, &chosen, range), Some(state), Vec::new());
        for (position, next) in targets.iter().enumerate().filter(|(_, next)| *next != last) {
            let Some(state) = rest.take() else { break };
            let [taken, others] = self.branch(state, &Formula::at_most(&chosen, &Term::constant(position as i64)));
            onward.extend(taken.map(|state| (*next, state)));
            rest = others;
        }
        Ok(onward.into_iter().chain(rest.map(|state| (*last, state))).collect())
    }
}

/// The moves of each path back to the head, if only the carried variables change, and each to one value.
fn settled(again: &Joined, carried: &Moves) -> Option<Vec<Moves>> {
    let (own, mut seen) = (BTreeSet::from_iter(carried.iter().map(|(variable, _)| *variable)), BTreeSet::new());
    let target = |(_, term): &(_, Term)| term.as_variable().filter(|it| own.contains(it) && seen.insert(*it));
    let targets = again.moves[0].iter().map(target).collect::<Option<Vec<_>>>().filter(|_| !again.is_wider)?;
    let retargeted = |moves: &Moves| {
        let all = targets.iter().zip(moves).map(|(target, (_, term))| (*target, term.clone()));
        all.filter(|(target, term)| term.as_variable() != Some(*target)).collect()
    };
    Some(again.moves.iter().map(retargeted).collect())
}
