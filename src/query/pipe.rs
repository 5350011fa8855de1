//! The row-at-a-time part of a rule, gathered into one action until a join or the head ends it.

use super::dataflow::action::{Action, Step};
use super::dataflow::plan::{Node, NodeId};
use super::dataflow::row::Symbols;
use super::syntax::tree::{Expression, Form};
use crate::arith::Comparison;
use crate::base::name::Name;

/// A node whose rows are distinct, with the variable that each column holds.
#[derive(Clone)]
pub struct Table {
    pub node: NodeId,
    pub variables: Vec<Name>,
}

pub struct Pipe {
    source: NodeId,
    /// The other index, if the rows come from a join.
    joined: Option<NodeId>,
    widths: Vec<usize>,
    steps: Vec<Step>,
    /// Each bound variable's register.
    bindings: Vec<(Name, usize)>,
    registers: usize,
}

impl Pipe {
    fn new(source: NodeId, joined: Option<NodeId>, widths: Vec<usize>, variables: Vec<Name>) -> Pipe {
        let (registers, bindings) = (widths.iter().sum(), variables.into_iter().zip(0..).collect());
        Pipe { source, joined, widths, steps: Vec::new(), bindings, registers }
    }

    pub fn from_table(table: Table) -> Pipe {
        Pipe::new(table.node, None, vec![table.variables.len()], table.variables)
    }

    /// The matches of two indexes. `parts` are the variables of their key and of each one's value.
    pub fn from_join(left: NodeId, right: NodeId, parts: [Vec<Name>; 3]) -> Pipe {
        Pipe::new(left, Some(right), parts.iter().map(Vec::len).collect(), parts.concat())
    }

    /// The rows of a relation that fit an atom's arguments.
    pub fn from_atom(relation: NodeId, arguments: &[Expression], symbols: &mut Symbols) -> Pipe {
        let mut pipe = Pipe::new(relation, None, vec![arguments.len()], Vec::new());
        for (column, argument) in arguments.iter().enumerate() {
            if !matches!(argument.form, Form::Any) {
                pipe.relate(argument, Comparison::Equal, column, symbols);
            }
        }
        pipe
    }

    pub fn variables(&self) -> impl Iterator<Item = &Name> {
        self.bindings.iter().map(|(name, _)| name)
    }

    pub fn register_of(&self, variable: &Name) -> Option<usize> {
        self.bindings.iter().find(|(name, _)| name == variable).map(|(_, register)| *register)
    }

    pub fn is_join(&self) -> bool {
        self.joined.is_some()
    }

    /// The node that the pipe starts from, if it does nothing to the rows there.
    pub fn untouched(&self) -> Option<(NodeId, usize)> {
        (!self.is_join() && self.steps.is_empty()).then_some((self.source, self.registers))
    }

    /// Tests a comparison, or binds the variable on one side of an equation.
    pub fn compare(&mut self, comparison: Comparison, left: &Expression, right: &Expression, symbols: &mut Symbols) {
        let binds_right = right.as_variable().is_some_and(|variable| self.register_of(variable).is_none());
        let (left, right) = if binds_right { (right, left) } else { (left, right) };
        let register = self.evaluate(right, symbols);
        self.relate(left, comparison, register, symbols);
    }

    fn relate(&mut self, left: &Expression, comparison: Comparison, right: usize, symbols: &mut Symbols) {
        match left.as_variable().filter(|variable| self.register_of(variable).is_none()) {
            Some(variable) => self.bindings.push((variable.clone(), right)),
            None => {
                let left = self.evaluate(left, symbols);
                self.steps.push(Step::Test(comparison, left, right));
            }
        }
    }

    pub fn evaluate(&mut self, expression: &Expression, symbols: &mut Symbols) -> usize {
        let step = match &expression.form {
            Form::Variable(variable) => return self.register_of(variable).expect("the schedule binds it earlier"),
            Form::Any => unreachable!("the schedule refuses `_` in an expression"),
            Form::Number(value) => Step::Constant(*value),
            Form::Symbol(text) => Step::Constant(symbols.intern(text)),
            Form::Apply(function, arguments) => {
                Step::Apply(*function, arguments.iter().map(|argument| self.evaluate(argument, symbols)).collect())
            }
        };
        self.steps.push(step);
        self.registers += 1;
        self.registers - 1
    }

    pub fn into_node(self, output: Vec<usize>) -> Node {
        let action = Action { widths: self.widths, steps: self.steps, output };
        match self.joined {
            Some(right) => Node::Join(self.source, right, action),
            None => Node::Map(self.source, action),
        }
    }
}
