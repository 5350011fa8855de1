//! From a relation's plans to the pieces of its recurrence, under each composition.

use super::exactness::{Values, is_exact};
use super::{Composition, Piece, Qualifier, Recurrence, measure_name};
use crate::arith::{Formula, Operation, Term, Variable};
use crate::compile::operator::{Call, Guard};
use crate::execute::effects::interval::{Bound, Condition, Encloser, Side};
use crate::execute::effects::{Choice, Plan, Relation, Stage, bounds};

/// How far back a piece looks for one with the same qualifiers.
const MERGED_WITHIN: usize = 16;

pub fn extract(relation: Relation, counters: &[String], composition: Composition) -> Recurrence {
    let Relation { name, inputs, outputs, mut domain, plans, .. } = relation;
    let mut pieces: Vec<Piece> = Vec::new();
    for plan in plans {
        let Some(outcome) = plan.outcome(counters.len()) else { continue };
        let is_transfer = composition == Composition::Transfer;
        let mut builder =
            Builder { encloser: Encloser::new(vec![is_transfer; plan.variables.len()]), qualifiers: Vec::new() };
        if is_transfer {
            builder.transfer(&plan, &domain);
        } else {
            builder.pointwise(&plan, &outcome, composition);
        }
        let bounds = outcome.iter().map(|term| builder.encloser.ends(term)).collect();
        let Builder { encloser, qualifiers } = builder;
        let piece = Piece {
            variables: plan.variables,
            slots: encloser.is_interval.len(),
            qualifiers,
            shared: encloser.lets,
            bounds,
        };
        let is_twin = |other: &&mut Piece| other.qualifiers == piece.qualifiers && other.shared == piece.shared;
        match pieces.iter_mut().rev().take(MERGED_WITHIN).find(is_twin) {
            Some(twin) => twin.absorb(piece),
            None => pieces.push(piece),
        }
    }
    if composition == Composition::Transfer {
        domain = Formula::True;
    }
    let measures = outputs.iter().map(|size| measure_name(&size.owner, size)).chain(counters.iter().cloned()).collect();
    Recurrence { name, composition, inputs, measures, counters: counters.len(), has_lower_costs: true, domain, pieces }
}

impl Piece {
    fn absorb(&mut self, twin: Piece) {
        for (own, other) in self.bounds.iter_mut().zip(twin.bounds) {
            for ((end, other), side) in own.iter_mut().zip(other).zip(Side::BOTH) {
                if *end != other {
                    *end = std::mem::replace(end, Bound::Infinite(side)).joined(other, side);
                }
            }
        }
    }
}

struct Builder {
    encloser: Encloser,
    qualifiers: Vec<Qualifier>,
}

/// What the constructor relations say of a choice, and then what the program's own conditions do.
fn split(choice: &Choice) -> [Choice; 2] {
    let (own, shape): (Vec<_>, Vec<_>) =
        choice.constraints.iter().cloned().partition(|(kind, _)| *kind == Guard::Source);
    let is_shaped =
        |variable: &Variable| shape.iter().any(|(_, part): &(Guard, Formula)| part.mentions(|it| it == *variable));
    let (shaped, others) = choice.variables.iter().partition(|variable| is_shaped(variable));
    [Choice { variables: shaped, constraints: shape }, Choice { variables: others, constraints: own }]
}

impl Builder {
    fn test(&mut self, formula: Formula) {
        match self.qualifiers.last_mut() {
            _ if formula == Formula::True => {}
            Some(Qualifier::Test(earlier)) => *earlier = Formula::all([earlier.clone(), formula]),
            _ => self.qualifiers.push(Qualifier::Test(formula)),
        }
    }

    fn call(&mut self, call: &Call) -> Qualifier {
        let arguments = call.arguments.iter().map(|argument| self.encloser.ends(argument)).collect();
        Qualifier::Call { callee: call.callee.clone(), arguments, measures: call.results.start..call.costs.end }
    }

    /// Inputs are points, and what follows an interval is bounded over each of its points: the best bracketing.
    fn pointwise(&mut self, plan: &Plan, outcome: &[Term], composition: Composition) {
        for (position, stage) in plan.stages.iter().enumerate() {
            let can_stay_interval = |variable: Variable, values: Values| {
                let mut later = plan.stages[position + 1..].iter().filter(|stage| !matches!(stage, Stage::Charge(_)));
                !later.any(|stage| stage.mentions(variable))
                    && outcome.iter().all(|term| is_exact(term, variable, values))
            };
            match stage {
                Stage::Test(formula) => self.test(formula.clone()),
                Stage::Define(variable, term) => self.qualifiers.push(Qualifier::Define(*variable, term.clone())),
                Stage::Choose(choice) => match choice.variables[..] {
                    [only] if self.as_interval(only, &choice.condition(), &can_stay_interval) => {}
                    _ => self.choose(choice, composition),
                },
                Stage::Call(call) => {
                    let qualifier = self.call(call);
                    self.qualifiers.push(qualifier);
                    for variable in call.results.start..call.costs.end {
                        if call.costs.contains(&variable) || can_stay_interval(variable, Values::All) {
                            self.encloser.is_interval[variable as usize] = true;
                        } else {
                            self.qualifiers.push(Qualifier::Each(variable));
                        }
                    }
                }
                Stage::Charge(_) | Stage::Flip { .. } => {}
            }
        }
    }

    fn choose(&mut self, choice: &Choice, composition: Composition) {
        if composition == Composition::Best {
            return self.qualifiers.push(Qualifier::Choose(choice.clone()));
        }
        let [shape, own] = split(choice);
        match shape.variables[..] {
            [] => self.test(shape.condition()),
            [only] if bounds(&shape.condition(), only).is_some() => return self.choose(choice, Composition::Best),
            _ => self.qualifiers.push(Qualifier::Hull(shape)),
        }
        if own.variables.is_empty() { self.test(own.condition()) } else { self.qualifiers.push(Qualifier::Choose(own)) }
    }

    /// Gives a chosen variable its ends in closed form, where that loses nothing.
    fn as_interval(
        &mut self,
        variable: Variable,
        condition: &Formula,
        can_stay: &dyn Fn(Variable, Values) -> bool,
    ) -> bool {
        let (test, ends) = if let Some([lower, upper]) =
            bounds(condition, variable).filter(|_| can_stay(variable, Values::All))
        {
            let test =
                Formula::all(lower.iter().flat_map(|low| upper.iter().map(move |high| Formula::at_most(low, high))));
            let tightest = |side: Side, terms: Vec<Term>| Bound::extreme(side, terms.into_iter().map(Bound::Exact));
            (test, [tightest(Side::Upper, lower), tightest(Side::Lower, upper)])
        } else if let Some(length) = bit_length(condition, variable).filter(|_| can_stay(variable, Values::Ends)) {
            let farthest = Term::apply(Operation::Power, vec![Term::constant(2), length.clone()]).plus(-1);
            (Formula::non_negative(&length.plus(-1)), [-&farthest, farthest].map(Bound::Exact))
        } else {
            return false;
        };
        self.test(test);
        self.encloser.is_interval[variable as usize] = true;
        self.encloser.open.extend(Side::BOTH.map(|side| (variable, side)));
        self.encloser.bind(variable, ends);
        true
    }

    /// Every variable is an interval, and each step maps intervals to intervals.
    fn transfer(&mut self, plan: &Plan, domain: &Formula) {
        self.restrict(domain);
        for stage in &plan.stages {
            match stage {
                Stage::Test(formula) => self.restrict(formula),
                Stage::Define(variable, term) => {
                    let ends = self.encloser.ends(term);
                    self.encloser.bind(*variable, ends);
                }
                Stage::Choose(choice) => {
                    let new = choice.variables.iter();
                    self.encloser.open.extend(new.flat_map(|variable| Side::BOTH.map(|side| (*variable, side))));
                    split(choice).iter().for_each(|part| self.restrict(&part.condition()));
                }
                Stage::Call(call) => {
                    let qualifier = self.call(call);
                    self.place_lets();
                    self.qualifiers.push(qualifier);
                }
                Stage::Charge(_) | Stage::Flip { .. } => {}
            }
            self.place_lets();
        }
    }

    fn place_lets(&mut self) {
        self.qualifiers.extend(self.encloser.lets.drain(..).map(Qualifier::Let));
    }

    fn restrict(&mut self, formula: &Formula) {
        // Bounds on one variable go first, since the others narrow by them.
        let mut parts: Vec<&Formula> = formula.conjuncts().iter().collect();
        parts.sort_by_cached_key(|part| part.variables().len());
        for part in parts {
            let before = self.encloser.lets.len();
            self.encloser.narrow(part);
            // A linear constraint that no point meets leaves an empty interval, and so needs no test.
            let sides = part.inequalities();
            let is_tested = self.encloser.lets.len() > before && !sides.is_empty() && sides.iter().all(Term::is_affine);
            let condition = if is_tested { Condition::TRUE } else { self.encloser.possibility(part) };
            self.place_lets();
            self.qualifiers.extend((condition != Condition::TRUE).then_some(Qualifier::Possible(condition)));
        }
    }
}

/// The term that the condition says `bits` of the variable is, if it says no more.
fn bit_length(condition: &Formula, variable: Variable) -> Option<Term> {
    let (Formula::Zero(term), length) = (condition, Term::variable(variable).bits()) else { return None };
    term.linear_coefficient(length.as_atom()?).filter(|coefficient| coefficient.abs().is_one())?;
    term.solved_for(length.as_atom()?).filter(|value| !value.mentions(|other| other == variable))
}
