//! Translates whole functions, callees first, and makes the calls between them.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::{Machine, Returns, Run, Typed};
use crate::arith::{Term, Variable};
use crate::base::cost::{CostModel, Resource};
use crate::base::diagnostic::contained;
use crate::base::name::Name;
use crate::facts::{Quantity, Range};
use crate::front::rust::Request;
use crate::front::rust::graph::{
    Atom, Claim, Contract, Exit, Function, Graph, Keyword, Refusal, Step, written_contracts,
};
use crate::front::rust::mir::{Location, Operand, Projection, Rvalue, Statement};
use crate::front::rust::program::{Code, Instance, Program, SPECS};
use crate::front::rust::types::{Head, Type};
use crate::front::rust::values::{Address, Builder, Layout, Naming, State, TANGLED, Value};

/// A function whose graph has no more nodes, and no loop, call or growing cost, is run in place.
const SMALL: usize = 24;
/// Functions that wait for their callees, one for another. Deeper ones are translated later.
const DEEPEST: usize = 64;
/// Copies of generic functions, beyond one of each.
const MOST_COPIES: usize = 50_000;

/// What callers need to know of a function, beside its graph.
#[derive(Clone)]
pub struct Details {
    pub instance: Instance,
    /// Where it is declared, or first called if it is a spec.
    pub location: Location,
    /// The crate whose paths that is in.
    pub home: usize,
    /// The const parameters whose values are its first inputs.
    counts: Vec<Name>,
    /// For each output, the input that it always is.
    passed: Vec<Option<usize>>,
    /// Whether it may make a `&mut` that it is given point elsewhere.
    moves_pointers: bool,
    is_small: bool,
    is_started: bool,
    /// Whether its translation panicked.
    pub has_failed: bool,
}

pub struct Translation<'a> {
    pub program: &'a Program<'a>,
    request: &'a Request,
    pub functions: Vec<Function>,
    pub details: Vec<Details>,
    numbers: FxHashMap<Instance, usize>,
    pub counts_calls: bool,
    /// Whether ticks are counted, and some function spends them.
    pub counts_ticks: bool,
    #[cfg(test)]
    pub ran: Vec<crate::front::rust::program::BodyId>,
    depth: usize,
    /// That of the function that is being translated.
    home: usize,
}

impl<'a> Translation<'a> {
    pub fn new(program: &'a Program<'a>, request: &'a Request) -> Translation<'a> {
        let values = &program.declarations.values;
        let claims = Vec::from_iter(values.iter().flat_map(|item| written_contracts(&item.docs)));
        let counts = |resource: Resource| {
            request.cost.counts(resource) || claims.iter().any(|(_, text)| text.contains(resource.name()))
        };
        let (counts_calls, counts_ticks) =
            (counts(Resource::Calls), counts(Resource::Ticks) && (0..values.len()).any(|it| program.is_tick(it)));
        let (functions, details, numbers) = Default::default();
        Translation {
            program,
            request,
            functions,
            details,
            numbers,
            counts_calls,
            counts_ticks,
            #[cfg(test)]
            ran: Vec::new(),
            depth: 0,
            home: SPECS + 1,
        }
    }

    /// Those of its doc comment, and one from `impadt.toml`.
    fn contracts(&self, instance: &Instance) -> Vec<(Option<Keyword>, String)> {
        let Some(value) = self.program.value_of(instance.body).filter(|_| instance.body.0 != SPECS) else {
            return Vec::new();
        };
        let mut found = written_contracts(&self.program.declarations.values[value].docs);
        if !self.request.trusted.is_empty() {
            let path = format!(
                "{}::{}",
                self.program.declarations.crates[instance.body.0].name,
                self.program.value_name(value)
            );
            found.extend(self.configured(&path).map(|(_, text)| (Some(Keyword::Trusted), text.to_owned())));
        }
        found
    }

    /// The parameters' names and the contract that `impadt.toml` gives a function. Re-exports may change all of its path
    /// but the crate and the last names.
    fn configured(&self, path: &str) -> Option<(Vec<&'a str>, &'a str)> {
        self.request.trusted.iter().find_map(|(key, text)| {
            let (own, names) = key.split_once('(').unwrap_or((key, ""));
            let ((first, rest), (own_first, own_rest)) = (path.split_once("::")?, own.trim().split_once("::")?);
            let is_same = first == own_first && (rest == own_rest || own_rest.ends_with(&format!("::{rest}")));
            is_same.then(|| (names.split([',', ')']).map(str::trim).collect(), text.as_str()))
        })
    }

    pub(super) fn is_trusted(&self, instance: &Instance) -> bool {
        self.contracts(instance).iter().any(|(keyword, _)| *keyword == Some(Keyword::Trusted))
    }

    pub(super) fn is_small(&self, function: usize) -> bool {
        self.details[function].is_small
    }

    /// A function as it is written. `None` if its MIR could not be read.
    pub fn written(&mut self, value: usize) -> Option<usize> {
        let counts = self.program.counts(value).into_iter().map(|name| (name, Term::zero())).collect();
        Some(self.function(&self.program.generic_instance(value)?, &counts, &Location::default()))
    }

    /// The number of a function, which is translated now unless it waits for the caller. `counts` are the caller's.
    pub(super) fn function(&mut self, instance: &Instance, counts: &BTreeMap<Name, Term>, call: &Location) -> usize {
        let is_named = |name: &&Name| {
            instance.bindings.values().any(|ty| ty.has(&|it| it.head == Head::Parameter((*name).clone())))
        };
        let counts = Vec::from_iter(counts.keys().filter(is_named).cloned());
        // For other type parameters, a function is the same as for its own.
        let is_generic =
            counts.is_empty() && instance.bindings.values().all(|ty| matches!(ty.head, Head::Parameter(_)));
        let value = self.program.value_of(instance.body).filter(|it| is_generic && self.program.counts(*it).is_empty());
        let instance = value.and_then(|value| self.program.generic_instance(value)).unwrap_or_else(|| instance.clone());
        let number = *self.numbers.entry(instance.clone()).or_insert(self.functions.len());
        if number == self.functions.len() {
            let code = self.program.code(&instance);
            let own = code.and_then(|code| {
                code.body.signature.iter().filter(|it| it.start.0 > 0).min_by_key(|it| it.start).cloned()
            });
            let location = own.filter(|_| instance.body.0 != SPECS).unwrap_or_else(|| call.clone());
            let home = if instance.body.0 == SPECS { self.home } else { instance.body.0 };
            self.details.push(Details {
                instance,
                location,
                home,
                counts,
                passed: Vec::new(),
                moves_pointers: false,
                is_small: false,
                is_started: false,
                has_failed: false,
            });
            self.functions.push(Function::default());
        }
        if self.depth < DEEPEST {
            self.translate(number);
        }
        number
    }

    fn translate(&mut self, number: usize) {
        if std::mem::replace(&mut self.details[number].is_started, true) {
            return;
        }
        self.depth += 1;
        let outer_home = std::mem::replace(&mut self.home, self.details[number].home);
        let (mut details, mut function, is_excess) = (
            self.details[number].clone(),
            Function::default(),
            number > MOST_COPIES + self.program.declarations.values.len(),
        );
        let mut machine = Machine {
            builder: Builder::new(self.program),
            translation: self,
            stack: Vec::new(),
            location: details.location.clone(),
            operation: "calls the library".into(),
            assumptions: BTreeSet::new(),
            literals: Vec::new(),
            blocks: 0,
        };
        let run = if is_excess {
            machine.refuse("the crate needs too many copies of generic functions")
        } else {
            contained(|| machine.function(&mut details, &mut function)).unwrap_or_else(|message| {
                details.has_failed = true;
                machine.refuse(message)
            })
        };
        (function.refusal, function.assumptions, function.graph) =
            (run.err(), machine.assumptions, machine.builder.graph);
        if function.refusal.is_some() {
            function.graph = Graph::default();
        }
        function.graph.lift_peaks();
        let is_growing = |step: &Step| matches!(step, Step::Spend { amount, .. } if amount.degree() > 0);
        let graph = &function.graph;
        details.is_small = function.refusal.is_none()
            && function.contracts.is_empty()
            && graph.nodes.len() <= SMALL
            && graph.loops().count() + graph.calls().count() == 0
            && !graph.steps().any(is_growing);
        (self.details[number], self.functions[number]) = (details, function);
        (self.depth, self.home) = (self.depth - 1, outer_home);
    }

    fn refusal_of_caller(&self, callee: usize, location: &Location) -> Option<Refusal> {
        let value = self.program.value_of(self.details[callee].instance.body);
        let name = value.map_or_else(String::new, |value| self.program.value_name(value));
        let cause = match &self.functions[callee].refusal {
            Some(Refusal { reason, cause, .. }) => cause.clone().unwrap_or_else(|| reason.clone()),
            None if self.details[callee].moves_pointers => {
                let reason = format!("it calls `{name}`, which may make a `&mut` that it is given point elsewhere");
                return Some(Refusal { reason, location: location.clone(), cause: None });
            }
            None => return None,
        };
        let is_library = self.details[callee].instance.body.0 == SPECS;
        let reason = if is_library { cause.clone() } else { format!("it calls `{name}`, which has no bound: {cause}") };
        Some(Refusal { reason, location: location.clone(), cause: Some(cause) })
    }

    /// Translates what is left, and passes refusals and assumptions around cycles of calls. Both only spread.
    pub fn finish(&mut self) {
        while let Some(waiting) = self.details.iter().position(|details| !details.is_started) {
            self.translate(waiting);
        }
        let mut has_spread = true;
        while std::mem::take(&mut has_spread) {
            for number in 0..self.functions.len() {
                let Function { graph, refusal: None, assumptions, .. } = &self.functions[number] else { continue };
                let refusal = graph.steps().find_map(|step| self.refusal_of_call(step));
                let new = Vec::from_iter(
                    graph.calls().flat_map(|(it, _)| self.functions[it].assumptions.difference(assumptions)).cloned(),
                );
                has_spread |= refusal.is_some() || !new.is_empty();
                self.functions[number].refusal = refusal;
                self.functions[number].assumptions.extend(new);
            }
        }
    }

    fn refusal_of_call(&self, step: &Step) -> Option<Refusal> {
        let Step::Call { callee, arguments, results, location } = step else { return None };
        let Function { inputs, outputs, .. } = &self.functions[*callee];
        let reason = "the types of this call are not understood".to_owned();
        let misfit = (inputs.len() != arguments.len() || outputs.len() != results.len()).then(|| Refusal {
            reason,
            location: location.clone(),
            cause: None,
        });
        self.refusal_of_caller(*callee, location).or(misfit)
    }
}

/// How a parameter, or the parts that a pattern takes of it, are named.
fn names(code: &Code, local: usize) -> Vec<(String, Name)> {
    let name_of =
        |local: usize| code.body.names.iter().find(|(_, place)| place.as_local() == Some(local)).map(|it| it.0.clone());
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
    fn function(&mut self, details: &mut Details, function: &mut Function) -> Run<()> {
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
        if self.translation.is_trusted(&details.instance) {
            let name = self
                .program
                .value_of(details.instance.body)
                .map(|value| self.program.value_name(value))
                .unwrap_or_default();
            details.moves_pointers = entered.iter().any(Value::has_pointers);
            let outputs = self.trust(&mut state, &name, function);
            self.graph.nodes[state.at].exit = Exit::Return(outputs);
            return Ok(());
        }
        let mut passed: Option<Vec<Option<usize>>> = None;
        for (mut state, value) in self.run(state, &details.instance, arguments)? {
            self.escape(&mut state, &value);
            let value = if value.has_pointers() { self.fresh(&mut state, result, Layout::OPEN) } else { value };
            let now = Vec::from_iter(
                lent.iter().map(|(address, layout)| (self.load(&mut state, address), address.clone(), *layout)),
            );
            details.moves_pointers |=
                now.iter().zip(&entered).any(|((now, ..), before)| pointers(now) != pointers(before));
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
        details.passed = passed.unwrap_or_default();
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
            (self.fresh(state, ty, Layout::FOLDED), ty.clone(), Naming::new(Some(&format!("{local}"))))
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
    fn outputs(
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
        let Details { counts, passed, .. } = self.translation.details[callee].clone();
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
        let image = |term: &Term| term.substitute(&|it| kept.get(&it).cloned().unwrap_or_else(|| Term::variable(it)));
        found
            .lent
            .iter()
            .zip(renewed)
            .for_each(|((address, _), new)| self.store(state, address, new.map_terms(&image)));
        Ok(value.map_terms(&image))
    }

    /// Spends what a function's trusted contracts allow, and gives the outputs of which they speak.
    fn trust(&mut self, state: &mut State, name: &str, function: &Function) -> Vec<Term> {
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
                self.assume(
                    state,
                    &formula.substitute(&|it| images.get(&it).cloned().unwrap_or_else(|| Term::variable(it))),
                );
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
        mut state: State,
        name: &str,
        arguments: &[Typed],
        result: &Type,
    ) -> Run<Returns> {
        let Some((names, text)) = self.translation.configured(name) else {
            return self.refuse(format!(
                "it calls `{name}`, of a crate that is not analysed; `impadt.toml` can give it a trusted contract"
            ));
        };
        if arguments.iter().any(|(_, ty)| ty.has(&|part| matches!(part.head, Head::Closure(_) | Head::Function(_)))) {
            return self.refuse("a trusted contract does not cover the closure that is passed here");
        }
        let named = arguments
            .iter()
            .enumerate()
            .map(|(at, (value, ty))| (value.clone(), ty.clone(), Naming::new(names.get(at).copied())));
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
        Ok(vec![(
            state,
            value.map_terms(&|term| {
                term.substitute(&|it| images.get(&it).cloned().unwrap_or_else(|| Term::variable(it)))
            }),
        )])
    }
}

fn pointers(value: &Value) -> Vec<(u32, Vec<(usize, usize)>)> {
    let mut found = Vec::new();
    value.pointers(&mut found);
    found.iter().map(|address| (address.cell, address.path.clone())).collect()
}
