//! Reads the printed bounds off the proved facts, so that nothing else can be printed.

use serde::{Deserialize, Serialize};

use super::{Fact, Statement, Theory};
use crate::arith::{Atom, Extent, Formula, Growth, Notation, Operation, Term, Variable};
use crate::findings::{ConditionalBound, CostBounds, ResultBounds};
use crate::operator::Procedure;

/// What is printed of one function. The cost has no reason yet.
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

impl Theory {
    pub fn reading(&self, function: &str) -> Reading {
        let Some(procedure) = self.procedures.get(function) else { return Reading::default() };
        let requires = self.requires(function);
        let exported = self.summary(function).map_or(&[][..], |summary| &summary.facts);
        let shown = self.shown.get(function).map_or(&[][..], Vec::as_slice);
        let name = |input: Variable| procedure.inputs[input as usize].label();
        let notation = Notation(&name);
        let bounds = |fact: &Fact, measure: &Atom, side: i64| match &fact.statement {
            Statement::Returns(formula) | Statement::Always(formula) => {
                let found = formula
                    .inequalities()
                    .into_iter()
                    .filter_map(|inequality| procedure.bound_in(&inequality, measure, side));
                found.filter(|bound| procedure.can_print(bound)).collect()
            }
            Statement::Ends(_) => Vec::new(),
        };
        let is_lasting = |fact: &&Fact| matches!(fact.statement, Statement::Always(_));
        let plain = || shown.iter().filter(|fact| fact.guard == *requires);
        let written = |terms: &[Term], best: &str| {
            terms
                .iter()
                .rev()
                .map(|term| notation.term(term))
                .reduce(|later, first| format!("{best}({first}, {later})"))
        };
        let on_return =
            |measure: &Atom, side: i64| plain().flat_map(|fact| bounds(fact, measure, side)).collect::<Vec<Term>>();
        let growth = |bound: &Term| Growth::of(bound, &|input| procedure.extent(input));
        let cost = Atom::Variable(procedure.first_counter());
        let upper: Vec<Term> = plain().filter(is_lasting).flat_map(|fact| bounds(fact, &cost, 1)).collect();
        let class = upper.iter().map(growth).min();
        let conditional = shown.iter().filter(is_lasting).filter(|fact| fact.guard != *requires).filter_map(|fact| {
            let bound = bounds(fact, &cost, 1).pop()?;
            let extra = Formula::all(
                fact.guard.conjuncts().iter().filter(|part| !requires.conjuncts().contains(part)).cloned(),
            );
            Some(ConditionalBound {
                condition: notation.formula(&extra),
                upper: notation.term(&bound),
                class: growth(&bound).to_string(),
            })
        });
        let mut results = Vec::new();
        for (output, size) in (procedure.inputs.len() as Variable..).zip(&procedure.outputs) {
            let of_bits = Term::variable(output).bits();
            let measures = [
                (Some(Atom::Variable(output)), size.label()),
                (of_bits.as_atom().cloned(), format!("bits({})", size.label())),
            ];
            for (measure, label) in measures.into_iter().filter_map(|(measure, label)| Some((measure?, label))) {
                let (lower, upper) =
                    (written(&on_return(&measure, -1), "max"), written(&on_return(&measure, 1), "min"));
                if size.metric.is_writable() && (lower.is_some() || upper.is_some()) {
                    results.push(ResultBounds { measure: label, lower, upper });
                }
            }
        }
        Reading {
            cost: CostBounds {
                upper: written(&upper, "min"),
                lower: written(&on_return(&cost, -1), "max"),
                class: class.as_ref().map(Growth::to_string),
                conditional: conditional.collect(),
                ..CostBounds::default()
            },
            degree: class.and_then(|class| class.polynomial_degree()),
            results,
            ends: exported.iter().any(|fact| fact.guard == *requires && matches!(fact.statement, Statement::Ends(_))),
        }
    }
}
