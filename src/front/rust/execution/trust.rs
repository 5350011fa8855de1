//! The contracts of a function, and calls that are taken on trust.

use std::collections::BTreeMap;

use super::{Machine, Returns, Run, Translation, Typed};
use crate::arith::{Term, replacing};
use crate::base::cost::{CostModel, Resource};
use crate::facts::{Obstacle, Range};
use crate::front::rust::Standing;
use crate::front::rust::graph::{Claim, Contract, Function, Keyword, written_contracts};
use crate::front::rust::program::{Instance, Miss, SPECS};
use crate::front::rust::types::{Head, Type};
use crate::front::rust::values::{Naming, State};

/// An entry of `impadt.toml`.
pub struct Configured<'a> {
    path: &'a str,
    /// As the entry names them, if it does.
    parameters: Vec<String>,
    text: &'a str,
}

impl<'a> Translation<'a> {
    fn entries(&self) -> impl Iterator<Item = Configured<'a>> {
        self.request.trusted.iter().map(|(key, text)| {
            let (path, names) = key.split_once('(').unwrap_or((key, ""));
            let parameters = names.split([',', ')']).map(str::trim).filter(|name| !name.is_empty()).map(str::to_owned);
            Configured { path: path.trim(), parameters: parameters.collect(), text }
        })
    }

    /// Re-exports may change all of a path but the crate and the last names.
    fn entry_by_path(&self, path: &str) -> Option<Configured<'a>> {
        let (first, rest) = path.split_once("::")?;
        self.entries().find(|entry| {
            entry.path.split_once("::").is_some_and(|(own, own_rest)| {
                first == own && (rest == own_rest || own_rest.ends_with(&format!("::{rest}")))
            })
        })
    }

    fn entry_of(&self, value: usize) -> Option<Configured<'a>> {
        self.entries().find(|entry| self.program.is_named_by(value, entry.path)).or_else(|| {
            let owner = &self.program.declarations.crates[self.program.crate_of(value)].name;
            self.entry_by_path(&format!("{owner}::{}", self.program.value_name(value)))
        })
    }

    /// The entry for a function of a dependency, which then is not read.
    pub(super) fn entry_of_dependency(&self, instance: &Instance) -> Option<Configured<'a>> {
        (!self.request.trusted.is_empty() && self.program.standing(instance.body.0) == Standing::Dependency)
            .then_some(())?;
        let (mut entry, code) = (self.entry_of(self.program.value_of(instance.body)?)?, self.program.code(instance)?);
        if entry.parameters.is_empty() {
            let name = |local: usize| code.body.name_of(local).map_or("_".to_owned(), ToString::to_string);
            entry.parameters = (1..=code.body.parameters).map(name).collect();
        }
        Some(entry)
    }

    /// Those of its doc comment, and one from `impadt.toml`. Only a listed crate's claims are decided.
    pub(super) fn contracts(&self, instance: &Instance) -> Vec<(Option<Keyword>, String)> {
        let Some(value) = self.program.value_of(instance.body).filter(|_| instance.body.0 != SPECS) else {
            return Vec::new();
        };
        let mut found = written_contracts(&self.program.declarations.values[value].docs);
        let is_listed = self.program.standing(instance.body.0) == Standing::Listed;
        found.retain(|(keyword, _)| is_listed || *keyword != Some(Keyword::Ensures));
        let entry = (!self.request.trusted.is_empty()).then(|| self.entry_of(value)).flatten();
        found.extend(entry.map(|entry| (Some(Keyword::Trusted), entry.text.to_owned())));
        found
    }

    pub(super) fn is_trusted(&self, instance: &Instance) -> bool {
        self.contracts(instance).iter().any(|(keyword, _)| *keyword == Some(Keyword::Trusted))
    }
}

impl Machine<'_, '_> {
    /// Spends what a function's trusted contracts allow, and gives the outputs of which they speak.
    pub(super) fn trust(&mut self, state: &mut State, name: &str, function: &Function) -> Vec<Term> {
        let are_counted = [self.translation.counts_calls, self.translation.counts_ticks];
        let [calls, ticks] = are_counted.map(|it| if it { self.choose(state, Range::Natural) } else { Term::zero() });
        let outputs = Vec::from_iter(function.outputs.iter().map(|atom| self.choose(state, atom.quantity.range)));
        let model: CostModel = self.translation.request.cost;
        let counted =
            [(Resource::Calls, &calls), (Resource::Ticks, &ticks)].into_iter().filter(|(it, _)| model.counts(*it));
        let spent = [counted.map(|(_, amount)| amount.clone()).sum(), calls.clone(), ticks.clone()];
        let named = function.outputs.iter().filter_map(|atom| atom.term.as_variable()).zip(outputs.iter().cloned());
        let images = BTreeMap::from_iter(named.chain(function.resources.into_iter().zip(spent)));
        for Contract { text, claim, .. } in function.contracts.iter().filter(|it| it.keyword == Some(Keyword::Trusted))
        {
            if let Ok(Claim::Holds(formula)) = claim {
                self.assume(state, &formula.substitute(&replacing(&images)));
            }
            self.assumptions.insert(format!("the trusted contract of `{name}`: {text}").into());
        }
        self.operation = format!("is trusted for what `{name}` costs").into();
        self.spend(state, Resource::Calls, calls);
        self.spend(state, Resource::Ticks, ticks);
        outputs
    }

    /// A function of a crate that was not read has only what `impadt.toml` says of it.
    pub(super) fn call_foreign(
        &mut self,
        state: State,
        name: &str,
        arguments: &[Typed],
        result: &Type,
    ) -> Run<Returns> {
        let unread =
            || Miss::new(Obstacle::Dependency, format!("it calls `{name}`, of a crate that could not be read"));
        let entry = self.translation.entry_by_path(name).ok_or_else(|| self.refusal(unread()))?;
        self.call_configured(state, entry, arguments, result)
    }

    pub(super) fn call_configured(
        &mut self,
        mut state: State,
        entry: Configured,
        arguments: &[Typed],
        result: &Type,
    ) -> Run<Returns> {
        let Configured { path: name, parameters, text } = entry;
        if arguments.iter().any(|(_, ty)| ty.has(&|part| matches!(part.head, Head::Closure(_) | Head::Function(_)))) {
            return self.refuse("a trusted contract does not cover the closure that is passed here");
        }
        let named = arguments
            .iter()
            .enumerate()
            .map(|(at, (value, ty))| (value.clone(), ty.clone(), Naming::new(parameters.get(at).map(String::as_str))));
        let mut function =
            Function { inputs: self.input_atoms(&mut state, &Vec::from_iter(named)).atoms, ..Function::default() };
        arguments.iter().for_each(|(value, _)| self.escape(&mut state, value));
        let ((value, _), outputs) = self.outputs(&mut state, result, &[]);
        (function.outputs, function.resources) = (outputs, [0; 3].map(|_| self.variable(Range::Natural)));
        function.contracts = vec![Contract::read(Some(Keyword::Trusted), text.to_owned(), &function)];
        if let Err(why) = &function.contracts[0].claim {
            return self.refuse(format!("the contract of `{name}` in `impadt.toml` has an error: {why}"));
        }
        self.count_call(&state);
        let chosen = self.trust(&mut state, name, &function);
        let images =
            BTreeMap::from_iter(function.outputs.iter().filter_map(|atom| atom.term.as_variable()).zip(chosen));
        Ok(vec![(state, value.map_terms(&|term| term.substitute(&replacing(&images))))])
    }
}
