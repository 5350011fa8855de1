//! The table of functions: translates each, callees first, and spreads refusals and assumptions to the callers.

use std::collections::BTreeSet;
use std::sync::atomic::Ordering;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::Machine;
use super::heading::Heading;
use crate::base::cost::Resource;
use crate::base::diagnostic::contained;
use crate::base::name::Name;
use crate::facts::Obstacle;
use crate::front::rust::graph::{Function, Graph, Origin, Refusal, Step, written_contracts};
use crate::front::rust::mir::Location;
use crate::front::rust::program::{BodyId, Instance, Program, SPECS};
use crate::front::rust::recall::Recall;
use crate::front::rust::values::Builder;
use crate::front::rust::{Request, Standing};

/// A function whose graph has no more nodes, and no loop, call or growing cost, is run in place.
const SMALL: usize = 24;
/// Functions that wait for their callees, one for another. Deeper ones are translated later.
const DEEPEST: usize = 64;
/// Copies of generic functions, beyond one of each.
const MOST_COPIES: usize = 50_000;

/// What callers need to know of a function, beside its graph.
#[derive(Clone, Serialize, Deserialize)]
pub struct Details {
    pub instance: Instance,
    /// Where it is declared, or first called if it is a spec.
    pub location: Location,
    /// The crate whose paths that is in.
    pub home: usize,
    /// The const parameters whose values are its first inputs.
    pub(super) counts: Vec<Name>,
    /// For each output, the input that it always is.
    pub(super) passed: Vec<Option<usize>>,
    /// Whether it may make a `&mut` that it is given point elsewhere.
    pub(super) moves_pointers: bool,
    /// Whether the closures that its caller has passed in, within what it is lent, are still there when it returns.
    pub(super) keeps_code: bool,
    /// The functions of the sources that its own code leads to, as through a drop or a sort.
    pub callees: BTreeSet<(BodyId, Location)>,
    pub(super) is_small: bool,
    is_started: bool,
    /// Whether its translation panicked.
    pub has_failed: bool,
}

pub struct Translation<'a> {
    pub program: &'a Program<'a>,
    pub request: &'a Request,
    pub recall: &'a Recall<'a>,
    pub functions: Vec<Function>,
    pub details: Vec<Details>,
    pub(super) numbers: FxHashMap<Instance, usize>,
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
    pub fn new(recall: &'a Recall<'a>, request: &'a Request) -> Translation<'a> {
        let program = recall.program;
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
            recall,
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

    pub(super) fn is_small(&self, function: usize) -> bool {
        self.details[function].is_small
    }

    /// A function as it is written. `None` if its MIR could not be read.
    pub fn written(&mut self, value: usize) -> Option<usize> {
        let body = self.program.body_of(value)?;
        let heading = self.recall.remembered("heading", body, || Heading::written(self.program, value))?;
        Some(self.function(&heading))
    }

    /// The number of a function, which is translated now unless it waits for the caller.
    pub(super) fn function(&mut self, heading: &Heading) -> usize {
        let number = *self.numbers.entry(heading.instance.clone()).or_insert(self.functions.len());
        if number == self.functions.len() {
            let Heading { instance, counts, location } = heading.clone();
            let home = if instance.body.0 == SPECS { self.home } else { instance.body.0 };
            self.details.push(Details {
                instance,
                location,
                home,
                counts,
                passed: Vec::new(),
                moves_pointers: false,
                keeps_code: false,
                callees: BTreeSet::new(),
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
        let trail = &self.program.declarations.trail;
        let is_excess = number > MOST_COPIES + self.program.declarations.values.len();
        (self.details[number], self.functions[number]) = if is_excess {
            let (details, why) = (self.details[number].clone(), "the crate needs too many copies of generic functions");
            let refusal = Some(Refusal::new(why.into(), details.location.clone()));
            (details, Function { refusal, ..Function::default() })
        } else if let (Some(outcome), _) = trail.apart(|| self.replay(number)) {
            outcome
        } else {
            let ((outcome, asked), touches) = trail.apart(|| self.run(number));
            self.save(number, &outcome, asked, &touches);
            outcome
        };
        (self.depth, self.home) = (self.depth - 1, outer_home);
        self.request.progress.fetch_add(1, Ordering::Relaxed);
    }

    /// Also gives the functions that were asked for.
    fn run(&mut self, number: usize) -> ((Details, Function), Vec<(usize, Heading)>) {
        let (mut details, mut function) = (self.details[number].clone(), Function::default());
        let mut machine = Machine {
            builder: Builder::new(self.program),
            translation: self,
            stack: Vec::new(),
            location: details.location.clone(),
            operation: "calls the library".into(),
            assumptions: BTreeSet::new(),
            literals: Vec::new(),
            blocks: 0,
            choices: 0,
            callees: BTreeSet::new(),
            asked: Vec::new(),
        };
        let run = contained(|| machine.function(&mut details, &mut function)).unwrap_or_else(|message| {
            details.has_failed = true;
            machine.refuse(message)
        });
        details.callees = machine.callees;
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
        ((details, function), machine.asked)
    }

    pub(super) fn refusal_of_caller(&self, callee: usize, location: &Location) -> Option<Refusal> {
        let (body, location) = (self.details[callee].instance.body, location.clone());
        let name = || self.program.value_of(body).map_or_else(String::new, |value| self.program.display_name(value));
        let Some(own) = &self.functions[callee].refusal else {
            let reason = || format!("it calls `{}`, which may make a `&mut` that it is given point elsewhere", name());
            return self.details[callee].moves_pointers.then(|| Refusal::new(reason().into(), location));
        };
        let is_dependency = self.program.standing(body.0) == Standing::Dependency;
        let cause = own
            .origin
            .as_ref()
            .map(|it| &it.reason)
            .or(own.cause.as_ref().filter(|_| is_dependency))
            .unwrap_or(&own.reason);
        let reason = format!("it calls `{}`, which has no bound: {cause}", name());
        // What stands in the way within a library is the caller's to mend.
        Some(match self.program.standing(body.0) {
            _ if body.0 == SPECS => Refusal { location, ..own.clone() },
            Standing::Dependency => {
                Refusal { obstacle: Obstacle::Dependency, reason, location, cause: Some(cause.clone()), origin: None }
            }
            _ => {
                let first =
                    || Box::new(Origin { function: callee, reason: own.reason.clone(), line: own.location.start.0 });
                Refusal {
                    obstacle: own.obstacle,
                    reason,
                    location,
                    cause: None,
                    origin: Some(own.origin.clone().unwrap_or_else(first)),
                }
            }
        })
    }

    /// Translates what is left, and passes refusals and assumptions around cycles of calls. Both only spread.
    pub fn finish(&mut self) {
        // Translating one may add others.
        let mut next = 0;
        while next < self.details.len() {
            self.translate(next);
            next += 1;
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
        let misfit = (inputs.len() != arguments.len() || outputs.len() != results.len())
            .then(|| Refusal::new("the types of this call are not understood".into(), location.clone()));
        self.refusal_of_caller(*callee, location).or(misfit)
    }
}
