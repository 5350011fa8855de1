//! Runs one block: its assignments, and then its terminator.

use std::rc::Rc;

use super::control::Next;
use super::{Frame, Machine, Run, Typed};
use crate::arith::{Formula, Int, Term};
use crate::facts::{Obstacle, Range};
use crate::front::rust::mir::{Block, Location, Operand, Place, Rvalue, Statement, Terminator, Unrecognised};
use crate::front::rust::program::{Form, Miss, Walk};
use crate::front::rust::types::{Head, Match, Type};
use crate::front::rust::values::{Address, Layout, Metric, State, Value, equality, truth};

/// A test for more values than this is not followed.
const MOST_CASES: usize = 6;

impl Unrecognised {
    fn miss(self) -> Miss {
        let (obstacle, what) = match self {
            Unrecognised::Assembly => (Obstacle::Unsafe, "inline assembly"),
            Unrecognised::Coroutine => (Obstacle::Concurrent, "`async`"),
            Unrecognised::RawPointer => (Obstacle::Unsafe, "a raw pointer that may be written through"),
            Unrecognised::ThreadLocal => (Obstacle::Concurrent, "a thread-local"),
            Unrecognised::Other => (Obstacle::Unread, "code that impadt does not recognise"),
        };
        Miss::new(obstacle, format!("it uses {what}"))
    }
}

impl Machine<'_, '_> {
    pub(super) fn block(&mut self, frame: &Frame, number: usize, mut state: State) -> Run<Vec<(Next, State)>> {
        let block = &frame.code.body.blocks[number];
        for (position, (statement, location)) in block.statements.iter().enumerate() {
            match statement {
                Statement::Dead(local) => drop(state.cells.remove(&frame.cell(*local))),
                Statement::Assign(target, value) => {
                    self.reach(frame, location);
                    let ty = frame.code.body.place_type(target);
                    let value = self.rvalue(frame, &mut state, value, &ty, &block.statements[..=position])?;
                    self.write(frame, &mut state, target, value)?;
                }
                Statement::Unrecognised(what) => {
                    self.reach(frame, location);
                    return self.refuse(what.miss());
                }
            }
        }
        self.reach(frame, &block.location);
        self.terminator(frame, number, block, state)
    }

    fn terminator(&mut self, frame: &Frame, number: usize, block: &Block, mut state: State) -> Run<Vec<(Next, State)>> {
        let onward =
            |next: usize, states: Vec<State>| states.into_iter().map(|state| (Next::Block(next), state)).collect();
        Ok(match &block.terminator {
            Terminator::Goto(next) => onward(*next, vec![state]),
            Terminator::Return => vec![(Next::Return, state)],
            Terminator::Unreachable => Vec::new(),
            Terminator::Unrecognised(what) => return self.refuse(what.miss()),
            Terminator::Assert { condition, expected, next } => {
                let (value, _) = self.operand(frame, &mut state, condition)?;
                let holds = truth(&self.term(&state, &value, Range::Flag));
                let goes_on = self.assume(&mut state, &if *expected { holds } else { holds.negated() });
                onward(*next, Vec::from_iter(goes_on.then_some(state)))
            }
            Terminator::Switch { subject, cases, otherwise } => {
                let subject = self.operand(frame, &mut state, subject)?;
                self.switch(frame, state, subject, cases, *otherwise)
            }
            Terminator::Drop { place, next } => {
                let (value, ty) = self.peek(frame, &mut state, place)?;
                if !frame.is_library() && self.program.survey(&ty, Walk::Drop).needs_drop() {
                    self.operation = format!("drops a `{ty}`").into();
                }
                let mut states = self.drop_value(state, &value, &ty)?;
                states
                    .iter_mut()
                    .for_each(|state| drop(place.as_local().and_then(|it| state.cells.remove(&frame.cell(it)))));
                onward(*next, states)
            }
            Terminator::Call { .. } => self.call_terminator(frame, number, state)?,
        })
    }

    fn switch(
        &mut self,
        frame: &Frame,
        state: State,
        (value, ty): Typed,
        cases: &[(Int, usize)],
        otherwise: usize,
    ) -> Vec<(Next, State)> {
        let range = if let Value::Number(_, range) = value { range } else { Range::Signed };
        let (term, mut arms) = (self.term(&state, &value, range), Vec::<(usize, Vec<Formula>)>::new());
        // A case is written as the bits of its value.
        for (bits, next) in cases {
            let test = equality(&term, &Term::constant(ty.integer().map_or(bits.clone(), |it| it.wrap(bits))), range);
            match arms.iter_mut().find(|(known, _)| known == next) {
                Some((_, tests)) => tests.push(test),
                None => arms.push((*next, vec![test])),
            }
        }
        let is_exhaustive = matches!(frame.code.body.blocks[otherwise].terminator, Terminator::Unreachable)
            && frame.code.body.blocks[otherwise].statements.is_empty();
        let last = arms.pop_if(|_| is_exhaustive).map_or(otherwise, |(next, _)| next);
        let (mut rest, mut onward) = (Some(state), Vec::new());
        for (next, tests) in arms {
            let Some(state) = rest.take() else { break };
            let is_followed = tests.len() <= MOST_CASES || term.degree() == 0;
            let test = if is_followed { Formula::any(tests) } else { truth(&self.choose(&state, Range::Flag)) };
            let [taken, others] = self.branch(state, &test);
            onward.extend(taken.map(|state| (Next::Block(next), state)));
            rest = others;
        }
        onward.into_iter().chain(rest.map(|state| (Next::Block(last), state))).collect()
    }

    pub(super) fn operands(&mut self, frame: &Frame, state: &mut State, operands: &[Operand]) -> Run<Vec<Typed>> {
        operands.iter().map(|operand| self.operand(frame, state, operand)).collect()
    }

    /// `so_far` are the block's statements up to this one.
    fn rvalue(
        &mut self,
        frame: &Frame,
        state: &mut State,
        value: &Rvalue,
        ty: &Type,
        so_far: &[(Statement, Location)],
    ) -> Run<Value> {
        Ok(match value {
            Rvalue::Use(operand) => {
                let (value, _) = self.operand(frame, state, operand)?;
                self.fitted(state, value, ty)
            }
            Rvalue::Borrow { is_mutable: false, place } => self.read(frame, state, place)?.0,
            Rvalue::Borrow { place, .. } => Value::pointer(self.address(frame, state, place)?),
            Rvalue::Discriminant(place) => {
                let (value, ty) = self.read(frame, state, place)?;
                self.discriminant(state, &value, &ty)
            }
            Rvalue::Length(place) => {
                let whole = self.read(frame, state, place)?;
                self.length(state, &whole)
            }
            Rvalue::Operation(name, operands) if !matches!(ty.head, Head::Declared(..)) => {
                let operands = self.operands(frame, state, operands)?;
                self.operation(state, name, &operands, ty)
            }
            Rvalue::Operation(name, operands) | Rvalue::Aggregate(name, operands) => {
                let mut fields =
                    Vec::from_iter(self.operands(frame, state, operands)?.into_iter().map(|(value, _)| value));
                if matches!(ty.head, Head::Closure(_)) {
                    self.add_lost_captures(frame, state, ty, so_far, &mut fields)?;
                }
                self.aggregate(state, ty, name, fields)?
            }
            Rvalue::Repeat(operand) => {
                let (element, _) = self.operand(frame, state, operand)?;
                let count = self.fixed_length(ty).unwrap_or_else(|| self.choose(state, Range::Natural));
                let empty = self.empty(state, ty);
                self.with_elements(state, &empty, &[element], &count)
            }
            Rvalue::Cast(operand, _, kind) => {
                let operand = self.operand(frame, state, operand)?;
                self.cast(state, operand, ty, kind)?
            }
        })
    }

    pub(super) fn discriminant(&mut self, state: &State, value: &Value, ty: &Type) -> Value {
        let shape = self.program.shape(ty);
        let range = if shape.form == Form::Choice { shape.tag_range() } else { Range::Signed };
        Value::Number(self.tag(state, value, range), range)
    }

    /// Of a collection, or of one behind a pointer.
    pub(super) fn length(&mut self, state: &mut State, (value, _): &Typed) -> Value {
        let whole = if let Value::Pointer(address) = value { self.load(state, address) } else { value.clone() };
        match &whole {
            Value::Summary(summary) if let Some(length) = summary.sizes.get(&Metric::Length) => {
                Value::natural(length.clone())
            }
            _ => Value::natural(self.choose(state, Range::Natural)),
        }
    }

    pub(super) fn aggregate(&mut self, state: &mut State, ty: &Type, name: &str, fields: Vec<Value>) -> Run<Value> {
        let shape = self.program.shape(ty);
        let variant = if shape.form == Form::Choice { shape.variant(name) } else { Some(0) };
        match (
            &shape.form,
            variant.filter(|it| shape.variants.get(*it).is_some_and(|it| it.fields.len() == fields.len())),
        ) {
            _ if ty.is_formatting() => Ok(Value::Record(Type::unit(), fields.into())),
            (Form::Collection { .. }, _) => {
                let empty = self.empty(state, ty);
                Ok(self.with_elements(state, &empty, &fields, &Term::constant(1)))
            }
            (Form::Opaque, _) if !matches!(ty.head, Head::Closure(_)) => {
                fields.iter().for_each(|field| self.escape(state, field));
                Ok(Value::Any)
            }
            (_, Some(variant)) => Ok(self.construct(state, ty, variant, Rc::from(fields))),
            _ => self.refuse(format!("the declaration of `{}` could not be read", ty.bare())),
        }
    }

    /// MIR prints one operand for each variable that a closure names, though it may capture several fields of one. The
    /// others are the last temporaries that were made for it.
    fn add_lost_captures(
        &mut self,
        frame: &Frame,
        state: &mut State,
        ty: &Type,
        so_far: &[(Statement, Location)],
        fields: &mut Vec<Value>,
    ) -> Run<()> {
        let shape = self.program.shape(ty);
        let lost = Vec::from_iter(shape.field_types().skip(fields.len()));
        let Some(((Statement::Assign(_, Rvalue::Aggregate(_, printed)), location), earlier)) =
            so_far.split_last().filter(|_| !lost.is_empty())
        else {
            return Ok(());
        };
        let is_printed = |place: &Place| printed.iter().any(|operand| operand.place() == Some(place));
        let made = earlier.iter().filter(|(_, own)| own == location).filter_map(|(statement, _)| match statement {
            Statement::Assign(target, Rvalue::Borrow { .. }) if !is_printed(target) => Some(target),
            _ => None,
        });
        let mut made = Vec::from_iter(made);
        let is_each_made = made.len() == lost.len()
            && made.iter().zip(&lost).all(|(place, ty)| frame.code.body.place_type(place).same(ty) == Match::Yes);
        for ty in lost {
            fields.push(match is_each_made {
                true => self.read(frame, state, made.remove(0))?.0,
                false if !self.program.survey(ty, Walk::Sizes).has_mutable => self.fresh(state, ty, Layout::FOLDED),
                false => return self.refuse("the compiler does not print all that this closure captures"),
            });
        }
        Ok(())
    }

    fn cast(&mut self, state: &mut State, (value, from): Typed, to: &Type, kind: &str) -> Run<Value> {
        let (source, target) = (from.argument(0), to.argument(0));
        let is_pointer = matches!(to.head, Head::Shared | Head::Mutable) || to.is_box();
        let is_plain = |ty: &Type| {
            self.program.survey(ty, Walk::Sizes).is_frozen()
                && (to.head == Head::Raw || from.head == Head::Raw || !self.program.survey(ty, Walk::Drop).needs_drop())
        };
        match kind {
            "IntToInt" => return Ok(self.integer_cast(state, (value, from), to)),
            "ReifyFnPointer" | "ClosureFnPointer" | "UnsafeFnPointer" | "Subtype" => return Ok(value),
            "Unsize" if is_pointer && target.head == Head::Slice => return Ok(self.viewed(value, to)),
            // Such a value knows its own type, so a call on the `dyn` can be followed.
            "Unsize"
                if is_pointer
                    && target.head == Head::Dynamic
                    && matches!(
                        source.head,
                        Head::Closure(_) | Head::Function(_) | Head::Declared(..) | Head::Dynamic
                    ) =>
            {
                return Ok(value);
            }
            "Unsize" if to.head == Head::Shared && target.head == Head::Dynamic => {
                return Ok(Value::Record(source.behind(Head::Qualified), Rc::new([value])));
            }
            "Transmute" if !(is_plain(to) && is_plain(&from)) => {
                return self.refuse(Miss::new(Obstacle::Unsafe, "it uses `transmute`".to_owned()));
            }
            _ => self.escape(state, &value),
        }
        Ok(self.fresh(state, to, Layout::FOLDED))
    }

    /// The same value, as one of another type with the same form.
    pub(super) fn viewed(&self, value: Value, ty: &Type) -> Value {
        match (value, &self.program.shape(ty.unshared()).form) {
            (Value::Pointer(address), Form::Mutable(target)) => {
                Value::pointer(Address { ty: target.clone(), ..(*address).clone() })
            }
            (Value::Number(term, _), Form::Number(range)) => Value::Number(term, *range),
            (value, _) => value,
        }
    }
}
