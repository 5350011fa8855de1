//! Code that a value holds: the closures that a caller passes in, and what stands behind a `dyn`.

use std::rc::Rc;

use super::{Machine, Returns, Run, Typed};
use crate::facts::{Obstacle, Range};
use crate::front::rust::program::{Form, Miss};
use crate::front::rust::types::{Head, Type};
use crate::front::rust::values::{Address, Layout, State, Value, truth};

/// A call on a `dyn` with more impls than this gets no bound.
const MOST_IMPLS: usize = 64;

/// A closure that was passed in is called as one of a type parameter's is.
fn passed_in() -> Value {
    Value::Record(Type::plain(Head::Parameter("passed in".into())), Rc::new([]))
}

impl Machine<'_, '_> {
    /// The same value, in which each function pointer and `dyn Fn` is one that was passed in.
    pub(super) fn as_passed_in(&mut self, state: &mut State, value: Value, ty: &Type) -> Value {
        if !self.program.holds_code(ty) {
            return value;
        }
        match (&self.program.shape(ty).form, &value) {
            (Form::Opaque, _) => passed_in(),
            (Form::Shared(target), _) => self.as_passed_in(state, value, target),
            (Form::Mutable(target), Value::Pointer(address)) => {
                let address = Address { ty: target.clone(), ..(**address).clone() };
                let content = self.load(state, &address);
                let content = self.as_passed_in(state, content, target);
                self.restate(state, &address, content);
                value
            }
            (Form::Record, Value::Record(own, _)) => {
                let fields = self.typed_fields(&value, ty).into_iter();
                Value::Record(own.clone(), fields.map(|(field, ty)| self.as_passed_in(state, field, &ty)).collect())
            }
            _ => value,
        }
    }

    /// Whether each function pointer and `dyn Fn` in a value was passed in.
    pub(super) fn is_passed_in(&mut self, state: &mut State, value: &Value, ty: &Type) -> bool {
        !self.program.holds_code(ty)
            || match (&self.program.shape(ty).form, value) {
                (Form::Opaque, _) => *value == passed_in(),
                (Form::Shared(target), _) => self.is_passed_in(state, value, target),
                (Form::Mutable(target), Value::Pointer(address)) => {
                    let content = self.load(state, &Address { ty: target.clone(), ..(**address).clone() });
                    self.is_passed_in(state, &content, target)
                }
                (Form::Record, Value::Record(..)) => {
                    self.typed_fields(value, ty).iter().all(|(field, ty)| self.is_passed_in(state, field, ty))
                }
                _ => false,
            }
    }

    /// Goes on with each type that a `dyn` may be, on a path of its own.
    pub(super) fn with_each_impl<T>(
        &mut self,
        state: State,
        (dynamic, deed): (&Type, String),
        mut next: impl FnMut(&mut Self, State, &Type) -> Run<Vec<T>>,
    ) -> Run<Vec<T>> {
        // With no impl, no run gets here. A bound that rested on that would tell the user nothing.
        let Some(types) = self.program.implementors(dynamic).filter(|it| (1..=MOST_IMPLS).contains(&it.len())) else {
            return self.refuse(Miss::new(
                Obstacle::Dynamic,
                format!("it {deed} a `{dynamic}`, whose impls are not all known"),
            ));
        };
        let (mut rest, mut all) = (Some(state), Vec::new());
        for (position, ty) in types.iter().enumerate() {
            let Some(state) = rest.take() else { break };
            let is_this =
                if position + 1 < types.len() { truth(&self.choose(&state, Range::Flag)) } else { true.into() };
            let [taken, others] = self.branch(state, &is_this);
            self.choices += 1;
            let outcomes = self.each(Vec::from_iter(taken), |this, state| next(this, state, ty));
            self.choices -= 1;
            all.extend(outcomes?);
            rest = others;
        }
        Ok(all)
    }

    pub(super) fn call_dynamic(
        &mut self,
        mut state: State,
        function: &Type,
        mut arguments: Vec<Typed>,
        result: &Type,
    ) -> Run<Returns> {
        let path = function.argument(0);
        let (subject, name) = (path.argument(0).argument(0), path.segments().1.join("::"));
        let Some((receiver, pointer)) = arguments.first().cloned().filter(|(_, ty)| {
            ty.argument(0) == subject && (ty.is_box() || matches!(ty.head, Head::Shared | Head::Mutable))
        }) else {
            return self.refuse(Miss::new(
                Obstacle::Dynamic,
                format!("it calls `{name}` on a `{subject}` that is not behind a reference or a `Box`"),
            ));
        };
        let call = |this: &mut Self, state: State, known: &Type, arguments: Vec<Typed>| {
            let qualified = Type::new(Head::Qualified, [known.clone(), path.argument(0).argument(1)]);
            let path =
                Type::new(path.head.clone(), [qualified].into_iter().chain(path.generic_arguments().iter().cloned()));
            this.call(state, &Type::new(function.head.clone(), [path, result.clone()]), arguments, result)
        };
        let known = match &receiver {
            Value::Pointer(address) => self.load(&mut state, address).own_type().cloned(),
            Value::Record(_, fields) if pointer.is_box() => fields.first().and_then(Value::own_type).cloned(),
            _ => receiver.own_type().cloned().filter(|_| pointer.head == Head::Shared),
        };
        let Some(mut known) = known else {
            self.escape(&mut state, &receiver);
            return self.with_each_impl(state, (&subject, format!("calls `{name}` on")), |this, mut state, ty| {
                let (mut arguments, pointer) = (arguments.clone(), ty.behind(pointer.head.clone()));
                arguments[0] = (this.fresh(&mut state, &pointer, Layout::FOLDED), pointer);
                let lent = arguments[0].0.clone();
                let mut returns = call(this, state, ty, arguments)?;
                // The method may have stored a `&mut` in its receiver, which a later call will not see.
                returns.iter_mut().for_each(|(state, _)| this.escape(state, &lent));
                Ok(returns)
            });
        };
        if let (Head::Qualified, Value::Record(_, wrapped)) = (&known.head, receiver) {
            (known, arguments[0].0) = (known.argument(0), wrapped[0].clone());
        }
        arguments[0].1 = known.behind(pointer.head.clone());
        call(self, state, &known, arguments)
    }
}
