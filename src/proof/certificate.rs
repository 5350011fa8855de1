//! Reads the printed bounds off the proved facts, so that nothing else can be printed.

use serde::{Deserialize, Serialize};

use super::spelling::Shadowed;
use super::{Fact, Statement, Theory};
use crate::arith::{Atom, Extent, Formula, Growth, Notation, Operation, Term, Variable};
use crate::compile::operator::Procedure;
use crate::proof::printing::{ConditionalBound, CostBounds, ResultBounds};

/// What is printed of one function. The cost has a reason only if its bound is proved and cannot be written.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Reading {
    pub cost: CostBounds,
    pub degree: Option<u32>,
    pub results: Vec<ResultBounds>,
    pub ends: bool,
}

impl Procedure {
    /// How an input may vary, going by its feasible values.
    pub fn extent(&self, input: Variable) -> Extent {
        let is_floor = |part: &Formula| matches!(part, Formula::NonNegative(term) if (&Term::variable(input) - term).as_constant().is_some_and(|floor| floor.signum() >= 0));
        if self.feasible.conjuncts().iter().any(is_floor) { Extent::Natural } else { Extent::Signed }
    }

    /// The term over the inputs that an inequality puts above (1) or below (-1) a variable, or a measure of one.
    pub fn bound_in(&self, inequality: &Term, measure: &Atom, side: i64) -> Option<Term> {
        let bound = inequality
            .solved_for(measure)
            .filter(|bound| !bound.mentions(|variable| variable as usize >= self.inputs.len()))?;
        (inequality.linear_coefficient(measure)?.signum() == -side).then_some(bound)
    }

    /// Whether users can write a term or formula with these atoms over the inputs.
    pub fn is_writable(&self, atom: &Atom) -> bool {
        match atom {
            Atom::Variable(input) => self.inputs.get(*input as usize).is_some_and(|size| size.metric.is_writable()),
            Atom::Apply(applied) => !matches!(applied.operation, Operation::IfElse(_)),
        }
    }

    pub fn can_print(&self, term: &Term) -> bool {
        let mut is_writable = true;
        term.visit(&mut |atom| is_writable &= self.is_writable(atom));
        is_writable
    }
}

/// Reads the facts about one function.
struct Reader<'a> {
    procedure: &'a Procedure,
    requires: &'a Formula,
    shown: &'a [Fact],
    shadowed: Shadowed<'a>,
}

/// A bound, and its text.
type Written = (Term, String);

fn is_lasting(fact: &Fact) -> bool {
    matches!(fact.statement, Statement::Always(_))
}

impl Theory {
    pub fn reading(&self, function: &str) -> Reading {
        let Some(procedure) = self.procedures.get(function) else { return Reading::default() };
        let (requires, shown) = (self.requires(function), self.shown.get(function).map_or(&[][..], Vec::as_slice));
        let reader = Reader { procedure, requires, shown, shadowed: Shadowed(&self.shadowed) };
        let summary = self.summary(function).map_or(&[][..], |summary| &summary.facts);
        let exported = || summary.iter().filter(|fact| fact.guard == *requires);
        let cost = Atom::Variable(procedure.first_counter());
        let (ceilings, upper) = reader.best(&cost, 1, is_lasting);
        let class = ceilings.iter().map(|bound| reader.growth(bound)).min();
        let is_unwritten = upper.is_none() && !reader.bounds(&cost, 1, is_lasting).is_empty();
        let expected = exported().find_map(|fact| reader.write(fact.expected_cost()?.clone()));
        Reading {
            cost: CostBounds {
                expected: expected.map(|(_, text)| text).filter(|text| Some(text) != upper.as_ref()),
                upper,
                lower: reader.best(&cost, -1, |_| true).1,
                class: class.as_ref().map(Growth::to_string),
                reason: is_unwritten
                    .then(|| "its bound needs `bits` or `log2`, and the project redefines both".to_owned()),
                conditional: shown.iter().filter_map(|fact| reader.conditional(fact, &cost)).collect(),
            },
            degree: class.and_then(|class| class.polynomial_degree()),
            results: reader.results(),
            ends: exported().any(|fact| matches!(fact.statement, Statement::Ends(_))),
        }
    }
}

impl Reader<'_> {
    fn name(&self, input: Variable) -> String {
        self.procedure.inputs[input as usize].label()
    }

    fn growth(&self, bound: &Term) -> Growth {
        Growth::of(bound, &|input| self.procedure.extent(input))
    }

    fn write(&self, bound: Term) -> Option<Written> {
        let spelled = self.procedure.can_print(&bound).then(|| self.shadowed.avoid(&bound))??;
        Some((bound, Notation(&|input| self.name(input)).term(&spelled)))
    }

    fn bounds_in(&self, fact: &Fact, measure: &Atom, side: i64) -> Vec<Term> {
        let inequalities = fact.formula().inequalities();
        let found = inequalities.iter().filter_map(|inequality| self.procedure.bound_in(inequality, measure, side));
        found.filter(|bound| self.procedure.can_print(bound)).collect()
    }

    /// The upper (1) or lower (-1) bounds on a measure that need no more than `requires`.
    fn bounds(&self, measure: &Atom, side: i64, is_wanted: fn(&Fact) -> bool) -> Vec<Term> {
        let facts = self.shown.iter().filter(|fact| fact.guard == *self.requires && is_wanted(fact));
        facts.flat_map(|fact| self.bounds_in(fact, measure, side)).collect()
    }

    /// Those of them that are written, and the one expression for the best of them.
    fn best(&self, measure: &Atom, side: i64, is_wanted: fn(&Fact) -> bool) -> (Vec<Term>, Option<String>) {
        let best = if side > 0 { "min" } else { "max" };
        let written = self.bounds(measure, side, is_wanted).into_iter().filter_map(|bound| self.write(bound));
        let (terms, texts): (Vec<Term>, Vec<String>) =
            written.take(if self.shadowed.has(best) { 1 } else { usize::MAX }).unzip();
        (terms, texts.into_iter().rev().reduce(|later, first| format!("{best}({first}, {later})")))
    }

    fn conditional(&self, fact: &Fact, cost: &Atom) -> Option<ConditionalBound> {
        (is_lasting(fact) && fact.guard != *self.requires).then_some(())?;
        let (bound, upper) = self.write(self.bounds_in(fact, cost, 1).pop()?)?;
        let is_extra = |part: &&Formula| !self.requires.conjuncts().contains(part);
        let (extra, mut is_writable) = (Formula::all(fact.guard.conjuncts().iter().filter(is_extra).cloned()), true);
        extra.each_term(&mut |term| is_writable &= self.procedure.can_print(term));
        let condition = is_writable.then(|| self.shadowed.avoid_in(&extra))??;
        let condition = Notation(&|input| self.name(input)).formula(&condition);
        Some(ConditionalBound { condition, upper, class: self.growth(&bound).to_string() })
    }

    fn results(&self) -> Vec<ResultBounds> {
        let outputs = (self.procedure.inputs.len() as Variable..).zip(&self.procedure.outputs);
        let mut results = Vec::new();
        for (output, size) in outputs.filter(|(_, size)| size.metric.is_writable()) {
            let length = Term::variable(output).bits().as_atom().cloned().filter(|_| !self.shadowed.has("bits"));
            let of_length = length.map(|length| (length, format!("bits({})", size.label())));
            for (measure, label) in [(Atom::Variable(output), size.label())].into_iter().chain(of_length) {
                let [lower, upper] = [-1, 1].map(|side| self.best(&measure, side, |_| true).1);
                results.extend((lower.is_some() || upper.is_some()).then_some(ResultBounds {
                    measure: label,
                    lower,
                    upper,
                }));
            }
        }
        results
    }
}
