//! The domain of linear constraints, for solvers that take nothing else.
//!
//! Each product or application becomes a variable, with the linear facts that always hold of it. Those define
//! `max`, `min`, `ite` and division by a constant exactly; the rest is relaxed.

use std::ops::Range;

use super::domain::{Domain, Interface, Relational};
use super::{Call, Clause, Guard, Size};
use crate::arith::{Application, Atom, Formula, Monomial, Operation, Rational, Term, Variable};
use crate::base::name::Name;
use crate::compile::metrics::{Metric, Origin};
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
        formula.map_terms(&mut |term| self.term(term))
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
                let value = self.variable("product");
                self.relation.guard(Guard::Shape, Formula::all(is_natural.then(|| Formula::non_negative(&value))));
                value
            }
        };
        self.named.push((monomial.clone(), value.clone()));
        value
    }

    fn application(&mut self, applied: &Application) -> Term {
        let divisor = applied.arguments.get(1).and_then(Term::as_constant).filter(|divisor| !divisor.is_zero());
        let relaxes = match (&applied.operation, divisor) {
            (Operation::Modulo, Some(divisor)) => {
                let quotient = Term::apply(Operation::Divide, applied.arguments.clone());
                return self.term(&applied.arguments[0].plus_scaled(&-&divisor, &quotient));
            }
            (Operation::Max | Operation::Min | Operation::IfElse(_), _) | (Operation::Divide, Some(_)) => "",
            (Operation::Divide, None) => "quotient",
            (Operation::Modulo, None) => "remainder",
            (Operation::Power, _) => "power",
            (Operation::Bits, _) => "bits",
            (Operation::Log2, _) => "log2",
        };
        // The facts of what is relaxed name no argument.
        let mut applied = applied.clone();
        applied.arguments.iter_mut().filter(|_| relaxes.is_empty()).for_each(|it| *it = self.term(it));
        let value = self.variable(relaxes);
        let equations = applied.arguments.iter().map(|argument| Formula::equal(&value, argument));
        let cases = match &applied.operation {
            Operation::IfElse(condition) => {
                let condition = self.formula(condition);
                let branches = [condition.clone(), condition.negated()].into_iter().zip(equations);
                Formula::any(branches.map(|(branch, equation)| Formula::all([branch, equation])))
            }
            Operation::Max | Operation::Min => Formula::any(equations),
            _ => Formula::True,
        };
        let facts = applied.plain_facts(&value);
        self.relation.guard(Guard::Shape, Formula::all(facts.iter().map(Formula::non_negative).chain([cases])));
        value
    }

    fn variable(&mut self, relaxes: &str) -> Term {
        Term::variable(self.relation.introduce(&"t#".into(), &[Metric::new(relaxes.into(), Origin::Integer)]).start)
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
