//! Compiles a function's facts to instructions for a stack machine.

use super::Value;
use crate::arith::{Comparison, Int, Rational};
use crate::base::name::Name;
use crate::compile::typing::{self, Definition, Meaning, Scope, Typing};
use crate::facts::{Arithmetic, Builtin, FunctionKind, ITEM_NODE, Item, Node, NodeId};

/// A variable's position in its frame.
pub type Slot = usize;

/// Operands are popped from the stack, and results pushed on it.
pub enum Instruction {
    Push(Value),
    /// The type serves to choose the value, if that was deferred.
    Load(Slot, Name),
    Store(Slot),
    /// `x = top`. The choice waits until `x` is read, so `let res = top` multiplies no outcomes.
    Defer(Slot, Name),
    Top(Name),
    Flip(Rational),
    CompareTop(Comparison, Int),
    /// A name and the number of its arguments, as in the next two.
    Construct(Name, usize),
    Call(Name, usize),
    Builtin(Builtin, usize),
    Negate,
    Arithmetic(Arithmetic),
    Compare(Comparison),
    Not,
    Jump(usize),
    JumpUnless(usize),
    /// Stores the fields in the slots from the given one, and jumps to the first arm that fits.
    Match(Slot, Vec<(Option<Name>, usize)>),
    /// Stands before the condition of a loop.
    TestLoop,
    /// The charge for one round of a loop.
    Iterate,
    Tick,
    Assume,
    Return,
    /// A name that the checker let pass because its definition has an error.
    Broken,
}

/// A compiled function. Its body starts at 0; the parameters, then the names that claims observe, fill the first slots.
#[derive(Default)]
pub struct Routine {
    pub name: Name,
    pub is_metric: bool,
    pub arity: usize,
    pub slots: usize,
    pub code: Vec<(Instruction, NodeId)>,
    /// Where the code of each `requires` starts.
    pub requires: Vec<usize>,
    /// Likewise; a growth rate has no code.
    pub ensures: Vec<Option<usize>>,
}

impl Routine {
    /// `None` if the function has an error or is a translation.
    pub fn of_function(item: &Item, scope: &dyn Scope) -> Option<Routine> {
        let (function, typing) = (item.function()?, typing::check(item, scope));
        let body = function.body.filter(|_| !typing.has_errors() && !item.is_translated())?;
        let mut compiler = Compiler::new(item, scope, &typing);
        function.parameters.iter().for_each(|(binder, _)| _ = compiler.bind(*binder));
        compiler.statement(body);
        compiler.emit(Instruction::Broken, ITEM_NODE);
        let requires = function.requires.iter().map(|condition| compiler.entry(*condition)).collect();
        function.observed.iter().for_each(|binder| _ = compiler.bind(*binder));
        let claim =
            |claim: &NodeId| typing::as_growth_claim(item, scope, *claim).is_none().then(|| compiler.entry(*claim));
        let ensures = function.ensures.iter().map(claim).collect();
        let (is_metric, arity) = (function.kind == FunctionKind::Metric, function.parameters.len());
        Some(Routine { name: item.name.clone(), is_metric, arity, requires, ensures, ..compiler.routine })
    }

    /// Closed, well-typed expressions, and where the code of each starts.
    pub fn of_expressions(item: &Item, scope: &dyn Scope, typing: &Typing, roots: &[NodeId]) -> (Routine, Vec<usize>) {
        let mut compiler = Compiler::new(item, scope, typing);
        let starts = roots.iter().map(|root| compiler.entry(*root)).collect();
        (compiler.routine, starts)
    }
}

struct Compiler<'a> {
    item: &'a Item,
    scope: &'a dyn Scope,
    typing: &'a Typing,
    routine: Routine,
    /// The slot of each binder, by its node.
    slots: Vec<Slot>,
    /// The slots below this one hold the variables in scope.
    in_use: Slot,
}

impl<'a> Compiler<'a> {
    fn new(item: &'a Item, scope: &'a dyn Scope, typing: &'a Typing) -> Compiler<'a> {
        Compiler { item, scope, typing, routine: Routine::default(), slots: vec![0; item.nodes.len()], in_use: 0 }
    }

    fn here(&self) -> usize {
        self.routine.code.len()
    }

    fn emit(&mut self, instruction: Instruction, origin: NodeId) -> usize {
        self.routine.code.push((instruction, origin));
        self.here() - 1
    }

    /// Makes an earlier jump lead to the next instruction.
    fn land(&mut self, jump: usize) {
        let here = self.here();
        if let Instruction::Jump(target) | Instruction::JumpUnless(target) = &mut self.routine.code[jump].0 {
            *target = here;
        }
    }

    fn bind(&mut self, binder: NodeId) -> Slot {
        self.slots[binder as usize] = self.in_use;
        self.in_use += 1;
        self.routine.slots = self.routine.slots.max(self.in_use);
        self.in_use - 1
    }

    /// Compiles code that returns the value of an expression, and gives its start.
    fn entry(&mut self, expression: NodeId) -> usize {
        let start = self.here();
        self.operation(&[expression], Instruction::Return, expression);
        start
    }

    fn operation(&mut self, operands: &[NodeId], instruction: Instruction, origin: NodeId) {
        operands.iter().for_each(|operand| self.expression(*operand));
        self.emit(instruction, origin);
    }

    fn branch(&mut self, condition: NodeId, then: impl FnOnce(&mut Self), otherwise: impl FnOnce(&mut Self)) {
        self.expression(condition);
        let to_otherwise = self.emit(Instruction::JumpUnless(0), condition);
        then(self);
        let to_end = self.emit(Instruction::Jump(0), condition);
        self.land(to_otherwise);
        otherwise(self);
        self.land(to_end);
    }

    fn statement(&mut self, node: NodeId) {
        let item = self.item;
        match &item[node] {
            Node::Block(statements) => {
                let outer = self.in_use;
                statements.iter().for_each(|statement| self.statement(*statement));
                self.in_use = outer;
            }
            Node::Let { binder, value, .. } => {
                let slot = self.bind(*binder);
                self.assign(slot, *value);
            }
            Node::Assign { target, value } => match item[*target] {
                Node::Variable(binder) => self.assign(self.slots[binder as usize], *value),
                _ => _ = self.emit(Instruction::Broken, node),
            },
            Node::If { condition, then, otherwise } => {
                self.branch(*condition, |this| this.statement(*then), |this| this.statement(*otherwise));
            }
            Node::While { condition, body } => {
                let start = self.emit(Instruction::TestLoop, node);
                let round = |this: &mut Self| {
                    this.emit(Instruction::Iterate, node);
                    this.statement(*body);
                    this.emit(Instruction::Jump(start), node);
                };
                self.branch(*condition, round, |_| {});
            }
            Node::Match { subject, arms } => self.matching(*subject, arms),
            Node::Return(value) => self.operation(&[*value], Instruction::Return, node),
            Node::Assume(condition) => self.operation(&[*condition], Instruction::Assume, node),
            Node::Tick(amount) => self.operation(&[*amount], Instruction::Tick, node),
            _ => {}
        }
    }

    fn assign(&mut self, slot: Slot, value: NodeId) {
        match self.item[value] {
            Node::Top(_) => self.operation(&[], Instruction::Defer(slot, self.typing.of(value).clone()), value),
            _ => self.operation(&[value], Instruction::Store(slot), value),
        }
    }

    fn matching(&mut self, subject: NodeId, arms: &[NodeId]) {
        let (item, outer) = (self.item, self.in_use);
        self.expression(subject);
        let dispatch = self.emit(Instruction::Broken, subject);
        let (mut targets, mut exits) = (Vec::new(), Vec::new());
        for arm in arms {
            let Node::Arm { constructor, binders, body } = &item[*arm] else { continue };
            targets.push((constructor.clone(), self.here()));
            binders.iter().for_each(|binder| _ = self.bind(*binder));
            self.statement(*body);
            exits.push(self.emit(Instruction::Jump(0), *arm));
            self.in_use = outer;
        }
        self.routine.code[dispatch].0 = Instruction::Match(outer, targets);
        exits.into_iter().for_each(|exit| self.land(exit));
    }

    fn expression(&mut self, node: NodeId) {
        let item = self.item;
        let truth = |holds: bool| Instruction::Push(Value::from(i64::from(holds)));
        let instruction = match &item[node] {
            Node::Integer(value) => Instruction::Push(Value::Int(value.clone())),
            Node::Boolean(holds) => truth(*holds),
            Node::Variable(binder) => Instruction::Load(self.slots[*binder as usize], self.typing.of(*binder).clone()),
            Node::Top(_) => return self.operation(&[], Instruction::Top(self.typing.of(node).clone()), node),
            Node::Apply { name, arguments } => return self.application(node, name, arguments),
            Node::Negate(_) => Instruction::Negate,
            Node::Not(_) => Instruction::Not,
            Node::Arithmetic(operator, ..) => Instruction::Arithmetic(*operator),
            Node::Compare(comparison, left, right) => match (&item[*left], &item[*right]) {
                (Node::Top(_), Node::Integer(constant)) => {
                    return self.operation(&[], Instruction::CompareTop(*comparison, constant.clone()), node);
                }
                _ => Instruction::Compare(*comparison),
            },
            Node::And(left, right) => {
                return self.branch(*left, |this| this.expression(*right), |this| _ = this.emit(truth(false), node));
            }
            Node::Or(left, right) => {
                return self.branch(*left, |this| _ = this.emit(truth(true), node), |this| this.expression(*right));
            }
            _ => Instruction::Broken,
        };
        self.operation(&item[node].parts(), instruction, node);
    }

    fn application(&mut self, node: NodeId, name: &Name, arguments: &[NodeId]) {
        let instruction = match self.scope.meaning(name) {
            Some(Meaning::Defined(Definition::Function(_))) => Instruction::Call(name.clone(), arguments.len()),
            Some(Meaning::Defined(Definition::Constructor { .. })) if arguments.is_empty() => {
                Instruction::Push(Value::construct(name.clone(), Vec::new()))
            }
            Some(Meaning::Defined(Definition::Constructor { .. })) => {
                Instruction::Construct(name.clone(), arguments.len())
            }
            Some(Meaning::Builtin(Builtin::Flip)) => {
                let chance = arguments.first().and_then(|chance| self.item.probability(*chance));
                return self.operation(&[], chance.map_or(Instruction::Broken, Instruction::Flip), node);
            }
            Some(Meaning::Builtin(builtin)) => Instruction::Builtin(builtin, arguments.len()),
            None => Instruction::Broken,
        };
        self.operation(arguments, instruction, node);
    }
}
