//! Writes a function's statements as facts.

use std::collections::BTreeMap;

use super::slicing::kept;
use super::structure::{Label, Statement};
use super::{Claim, Keyword, Sliced};
use crate::arith::{Atom, Comparison, Formula, Monomial, Operation, Rational, Term, Variable};
use crate::base::cost::Resource;
use crate::base::diagnostic::Span;
use crate::base::name::Name;
use crate::facts::{
    self, Arithmetic, ItemBuilder, ItemKind, Node, NodeId, OBSERVED, PlacedItem, Quantity, Range, flat_type,
};
use crate::front::rust::mir::Location;

/// Where a function's parts are in its file.
pub trait Spans {
    fn name(&self) -> Span;
    fn of(&self, location: &Location) -> Span;
    fn contract(&self, text: &str) -> Span;
}

/// For a function whose file cannot be read.
impl Spans for Span {
    fn name(&self) -> Span {
        *self
    }

    fn of(&self, _: &Location) -> Span {
        *self
    }

    fn contract(&self, _: &str) -> Span {
        *self
    }
}

#[derive(Clone, Copy)]
enum Bound {
    Variable(NodeId),
    Part(NodeId, u32),
}

struct Writer<'a> {
    facts: ItemBuilder,
    sliced: &'a Sliced<'a>,
    spans: &'a dyn Spans,
    span: Span,
    variables: BTreeMap<Variable, Bound>,
    labels: BTreeMap<Label, NodeId>,
    locals: usize,
}

pub fn lower(sliced: &Sliced, spans: &dyn Spans) -> PlacedItem {
    let (variables, labels) = Default::default();
    let mut writer =
        Writer { facts: ItemBuilder::default(), sliced, spans, span: spans.name(), variables, labels, locals: 0 };
    let function = writer.function();
    writer.facts.finish(ItemKind::Function(function), spans.name())
}

impl Writer<'_> {
    fn leaf(&mut self, node: Node) -> NodeId {
        self.facts.push(node, self.span)
    }

    fn parent(&mut self, build: impl FnOnce(&mut Self, NodeId) -> Node) -> NodeId {
        let reserved = self.facts.reserve(self.span);
        let node = build(self, reserved);
        self.facts.fill(reserved, node)
    }

    fn function(&mut self) -> facts::Function {
        let (Sliced { function, slice, .. }, mut built) = (self.sliced, facts::Function::default());
        self.leaf(Node::Label(self.sliced.name().clone()));
        for atom in kept(&function.inputs, &slice.inputs) {
            let binder = self.leaf(Node::Binder(atom.path.clone()));
            self.variables.extend(atom.term.as_variable().map(|variable| (variable, Bound::Variable(binder))));
            built.parameters.push((binder, self.leaf(Node::TypeName(flat_type(std::slice::from_ref(&atom.quantity))))));
        }
        let (outputs, named) =
            (Vec::from_iter(kept(&function.outputs, &slice.outputs)), self.sliced.claimed_variables());
        // Which sizes of a result are kept depends on the callers, so only those of a claim are reported.
        let shown = |atom: &&super::Atom| {
            let is_hidden =
                atom.quantity.is_hidden || &*atom.path != "result" || !atom.term.mentions(|it| named.contains(&it));
            Quantity { is_hidden, ..atom.quantity.clone() }
        };
        built.result = Some(self.leaf(Node::TypeName(flat_type(&Vec::from_iter(outputs.iter().map(shown))))));
        built.requires = self.contracts(Keyword::Requires);
        if self.sliced.claims(Keyword::Ensures).next().is_some() {
            built.observed = OBSERVED.map(|name| self.leaf(Node::Binder(name.into()))).to_vec();
            let parts = (0..)
                .zip(&outputs)
                .filter_map(|(at, atom)| Some((atom.term.as_variable()?, Bound::Part(built.observed[0], at))));
            self.variables.extend(
                parts.chain(
                    function.resources.into_iter().zip(built.observed[1..].iter().map(|it| Bound::Variable(*it))),
                ),
            );
            built.ensures = self.contracts(Keyword::Ensures);
        }
        self.span = self.spans.name();
        built.body = Some(self.parent(|this, _| {
            let mut body = match &function.refusal {
                Some(refusal) => vec![
                    this.facts.push(Node::Unknown(refusal.reason.as_str().into()), this.spans.of(&refusal.location)),
                ],
                None => this.statements(&this.sliced.statements()),
            };
            let any = |this: &mut Self, _| Node::Tuple(outputs.iter().map(|_| this.leaf(Node::Top(None))).collect());
            body.push(this.parent(|this, _| Node::Return(this.parent(any))));
            Node::Block(body)
        }));
        built
    }

    fn contracts(&mut self, keyword: Keyword) -> Vec<NodeId> {
        let sliced = self.sliced;
        let write = |(text, claim): (&str, &Claim)| {
            self.span = self.spans.contract(text);
            match claim {
                Claim::Holds(formula) => self.condition(formula),
                Claim::Grows(measured, rate) => self.parent(|this, _| {
                    Node::Compare(
                        Comparison::AtMost,
                        this.term(measured),
                        this.applied("O", std::slice::from_ref(rate)),
                    )
                }),
            }
        };
        sliced.claims(keyword).map(write).collect()
    }

    fn applied(&mut self, name: &str, arguments: &[Term]) -> NodeId {
        self.parent(|this, _| Node::Apply {
            name: name.into(),
            arguments: arguments.iter().map(|it| this.term(it)).collect(),
        })
    }

    /// The parts, joined as a balanced tree, so that a long sum is not deep.
    fn joined<T>(
        &mut self,
        parts: &[T],
        join: fn(NodeId, NodeId) -> Node,
        write: fn(&mut Self, &T) -> NodeId,
    ) -> NodeId {
        let (left, right) = parts.split_at(parts.len() / 2);
        if left.is_empty() {
            write(self, &parts[0])
        } else {
            self.parent(|this, _| join(this.joined(left, join, write), this.joined(right, join, write)))
        }
    }

    fn term(&mut self, term: &Term) -> NodeId {
        match term.summands() {
            [] => self.leaf(Node::Integer(0.into())),
            summands => {
                self.joined(summands, |left, right| Node::Arithmetic(Arithmetic::Add, left, right), Self::summand)
            }
        }
    }

    fn summand(&mut self, (monomial, factor): &(Monomial<Atom>, Rational)) -> NodeId {
        let times = |left, right| Node::Arithmetic(Arithmetic::Multiply, left, right);
        match monomial.atoms() {
            [] => self.leaf(Node::Integer(factor.floor())),
            atoms if factor.is_one() => self.joined(atoms, times, Self::atom),
            atoms => self.parent(|this, _| {
                times(this.leaf(Node::Integer(factor.floor())), this.joined(atoms, times, Self::atom))
            }),
        }
    }

    fn atom(&mut self, atom: &Atom) -> NodeId {
        let applied = match atom {
            Atom::Variable(variable) => return self.variable(*variable),
            Atom::Apply(applied) => applied,
        };
        let operator = match applied.operation {
            Operation::Divide => Arithmetic::Divide,
            Operation::Modulo => Arithmetic::Modulo,
            Operation::Power => Arithmetic::Power,
            Operation::Max => return self.applied("#max", &applied.arguments),
            Operation::Min => return self.applied("#min", &applied.arguments),
            Operation::Log2 => return self.applied("#log2", &applied.arguments),
            Operation::Bits | Operation::IfElse(_) => return self.leaf(Node::Top(None)),
        };
        self.parent(|this, _| {
            Node::Arithmetic(operator, this.term(&applied.arguments[0]), this.term(&applied.arguments[1]))
        })
    }

    fn variable(&mut self, variable: Variable) -> NodeId {
        match self.variables.get(&variable).copied() {
            Some(Bound::Variable(binder)) => self.leaf(Node::Variable(binder)),
            Some(Bound::Part(binder, position)) => {
                self.parent(|this, _| Node::Part(this.leaf(Node::Variable(binder)), position))
            }
            // The type checker reports this as an error.
            None => self.applied("a variable that the translation lost", &[]),
        }
    }

    fn condition(&mut self, condition: &Formula) -> NodeId {
        let compared = |this: &mut Self, comparison, term: &Term| {
            this.parent(|this, _| Node::Compare(comparison, this.term(term), this.term(&Term::zero())))
        };
        match condition {
            Formula::True | Formula::False => self.leaf(Node::Boolean(*condition == Formula::True)),
            Formula::NonNegative(term) => compared(self, Comparison::AtLeast, term),
            Formula::Zero(term) => compared(self, Comparison::Equal, term),
            _ if let Some(term) = condition.as_disequality() => compared(self, Comparison::Unequal, &term),
            Formula::And(parts) => self.joined(parts, Node::And, Self::condition),
            Formula::Or(parts) => self.joined(parts, Node::Or, Self::condition),
        }
    }

    fn ranged(&mut self, range: Range) -> Option<NodeId> {
        let quantity = Quantity { metric: Name::default(), range, is_hidden: false };
        (range != Range::Signed).then(|| self.leaf(Node::TypeName(flat_type(&[quantity]))))
    }

    /// Gives the statement and its binder.
    fn declare(&mut self, range: Range, value: impl FnOnce(&mut Self) -> NodeId) -> (NodeId, NodeId) {
        let mut binder = 0;
        let statement = self.parent(|this, _| {
            let (declared, value) = (this.ranged(range), value(this));
            this.locals += 1;
            binder = this.leaf(Node::Binder(format!("_{}", this.locals).into()));
            Node::Let { binder, declared, value }
        });
        (statement, binder)
    }

    fn bind(&mut self, variable: Variable, range: Range, value: impl FnOnce(&mut Self) -> NodeId) -> NodeId {
        let (statement, binder) = self.declare(range, value);
        self.variables.insert(variable, Bound::Variable(binder));
        statement
    }

    fn block(&mut self, label: Option<Label>, statements: &[Statement]) -> NodeId {
        self.parent(|this, block| {
            this.labels.extend(label.map(|label| (label, block)));
            Node::Block(this.statements(statements))
        })
    }

    fn statements(&mut self, statements: &[Statement]) -> Vec<NodeId> {
        let mut written = Vec::new();
        for statement in statements {
            let outer = self.span;
            if let Statement::Spend { location, .. }
            | Statement::Call { location, .. }
            | Statement::Loop(_, location, _) = statement
            {
                self.span = self.spans.of(location);
            }
            match statement {
                Statement::Let(variable, range, Some(value)) => {
                    written.push(self.bind(*variable, *range, |this| this.term(value)))
                }
                Statement::Let(variable, range, None) => {
                    written.push(
                        self.bind(*variable, *range, |this| this.parent(|this, _| Node::Top(this.ranged(*range)))),
                    );
                }
                Statement::Call { callee, arguments, results, .. } => {
                    let (call, whole) =
                        self.declare(Range::Signed, |this| this.applied(&this.sliced.names[*callee], arguments));
                    written.push(call);
                    for (position, result) in
                        (0..).zip(results).filter_map(|(position, result)| Some((position, (*result)?)))
                    {
                        let part = |this: &mut Self| {
                            this.parent(|this, _| Node::Part(this.leaf(Node::Variable(whole)), position))
                        };
                        written.push(self.bind(result, self.sliced.function.graph.declared(result).range, part));
                    }
                }
                other => written.push(self.parent(|this, node| this.statement(other, node))),
            }
            self.span = outer;
        }
        written
    }

    fn statement(&mut self, statement: &Statement, node: NodeId) -> Node {
        match statement {
            Statement::Assign(variable, value) => {
                Node::Assign { target: self.variable(*variable), value: self.term(value) }
            }
            Statement::Assume(condition) => Node::Assume(self.condition(condition)),
            Statement::Spend { resource: Resource::Ticks, amount, .. } => Node::Tick(self.term(amount)),
            Statement::Spend { amount, operation, .. } => {
                Node::Spend { amount: self.term(amount), operation: operation.clone() }
            }
            Statement::If(condition, then, otherwise) => {
                let either = |this: &mut Self, _| {
                    Node::Compare(Comparison::Greater, this.leaf(Node::Top(None)), this.term(&Term::zero()))
                };
                let condition =
                    if let Some(condition) = condition { self.condition(condition) } else { self.parent(either) };
                Node::If { condition, then: self.block(None, then), otherwise: self.block(None, otherwise) }
            }
            Statement::Block(label, statements) => {
                self.labels.insert(*label, node);
                Node::Block(self.statements(statements))
            }
            Statement::Loop(body, _, statements) => {
                self.labels.insert(Label::Loop(*body), node);
                Node::While {
                    condition: self.leaf(Node::Boolean(true)),
                    body: self.block(Some(Label::Round(*body)), statements),
                }
            }
            // The type checker reports a jump to the item's own node as an error.
            Statement::Leave(label) => Node::Leave(self.labels.get(label).copied().unwrap_or(facts::ITEM_NODE)),
            Statement::Return(values) => {
                Node::Return(self.parent(|this, _| Node::Tuple(values.iter().map(|it| this.term(it)).collect())))
            }
            Statement::Let(..) | Statement::Call { .. } => Node::Block(Vec::new()),
        }
    }
}
