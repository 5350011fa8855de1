//! Runs a function's MIR on sizes, along all paths at once, and so builds its graph.
//!
//! Specs, closures and functions that take closures are run in place. Other functions become calls.

mod arithmetic;
mod calls;
mod control;
mod drops;
mod formatting;
mod functions;
mod intrinsics;
mod places;
mod statements;

use std::collections::BTreeSet;
use std::ops::{Deref, DerefMut};
use std::rc::Rc;

pub use self::functions::Translation;
use super::graph::{Refusal, Step};
use super::mir::{Local, Location};
use super::program::{Code, Instance, SPECS};
use super::types::Type;
use super::values::{Builder, CellId, State, Value};
use crate::arith::Term;
use crate::base::cost::Resource;
use crate::base::name::Name;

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
    fn refusal(&self, reason: impl Into<String>) -> Refusal {
        Refusal { reason: reason.into(), location: self.location.clone(), cause: None }
    }

    fn refuse<T>(&self, reason: impl Into<String>) -> Run<T> {
        Err(self.refusal(reason))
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
