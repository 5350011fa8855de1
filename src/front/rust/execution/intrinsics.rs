//! The functions of `specs/model.rs` that the translation runs itself. That file says what each means.

use super::{ABSTRACT_CALLS, Machine, Returns, Run, Typed};
use crate::arith::{Formula, Operation, Term};
use crate::base::cost::Resource;
use crate::facts::Range;
use crate::front::rust::program::{Form, Walk};
use crate::front::rust::types::{Head, Type};
use crate::front::rust::values::{Access, Layout, Metric, State, Value, truth};

const AMORTISED: &str = "a growing buffer is amortised";
const ONE_PROBE: &str = "a hash table finds a key in one probe";
const SYSTEM_CALLS: &str = "a system call costs the bytes that it moves";

impl Machine<'_, '_> {
    pub(super) fn intrinsic(
        &mut self,
        mut state: State,
        name: &str,
        types: &[Type],
        arguments: Vec<Typed>,
        result: &Type,
    ) -> Run<Returns> {
        let subject = types.first().cloned().unwrap_or_else(Type::unknown);
        let first = arguments.first().map_or(Value::Unset, |(value, _)| value.clone());
        let value = match name {
            "is_same" => Value::flag((types.get(1) == Some(&subject)).into()),
            "stop" => return Ok(Vec::new()),
            "unspecified" => return Err(self.unspecified()),
            "drop_parts" => {
                return Ok(self
                    .drop_parts(state, &first, &subject)?
                    .into_iter()
                    .map(|it| (it, Value::unit()))
                    .collect());
            }
            "format_arguments" => return self.format_arguments(state, &first, &arguments[1], &subject),
            "assume" => {
                let condition = truth(&self.term(&state, &first, Range::Flag));
                return Ok(Vec::from_iter(self.assume(&mut state, &condition).then(|| (state, Value::unit()))));
            }
            "without_ticks" if self.translation.counts_ticks => {
                return self.refuse(format!(
                    "it {}, which may hash and compare a `{subject}` any number of times",
                    self.operation
                ));
            }
            "only_steps" => return self.check_steps(&subject).map(|()| vec![(state, Value::unit())]),
            _ if name.starts_with("Argument") => self
                .format_part(&mut state, name, &arguments)
                .ok_or_else(|| self.refusal("this use of `format_args!` is not understood"))?,
            _ => match self.on_values(&mut state, name, &subject, &arguments, result) {
                Some(value) => value,
                None => match self.on_collections(&mut state, name, &arguments, result)? {
                    Some(value) => value,
                    None => return Ok(Vec::new()),
                },
            },
        };
        Ok(vec![(state, value)])
    }

    /// The library's adaptors and consumers call whichever method of an iterator suits them. The specs call only these.
    fn check_steps(&self, iterator: &Type) -> Run<()> {
        for of_trait in ["Iterator", "DoubleEndedIterator"].into_iter().filter(|_| !iterator.is_abstract()) {
            let methods = self.program.own_methods(iterator, of_trait).unwrap_or_else(|| vec!["methods".into()]);
            if let Some(other) = methods.iter().find(|method| !matches!(&***method, "next" | "next_back" | "size_hint"))
            {
                return self.refuse(format!(
                    "`{}` has its own `{other}`, which the library may call in ways that have no spec",
                    iterator.bare()
                ));
            }
        }
        Ok(())
    }

    fn overrides(&self, ty: &Type, of_trait: &str, method: &str) -> Value {
        let methods = if ty.is_abstract() { Some(Vec::new()) } else { self.program.own_methods(ty, of_trait) };
        Value::flag(methods.is_none_or(|methods| methods.iter().any(|own| **own == *method)).into())
    }

    fn on_values(
        &mut self,
        state: &mut State,
        name: &str,
        subject: &Type,
        arguments: &[Typed],
        result: &Type,
    ) -> Option<Value> {
        let first = arguments.first().map_or(Value::Unset, |(value, _)| value.clone());
        let terms = |this: &mut Self, state: &State| {
            Vec::from_iter(arguments.iter().map(|(value, _)| this.term(state, value, Range::Signed)))
        };
        let operation = [
            ("larger", Operation::Max),
            ("smaller", Operation::Min),
            ("log2", Operation::Log2),
            ("power", Operation::Power),
        ];
        if let Some((_, operation)) = operation.into_iter().find(|(known, _)| *known == name) {
            let Form::Number(range) = self.program.shape(result).form else { return None };
            let term = Term::apply(operation, terms(self, state));
            let term = if term.has_huge_constant() { self.choose(state, range) } else { term };
            return Some(Value::Number(self.computed(state, term, range), range));
        }
        if let Some(marker) = name.strip_prefix("is_").filter(|marker| !marker.is_empty()) {
            let marker = marker[..1].to_uppercase() + &marker[1..];
            return Some(Value::flag(self.program.has_marker(subject, &marker).into()));
        }
        let walk = [("cloning", Walk::Clone), ("comparing", Walk::Compare), ("dropping", Walk::Drop)]
            .into_iter()
            .find(|it| it.0 == name);
        if let Some((_, walk)) = walk {
            let has_abstract = self.program.survey(subject, walk).has_abstract;
            self.assumptions.extend(has_abstract.then(|| ABSTRACT_CALLS.into()));
            return Some(Value::natural(self.walk(state, &first, subject, walk).plus(has_abstract.into())));
        }
        Some(match name {
            "any" => self.fresh(state, result, Layout::OPEN),
            "up_to" => {
                let limits = terms(self, state);
                Value::natural(self.at_most(state, Range::Natural, &limits))
            }
            "view" | "duplicate" => {
                let value = self.viewed(first, result);
                self.fitted(state, value, result)
            }
            "len" => self.length(state, &arguments[0]),
            "tag" => self.discriminant(state, &first, subject),
            "has_size_hint" => self.overrides(subject, "Iterator", "size_hint"),
            "has_operators" => {
                let own = ["lt", "le", "gt", "ge"].map(|method| self.overrides(subject, "PartialOrd", method));
                Value::flag(own.contains(&Value::flag(Formula::True)).into())
            }
            "needs_drop" => Value::flag(self.program.survey(subject, Walk::Drop).needs_drop().into()),
            "bits" => Value::natural(Term::constant(i64::from(
                subject.unshared().integer().map_or(128, |integer| integer.bits),
            ))),
            _ => return self.effect(state, name, arguments).map(|()| Value::unit()),
        })
    }

    fn effect(&mut self, state: &mut State, name: &str, arguments: &[Typed]) -> Option<()> {
        let first = arguments.first().map_or(Value::Unset, |(value, _)| value.clone());
        let assumption = [("amortised", AMORTISED), ("one_probe", ONE_PROBE), ("system_call", SYSTEM_CALLS)];
        match (name, &first) {
            ("cost", _) => {
                let amount = self.term(state, &first, Range::Natural);
                self.spend(state, Resource::Calls, amount);
            }
            ("forget" | "without_ticks", _) => {}
            ("passed_in", _) => {
                self.assumptions.insert(ABSTRACT_CALLS.into());
                self.count_call(state);
            }
            ("escape", _) => self.escape(state, &first),
            ("overwrite", Value::Pointer(address)) => self.store(state, address, arguments[1].0.clone()),
            _ => {
                let (_, text) = assumption.into_iter().find(|(known, _)| *known == name)?;
                self.assumptions.extend(self.translation.counts_calls.then(|| text.into()));
            }
        }
        Some(())
    }

    /// `None` if no run gets here.
    fn on_collections(
        &mut self,
        state: &mut State,
        name: &str,
        arguments: &[Typed],
        result: &Type,
    ) -> Run<Option<Value>> {
        let misused = |this: &Self| this.unspecified();
        let is_collection = |this: &Self, ty: &Type| matches!(this.program.shape(ty).form, Form::Collection { .. });
        if name == "empty" && is_collection(self, result.unshared()) {
            return Ok(Some(Value::Summary(self.empty(state, result.unshared()))));
        }
        let (Some((first, ty)), second) = (arguments.first(), arguments.get(1).map_or(Value::Unset, |it| it.0.clone()))
        else {
            return Err(misused(self));
        };
        let address = if let Value::Pointer(address) = first { Some((**address).clone()) } else { None };
        let ty = if ty.head == Head::Mutable { ty.argument(0) } else { ty.unshared().clone() };
        if !is_collection(self, &ty) {
            return Err(misused(self));
        }
        let whole = address.as_ref().map_or(first.clone(), |address| self.load(state, address));
        let (whole, mut number) = (self.fold(state, &whole, &ty), Term::constant(1));
        if let Some((value @ Value::Number(..), _)) =
            arguments.last().filter(|_| arguments.len() > 1 && !matches!(name, "put" | "lend"))
        {
            number = self.term(state, value, Range::Natural);
        }
        let (value, rest) = match (name, &address) {
            ("peek", _) => (self.element(state, &whole, None, Access::Read), None),
            ("peek_at", _) => (self.element(state, &whole, Some(number), Access::Indexed), None),
            ("part", _) if is_collection(self, result.unshared()) => {
                (self.selection(state, &whole, number, result.unshared()), None)
            }
            ("greatest", _) => {
                let known = whole.sizes.get(&Metric::MaxValue).cloned();
                (Value::Number(known.unwrap_or_else(|| self.choose(state, Range::Signed)), Range::Signed), None)
            }
            ("put" | "put_many", _) => (Value::unit(), Some(self.with_elements(state, &whole, &[second], &number))),
            ("take" | "pop", _) => {
                let access = if name == "pop" { Access::Popped } else { Access::Taken };
                let Some((element, rest)) = self.without_element(state, &whole, access) else { return Ok(None) };
                (element, Some(rest))
            }
            ("split", _) if is_collection(self, result.unshared()) => {
                let (part, rest) = self.split(state, &whole, number, result.unshared());
                (part, Some(rest))
            }
            ("append", _) if is_collection(self, arguments[1].1.unshared()) => {
                let other = self.fold(state, &second, &arguments[1].1);
                (Value::unit(), Some(self.appended(state, &whole, &other, &number)))
            }
            ("lend", Some(parent)) => (Value::pointer(self.lend(state, parent, second)), None),
            ("lend_slice", Some(parent)) => {
                (Value::pointer(self.lend_slice(state, parent, number, &result.argument(0))), None)
            }
            _ => return Err(misused(self)),
        };
        if let Some((address, rest)) = address.zip(rest) {
            self.store(state, &address, rest);
        }
        Ok(Some(value))
    }
}
