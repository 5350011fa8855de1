//! Makes a call: in place, as a step of the graph, or on trust.

use std::rc::Rc;

use super::control::Next;
use super::functions::OTHER_CODE;
use super::heading::Heading;
use super::{ABSTRACT_CALLS, Frame, Machine, Returns, Run, Typed};
use crate::base::cost::Resource;
use crate::facts::{Obstacle, Range};
use crate::front::rust::mir::{Constant, Operand, Rvalue, Statement, Terminator};
use crate::front::rust::program::{Instance, Miss, PLUMBING, SPECS, Signature, Target, Walk};
use crate::front::rust::types::{Head, Type};
use crate::front::rust::values::{Address, Layout, State, Value, truth};

fn signature(arguments: &[Typed], result: &Type) -> Signature {
    Signature { parameters: arguments.iter().map(|(_, ty)| ty.clone()).collect(), result: result.clone() }
}

fn values(arguments: Vec<Typed>) -> Vec<Value> {
    arguments.into_iter().map(|(value, _)| value).collect()
}

/// A function item among the arguments is printed without its result. The callee's path has the whole type.
fn completed(ty: &Type, callee: &Type) -> Type {
    let mut open = vec![callee];
    while let Some(part) = open.pop().filter(|_| matches!(ty.head, Head::Function(_))) {
        if part.head == ty.head && part.arguments[0] == ty.arguments[0] {
            return part.clone();
        }
        open.extend(&part.arguments);
    }
    ty.clone()
}

impl Machine<'_, '_> {
    pub(super) fn call_terminator(
        &mut self,
        frame: &Frame,
        number: usize,
        mut state: State,
    ) -> Run<Vec<(Next, State)>> {
        let Terminator::Call { callee, arguments, destination, next } = &frame.code.body.blocks[number].terminator
        else {
            return Ok(Vec::new());
        };
        let (result, mut arguments) =
            (frame.code.body.place_type(destination), self.operands(frame, &mut state, arguments)?);
        let (mut onward, function) = (
            Vec::new(),
            match callee {
                Operand::Constant(Constant::Any(function)) => function.clone(),
                _ => Type::unknown(),
            },
        );
        arguments.iter_mut().for_each(|(_, ty)| *ty = completed(ty, &function));
        let returns = if function.head == Head::Unknown {
            let callee = self.operand(frame, &mut state, callee)?;
            self.call_value(state, callee, arguments, &result)?
        } else if let Some(step) = self.step_at_head(frame, number, &function, &arguments, &result) {
            let steps = self.run(state, &step, values(arguments))?;
            self.each(steps, |this, (state, step)| {
                let has_stepped = truth(&this.tag(&state, &step, Range::Flag));
                let [stepped, skipped] = this.branch(state, &has_stepped);
                onward.extend(skipped.map(|state| (Next::Block(number), state)));
                let item = |mut state: State| {
                    let item = this.fields(&mut state, &step, 1).map_or(Value::Any, |fields| fields[0].clone());
                    (state, item)
                };
                Ok(Vec::from_iter(stepped.map(item)))
            })?
        } else if next.is_none() && self.program.is_fatal(&function) {
            Vec::new()
        } else {
            self.call(state, &function, arguments, &result)?
        };
        for (mut state, value) in returns {
            let Some(next) = next else { break };
            let value = self.fitted(&mut state, value, &result);
            self.write(frame, &mut state, destination, value)?;
            onward.push((Next::Block(*next), state));
        }
        Ok(onward)
    }

    /// A loop that starts with `next` on an adaptor takes one step of that in each round. A step that gives nothing, as
    /// a filter's may, is a round of its own. So the chain and its consumer are one loop.
    fn step_at_head(
        &mut self,
        frame: &Frame,
        number: usize,
        function: &Type,
        arguments: &[Typed],
        result: &Type,
    ) -> Option<Instance> {
        let (path, block) = (function.argument(0), &frame.code.body.blocks[number]);
        let is_borrow = |(statement, _): &(Statement, _)| match statement {
            Statement::Assign(target, value) => {
                matches!(value, Rvalue::Borrow { .. })
                    && target.as_local().is_some_and(|it| !frame.code.flow.live[number].contains(&it))
            }
            _ => false,
        };
        (frame.code.flow.loops[number].is_some() && block.statements.iter().all(is_borrow)).then_some(())?;
        let key = match (path.argument(0).argument(1).standard_name(), &**path.segment()?) {
            ("Iterator", "next") => "model::step",
            ("DoubleEndedIterator", "next_back") => "model::step_back",
            _ => return None,
        };
        let Ok(Target::Spec(_, name)) = self.program.target(function, &signature(arguments, result)) else {
            return None;
        };
        if !frame.is_library() {
            self.operation = format!("calls `{name}`").into();
        }
        self.program.spec(key, &signature(arguments, &Type::new(result.head.clone(), [result.clone()])))
    }

    pub(super) fn call(
        &mut self,
        mut state: State,
        function: &Type,
        arguments: Vec<Typed>,
        result: &Type,
    ) -> Run<Returns> {
        let target = self.program.target(function, &signature(&arguments, result)).map_err(|why| self.refusal(why))?;
        let path = function.argument(0);
        match target {
            Target::Code(instance) => match self.translation.entry_of_dependency(&instance) {
                Some(entry) => self.call_configured(state, entry, &arguments, result),
                None => self.call_code(state, instance, arguments, result),
            },
            Target::Spec(instance, name) => {
                if !self.is_in_library() {
                    self.operation = format!("calls `{name}`").into();
                    if !path.segment().is_some_and(|name| PLUMBING.contains(&&**name)) {
                        self.count_call(&state);
                    }
                }
                self.call_code(state, instance, arguments, result)
            }
            Target::Intrinsic(name) => self.intrinsic(state, &name, path.generic_arguments(), arguments, result),
            Target::Constructor(variant) => {
                let name = self.program.shape(result).variants[variant].name.clone();
                let value = self.aggregate(&mut state, result, &name, values(arguments))?;
                Ok(vec![(state, value)])
            }
            Target::Callable => {
                let Ok([callee, (tuple, types)]) = <[Typed; 2]>::try_from(arguments) else {
                    return self.refuse("a call is not understood");
                };
                let tuple = self.fitted(&mut state, tuple, &types);
                let arguments = self.typed_fields(&tuple, &types);
                self.call_value(state, callee, arguments, result)
            }
            Target::Abstract(None) => self.call_abstract(state, &arguments, result),
            Target::Abstract(Some(blanket)) => {
                let is_blanket = truth(&self.choose(&state, Range::Flag));
                let [known, other] = self.branch(state, &is_blanket).map(Vec::from_iter);
                let known =
                    self.each(known, |this, state| this.call_code(state, blanket.clone(), arguments.clone(), result))?;
                Ok([known, self.each(other, |this, state| this.call_abstract(state, &arguments, result))?].concat())
            }
            Target::Dynamic => self.call_dynamic(state, function, arguments, result),
            Target::Foreign(name) => self.call_foreign(state, &name, &arguments, result),
        }
    }

    /// Runs a spec of one parameter for its effects alone.
    pub(super) fn run_spec(&mut self, state: State, key: &str, argument: Typed) -> Run<Vec<State>> {
        let (arguments, result) = (vec![argument], Type::unit());
        let Some(instance) = self.program.spec(key, &signature(&arguments, &Type::unknown())) else {
            return Err(self.unspecified());
        };
        Ok(self.call_code(state, instance, arguments, &result)?.into_iter().map(|(state, _)| state).collect())
    }

    /// Calls a method of a trait of the standard library.
    pub(super) fn call_method(
        &mut self,
        state: State,
        (subject, of_trait, name): (&Type, &str, &str),
        arguments: Vec<Typed>,
        result: &Type,
    ) -> Run<Returns> {
        let path = Type::new(Head::Qualified, [subject.clone(), Type::standard(of_trait, [])])
            .behind(Head::Segment(name.into()));
        self.call(state, &Type::new(Head::Function(SPECS), [path, result.clone()]), arguments, result)
    }

    fn call_code(
        &mut self,
        mut state: State,
        mut instance: Instance,
        mut arguments: Vec<Typed>,
        result: &Type,
    ) -> Run<Returns> {
        // MIR does not give the type of every constant.
        for (local, (_, ty)) in (1..).zip(&mut arguments).filter(|(_, (_, ty))| ty.head == Head::Unknown) {
            *ty = self
                .program
                .code(&instance)
                .and_then(|code| code.body.locals.get(local).cloned())
                .unwrap_or(ty.clone());
        }
        if self.program.value_of(instance.body).is_some_and(|value| self.program.is_tick(value)) {
            let amount = self.term(&state, &arguments[0].0, Range::Natural);
            self.operation = "calls `tick`".into();
            self.count_call(&state);
            self.spend(&state, Resource::Ticks, amount);
            return Ok(vec![(state, Value::unit())]);
        }
        self.note_callee(&instance);
        let is_passed_in = arguments.iter().all(|(value, ty)| self.is_passed_in(&mut state, value, ty));
        let is_code = |ty: &Type| {
            matches!(ty.head, Head::Closure(_) | Head::Function(_) | Head::FunctionPointer | Head::Dynamic)
                || ty.is_formatting()
        };
        // What such a value is cannot be said in sizes, and neither can where a returned `&mut` points.
        let is_rich = !is_passed_in
            || arguments.iter().map(|(_, ty)| ty).chain([result]).any(|ty| ty.has(&is_code))
            || self.program.survey(result, Walk::Sizes).has_mutable;
        let is_library = instance.body.0 == SPECS;
        let is_trusted = self.translation.is_trusted(&instance);
        if is_trusted && arguments.iter().any(|(_, ty)| ty.has(&is_code)) {
            return self.refuse("a trusted contract does not cover the closure that is passed here");
        }
        // One `write!` within another is no recursion.
        let is_nested = is_library && arguments.iter().any(|(_, ty)| ty.is_formatting());
        let is_in_place = (is_nested || !self.stack.contains(&instance)) && !is_trusted;
        // Choices among impls would multiply.
        let is_in_place = is_in_place && (is_library || self.choices < 2);
        if !(is_in_place && (is_library || is_rich)) {
            instance.bindings.extend((!is_passed_in).then(|| (OTHER_CODE.into(), Type::unit())));
            let callee = self.ask_for(&instance);
            if !(is_in_place && self.translation.is_small(callee)) {
                let value = self.call_function(&mut state, callee, &arguments, result)?;
                return Ok(vec![(state, value)]);
            }
        }
        if !is_library {
            self.count_call(&state);
        }
        self.run(state, &instance, values(arguments))
    }

    /// The number of a callee, which is translated first if it can be.
    fn ask_for(&mut self, instance: &Instance) -> usize {
        let heading = Heading::new(self.program, instance, &self.builder.constants, &self.location);
        let number = self.translation.function(&heading);
        if self.asked.iter().all(|(known, _)| *known != number) {
            self.asked.push((number, heading));
        }
        number
    }

    /// Notes a function that the one being translated leads to by its own code, or through the library's.
    fn note_callee(&mut self, callee: &Instance) {
        let holder = |instance: &Instance| self.program.holder(instance.body);
        let caller = self.stack.iter().rfind(|it| it.body.0 != SPECS).and_then(holder);
        if callee.body.0 != SPECS && caller == self.stack.first().and_then(holder) {
            self.callees.insert((callee.body, self.location.clone()));
        }
    }

    /// A call on a type parameter. It may do anything to what it is lent.
    pub(super) fn call_abstract(&mut self, mut state: State, arguments: &[Typed], result: &Type) -> Run<Returns> {
        let is_code = |ty: &Type| ty.has(&|part| matches!(part.head, Head::Closure(_) | Head::Function(_)));
        let program = self.program;
        let holds_own_code = |(value, ty): &Typed| {
            is_code(ty)
                || value.own_type().is_some_and(is_code)
                || !self.is_passed_in(&mut state, value, ty)
                || !program.holds_code(ty) && ty.has(&|part| program.holds_code(part))
        };
        if arguments.iter().any(holds_own_code) {
            return self
                .refuse("it passes a closure to a type parameter's code, which may call it any number of times");
        }
        self.assumptions.insert(ABSTRACT_CALLS.into());
        self.count_call(&state);
        // Whatever the callee is, it formats what it is given to format, and drops what it owns.
        let mut states = vec![state];
        for (value, ty) in arguments {
            states = self.each(states, |this, state| match ty.is_formatting() {
                true => this.run_spec(state, "fmt::format", (value.clone(), ty.clone())),
                false if this.translation.counts_ticks => this.drop_value(state, value, ty),
                false => Ok(vec![state]),
            })?;
        }
        self.each(states, |this, mut state| {
            arguments.iter().for_each(|(value, _)| this.escape(&mut state, value));
            let value = this.fresh(&mut state, result, Layout::OPEN);
            Ok(vec![(state, value)])
        })
    }

    /// Calls a closure, a function or a pointer to either. A callee that is given by value is dropped afterwards.
    fn call_value(
        &mut self,
        mut state: State,
        (value, ty): Typed,
        arguments: Vec<Typed>,
        result: &Type,
    ) -> Run<Returns> {
        let own = self.rooted(&mut state, value, &ty);
        let (mut address, mut is_owned) = (own.clone(), true);
        loop {
            let target = address.ty.argument(0);
            address = match (&address.ty.head, self.load(&mut state, &address)) {
                (Head::Mutable, Value::Pointer(next)) => Address { ty: target, ..(*next).clone() },
                (Head::Shared, _) => Address { ty: target, ..address },
                _ if address.ty.is_box() => address.within(0, 0, target),
                _ => break,
            };
            is_owned &= ty.is_box() && address.cell == own.cell;
        }
        let callee = self.load(&mut state, &address);
        let known = callee
            .own_type()
            .filter(|_| matches!(address.ty.head, Head::Dynamic | Head::FunctionPointer))
            .unwrap_or(&address.ty)
            .clone();
        let mut is_consumed = false;
        let returns = match known.head {
            Head::Function(_) => self.call(state, &known, arguments, result)?,
            Head::Closure(_) => {
                let Some((code, instance)) =
                    self.program.closure(&known).and_then(|it| Some((self.program.code(&it)?, it)))
                else {
                    return self.refuse(format!("impadt cannot tell which closure `{known}` is"));
                };
                let first = match code.body.locals.get(1).map(|ty| &ty.head) {
                    Some(Head::Mutable) => Value::Pointer(Rc::new(Address { ty: known, ..address })),
                    head => {
                        is_consumed = head != Some(&Head::Shared);
                        callee
                    }
                };
                self.count_call(&state);
                self.run(state, &instance, [vec![first], values(arguments)].concat())?
            }
            _ if known.is_abstract() => self.call_abstract(state, &arguments, result)?,
            _ => {
                let reason = format!("it calls a `{known}`, and which code that runs is not known here");
                return self.refuse(Miss::new(Obstacle::Dynamic, reason));
            }
        };
        self.each(returns, |this, (mut state, returned)| {
            let callee = state.cells.remove(&own.cell).filter(|_| is_owned && !is_consumed).map(|cell| cell.value);
            this.keeping(state, returned, |this, state| this.drop_value(state, &callee.unwrap_or_default(), &ty))
        })
    }

    /// Holds a value in the state while a job runs, so that what it points to stays.
    fn keeping(
        &mut self,
        mut state: State,
        value: Value,
        job: impl FnOnce(&mut Self, State) -> Run<Vec<State>>,
    ) -> Run<Returns> {
        let kept = self.rooted(&mut state, value, &Type::unknown());
        let taken = |mut state: State| {
            let value = state.cells.remove(&kept.cell).map_or(Value::Any, |cell| cell.value);
            (state, value)
        };
        Ok(job(self, state)?.into_iter().map(taken).collect())
    }
}
