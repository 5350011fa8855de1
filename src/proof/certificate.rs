//! Reads a function's bounds off the proved facts, so that nothing else can be printed.

use std::ops::Deref;

use serde::{Deserialize, Serialize};

use super::claims::{Decision, Doubt};
use super::division::bears_exact_division;
use super::spelling::Shadowed;
use super::{Fact, Statement, Theory};
use crate::arith::{Atom, Floor, Formula, Growth, Operation, Rates, Term, Variable, is_contradictory};
use crate::base::name::Name;
use crate::compile::operator::{Measure, Procedure, Size};
use crate::facts::NodeId;

/// What is proved of one function. All may read it, and only the checker can make one that says anything.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Certificate(Proved);

impl Deref for Certificate {
    type Target = Proved;
    fn deref(&self) -> &Proved {
        &self.0
    }
}

/// Each term does without the built-ins that the project hides. Of several, the best counts.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Proved {
    pub decisions: Vec<Decision>,
    /// What the variables stand for: the inputs, and then the outputs.
    pub sizes: Vec<Measure>,
    pub upper: Option<Upper>,
    /// Whether an upper bound is proved that cannot be written without the hidden built-ins.
    pub is_unspellable: bool,
    /// Each with what it needs beyond `requires`.
    pub conditional: Vec<(Formula, Upper)>,
    pub lower: Vec<Term>,
    pub expected: Option<Term>,
    /// Sizes of the result, each with its lower and its upper bounds.
    pub results: Vec<(Term, [Vec<Term>; 2])>,
    pub ends: bool,
    pub never_returns: bool,
    pub assumptions: Vec<Name>,
}

/// An upper bound on cost.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Upper {
    pub terms: Vec<Term>,
    pub class: Growth,
    /// As a claim `cost <= O(rate)` means it.
    pub rate: Term,
}

/// The least of some terms. Only a single one keeps its fractions.
pub fn least(terms: &[Term]) -> Term {
    if let [only] = terms {
        only.clone()
    } else {
        Term::apply(Operation::Min, terms.iter().map(Term::floored).collect())
    }
}

impl Procedure {
    /// The term over the inputs that an inequality puts above (1) or below (-1) a variable, or a measure of one.
    pub fn bound_in(&self, inequality: &Term, measure: &Atom, side: i64) -> Option<Term> {
        let bound = inequality.solved_for(measure).filter(|bound| !bound.mentions(|it| !self.is_input(it)))?;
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
    theory: &'a Theory,
    procedure: &'a Procedure,
    requires: &'a Formula,
    shown: &'a [Fact],
    shadowed: Shadowed<'a>,
    growing: &'a [Variable],
}

fn is_lasting(fact: &Fact) -> bool {
    matches!(fact.statement, Statement::Always(_))
}

impl Theory {
    /// Whether a term over a function's inputs may be printed as an upper (1) or a lower (-1) bound.
    pub fn can_show(&self, function: &Procedure, bound: &Term, side: i64) -> bool {
        let is_translated = self.members.get(&function.name).is_some_and(|member| member.is_translated);
        function.can_print(bound) && (!is_translated || bears_exact_division(bound, side, &|it| function.extent(it)))
    }

    /// `doubt` only words why the claim or call at a node is not proved.
    pub fn certify(&self, function: &str, doubt: &dyn Fn(NodeId) -> Doubt) -> Certificate {
        let (Some(member), Some(summary)) = (self.members.get(function), self.summary(function)) else {
            return Certificate::default();
        };
        let (procedure, requires) = (&*member.procedures[0], &summary.requires);
        let shown = self.shown.get(function).map_or(&[][..], Vec::as_slice);
        // Spelling a rate without a built-in can keep its sizes from being raised.
        let growing = if self.shadowed.is_empty() { &member.growing[..] } else { &[] };
        // The bounds of a translated function do without `bits`.
        let shadowed = Vec::from_iter(self.shadowed.iter().cloned().chain(member.is_translated.then(|| "bits".into())));
        let reader = Reader { theory: self, procedure, requires, shown, shadowed: Shadowed(&shadowed), growing };
        // Of the cost and the end of its source's runs, a translation keeps only the upper bounds.
        let is_exact = !member.is_translated;
        let exported = || summary.facts.iter().filter(|fact| is_exact && fact.guard == *requires);
        let cost = Atom::Variable(procedure.first_counter());
        let ceilings = reader.bounds(&cost, 1, is_lasting);
        let upper = reader.upper(&ceilings, requires);
        let expected = exported().find_map(|fact| reader.spelled(fact.expected_cost()?));
        Certificate(Proved {
            decisions: self.decisions(function, upper.as_ref().map(|upper| &upper.rate), doubt),
            sizes: procedure.inputs.iter().chain(&procedure.outputs).map(Size::measure).collect(),
            is_unspellable: upper.is_none() && !ceilings.is_empty(),
            expected: expected.filter(|bound| upper.as_ref().is_none_or(|upper| upper.terms != [bound.clone()])),
            upper,
            conditional: shown.iter().filter_map(|fact| reader.conditional(fact, &cost)).collect(),
            lower: if is_exact { reader.on_return(&cost, -1) } else { Vec::new() },
            results: reader.results(),
            ends: exported().any(|fact| matches!(fact.statement, Statement::Ends(_))),
            never_returns: exported().any(|fact| fact.statement == Statement::Returns(Formula::False)),
            assumptions: summary.assumptions.clone(),
        })
    }
}

impl Reader<'_> {
    fn spelled(&self, bound: &Term) -> Option<Term> {
        self.procedure.can_print(bound).then(|| self.shadowed.avoid(bound))?
    }

    fn bounds_in(&self, fact: &Fact, measure: &Atom, side: i64) -> Vec<Term> {
        let inequalities = fact.formula().inequalities();
        let found = inequalities.iter().filter_map(|inequality| self.procedure.bound_in(inequality, measure, side));
        found.filter(|bound| self.theory.can_show(self.procedure, bound, side)).collect()
    }

    /// The upper (1) or lower (-1) bounds on a measure that need no more than `requires`.
    fn bounds(&self, measure: &Atom, side: i64, is_wanted: fn(&Fact) -> bool) -> Vec<Term> {
        let facts = self.shown.iter().filter(|fact| fact.guard == *self.requires && is_wanted(fact));
        facts.flat_map(|fact| self.bounds_in(fact, measure, side)).collect()
    }

    /// Those of some bounds that can be written in one expression, as they are and as they are spelled.
    fn written(&self, bounds: &[Term], side: i64) -> (Vec<Term>, Vec<Term>) {
        let written = bounds.iter().filter_map(|bound| Some((bound.clone(), self.spelled(bound)?)));
        written.take(if self.shadowed.has(if side > 0 { "min" } else { "max" }) { 1 } else { usize::MAX }).unzip()
    }

    fn on_return(&self, measure: &Atom, side: i64) -> Vec<Term> {
        self.written(&self.bounds(measure, side, |_| true), side).1
    }

    fn upper(&self, bounds: &[Term], guard: &Formula) -> Option<Upper> {
        let (bounds, terms) = self.written(bounds, 1);
        let class = bounds.iter().map(|bound| Growth::of(bound, &|input| self.procedure.extent(input))).min()?;
        let (bound, inputs) = (least(&bounds), 0..self.procedure.inputs.len() as Variable);
        let floors: Vec<Floor> = inputs
            .map(|input| if bound.mentions(|it| it == input) { self.floor(input, guard) } else { Floor::None })
            .collect();
        let rate = self.shadowed.avoid(&Rates(&|input| floors[input as usize]).of(&bound))?;
        Some(Upper { terms, class, rate })
    }

    fn floor(&self, input: Variable, guard: &Formula) -> Floor {
        if guard == self.requires && self.growing.contains(&input) {
            return Floor::Two;
        }
        let is_at_least = |least: &usize| {
            let below = Formula::at_most(&Term::variable(input), &Term::constant(*least as i64 - 1));
            is_contradictory([guard, &self.procedure.feasible, &below])
        };
        [Floor::None, Floor::Zero, Floor::One, Floor::Two][(0..3).take_while(is_at_least).count()]
    }

    fn conditional(&self, fact: &Fact, cost: &Atom) -> Option<(Formula, Upper)> {
        (is_lasting(fact) && fact.guard != *self.requires).then_some(())?;
        let upper = self.upper(&[self.bounds_in(fact, cost, 1).pop()?], &fact.guard)?;
        let is_extra = |part: &&Formula| !self.requires.conjuncts().contains(part);
        let (extra, mut is_writable) = (Formula::all(fact.guard.conjuncts().iter().filter(is_extra).cloned()), true);
        extra.each_term(&mut |term| is_writable &= self.procedure.can_print(term));
        Some((is_writable.then(|| self.shadowed.avoid_in(&extra))??, upper))
    }

    fn results(&self) -> Vec<(Term, [Vec<Term>; 2])> {
        let outputs = self.procedure.numbered_outputs();
        let values = outputs.filter(|(_, size)| size.metric.is_writable()).map(|(output, _)| Term::variable(output));
        let measures =
            values.flat_map(|value| [Some(value.clone()), (!self.shadowed.has("bits")).then(|| value.bits())]);
        let bounded = |measure: Term| {
            let sides = measure.as_atom().map(|atom| [-1, 1].map(|side| self.on_return(atom, side)))?;
            sides.iter().any(|bounds| !bounds.is_empty()).then_some((measure, sides))
        };
        measures.flatten().filter_map(bounded).collect()
    }
}
