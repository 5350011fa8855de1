//! Executes instructions. Calls live on the heap, so a deep recursion cannot overflow the process's stack.

use std::rc::Rc;
use std::time::Instant;

use super::code::{Instruction, Routine, Slot};
use super::outcome::STACK_ENTRIES;
use super::{Cut, Environment, Interpreter, Meter, Observer, Place, Stop, Value};
use crate::arith::Int;
use crate::base::cost::Resource;
use crate::base::limits::RUN_INTEGER_BITS;
use crate::base::name::Name;
use crate::facts::{Arithmetic, Builtin};

/// Work on large integers burns fuel too, so that fuel limits time and memory.
const BITS_PER_FUEL: usize = 512;
/// The clock is read once in this much fuel.
const FUEL_PER_GLANCE: u64 = 4_096;

struct Frame {
    routine: Rc<Routine>,
    next: usize,
    /// Where its slots start among the machine's variables.
    base: usize,
    /// Whether it runs within a metric, a contract or the arguments of the outermost call.
    is_free: bool,
    /// As in [`super::Choices::unfold`].
    depth: usize,
}

impl Frame {
    fn place(&self) -> Place {
        Place { function: self.routine.name.clone(), node: self.routine.code[self.next - 1].1 }
    }

    fn broken(&self) -> Stop {
        Stop::Broken(self.routine.name.clone())
    }
}

pub struct Machine<'m, 'p, 'e> {
    interpreter: &'m Interpreter<'p>,
    environment: &'m mut Environment<'e>,
    pub meter: Meter,
    callers: Vec<Frame>,
    /// `None` for a `top` whose choice is deferred.
    variables: Vec<Option<Value>>,
    operands: Vec<Value>,
}

impl<'m, 'p, 'e> Machine<'m, 'p, 'e> {
    pub fn new(interpreter: &'m Interpreter<'p>, environment: &'m mut Environment<'e>) -> Self {
        let (callers, variables, operands) = Default::default();
        Machine { interpreter, environment, meter: Meter::default(), callers, variables, operands }
    }

    /// Runs the outermost call, which is not itself charged.
    pub fn call(&mut self, function: &Name, arguments: &[Value]) -> Result<Value, Stop> {
        self.operands.extend_from_slice(arguments);
        let frame = self.enter(self.interpreter.routine(function)?, arguments.len(), false)?;
        self.run(frame)
    }

    /// Evaluates an expression of a routine, free of charge.
    pub fn evaluate(
        &mut self,
        routine: &Rc<Routine>,
        start: usize,
        variables: Vec<Option<Value>>,
    ) -> Result<Value, Stop> {
        self.variables = variables;
        self.variables.resize(routine.slots, None);
        self.run(Frame { routine: routine.clone(), next: start, base: 0, is_free: true, depth: 1 })
    }

    /// It ends because every call and every round of a loop burns fuel.
    fn run(&mut self, mut frame: Frame) -> Result<Value, Stop> {
        loop {
            let routine = frame.routine.clone();
            match self.until_transfer(&routine, &mut frame)? {
                Some((callee, arguments)) => frame = self.descend(frame, callee, arguments)?,
                None => {
                    self.variables.truncate(frame.base);
                    if let (Some(observer), Some(result)) = (&mut self.environment.observer, self.operands.last())
                        && !frame.is_free
                    {
                        observer.leave(result, self.meter.totals());
                    }
                    match self.callers.pop() {
                        Some(caller) => frame = caller,
                        None => return Ok(self.pop()),
                    }
                }
            }
        }
    }

    fn descend(&mut self, caller: Frame, callee: &Name, arguments: usize) -> Result<Frame, Stop> {
        let (callee, is_free, depth) = (self.interpreter.routine(callee)?, caller.is_free, caller.depth + 1);
        self.burn(1)?;
        if !callee.is_metric {
            self.unfold(&caller)?;
        }
        if let Some(audit) = self.environment.audit.as_mut().filter(|_| !is_free && !callee.requires.is_empty()) {
            let given = &self.operands[self.operands.len() - arguments..];
            audit.inspect(self.interpreter, caller.place(), &callee.name, given);
        }
        // A tail call takes over its caller's frame, unless someone waits to see the caller return.
        if matches!(caller.routine.code[caller.next].0, Instruction::Return) && self.environment.observer.is_none() {
            self.variables.truncate(caller.base);
        } else {
            self.callers.push(caller);
        }
        Ok(Frame { depth, ..self.enter(callee, arguments, is_free)? })
    }

    /// Charges for a call or a round of a loop, if the effect lets it happen.
    fn unfold(&mut self, frame: &Frame) -> Result<(), Stop> {
        if !frame.is_free && !self.environment.choices.unfold(frame.depth + 1) {
            return Err(Stop::Declined);
        }
        self.charge(frame, Resource::Calls, &Int::ONE);
        Ok(())
    }

    fn enter(&mut self, routine: Rc<Routine>, arguments: usize, is_free: bool) -> Result<Frame, Stop> {
        let (base, first) = (self.variables.len(), self.operands.len() - arguments);
        let is_free = is_free || routine.is_metric;
        if arguments != routine.arity {
            return Err(Stop::Broken(routine.name.clone()));
        }
        if base + first + self.callers.len() > STACK_ENTRIES {
            return Err(Stop::StackLimit);
        }
        if let Some(observer) = self.environment.observer.as_mut().filter(|_| !is_free) {
            observer.enter(&routine.name, &self.operands[first..], self.meter.totals());
        }
        self.variables.extend(self.operands.drain(first..).map(Some));
        self.variables.resize(base + routine.slots, None);
        Ok(Frame { routine, next: 0, base, is_free, depth: 1 })
    }

    /// Executes up to a call, whose callee and number of arguments it gives, or up to a return.
    fn until_transfer<'r>(
        &mut self,
        routine: &'r Routine,
        frame: &mut Frame,
    ) -> Result<Option<(&'r Name, usize)>, Stop> {
        loop {
            frame.next += 1;
            match &routine.code[frame.next - 1].0 {
                Instruction::Call(callee, arguments) => return Ok(Some((callee, *arguments))),
                Instruction::Return => return Ok(None),
                Instruction::Store(slot) => self.variables[frame.base + slot] = Some(self.pop()),
                Instruction::Defer(slot, ty) => {
                    self.require_value(frame, ty)?;
                    let is_observed = self.observer(frame).is_some();
                    self.variables[frame.base + slot] = is_observed.then(|| self.choose(frame, ty)).transpose()?;
                }
                Instruction::Jump(target) => frame.next = *target,
                Instruction::JumpUnless(target) => frame.next = if self.pop().is_true() { frame.next } else { *target },
                Instruction::Match(first, arms) => frame.next = self.take_apart(frame, *first, arms)?,
                Instruction::TestLoop => self.observer(frame).into_iter().for_each(Observer::test_loop),
                Instruction::Iterate => {
                    self.burn(1)?;
                    self.unfold(frame)?;
                    frame.depth += 1;
                }
                Instruction::Tick => {
                    let amount = self.pop_integer(frame)?;
                    self.charge(frame, Resource::Ticks, &amount);
                }
                Instruction::Assume => {
                    if !self.pop().is_true() {
                        return Err(Stop::CutOff(Cut::Assume, frame.place()));
                    }
                }
                computing => {
                    let value = self.compute(frame, computing)?;
                    self.operands.push(value);
                }
            }
        }
    }

    fn compute(&mut self, frame: &Frame, instruction: &Instruction) -> Result<Value, Stop> {
        let truth = |holds: bool| Value::from(i64::from(holds));
        Ok(match instruction {
            Instruction::Push(value) => value.clone(),
            Instruction::Load(slot, ty) => match &self.variables[frame.base + slot] {
                Some(value) => value.clone(),
                None => {
                    let chosen = self.choose(frame, ty)?;
                    self.variables[frame.base + slot].insert(chosen).clone()
                }
            },
            Instruction::Top(ty) => self.choose(frame, ty)?,
            Instruction::Flip(chance) => truth(self.environment.choices.flip(chance).ok_or(Stop::Declined)?),
            Instruction::CompareTop(comparison, constant) if self.observer(frame).is_some() => {
                truth(self.choose(frame, &Name::int())?.as_int().is_some_and(|it| comparison.holds(it.cmp(constant))))
            }
            Instruction::CompareTop(comparison, constant) => {
                let chosen = self.environment.choices.compare_top(*comparison, constant, &self.interpreter.universe);
                truth(chosen.ok_or(Stop::Declined)?)
            }
            Instruction::Construct(constructor, fields) => {
                self.charge(frame, Resource::Allocs, &Int::ONE);
                let fields = self.operands.drain(self.operands.len() - fields..).collect();
                let value = Value::construct(constructor.clone(), fields);
                self.burn(1 + value.size().bits() / BITS_PER_FUEL)?;
                value
            }
            Instruction::Builtin(builtin, arguments) => Value::Int(self.builtin(frame, *builtin, *arguments)?),
            Instruction::Negate => Value::Int(-&self.pop_integer(frame)?),
            Instruction::Not => truth(!self.pop().is_true()),
            Instruction::Compare(comparison) => {
                let (right, left) = (self.pop_integer(frame)?, self.pop_integer(frame)?);
                truth(comparison.holds(left.cmp(&right)))
            }
            Instruction::Arithmetic(operator) => Value::Int(self.arithmetic(frame, *operator)?),
            _ => return Err(frame.broken()),
        })
    }

    fn take_apart(&mut self, frame: &Frame, first: Slot, arms: &[(Option<Name>, usize)]) -> Result<usize, Stop> {
        let subject = self.pop();
        self.observer(frame).into_iter().for_each(|observer| observer.uncover(subject.fields()));
        let fits = |(name, _): &&(Option<Name>, usize)| name.is_none() || name.as_ref() == subject.constructor();
        let (name, target) = arms.iter().find(fits).ok_or_else(|| frame.broken())?;
        if name.is_some() {
            let slots = self.variables[frame.base + first..].iter_mut();
            slots.zip(subject.fields()).for_each(|(slot, field)| *slot = Some(field.clone()));
        }
        Ok(*target)
    }

    fn arithmetic(&mut self, frame: &Frame, operator: Arithmetic) -> Result<Int, Stop> {
        let (right, left) = (self.pop_integer(frame)?, self.pop_integer(frame)?);
        let value = match operator {
            Arithmetic::Divide | Arithmetic::Modulo if right.is_zero() => {
                return Err(Stop::CutOff(Cut::DivisionByZero, frame.place()));
            }
            Arithmetic::Add => Some(&left + &right),
            Arithmetic::Subtract => Some(&left - &right),
            Arithmetic::Multiply => Some(&left * &right),
            Arithmetic::Divide => Some(left.floor_div(&right)),
            Arithmetic::Modulo => Some(left.floor_mod(&right)),
            Arithmetic::Power => left.power(&right, RUN_INTEGER_BITS),
        };
        let value =
            value.filter(|it| it.bits() <= RUN_INTEGER_BITS).ok_or_else(|| Stop::IntegerLimit(frame.place()))?;
        let (left, right) = (left.bits() as i64, right.bits() as i64);
        let is_linear = matches!(operator, Arithmetic::Add | Arithmetic::Subtract);
        self.charge(frame, Resource::Arith, &Int::from(if is_linear { left + right } else { left * right }));
        self.burn(value.bits() / BITS_PER_FUEL)?;
        Ok(value)
    }

    fn builtin(&mut self, frame: &Frame, builtin: Builtin, arguments: usize) -> Result<Int, Stop> {
        Ok(match builtin {
            Builtin::Size => self.pop().size(),
            Builtin::Depth => self.pop().depth().into(),
            Builtin::Abs => self.pop_integer(frame)?.abs(),
            Builtin::Bits => Int::from(self.pop_integer(frame)?.bits() as i64),
            Builtin::Log2 => Int::from(self.pop_integer(frame)?.log2() as i64),
            Builtin::Max | Builtin::Min => {
                let (last, better) =
                    (self.pop_integer(frame)?, if builtin == Builtin::Max { Int::max } else { Int::min });
                (1..arguments).try_fold(last, |best, _| Ok(better(best, self.pop_integer(frame)?)))?
            }
            Builtin::Flip => return Err(frame.broken()),
        })
    }

    fn require_value(&self, frame: &Frame, ty: &Name) -> Result<(), Stop> {
        if self.interpreter.universe.is_inhabited(ty) {
            Ok(())
        } else {
            Err(Stop::CutOff(Cut::EmptyType, frame.place()))
        }
    }

    fn choose(&mut self, frame: &Frame, ty: &Name) -> Result<Value, Stop> {
        self.require_value(frame, ty)?;
        let chosen = self.environment.choices.top(ty, &self.interpreter.universe).ok_or(Stop::Declined)?;
        self.observer(frame).into_iter().for_each(|observer| observer.uncover(std::slice::from_ref(&chosen)));
        Ok(chosen)
    }

    fn observer(&mut self, frame: &Frame) -> Option<&mut (dyn Observer + 'e)> {
        self.environment.observer.as_deref_mut().filter(|_| !frame.is_free)
    }

    fn pop(&mut self) -> Value {
        self.operands.pop().expect("the compiler pushes every operand that it pops")
    }

    fn pop_integer(&mut self, frame: &Frame) -> Result<Int, Stop> {
        let Value::Int(value) = self.pop() else { return Err(frame.broken()) };
        self.burn(value.bits() / BITS_PER_FUEL)?;
        Ok(value)
    }

    fn charge(&mut self, frame: &Frame, resource: Resource, amount: &Int) {
        if !frame.is_free {
            self.meter.charge(resource, amount);
        }
    }

    fn burn(&mut self, amount: usize) -> Result<(), Stop> {
        let Environment { fuel, deadline, .. } = self.environment;
        let is_due = *fuel % FUEL_PER_GLANCE < amount as u64;
        *fuel = fuel.checked_sub(amount as u64).ok_or(Stop::OutOfFuel)?;
        if is_due && deadline.is_some_and(|deadline| Instant::now() > deadline) { Err(Stop::OutOfTime) } else { Ok(()) }
    }
}
