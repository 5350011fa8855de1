//! Breaks the definition of each linear form of a type's metrics into the facts that `rules/feasible.rs` reads.

use std::collections::{BTreeMap, BTreeSet};

use super::draft::{Case, Draft};
use crate::arith::{Application, Atom, Formula, Monomial, Operation, Rational, Term, Variable};
use crate::compile::rules::feasible::{self as rules, Level, Program, Quantity};
use crate::compile::rules::{Slot, TypeId};

/// Forms of one type that definitions may bring in, beyond the ones asked for.
const MOST_EXTRA_FORMS: usize = 32;
/// Cases into which the `max`, `min` and `if` of one definition are split.
const MOST_SPLITS: usize = 64;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Shape {
    Constant(i64),
    Opaque(Level),
    Either(Vec<Quantity>),
    Greater(Quantity, Quantity),
    Supported(Quantity, Quantity),
    Sum(Quantity, Quantity),
    Product(Quantity, Quantity),
    Multiple(i64, Quantity),
    Form(TypeId, Term),
}

pub struct Quantities<'a> {
    drafts: &'a [Draft],
    known: BTreeMap<Shape, Quantity>,
    undefined: Vec<(Quantity, TypeId, Term)>,
    extra_forms: Vec<usize>,
    splits_left: usize,
    pub constants: BTreeSet<i64>,
    pub program: Program<'a>,
}

impl<'a> Quantities<'a> {
    pub fn new(drafts: &'a [Draft]) -> Self {
        let (known, undefined, constants) = (BTreeMap::new(), Vec::new(), BTreeSet::new());
        Quantities {
            drafts,
            known,
            undefined,
            extra_forms: vec![0; drafts.len()],
            splits_left: 0,
            constants,
            program: Program::new(),
        }
    }

    /// The quantity of a linear form with integer coefficients and no constant.
    pub fn form(&mut self, ty: TypeId, form: &Term) -> Quantity {
        self.intern(Shape::Form(ty, form.clone()))
    }

    /// Defines every form, and those that the definitions bring in, of which there are boundedly many.
    pub fn define_forms(&mut self) {
        while let Some((quantity, ty, form)) = self.undefined.pop() {
            for case in self.drafts[ty].buildable() {
                self.splits_left = MOST_SPLITS;
                let value = self.assuming(case, &form.at(&case.sizes), &case.condition());
                self.program.extend([rules::MayBe(quantity, value)]);
            }
        }
    }

    fn intern(&mut self, shape: Shape) -> Quantity {
        if let Some(quantity) = self.known.get(&shape) {
            return *quantity;
        }
        let quantity = self.known.len();
        self.known.insert(shape.clone(), quantity);
        let program = &mut self.program;
        match shape {
            Shape::Constant(value) => {
                self.constants.insert(value);
                program.extend([rules::Constant(quantity, value)]);
            }
            Shape::Opaque(level) => program.extend([rules::Opaque(quantity, level)]),
            Shape::Either(cases) => program.extend(cases.into_iter().map(|case| rules::MayBe(quantity, case))),
            Shape::Greater(left, right) => program.extend([rules::Greater(quantity, left, right)]),
            Shape::Supported(value, floor) => program.extend([rules::Supported(quantity, value, floor)]),
            Shape::Sum(left, right) => program.extend([rules::Sum(quantity, left, right)]),
            Shape::Product(left, right) => program.extend([rules::Product(quantity, left, right)]),
            Shape::Multiple(factor, part) => program.extend([rules::Multiple(quantity, factor, part)]),
            Shape::Form(ty, form) => self.undefined.push((quantity, ty, form)),
        }
        quantity
    }

    /// Where `g >= 0` is known, a value is at least itself less `g`, in which an unbounded variable may cancel.
    fn assuming(&mut self, case: &Case, term: &Term, condition: &Formula) -> Quantity {
        let mut quantity = self.term(case, term);
        for known in condition.inequalities() {
            let cancelling = known.atoms().find_map(|atom| {
                let ratio = term.linear_coefficient(atom)? / known.linear_coefficient(atom)?;
                (ratio.signum() > 0 && ratio.as_integer().is_some()).then_some(ratio)
            });
            if let Some(ratio) = cancelling {
                let floor = self.term(case, &term.plus_scaled(&-&ratio, &known));
                quantity = self.intern(Shape::Supported(quantity, floor));
            }
        }
        quantity
    }

    fn term(&mut self, case: &Case, term: &Term) -> Quantity {
        let branching = term.atoms().find_map(|atom| {
            let applied = atom.application().filter(|applied| applied.is_piecewise())?;
            Some((atom, applied, term.linear_coefficient(atom)?.signum()))
        });
        match branching {
            Some((atom, applied, sign)) if self.splits_left >= applied.arguments.len() => {
                self.splits_left -= applied.arguments.len();
                let branches: Vec<Term> =
                    applied.arguments.iter().map(|argument| term.replace(atom, argument)).collect();
                self.branches(case, applied, &branches, sign)
            }
            _ => self.sum(case, term),
        }
    }

    fn branches(&mut self, case: &Case, applied: &Application, branches: &[Term], sign: i64) -> Quantity {
        if let Operation::IfElse(condition) = &applied.operation {
            let cases = vec![
                self.assuming(case, &branches[0], condition),
                self.assuming(case, &branches[1], &condition.negated()),
            ];
            return self.intern(Shape::Either(cases));
        }
        let cases: Vec<Quantity> = branches.iter().map(|branch| self.term(case, branch)).collect();
        if (applied.operation == Operation::Max) == (sign > 0) {
            cases[1..].iter().fold(cases[0], |greatest, next| self.intern(Shape::Greater(greatest, *next)))
        } else {
            self.intern(Shape::Either(cases))
        }
    }

    /// The metrics of one field stay together as a form, which keeps the relations between them.
    fn sum(&mut self, case: &Case, term: &Term) -> Quantity {
        let mut by_field: BTreeMap<usize, Term> = BTreeMap::new();
        let mut parts = Vec::new();
        for (monomial, coefficient) in term.summands().iter().rev() {
            match monomial.atoms() {
                [Atom::Variable(variable)] if let Slot::Size { field, metric } = Slot::of(*variable) => {
                    let form = by_field.entry(field).or_insert_with(Term::zero);
                    *form = form.plus_scaled(coefficient, &Term::variable(metric as Variable));
                }
                _ => parts.push(self.summand(case, monomial, coefficient)),
            }
        }
        let forms: Vec<Quantity> =
            by_field.iter().map(|(field, form)| self.of_field(case.fields[*field], form)).collect();
        let total = forms.into_iter().chain(parts).reduce(|sum, next| self.intern(Shape::Sum(sum, next)));
        total.unwrap_or_else(|| self.intern(Shape::Constant(0)))
    }

    fn of_field(&mut self, ty: Option<TypeId>, form: &Term) -> Quantity {
        let Some(ty) = ty else { return self.intern(Shape::Opaque(None)) };
        let primitive = form.primitive();
        let is_new = !self.known.contains_key(&Shape::Form(ty, primitive.clone()));
        if is_new && form.summands().len() > 1 && self.extra_forms[ty] >= MOST_EXTRA_FORMS {
            let (first, rest) = form.summands().split_at(1);
            let [first, rest] = [first, rest].map(|part| self.of_field(Some(ty), &part.iter().cloned().collect()));
            return self.intern(Shape::Sum(first, rest));
        }
        self.extra_forms[ty] += usize::from(is_new);
        let quantity = self.form(ty, &primitive);
        self.multiple(&(&form.summands()[0].1 / &primitive.summands()[0].1), quantity)
    }

    fn multiple(&mut self, factor: &Rational, part: Quantity) -> Quantity {
        match factor.as_integer().and_then(|factor| factor.to_i64()) {
            Some(1) => part,
            Some(factor) if factor > 0 => self.intern(Shape::Multiple(factor, part)),
            _ => self.intern(Shape::Opaque(None)),
        }
    }

    fn summand(&mut self, case: &Case, monomial: &Monomial<Atom>, coefficient: &Rational) -> Quantity {
        let factors: Vec<Quantity> = monomial.atoms().iter().map(|atom| self.factor(case, atom)).collect();
        match factors.into_iter().reduce(|product, next| self.intern(Shape::Product(product, next))) {
            Some(product) => self.multiple(coefficient, product),
            None => self.intern(
                coefficient.as_integer().and_then(|value| value.to_i64()).map_or(Shape::Opaque(None), Shape::Constant),
            ),
        }
    }

    fn factor(&mut self, case: &Case, atom: &Atom) -> Quantity {
        let applied = match atom {
            Atom::Apply(applied) => applied,
            Atom::Variable(variable) => match Slot::of(*variable) {
                Slot::Size { field, metric } => {
                    return self.of_field(case.fields[field], &Term::variable(metric as Variable));
                }
                Slot::Choice(_) => return self.intern(Shape::Opaque(None)),
            },
        };
        let is_positive =
            |position: usize| applied.arguments[position].as_constant().is_some_and(|value| value.signum() > 0);
        let level = match applied.operation {
            _ if applied.is_piecewise() && self.splits_left >= applied.arguments.len() => {
                return self.term(case, &Term::atom(atom.clone()));
            }
            Operation::Bits => Some(1),
            Operation::Power if is_positive(0) => Some(1),
            Operation::Log2 => Some(0),
            Operation::Modulo if is_positive(1) => Some(0),
            _ => None,
        };
        self.intern(Shape::Opaque(level))
    }
}
