//! Enters a function on any arguments, and calls one by its sizes.

use std::collections::BTreeMap;

use super::translation::Details;
use super::{Machine, Run, Typed};
use crate::arith::{Term, Variable, replacing};
use crate::base::name::Name;
use crate::facts::{Quantity, Range};
use crate::front::rust::graph::{Atom, Contract, Exit, Function, Keyword, Step};
use crate::front::rust::mir::{Operand, Projection, Rvalue, Statement};
use crate::front::rust::program::Code;
use crate::front::rust::types::{Head, Type};
use crate::front::rust::values::{Address, Layout, Naming, State, TANGLED, Value};

/// A binding that marks the copy of a function for callers whose closures are not simply those that were passed to them.
pub const OTHER_CODE: &str = "other code";

/// How a parameter, or the parts that a pattern takes of it, are named.
fn names(code: &Code, local: usize) -> Vec<(String, Name)> {
    let name_of = |local: usize| code.body.name_of(local).cloned();
    if let Some(name) = name_of(local) {
        return vec![(String::new(), name)];
    }
    let bound = code.body.blocks[0].statements.iter().filter_map(|(statement, _)| {
        let Statement::Assign(target, Rvalue::Use(Operand::Copy(from) | Operand::Move(from))) = statement else {
            return None;
        };
        let is_tuple = code.body.locals[local].unshared().head == Head::Tuple;
        let path = from.projections.iter().filter(|it| **it != Projection::Deref).map(|projection| match projection {
            Projection::Field(field, _) if is_tuple && from.projections.len() <= 2 => Some(format!(".{field}")),
            _ => None,
        });
        Some((path.collect::<Option<String>>().filter(|_| from.local == local)?, name_of(target.as_local()?)?))
    });
    // A later `let` may also read a parameter that has no name.
    bound.filter(|(_, name)| code.body.names.iter().filter(|(own, _)| own == name).count() == 1).collect()
}

impl Machine<'_, '_> {
    pub(super) fn function(&mut self, details: &mut Details, function: &mut Function) -> Run<()> {
        let Some(code) = self.program.code(&details.instance) else {
            return self.refuse("the compiler's output for it could not be read");
        };
        let (mut state, result) = (State::default(), &code.body.locals[0]);
        let (arguments, lent) = self.enter(&mut state, &code, details, function);
        let entered = Vec::from_iter(lent.iter().map(|(address, _)| self.load(&mut state, address)));
        let mut sample = state.clone();
        sample.at = self.new_node();
        function.outputs = self.outputs(&mut sample, result, &lent).1;
        self.graph.nodes.pop();
        function.resources = [0; 3].map(|_| self.variable(Range::Natural));
        let is_copy =
            self.program.value_of(details.instance.body).and_then(|it| self.program.generic_instance(it)).as_ref()
                != Some(&details.instance);
        let contracts = self
            .translation
            .contracts(&details.instance)
            .into_iter()
            .filter(|it| !is_copy || it.0 != Some(Keyword::Ensures));
        function.contracts = contracts.map(|(keyword, text)| Contract::read(keyword, text, function)).collect();
        if let Some(Contract { text, .. }) =
            function.contracts.iter().find(|it| it.claim.is_err() && it.keyword != Some(Keyword::Ensures))
        {
            return self.refuse(format!("its contract `{text}` has an error"));
        }
        if function.contracts.iter().any(|it| it.keyword == Some(Keyword::Trusted)) {
            let name = self
                .program
                .value_of(details.instance.body)
                .map(|value| self.program.display_name(value))
                .unwrap_or_default();
            details.moves_pointers = entered.iter().any(Value::has_pointers);
            let outputs = self.trust(&mut state, &name, function);
            self.graph.nodes[state.at].exit = Exit::Return(outputs);
            return Ok(());
        }
        let (mut passed, mut keeps_code) = (None::<Vec<Option<usize>>>, true);
        for (mut state, value) in self.run(state, &details.instance, arguments)? {
            self.escape(&mut state, &value);
            let value = if value.has_pointers() { self.fresh(&mut state, result, Layout::OPEN) } else { value };
            let now = Vec::from_iter(
                lent.iter().map(|(address, layout)| (self.load(&mut state, address), address.clone(), *layout)),
            );
            details.moves_pointers |=
                now.iter().zip(&entered).any(|((now, ..), before)| pointers(now) != pointers(before));
            keeps_code &= now.iter().all(|(value, address, _)| self.is_passed_in(&mut state, value, &address.ty));
            let outputs =
                Vec::from_iter(self.output_atoms(&mut state, (&value, result), &now).into_iter().map(|atom| atom.term));
            let same = outputs.iter().map(|output| function.inputs.iter().position(|input| input.term == *output));
            passed = Some(match passed {
                Some(earlier) => {
                    earlier.into_iter().zip(same).map(|(earlier, now)| earlier.filter(|_| earlier == now)).collect()
                }
                None => same.collect(),
            });
            if outputs.len() != function.outputs.len() {
                return self.refuse("the type of its result is not understood");
            }
            self.graph.nodes[state.at].exit = Exit::Return(outputs);
        }
        (details.passed, details.keeps_code) = (passed.unwrap_or_default(), keeps_code);
        if self.is_tangled { self.refuse(TANGLED) } else { Ok(()) }
    }

    /// Any arguments, whose atoms are the inputs, and the places that they lend.
    fn enter(
        &mut self,
        state: &mut State,
        code: &Code,
        details: &Details,
        function: &mut Function,
    ) -> (Vec<Value>, Vec<(Address, Layout)>) {
        let types = &code.body.locals[1..=code.body.parameters];
        for name in &details.counts {
            let term = self.choose(state, Range::Natural);
            self.constants.insert(name.clone(), term.clone());
            // The length of an array is the name that a caller can see.
            let is_its = |ty: &Type| ty.head == Head::Array && ty.arguments[1].head == Head::Parameter(name.clone());
            let array = (1..).zip(types).find(|(_, ty)| {
                is_its(ty) || matches!(ty.head, Head::Shared | Head::Mutable) && is_its(&ty.arguments[0])
            });
            let array = array.and_then(|(local, _)| names(code, local).pop().filter(|(part, _)| part.is_empty()));
            let (path, metric) = array.map_or((name.clone(), ""), |(_, path)| (path, "len"));
            function.inputs.push(Atom {
                path,
                quantity: Quantity { metric: metric.into(), range: Range::Natural, is_hidden: false },
                term,
                is_partial: false,
            });
        }
        let any = |(local, ty): (usize, &Type)| {
            let value = self.fresh(state, ty, Layout::FOLDED);
            let value = if details.instance.bindings.contains_key(OTHER_CODE) {
                value
            } else {
                self.as_passed_in(state, value, ty)
            };
            (value, ty.clone(), Naming::new(Some(&format!("{local}"))))
        };
        let arguments = Vec::from_iter((1..).zip(types).map(any));
        let found = self.input_atoms(state, &arguments);
        let all = Vec::from_iter((1..=types.len()).flat_map(|local| {
            names(code, local).into_iter().map(move |(part, name)| (format!("{local}{part}"), name))
        }));
        for mut atom in found.atoms {
            let rest =
                |prefix: &str| atom.path.strip_prefix(prefix).filter(|rest| rest.is_empty() || rest.starts_with('.'));
            let named = all.iter().find_map(|(prefix, name)| Some(format!("{name}{}", rest(prefix)?)));
            atom.quantity.is_hidden |= named.is_none();
            atom.path = named.unwrap_or_else(|| format!("_{}", atom.path)).into();
            function.inputs.push(atom);
        }
        self.bind(&function.inputs);
        state.cells.values_mut().for_each(|cell| cell.is_rooted = true);
        (arguments.into_iter().map(|(value, ..)| value).collect(), found.lent)
    }

    /// Says that something else defines the variables of these atoms, which were chosen.
    fn bind(&mut self, atoms: &[Atom]) -> Vec<Variable> {
        let variables = Vec::from_iter(atoms.iter().filter_map(|atom| atom.term.as_variable()));
        variables.iter().for_each(|variable| self.graph.variables[*variable as usize].chosen_at = None);
        variables
    }

    /// Any result and any new values of the places that were lent, and their atoms.
    pub(super) fn outputs(
        &mut self,
        state: &mut State,
        result: &Type,
        lent: &[(Address, Layout)],
    ) -> ((Value, Vec<Value>), Vec<Atom>) {
        let renewed = |(address, layout): &(Address, Layout)| {
            let old = self.load(state, address);
            (self.renewed(state, &old, &address.ty, *layout), address.clone(), *layout)
        };
        let (lent, value) = (Vec::from_iter(lent.iter().map(renewed)), self.fresh(state, result, Layout::OPEN));
        let atoms = self.output_atoms(state, (&value, result), &lent);
        ((value, lent.into_iter().map(|(value, ..)| value).collect()), atoms)
    }

    pub(super) fn call_function(
        &mut self,
        state: &mut State,
        callee: usize,
        arguments: &[Typed],
        result: &Type,
    ) -> Run<Value> {
        self.translation.refusal_of_caller(callee, &self.location).map_or(Ok(()), Err)?;
        let Details { counts, passed, keeps_code, .. } = &self.translation.details[callee];
        let (counts, passed, keeps_code) = (counts.clone(), passed.clone(), *keeps_code);
        let found = self.input_atoms(
            state,
            &Vec::from_iter(arguments.iter().map(|(value, ty)| (value.clone(), ty.clone(), Naming::new(None)))),
        );
        let counts = Vec::from_iter(
            counts
                .iter()
                .map(|name| self.constants.get(name).cloned().unwrap_or_else(|| self.choose(state, Range::Natural))),
        );
        let inputs = [counts, found.terms()].concat();
        let first = self.graph.variables.len() as Variable;
        let ((value, renewed), atoms) = self.outputs(state, result, &found.lent);
        if !atoms.iter().all(|atom| atom.term.as_variable().is_some_and(|variable| variable >= first)) {
            return self.refuse("the types of this call are not understood");
        }
        let results = self.bind(&atoms);
        let kept =
            results.iter().zip(passed).filter_map(|(result, input)| Some((*result, inputs.get(input?)?.clone())));
        let kept = BTreeMap::from_iter(kept);
        let step = Step::Call { callee, arguments: inputs, results, location: self.location.clone() };
        self.emit(state, step);
        let image = |term: &Term| term.substitute(&replacing(&kept));
        for ((address, _), new) in found.lent.iter().zip(renewed) {
            let new = new.map_terms(&image);
            let new = if keeps_code { self.as_passed_in(state, new, &address.ty) } else { new };
            self.store(state, address, new);
        }
        Ok(value.map_terms(&image))
    }
}

fn pointers(value: &Value) -> Vec<(u32, Vec<(usize, usize)>)> {
    let mut found = Vec::new();
    value.pointers(&mut found);
    found.iter().map(|address| (address.cell, address.path.clone())).collect()
}
