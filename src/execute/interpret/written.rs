//! Calls that are given as text, such as `sort(Cons(2, Nil))`.

use std::rc::Rc;

use super::code::Routine;
use super::machine::Machine;
use super::{Environment, Interpreter, Meter, Run, Stop, Value};
use crate::base::diagnostic::{Code, Problem, Span};
use crate::base::name::Name;
use crate::compile::typing::{self, Definition};
use crate::facts::{ItemKind, Node, NodeId, PlacedItem, Places};
use crate::front::imp::lower_expression;

/// A checked call, ready to be run any number of times.
pub struct WrittenCall {
    /// `None` for a constructor or a built-in, which is evaluated like an argument.
    function: Option<Name>,
    routine: Rc<Routine>,
    /// Where the code of each argument starts.
    arguments: Vec<usize>,
}

impl Interpreter<'_> {
    /// Parses and checks a call. The problem is placed within `text`.
    pub fn read_call(&self, text: &str) -> Result<WrittenCall, Problem<Span>> {
        let PlacedItem { mut item, places: Places { spans, whole, .. }, .. } = lower_expression(text)?;
        let root = item.function().and_then(|function| function.body).unwrap_or_default();
        let Node::Apply { name, arguments } = item[root].clone() else {
            return Err(Problem::new(Code::Syntax, whole, "expected a call").with_hint("write it as `f(1, 2)`"));
        };
        let (function, result) = match self.program.value(&name) {
            Some(Definition::Function(signature)) => (Some(name), signature.as_ref().map(|it| it.result.clone())),
            Some(Definition::Constructor { ty, .. }) => (None, Some(ty.clone())),
            None => (None, None),
        };
        // The checker takes functions, so this becomes one that returns the call.
        let added = item.nodes.len() as NodeId;
        item.nodes.extend([Node::TypeName(result.unwrap_or_else(Name::int)), Node::Return(root)]);
        if let ItemKind::Function(function) = &mut item.kind {
            (function.result, function.body) = (Some(added), Some(added + 1));
        }
        let typing = typing::check(&item, self.program);
        if let Some(problem) = typing.problems.iter().find(|problem| problem.is_error()) {
            return Err(problem.clone().at(spans.get(problem.place as usize).copied().unwrap_or(whole)));
        }
        let roots = if function.is_some() { arguments } else { vec![root] };
        let (routine, arguments) = Routine::of_expressions(&item, self.program, &typing, &roots);
        Ok(WrittenCall { function, routine: Rc::new(routine), arguments })
    }

    /// Runs a call. Its arguments burn fuel but cost nothing, so `sort(descending(100))` gives the cost of sorting.
    pub fn evaluate(&self, call: &WrittenCall, environment: &mut Environment) -> Run {
        let argument = |start: &usize| Machine::new(self, environment).evaluate(&call.routine, *start, Vec::new());
        let arguments: Result<Vec<Value>, Stop> = call.arguments.iter().map(argument).collect();
        match (&call.function, arguments) {
            (Some(function), Ok(arguments)) => self.call(function, &arguments, environment),
            (_, values) => {
                let outcome = values.map(|mut values| values.remove(0));
                Run { function: Name::default(), arguments: Vec::new(), outcome, meter: Meter::default() }
            }
        }
    }
}
