//! The domain of linear constraints, for solvers that take nothing else.
//!
//! Each product or application becomes a variable, with the linear facts that always hold of it. Those define
//! `max`, `min`, `ite` and division by a constant exactly; the rest is relaxed.

use std::ops::Range;

use super::domain::{Domain, Interface, Relational};
use super::{Call, Clause, Guard, Size};
use crate::arith::{Application, Atom, Formula, Monomial, Operation, Rational, Term, Variable};
use crate::base::name::Name;
use crate::compile::metrics::{Metric, Origin, with_terms};
use crate::facts::NodeId;

#[derive(Clone, Default)]
pub struct Linear {
    relation: Relational,
    /// What stands for each monomial that is not linear, so that equal ones stay equal.
    named: Vec<(Monomial<Atom>, Term)>,
}

impl Size {
    /// The operation that this variable only approximates, if [`Linear`] added it for one.
    pub fn relaxes(&self) -> Option<&str> {
        Some(&*self.metric.name).filter(|name| self.metric.origin == Origin::Integer && !name.is_empty())
    }
}

impl Linear {
    fn formula(&mut self, formula: &Formula) -> Formula {
        with_terms(formula, &mut |term| self.term(term))
    }

    fn term(&mut self, term: &Term) -> Term {
        term.summands().iter().map(|(monomial, coefficient)| self.monomial(monomial).scaled(coefficient)).sum()
    }

    fn monomial(&mut self, monomial: &Monomial<Atom>) -> Term {
        if let Some((_, known)) = self.named.iter().find(|(known, _)| known == monomial) {
            return known.clone();
        }
        let value = match monomial.atoms() {
            [] | [Atom::Variable(_)] => return Term::monomial(monomial.clone()),
            [Atom::Apply(applied)] => self.application(applied),
            factors => {
                let is_length = |atom: &Atom| {
                    atom.application().is_some_and(|it| matches!(it.operation, Operation::Bits | Operation::Log2))
                };
                let is_natural = factors.chunk_by(PartialEq::eq).all(|same| same.len() % 2 == 0 || is_length(&same[0]));
                self.relaxed("product", is_natural.then_some(0))
            }
        };
        self.named.push((monomial.clone(), value.clone()));
        value
    }

    fn application(&mut self, applied: &Application) -> Term {
        let constant = |position: usize| applied.arguments.get(position).and_then(Term::as_constant);
        let divisor = constant(1).filter(|divisor| !divisor.is_zero());
        match (&applied.operation, divisor) {
            (Operation::Max | Operation::Min | Operation::IfElse(_), _) => self.piecewise(applied),
            (Operation::Divide, Some(divisor)) => {
                let (dividend, quotient) = (self.term(&applied.arguments[0]), self.variable(""));
                // The remainder has the divisor's sign, and is smaller.
                let remainder = dividend.plus_scaled(&-&divisor, &quotient).scaled(&divisor.signum().into());
                let most = Term::constant(divisor.abs()).plus(-1);
                let bounds = [Formula::non_negative(&remainder), Formula::at_most(&remainder, &most)];
                self.relation.guard(Guard::Shape, Formula::all(bounds));
                quotient
            }
            (Operation::Modulo, Some(divisor)) => {
                let quotient = Term::apply(Operation::Divide, applied.arguments.clone());
                self.term(&applied.arguments[0].plus_scaled(&-&divisor, &quotient))
            }
            (Operation::Divide, None) => self.relaxed("quotient", None),
            (Operation::Modulo, None) => self.relaxed("remainder", None),
            (Operation::Power, _) => self.relaxed("power", constant(0).filter(|base| base.signum() > 0).map(|_| 1)),
            (Operation::Bits, _) => self.relaxed("bits", Some(1)),
            (Operation::Log2, _) => self.relaxed("log2", Some(0)),
        }
    }

    fn piecewise(&mut self, applied: &Application) -> Term {
        let arguments: Vec<Term> = applied.arguments.iter().map(|argument| self.term(argument)).collect();
        let value = self.variable("");
        let equations = arguments.iter().map(|argument| Formula::equal(&value, argument));
        let definition = match &applied.operation {
            Operation::IfElse(condition) => {
                let condition = self.formula(condition);
                let branches = [condition.clone(), condition.negated()].into_iter().zip(equations);
                Formula::any(branches.map(|(branch, equation)| Formula::all([branch, equation])))
            }
            operation => {
                let sign = Rational::from(if *operation == Operation::Max { 1 } else { -1 });
                let bounds = arguments.iter().map(|argument| Formula::non_negative(&(&value - argument).scaled(&sign)));
                Formula::all(bounds.chain([Formula::any(equations)]))
            }
        };
        self.relation.guard(Guard::Shape, definition);
        value
    }

    fn variable(&mut self, relaxes: &str) -> Term {
        Term::variable(self.relation.introduce(&"t#".into(), &[Metric::new(relaxes.into(), Origin::Integer)]).start)
    }

    fn relaxed(&mut self, operation: &str, least: Option<i64>) -> Term {
        let value = self.variable(operation);
        let bound = least.map(|least| Formula::at_most(&Term::constant(least), &value));
        self.relation.guard(Guard::Shape, Formula::all(bound));
        value
    }
}

impl Domain for Linear {
    fn introduce(&mut self, owner: &Name, metrics: &[Metric]) -> Range<Variable> {
        self.relation.introduce(owner, metrics)
    }

    fn represent(&mut self, term: Term) -> Term {
        let linear = self.term(&term);
        self.relation.represent(linear)
    }

    fn guard(&mut self, kind: Guard, formula: Formula) {
        let linear = match kind {
            Guard::Source | Guard::Shape => self.formula(&formula),
            Guard::Feasible | Guard::Parity => formula.map_literals(&mut |literal| {
                if literal.inequalities().iter().all(Term::is_affine) { literal.clone() } else { Formula::True }
            }),
        };
        self.relation.guard(kind, linear);
    }

    fn charge(&mut self, amounts: Vec<Term>, only_adds: bool) {
        let amounts = amounts.iter().map(|amount| self.term(amount)).collect();
        self.relation.charge(amounts, only_adds);
    }

    fn call(&mut self, call: Call) {
        self.relation.call(call);
    }

    fn flip(&mut self, node: NodeId, outcome: bool, probability: Rational) {
        self.relation.flip(node, outcome, probability);
    }

    fn is_possible(&self) -> bool {
        self.relation.is_possible()
    }

    fn has_effects(&self) -> bool {
        self.relation.has_effects()
    }

    fn length(&self) -> usize {
        self.relation.length()
    }

    fn seal(&mut self) -> Interface {
        self.relation.seal()
    }

    fn into_clause(self, inputs: usize, outputs: Option<Vec<Term>>) -> Clause {
        self.relation.into_clause(inputs, outputs)
    }
}
