//! What dropping a value runs, which MIR leaves to its type.

use super::{ABSTRACT_CALLS, Machine, Run};
use crate::arith::Term;
use crate::base::cost::Resource;
use crate::facts::{Obstacle, Range};
use crate::front::rust::program::{Form, Miss, Walk};
use crate::front::rust::types::{Head, Type};
use crate::front::rust::values::{Layout, State, Value, equality, truth};

impl Machine<'_, '_> {
    pub(super) fn drop_value(&mut self, mut state: State, value: &Value, ty: &Type) -> Run<Vec<State>> {
        let survey = self.program.survey(ty, Walk::Drop);
        if *value == Value::Unset || !survey.needs_drop() {
            return Ok(vec![state]);
        }
        if survey.is_plain() {
            self.assumptions.extend(survey.has_abstract.then(|| ABSTRACT_CALLS.into()));
            let walked = self.walk(&mut state, value, ty, Walk::Drop);
            self.spend(&state, Resource::Calls, walked.plus(survey.has_abstract.into()));
            return Ok(vec![state]);
        }
        let key = match self.program.shape(ty).form {
            Form::Opaque
                if ty.head == Head::Dynamic
                    && let Some(known) = value.own_type() =>
            {
                return self.drop_value(state, value, known);
            }
            Form::Opaque if ty.head == Head::Dynamic => {
                let states = self.with_each_impl(state, (ty, "drops".to_owned()), |this, mut state, own| {
                    let value = this.fresh(&mut state, own, Layout::FOLDED);
                    this.run_spec(state, "model::drop_behind_dyn", (value, own.clone()))
                })?;
                return Ok(Vec::from_iter(self.merged(states)?));
            }
            Form::Opaque => {
                let obstacle = if matches!(ty.head, Head::Standard(_)) {
                    Miss::unspecified(&ty.to_string()).obstacle
                } else {
                    Obstacle::Unread
                };
                return self.refuse(Miss::new(obstacle, format!("it drops a `{ty}`, and what that runs is not known")));
            }
            Form::Collection { .. } => "model::drop_elements",
            // As a function, it can call itself.
            _ if survey.is_recursive && matches!(ty.head, Head::Declared(..)) => "model::drop_recursive",
            _ => return self.drop_parts(state, value, ty),
        };
        self.run_spec(state, key, (value.clone(), ty.clone()))
    }

    /// Runs the type's own `Drop`, if it has one, and then drops its fields.
    pub(super) fn drop_parts(&mut self, mut state: State, value: &Value, ty: &Type) -> Run<Vec<State>> {
        let Some(methods) = self.program.own_methods(ty, "Drop") else {
            return self.refuse(format!("impadt cannot tell whether `{}` has a `Drop` impl", ty.bare()));
        };
        let own = self.rooted(&mut state, value.clone(), ty);
        let mut states = vec![state];
        if !methods.is_empty() {
            let this = (Value::pointer(own.clone()), ty.behind(Head::Mutable));
            let returns = self.call_method(states.remove(0), (ty, "Drop", "drop"), vec![this], &Type::unit())?;
            states = returns.into_iter().map(|(state, _)| state).collect();
        }
        let mut states = self.each(states, |this, mut state| {
            let value = this.load(&mut state, &own);
            this.drop_fields(state, &value, ty)
        })?;
        states.iter_mut().for_each(|state| drop(state.cells.remove(&own.cell)));
        Ok(Vec::from_iter(self.merged(states)?))
    }

    fn drop_fields(&mut self, state: State, value: &Value, ty: &Type) -> Run<Vec<State>> {
        let shape = self.program.shape(ty);
        let (tag, mut rest, mut done) = (self.tag(&state, value, shape.tag_range()), Some(state), Vec::new());
        for (number, variant) in shape.variants.iter().enumerate() {
            let has_work = variant.fields.iter().any(|(_, field)| self.program.survey(field, Walk::Drop).needs_drop());
            let Some(state) = rest.take_if(|_| has_work) else { continue };
            let test = match &variant.discriminant {
                _ if shape.form == Form::Record => true.into(),
                Some(discriminant) => equality(&tag, &Term::constant(discriminant.clone()), shape.tag_range()),
                None => truth(&self.choose(&state, Range::Flag)),
            };
            let [mut taken, others] = self.branch(state, &test);
            rest = others;
            let fields = taken.as_mut().and_then(|state| self.fields(state, value, number));
            for (field, (_, ty)) in fields.iter().flat_map(|fields| fields.iter()).zip(&variant.fields) {
                let states = self.each(Vec::from_iter(taken), |this, state| this.drop_value(state, field, ty))?;
                taken = self.merged(states)?;
            }
            done.extend(taken);
        }
        Ok(done.into_iter().chain(rest).collect())
    }
}
