//! Builds the terms that the constructor rules speak of, and owns them, since Crepe's fields are `Copy`.
//!
//! A step gives `None` where its term would pass [`METRIC_WEIGHT`]; the rules then derive nothing from it.

use std::hash::{Hash, Hasher};

use typed_arena::Arena;

use super::Slot;
use crate::arith::{Formula, Operation, Term, Variable};
use crate::base::limits::METRIC_WEIGHT;
use crate::facts::{Arithmetic, Builtin, Node, NodeId};

/// What a metric returns, and under which condition on its choices it gets there.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Yield<'a> {
    pub value: &'a Term,
    pub domain: &'a Formula,
}

#[derive(Default)]
pub struct TermArena {
    terms: Arena<Term>,
    formulas: Arena<Formula>,
}

/// A run of the rules has one arena.
impl PartialEq for TermArena {
    fn eq(&self, _: &TermArena) -> bool {
        true
    }
}

impl Eq for TermArena {}

impl Hash for TermArena {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}

impl TermArena {
    pub fn keep(&self, term: Term) -> &Term {
        self.terms.alloc(term)
    }

    pub fn hold(&self, formula: Formula) -> &Formula {
        self.formulas.alloc(formula)
    }

    pub fn leaf(&self, node: NodeId, fact: &Node) -> Option<&Term> {
        Some(self.keep(match fact {
            Node::Integer(value) => Term::constant(value.clone()),
            Node::Variable(binder) => Term::variable(*binder),
            Node::Top(_) => Slot::Choice(node as usize).term(),
            _ => return None,
        }))
    }

    pub fn field_size(&self, field: usize, metric: usize) -> &Term {
        self.keep(Slot::Size { field, metric }.term())
    }

    pub fn arithmetic(&self, operator: Arithmetic, left: &Term, right: &Term) -> Option<&Term> {
        let is_small =
            operator != Arithmetic::Multiply || left.summands().len() * right.summands().len() <= METRIC_WEIGHT;
        let value = is_small.then(|| operator.on_terms(left, right))?;
        (value.weight() <= METRIC_WEIGHT && !value.has_huge_constant()).then(|| self.keep(value))
    }

    pub fn builtin(&self, builtin: Builtin, earlier: Option<&Term>, argument: &Term) -> &Term {
        self.keep(builtin.on_terms(earlier.into_iter().chain([argument]).cloned().collect()))
    }

    pub fn connect(&self, connective: &Node, left: &Formula, right: &Formula) -> &Formula {
        let parts = [left.clone(), right.clone()];
        self.hold(if matches!(connective, Node::And(..)) { Formula::all(parts) } else { Formula::any(parts) })
    }

    pub fn returning<'a>(&'a self, value: &'a Term) -> Yield<'a> {
        Yield { value, domain: &Formula::True }
    }

    pub fn unreachable(&self) -> Yield<'_> {
        Yield { value: self.keep(Term::zero()), domain: &Formula::False }
    }

    pub fn assuming<'a>(&'a self, truth: &Formula, after: Yield<'a>) -> Yield<'a> {
        Yield { domain: self.hold(Formula::all([truth.clone(), after.domain.clone()])), ..after }
    }

    pub fn assigning(&self, binder: NodeId, value: &Term, after: Yield) -> Option<Yield<'_>> {
        let image = |variable: Variable| if variable == binder { value.clone() } else { Term::variable(variable) };
        let mut growth = after.value.expansion(&image);
        after.domain.each_term(&mut |term| growth += term.expansion(&image));
        if growth > 16.0 * METRIC_WEIGHT as f64 {
            return None;
        }
        self.within_limit(after.value.substitute(&image), after.domain.substitute(&image))
    }

    pub fn binding_fields(&self, binders: &[NodeId], after: Yield) -> Yield<'_> {
        let image = |variable: Variable| match binders.iter().position(|binder| *binder == variable) {
            Some(field) => Slot::Size { field, metric: 0 }.term(),
            None => Term::variable(variable),
        };
        Yield { value: self.keep(after.value.substitute(&image)), domain: self.hold(after.domain.substitute(&image)) }
    }

    /// What both branches add stays outside the `ite`, where linear reasoning sees it.
    pub fn branching(&self, truth: &Formula, then: Yield, otherwise: Yield) -> Option<Yield<'_>> {
        let in_both = |summand: &&_| otherwise.value.summands().contains(summand);
        let common: Term = then.value.summands().iter().filter(in_both).cloned().collect();
        let rest = Term::apply(Operation::IfElse(truth.clone()), vec![then.value - &common, otherwise.value - &common]);
        let domain = if then.domain == otherwise.domain {
            then.domain.clone()
        } else {
            Formula::all([truth.implies(then.domain.clone()), truth.negated().implies(otherwise.domain.clone())])
        };
        self.within_limit(&common + &rest, domain)
    }

    fn within_limit(&self, value: Term, domain: Formula) -> Option<Yield<'_>> {
        let fits = value.weight() + domain.weight() <= METRIC_WEIGHT && !value.has_huge_constant();
        fits.then(|| Yield { value: self.keep(value), domain: self.hold(domain) })
    }
}
