//! Runs a function's MIR on sizes, along all paths at once, and so builds its graph.
//!
//! Specs, closures and functions that take closures are run in place. Other functions become calls.

mod arithmetic;
mod calls;
mod control;
mod drops;
mod dynamic;
mod formatting;
mod functions;
mod heading;
mod intrinsics;
mod places;
mod replay;
mod statements;
mod translation;
mod trust;

use std::collections::BTreeSet;
use std::ops::{Deref, DerefMut};
use std::rc::Rc;

pub use self::translation::{Details, Translation};
use super::Standing;
use super::graph::{Refusal, Step, rounded_up};
use super::mir::{Local, Location};
use super::program::{BodyId, Code, Instance, Miss, SPECS};
use super::types::Type;
use super::values::{Builder, CellId, State, Value};
use crate::arith::Term;
use crate::base::cost::Resource;
use crate::base::name::Name;
use crate::facts::Obstacle;

type Run<T> = Result<T, Refusal>;

/// The paths that return from a call, each with its result.
type Returns = Vec<(State, Value)>;

/// An argument and its type.
type Typed = (Value, Type);

/// Blocks that are run for one function, those that are run again to settle a loop included.
const MOST_BLOCKS: usize = 400_000;
/// Bodies that are run in place, one within another.
const DEEPEST: usize = 96;

const ABSTRACT_CALLS: &str =
    "a call on a type parameter, or of a closure that is passed in, costs nothing beyond the call";

/// One body that is being run.
struct Frame {
    instance: Instance,
    code: Rc<Code>,
    first_cell: CellId,
}

struct Machine<'a, 't> {
    builder: Builder<'a>,
    translation: &'t mut Translation<'a>,
    stack: Vec<Instance>,
    /// The last place in the function's own file that was run.
    location: Location,
    /// What the user's code does there, if it is the library's turn.
    operation: Name,
    assumptions: BTreeSet<Name>,
    /// The bytes of the byte strings that were met, by their identity. Some are templates of `format!`.
    literals: Vec<(Term, Vec<u8>)>,
    blocks: usize,
    /// How many choices among the impls of a `dyn` are being run, one within another.
    choices: usize,
    /// As in [`Details::callees`].
    callees: BTreeSet<(BodyId, Location)>,
    /// The functions that it has asked for, in order, with their numbers.
    asked: Vec<(usize, heading::Heading)>,
}

impl<'a> Deref for Machine<'a, '_> {
    type Target = Builder<'a>;
    fn deref(&self) -> &Builder<'a> {
        &self.builder
    }
}

impl DerefMut for Machine<'_, '_> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.builder
    }
}

impl Frame {
    fn cell(&self, local: Local) -> CellId {
        self.first_cell + local as CellId
    }

    fn is_library(&self) -> bool {
        self.instance.body.0 == SPECS
    }
}

impl Machine<'_, '_> {
    fn refusal(&self, reason: impl Into<Miss>) -> Refusal {
        let own = Refusal::new(reason.into(), self.location.clone());
        let is_dependency = |it: &Instance| self.program.standing(it.body.0) == Standing::Dependency;
        // Where a dependency's code runs in place, the user knows only the call that led into it.
        let entered = self.stack.iter().position(is_dependency).filter(|at| *at > 0);
        match entered
            .filter(|_| self.stack.iter().rfind(|it| it.body.0 != SPECS).is_some_and(is_dependency))
            .and_then(|at| self.program.holder(self.stack[at].body))
        {
            Some(callee) => {
                let reason =
                    format!("it calls `{}`, which has no bound: {}", self.program.display_name(callee), own.reason);
                Refusal { obstacle: Obstacle::Dependency, reason, cause: Some(own.reason.clone()), ..own }
            }
            None => own,
        }
    }

    fn refuse<T>(&self, reason: impl Into<Miss>) -> Run<T> {
        Err(self.refusal(reason))
    }

    fn unspecified(&self) -> Refusal {
        self.refusal(Miss::new(Obstacle::NoSpec, format!("it {} in a way that has no spec", self.operation)))
    }

    fn reach(&mut self, frame: &Frame, location: &Location) {
        if !frame.is_library() && location.file == self.location.file && location.start.0 > 0 {
            self.location = location.clone();
        }
    }

    fn is_in_library(&self) -> bool {
        self.stack.last().is_some_and(|instance| instance.body.0 == SPECS)
    }

    fn spend(&mut self, state: &State, resource: Resource, amount: Term) {
        let amount = rounded_up(self.unnamed(&amount)).filter(|_| resource == Resource::Calls).unwrap_or(amount);
        if !amount.is_zero() {
            let step =
                Step::Spend { resource, amount, operation: self.operation.clone(), location: self.location.clone() };
            self.emit(state, step);
        }
    }

    fn count_call(&mut self, state: &State) {
        self.spend(state, Resource::Calls, Term::constant(1));
    }

    /// Goes on from each path.
    fn each<From, To>(
        &mut self,
        paths: Vec<From>,
        mut next: impl FnMut(&mut Self, From) -> Run<Vec<To>>,
    ) -> Run<Vec<To>> {
        let mut all = Vec::new();
        for path in paths {
            all.extend(next(self, path)?);
        }
        Ok(all)
    }

    /// One path for all, if there is any.
    fn merged(&mut self, states: Vec<State>) -> Run<Option<State>> {
        if states.is_empty() { Ok(None) } else { self.merge(states).map(Some).map_err(|why| self.refusal(why)) }
    }
}
